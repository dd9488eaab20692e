/* Structs to and from bytes. A pickle's state is (version, layout fingerprint, bytes, a subclass's attributes or None).
 */

enum { FR_PICKLE_VERSION = 1 };

static int fr_fill_from_bytes(fr_object *object, PyObject *data) {
    Py_buffer view;
    const char *name = fr_class_of(object->type)->name;
    if (!PyObject_CheckBuffer(data)) return fr_expected(data, "the bytes of a %s", name);
    if (PyObject_GetBuffer(data, &view, PyBUF_FULL_RO) < 0) return -1;
    int status = fr_check_writable(object);
    if (status == 0 && (size_t)view.len != object->type->size)
        status = fr_fail(PyExc_ValueError, "expected %zu bytes for a %s, got %zd", object->type->size, name, view.len);
    if (status == 0) status = PyBuffer_ToContiguous(object->address, &view, view.len, 'C');
    PyBuffer_Release(&view);
    return status;
}

static PyObject *fr_record_from_bytes(PyTypeObject *python_type, PyObject *data) {
    PyObject *object = fr_record_new(python_type, NULL, NULL);
    if (object && fr_fill_from_bytes((fr_object *)object, data) < 0) Py_CLEAR(object);
    return object;
}

/* A dict of what a subclass keeps in its __dict__ and its __slots__; None for the class itself. */
static PyObject *fr_own_attributes(fr_object *object) {
    if (Py_TYPE(object) == fr_class_of(object->type)->state->python_type) Py_RETURN_NONE;
    PyObject *dict, *list_slots = fr_import_from("copyreg", "_slotnames");
    PyObject *slots = list_slots ? PyObject_CallOneArg(list_slots, (PyObject *)Py_TYPE(object)) : NULL;
    int has_dict = slots ? fr_find_attribute((PyObject *)object, "__dict__", &dict) : -1;
    PyObject *attributes = has_dict < 0 ? NULL : has_dict ? PyDict_Copy(dict) : PyDict_New();
    for (Py_ssize_t index = 0; attributes && PyList_Check(slots) && index < PyList_GET_SIZE(slots); index++) {
        PyObject *name = Py_NewRef(PyList_GET_ITEM(slots, index));
        PyObject *value = PyObject_GetAttr((PyObject *)object, name);
        if (!value && PyErr_ExceptionMatches(PyExc_AttributeError))
            PyErr_Clear();
        else if (!value || PyDict_SetItem(attributes, name, value) < 0)
            Py_CLEAR(attributes);
        Py_XDECREF(value);
        Py_DECREF(name);
    }
    if (has_dict > 0) Py_DECREF(dict);
    Py_XDECREF(slots);
    Py_XDECREF(list_slots);
    return attributes;
}

static PyObject *fr_record_reduce(fr_object *object, PyObject *unused FR_UNUSED) {
    PyObject *maker = fr_import_from("copyreg", "__newobj__");
    PyObject *attributes = maker ? fr_own_attributes(object) : NULL, *reduced = NULL;
    if (attributes && fr_check_open(object) == 0)
        reduced = Py_BuildValue("O(O)(iKy#O)", maker, Py_TYPE(object), FR_PICKLE_VERSION,
                                (unsigned long long)fr_class_of(object->type)->state->fingerprint, object->address,
                                (Py_ssize_t)object->type->size, attributes);
    Py_XDECREF(attributes);
    Py_XDECREF(maker);
    return reduced;
}

/* Goes round a subclass's __setattr__, as pickle itself does. */
static int fr_restore_attributes(fr_object *object, PyObject *attributes) {
    PyObject *items = PyDict_Items(attributes);
    int status = items ? 0 : -1;
    for (Py_ssize_t index = 0; status == 0 && index < PyList_GET_SIZE(items); index++) {
        PyObject *item = PyList_GET_ITEM(items, index);
        status = PyObject_GenericSetAttr((PyObject *)object, PyTuple_GET_ITEM(item, 0), PyTuple_GET_ITEM(item, 1));
    }
    Py_XDECREF(items);
    return status;
}

static PyObject *fr_record_setstate(fr_object *object, PyObject *state) {
    const fr_class *record = fr_class_of(object->type);
    int version;
    unsigned long long fingerprint;
    PyObject *data, *attributes;
    if (!PyTuple_Check(state) || !PyArg_ParseTuple(state, "iKOO", &version, &fingerprint, &data, &attributes) ||
        version != FR_PICKLE_VERSION || (attributes != Py_None && !PyDict_Check(attributes))) {
        PyErr_Clear();
        fr_fail(PyExc_ValueError, "this pickle of %s is damaged, or comes from a newer ferrule", record->name);
        return NULL;
    }
    if (fingerprint != record->state->fingerprint) {
        fr_fail(PyExc_ValueError,
                "this %s was pickled with other fields or another layout; load it with the module "
                "that wrote it, and carry it over with ffi.asdict()",
                record->name);
        return NULL;
    }
    /* For a C++ value, these bytes take the place of a constructor. */
    if (object->flags & FR_UNBUILT) object->flags &= ~(FR_UNBUILT | FR_CLOSED);
    if (fr_fill_from_bytes(object, data) < 0) return NULL;
    if (attributes == Py_None) Py_RETURN_NONE;
    return fr_restore_attributes(object, attributes) < 0 ? NULL : fr_none();
}

static PyObject *fr_refuse_pickle(fr_object *object, PyObject *unused FR_UNUSED) {
    fr_fail(PyExc_TypeError, "cannot copy or pickle a %s: it is or holds a pointer", fr_short_name(Py_TYPE(object)));
    return NULL;
}

#define FR_NO_PICKLING_METHOD {"__reduce__", FR_METHOD(fr_refuse_pickle), METH_NOARGS, NULL}

static const PyMethodDef fr_plain_data_methods[] = {
    {"from_bytes", FR_METHOD(fr_record_from_bytes), METH_O | METH_CLASS,
     "from_bytes($type, data, /)\n--\n\nMake one from a copy of its bytes."},
    {"__reduce__", FR_METHOD(fr_record_reduce), METH_NOARGS, NULL},
    {"__setstate__", FR_METHOD(fr_record_setstate), METH_O, NULL},
};
