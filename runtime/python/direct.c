/* Reads CPython's own structs, for a module that is built for one version. stable.c has the same functions. */

#define FRL_SLOT(python_type, slot) ((python_type)->tp_##slot)

/* With its module, if it is written in C. */
static const char *frl_type_name(PyTypeObject *python_type) {
    return python_type->tp_name;
}

static inline int frl_converts_to_number(PyObject *value) {
    const PyNumberMethods *number = Py_TYPE(value)->tp_as_number;
    return number && (number->nb_float || number->nb_index);
}

FRL_INLINE int frl_is_any_mapping(PyObject *value) {
    return PyType_HasFeature(Py_TYPE(value), Py_TPFLAGS_MAPPING);
}

/* The first class in the order of resolution that has this attribute, or NULL. Both it and `found` are borrowed. */
static inline PyTypeObject *frl_defining_class(PyTypeObject *python_type, PyObject *name, PyObject **found) {
    for (Py_ssize_t index = 0; index < PyTuple_GET_SIZE(python_type->tp_mro); index++) {
        PyTypeObject *each = (PyTypeObject *)PyTuple_GET_ITEM(python_type->tp_mro, index);
        if (each->tp_dict && (*found = PyDict_GetItem(each->tp_dict, name))) return each;
    }
    return NULL;
}

/* For a class that C++ scopes go on to fill. */
#define FRL_IMMUTABLE_WHEN_FILLED Py_TPFLAGS_IMMUTABLETYPE

/* A class is immutable to its users, but setting an attribute is what makes Python fill in an operator's slot. */
FRL_INLINE int frl_change_class(PyTypeObject *python_type, PyObject *name, PyObject *value) {
    unsigned long immutable = python_type->tp_flags & Py_TPFLAGS_IMMUTABLETYPE;
    python_type->tp_flags &= ~immutable;
    int status = PyType_Type.tp_setattro((PyObject *)python_type, name, value);
    python_type->tp_flags |= immutable;
    return status;
}

/* Its slot stays as it is. */
static inline int frl_remove_from_class(PyTypeObject *python_type, PyObject *name) {
    int status = PyDict_DelItem(python_type->tp_dict, name);
    PyType_Modified(python_type);
    return status;
}

/* Reads an int of one digit straight from the object. Any other value takes the general path. */
static inline int frl_unbox_small(PyObject *value, long *out) {
    if (FRL_UNLIKELY(!PyLong_CheckExact(value))) return 0;
#if PY_VERSION_HEX >= 0x030C0000
    if (FRL_UNLIKELY(!PyUnstable_Long_IsCompact((PyLongObject *)value))) return 0;
    *out = (long)PyUnstable_Long_CompactValue((PyLongObject *)value);
#else
    Py_ssize_t digits = Py_SIZE(value);
    if (FRL_UNLIKELY(digits < -1 || digits > 1)) return 0;
    *out = FRL_LIKELY(digits) ? digits * (long)((PyLongObject *)value)->ob_digit[0] : 0;
#endif
    return 1;
}

_Static_assert(offsetof(PyFloatObject, ob_fval) == offsetof(frl_float_object, value),
               "frl_float_object is out of date");

/* Any int with the tag of 1 is positive and has one digit. If 1 does not look as expected, ints take the long way. */
static void frl_learn_number_layouts(PyObject *one) {
    const frl_int_object *number = (frl_int_object *)one;
    frl_float_type = &PyFloat_Type;
    frl_one_digit_tag = number->tag;
    if (PY_VERSION_HEX < 0x030E0000 && sizeof(digit) == sizeof number->first_digit && number->first_digit == 1)
        frl_int_type = &PyLong_Type;
}

/* Later versions hold references that they do not count, and a debug build keeps a total of all counts. */
#if PY_VERSION_HEX < 0x030E0000 && !defined(Py_REF_DEBUG)
enum { FRL_REUSES_NUMBERS = 1 };
#else
enum { FRL_REUSES_NUMBERS = 0 };
#endif
#define FRL_DIGIT_LIMIT PyLong_BASE

