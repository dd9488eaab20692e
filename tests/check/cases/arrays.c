#include <Python.h>
#include <numpy/arrayobject.h>

#define METHOD(name) PyObject *name(PyObject *self, PyObject *args)

METHOD(freed_under_array) {
    npy_intp size = 4;
    double *data = calloc(4, sizeof *data);
    if (!data) return PyErr_NoMemory();
    PyObject *array = PyArray_SimpleNewFromData(1, &size, NPY_DOUBLE, data);
    free(data);
    return array; // dangling-buffer
}

METHOD(over_the_stack) {
    npy_intp size = 2;
    double data[2] = {1, 2};
    return PyArray_SimpleNewFromData(1, &size, NPY_DOUBLE, data); // dangling-buffer
}

METHOD(copied_in_time) {
    npy_intp size = 2;
    double data[2] = {1, 2};
    PyObject *view = PyArray_SimpleNewFromData(1, &size, NPY_DOUBLE, data);
    if (!view) return NULL;
    PyObject *copy = PyArray_NewCopy((PyArrayObject *)view, NPY_CORDER);
    Py_DECREF(view);
    return copy;
}

METHOD(never_freed) {
    npy_intp size = 4;
    double *data = calloc(4, sizeof *data);
    if (!data) return PyErr_NoMemory();
    return PyArray_SimpleNewFromData(1, &size, NPY_DOUBLE, data); // leak
}

METHOD(owned_by_array) {
    npy_intp size = 4;
    double *data = calloc(4, sizeof *data);
    if (!data) return PyErr_NoMemory();
    PyObject *array = PyArray_SimpleNewFromData(1, &size, NPY_DOUBLE, data);
    if (array) PyArray_ENABLEFLAGS((PyArrayObject *)array, NPY_ARRAY_OWNDATA);
    else free(data);
    return array;
}

METHOD(input_leaks) {
    PyArrayObject *input = (PyArrayObject *)PyArray_FROM_OTF(args, NPY_DOUBLE, NPY_ARRAY_IN_ARRAY);
    if (!input) return NULL;
    if (PyArray_NDIM(input) != 1) return PyErr_Format(PyExc_ValueError, "not a vector"); // leak
    double *data = PyArray_DATA(input), total = 0;
    NPY_BEGIN_ALLOW_THREADS
    for (npy_intp i = 0; i < PyArray_DIM(input, 0); i++) total += data[i];
    NPY_END_ALLOW_THREADS
    Py_DECREF(input);
    return PyFloat_FromDouble(total + data[0]); // use-after-release
}

METHOD(descriptor_is_stolen) {
    PyArray_Descr *type = PyArray_DescrFromType(NPY_DOUBLE);
    PyObject *array = PyArray_FromAny(args, type, 0, 0, 0, NULL);
    Py_DECREF(type); // over-release
    return array ? PyArray_Return((PyArrayObject *)array) : NULL;
}

METHOD(converted) {
    PyObject *array;
    if (!PyArg_ParseTuple(args, "O&", PyArray_Converter, &array)) return NULL;
    return PyObject_Repr(array); // leak
}

METHOD(pair_of_arrays) {
    npy_intp size = 2;
    PyObject *array = PyArray_SimpleNew(1, &size, NPY_DOUBLE);
    if (!array) return NULL;
    return Py_BuildValue("Oi", array, 1); // leak
}

PyMODINIT_FUNC PyInit_arrays(void) {
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "arrays"};
    import_array();
    return PyModule_Create(&definition);
}
