/* Floating and complex numbers, and any scalar by its fr_type. */

static int fr_is_complex_like(PyObject *value) {
    return PyComplex_Check(value) || strncmp(Py_TYPE(value)->tp_name, "numpy.c", 7) == 0;
}

static int fr_is_real_like(PyObject *value) {
    const PyNumberMethods *number = Py_TYPE(value)->tp_as_number;
    return number && (number->nb_float || number->nb_index) && !fr_is_complex_like(value);
}

static FR_NOINLINE int fr_get_any_double(PyObject *value, double *out) {
    long small;
    if (fr_unbox_small(value, &small)) {
        *out = (double)small;
        return 0;
    }
    if (!fr_is_real_like(value)) return fr_expected(value, "float");
    double converted = PyFloat_AsDouble(value);
    if (converted == -1.0 && PyErr_Occurred()) return -1;
    *out = converted;
    return 0;
}

int fr_get_double(PyObject *value, double *out) {
    if (FR_UNLIKELY(!PyFloat_CheckExact(value))) return fr_get_any_double(value, out);
    *out = PyFloat_AS_DOUBLE(value);
    return 0;
}

static FR_COLD int fr_refuse_float(double value) {
    char text[32];
    PyOS_snprintf(text, sizeof text, "%g", value);
    return fr_fail(PyExc_OverflowError, "%s is too large for a C float", text);
}

static inline int fr_narrow_to_float(double value, float *out) {
    float narrowed = (float)value;
    if (FR_UNLIKELY(__builtin_isinf(narrowed) && !__builtin_isinf(value))) return fr_refuse_float(value);
    *out = narrowed;
    return 0;
}

int fr_get_float(PyObject *value, float *out) {
    double wide = 0;
    return fr_get_double(value, &wide) < 0 ? -1 : fr_narrow_to_float(wide, out);
}

int fr_get_ldouble(PyObject *value, long double *out) {
    double narrow = 0;
    if (fr_get_double(value, &narrow) < 0) return -1;
    *out = narrow;
    return 0;
}

/* Later versions hold references that they do not count, and a debug build keeps a total of all counts. */
#if PY_VERSION_HEX < 0x030E0000 && !defined(Py_REF_DEBUG)
enum { FR_REUSES_FLOATS = 1 };
#else
enum { FR_REUSES_FLOATS = 0 };
#endif

_Static_assert(offsetof(PyFloatObject, ob_fval) == offsetof(fr_float_object, value), "fr_float_object is out of date");

fr_float_object *fr_recent_float;

FR_NOINLINE PyObject *fr_new_float(double value) {
    PyObject *made = PyFloat_FromDouble(value);
    if (!made || !FR_REUSES_FLOATS) return made;
    Py_XDECREF(fr_recent_float);
    fr_recent_float = (fr_float_object *)Py_NewRef(made);
    return made;
}

static int fr_store_real(void *out, size_t size, long double value) {
    if (size == sizeof(float)) {
        float narrowed = 0;
        if (fr_narrow_to_float((double)value, &narrowed) < 0) return -1;
        memcpy(out, &narrowed, size);
    } else if (size == sizeof(double)) {
        memcpy(out, &(double){(double)value}, size);
    } else {
        /* x87 leaves the padding of a long double unwritten, and it would show in bytes() and pickles. */
        memset(out, 0, size);
        memcpy(out, &value, LDBL_MANT_DIG == 64 ? 10 : size);
    }
    return 0;
}

static long double fr_load_real(const void *address, size_t size) {
    if (size == sizeof(float)) return FR_READ(float, address);
    return size == sizeof(double) ? FR_READ(double, address) : FR_READ(long double, address);
}

static int fr_get_complex(PyObject *value, size_t size, void *out) {
    if (!fr_is_complex_like(value) && !fr_is_real_like(value) && !PyObject_HasAttrString(value, "__complex__"))
        return fr_expected(value, "complex");
    Py_complex number = PyComplex_AsCComplex(value);
    if (number.real == -1.0 && PyErr_Occurred()) return -1;
    char parts[2 * sizeof(long double)];
    if (fr_store_real(parts, size / 2, number.real) < 0) return -1;
    if (fr_store_real(parts + size / 2, size / 2, number.imag) < 0) return -1;
    memcpy(out, parts, size);
    return 0;
}

static int fr_is_scalar(const fr_type *type) {
    return type->kind >= FR_BOOL && type->kind <= FR_COMPLEX;
}

static int fr_is_integer(const fr_type *type) {
    return type->kind == FR_SIGNED || type->kind == FR_UNSIGNED;
}

/* Any of the three char types. */
static int fr_is_byte(const fr_type *type) {
    return type->kind == FR_CHAR || (fr_is_integer(type) && type->size == 1);
}

/* `out` may have any alignment, and is untouched after a failure. */
int fr_get_scalar(PyObject *value, const fr_type *type, void *out) {
    switch (type->kind) {
    case FR_BOOL:
        return fr_get_bool(value, out);
    case FR_CHAR:
        return fr_get_char(value, out);
    case FR_REAL: {
        double number = 0;
        if (fr_get_double(value, &number) < 0) return -1;
        if (type->size != sizeof number) return fr_store_real(out, type->size, number);
        memcpy(out, &number, sizeof number);
        return 0;
    }
    case FR_COMPLEX:
        return fr_get_complex(value, type->size, out);
    default: {
        long small;
        if (type->size == 4 && fr_unbox_small(value, &small) && (small >= 0 || type->kind == FR_SIGNED)) {
            memcpy(out, &(int32_t){(int32_t)small}, 4);
            return 0;
        }
        return fr_get_integer(value, out, type->size, type->kind == FR_SIGNED);
    }
    }
}

PyObject *fr_from_scalar(const fr_type *type, const void *address) {
    switch (type->kind) {
    case FR_BOOL:
        return fr_from_bool(*(const unsigned char *)address != 0);
    case FR_CHAR:
        return fr_from_char(*(const char *)address);
    case FR_REAL:
        if (type->size == sizeof(double)) return fr_from_double(FR_READ(double, address));
        return fr_from_double((double)fr_load_real(address, type->size));
    case FR_COMPLEX: {
        size_t half = type->size / 2;
        return PyComplex_FromDoubles((double)fr_load_real(address, half),
                                     (double)fr_load_real((const char *)address + half, half));
    }
    default: {
        int is_signed = type->kind == FR_SIGNED;
        PyObject *number = fr_from_bits(fr_load_bits(address, type->size, is_signed), is_signed);
        return type->detail ? fr_from_enum(type, number) : number;
    }
    }
}
