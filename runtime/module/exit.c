/*
 * The end of the process. What C holds for good may lead to a script's globals, which Python then never lets go of:
 * their files would stay unflushed, and their objects whole. Memory that C holds has to stay, because C's own exit
 * handlers may use it. So exit has three steps:
 *
 * 1. With Python's atexit handlers, callbacks on other threads stop.
 * 2. As Python drops its modules, the callables go, and the collector finalises all else that only C refers to.
 * 3. When the modules are gone, the owned objects that are left are closed.
 */

enum { FRL_EXIT_WAIT_MILLISECONDS = 2000 };

/* CPython would end a thread that asks for the GIL later, in the middle of C code that may hold locks. */
static void frl_stop_callbacks(void) {
    __atomic_store_n(&frl_shared->exiting_thread, frl_this_thread(), __ATOMIC_SEQ_CST);
    Py_BEGIN_ALLOW_THREADS
    for (int waited = 0; waited < FRL_EXIT_WAIT_MILLISECONDS; waited++) {
        if (__atomic_load_n(&frl_shared->callbacks_waiting, __ATOMIC_SEQ_CST) <= 0) break;
        frl_sleep(1);
    }
    Py_END_ALLOW_THREADS
}

/* No callback runs from here on, so its callable is of no more use. */
static void frl_drop_callables(void) {
    for (size_t index = 0; index < frl_shared->slot_count; index++) {
        size_t offset, length;
        const frl_slot *chunk = *frl_chunk_of(index, &offset, &length);
        frl_closure *closure = chunk[offset].closure;
        if (closure && !closure->receiver) Py_SETREF(closure->callable, Py_NewRef(Py_None));
    }
}

/* A new list of every object in the registry, which stays whole while they are closed. */
static PyObject *frl_registered_objects(void) {
    PyObject *objects = PyList_New(0);
    for (size_t index = 0; objects && index < frl_shared->registry.capacity; index++) {
        frl_object *first = frl_shared->registry.entries[index].value;
        for (frl_object *alias = first; objects && alias; alias = frl_next_alias(first, alias))
            if (PyList_Append(objects, (PyObject *)alias) < 0) Py_CLEAR(objects);
    }
    return objects;
}

/*
 * The stand-in shows C's references to the collector as its own, and refers to itself, so it is garbage along with
 * all that only C holds. The collector finalises garbage before it frees any, and the stand-in's finaliser revives it.
 */
static int frl_stand_in_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(self);
    for (size_t index = 0; index < frl_shared->gifts.capacity; index++) {
        const struct frl_entry *gift = &frl_shared->gifts.entries[index];
        for (uintptr_t count = (uintptr_t)gift->value; count > 0; count--)
            Py_VISIT((PyObject *)gift->key);
    }
    for (size_t index = 0; index < frl_shared->registry.capacity; index++) {
        frl_object *first = frl_shared->registry.entries[index].value;
        for (frl_object *alias = first; alias; alias = frl_next_alias(first, alias))
            if (alias->flags & FRL_SELF_HELD && !frl_holds_only_itself(alias)) Py_VISIT(alias);
    }
    return frl_visit_keepers(frl_shared->kept_for_c, visit, arg);
}

static void frl_stand_in_finalize(PyObject *self) {
    Py_INCREF(self);
}

static int frl_add_stand_in(void) {
    PyType_Slot slots[] = {{Py_tp_traverse, frl_stand_in_traverse}, {Py_tp_finalize, frl_stand_in_finalize}, {0, NULL}};
    PyTypeObject *python_type = frl_make_type("ferrule.StandIn", sizeof(PyObject), FRL_INTERNAL_TYPE, slots, NULL);
    /* The new reference is the one that the stand-in has to itself. */
    PyObject *stand_in = python_type ? PyType_GenericAlloc(python_type, 0) : NULL; /* ferrule: ignore[leak] */
    Py_XDECREF(python_type);
    return stand_in ? 0 : -1;
}

