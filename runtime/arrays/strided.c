/* Arrays as their producers describe them: reading a buffer's description, and copying with conversion. */

static int frl_check_rank(int rank) {
    if (rank >= 0 && rank <= FRL_MAX_RANK) return 0;
    return frl_fail(PyExc_ValueError, "expected at most %d dimensions, got %d", FRL_MAX_RANK, rank);
}

static frl_kind frl_kind_of_format(const char *code) {
    if (code[0] == 'T') return FRL_RECORD;
    if (code[0] == 'Z') return code[1] && strchr("fdg", code[1]) && !code[2] ? FRL_COMPLEX : FRL_UNSUPPORTED;
    if (strcmp(code + strspn(code, "0123456789"), "s") == 0) return FRL_CHAR;
    if (!code[0] || code[1]) return FRL_UNSUPPORTED;
    if (strchr("bhilqn", *code)) return FRL_SIGNED;
    if (strchr("BHILQN", *code)) return FRL_UNSIGNED;
    if (strchr("efdg", *code)) return FRL_REAL;
    if (strchr("FDG", *code)) return FRL_COMPLEX; /* how ctypes spells "Zf", "Zd" and "Zg" in 3.14 */
    if (strchr("uw", *code)) return FRL_INTEGER_KIND(wchar_t);
    if (*code == 'c') return FRL_CHAR;
    return *code == '?' ? FRL_BOOL : *code == 'O' ? FRL_OBJECT : FRL_UNSUPPORTED;
}

/* On success the span holds the buffer, and `array` describes it. */
static int frl_open_buffer(PyObject *value, frl_span *span, frl_strided *array) {
    Py_buffer *view = (Py_buffer *)span->buffer;
    if (PyObject_GetBuffer(value, view, PyBUF_RECORDS_RO) < 0) return -1;
    span->source = value;
    span->holds = FRL_HOLDS_BUFFER;
    if (frl_check_rank(view->ndim) < 0) return -1;

    const char *code = array->format = view->format ? view->format : "B";
    array->is_swapped = view->itemsize > 1 && (PY_LITTLE_ENDIAN ? *code == '>' || *code == '!' : *code == '<');
    array->kind = frl_kind_of_format(code + (*code && strchr("@=<>!^", *code)));
    /* ctypes describes a union or a packed struct as one very large byte. */
    if (strcmp(code, "B") == 0 && view->itemsize != 1) array->kind = FRL_UNSUPPORTED;
    array->data = view->buf;
    array->rank = view->ndim;
    array->item_size = view->itemsize;
    array->is_read_only = view->readonly;
    Py_ssize_t compact = view->itemsize;
    for (int axis = array->rank - 1; axis >= 0; compact *= array->shape[axis--]) {
        array->shape[axis] = view->shape ? view->shape[axis] : view->len / view->itemsize;
        array->strides[axis] = view->strides ? view->strides[axis] : compact;
    }
    if (array->kind != FRL_CHAR || array->item_size == 1) return 0;
    /* To C, strings of a fixed width are one more axis. */
    if (frl_check_rank(array->rank + 1) < 0) return -1;
    array->shape[array->rank] = array->item_size;
    array->strides[array->rank++] = array->item_size = 1;
    array->is_swapped = 0;
    return 0;
}

static Py_ssize_t frl_item_count(const frl_strided *array) {
    Py_ssize_t count = 1;
    for (int axis = 0; axis < array->rank; axis++)
        count *= array->shape[axis];
    return count;
}

/* The axis that is `step` places out from the one that varies fastest. */
static int frl_axis_at(int rank, int step, int is_fortran) {
    return is_fortran ? step : rank - 1 - step;
}

static int frl_is_contiguous(const frl_strided *array, int is_fortran) {
    if (frl_item_count(array) == 0) return 1;
    Py_ssize_t expected = array->item_size;
    for (int step = 0; step < array->rank; step++) {
        int axis = frl_axis_at(array->rank, step, is_fortran);
        if (array->shape[axis] != 1 && array->strides[axis] != expected) return 0;
        expected *= array->shape[axis];
    }
    return 1;
}

