/* std::function, in both directions. */

int frl_get_closure(PyObject *value, frl_span *span, frl_callback *callback, unsigned flags) {
    frl_lend_raw(span, NULL);
    if (frl_is_null(value, flags & FRL_NULLABLE)) return 0;
    if (!PyCallable_Check(value)) return frl_expected(value, "a callable");
    frl_closure *closure = frl_closure_for(value, callback, 0);
    if (!closure) return -1;
    span->source = (PyObject *)closure;
    span->holds = FRL_HOLDS_REFERENCE;
    span->traits = FRL_SPAN_CLOSURE;
    span->data = (void *)closure->slot->id;
    return 0;
}

PyObject *frl_from_callable(void *address, frl_destructor destructor, const frl_function *caller, PyObject *owner) {
    static frl_map definitions;
    PyObject *holder = frl_borrowing_from(frl_from_part(address, &frl_void_type, destructor, address), owner);
    PyMethodDef *definition = frl_map_get(&definitions, (uintptr_t)caller);
    if (holder && !definition) {
        definition = frl_new_definition(caller->name, caller->wrapper, caller->doc);
        if (definition && frl_map_put(&definitions, (uintptr_t)caller, definition) < 0)
            definition = frl_discard_table(definition);
    }
    PyObject *function = holder && definition ? PyCFunction_New(definition, holder) : NULL;
    Py_XDECREF(holder);
    return function;
}

int frl_get_callable(PyObject *self, frl_span *span) {
    return frl_get_pointer(self, span, &frl_void_type, 0);
}
