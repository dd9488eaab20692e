/* std::function, in both directions. */

int fr_get_closure(PyObject *value, fr_span *span, fr_callback *callback, unsigned flags) {
    fr_lend_raw(span, NULL);
    if (fr_is_null(value, flags & FR_NULLABLE)) return 0;
    if (!PyCallable_Check(value)) return fr_expected(value, "a callable");
    fr_closure *closure = fr_closure_for(value, callback, 0);
    if (!closure) return -1;
    span->source = (PyObject *)closure;
    span->holds = FR_HOLDS_REFERENCE;
    span->traits = FR_SPAN_CLOSURE;
    span->data = (void *)closure->slot->id;
    return 0;
}

PyObject *fr_from_callable(void *address, fr_destructor destructor, const fr_function *caller, PyObject *owner) {
    static fr_map definitions;
    PyObject *holder = fr_borrowing_from(fr_from_part(address, &fr_void_type, destructor, address), owner);
    PyMethodDef *definition = fr_map_get(&definitions, (uintptr_t)caller);
    if (holder && !definition) {
        definition = fr_new_definition(caller->name, caller->wrapper, caller->doc);
        if (definition && fr_map_put(&definitions, (uintptr_t)caller, definition) < 0) definition = NULL;
    }
    PyObject *function = holder && definition ? PyCFunction_New(definition, holder) : NULL;
    Py_XDECREF(holder);
    return function;
}

int fr_get_callable(PyObject *self, fr_span *span) {
    return fr_get_pointer(self, span, &fr_void_type, 0);
}
