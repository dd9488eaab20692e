/* Static members and the variables of namespaces, which are read and written where they are. */

typedef struct {
    PyObject_HEAD
    const frl_static *entry;
} frl_static_object;

static PyObject *frl_read_static(const frl_static *entry) {
    return entry->variable ? frl_get_variable(NULL, entry->variable) : entry->get(NULL, NULL, 0, NULL);
}

static PyObject *frl_static_get(frl_static_object *self, PyObject *instance FRL_UNUSED, PyObject *owner FRL_UNUSED) {
    return frl_read_static(self->entry);
}

static int frl_static_set(frl_static_object *self, PyObject *instance FRL_UNUSED, PyObject *value) {
    const frl_static *entry = self->entry;
    if (entry->variable) return frl_set_variable(NULL, value, entry->variable);
    if (!value || !entry->set)
        return frl_fail(PyExc_AttributeError, "%s cannot be %s", entry->path, value ? "assigned" : "deleted");
    PyObject *result = entry->set(NULL, &value, 1, NULL);
    Py_XDECREF(result);
    return result ? 0 : -1;
}

/* `Class.member = value` reaches a descriptor only through the metaclass. */
static int frl_metaclass_setattro(PyTypeObject *python_type, PyObject *name, PyObject *value) {
    PyObject *found;
    if (frl_defining_class(python_type, name, &found) && Py_TYPE(found) == frl_shared->static_type)
        return frl_static_set((frl_static_object *)found, NULL, value);
    return FRL_SLOT(&PyType_Type, setattro)((PyObject *)python_type, name, value);
}

static int frl_create_static_types(void) {
    if (frl_shared->metaclass) return 0;
    unsigned flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE;
    PyType_Slot descriptor[] = {{Py_tp_descr_get, frl_static_get}, {Py_tp_descr_set, frl_static_set}, {0, NULL}};
    PyType_Slot metaclass[] = {{Py_tp_setattro, frl_metaclass_setattro}, {0, NULL}};
    frl_shared->static_type = frl_make_type("ferrule.Static", sizeof(frl_static_object),
                                            flags | Py_TPFLAGS_DISALLOW_INSTANTIATION, descriptor, NULL);
    if (frl_shared->static_type)
        frl_shared->metaclass = frl_make_type("ferrule.Class", 0, flags | Py_TPFLAGS_BASETYPE, metaclass, &PyType_Type);
    return frl_shared->metaclass ? 0 : -1;
}

static PyObject *frl_new_static(const frl_static *entry) {
    frl_static_object *made =
        frl_create_static_types() < 0 ? NULL : PyObject_New(frl_static_object, frl_shared->static_type);
    if (made) made->entry = entry;
    return (PyObject *)made;
}

/* Only these classes get the metaclass, since one stands in the way of mixing with abc.ABC and the like. */
static void frl_make_statics_writable(PyTypeObject *python_type) {
    for (size_t index = 0; index < frl_this_module->class_count; index++) {
        PyTypeObject *each = frl_this_module->classes[index].state->python_type;
        if (Py_TYPE(each) == &PyType_Type && PyType_IsSubtype(each, python_type))
            Py_SET_TYPE(each, (PyTypeObject *)Py_NewRef(frl_shared->metaclass));
    }
}
