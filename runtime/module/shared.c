/* The state that all ferrule modules share. The first module to be imported makes it, with its own code. */

typedef struct frl_function_table {
    const PyMethodDef *definitions;
    const frl_function *functions;
    size_t count;
    struct frl_function_table *next;
} frl_function_table;

/* What a function of any ferrule module was made from, or NULL. */
static const frl_function *frl_bound_function(PyObject *value) {
    if (!PyCFunction_Check(value)) return NULL;
    for (const frl_function_table *table = frl_shared->function_tables; table; table = table->next) {
        size_t index = frl_definition_index(value, table->definitions, table->count);
        if (index < table->count) return &table->functions[index];
    }
    return NULL;
}

static int frl_create_shared_state(void) {
    frl_shared_state *shared = frl_shared = frl_allocate_table(sizeof *shared);
    if (!shared || !(shared->object_type = frl_make_object_type()) ||
        !(shared->pointer_type = frl_make_pointer_type()) || !(shared->array_type = frl_make_array_type()) ||
        !(shared->keeper_type = frl_make_keeper_type()) || !(shared->closure_type = frl_make_closure_type()) ||
        !(shared->field_type = frl_make_field_type()))
        return -1;
    shared->null = (PyObject *)frl_wrap(FRL_MAKE_POINTER, &frl_void_type, NULL, -1, 0, NULL);
    return shared->null && frl_init_threads(shared) == 0 && frl_guard_forks() == 0 ? frl_prepare_for_exit() : -1;
}

static int frl_join_shared_state(void) {
    if (PyInterpreterState_GetID(PyInterpreterState_Get()) != 0)
        return frl_fail(PyExc_ImportError, "a ferrule module cannot be imported in a subinterpreter");
    PyObject *directory = PyInterpreterState_GetDict(PyInterpreterState_Get());
    if (!directory) return frl_fail(PyExc_ImportError, "the interpreter has no place for ferrule's shared state");
    PyObject *capsule = PyDict_GetItemString(directory, FRL_SHARED_NAME);
    frl_shared_state *found = capsule ? PyCapsule_GetPointer(capsule, FRL_SHARED_NAME) : NULL;
    if (frl_shared && frl_shared != found)
        return frl_fail(PyExc_ImportError, "a ferrule module cannot be imported again after Python was restarted");
    if ((frl_shared = found)) return 0;

    capsule = frl_create_shared_state() < 0 ? NULL : PyCapsule_New(frl_shared, FRL_SHARED_NAME, NULL);
    int status = capsule ? PyDict_SetItemString(directory, FRL_SHARED_NAME, capsule) : -1;
    Py_XDECREF(capsule);
    if (status < 0) frl_shared = NULL;
    return status;
}
