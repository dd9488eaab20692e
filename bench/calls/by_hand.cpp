// The floor: the C API, tuned by hand. It checks types and ranges, and has no lifetimes, overloads or registry.
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#include <Python.h>
#include <numpy/arrayobject.h>
#include <structmember.h>

#include "library.h"
#include "library_cpp.hpp"

#define FAST(name) static PyObject *name(PyObject *self, PyObject *const *args, Py_ssize_t count)

static bool has_count(Py_ssize_t count, Py_ssize_t wanted) {
    if (count != wanted) PyErr_SetString(PyExc_TypeError, "wrong number of arguments");
    return count == wanted;
}

static inline bool get(PyObject *value, double &out) {
    out = PyFloat_CheckExact(value) ? PyFloat_AS_DOUBLE(value) : PyFloat_AsDouble(value);
    return out != -1 || !PyErr_Occurred();
}

static inline bool get(PyObject *value, int &out) {
#if PY_VERSION_HEX >= 0x030C0000
    if (PyLong_CheckExact(value) && PyUnstable_Long_IsCompact((PyLongObject *)value)) {
        out = (int)PyUnstable_Long_CompactValue((PyLongObject *)value);
        return true;
    }
#else
    if (PyLong_CheckExact(value) && (size_t)(Py_SIZE(value) + 1) <= 2) {
        out = Py_SIZE(value) ? (int)Py_SIZE(value) * (int)((PyLongObject *)value)->ob_digit[0] : 0;
        return true;
    }
#endif
    long wide = PyLong_AsLong(value);
    out = (int)wide;
    if (out != wide) PyErr_SetString(PyExc_OverflowError, "too large for an int");
    return !PyErr_Occurred();
}

struct PointObject {
    PyObject_HEAD
    Point value;
};

static PyTypeObject point_type = {PyVarObject_HEAD_INIT(NULL, 0)};
static PyObject *name_x, *name_y, *name_a, *name_b;
static PointObject *spare_points[8];
static int spare_count;

static inline PyObject *new_point(Point value) {
    PointObject *point = spare_count ? spare_points[--spare_count] : PyObject_New(PointObject, &point_type);
    if (!point) return NULL;
    Py_SET_REFCNT(point, 1);
    point->value = value;
    return (PyObject *)point;
}

static void drop_point(PyObject *point) {
    if (spare_count < 8)
        spare_points[spare_count++] = (PointObject *)point;
    else
        PyObject_Free(point);
}

static PyObject *construct_point(PyObject *, PyObject *const *args, size_t count, PyObject *keywords) {
    Point value;
    if (!has_count(keywords ? -1 : PyVectorcall_NARGS(count), 2) || !get(args[0], value.x) || !get(args[1], value.y))
        return NULL;
    return new_point(value);
}

static int set_on_point(PyObject *self, PyObject *name, PyObject *value) {
    Point &point = ((PointObject *)self)->value;
    if (value && (name == name_x || name == name_y)) return get(value, name == name_x ? point.x : point.y) ? 0 : -1;
    return PyObject_GenericSetAttr(self, name, value);
}

FAST(norm) {
    return has_count(count, 0) ? PyFloat_FromDouble(point_norm(&((PointObject *)self)->value)) : NULL;
}

FAST(call_nothing) {
    if (!has_count(count, 0)) return NULL;
    nothing();
    Py_RETURN_NONE;
}

FAST(call_add) {
    int a, b;
    return has_count(count, 2) && get(args[0], a) && get(args[1], b) ? PyLong_FromLong(add(a, b)) : NULL;
}

static PyObject *call_add_by_keyword(PyObject *self, PyObject *const *args, Py_ssize_t count, PyObject *keywords) {
    if (!keywords) return call_add(self, args, count);
    PyObject *bound[2] = {count > 0 ? args[0] : NULL, NULL};
    for (Py_ssize_t index = 0; index < PyTuple_GET_SIZE(keywords); index++) {
        PyObject *name = PyTuple_GET_ITEM(keywords, index);
        if (name == name_a || name == name_b) bound[name == name_b] = args[count + index];
    }
    return call_add(self, bound, bound[0] && bound[1] ? count + PyTuple_GET_SIZE(keywords) : -1);
}

FAST(call_blend) {
    double a, b, t;
    if (!has_count(count, 3) || !get(args[0], a) || !get(args[1], b) || !get(args[2], t)) return NULL;
    return PyFloat_FromDouble(blend(a, b, t));
}

