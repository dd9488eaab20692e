// Built with -builtin -O, the fastest form that SWIG has. Arrays and callbacks need typemaps written by hand.
%module(directors="1") with_swig

%{
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#include <numpy/arrayobject.h>

#include "library.h"
#include "library_cpp.hpp"

static double call_term(double x, void *user) {
    PyObject *argument = PyFloat_FromDouble(x), *result = PyObject_CallOneArg((PyObject *)user, argument);
    double value = result ? PyFloat_AsDouble(result) : 0;
    Py_XDECREF(result);
    Py_DECREF(argument);
    return value;
}

static void free_block(PyObject *capsule) {
    free(PyCapsule_GetPointer(capsule, NULL));
}
%}

%init %{
if (_import_array() < 0) PyErr_Print();
%}

%include <std_string.i>
%include <std_vector.i>
%template() std::vector<double>;

%typemap(in) (const double *values, size_t n) (PyArrayObject *array = NULL) {
    if (!(array = (PyArrayObject *)PyArray_FROMANY($input, NPY_DOUBLE, 1, 1, NPY_ARRAY_IN_ARRAY))) SWIG_fail;
    $1 = (double *)PyArray_DATA(array);
    $2 = PyArray_SIZE(array);
}
%typemap(freearg) (const double *values, size_t n) {
    Py_XDECREF(array$argnum);
}
%typemap(out) double *ramp {
    npy_intp count = arg1;
    if (!($result = PyArray_SimpleNewFromData(1, &count, NPY_DOUBLE, $1))) SWIG_fail;
    PyArray_SetBaseObject((PyArrayObject *)$result, PyCapsule_New($1, NULL, free_block));
}
%typemap(in) (term_fn term, void *user) {
    $1 = call_term;
    $2 = $input;
}

%feature("director") Shape;
%feature("kwargs") add_by_keyword;
%newobject counter_new;
%nodefaultctor Counter;
struct Counter {};

%include "library.h"
%include "library_cpp.hpp"

%extend Point {
    Point(double x, double y) { return new Point{x, y}; }
    double norm() { return point_norm($self); }
}
%extend Counter {
    ~Counter() { counter_free($self); }
    int bump() { return counter_bump($self); }
}
%inline %{
int add_by_keyword(int a, int b) { return add(a, b); }
%}
