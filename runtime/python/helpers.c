/* Short forms of what takes the C API several calls. */

/* Looks up an attribute that may be missing: 1 if it is there, 0 if not, -1 on another failure. */
static int frl_find_attribute(PyObject *object, const char *name, PyObject **found) {
    *found = PyObject_GetAttrString(object, name);
    if (*found) return 1;
    if (!PyErr_ExceptionMatches(PyExc_AttributeError)) return -1;
    PyErr_Clear();
    return 0;
}

static PyObject *frl_import_from(const char *module_name, const char *name) {
    PyObject *module = PyImport_ImportModule(module_name);
    PyObject *found = module ? PyObject_GetAttrString(module, name) : NULL;
    Py_XDECREF(module);
    return found;
}

/* The key of `pool` that equals `value`, which is added if need be. Borrowed. */
static PyObject *frl_intern_in(PyObject *pool, PyObject *value) {
    PyObject *kept = PyDict_GetItemWithError(pool, value);
    if (kept || PyErr_Occurred()) return kept;
    return PyDict_SetItem(pool, value, value) < 0 ? NULL : value;
}

static PyObject *frl_call_with_keywords(PyObject *callable, PyObject *keywords) {
    PyObject *none = PyTuple_New(0), *result = none ? PyObject_Call(callable, none, keywords) : NULL;
    Py_XDECREF(none);
    return result;
}
