/*
 * From 3.14, Python judges the depth of recursion by the stack's address, so it has to be told of a move to a spare
 * stack. Otherwise it puts off freeing objects for good, or overruns that stack.
 */

enum { FRL_SPARE_STACK = 8 << 20, FRL_STACK_GUARD = 64 << 10 };

#if PY_VERSION_HEX >= 0x030E0000

/* Weak, because 3.14.0 lacks them, and a library may run on another patch release than it was built for. */
#define FRL_IF_PRESENT __attribute__((__weak__, __visibility__("default")))
FRL_IF_PRESENT int PyUnstable_ThreadState_SetStackProtection(PyThreadState *state, void *start, size_t size);
FRL_IF_PRESENT void PyUnstable_ThreadState_ResetStackProtection(PyThreadState *state);

static inline int frl_python_can_change_stacks(void) {
    return PyUnstable_ThreadState_SetStackProtection && PyUnstable_ThreadState_ResetStackProtection;
}

/*
 * NULL stands for the thread's own stack. Returns the stack that Python knew before. Python cannot be asked for that,
 * and it may be another embedded library's, so all the libraries note it in the thread's dict.
 */
static FRL_NOINLINE char *frl_tell_python_of_stack(char *spare_stack) {
    static PyObject *key;
    PyThreadState *state = PyThreadState_Get();
    PyObject *pending = frl_take_exception();
    if (spare_stack)
        PyUnstable_ThreadState_SetStackProtection(state, spare_stack + FRL_STACK_GUARD,
                                                  FRL_SPARE_STACK - FRL_STACK_GUARD);
    else
        PyUnstable_ThreadState_ResetStackProtection(state);

    if (!key) key = PyUnicode_InternFromString("_ferrule_spare_stack");
    PyObject *notes = key ? PyThreadState_GetDict() : NULL;
    PyObject *noted = notes ? PyDict_GetItemWithError(notes, key) : NULL;
    char *earlier = noted ? PyLong_AsVoidPtr(noted) : NULL;
    PyObject *address = notes ? PyLong_FromVoidPtr(spare_stack) : NULL;
    if (address) PyDict_SetItem(notes, key, address);
    Py_XDECREF(address);
    PyErr_Clear();
    frl_restore_exception(pending);
    return earlier;
}

/* Needs the GIL. Only the outermost call on the spare stack has anything to tell. */
static inline void frl_announce_spare_stack(frl_caller *caller) {
    if (FRL_LIKELY(!caller->is_on_spare_stack) || caller->announced_depth) return;
    caller->announced_depth = caller->depth;
    caller->earlier_stack = frl_tell_python_of_stack(caller->spare_stack);
}

/* Needs the GIL. A thread state that is about to be deleted keeps its limits, for the destructors that then run. */
static inline void frl_retract_spare_stack(frl_caller *caller, int state_lives_on) {
    if (FRL_LIKELY(caller->announced_depth != caller->depth)) return;
    caller->announced_depth = 0;
    if (state_lives_on) frl_tell_python_of_stack(caller->earlier_stack);
}

#else

static inline int frl_python_can_change_stacks(void) {
    return 1;
}

static inline void frl_announce_spare_stack(frl_caller *caller FRL_UNUSED) {
}

static inline void frl_retract_spare_stack(frl_caller *caller FRL_UNUSED, int state_lives_on FRL_UNUSED) {
}

#endif
