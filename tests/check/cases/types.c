#include <Python.h>

typedef struct {
    PyObject_HEAD
    PyObject *items, *name, *callback, *forgotten, *parent;
} Box;

static void box_dealloc(Box *self) { // leak
    Py_DECREF(self->items); // half-built-dealloc
    Py_XDECREF(self->name);
    Py_CLEAR(self->callback);
    Py_TYPE(self)->tp_free(self);
}

static int box_init(Box *self, PyObject *args, PyObject *named) {
    PyObject *name, *parent;
    if (!PyArg_ParseTuple(args, "OO", &name, &parent)) return -1;
    if (!(self->items = PyList_New(0)) || !(self->forgotten = PyDict_New())) return -1;
    self->name = name;     // over-release
    self->parent = parent; // use-after-release
    return 0;
}

static PyObject *get_name(Box *self, void *closure) {
    return self->name; // borrowed-return
}

static int set_name(Box *self, PyObject *value, void *closure) {
    Py_INCREF(value);   // null-deref
    self->name = value; // leak
    return 0;
}

static int set_callback(Box *self, PyObject *value, void *closure) {
    PyObject *old = self->callback;
    self->callback = value;
    Py_XINCREF(self->callback);
    Py_XDECREF(old);
    return 0;
}

static PyObject *listen(Box *self, PyObject *callback) {
    self->callback = Py_NewRef(callback); // leak
    Py_RETURN_NONE;
}

static PyObject *take(Box *self, PyObject *unused) {
    PyObject *name = self->name;
    if (!name) Py_RETURN_NONE;
    self->name = NULL;
    return name;
}

static PyObject *drop(Box *self, PyObject *unused) {
    Py_XDECREF(self->name); // over-release
    Py_RETURN_NONE;
}

static PyObject *reset(Box *self, PyObject *unused) {
    if (!(self->items = PyList_New(0))) return NULL; // leak
    Py_RETURN_NONE;
}

static PyObject *box_iter(PyObject *self) {
    return self; // borrowed-return
}

static PyObject *box_next(Box *self) {
    return NULL;
}

static PyGetSetDef box_attributes[] = {{"name", (getter)get_name, (setter)set_name}, {"callback", NULL, (setter)set_callback}, {NULL}};
static PyMethodDef box_methods[] = {
    {"listen", (PyCFunction)listen, METH_O},
    {"take", (PyCFunction)take, METH_NOARGS},
    {"reset", (PyCFunction)reset, METH_NOARGS},
    {"drop", (PyCFunction)drop, METH_NOARGS},
    {NULL},
};

static PyTypeObject BoxType = {
    PyVarObject_HEAD_INIT(NULL, 0) "Box", sizeof(Box), 0, (destructor)box_dealloc,
    .tp_init = (initproc)box_init, .tp_iter = box_iter, (iternextfunc)box_next, box_methods, .tp_getset = box_attributes,
};

typedef struct {
    PyObject_HEAD
    PyObject *left, *right;
} Pair;

static void pair_dealloc(PyObject *object) {
    Pair *self = (Pair *)object;
    Py_XDECREF(self->left);
    Py_XDECREF(self->right);
    PyObject_Del(self);
}

static PyTypeObject PairType = {PyVarObject_HEAD_INIT(NULL, 0) "Pair", sizeof(Pair), .tp_dealloc = pair_dealloc};

PyObject *make_pair(PyObject *self, PyObject *args) {
    Pair *pair = PyObject_New(Pair, &PairType); // type-not-ready
    if (!pair) return NULL;
    if (!(pair->left = PyObject_Str(args))) {
        Py_DECREF(pair); // half-built-dealloc
        return NULL;
    }
    pair->right = NULL;
    return (PyObject *)pair;
}

static void heap_dealloc(PyObject *self) { // leak
    Py_TYPE(self)->tp_free(self);
}

static void good_heap_dealloc(PyObject *self) {
    PyTypeObject *type = Py_TYPE(self);
    type->tp_free(self);
    Py_DECREF(type);
}

static Py_ssize_t heap_length(PyObject *self) {
    return -1; // error-protocol
}

PyType_Slot heap_slots[] = {{Py_tp_dealloc, heap_dealloc}, {Py_sq_length, heap_length}, {0}};
PyType_Slot good_heap_slots[] = {{Py_tp_dealloc, good_heap_dealloc}, {0}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "types"};

PyMODINIT_FUNC PyInit_types(void) {
    BoxType.tp_new = PyType_GenericNew;
    if (PyType_Ready(&BoxType) < 0) return NULL;
    PyObject *module = PyModule_Create(&definition);
    if (!module) return NULL;
    Py_INCREF(&BoxType);
    PyModule_AddObject(module, "Box", (PyObject *)&BoxType);
    PyModule_AddObject(module, "one", PyLong_FromLong(1));
    return module;
}