static void frl_when_modules_go(PyObject *capsule FRL_UNUSED) {
    if (Py_IsInitialized()) return;
    PyObject *pending = frl_take_exception();
    frl_drop_callables();
    if (frl_add_stand_in() < 0) PyErr_WriteUnraisable(NULL);
    frl_restore_exception(pending);
}

static int frl_is_another_thread_in_c(void) {
    const frl_thread *own = frl_this_thread();
    int is_found = 0;
    frl_lock(&frl_shared->thread_lock);
    for (const frl_thread *thread = frl_shared->threads; thread; thread = thread->next)
        is_found |= thread != own && thread->identity && __atomic_load_n(&thread->call, __ATOMIC_RELAXED);
    frl_unlock(&frl_shared->thread_lock);
    return is_found;
}

/* Holders go before what they hold, as in a collection. Plain memory has nothing to flush, and C may still use it. */
static void frl_close_instances(PyObject *objects) {
    for (Py_ssize_t index = 0; index < PyList_GET_SIZE(objects); index++) {
        frl_object *object = (frl_object *)PyList_GET_ITEM(objects, index);
        /* A Python function from ffi.own could find its globals gone. */
        if (frl_is_instance(object) && !object->extras->free_callable) frl_object_finalize(object);
    }
}

/* Lets the handles that C is guessed to keep for good be closed. Those that a setting ties to C stay pinned. */
static void frl_end_guessed_holds(void) {
    for (frl_keeper *keeper = frl_shared->kept_for_c; keeper; keeper = keeper->next) {
        if (keeper->holds & FRL_HOLDS_DEPENDENCY) ((frl_object *)keeper->source)->extras->dependents--;
        keeper->holds &= ~FRL_HOLDS_DEPENDENCY;
    }
}

static void frl_when_modules_are_gone(PyObject *capsule FRL_UNUSED) {
    /* A daemon thread that is still inside a library could be using any of them. */
    if (Py_IsInitialized() || frl_is_another_thread_in_c()) return;
    PyObject *pending = frl_take_exception(), *objects = frl_registered_objects();
    if (objects) {
        frl_close_instances(objects);
        frl_end_guessed_holds();
        frl_close_instances(objects);
        Py_DECREF(objects);
    } else {
        PyErr_WriteUnraisable(NULL);
    }
    frl_restore_exception(pending);
}

#define FRL_EXIT_NAME "_" FRL_SHARED_NAME ".exit"

/*
 * Python has no hooks for the last two steps, so each runs when a capsule is dropped. One is in a module, which goes
 * with the others, just before a collection. The other is in `sys`, whose private names go once the modules are gone.
 */
static PyObject *frl_begin_exit(PyObject *self FRL_UNUSED, PyObject *unused FRL_UNUSED) {
    frl_stop_callbacks();
    PyObject *module = PyImport_AddModule(FRL_EXIT_NAME);
    if (!module) return NULL;
    PyObject *early = PyCapsule_New(frl_shared, NULL, frl_when_modules_go);
    PyObject *late = early ? PyCapsule_New(frl_shared, NULL, frl_when_modules_are_gone) : NULL;
    int is_set =
        late && PyObject_SetAttrString(module, "hook", early) == 0 && PySys_SetObject(FRL_EXIT_NAME, late) == 0;
    Py_XDECREF(early);
    Py_XDECREF(late);
    return is_set ? frl_none() : NULL;
}

static int frl_prepare_for_exit(void) {
    static PyMethodDef definition = {"begin_exit", frl_begin_exit, METH_NOARGS, NULL};
    PyObject *handler = PyCFunction_New(&definition, NULL);
    PyObject *add = handler ? frl_import_from("atexit", "register") : NULL;
    PyObject *result = add ? PyObject_CallOneArg(add, handler) : NULL;
    Py_XDECREF(result);
    Py_XDECREF(add);
    Py_XDECREF(handler);
    return result ? 0 : -1;
}
