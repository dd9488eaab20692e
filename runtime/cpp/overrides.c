/* Python methods that override virtual functions, and exceptions that cross C++ frames. */

/* Whether a Python class defines the method before any bound class does. */
static int frl_is_overridden(PyTypeObject *python_type, PyObject *name) {
    PyObject *method;
    PyTypeObject *home = frl_defining_class(python_type, name, &method);
    return home && !frl_bound_class(home) && !Py_IS_TYPE(method, &PyWrapperDescr_Type) &&
           !PyType_HasFeature(home, Py_TPFLAGS_IMMUTABLETYPE);
}

static FRL_COLD PyObject *frl_refuse_pure(const frl_closure *closure, PyObject **args FRL_UNUSED,
                                          int count FRL_UNUSED) {
    return PyErr_Format(PyExc_NotImplementedError, "%s.%U() is pure virtual, and has no implementation to call",
                        frl_short_name(Py_TYPE(closure->receiver)), closure->callable);
}

/* For a closure whose `callable` is the name of a method of its receiver. */
static PyObject *frl_call_override(const frl_closure *closure, PyObject **args, int count) {
    PyObject *self = closure->receiver;
    /* Another thread may still call an object whose destructor is waiting for it. */
    if (Py_REFCNT(self) == 0)
        return PyErr_Format(PyExc_ReferenceError, "%U() was called on an object that is being destroyed",
                            closure->callable);
    /* Only a pure function gets here from super(). */
    if (frl_this_thread()->bypassed && frl_is_bypassed(self, PyUnicode_AsUTF8(closure->callable)))
        return frl_refuse_pure(closure, args, count);
    PyObject *all[UCHAR_MAX + 1];
    all[0] = Py_NewRef(self);
    for (int index = 0; index < count; index++)
        all[index + 1] = args[index];
    PyObject *result = frl_call_method(closure->callable, all, count + 1);
    Py_DECREF(self);
    return result;
}

static int frl_bind_override(PyObject *self, const frl_virtual *virtual, void **user_data) {
    PyObject *key = PyUnicode_InternFromString(virtual->name);
    int is_overridden = key && frl_is_overridden(Py_TYPE(self), key);
    if (is_overridden && !virtual->callback) {
        Py_DECREF(key);
        return frl_fail(
            PyExc_TypeError,
            "%s.%s() cannot override the C++ function, which is private or has a type with no Python form; rename it",
            frl_short_name(Py_TYPE(self)), virtual->name);
    }
    frl_closure *closure = is_overridden || (key && virtual->is_pure) ? frl_new_closure(key, virtual->callback) : NULL;
    Py_XDECREF(key);
    if (!closure) return PyErr_Occurred() ? -1 : 0;
    closure->receiver = self;
    closure->call_override = is_overridden ? frl_call_override : frl_refuse_pure;
    *user_data = (void *)closure->slot->id;

    frl_keeper **list = frl_kept_list((frl_object *)self);
    frl_keeper *keeper = list ? frl_new_keeper((PyObject *)closure, FRL_SPAN_CLOSURE, *user_data, -1) : NULL;
    if (keeper) frl_push_keeper(list, keeper);
    Py_DECREF(closure);
    return keeper ? 0 : -1;
}

/* It is settled once for each object, so a function that is not overridden never needs the GIL. */
int frl_bind_overrides(PyObject *self, const frl_virtual *virtuals, size_t count, void **closures) {
    for (size_t index = 0; index < count; index++)
        if (frl_bind_override(self, &virtuals[index], &closures[index]) < 0) return -1;
    ((frl_object *)self)->flags |= FRL_PEER;
    return 0;
}

void frl_bypass_override(PyObject *self, const char *name) {
    frl_thread *thread = frl_this_thread();
    thread->bypassed = self;
    thread->bypassed_name = name;
}

int frl_is_bypassed(PyObject *self, const char *name) {
    frl_thread *thread = frl_this_thread();
    if (thread->bypassed != self || strcmp(thread->bypassed_name, name) != 0) return 0;
    thread->bypassed = NULL;
    return 1;
}

