/* Numbers, in both directions. _Generic lets the compiler say what a typedef stands for. */

FRL_API int frl_get_bool(PyObject *value, _Bool *out);
FRL_API int frl_get_char(PyObject *value, char *out);
FRL_API int frl_get_schar(PyObject *value, signed char *out);
FRL_API int frl_get_uchar(PyObject *value, unsigned char *out);
FRL_API int frl_get_short(PyObject *value, short *out);
FRL_API int frl_get_ushort(PyObject *value, unsigned short *out);
FRL_API int frl_get_int(PyObject *value, int *out);
FRL_API int frl_get_uint(PyObject *value, unsigned *out);
FRL_API int frl_get_long(PyObject *value, long *out);
FRL_API int frl_get_ulong(PyObject *value, unsigned long *out);
FRL_API int frl_get_llong(PyObject *value, long long *out);
FRL_API int frl_get_ullong(PyObject *value, unsigned long long *out);
FRL_API int frl_get_float(PyObject *value, float *out);
FRL_API int frl_get_double(PyObject *value, double *out);
FRL_API int frl_get_ldouble(PyObject *value, long double *out);

/* How a Python float starts, and an int. scalars.c and integers.c check them against the real layouts. */
typedef struct FRL_MAY_ALIAS {
    ptrdiff_t reference_count;
    const void *python_type;
    double value;
} frl_float_object;

typedef struct FRL_MAY_ALIAS {
    ptrdiff_t reference_count;
    const void *python_type;
    size_t tag;
    unsigned first_digit;
} frl_int_object;

/* The types whose objects can be read that way, and the tag of a positive int with one digit. */
FRL_API const void *frl_float_type, *frl_int_type;
FRL_API size_t frl_one_digit_tag;

/* These save a nanosecond, but would double the size of a module that has many wrappers. */
#ifdef FRL_INLINE_CONVERSIONS
FRL_INLINE int frl_is_one_digit(PyObject *value) {
    const frl_int_object *number = (const frl_int_object *)value;
    return FRL_LIKELY(number->python_type == frl_int_type) && FRL_LIKELY(number->tag == frl_one_digit_tag);
}

#define FRL_DEFINE_QUICK_GETTER(frl_name, frl_t)                                                                       \
    FRL_INLINE int frl_quick_##frl_name(PyObject *value, frl_t *out) {                                                 \
        if (!frl_is_one_digit(value)) return frl_get_##frl_name(value, out);                                           \
        *out = (frl_t)((const frl_int_object *)value)->first_digit;                                                    \
        return 0;                                                                                                      \
    }
FRL_DEFINE_QUICK_GETTER(int, int)
FRL_DEFINE_QUICK_GETTER(uint, unsigned)
FRL_DEFINE_QUICK_GETTER(long, long)
FRL_DEFINE_QUICK_GETTER(ulong, unsigned long)

FRL_INLINE int frl_quick_double(PyObject *value, double *out) {
    const frl_float_object *number = (const frl_float_object *)value;
    if (FRL_UNLIKELY(number->python_type != frl_float_type)) return frl_get_double(value, out);
    *out = number->value;
    return 0;
}
#define FRL_GETTER(frl_name) frl_quick_##frl_name
#else
#define FRL_GETTER(frl_name) frl_get_##frl_name
#endif

#ifndef __cplusplus
/* clang-format off */
#define FRL_GET(frl_value, frl_out) _Generic((frl_out),                         \
    _Bool *: frl_get_bool, char *: frl_get_char,                              \
    signed char *: frl_get_schar, unsigned char *: frl_get_uchar,             \
    short *: frl_get_short, unsigned short *: frl_get_ushort,                 \
    int *: FRL_GETTER(int), unsigned *: FRL_GETTER(uint),                             \
    long *: FRL_GETTER(long), unsigned long *: FRL_GETTER(ulong),                     \
    long long *: frl_get_llong, unsigned long long *: frl_get_ullong,         \
    float *: frl_get_float, double *: FRL_GETTER(double), long double *: frl_get_ldouble)(frl_value, frl_out)

#define FRL_FROM_INTEGER(frl_value) _Generic((frl_value) + 0,                  \
    unsigned long: frl_from_unsigned, unsigned long long: frl_from_unsigned,  \
    default: frl_from_signed)(frl_value)
/* clang-format on */
#endif

FRL_INLINE int frl_get_object(PyObject *value, PyObject **out) {
    *out = value;
    return 0;
}

/* A Windows handle. It takes None for NULL, and a negative number, as in (HANDLE)-1. */
FRL_API int frl_get_handle(PyObject *value, void *out);

FRL_API PyObject *frl_none(void);
FRL_API PyObject *frl_from_bool(_Bool value);
FRL_API PyObject *frl_from_char(char value);
FRL_API PyObject *frl_from_signed(long long value);
FRL_API PyObject *frl_from_unsigned(unsigned long long value);

/* The float that was returned last. Once nothing else refers to it, it can take a new value unnoticed. */
FRL_API frl_float_object *frl_recent_float;
FRL_API PyObject *frl_new_float(double value);

FRL_INLINE PyObject *frl_from_double(double value) {
    frl_float_object *recent = frl_recent_float;
    if (FRL_UNLIKELY(!recent) || FRL_UNLIKELY(recent->reference_count != 1)) return frl_new_float(value);
    recent->reference_count = 2;
    recent->value = value;
    return (PyObject *)recent;
}

/* The member with this value, or else `number` itself. Takes over `number`. */
FRL_API PyObject *frl_from_enum(const frl_type *type, PyObject *number);

/* The general path, for scalars of any type: complex numbers and 128-bit integers take it. */
FRL_API int frl_get_scalar(PyObject *value, const frl_type *type, void *out);
FRL_API PyObject *frl_from_scalar(const frl_type *type, const void *address);
