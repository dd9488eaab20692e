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
} fr_ndarray;

enum { FR_NPY_C_ORDER = 1, FR_NPY_F_ORDER = 2, FR_NPY_ALIGNED = 0x100, FR_NPY_WRITABLE = 0x400 };

enum {
    FR_NPY_SLOT_ABI_VERSION = 0,
    FR_NPY_SLOT_ARRAY_TYPE = 2,
    FR_NPY_SLOT_DESCR_FROM_TYPE = 45,
    FR_NPY_SLOT_NEW_FROM_DESCR = 94,
    FR_NPY_SLOT_SET_BASE = 282
};

/* In the order of NumPy's type numbers. */
static const struct {
    unsigned char kind, size;
} fr_numpy_scalars[] = {
    {FR_BOOL, 1},
    {FR_SIGNED, 1},
    {FR_UNSIGNED, 1},
    {FR_SIGNED, sizeof(short)},
    {FR_UNSIGNED, sizeof(short)},
    {FR_SIGNED, sizeof(int)},
    {FR_UNSIGNED, sizeof(int)},
    {FR_SIGNED, sizeof(long)},
    {FR_UNSIGNED, sizeof(long)},
    {FR_SIGNED, sizeof(long long)},
    {FR_UNSIGNED, sizeof(long long)},
    {FR_REAL, sizeof(float)},
    {FR_REAL, sizeof(double)},
    {FR_REAL, sizeof(long double)},
    {FR_COMPLEX, 2 * sizeof(float)},
    {FR_COMPLEX, 2 * sizeof(double)},
    {FR_COMPLEX, 2 * sizeof(long double)},
};

static struct {
    PyTypeObject *array_type; /* NULL until NumPy is needed, or an ndarray is seen */
    PyObject *(*new_array)(PyTypeObject *, PyObject *dtype, int rank, const Py_ssize_t *shape,
                           const Py_ssize_t *strides, void *data, int flags, PyObject *prototype);
    int (*set_base)(PyObject *array, PyObject *base);
    PyObject *dtypes[FR_COMPLEX + 1][2 * sizeof(long double) + 1]; /* by kind and size */
} fr_numpy;

static PyObject *fr_numpy_api_capsule(void) {
    PyObject *version = fr_import_from("numpy", "__version__");
    const char *text = version ? PyUnicode_AsUTF8(version) : NULL;
    const char *home = text && text[0] == '1' && text[1] == '.' ? "numpy.core.multiarray" : "numpy._core.multiarray";
    PyObject *capsule = text ? fr_import_from(home, "_ARRAY_API") : NULL;
    Py_XDECREF(version);
    if (!capsule && PyErr_ExceptionMatches(PyExc_ImportError)) {
        PyErr_Clear();
        fr_fail(PyExc_ImportError, "an ndarray needs NumPy, which cannot be imported; install it, or ask for another "
                                   "form with as = \"list\" in ferrule.toml");
    }
    return capsule;
}

static FR_NOINLINE int fr_load_numpy(void) {
    if (fr_numpy.array_type) return 0;
    PyObject *capsule = fr_numpy_api_capsule();
    void **api = capsule ? PyCapsule_GetPointer(capsule, NULL) : NULL;
    Py_XDECREF(capsule);
    if (!api) return -1;
    unsigned major = ((unsigned (*)(void))api[FR_NPY_SLOT_ABI_VERSION])() >> 24;
    if (major > 2)
        return fr_fail(PyExc_ImportError, "this module knows NumPy 1 and 2; rebuild it with a newer ferrule");

    PyObject *(*dtype_of)(int) = (PyObject * (*)(int)) api[FR_NPY_SLOT_DESCR_FROM_TYPE];
    for (size_t number = 0; number < FR_COUNT(fr_numpy_scalars); number++) {
        PyObject **dtype = &fr_numpy.dtypes[fr_numpy_scalars[number].kind][fr_numpy_scalars[number].size];
        if (!*dtype && !(*dtype = dtype_of((int)number))) return -1;
    }
    fr_numpy.dtypes[FR_CHAR][1] = fr_numpy.dtypes[FR_INTEGER_KIND(char)][1];
    fr_numpy.new_array = api[FR_NPY_SLOT_NEW_FROM_DESCR];
    fr_numpy.set_base = api[FR_NPY_SLOT_SET_BASE];
    fr_numpy.array_type = api[FR_NPY_SLOT_ARRAY_TYPE];
    return 0;
}

/* Subclasses count. With a NumPy whose API is unknown, arrays still work as plain buffers. */
static int fr_is_ndarray(PyObject *value) {
    for (PyTypeObject *type = Py_TYPE(value); type && !fr_numpy.array_type; type = type->tp_base) {
        if (strcmp(type->tp_name, "numpy.ndarray") != 0) continue;
        if (fr_load_numpy() < 0) PyErr_Clear();
        break;
    }
    return fr_numpy.array_type && PyObject_TypeCheck(value, fr_numpy.array_type);
}

/* Borrowed; NULL, with no exception, if NumPy has no such scalar. */
static inline PyObject *fr_scalar_dtype(const fr_type *type) {
    return fr_is_scalar(type) ? fr_numpy.dtypes[type->kind][type->size] : NULL;
}

/* The quick way for an ndarray that fits exactly. Returns whether it did. */
static inline int fr_lend_ndarray(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    const fr_ndarray *array = (fr_ndarray *)value;
    int needed = FR_NPY_ALIGNED | (flags & FR_FORTRAN ? FR_NPY_F_ORDER : FR_NPY_C_ORDER) |
                 (flags & FR_WRITABLE ? FR_NPY_WRITABLE : 0);
    if (array->dtype != fr_scalar_dtype(target) || (array->flags & needed) != needed || array->rank > FR_MAX_RANK ||
        target->kind == FR_CHAR || flags & (FR_TERMINATED | FR_ONLY_POINTER))
        return 0;
    Py_ssize_t count = 1;
    for (int axis = 0; axis < array->rank; axis++)
        count *= span->shape[axis] = array->shape[axis];
    /* ndarray.resize() refuses while there is another reference. */
    span->source = Py_NewRef(value);
    span->holds = FR_HOLDS_REFERENCE;
    span->traits = array->flags & FR_NPY_WRITABLE ? 0 : FR_SPAN_READ_ONLY;
    span->data = array->data;
    span->count = count;
    span->size = count * (Py_ssize_t)target->size;
    span->rank = array->rank;
    return 1;
}

/* An ndarray over the memory of `source`, which it pins. */
static PyObject *fr_new_ndarray(fr_object *source, int rank, const Py_ssize_t *extents, int is_fortran) {
    if (!fr_numpy.array_type && fr_load_numpy() < 0) return NULL;
    fr_keeper *base = fr_new_keeper((PyObject *)source, FR_SPAN_OBJECT, source->address, source->extent);
    /* NumPy appends the dimensions of an element that is itself an array. */
    PyObject *dtype = base ? fr_dtype(fr_element_type(source->type)) : NULL;
    int flags = (is_fortran ? FR_NPY_F_ORDER : 0) | (source->flags & FR_CONST ? 0 : FR_NPY_WRITABLE);
    PyObject *array =
        dtype ? fr_numpy.new_array(fr_numpy.array_type, dtype, rank, extents, NULL, source->address, flags, NULL)
              : NULL;
    if (!array) {
        Py_XDECREF(base);
        return NULL;
    }
    if (fr_numpy.set_base(array, (PyObject *)base) < 0) Py_CLEAR(array);
    return array;
}
