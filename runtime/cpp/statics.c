/* Static members and the variables of namespaces, which are read and written where they are. */

typedef struct {
    PyObject_HEAD
    const fr_static *entry;
} fr_static_object;

static PyObject *fr_read_static(const fr_static *entry) {
    return entry->variable ? fr_get_variable(NULL, entry->variable) : entry->get(NULL, NULL, 0, NULL);
}

static PyObject *fr_static_get(fr_static_object *self, PyObject *instance FR_UNUSED, PyObject *owner FR_UNUSED) {
    return fr_read_static(self->entry);
}

static int fr_static_set(fr_static_object *self, PyObject *instance FR_UNUSED, PyObject *value) {
    const fr_static *entry = self->entry;
    if (entry->variable) return fr_set_variable(NULL, value, entry->variable);
    if (!value || !entry->set)
        return fr_fail(PyExc_AttributeError, "%s cannot be %s", entry->path, value ? "assigned" : "deleted");
    PyObject *result = entry->set(NULL, &value, 1, NULL);
    Py_XDECREF(result);
    return result ? 0 : -1;
}

/* `Class.member = value` reaches a descriptor only through the metaclass. */
static int fr_metaclass_setattro(PyTypeObject *python_type, PyObject *name, PyObject *value) {
    PyObject *found = _PyType_Lookup(python_type, name);
    if (found && Py_TYPE(found) == fr_shared->static_type) return fr_static_set((fr_static_object *)found, NULL, value);
    return PyType_Type.tp_setattro((PyObject *)python_type, name, value);
}

static int fr_create_static_types(void) {
    if (fr_shared->metaclass) return 0;
    unsigned flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE;
    PyType_Slot descriptor[] = {{Py_tp_descr_get, fr_static_get}, {Py_tp_descr_set, fr_static_set}, {0, NULL}};
    PyType_Slot metaclass[] = {{Py_tp_setattro, fr_metaclass_setattro}, {0, NULL}};
    fr_shared->static_type = fr_make_type("ferrule.Static", sizeof(fr_static_object),
                                          flags | Py_TPFLAGS_DISALLOW_INSTANTIATION, descriptor, NULL);
    if (fr_shared->static_type)
        fr_shared->metaclass = fr_make_type("ferrule.Class", 0, flags | Py_TPFLAGS_BASETYPE, metaclass, &PyType_Type);
    return fr_shared->metaclass ? 0 : -1;
}

static PyObject *fr_new_static(const fr_static *entry) {
    fr_static_object *made =
        fr_create_static_types() < 0 ? NULL : PyObject_New(fr_static_object, fr_shared->static_type);
    if (made) made->entry = entry;
    return (PyObject *)made;
}

/* Only these classes get the metaclass, since one stands in the way of mixing with abc.ABC and the like. */
static void fr_make_statics_writable(PyTypeObject *python_type) {
    for (size_t index = 0; index < fr_this_module->class_count; index++) {
        PyTypeObject *each = fr_this_module->classes[index].state->python_type;
        if (Py_TYPE(each) == &PyType_Type && PyType_IsSubtype(each, python_type))
            Py_SET_TYPE(each, (PyTypeObject *)Py_NewRef(fr_shared->metaclass));
    }
}
