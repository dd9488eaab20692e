/* The state that all ferrule modules share. The first module to be imported makes it, with its own code. */

typedef struct fr_function_table {
    const PyMethodDef *definitions;
    const fr_function *functions;
    size_t count;
    struct fr_function_table *next;
} fr_function_table;

/* What a function of any ferrule module was made from, or NULL. */
static const fr_function *fr_bound_function(PyObject *value) {
    if (!PyCFunction_Check(value)) return NULL;
    uintptr_t definition = (uintptr_t)((PyCFunctionObject *)value)->m_ml;
    for (const fr_function_table *table = fr_shared->function_tables; table; table = table->next) {
        size_t index = (definition - (uintptr_t)table->definitions) / sizeof(PyMethodDef);
        if (index < table->count) return &table->functions[index];
    }
    return NULL;
}

static int fr_create_shared_state(void) {
    fr_shared_state *shared = fr_shared = fr_allocate_table(sizeof *shared);
    if (!shared || !(shared->object_type = fr_make_object_type()) || !(shared->pointer_type = fr_make_pointer_type()) ||
        !(shared->array_type = fr_make_array_type()) || !(shared->keeper_type = fr_make_keeper_type()) ||
        !(shared->closure_type = fr_make_closure_type()) || !(shared->field_type = fr_make_field_type()))
        return -1;
    shared->pointer_type->tp_flags &= ~Py_TPFLAGS_BASETYPE;
    shared->null = (PyObject *)fr_wrap(FR_MAKE_POINTER, &fr_void_type, NULL, -1, 0, NULL);
    return shared->null && fr_init_threads(shared) == 0 ? fr_stop_callbacks_at_exit() : -1;
}

static int fr_join_shared_state(void) {
    if (PyInterpreterState_Get() != PyInterpreterState_Main())
        return fr_fail(PyExc_ImportError, "a ferrule module cannot be imported in a subinterpreter");
    PyObject *directory = PyInterpreterState_GetDict(PyInterpreterState_Get());
    PyObject *capsule = directory ? PyDict_GetItemString(directory, FR_SHARED_NAME) : NULL;
    fr_shared_state *found = capsule ? PyCapsule_GetPointer(capsule, FR_SHARED_NAME) : NULL;
    if (fr_shared && fr_shared != found)
        return fr_fail(PyExc_ImportError, "a ferrule module cannot be imported again after Python was restarted");
    if ((fr_shared = found)) return 0;

    capsule = fr_create_shared_state() < 0 ? NULL : PyCapsule_New(fr_shared, FR_SHARED_NAME, NULL);
    int status = capsule ? PyDict_SetItemString(directory, FR_SHARED_NAME, capsule) : -1;
    Py_XDECREF(capsule);
    if (status < 0) fr_shared = NULL;
    return status;
}
