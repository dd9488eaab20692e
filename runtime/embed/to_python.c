/* Arguments, from the host's memory to Python objects. */

static inline PyObject *frl_to_python(frl_crossing *crossing, frl_value_form *form, const char *address);

static int frl_check_items(const frl_list_form *list) {
    if (list->count > PY_SSIZE_T_MAX) return frl_fail(PyExc_ValueError, "the count %zu is too large", list->count);
    return list->items || !list->count ? 0 : frl_fail(PyExc_ValueError, "it is NULL, but its count is not 0");
}

static PyObject *frl_list_to_python(frl_crossing *crossing, frl_value_form *item, const frl_list_form *given) {
    PyObject *list = frl_check_items(given) < 0 ? NULL : PyList_New((Py_ssize_t)given->count);
    for (size_t index = 0; list && index < given->count; index++) {
        PyObject *value = frl_to_python(crossing, item, (const char *)given->items + index * item->size);
        if (value) {
            PyList_SET_ITEM(list, (Py_ssize_t)index, value);
        } else {
            frl_within(crossing, "item %zu", index);
            Py_CLEAR(list);
        }
    }
    return list;
}

static PyObject *frl_struct_to_python(frl_crossing *crossing, const frl_value_form *form, const char *address) {
    PyObject *tuple = PyTuple_New(form->count);
    for (int index = 0; tuple && index < form->count; index++) {
        const frl_form_member *member = &form->members[index];
        PyObject *value = frl_to_python(crossing, member->form, address + member->offset);
        if (value) {
            PyTuple_SET_ITEM(tuple, index, value);
        } else {
            frl_within(crossing, "%s", member->label);
            Py_CLEAR(tuple);
        }
    }
    return tuple;
}

static PyObject *frl_handle_to_python(uintptr_t handle) {
    PyObject *object = frl_is_handle(handle) ? frl_map_get(&frl_results, handle) : NULL;
    if (object) return Py_NewRef(object);
    return PyErr_Format(PyExc_ValueError, handle ? "the handle has been released, or never was one" : "it is NULL");
}

static PyObject *frl_plain_to_python(frl_crossing *crossing, const frl_value_form *form, const char *address) {
    const char *const *pointer = (const void *)address;
    const frl_list_form *list = (const void *)address;
    switch (form->kind) {
    case FRL_FORM_TEXT:
        if (!*pointer) return PyErr_Format(PyExc_ValueError, "it is NULL");
        return PyUnicode_DecodeUTF8(*pointer, (Py_ssize_t)strlen(*pointer), "surrogateescape");
    case FRL_FORM_BYTES:
        return frl_check_items(list) < 0 ? NULL : PyBytes_FromStringAndSize(list->items, (Py_ssize_t)list->count);
    case FRL_FORM_LIST:
        return frl_list_to_python(crossing, form->item, list);
    case FRL_FORM_ARRAY:
    case FRL_FORM_CONST_ARRAY:
        return frl_lend_to_python(crossing, form, (const void *)address);
    case FRL_FORM_HANDLE:
        return frl_handle_to_python((uintptr_t)*pointer);
    case FRL_FORM_STRUCT:
        return frl_struct_to_python(crossing, form, address);
    case FRL_FORM_NULLABLE:
        return *pointer ? frl_to_python(crossing, form->item, address) : frl_none();
    case FRL_FORM_FLAGGED:
        return address[form->item->size] ? frl_to_python(crossing, form->item, address) : frl_none();
    case FRL_FORM_INDIRECT:
        return *pointer ? frl_to_python(crossing, form->item, *pointer) : frl_none();
    default: {
        frl_type number = frl_number_type(form);
        return frl_from_scalar(&number, address);
    }
    }
}

static inline PyObject *frl_to_python(frl_crossing *crossing, frl_value_form *form, const char *address) {
    PyObject *value = form->kind == FRL_FORM_REAL && form->size == 8     ? PyFloat_FromDouble(FRL_READ(double, address))
                      : form->kind == FRL_FORM_SIGNED && form->size == 8 ? frl_from_signed(FRL_READ(int64_t, address))
                                                                         : frl_plain_to_python(crossing, form, address);
    if (value && form->adapter) Py_SETREF(value, frl_adapt(form, FRL_INWARD, value));
    return value;
}
