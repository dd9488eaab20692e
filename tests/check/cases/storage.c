/* References and memory that are kept in arrays, structs, globals and a module's state. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#define METHOD(name) PyObject *name(PyObject *self, PyObject *args)

static PyObject *first_argument(PyObject *self, PyObject *const *args, Py_ssize_t count) {
    if (count > 1) return Py_NewRef(args[1]);
    return args[0]; // borrowed-return
}

METHOD(copy_items) {
    PyObject *fast = PySequence_Fast(args, "a sequence");
    if (!fast) return NULL;
    PyObject **items = PySequence_Fast_ITEMS(fast), *pair = PyTuple_New(2);
    if (pair) {
        PyTuple_SET_ITEM(pair, 0, items[0]);
        Py_INCREF(items[0]);
        PyTuple_SET_ITEM(pair, 1, items[1]); // over-release
    }
    Py_DECREF(fast);
    return pair;
}

METHOD(call_through_array) {
    PyObject *stack[] = {NULL, PyLong_FromLong(1), args};
    if (!stack[1]) return NULL;
    return PyObject_Vectorcall(self, stack + 1, 2, NULL); // leak
}

typedef struct {
    PyObject *key;
    char *text;
} Entry;

void enqueue(Entry *entry);
static void empty(Entry *entry) {
    Py_DECREF(entry->key);
}

METHOD(make_entry) {
    Entry *entry = malloc(sizeof *entry);
    if (!entry) return PyErr_NoMemory();
    if (!(entry->key = PyObject_Str(args))) {
        free(entry);
        return NULL;
    }
    if (!(entry->text = strdup("text"))) {
        free(entry); // leak
        return PyErr_NoMemory();
    }
    if (args == Py_None) {
        free(entry->text);
        empty(entry);
        free(entry);
    } else {
        enqueue(entry);
    }
    Py_RETURN_NONE;
}

METHOD(grow) {
    char *block = PyMem_Malloc(8);
    if (!block) return PyErr_NoMemory();
    block = PyMem_Realloc(block, 800); // leak
    if (!block) return PyErr_NoMemory();
    free(block); // wrong-type
    Py_RETURN_NONE;
}

METHOD(encode) {
    char room[8], *own = room, *made = NULL;
    Py_ssize_t own_size = sizeof room, size;
    if (!PyArg_ParseTuple(args, "es#es#", "ascii", &own, &own_size, "ascii", &made, &size)) return NULL;
    return PyBytes_FromStringAndSize(made, size); // leak
}

int text_of(PyObject *value, const char **text) {
    PyObject *bytes = PyUnicode_AsUTF8String(value);
    if (!bytes) return -1;
    *text = PyBytes_AS_STRING(bytes);
    Py_DECREF(bytes);
    return 0; // use-after-release
}

static PyObject *exit_hook, *error_handler, *registered_class;

METHOD(set_hooks) {
    exit_hook = Py_NewRef(args); // leak
    Py_XDECREF(error_handler);
    error_handler = Py_NewRef(args);
    registered_class = Py_NewRef(args);
    Py_RETURN_NONE;
}

METHOD(cached_name) {
    static PyObject *name;
    if (!name && !(name = PyUnicode_FromString("name"))) return NULL;
    PyObject *result = PyObject_GetAttr(args, name);
    Py_DECREF(name); // over-release
    return result;
}

typedef struct {
    PyObject_HEAD
    PyObject *listener, *table;
    char *name, *scratch;
} Reader;

static void reader_dealloc(Reader *self) { // leak
    Py_XDECREF(self->listener);
    Py_XDECREF(self->table);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *reader_new(PyTypeObject *type, PyObject *args, PyObject *named) {
    Reader *self = (Reader *)type->tp_alloc(type, 0);
    if (!self) return NULL;
    if (!(self->table = PyDict_New())) {
        type->tp_free(self);
        return NULL;
    }
    if (!(self->name = strdup("reader"))) {
        type->tp_free(self); // leak
        return PyErr_NoMemory();
    }
    return (PyObject *)self;
}

static void set_listener(Reader *self, PyObject *listener) {
    self->listener = Py_NewRef(listener); // leak
}

static PyObject *listen(Reader *self, PyObject *listener) {
    set_listener(self, listener);
    Py_RETURN_NONE;
}

static PyObject *reader_item(Reader *self, PyObject *key) {
    return PyObject_GetItem(self->table, key);
}

static PyObject *item_or_none(Reader *self, PyObject *key) {
    PyObject *item = reader_item(self, key);
    if (item) return item;
    Py_RETURN_NONE; // error-protocol
}

static PyObject *use_scratch(Reader *self, PyObject *unused) {
    if (!(self->scratch = malloc(8))) return PyErr_NoMemory();
    free(self->scratch);
    Py_RETURN_NONE;
}

static int put(Reader *self, PyObject *key, PyObject *value) {
    if (PyObject_Hash(key) == -1) return -1;
    return PyDict_SetItem(self->table, key, value);
}

static int reader_assign(Reader *self, PyObject *key, PyObject *value) {
    return put(self, key, value); // null-deref
}

static PyMappingMethods reader_mapping = {NULL, (binaryfunc)reader_item, (objobjargproc)reader_assign};
static PyMethodDef methods[] = {
    {"first", (PyCFunction)first_argument, METH_FASTCALL},
    {"listen", (PyCFunction)listen, METH_O},
    {"get", (PyCFunction)item_or_none, METH_O},
    {"use_scratch", (PyCFunction)use_scratch, METH_NOARGS},
    {NULL},
};
PyTypeObject ReaderType = {.tp_new = reader_new, .tp_dealloc = (destructor)reader_dealloc};

typedef struct {
    PyObject_HEAD
    Py_buffer view;
} Viewer;

static int viewer_init(Viewer *self, PyObject *args, PyObject *named) {
    return PyArg_ParseTuple(args, "y*", &self->view) ? 0 : -1;
}

static void viewer_dealloc(Viewer *self) { // buffer-not-released
    Py_TYPE(self)->tp_free(self);
}

PyTypeObject ViewerType = {.tp_init = (initproc)viewer_init, .tp_dealloc = (destructor)viewer_dealloc};

typedef struct {
    PyObject *error, *warning;
} State;

static int execute(PyObject *module) {
    State *state = PyModule_GetState(module);
    if (!(state->warning = PyErr_NewException("storage.Warning", NULL, NULL))) return -1;
    if (PyModule_AddObjectRef(module, "Warning", state->warning) < 0) return -1;
    if (!(state->error = PyErr_NewException("storage.Error", NULL, NULL))) return -1;
    return PyModule_AddObject(module, "Error", state->error); // over-release
}

static int clear(PyObject *module) {
    State *state = PyModule_GetState(module);
    Py_CLEAR(state->error);
    Py_CLEAR(state->warning);
    return 0;
}

static PyModuleDef_Slot slots[] = {{Py_mod_exec, execute}, {0}};
PyModuleDef definition = {PyModuleDef_HEAD_INIT, "storage", .m_slots = slots, .m_clear = clear};

typedef struct {
    PyObject_HEAD
    long cells[2][2];
} Grid;

PyObject *new_grid(PyObject *type, PyObject *args) {
    Grid *grid = PyObject_New(Grid, (PyTypeObject *)type);
    grid->cells[1][0] = 1; // null-deref
    return (PyObject *)grid;
}

/* None of the rest is at fault. */
typedef struct {
    PyObject_HEAD
    PyObject *messages;
} Log;

