/* Floating and complex numbers, and any scalar by its frl_type. */

static int frl_is_complex_like(PyObject *value) {
    return PyComplex_Check(value) || strncmp(frl_type_name(Py_TYPE(value)), "numpy.c", 7) == 0;
}

static int frl_is_real_like(PyObject *value) {
    return frl_converts_to_number(value) && !frl_is_complex_like(value);
}

static FRL_NOINLINE int frl_get_any_double(PyObject *value, double *out) {
    long small;
    if (frl_unbox_small(value, &small)) {
        *out = (double)small;
        return 0;
    }
    if (!frl_is_real_like(value)) return frl_expected(value, "float");
    double converted = PyFloat_AsDouble(value);
    if (converted == -1.0 && PyErr_Occurred()) return -1;
    *out = converted;
    return 0;
}

int frl_get_double(PyObject *value, double *out) {
    if (FRL_UNLIKELY(!PyFloat_CheckExact(value))) return frl_get_any_double(value, out);
    *out = PyFloat_AS_DOUBLE(value);
    return 0;
}

static FRL_COLD int frl_refuse_float(double value) {
    char text[32];
    PyOS_snprintf(text, sizeof text, "%g", value);
    return frl_fail(PyExc_OverflowError, "%s is too large for a C float", text);
}

static inline int frl_narrow_to_float(double value, float *out) {
    float narrowed = (float)value;
    if (FRL_UNLIKELY(isinf(narrowed) && !isinf(value))) return frl_refuse_float(value);
    *out = narrowed;
    return 0;
}

int frl_get_float(PyObject *value, float *out) {
    double wide = 0;
    return frl_get_double(value, &wide) < 0 ? -1 : frl_narrow_to_float(wide, out);
}

int frl_get_ldouble(PyObject *value, long double *out) {
    double narrow = 0;
    if (frl_get_double(value, &narrow) < 0) return -1;
    *out = narrow;
    return 0;
}

frl_float_object *frl_recent_float;

FRL_NOINLINE PyObject *frl_new_float(double value) {
    PyObject *made = PyFloat_FromDouble(value);
    if (!made || !FRL_REUSES_NUMBERS) return made;
    Py_XDECREF(frl_recent_float);
    frl_recent_float = (frl_float_object *)Py_NewRef(made);
    return made;
}

static int frl_store_real(void *out, size_t size, long double value) {
    if (size == sizeof(float)) {
        float narrowed = 0;
        if (frl_narrow_to_float((double)value, &narrowed) < 0) return -1;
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

static long double frl_load_real(const void *address, size_t size) {
    if (size == sizeof(float)) return FRL_READ(float, address);
    return size == sizeof(double) ? FRL_READ(double, address) : FRL_READ(long double, address);
}

static int frl_get_complex(PyObject *value, size_t size, void *out) {
    if (!frl_is_complex_like(value) && !frl_is_real_like(value) && !PyObject_HasAttrString(value, "__complex__"))
        return frl_expected(value, "complex");
    double number[2];
    if (frl_complex_parts(value, number) < 0) return -1;
    char parts[2 * sizeof(long double)];
    if (frl_store_real(parts, size / 2, number[0]) < 0) return -1;
    if (frl_store_real(parts + size / 2, size / 2, number[1]) < 0) return -1;
    memcpy(out, parts, size);
    return 0;
}

static int frl_is_scalar(const frl_type *type) {
    return type->kind >= FRL_BOOL && type->kind <= FRL_COMPLEX;
}

static int frl_is_integer(const frl_type *type) {
    return type->kind == FRL_SIGNED || type->kind == FRL_UNSIGNED;
}

/* Any of the three char types. */
static int frl_is_byte(const frl_type *type) {
    return type->kind == FRL_CHAR || (frl_is_integer(type) && type->size == 1);
}

/* `out` may have any alignment, and is untouched after a failure. */
int frl_get_scalar(PyObject *value, const frl_type *type, void *out) {
    switch (type->kind) {
    case FRL_BOOL:
        return frl_get_bool(value, out);
    case FRL_CHAR:
        return frl_get_char(value, out);
    case FRL_REAL: {
        double number = 0;
        if (frl_get_double(value, &number) < 0) return -1;
        if (type->size != sizeof number) return frl_store_real(out, type->size, number);
        memcpy(out, &number, sizeof number);
        return 0;
    }
    case FRL_COMPLEX:
        return frl_get_complex(value, type->size, out);
    default: {
        long small;
        if (type->size == 4 && frl_unbox_small(value, &small) && (small >= 0 || type->kind == FRL_SIGNED)) {
            memcpy(out, &(int32_t){(int32_t)small}, 4);
            return 0;
        }
        return frl_get_integer(value, out, type->size, type->kind == FRL_SIGNED);
    }
    }
}

PyObject *frl_from_scalar(const frl_type *type, const void *address) {
    switch (type->kind) {
    case FRL_BOOL:
        return frl_from_bool(*(const unsigned char *)address != 0);
    case FRL_CHAR:
        return frl_from_char(*(const char *)address);
    case FRL_REAL:
        if (type->size == sizeof(double)) return frl_from_double(FRL_READ(double, address));
        return frl_from_double((double)frl_load_real(address, type->size));
    case FRL_COMPLEX: {
        size_t half = type->size / 2;
        return PyComplex_FromDoubles((double)frl_load_real(address, half),
                                     (double)frl_load_real((const char *)address + half, half));
    }
    default: {
        int is_signed = type->kind == FRL_SIGNED;
        PyObject *number = frl_from_bits(frl_load_bits(address, type->size, is_signed), is_signed);
        return type->detail ? frl_from_enum(type, number) : number;
    }
    }
}
