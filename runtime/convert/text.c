/* Strings, in both directions. Bytes that are not UTF-8 travel as lone surrogates, as they do in file names. */

static PyObject *frl_decode(const frl_type *unit, const char *text, Py_ssize_t count) {
    if (!(unit->traits & FRL_WIDE_CHAR)) return PyUnicode_DecodeUTF8(text, count, "surrogateescape");
    if ((uintptr_t)text % sizeof(wchar_t) == 0) return PyUnicode_FromWideChar((const wchar_t *)text, count);
    PyObject *aligned = PyBytes_FromStringAndSize(text, count * (Py_ssize_t)sizeof(wchar_t));
    PyObject *decoded = aligned ? frl_decode(unit, PyBytes_AS_STRING(aligned), count) : NULL;
    Py_XDECREF(aligned);
    return decoded;
}

static int frl_is_zero(const char *bytes, size_t size) {
    for (size_t index = 0; index < size; index++)
        if (bytes[index]) return 0;
    return 1;
}

/* How many elements come before the first that is all zero, looking at no more than `extent` bytes unless that is -1.
 */
static Py_ssize_t frl_count_until_zero(const char *data, size_t size, Py_ssize_t extent) {
    if (size == 1 && extent < 0) return (Py_ssize_t)strlen(data);
    Py_ssize_t count = 0, limit = extent < 0 ? PY_SSIZE_T_MAX : extent / (Py_ssize_t)size;
    while (count < limit && !frl_is_zero(data + (size_t)count * size, size))
        count++;
    return count;
}

static PyObject *frl_load_text(const frl_type *unit, const char *text, Py_ssize_t extent) {
    return frl_decode(unit, text, frl_count_until_zero(text, unit->size, extent));
}

PyObject *frl_from_text(const char *text) {
    return text ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "surrogateescape") : frl_none();
}

PyObject *frl_from_wide_text(const wchar_t *text) {
    return text ? PyUnicode_FromWideChar(text, -1) : frl_none();
}

static FRL_COLD int frl_refuse_inner_nul(void) {
    return frl_fail(PyExc_ValueError, "the text has an embedded null character, where C would take it to end");
}

static inline void frl_lend_characters(frl_span *span, PyObject *source, const char *data, Py_ssize_t size) {
    span->source = source;
    span->traits = FRL_SPAN_READ_ONLY | FRL_SPAN_TEXT;
    span->data = (char *)data;
    span->count = span->size = span->shape[0] = size;
    span->rank = 1;
}

static int frl_lend_wide_text(PyObject *value, frl_span *span, const frl_type *unit) {
    PyObject *text = PyBytes_Check(value)
                         ? frl_decode(&frl_byte_type, PyBytes_AS_STRING(value), PyBytes_GET_SIZE(value))
                         : Py_NewRef(value);
    Py_ssize_t count = text ? PyUnicode_AsWideChar(text, NULL, 0) - 1 : -1;
    frl_object *copy = count >= 0 ? frl_new_array(unit, count) : NULL;
    if (copy) PyUnicode_AsWideChar(text, (wchar_t *)copy->address, count);
    Py_XDECREF(text);
    if (!copy) return -1;
    frl_lend_copy(span, copy);
    span->count = span->shape[0] = count;
    span->rank = 1;
    return 0;
}

static int frl_lend_narrow_text(PyObject *value, frl_span *span) {
    Py_ssize_t size = 0;
    const char *data = PyUnicode_Check(value) ? PyUnicode_AsUTF8AndSize(value, &size) : NULL;
    PyObject *source = Py_NewRef(value);
    if (!data && PyUnicode_Check(value)) {
        PyErr_Clear();
        Py_SETREF(source, PyUnicode_AsEncodedString(value, "utf-8", "surrogateescape"));
        if (!source) return -1;
    }
    frl_lend_characters(span, source, data ? data : PyBytes_AS_STRING(source), data ? size : PyBytes_GET_SIZE(source));
    span->holds = FRL_HOLDS_REFERENCE;
    return 0;
}

/* Swaps what the span holds for a copy that ends in zero. */
static int frl_copy_span(frl_span *span, const frl_type *element) {
    frl_object *copy = frl_new_array(element, span->count);
    if (copy) {
        unsigned is_text = span->traits & FRL_SPAN_TEXT;
        memcpy(copy->address, span->data, (size_t)span->size);
        frl_lend_copy(span, copy);
        span->traits = is_text;
        return 0;
    }
    frl_release(span);
    return -1;
}

