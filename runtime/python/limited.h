/* What the limited API leaves out of Python.h, made of what it has. The stable ABI of CPython 3.11 has all of this. */

#if Py_LIMITED_API + 0 < 0x030B0000 || PY_VERSION_HEX < 0x030B0000
#error "ferrule needs the limited API of CPython 3.11 or later, which is the first to have buffers"
#endif

/* The limited API takes only a plain PyObject in these. From 3.14 the first two are macros, with no cast. */
static inline PyTypeObject *frl_python_type_of(PyObject *object) {
    return Py_TYPE(object);
}

static inline Py_ssize_t frl_reference_count_of(PyObject *object) {
    return Py_REFCNT(object);
}

#undef Py_TYPE
#undef Py_REFCNT
#define Py_TYPE(object) frl_python_type_of((PyObject *)(object))
#define Py_REFCNT(object) frl_reference_count_of((PyObject *)(object))
#ifndef Py_SET_REFCNT
#define Py_SET_REFCNT(object, count) Py_SET_REFCNT((PyObject *)(object), count)
#endif
#ifndef Py_SET_TYPE
#define Py_SET_TYPE(object, type) Py_SET_TYPE((PyObject *)(object), type)
#endif

/* The inline forms of 3.11 would change the counts of objects that later versions keep immortal. */
#undef Py_INCREF
#undef Py_DECREF
#undef Py_XDECREF
#undef Py_NewRef
#undef Py_XNewRef
#define Py_INCREF(object) Py_IncRef((PyObject *)(object))
#define Py_DECREF(object) Py_DecRef((PyObject *)(object))
#define Py_XDECREF Py_DECREF
#define Py_NewRef(object) (Py_NewRef)((PyObject *)(object))
#define Py_XNewRef(object) (Py_XNewRef)((PyObject *)(object))

#undef PyBytes_AS_STRING
#undef PyBytes_GET_SIZE
#undef PyDict_GET_SIZE
#undef PyFloat_AS_DOUBLE
#undef PySequence_Fast_GET_ITEM
#undef PySequence_Fast_GET_SIZE
#undef PyUnicode_GET_LENGTH
#undef Py_SETREF
#undef Py_XSETREF

#define PyBytes_AS_STRING PyBytes_AsString
#define PyBytes_GET_SIZE PyBytes_Size
#define PyDict_GET_SIZE PyDict_Size
#define PyFloat_AS_DOUBLE PyFloat_AsDouble
#define PyList_GET_ITEM PyList_GetItem
#define PyList_GET_SIZE Py_SIZE
#define PyList_SET_ITEM (void)PyList_SetItem
#define PyTuple_GET_ITEM PyTuple_GetItem
#define PyTuple_GET_SIZE Py_SIZE
#define PyTuple_SET_ITEM (void)PyTuple_SetItem
#define PySequence_Fast_GET_ITEM(items, index) (PyList_Check(items) ? PyList_GetItem : PyTuple_GetItem)(items, index)
#define PySequence_Fast_GET_SIZE Py_SIZE
#define PyUnicode_GET_LENGTH PyUnicode_GetLength
#define PyUnicode_AsUTF8(text) PyUnicode_AsUTF8AndSize(text, NULL)
#define PyObject_CallOneArg(callable, argument) PyObject_CallFunctionObjArgs(callable, argument, NULL)

#define Py_XSETREF(place, value)                                                                                       \
    do {                                                                                                               \
        PyObject *frl_replaced = (PyObject *)(place);                                                                  \
        (place) = (value);                                                                                             \
        Py_XDECREF(frl_replaced);                                                                                      \
    } while (0)
#define Py_SETREF Py_XSETREF

/* Later headers leave out the reference, although these objects are not immortal in 3.11. */
#undef Py_RETURN_NONE
#undef Py_RETURN_NOTIMPLEMENTED
#define Py_RETURN_NONE return Py_NewRef(Py_None)
#define Py_RETURN_NOTIMPLEMENTED return Py_NewRef(Py_NotImplemented)
