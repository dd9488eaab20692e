/*
 * NumPy, found at run time through its C API table, so that a module needs it neither to build nor to import.
 * The slots and the leading fields of an array are the same in NumPy 1.x and 2.x.
 */

typedef struct {
    PyObject_HEAD
    char *data;
    int rank;
    Py_ssize_t *shape;
    Py_ssize_t *strides;
    PyObject *base;
    PyObject *dtype;
    int flags;
} frl_ndarray;

enum { FRL_NPY_C_ORDER = 1, FRL_NPY_F_ORDER = 2, FRL_NPY_ALIGNED = 0x100, FRL_NPY_WRITABLE = 0x400 };

enum {
    FRL_NPY_SLOT_ABI_VERSION = 0,
    FRL_NPY_SLOT_ARRAY_TYPE = 2,
    FRL_NPY_SLOT_DESCR_FROM_TYPE = 45,
    FRL_NPY_SLOT_NEW_FROM_DESCR = 94,
    FRL_NPY_SLOT_SET_BASE = 282
};

/* In the order of NumPy's type numbers. */
static const struct {
    unsigned char kind, size;
} frl_numpy_scalars[] = {
    {FRL_BOOL, 1},
    {FRL_SIGNED, 1},
    {FRL_UNSIGNED, 1},
    {FRL_SIGNED, sizeof(short)},
    {FRL_UNSIGNED, sizeof(short)},
    {FRL_SIGNED, sizeof(int)},
    {FRL_UNSIGNED, sizeof(int)},
    {FRL_SIGNED, sizeof(long)},
    {FRL_UNSIGNED, sizeof(long)},
    {FRL_SIGNED, sizeof(long long)},
    {FRL_UNSIGNED, sizeof(long long)},
    {FRL_REAL, sizeof(float)},
    {FRL_REAL, sizeof(double)},
    {FRL_REAL, sizeof(long double)},
    {FRL_COMPLEX, 2 * sizeof(float)},
    {FRL_COMPLEX, 2 * sizeof(double)},
    {FRL_COMPLEX, 2 * sizeof(long double)},
};

static struct {
    PyTypeObject *array_type; /* NULL until NumPy is needed, or an ndarray is seen */
    PyObject *(*new_array)(PyTypeObject *, PyObject *dtype, int rank, const Py_ssize_t *shape,
                           const Py_ssize_t *strides, void *data, int flags, PyObject *prototype);
    int (*set_base)(PyObject *array, PyObject *base);
    PyObject *dtypes[FRL_COMPLEX + 1][2 * sizeof(long double) + 1]; /* by kind and size */
} frl_numpy;

static PyObject *frl_numpy_api_capsule(void) {
    PyObject *version = frl_import_from("numpy", "__version__");
    const char *text = version ? PyUnicode_AsUTF8(version) : NULL;
    const char *home = text && text[0] == '1' && text[1] == '.' ? "numpy.core.multiarray" : "numpy._core.multiarray";
    PyObject *capsule = text ? frl_import_from(home, "_ARRAY_API") : NULL;
    Py_XDECREF(version);
    if (!capsule && PyErr_ExceptionMatches(PyExc_ImportError)) {
        PyErr_Clear();
        frl_fail(PyExc_ImportError, "an ndarray needs NumPy, which cannot be imported; install it, or ask for another "
                                    "form with as = \"list\" in ferrule.toml");
    }
    return capsule;
}

static FRL_NOINLINE int frl_load_numpy(void) {
    if (frl_numpy.array_type) return 0;
    PyObject *capsule = frl_numpy_api_capsule();
    void **api = capsule ? PyCapsule_GetPointer(capsule, NULL) : NULL;
    Py_XDECREF(capsule);
    if (!api) return -1;
    unsigned major = ((unsigned (*)(void))api[FRL_NPY_SLOT_ABI_VERSION])() >> 24;
    if (major > 2)
        return frl_fail(PyExc_ImportError, "this module knows NumPy 1 and 2; rebuild it with a newer ferrule");

    PyObject *(*dtype_of)(int) = (PyObject * (*)(int)) api[FRL_NPY_SLOT_DESCR_FROM_TYPE];
    for (size_t number = 0; number < FRL_COUNT(frl_numpy_scalars); number++) {
        PyObject **dtype = &frl_numpy.dtypes[frl_numpy_scalars[number].kind][frl_numpy_scalars[number].size];
#ifdef _WIN32
        /* NumPy's long double is Microsoft's, a double, where MinGW's is wider. */
        if (frl_numpy_scalars[number].size > (frl_numpy_scalars[number].kind == FRL_COMPLEX ? 16 : 8)) continue;
#endif
        if (!*dtype && !(*dtype = dtype_of((int)number))) return -1;
    }
    frl_numpy.dtypes[FRL_CHAR][1] = frl_numpy.dtypes[FRL_INTEGER_KIND(char)][1];
    frl_numpy.new_array = api[FRL_NPY_SLOT_NEW_FROM_DESCR];
    frl_numpy.set_base = api[FRL_NPY_SLOT_SET_BASE];
    frl_numpy.array_type = api[FRL_NPY_SLOT_ARRAY_TYPE];
    return 0;
}

