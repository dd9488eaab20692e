#include <Python.h>

#define METHOD(name) PyObject *name(PyObject *self, PyObject *args)

namespace sample {

template <class T> class Owner {
    T *held;

  public:
    explicit Owner(T *object) : held(object) {}
    ~Owner() { Py_XDECREF(held); }
    explicit operator bool() const { return held; }
    T *get() const { return held; }
};

struct Guard {
    PyObject *&watched;
    explicit Guard(PyObject *&object) : watched(object) {}
    ~Guard() { Py_XDECREF(watched); }
};

METHOD(wrapped) {
    Owner<PyObject> text(PyObject_Str(args));
    if (!text) return nullptr;
    return PyObject_Repr(text.get());
}

METHOD(guarded) {
    PyObject *text = nullptr;
    Guard guard(text);
    text = PyObject_Str(args);
    return text ? PyObject_Repr(text) : nullptr;
}

METHOD(captured) {
    PyObject *text = PyObject_Str(args);
    auto finish = [&] { Py_XDECREF(text); };
    finish();
    PyErr_Clear();
    Py_RETURN_NONE;
}

static bool text_of(PyObject *object, PyObject *&text) {
    text = PyObject_Str(object);
    return text != nullptr;
}

METHOD(through_reference) {
    PyObject *text = nullptr;
    if (!text_of(args, text)) return nullptr;
    Py_RETURN_NONE; // leak
}

METHOD(declared_in_condition) {
    if (PyObject *text = PyObject_Str(args)) return PyObject_Repr(text); // leak
    return nullptr;
}

void may_throw();

METHOD(in_handler) {
    auto *list = PyList_New(0);
    if (!list) return nullptr;
    try {
        may_throw();
    } catch (...) {
        PyErr_SetString(PyExc_RuntimeError, "failed");
        return nullptr; // leak
    }
    return list;
}

METHOD(over_range) {
    static const long numbers[] = {1, 2};
    for (long number : numbers)
        if (PyList_Append(args, PyLong_FromLong(number)) < 0) return nullptr; // leak
    Py_RETURN_NONE;
}

METHOD(deleted_under_view) {
    char *data = new char[4];
    PyObject *view = PyMemoryView_FromMemory(data, 4, PyBUF_READ);
    delete[] data;
    return view; // dangling-buffer
}

long size_or_throw(PyObject *object) {
    PyObject *text = PyObject_Str(object);
    if (!text) throw 1;
    long size = PyUnicode_GET_LENGTH(text);
    if (size == 0) throw 2; // leak
    Py_DECREF(text);
    return size;
}

class Listener {
    PyObject *callback;

  public:
    void notify(long number) {
        PyObject *result = PyObject_CallFunction(callback, "l", number);
        if (!result) PyErr_Print();
    } // leak
    void set(PyObject *value) {
        Py_XDECREF(callback);
        callback = Py_NewRef(value);
    }
};

} // namespace sample
