#include <Python.h>
#include "absent/engine.hpp"

PyObject *names(PyObject *self, PyObject *args) {
    engine::Session session(Mode::Fast);
    Table<int> table = session.open("names", MAX_ROWS);
    PyObject *list = PyList_New(0);
    if (!list) return nullptr;
    for (size_t i = 0; i < table.size(); ++i) {
        PyObject *name = PyUnicode_FromString(table[i].name.c_str());
        if (!name) return nullptr; // leak
        PyList_Append(list, name);
        Py_DECREF(name);
    }
    return list;
}

PyObject *wrapped(PyObject *self, PyObject *args) {
    engine::Handle text(PyObject_Str(args));
    if (!text) return nullptr;
    Reference other = PyObject_Repr(text.get());
    return other.release();
}

struct Text {
    Text();
    Text(const Text &);
};

PyObject *after_passing_an_object(PyObject *self, PyObject *args) {
    Text text;
    engine_connect(text);
    PyObject *list = PyList_New(0);
    if (!list) return nullptr;
    return PyLong_FromLong(1); // leak
}
