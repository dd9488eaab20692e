#define PY_SSIZE_T_CLEAN
#include <Python.h>

#define METHOD(name) static PyObject *name(PyObject *self, PyObject *args)

METHOD(formats) {
    int small;
    float real;
    Py_ssize_t size;
    const char *text;
    PyObject *object;
    if (!PyArg_ParseTuple(args, "is#|O!:formats", &small, &text, &size, &PyList_Type, &object)) return NULL;
    if (!PyArg_ParseTuple(args, "d", &real)) return NULL;         // format
    if (!PyArg_ParseTuple(args, "s#", &text, &small)) return NULL; // format
    if (!PyArg_ParseTuple(args, "ii", &small)) return NULL;        // format
    if (!PyArg_ParseTuple(args, "(i", &small)) return NULL;        // format
    if (small) return Py_BuildValue("{s:d,s:n}", "a", real, "b", size);
    if (size) return Py_BuildValue("d", small);                // format
    if (*text) return PyObject_CallFunction(self, "O", text);  // format
    return PyObject_CallFunctionObjArgs(self, args);           // format
}

static PyObject *keywords(PyObject *self, PyObject *args, PyObject *named) {
    static char *names[] = {"a", "b", NULL}, *unended[] = {"a"};
    int a, b;
    if (!PyArg_ParseTupleAndKeywords(args, named, "i|$i", names, &a, &b)) return NULL;
    if (!PyArg_ParseTupleAndKeywords(args, named, "i", names, &a)) return NULL;   // format
    if (!PyArg_ParseTupleAndKeywords(args, named, "i", unended, &a)) return NULL; // format
    Py_RETURN_NONE;
}

static PyObject *unflagged(PyObject *self, PyObject *args, PyObject *named) { // wrong-type
    return PyObject_Call(self, args, named);
}

METHOD(single) {
    int number;
    if (!PyArg_ParseTuple(args, "i", &number)) return NULL; // wrong-type
    Py_RETURN_NONE;
}

METHOD(result_as_arguments) {
    PyObject *number = PyLong_FromLong(1);
    if (!number) return NULL;
    PyObject *result = PyObject_CallObject(self, number); // wrong-type
    Py_DECREF(number);
    return result;
}

METHOD(non_object) {
    static double values[2];
    return PyObject_Repr((PyObject *)values); // wrong-type
}

METHOD(optional) {
    PyObject *first = NULL, *second = Py_None;
    if (!PyArg_ParseTuple(args, "|OO", &first, &second)) return NULL;
    Py_INCREF(first); // null-deref
    return first;
}

METHOD(parsed_is_borrowed) {
    PyObject *object;
    if (!PyArg_ParseTuple(args, "O", &object)) return NULL;
    Py_DECREF(object); // over-release
    Py_RETURN_NONE;
}

METHOD(buffer) {
    Py_buffer data, extra = {NULL, NULL};
    if (!PyArg_ParseTuple(args, "y*|y*", &data, &extra)) return NULL;
    if (extra.buf) PyBuffer_Release(&extra);
    if (data.len == 0) Py_RETURN_NONE; // buffer-not-released
    PyBuffer_Release(&data);
    Py_RETURN_TRUE;
}

static int view_of(PyObject *object, Py_buffer *view) {
    return PyObject_GetBuffer(object, view, PyBUF_SIMPLE);
}

static void finish(Py_buffer *view) {
    PyBuffer_Release(view);
}

METHOD(buffer_through_helpers) {
    Py_buffer view;
    if (view_of(args, &view) < 0) return NULL;
    if (view.len == 0) Py_RETURN_NONE; // buffer-not-released
    finish(&view);
    Py_RETURN_TRUE;
}

METHOD(converter) {
    PyObject *path;
    if (!PyArg_ParseTuple(args, "O&", PyUnicode_FSConverter, &path)) return NULL;
    return PyLong_FromLong(remove(PyBytes_AS_STRING(path))); // leak
}

METHOD(raises_and_goes_on) {
    if (PyTuple_GET_SIZE(args) == 0) PyErr_SetString(PyExc_ValueError, "empty");
    Py_RETURN_NONE; // error-protocol
}

METHOD(conversion_unchecked) {
    return PyLong_FromLong(PyLong_AsLong(args) * 2); // error-protocol
}

METHOD(conversion_checked) {
    long number = PyLong_AsLong(args);
    if (number == -1 && PyErr_Occurred()) return NULL;
    return PyLong_FromLong(number * 2);
}

METHOD(failure_swallowed) {
    PyObject *name = PyObject_GetAttrString(args, "name");
    if (!name) Py_RETURN_NONE; // error-protocol
    return name;
}

METHOD(failure_cleared) {
    PyObject *name = PyObject_GetAttrString(args, "name");
    if (name || !PyErr_ExceptionMatches(PyExc_AttributeError)) return name;
    PyErr_Clear();
    Py_RETURN_NONE;
}

PyObject *negative_case(PyObject *self, PyObject *args) {
    switch (PyObject_IsTrue(args)) {
    case -1:
        return NULL;
    default:
        Py_RETURN_NONE;
    }
}

METHOD(missing_key) {
    return Py_XNewRef(PyDict_GetItemString(args, "key")); // error-protocol
}

PyMethodDef methods[] = {
    {"", formats, METH_VARARGS},
    {"", (PyCFunction)(void (*)(void))keywords, METH_VARARGS | METH_KEYWORDS},
    {"", (PyCFunction)(void (*)(void))unflagged, METH_VARARGS},
    {.ml_name = "", .ml_flags = METH_O, .ml_meth = single},
    {"", result_as_arguments, METH_NOARGS},
    {"", non_object, METH_NOARGS},
    {"", optional, METH_VARARGS},
    {"", parsed_is_borrowed, METH_VARARGS},
    {"", buffer, METH_VARARGS},
    {"", buffer_through_helpers, METH_O},
    {"", converter, METH_VARARGS},
    {"", raises_and_goes_on, METH_VARARGS},
    {"", conversion_unchecked, METH_O},
    {"", conversion_checked, METH_O},
    {"", failure_swallowed, METH_O},
    {"", failure_cleared, METH_O},
    {"", missing_key, METH_O},
    {NULL},
};

static const char ONE_DOUBLE[] = "d";

PyObject *formats_in_variables(PyObject *self, PyObject *args) {
    const char *one_object = "O", *chosen = "d";
    PyObject *value;
    int count;
    if (self) chosen = "i";
    if (!PyArg_ParseTuple(args, chosen, &count)) return NULL;
    if (!PyArg_ParseTuple(args, ONE_DOUBLE, &count)) return NULL; // format
    if (!PyArg_ParseTuple(args, one_object, &value)) return NULL;
    return value; // borrowed-return
}

PyObject *surrogate_in_checked_text(PyObject *self, PyObject *args) {
    PyObject *text;
    if (!PyArg_ParseTuple(args, "U", &text)) return NULL;
    return PyLong_FromSize_t(strlen(PyUnicode_AsUTF8(text))); // null-deref
}
