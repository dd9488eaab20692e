/* Structs to and from bytes. A pickle's state is (version, layout fingerprint, bytes, a subclass's attributes or None).
 */

enum { FRL_PICKLE_VERSION = 1 };

static int frl_fill_from_bytes(frl_object *object, PyObject *data) {
    Py_buffer view;
    const char *name = frl_class_of(object->type)->name;
    if (!PyObject_CheckBuffer(data)) return frl_expected(data, "the bytes of a %s", name);
    if (PyObject_GetBuffer(data, &view, PyBUF_FULL_RO) < 0) return -1;
    int status = frl_check_writable(object);
    if (status == 0 && (size_t)view.len != object->type->size)
        status = frl_fail(PyExc_ValueError, "expected %zu bytes for a %s, got %zd", object->type->size, name, view.len);
    if (status == 0) status = PyBuffer_ToContiguous(object->address, &view, view.len, 'C');
    PyBuffer_Release(&view);
    return status;
}

static PyObject *frl_record_from_bytes(PyTypeObject *python_type, PyObject *data) {
    PyObject *object = frl_record_new(python_type, NULL, NULL);
    if (object && frl_fill_from_bytes((frl_object *)object, data) < 0) Py_CLEAR(object);
    return object;
}

/* A dict of what a subclass keeps in its __dict__ and its __slots__; None for the class itself. */
static PyObject *frl_own_attributes(frl_object *object) {
    if (Py_TYPE(object) == frl_class_of(object->type)->state->python_type) Py_RETURN_NONE;
    PyObject *dict, *list_slots = frl_import_from("copyreg", "_slotnames");
    PyObject *slots = list_slots ? PyObject_CallOneArg(list_slots, (PyObject *)Py_TYPE(object)) : NULL;
    int has_dict = slots ? frl_find_attribute((PyObject *)object, "__dict__", &dict) : -1;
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

static PyObject *frl_record_reduce(frl_object *object, PyObject *unused FRL_UNUSED) {
    PyObject *maker = frl_import_from("copyreg", "__newobj__");
    PyObject *attributes = maker ? frl_own_attributes(object) : NULL, *reduced = NULL;
    if (attributes && frl_check_open(object) == 0)
        reduced = Py_BuildValue("O(O)(iKNO)", maker, Py_TYPE(object), FRL_PICKLE_VERSION,
                                (unsigned long long)frl_class_of(object->type)->state->fingerprint,
                                PyBytes_FromStringAndSize(object->address, (Py_ssize_t)object->type->size), attributes);
    Py_XDECREF(attributes);
    Py_XDECREF(maker);
    return reduced;
}

/* Goes round a subclass's __setattr__, as pickle itself does. */
static int frl_restore_attributes(frl_object *object, PyObject *attributes) {
    PyObject *items = PyDict_Items(attributes);
    int status = items ? 0 : -1;
    for (Py_ssize_t index = 0; status == 0 && index < PyList_GET_SIZE(items); index++) {
        PyObject *item = PyList_GET_ITEM(items, index);
        status = PyObject_GenericSetAttr((PyObject *)object, PyTuple_GET_ITEM(item, 0), PyTuple_GET_ITEM(item, 1));
    }
    Py_XDECREF(items);
    return status;
}

static PyObject *frl_record_setstate(frl_object *object, PyObject *state) {
    const frl_class *record = frl_class_of(object->type);
    int version;
    unsigned long long fingerprint;
    PyObject *data, *attributes;
    if (!PyTuple_Check(state) || !PyArg_ParseTuple(state, "iKOO", &version, &fingerprint, &data, &attributes) ||
        version != FRL_PICKLE_VERSION || (attributes != Py_None && !PyDict_Check(attributes))) {
        PyErr_Clear();
        frl_fail(PyExc_ValueError, "this pickle of %s is damaged, or comes from a newer ferrule", record->name);
        return NULL;
    }
    if (fingerprint != record->state->fingerprint) {
        frl_fail(PyExc_ValueError,
                 "this %s was pickled with other fields or another layout; load it with the module "
                 "that wrote it, and carry it over with ffi.asdict()",
                 record->name);
        return NULL;
    }
    /* For a C++ value, these bytes take the place of a constructor. */
    if (object->flags & FRL_UNBUILT) object->flags &= ~(FRL_UNBUILT | FRL_CLOSED);
    if (frl_fill_from_bytes(object, data) < 0) return NULL;
    if (attributes == Py_None) Py_RETURN_NONE;
    return frl_restore_attributes(object, attributes) < 0 ? NULL : frl_none();
}

static PyObject *frl_refuse_pickle(frl_object *object, PyObject *unused FRL_UNUSED) {
    frl_fail(PyExc_TypeError, "cannot copy or pickle a %s: it is or holds a pointer", frl_short_name(Py_TYPE(object)));
    return NULL;
}

#define FRL_NO_PICKLING_METHOD {"__reduce__", FRL_METHOD(frl_refuse_pickle), METH_NOARGS, NULL}

static const PyMethodDef frl_plain_data_methods[] = {
    {"from_bytes", FRL_METHOD(frl_record_from_bytes), METH_O | METH_CLASS,
     "from_bytes($type, data, /)\n--\n\nMake one from a copy of its bytes."},
    {"__reduce__", FRL_METHOD(frl_record_reduce), METH_NOARGS, NULL},
    {"__setstate__", FRL_METHOD(frl_record_setstate), METH_O, NULL},
    {0},
};