FAST(call_text_length) {
    if (!has_count(count, 1)) return NULL;
    bool is_plain = PyUnicode_CheckExact(args[0]) && PyUnicode_IS_COMPACT_ASCII(args[0]);
    const char *text = is_plain ? (const char *)((PyASCIIObject *)args[0] + 1) : PyUnicode_AsUTF8(args[0]);
    return text ? PyLong_FromSize_t(text_length(text)) : NULL;
}

FAST(call_midpoint) {
    if (count != 2 || !Py_IS_TYPE(args[0], &point_type) || !Py_IS_TYPE(args[1], &point_type))
        return PyErr_Format(PyExc_TypeError, "expected two points");
    return new_point(midpoint(((PointObject *)args[0])->value, ((PointObject *)args[1])->value));
}

FAST(call_total) {
    if (!has_count(count, 1)) return NULL;
    PyArrayObject *array = (PyArrayObject *)args[0];
    if (!PyArray_CheckExact(args[0]) || PyArray_TYPE(array) != NPY_DOUBLE || PyArray_NDIM(array) != 1 ||
        !PyArray_ISCARRAY_RO(array))
        return PyErr_Format(PyExc_TypeError, "expected a contiguous array of doubles");
    return PyFloat_FromDouble(total((double *)PyArray_DATA(array), PyArray_DIM(array, 0)));
}

FAST(call_ramp) {
    int n;
    if (!has_count(count, 1) || !get(args[0], n)) return NULL;
    double *values = ramp(n);
    npy_intp length = n;
    PyObject *owner = PyCapsule_New(values, NULL, [](PyObject *capsule) { free(PyCapsule_GetPointer(capsule, NULL)); });
    PyObject *array = owner ? PyArray_SimpleNewFromData(1, &length, NPY_DOUBLE, values) : NULL;
    if (array) PyArray_SetBaseObject((PyArrayObject *)array, owner);
    return array;
}

FAST(call_sum_vector) {
    if (count != 1 || !PyList_CheckExact(args[0])) return PyErr_Format(PyExc_TypeError, "expected a list");
    std::vector<double> values(PyList_GET_SIZE(args[0]));
    for (size_t index = 0; index < values.size(); index++)
        if (!get(PyList_GET_ITEM(args[0], index), values[index])) return NULL;
    return PyFloat_FromDouble(sum_vector(values));
}

static double call_term(double x, void *user) {
    PyObject *argument = PyFloat_FromDouble(x);
    PyObject *result = argument ? PyObject_Vectorcall((PyObject *)user, &argument, 1, NULL) : NULL;
    double value = 0;
    if (result) get(result, value);
    Py_XDECREF(result);
    Py_XDECREF(argument);
    return value;
}

FAST(call_sum_each) {
    int terms;
    if (!has_count(count, 2) || !get(args[0], terms)) return NULL;
    double sum = sum_each(terms, call_term, args[1]);
    return PyErr_Occurred() ? NULL : PyFloat_FromDouble(sum);
}

#define ENTRY(name) {#name, (PyCFunction)(void (*)())call_##name, METH_FASTCALL, NULL}

static PyMethodDef functions[] = {
    ENTRY(nothing),
    ENTRY(add),
    ENTRY(blend),
    ENTRY(text_length),
    ENTRY(midpoint),
    ENTRY(total),
    ENTRY(ramp),
    ENTRY(sum_vector),
    ENTRY(sum_each),
    {"add_by_keyword", (PyCFunction)(void (*)())call_add_by_keyword, METH_FASTCALL | METH_KEYWORDS, NULL},
    {},
};
static PyMethodDef point_methods[] = {{"norm", (PyCFunction)(void (*)())norm, METH_FASTCALL, NULL}, {}};
static PyMemberDef point_members[] = {
    {"x", T_DOUBLE, offsetof(PointObject, value.x)},
    {"y", T_DOUBLE, offsetof(PointObject, value.y)},
    {},
};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "by_hand", NULL, -1, functions};

PyMODINIT_FUNC PyInit_by_hand() {
    import_array();
    name_x = PyUnicode_InternFromString("x");
    name_y = PyUnicode_InternFromString("y");
    name_a = PyUnicode_InternFromString("a");
    name_b = PyUnicode_InternFromString("b");
    point_type.tp_name = "by_hand.Point";
    point_type.tp_basicsize = sizeof(PointObject);
    point_type.tp_new = PyType_GenericNew;
    point_type.tp_vectorcall = construct_point;
    point_type.tp_dealloc = drop_point;
    point_type.tp_setattro = set_on_point;
    point_type.tp_methods = point_methods;
    point_type.tp_members = point_members;
    PyObject *module = PyModule_Create(&definition);
    if (module && PyModule_AddType(module, &point_type) < 0) Py_CLEAR(module);
    return module;
}
