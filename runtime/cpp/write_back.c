/* Carries what C++ changed through a non-const reference back to the Python value that it was made from. */

static int frl_is_flat_list(PyObject *value) {
    if (!PyList_Check(value)) return 0;
    for (Py_ssize_t index = 0; index < PyList_GET_SIZE(value); index++)
        if (!PyLong_Check(PyList_GET_ITEM(value, index)) && !PyFloat_Check(PyList_GET_ITEM(value, index)) &&
            !PyUnicode_Check(PyList_GET_ITEM(value, index)))
            return 0;
    return 1;
}

int frl_takes_any_change(PyObject *original) {
    return original == Py_None || original == frl_shared->null || PySet_Check(original) ||
           PyByteArray_Check(original) || frl_is_flat_list(original);
}

/* Unlike ==, it takes NaN for itself, and compares objects that are plain values by their bytes. */
static int frl_is_unchanged(PyObject *before, PyObject *after) {
    if (Py_TYPE(before) != Py_TYPE(after)) return 0;
    if (PyFloat_CheckExact(before))
        return memcmp(&(double){PyFloat_AS_DOUBLE(before)}, &(double){PyFloat_AS_DOUBLE(after)}, sizeof(double)) == 0;
    if (frl_is_object(before) && ((frl_object *)before)->flags & FRL_STORAGE)
        return memcmp(((frl_object *)before)->address, ((frl_object *)after)->address,
                      ((frl_object *)before)->type->size) == 0;
    if (!PyList_CheckExact(before) && !PyTuple_CheckExact(before))
        return PyObject_RichCompareBool(before, after, Py_EQ);
    int is_same = Py_SIZE(before) == Py_SIZE(after);
    for (Py_ssize_t index = 0; is_same > 0 && index < Py_SIZE(before); index++)
        is_same = frl_is_unchanged(PySequence_Fast_GET_ITEM(before, index), PySequence_Fast_GET_ITEM(after, index));
    return is_same;
}

static int frl_write_back_item(PyObject *original, PyObject *before, PyObject *after);

/* An object keeps its identity by being assigned to, so that other names for it see the change. */
static int frl_write_back_object(frl_object *original, frl_object *after) {
    const frl_cpp_class *cpp = frl_cpp_of(original->type);
    if (original == after) return 1;
    if (original->flags & (FRL_CONST | FRL_CLOSED) || !frl_same_type(original->type, after->type) || after->owner ||
        (frl_is_delicate(original->type) && !cpp->assign) || after->flags & FRL_SHARED)
        return 0;
    frl_pin(original);
    int status = frl_store(original->type, original->address, (PyObject *)after, original);
    frl_unpin(original);
    return status < 0 ? -1 : 1;
}

/* Rows and objects that are still there are changed in place. Anything else is replaced. */
static int frl_write_back_list(PyObject *list, PyObject *before, PyObject *after) {
    int is_aligned = before && PyList_GET_SIZE(after) == PyList_GET_SIZE(before);
    for (Py_ssize_t index = 0;
         before && index < Py_MIN(Py_MIN(PyList_GET_SIZE(list), PyList_GET_SIZE(before)), PyList_GET_SIZE(after));
         index++) {
        PyObject *original = Py_NewRef(PyList_GET_ITEM(list, index));
        PyObject *was = PyList_GET_ITEM(before, index), *now = PyList_GET_ITEM(after, index);
        int is_kept = is_aligned ? frl_write_back_item(original, was, now) : frl_is_unchanged(was, now);
        if (is_kept > 0) PyList_SetItem(after, index, Py_NewRef(original));
        Py_DECREF(original);
        if (is_kept < 0) return -1;
    }
    return PyList_SetSlice(list, 0, PY_SSIZE_T_MAX, after) < 0 ? -1 : 1;
}

