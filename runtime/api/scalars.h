/* Numbers, in both directions. _Generic lets the compiler say what a typedef stands for. */

FR_API int fr_get_bool(PyObject *value, _Bool *out);
FR_API int fr_get_char(PyObject *value, char *out);
FR_API int fr_get_schar(PyObject *value, signed char *out);
FR_API int fr_get_uchar(PyObject *value, unsigned char *out);
FR_API int fr_get_short(PyObject *value, short *out);
FR_API int fr_get_ushort(PyObject *value, unsigned short *out);
FR_API int fr_get_int(PyObject *value, int *out);
FR_API int fr_get_uint(PyObject *value, unsigned *out);
FR_API int fr_get_long(PyObject *value, long *out);
FR_API int fr_get_ulong(PyObject *value, unsigned long *out);
FR_API int fr_get_llong(PyObject *value, long long *out);
FR_API int fr_get_ullong(PyObject *value, unsigned long long *out);
FR_API int fr_get_float(PyObject *value, float *out);
FR_API int fr_get_double(PyObject *value, double *out);
FR_API int fr_get_ldouble(PyObject *value, long double *out);

#ifndef __cplusplus
/* clang-format off */
#define FR_GET(fr_value, fr_out) _Generic((fr_out),                         \
    _Bool *: fr_get_bool, char *: fr_get_char,                              \
    signed char *: fr_get_schar, unsigned char *: fr_get_uchar,             \
    short *: fr_get_short, unsigned short *: fr_get_ushort,                 \
    int *: fr_get_int, unsigned *: fr_get_uint,                             \
    long *: fr_get_long, unsigned long *: fr_get_ulong,                     \
    long long *: fr_get_llong, unsigned long long *: fr_get_ullong,         \
    float *: fr_get_float, double *: fr_get_double, long double *: fr_get_ldouble)(fr_value, fr_out)

#define FR_FROM_INTEGER(fr_value) _Generic((fr_value) + 0,                  \
    unsigned long: fr_from_unsigned, unsigned long long: fr_from_unsigned,  \
    default: fr_from_signed)(fr_value)
/* clang-format on */
#endif

FR_INLINE int fr_get_object(PyObject *value, PyObject **out) {
    *out = value;
    return 0;
}

FR_API PyObject *fr_none(void);
FR_API PyObject *fr_from_bool(_Bool value);
FR_API PyObject *fr_from_char(char value);
FR_API PyObject *fr_from_signed(long long value);
FR_API PyObject *fr_from_unsigned(unsigned long long value);

/* A Python float, which scalars.c checks against the real layout. */
typedef struct __attribute__((__may_alias__)) {
    ptrdiff_t reference_count;
    const void *python_type;
    double value;
} fr_float_object;

/* The float that was returned last. Once nothing else refers to it, it can take a new value unnoticed. */
FR_API fr_float_object *fr_recent_float;
FR_API PyObject *fr_new_float(double value);

FR_INLINE PyObject *fr_from_double(double value) {
    fr_float_object *recent = fr_recent_float;
    if (FR_UNLIKELY(!recent) || FR_UNLIKELY(recent->reference_count != 1)) return fr_new_float(value);
    recent->reference_count = 2;
    recent->value = value;
    return (PyObject *)recent;
}

/* The member with this value, or else `number` itself. Takes over `number`. */
FR_API PyObject *fr_from_enum(const fr_type *type, PyObject *number);

/* The general path, for scalars of any type: complex numbers and 128-bit integers take it. */
FR_API int fr_get_scalar(PyObject *value, const fr_type *type, void *out);
FR_API PyObject *fr_from_scalar(const fr_type *type, const void *address);