static int frl_has_items_of(const frl_strided *array, const frl_type *type) {
    if ((size_t)array->item_size != type->size) return 0;
    if (array->kind == FRL_CHAR) return frl_is_byte(type);
    int is_integer = array->kind == FRL_SIGNED || array->kind == FRL_UNSIGNED;
    return array->kind == type->kind || (is_integer && frl_takes_either_sign(type));
}

/* NumPy's "safe" casting, which lets a 64-bit integer become a double. */
static int frl_converts_safely(frl_kind kind, size_t size, const frl_type *type) {
    size_t room = type->kind == FRL_COMPLEX ? type->size / 2 : type->size;
    switch (kind) {
    case FRL_BOOL:
        return frl_is_scalar(type) && type->kind != FRL_CHAR;
    case FRL_SIGNED:
    case FRL_UNSIGNED:
        if (type->kind == FRL_REAL || type->kind == FRL_COMPLEX) return size < room || room >= sizeof(double);
        return type->kind == kind ? size <= room : type->kind == FRL_SIGNED && size < room;
    case FRL_REAL:
        return (type->kind == FRL_REAL || type->kind == FRL_COMPLEX) && size <= room;
    case FRL_COMPLEX:
        return type->kind == FRL_COMPLEX && size <= type->size && size >= 2 * sizeof(float);
    default:
        return 0;
    }
}

/* The looser rule of a single argument: integers narrow if each value fits, and floats round. */
static int frl_converts_by_value(frl_kind kind, const frl_type *type) {
    if (kind == FRL_SIGNED || kind == FRL_UNSIGNED) return frl_is_scalar(type);
    return frl_converts_safely(kind, kind == FRL_COMPLEX ? 2 * sizeof(float) : 1, type);
}

static double frl_half_to_double(uint16_t bits) {
    int exponent = bits >> 10 & 0x1F, fraction = bits & 0x3FF;
    double magnitude = exponent == 0x1F ? (fraction ? FRL_NAN : FRL_INFINITY)
                       : exponent       ? (fraction + 0x400) * (double)(1 << exponent) / (1 << 25)
                                        : (double)fraction / (1 << 24);
    return bits >> 15 ? -magnitude : magnitude;
}

static int frl_convert_integer(const frl_strided *array, const char *item, const frl_type *type, char *out) {
    int is_signed = array->kind == FRL_SIGNED;
    frl_unsigned_wide bits = frl_load_bits(item, (size_t)array->item_size, is_signed);
    if (type->kind == FRL_BOOL || array->kind == FRL_BOOL) bits = bits != 0;
    if (type->kind == FRL_REAL || type->kind == FRL_COMPLEX) {
        long double number = is_signed ? (long double)(long long)bits : (long double)(unsigned long long)bits;
        return frl_store_real(out, type->kind == FRL_REAL ? type->size : type->size / 2, number);
    }
    int width = (int)type->size * 8, is_negative = is_signed && (frl_wide)bits < 0;
    frl_unsigned_wide largest = frl_largest(width, type->kind == FRL_SIGNED);
    if (is_negative ? type->kind == FRL_UNSIGNED || ~bits > frl_largest(width, 1) : bits > largest) {
        PyObject *number = frl_from_bits(bits, is_signed);
        if (number) frl_refuse_range(number, width, type->kind == FRL_SIGNED);
        Py_XDECREF(number);
        return -1;
    }
    frl_store_bits(out, type->size, bits);
    return 0;
}

/* `out` is zeroed. */
static int frl_convert_item(const frl_strided *array, const char *item, const frl_type *type, char *out) {
    size_t parts = array->kind == FRL_COMPLEX ? 2 : 1, part_size = (size_t)array->item_size / parts;
    char native[2 * sizeof(long double)];
    if (array->is_swapped) {
        for (size_t byte = 0; byte < parts * part_size; byte++)
            native[byte] = item[byte / part_size * part_size + part_size - 1 - byte % part_size];
        item = native;
    }
    if (array->kind != FRL_REAL && array->kind != FRL_COMPLEX) return frl_convert_integer(array, item, type, out);
    size_t out_size = type->kind == FRL_COMPLEX ? type->size / 2 : type->size;
    for (size_t part = 0; part < parts; part++, item += part_size, out += out_size) {
        long double number =
            part_size == 2 ? frl_half_to_double(FRL_READ(uint16_t, item)) : frl_load_real(item, part_size);
        if (frl_store_real(out, out_size, number) < 0) return -1;
    }
    return 0;
}