static int frl_complex_parts(PyObject *value, double parts[2]) {
    Py_complex number = PyComplex_AsCComplex(value);
    parts[0] = number.real;
    parts[1] = number.imag;
    return number.real == -1.0 && PyErr_Occurred() ? -1 : 0;
}

/* Whether it is a str whose own bytes C can read. It tests both bits of PyUnicode_IS_COMPACT_ASCII with one branch. */
static inline int frl_read_ascii(PyObject *value, const char **data, Py_ssize_t *size) {
    const PyASCIIObject *text = (PyASCIIObject *)value;
    if (!FRL_LIKELY(PyUnicode_CheckExact(value)) || !FRL_LIKELY(text->state.ascii & text->state.compact)) return 0;
    *data = (const char *)(text + 1);
    *size = text->length;
    return 1;
}

/* Takes over `tuple`. Gives an object that keeps its items, and an array of them, alive. */
static inline PyObject *frl_hold_items(PyObject *tuple, PyObject ***items) {
    if (tuple) *items = ((PyTupleObject *)tuple)->ob_item;
    return tuple;
}

/* Borrowed; NULL if it has none. */
static inline PyObject *frl_memoryview_source(PyObject *view) {
    return PyMemoryView_GET_BASE(view);
}

/* Whether the GIL is known to be free of this thread. */
static inline int frl_lacks_gil(void) {
    return !PyGILState_Check();
}

static inline PyObject *frl_call_object(PyObject *callable, PyObject *const *args, int count) {
    return PyObject_Vectorcall(callable, args, (size_t)count, NULL);
}

/* A Python function's result needs none of the checks that a C one's gets. */
static inline int frl_is_python_function(PyObject *callable) {
    return PyFunction_Check(callable);
}

static inline PyObject *frl_call_python_function(PyObject *function, PyObject *const *args, int count) {
    return ((PyFunctionObject *)function)->vectorcall(function, args, (size_t)count, NULL);
}

/* The receiver is the first of `args`. */
FRL_INLINE PyObject *frl_call_method(PyObject *name, PyObject *const *args, int count) {
    return PyObject_VectorcallMethod(name, args, (size_t)count, NULL);
}

/* Whether it is a bound method. Its parts are borrowed. */
static int frl_split_method(PyObject *callable, PyObject **function, PyObject **receiver) {
    if (!PyMethod_Check(callable)) return 0;
    *function = PyMethod_GET_FUNCTION(callable);
    *receiver = PyMethod_GET_SELF(callable);
    return 1;
}

static int frl_read_arity(PyObject *function, frl_arity *arity) {
    const PyCodeObject *code = (PyCodeObject *)PyFunction_GET_CODE(function);
    PyObject *defaults = PyFunction_GET_DEFAULTS(function), *keyword_defaults = PyFunction_GET_KW_DEFAULTS(function);
    arity->positional = code->co_argcount;
    arity->defaults = defaults ? PyTuple_GET_SIZE(defaults) : 0;
    arity->keywords = code->co_kwonlyargcount;
    arity->keyword_defaults = keyword_defaults ? PyDict_GET_SIZE(keyword_defaults) : 0;
    arity->takes_more = code->co_flags & CO_VARARGS;
    return 0;
}

/* The index of a built-in function in a table of definitions, or `count` or more if it is not there. */
static size_t frl_definition_index(PyObject *function, const PyMethodDef *definitions, size_t count FRL_UNUSED) {
    return ((uintptr_t)((PyCFunctionObject *)function)->m_ml - (uintptr_t)definitions) / sizeof *definitions;
}

FRL_INLINE PyObject *frl_new_static_method(PyObject *function) {
    return PyStaticMethod_New(function);
}