static int frl_replace_contents(PyObject *container, PyObject *after, const char *refill) {
    PyObject *cleared = PyObject_CallMethod(container, "clear", NULL);
    PyObject *filled = cleared ? PyObject_CallMethod(container, refill, "(O)", after) : NULL;
    Py_XDECREF(cleared);
    Py_XDECREF(filled);
    return filled ? 1 : -1;
}

/* An array takes new values, but not a new length, nor a value that its type would change. */
static int frl_write_back_array(PyObject *array, PyObject *before, PyObject *after) {
    if (PyList_GET_SIZE(after) != PyList_GET_SIZE(before)) return 0;
    for (Py_ssize_t index = 0; index < PyList_GET_SIZE(after); index++) {
        PyObject *was = PyList_GET_ITEM(before, index), *now = PyList_GET_ITEM(after, index),
                 *item = PySequence_GetItem(array, index);
        int status = item ? frl_write_back_item(item, was, now) : -1;
        if (status == 0 && !PyList_Check(now)) {
            int is_lossy = PyIndex_Check(item) && PyFloat_Check(now) &&
                           PyFloat_AS_DOUBLE(now) != __builtin_trunc(PyFloat_AS_DOUBLE(now));
            status = !is_lossy && PySequence_SetItem(array, index, now) == 0;
            PyErr_Clear();
        }
        Py_XDECREF(item);
        if (status <= 0) return status;
    }
    return 1;
}

/* Text, which a vector<char> gives as a list of characters, as bytes. Anything else stays as it is. */
static PyObject *frl_encoded(PyObject *value) {
    int is_split = PyList_Check(value) && PyList_GET_SIZE(value) && PyUnicode_Check(PyList_GET_ITEM(value, 0));
    PyObject *nothing = is_split ? PyUnicode_FromString("") : NULL;
    PyObject *whole = !is_split ? Py_NewRef(value) : nothing ? PyUnicode_Join(nothing, value) : NULL;
    Py_XDECREF(nothing);
    if (whole && PyUnicode_Check(whole)) Py_SETREF(whole, PyUnicode_AsEncodedString(whole, "utf-8", "surrogateescape"));
    return whole;
}

/* 1 if `original` now has the new value, 0 if it cannot have it, -1 on failure. `before` may be NULL. */
static int frl_write_back_item(PyObject *original, PyObject *before, PyObject *after) {
    int is_unchanged = before ? frl_is_unchanged(before, after) : 0;
    if (is_unchanged) return is_unchanged;
    if (before && Py_TYPE(before) != Py_TYPE(after)) return 0;
    if (frl_is_object(after) && frl_is_object(original) && frl_is_instance((frl_object *)original))
        return frl_write_back_object((frl_object *)original, (frl_object *)after);
    if (PyList_Check(original) && PyList_Check(after)) return frl_write_back_list(original, before, after);
    if (PyList_Check(original) && (PyAnySet_Check(after) || PyTuple_Check(after)))
        return frl_replace_contents(original, after, "extend");
    if ((PyDict_Check(original) && PyDict_Check(after)) || PySet_Check(original))
        return frl_replace_contents(original, after, "update");
    if (PyByteArray_Check(original)) {
        PyObject *bytes = frl_encoded(after);
        int status = bytes ? frl_replace_contents(original, bytes, "extend") : -1;
        Py_XDECREF(bytes);
        return status;
    }
    return before && PyList_Check(after) && frl_is_sequence(original) ? frl_write_back_array(original, before, after)
                                                                      : 0;
}

/* Takes over `after`. */
int frl_write_back(PyObject *original, PyObject *before, PyObject *after) {
    int status = !after                                                ? -1
                 : original == Py_None || original == frl_shared->null ? after == Py_None
                                                                       : frl_write_back_item(original, before, after);
    Py_XDECREF(after);
    if (status) return status < 0 ? -1 : 0;
    return frl_fail(PyExc_TypeError,
                    "C++ changed it, and this %s cannot take the change; pass a list, dict, set or bytearray, or set "
                    "dir = \"inout\" or \"out\" in ferrule.toml to have it returned",
                    frl_short_name(Py_TYPE(original)));
}