/* Subclasses count. With a NumPy whose API is unknown, arrays still work as plain buffers. */
static int frl_is_ndarray(PyObject *value) {
    for (PyTypeObject *type = Py_TYPE(value); type && !frl_numpy.array_type; type = FRL_SLOT(type, base)) {
        if (strcmp(frl_type_name(type), "numpy.ndarray") != 0) continue;
        if (frl_load_numpy() < 0) PyErr_Clear();
        break;
    }
    return frl_numpy.array_type && PyObject_TypeCheck(value, frl_numpy.array_type);
}

/* Borrowed; NULL, with no exception, if NumPy has no such scalar. */
static inline PyObject *frl_scalar_dtype(const frl_type *type) {
    return frl_is_scalar(type) ? frl_numpy.dtypes[type->kind][type->size] : NULL;
}

/* The quick way for an ndarray that fits exactly. Returns whether it did. */
static inline int frl_lend_ndarray(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    const frl_ndarray *array = (frl_ndarray *)value;
    int needed = FRL_NPY_ALIGNED | (flags & FRL_FORTRAN ? FRL_NPY_F_ORDER : FRL_NPY_C_ORDER) |
                 (flags & FRL_WRITABLE ? FRL_NPY_WRITABLE : 0);
    if (array->dtype != frl_scalar_dtype(target) || (array->flags & needed) != needed || array->rank > FRL_MAX_RANK ||
        target->kind == FRL_CHAR || flags & (FRL_TAKES_STR | FRL_TERMINATED | FRL_ONLY_POINTER))
        return 0;
    Py_ssize_t count = span->shape[0] = FRL_LIKELY(array->rank) ? array->shape[0] : 1;
    for (int axis = 1; FRL_UNLIKELY(axis < array->rank); axis++)
        count *= span->shape[axis] = array->shape[axis];
    /* ndarray.resize() refuses while there is another reference. */
    span->source = Py_NewRef(value);
    span->holds = FRL_HOLDS_REFERENCE;
    span->traits = array->flags & FRL_NPY_WRITABLE ? 0 : FRL_SPAN_READ_ONLY;
    span->data = array->data;
    span->count = count;
    span->size = count * (Py_ssize_t)target->size;
    span->rank = array->rank;
    return 1;
}

/* An ndarray over the memory of `source`, which it pins. */
static PyObject *frl_new_ndarray(frl_object *source, int rank, const Py_ssize_t *extents, int is_fortran) {
    if (!frl_numpy.array_type && frl_load_numpy() < 0) return NULL;
    frl_keeper *base = frl_new_keeper((PyObject *)source, FRL_SPAN_OBJECT, source->address, source->extent);
    /* NumPy appends the dimensions of an element that is itself an array. */
    PyObject *dtype = base ? frl_dtype(frl_element_type(source->type)) : NULL;
    int flags = (is_fortran ? FRL_NPY_F_ORDER : 0) | (source->flags & FRL_CONST ? 0 : FRL_NPY_WRITABLE);
    PyObject *array =
        dtype ? frl_numpy.new_array(frl_numpy.array_type, dtype, rank, extents, NULL, source->address, flags, NULL)
              : NULL;
    if (!array) {
        Py_XDECREF(base);
        return NULL;
    }
    if (frl_numpy.set_base(array, (PyObject *)base) < 0) Py_CLEAR(array);
    return array;
}

/* The quick way for a new block of numbers. Nothing else refers to `source`, so it can be the base, pinned for life. */
static PyObject *frl_adopt_as_ndarray(frl_object *source, Py_ssize_t count) {
    int flags = source->flags & FRL_CONST ? 0 : FRL_NPY_WRITABLE;
    frl_pin(source);
    PyObject *array = frl_numpy.new_array(frl_numpy.array_type, Py_NewRef(frl_scalar_dtype(source->type)), 1, &count,
                                          NULL, source->address, flags, NULL);
    /* All that set_base does for a new array, and a base that is no array. */
    if (array)
        ((frl_ndarray *)array)->base = (PyObject *)source;
    else
        Py_DECREF(source);
    return array;
}