static void start_messages(Log *log, int is_wanted) {
    if (is_wanted) log->messages = PyList_New(0);
}

PyObject *restart_log(Log *self, PyObject *args) {
    start_messages(self, 1);
    if (!self->messages) return NULL;
    Py_RETURN_NONE;
}

typedef struct Node {
    PyObject_HEAD
    struct Node *parent, *newest;
    int is_open, depth;
} Node;

static void node_dealloc(Node *self) {
    Py_TYPE(self)->tp_free(self);
}

PyTypeObject NodeType = {.tp_dealloc = (destructor)node_dealloc};

Node *add_child(Node *parent) {
    Node *child = PyObject_New(Node, &NodeType);
    if (child) parent->newest = child;
    return child;
}

PyObject *parent_depth(Node *self, PyObject *args) {
    if (!self->is_open || (self->parent && !self->parent->is_open)) return PyErr_Format(PyExc_ValueError, "closed");
    return PyLong_FromLong(self->parent->depth);
}

static int find(Node *node, PyObject **found) {
    if (!(*found = PyLong_FromLong(1))) return -1;
    return node->depth;
}

PyObject *found_item(Node *self, PyObject *args) {
    PyObject *found;
    if (!PyModule_GetState(args) || find(self, &found) == -1) return NULL;
    return found;
}