void frl_peer_destroyed(PyObject *self) {
    frl_object *object = (frl_object *)self;
    frl_invocation visit;
    if (!frl_enter_python(&visit)) return;
    /* C++ has deleted it, whether or not Python knew that it could. */
    if (Py_REFCNT(self) > 0 && !(object->flags & FRL_CLOSED)) {
        Py_INCREF(self);
        object->extras->destructor = NULL;
        frl_start_closing(object);
        frl_finish_closing(object, NULL);
        frl_let_self_go(object);
        frl_drop(self);
    } else {
        frl_let_self_go(object);
    }
    frl_leave_python(&visit);
}

/* An object on the stack, which is never larger than this, is a temporary whatever its class. */
enum { FRL_STACK_REACH = 8 << 20 };

PyObject *frl_subject_or_frame(frl_invocation *invocation, const volatile void *address) {
    PyObject *subject = invocation->thread->subject;
    int is_on_stack = (uintptr_t)address - (uintptr_t)__builtin_frame_address(0) < FRL_STACK_REACH;
    return subject && !is_on_stack && !(((frl_object *)subject)->flags & FRL_CLOSED) ? subject : frl_frame(invocation);
}

int frl_interrupt(frl_call *call) {
    frl_thread *thread = frl_this_thread();
    if (thread->call != call) return 0;
    if (thread->released_state)
        frl_leave_nogil(call);
    else
        frl_leave(call);
    /* C++ probably threw because a callback failed, so that is the exception to show. */
    if (frl_callback_raised(call)) frl_raise_from_callback(call);
    return 1;
}

/* What a class outside the standard hierarchy has to say, under one of the usual names; or NULL. */
static PyObject *frl_ask_for_message(PyObject *thrown) {
    static const char *const names[] = {"what", "message", "getMessage", "GetMessage", "get_message", "msg", "GetMsg"};
    for (size_t index = 0; index < FRL_COUNT(names); index++) {
        PyObject *found = PyObject_GetAttrString(thrown, names[index]);
        if (found && PyCallable_Check(found)) Py_SETREF(found, PyObject_CallNoArgs(found));
        PyErr_Clear();
        if (found && PyUnicode_Check(found)) return found;
        Py_XDECREF(found);
    }
    return NULL;
}

static PyObject *frl_exception_class(frl_exception_kind kind) {
    PyObject *const classes[] = {PyExc_ValueError, PyExc_IndexError, PyExc_OverflowError, PyExc_MemoryError,
                                 PyExc_RuntimeError};
    return classes[kind];
}

void frl_raise_translated(frl_exception_kind kind, const char *message, PyObject *thrown, int has_own_message) {
    PyErr_Clear(); /* a copy that could not be made is merely left out */
    PyObject *text = thrown && !has_own_message ? frl_ask_for_message(thrown) : NULL;
    if (!text) text = PyUnicode_DecodeUTF8(message, (Py_ssize_t)strlen(message), "replace");
    PyObject *exception = text ? PyObject_CallOneArg(frl_exception_class(kind), text) : NULL;
    if (exception && (!thrown || PyObject_SetAttrString(exception, "thrown", thrown) == 0))
        PyErr_SetObject(frl_exception_class(kind), exception);
    PyObject *temporaries[] = {exception, text, thrown};
    frl_discard(temporaries, FRL_COUNT(temporaries));
}

int frl_kernel_threw(frl_worker *worker, frl_exception_kind kind, const char *message) {
    worker->exception_class = frl_exception_class(kind);
    return frl_kernel_error(worker, NULL, NULL, message);
}

void frl_raise_again(PyObject *exception) {
    frl_restore_exception(Py_NewRef(exception));
}

void frl_report_unraisable(void) {
    PyErr_WriteUnraisable(NULL);
}

/* On a thread of C++'s own, or under a destructor, nothing might catch it, and the process would end. */
PyObject *frl_end_cpp_callback(frl_invocation *invocation, PyObject **args, int count, int has_failed, int may_throw) {
    int is_thrown = has_failed && may_throw && invocation->call && !invocation->thread->destructor_depth;
    PyObject *exception = is_thrown ? frl_take_exception() : NULL;
    /* The exception's traceback still refers to the arguments, which is no fault of the callback's. */
    if (is_thrown && invocation->frame) {
        Py_XDECREF(frl_expire_frame(invocation));
        invocation->frame = NULL;
    }
    frl_end_callback(invocation, args, count, has_failed && !is_thrown);
    return exception;
}
