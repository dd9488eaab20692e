/* Integers, booleans and characters. */

static void frl_store_bits(void *out, size_t size, frl_unsigned_wide bits) {
    union {
        uint8_t one;
        uint16_t two;
        uint32_t four;
        uint64_t eight;
        frl_unsigned_wide all;
    } narrowed = {.all = bits};
    if (size == 1) narrowed.one = (uint8_t)bits;
    if (size == 2) narrowed.two = (uint16_t)bits;
    if (size == 4) narrowed.four = (uint32_t)bits;
    if (size == 8) narrowed.eight = (uint64_t)bits;
    memcpy(out, &narrowed, size);
}

/* Copes with any alignment, as packed structs need. */
#define FRL_READ(type, address) (*(type *)memcpy(&(type){0}, address, sizeof(type)))

static frl_unsigned_wide frl_load_bits(const void *address, size_t size, int is_signed) {
    switch (size) {
    case 1:
        return is_signed ? (frl_unsigned_wide)FRL_READ(int8_t, address) : FRL_READ(uint8_t, address);
    case 2:
        return is_signed ? (frl_unsigned_wide)FRL_READ(int16_t, address) : FRL_READ(uint16_t, address);
    case 4:
        return is_signed ? (frl_unsigned_wide)FRL_READ(int32_t, address) : FRL_READ(uint32_t, address);
    case 8:
        return is_signed ? (frl_unsigned_wide)FRL_READ(int64_t, address) : FRL_READ(uint64_t, address);
    default:
        return FRL_READ(frl_unsigned_wide, address);
    }
}

static PyObject *frl_from_bits(frl_unsigned_wide bits, int is_signed) {
    if (is_signed && (frl_wide)bits == (long long)bits) return frl_from_signed((long long)bits);
    if (bits == (unsigned long long)bits) return frl_from_unsigned((unsigned long long)bits);
    int is_negative = is_signed && (frl_wide)bits < 0;
    frl_unsigned_wide magnitude = is_negative ? -bits : bits;
    char digits[40];
    snprintf(digits, sizeof digits, "%s%llx%016llx", is_negative ? "-" : "",
             (unsigned long long)(magnitude >> 32 >> 32), (unsigned long long)magnitude);
    return PyLong_FromString(digits, NULL, 16);
}

static frl_unsigned_wide frl_largest(int width, int is_signed) {
    return ~(frl_unsigned_wide)0 >> ((int)sizeof(frl_wide) * 8 - width + is_signed);
}

static FRL_COLD int frl_refuse_range(PyObject *number, int width, int is_signed) {
    frl_unsigned_wide largest = width > is_signed ? frl_largest(width, is_signed) : 0;
    PyObject *low = frl_from_bits(is_signed ? ~largest : 0, is_signed), *high = frl_from_bits(largest, 0);
    /* A very long int cannot be printed. */
    PyObject *text = low && high ? PyObject_Repr(number) : NULL;
    if (low && high) {
        PyErr_Clear();
        PyErr_Format(PyExc_OverflowError, "expected an integer from %S to %S, got %.60V", low, high, text,
                     "a huge one");
    }
    Py_XDECREF(text);
    Py_XDECREF(low);
    Py_XDECREF(high);
    return -1;
}

/* The low 128 bits of an int, and whether they are all of it: 1 or 0, or -1 on failure. */
static int frl_split_big(PyObject *number, int is_negative, frl_unsigned_wide *bits) {
    PyObject *shift = PyLong_FromLong(64), *upper = shift ? PyNumber_Rshift(number, shift) : NULL;
    PyObject *rest = upper ? PyNumber_Rshift(upper, shift) : NULL;
    int fits = -1, overflow;
    if (rest) {
        *bits = (frl_unsigned_wide)PyLong_AsUnsignedLongLongMask(upper) << 32 << 32;
        *bits |= PyLong_AsUnsignedLongLongMask(number);
        fits = PyLong_AsLongAndOverflow(sizeof *bits > 8 ? rest : upper, &overflow) == -is_negative && !overflow;
        if (PyErr_Occurred()) fits = -1;
    }
    Py_XDECREF(rest);
    Py_XDECREF(upper);
    Py_XDECREF(shift);
    return fits;
}

/* Any int or __index__ that fits in `width` bits. */
static int frl_get_bits(PyObject *value, int width, int is_signed, frl_unsigned_wide *bits) {
    if (!PyIndex_Check(value)) return frl_expected(value, "int");
    PyObject *number = PyNumber_Index(value);
    if (!number) return -1;
    int overflow, fits = 1;
    long long plain = PyLong_AsLongLongAndOverflow(number, &overflow);
    int is_negative = overflow ? overflow < 0 : plain < 0;
    *bits = (frl_unsigned_wide)plain;
    if (overflow) fits = frl_split_big(number, is_negative, bits);

    frl_unsigned_wide largest = width > is_signed ? frl_largest(width, is_signed) : 0;
    if (fits > 0) fits = is_negative ? is_signed && ~*bits <= largest : *bits <= largest;
    if (fits == 0) frl_refuse_range(number, width, is_signed);
    Py_DECREF(number);
    return fits > 0 ? 0 : -1;
}

static FRL_NOINLINE int frl_get_integer(PyObject *value, void *out, size_t size, int is_signed) {
    frl_unsigned_wide bits = 0;
    if (frl_get_bits(value, (int)size * 8, is_signed, &bits) < 0) return -1;
    frl_store_bits(out, size, bits);
    return 0;
}