#define FRL_COPY_RUN(from_type, to_type)                                                                               \
    for (Py_ssize_t index = 0; index < count; index++)                                                                 \
        memcpy(out + index * sizeof(to_type), &(to_type){(to_type)FRL_READ(from_type, item + index * stride)},         \
               sizeof(to_type));

/* The commonest copies, as loops with no call in them. Returns whether it was one of those. */
static int frl_gather_quickly(const frl_strided *array, const char *item, Py_ssize_t stride, Py_ssize_t count,
                              const frl_type *type, char *out) {
    int is_to_double = type && !array->is_swapped && type->kind == FRL_REAL && type->size == sizeof(double);
    if (!type && array->item_size == 8) {
        FRL_COPY_RUN(uint64_t, uint64_t)
    } else if (!type && array->item_size == 4) {
        FRL_COPY_RUN(uint32_t, uint32_t)
    } else if (is_to_double && array->kind == FRL_REAL && array->item_size == 4) {
        FRL_COPY_RUN(float, double)
    } else if (is_to_double && array->kind == FRL_SIGNED && array->item_size == 8) {
        FRL_COPY_RUN(int64_t, double)
    } else {
        return 0;
    }
    return 1;
}

/* Copies `count` items that lie `stride` bytes apart. */
static int frl_gather_run(const frl_strided *array, const char *item, Py_ssize_t stride, Py_ssize_t count,
                          const frl_type *type, char *out) {
    if (frl_gather_quickly(array, item, stride, count, type, out)) return 0;
    for (Py_ssize_t index = 0; index < count; index++) {
        if (!type)
            memcpy(out + index * array->item_size, item + index * stride, (size_t)array->item_size);
        else if (frl_convert_item(array, item + index * stride, type, out + (size_t)index * type->size) < 0)
            return -1;
    }
    return 0;
}

/* Copies every item to `out`, in the given order. They are converted unless `type` is NULL. */
static int frl_gather(const frl_strided *array, const frl_type *type, int is_fortran, char *out) {
    int inner = frl_axis_at(array->rank, 0, is_fortran);
    Py_ssize_t run = array->rank ? array->shape[inner] : 1, stride = array->rank ? array->strides[inner] : 0;
    Py_ssize_t position[FRL_MAX_RANK] = {0}, offset = 0, out_size = type ? (Py_ssize_t)type->size : array->item_size;
    for (Py_ssize_t left = frl_item_count(array); left > 0; left -= run, out += run * out_size) {
        if (frl_gather_run(array, array->data + offset, stride, run, type, out) < 0) return -1;
        for (int step = 1; step < array->rank; step++) {
            int axis = frl_axis_at(array->rank, step, is_fortran);
            offset += array->strides[axis];
            if (++position[axis] < array->shape[axis]) break;
            offset -= array->strides[axis] * array->shape[axis];
            position[axis] = 0;
        }
    }
    return 0;
}

/* The items' type as NumPy would name it. */
static PyObject *frl_describe_items(frl_kind kind, size_t size, const char *format) {
    static const char *const names[] = {
        [FRL_SIGNED] = "int", [FRL_UNSIGNED] = "uint", [FRL_REAL] = "float", [FRL_COMPLEX] = "complex"};
    if (kind == FRL_BOOL || kind == FRL_CHAR) return PyUnicode_FromString(kind == FRL_BOOL ? "bool" : "bytes");
    if (kind >= FRL_SIGNED && kind <= FRL_COMPLEX) return PyUnicode_FromFormat("%s%zu", names[kind], size * 8);
    return format ? PyUnicode_FromFormat("format '%s'", format) : PyUnicode_FromString("an unsupported type");
}
