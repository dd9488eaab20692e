/* Paths that hold the same references are merged. The only way to a bug must survive that. */
#include <Python.h>

int option(int number);

PyObject *only_one_combination(PyObject *self, PyObject *args) {
    int a = 0, b = 0, c = 0, d = 0;
    if (option(0)) a = 1;
    if (option(1)) b = 1;
    if (option(2)) c = 1;
    if (option(3)) d = 1;
    if (a && !b && !c && d) return Py_None; // borrowed-return
    Py_RETURN_NONE;
}

static int next_entry(int *a, int *b, int *c, int *d) {
    if (!option(0)) return 0;
    if (a) *a = 1;
    if (b) *b = 1;
    if (c) *c = 1;
    if (d) *d = 1;
    return 1;
}

PyObject *some_outputs_are_null(PyObject *self, PyObject *args) {
    int first, last;
    if (next_entry(&first, NULL, NULL, &last)) return Py_None; // borrowed-return
    Py_RETURN_NONE;
}

static PyMethodDef methods[] = {
    {"only_one_combination", only_one_combination, METH_NOARGS},
    {"some_outputs_are_null", some_outputs_are_null, METH_NOARGS},
    {NULL},
};