/* For a str or bytes. C gets a private copy if it may write. */
static int frl_lend_text(PyObject *value, frl_span *span, const frl_type *unit, unsigned flags) {
    int is_wide = unit->traits & FRL_WIDE_CHAR;
    if ((is_wide ? frl_lend_wide_text(value, span, unit) : frl_lend_narrow_text(value, span)) < 0) return -1;
    span->traits |= FRL_SPAN_TEXT;
    int may_hold_nul = PyBytes_Check(value) && flags & (FRL_COUNTED | FRL_BESIDE_LENGTH | FRL_WRITABLE);
    if (!may_hold_nul && frl_count_until_zero(span->data, unit->size, span->size) != span->count) {
        frl_release(span);
        frl_refuse_inner_nul();
        if (PyBytes_Check(value) && !is_wide)
            frl_append_hint("if C takes the length from elsewhere, set as = \"bytes\" for it in ferrule.toml");
        return -1;
    }
    return flags & FRL_WRITABLE && !is_wide ? frl_copy_span(span, unit) : 0;
}

/* 0 or -1 as usual, or 1 if the value is not a path. */
static int frl_lend_path(PyObject *value, frl_span *span, const frl_type *unit, unsigned flags) {
    if (!PyObject_HasAttrString((PyObject *)Py_TYPE(value), "__fspath__")) return 1;
    PyObject *path = PyOS_FSPath(value);
    if (path && PyUnicode_Check(path) && !(unit->traits & FRL_WIDE_CHAR))
        Py_SETREF(path, PyUnicode_EncodeFSDefault(path));
    int status = path ? frl_lend_text(path, span, unit, flags & ~(FRL_COUNTED | FRL_BESIDE_LENGTH)) : -1;
    Py_XDECREF(path);
    return status;
}

static const frl_type frl_char_type = {"char", FRL_CHAR, 0, FRL_LAYOUT(char), NULL, NULL};

enum { FRL_SHORT_TEXT = 16 };

/* For ASCII, where taking one from each byte of a word sets a top bit only if some byte was zero. */
static inline int frl_short_text_has_nul(const char *data, size_t size) {
    const uint64_t ones = 0x0101010101010101;
    if (size < sizeof ones) {
        int borrows = 0;
        for (size_t index = 0; index < size; index++)
            borrows |= data[index] - 1;
        return borrows < 0;
    }
    /* The two words may overlap. */
    uint64_t borrows = (FRL_READ(uint64_t, data) - ones) | (FRL_READ(uint64_t, data + size - sizeof ones) - ones);
    return (borrows & ones << 7) != 0;
}

FRL_NOINLINE int frl_get_text(PyObject *value, frl_span *span, unsigned flags) {
    const char *data;
    Py_ssize_t size;
    if (!frl_read_ascii(value, &data, &size)) return frl_get_pointer(value, span, &frl_char_type, flags);
    if (FRL_UNLIKELY(strlen(data) != (size_t)size)) return frl_refuse_inner_nul();
    frl_lend_characters(span, value, data, size);
    return 0;
}

/* Short text makes no call, not even to strlen. */
int frl_get_text_data(PyObject *value, frl_span *span, unsigned flags) {
    const char *data;
    Py_ssize_t size;
    if (!frl_read_ascii(value, &data, &size) || size > FRL_SHORT_TEXT ||
        FRL_UNLIKELY(frl_short_text_has_nul(data, (size_t)size)))
        return frl_get_text(value, span, flags);
    span->data = (char *)data;
    return 0;
}

/* A str needs room for its terminator. Bytes may fill the array, as a C initialiser may. */
static int frl_store_text(const frl_type *array, char *address, PyObject *value) {
    frl_span span;
    frl_prepare(&span);
    const frl_type *unit = array->target;
    if (frl_lend_text(value, &span, unit, FRL_COUNTED) < 0) return -1;
    Py_ssize_t room = frl_array_length(array) - PyUnicode_Check(value);
    int status = 0;
    if (span.count > room) {
        status = frl_fail(PyExc_ValueError, "expected at most %zd %s for %s, got %zd", room,
                          unit->size == 1 ? "bytes" : "characters", array->name, span.count);
    } else {
        memcpy(address, span.data, (size_t)span.size);
        memset(address + span.size, 0, array->size - (size_t)span.size);
    }
    frl_release(&span);
    return status;
}