#define FRL_DEFINE_GETTER(name, type, is_signed)                                                                       \
    int name(PyObject *value, type *out) {                                                                             \
        long small;                                                                                                    \
        if (!frl_unbox_small(value, &small) || FRL_UNLIKELY((long)(type)small != small || (!is_signed && small < 0)))  \
            return frl_get_integer(value, out, sizeof *out, is_signed);                                                \
        *out = (type)small;                                                                                            \
        return 0;                                                                                                      \
    }

FRL_DEFINE_GETTER(frl_get_schar, signed char, 1)
FRL_DEFINE_GETTER(frl_get_uchar, unsigned char, 0)
FRL_DEFINE_GETTER(frl_get_short, short, 1)
FRL_DEFINE_GETTER(frl_get_ushort, unsigned short, 0)
FRL_DEFINE_GETTER(frl_get_int, int, 1)
FRL_DEFINE_GETTER(frl_get_uint, unsigned, 0)
FRL_DEFINE_GETTER(frl_get_long, long, 1)
FRL_DEFINE_GETTER(frl_get_ulong, unsigned long, 0)
FRL_DEFINE_GETTER(frl_get_llong, long long, 1)
FRL_DEFINE_GETTER(frl_get_ullong, unsigned long long, 0)

/* Takes integers, as C does, but not every object that has a truth value: "false" would be true. */
int frl_get_bool(PyObject *value, _Bool *out) {
    int truth = value == Py_True;
    if (!truth && value != Py_False) {
        const char *name = frl_type_name(Py_TYPE(value));
        int is_numpy_bool = strcmp(name, "numpy.bool") == 0 || strcmp(name, "numpy.bool_") == 0;
        if (!is_numpy_bool && !PyIndex_Check(value)) return frl_expected(value, "bool");
        PyObject *number = is_numpy_bool ? Py_NewRef(value) : PyNumber_Index(value);
        truth = number ? PyObject_IsTrue(number) : -1;
        Py_XDECREF(number);
        if (truth < 0) return -1;
    }
    *out = truth;
    return 0;
}

/* A byte outside ASCII is a lone surrogate in a str, as in longer text. */
enum { FRL_ESCAPE_BASE = 0xDC00 };

int frl_get_char(PyObject *value, char *out) {
    long code;
    if (PyUnicode_Check(value)) {
        code = PyUnicode_GetLength(value) == 1 ? (long)PyUnicode_ReadChar(value, 0) : -1;
        if (code >= FRL_ESCAPE_BASE + 0x80 && code <= FRL_ESCAPE_BASE + 0xFF)
            code -= FRL_ESCAPE_BASE;
        else if (code < 0 || code > 0x7F)
            return frl_fail(PyExc_ValueError, "expected one character that fits in a byte, got %.40R", value);
    } else if (PyBytes_Check(value) && PyBytes_GET_SIZE(value) == 1) {
        code = PyBytes_AS_STRING(value)[0];
    } else {
        if (!PyIndex_Check(value)) return frl_expected(value, "a one-character str or an int");
        if (frl_get_long(value, &code) < 0) return -1;
        if (code < -128 || code > 255)
            return frl_fail(PyExc_OverflowError, "expected an integer from -128 to 255, got %ld", code);
    }
    *out = (char)code;
    return 0;
}

PyObject *frl_from_char(char value) {
    unsigned char byte = (unsigned char)value;
    return PyUnicode_FromOrdinal(byte < 0x80 ? byte : FRL_ESCAPE_BASE + byte);
}

PyObject *frl_none(void) {
    return Py_NewRef(Py_None);
}

PyObject *frl_from_bool(_Bool value) {
    return Py_NewRef(value ? Py_True : Py_False);
}

/* CPython's own shared ints, held here to save a call. */
enum { FRL_SMALLEST_SHARED = -5, FRL_SHARED_INTS = 262 };
static PyObject *frl_shared_ints[FRL_SHARED_INTS];

const void *frl_float_type, *frl_int_type;
size_t frl_one_digit_tag;

static int frl_init_integers(void) {
    for (long index = 0; index < FRL_SHARED_INTS; index++)
        if (!(frl_shared_ints[index] = PyLong_FromLong(index + FRL_SMALLEST_SHARED))) return -1;
    frl_learn_number_layouts(frl_shared_ints[1 - FRL_SMALLEST_SHARED]);
    return 0;
}

/* The positive one-digit int that was returned last. As with a float, it is reused once nothing else refers to it. */
static frl_int_object *frl_recent_int;

static FRL_NOINLINE PyObject *frl_new_int(long long value) {
    PyObject *made = PyLong_FromLongLong(value);
    if (!made || !FRL_REUSES_NUMBERS || !frl_int_type || (unsigned long long)value >= FRL_DIGIT_LIMIT) return made;
    Py_XDECREF(frl_recent_int);
    frl_recent_int = (frl_int_object *)Py_NewRef(made);
    return made;
}

/* For a value that CPython does not share. */
static inline PyObject *frl_from_larger(long long value) {
    frl_int_object *recent = frl_recent_int;
    if ((unsigned long long)value >= FRL_DIGIT_LIMIT || !recent || recent->reference_count != 1)
        return frl_new_int(value);
    recent->reference_count = 2;
    recent->first_digit = (unsigned)value;
    return (PyObject *)recent;
}

PyObject *frl_from_signed(long long value) {
    unsigned long long index = (unsigned long long)value - FRL_SMALLEST_SHARED;
    return index < FRL_SHARED_INTS ? Py_NewRef(frl_shared_ints[index]) : frl_from_larger(value);
}

PyObject *frl_from_unsigned(unsigned long long value) {
    if (value < FRL_SHARED_INTS + FRL_SMALLEST_SHARED) return Py_NewRef(frl_shared_ints[value - FRL_SMALLEST_SHARED]);
    return value <= LLONG_MAX ? frl_from_larger((long long)value) : PyLong_FromUnsignedLongLong(value);
}
