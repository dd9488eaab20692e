/* What CPython 3.13 to 3.15 have added. */
#include <Python.h>

typedef struct {
    PyObject_HEAD
    PyObject *name;
} Tag;

typedef struct {
    PyObject *tag_type;
} State;

static void tag_dealloc(Tag *self) { // leak
    Py_CLEAR(self->name);
    Py_TYPE(self)->tp_free(self);
}

static int tag_init(Tag *self, PyObject *args, PyObject *named) {
    if (PyTuple_GET_SIZE(args) != 1) return -1; // error-protocol
    Py_XSETREF(self->name, Py_NewRef(PyTuple_GET_ITEM(args, 0)));
    return 0;
}

static PyObject *tag_repr(Tag *self) {
    PyUnicodeWriter *writer = PyUnicodeWriter_Create(0);
    if (!writer) return NULL;
    if (PyUnicodeWriter_WriteUTF8(writer, "Tag ", 4) < 0 || PyUnicodeWriter_WriteRepr(writer, self->name) < 0) {
        PyUnicodeWriter_Discard(writer);
        return NULL;
    }
    return PyUnicodeWriter_Finish(writer);
}

static PyObject *tag_iter(PyObject *self) {
    return self; // borrowed-return
}

static PyObject *tag_next(PyObject *self, PyObject *unused) {
    return NULL;
}

static int tag_traverse(PyObject *self, visitproc visit, void *arg) {
    PyObject *module = PyType_GetModule_DuringGC(Py_TYPE(self));
    Py_VISIT(module);
    return 0;
}

static PySlot tag_slots[] = {
    PySlot_STATIC_DATA(Py_tp_name, "tags.Tag"), PySlot_SIZE(Py_tp_basicsize, sizeof(Tag)),
    PySlot_FUNC(Py_tp_dealloc, tag_dealloc),    PySlot_FUNC(Py_tp_init, tag_init),
    PySlot_FUNC(Py_tp_repr, tag_repr),          PySlot_PTR(Py_tp_iter, tag_iter),
    PySlot_FUNC(Py_tp_iternext, tag_next),      {.sl_id = Py_tp_traverse, .sl_func = (_Py_funcptr_t)tag_traverse},
    PySlot_END,
};

static PyObject *constants(PyObject *self, PyObject *value) {
    if (value == Py_GetConstantBorrowed(Py_CONSTANT_ZERO)) return Py_GetConstant(Py_CONSTANT_EMPTY_STR);
    Py_INCREF(Py_GetConstantBorrowed(Py_CONSTANT_NONE));
    return Py_None;
}

static PyObject *empty_tuple(PyObject *self, PyObject *value) {
    Py_INCREF(Py_GetConstantBorrowed(Py_CONSTANT_EMPTY_TUPLE));
    return Py_GetConstantBorrowed(Py_CONSTANT_EMPTY_TUPLE);
}

static PyObject *sum(PyObject *self, PyObject *iterator) {
    PyObject *item;
    int64_t total = 0, term;
    int status;
    while ((status = PyIter_NextItem(iterator, &item)) > 0) {
        if (PyLong_AsInt64(item, &term) < 0) return NULL; // leak
        total += term;
        Py_DECREF(item);
    }
    return status < 0 ? NULL : PyLong_FromInt64(total);
}

static PyObject *with_default(PyObject *self, PyObject *table) {
    PyObject *found;
    if (PyDict_SetDefaultRef(table, self, Py_None, NULL) < 0) return NULL;
    return PyDict_SetDefaultRef(table, self, Py_None, &found) < 0 ? NULL : found;
}

static PyObject *revived(PyObject *self, PyObject *value) {
    if (PyUnstable_TryIncRef(value)) return value;
    Py_RETURN_NONE;
}

static PyObject *code_of(PyObject *self, PyObject *function) {
    PyObject *defaults = PyFunction_GET_DEFAULTS(function);
    return Py_NewRef(defaults ? defaults : PyFunction_GET_CODE(function));
}

static PyObject *cell_of(PyObject *self, PyObject *value) {
    PyObject *cell = PyCell_New(NULL);
    if (cell) PyCell_SET(cell, Py_NewRef(value));
    return cell;
}

static PyObject *home(PyObject *self, PyObject *value) {
    if (PyType_GetBaseByToken(Py_TYPE(value), tag_slots, NULL) < 0) return NULL;
    PyObject *module = PyType_GetModuleByToken(Py_TYPE(self), tag_slots);
    if (!module) return NULL;
    return PyModule_GetNameObject(module); // leak
}

static PyObject *repeat(PyObject *self, PyObject *const *args, Py_ssize_t count, PyObject *names) {
    static const char *const keywords[] = {"item", "times", NULL};
    PyObject *item;
    Py_ssize_t times = 1;
    int narrow;
    if (!PyArg_ParseArrayAndKeywords(args, count, names, "O|n", keywords, &item, &times)) return NULL;
    if (times < 0 && !PyArg_ParseArray(args, count, "On", &item, &narrow)) return NULL; // format
    return PyTuple_FromArray(&item, 1);
}

static PyMethodDef methods[] = {{"repeat", (PyCFunction)repeat, METH_FASTCALL | METH_KEYWORDS}, {NULL}};

static int execute(PyObject *module) {
    State *state = PyModule_GetState(module);
    if (!(state->tag_type = PyType_FromSlots(tag_slots))) return -1;
    return PyModule_AddObjectRef(module, "Tag", state->tag_type);
}

static int clear(PyObject *module) {
    State *state = PyModule_GetState(module);
    Py_CLEAR(state->tag_type);
    return 0;
}

static PySlot module_slots[] = {
    PySlot_STATIC_DATA(Py_mod_methods, methods),
    PySlot_FUNC(Py_mod_exec, execute),
    PySlot_FUNC(Py_mod_state_clear, clear),
    PySlot_END,
};

PyMODEXPORT_FUNC PyModExport_tags(void) {
    return module_slots;
}
