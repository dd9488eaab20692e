/* A type's layout in the notation of the buffer protocol (PEP 3118). */

/* The native code of a scalar or pointer, or NULL. */
static const char *fr_scalar_format(const fr_type *type) {
    size_t size = type->size;
    switch (type->kind) {
    case FR_BOOL:
        return "?";
    case FR_CHAR:
        return "c";
    case FR_SIGNED:
        return size == 1              ? "b"
               : size == 2            ? "h"
               : size == 4            ? "i"
               : size == sizeof(long) ? "l"
               : size == 8            ? "q"
                                      : NULL;
    case FR_UNSIGNED:
    case FR_POINTER: /* NumPy does not read "P" */
    case FR_OBJECT:
        return size == 1              ? "B"
               : size == 2            ? "H"
               : size == 4            ? "I"
               : size == sizeof(long) ? "L"
               : size == 8            ? "Q"
                                      : NULL;
    case FR_REAL:
        return size == sizeof(float) ? "f" : size == sizeof(double) ? "d" : "g";
    case FR_COMPLEX:
        return size == 2 * sizeof(float) ? "Zf" : size == 2 * sizeof(double) ? "Zd" : "Zg";
    default:
        return NULL;
    }
}

/* Appends to `*text`, which is NULL after any failure. */
static void fr_append(PyObject **text, const char *format, ...) {
    if (!*text) return;
    va_list values;
    va_start(values, format);
    PyUnicode_AppendAndDel(text, PyUnicode_FromFormatV(format, values));
    va_end(values);
}

/* Neither a format nor most uses of a dtype can express bit-fields or overlap; a union shows its first member. */
static int fr_is_laid_out(const fr_field *field, size_t end_of_previous) {
    return !(field->flags & FR_FIELD_BITS) && field->offset >= end_of_previous && field->type->size;
}

static void fr_append_member_format(PyObject **text, const fr_type *type);

static void fr_append_record_format(PyObject **text, const fr_type *type) {
    const fr_class *record = fr_class_of(type);
    size_t end = 0;
    fr_append(text, "T{");
    for (const fr_field *field = record->fields; field < record->fields + record->field_count; field++) {
        if (!fr_is_laid_out(field, end)) continue;
        if (field->offset > end) fr_append(text, "%zux", field->offset - end);
        fr_append_member_format(text, field->type);
        fr_append(text, ":%s:", field->name);
        end = field->offset + field->type->size;
    }
    if (type->size > end) fr_append(text, "%zux", type->size - end);
    fr_append(text, "}");
}

/* Members use "=", which implies no padding, so that packed and padded structs both come out right. */
static void fr_append_member_format(PyObject **text, const fr_type *type) {
    Py_ssize_t shape[FR_MAX_RANK];
    int rank = 0;
    const fr_type *leaf = fr_leaf_type(type, shape, &rank);
    Py_ssize_t text_length = leaf->kind == FR_CHAR && rank ? shape[--rank] : 0;
    for (int axis = 0; axis < rank; axis++)
        fr_append(text, "%s%zd%s", axis ? "" : "(", shape[axis], axis == rank - 1 ? ")" : ",");

    const char *code = fr_scalar_format(leaf);
    if (leaf->kind == FR_RECORD)
        fr_append_record_format(text, leaf);
    else if (text_length)
        fr_append(text, "=%zds", text_length);
    else if (!code)
        fr_append(text, "=%zus", leaf->size);
    else if (strchr(code, 'g'))
        fr_append(text, "^%s", code); /* long double has no standard size */
    else
        fr_append(text, "=%s", *code == 'l' ? "q" : *code == 'L' ? "Q" : code);
}

/* The format of a scalar, pointer or complete struct. It lives for good. */
static const char *fr_item_format(const fr_type *type) {
    const char *code = fr_scalar_format(type);
    if (code) return code;
    if (type->kind != FR_RECORD || fr_class_of(type)->flags & FR_CLASS_INCOMPLETE) {
        fr_fail(PyExc_TypeError, "%s has no buffer format", type->name);
        return NULL;
    }
    fr_class_state *state = fr_class_of(type)->state;
    if (!state->format) {
        PyObject *text = PyUnicode_New(0, 0);
        fr_append_record_format(&text, type);
        state->format = text;
    }
    return state->format ? PyUnicode_AsUTF8(state->format) : NULL;
}

static PyObject *fr_format(const fr_type *type) {
    if (type->kind != FR_ARRAY) {
        const char *format = fr_item_format(type);
        return format ? PyUnicode_FromString(format) : NULL;
    }
    PyObject *text = PyUnicode_New(0, 0);
    fr_append_member_format(&text, type);
    return text;
}

/* Exports an instance as one item, and an Array with all its dimensions. */
static int fr_object_get_buffer(fr_object *object, Py_buffer *view, int request) {
    view->obj = NULL;
    if (fr_check_open(object) < 0 || fr_check_plain_bytes(object->type) < 0) return -1;
    if (request & PyBUF_WRITABLE && object->flags & FR_CONST)
        return fr_fail(PyExc_BufferError, "this %s is const", fr_short_name(Py_TYPE(object)));

    Py_ssize_t shape[FR_MAX_RANK];
    int rank = 0, is_array = !fr_is_instance(object);
    if (is_array) shape[rank++] = fr_element_count(object);
    const fr_type *leaf = fr_leaf_type(object->type, shape, &rank);
    if ((request & PyBUF_F_CONTIGUOUS) == PyBUF_F_CONTIGUOUS && rank > 1)
        return fr_fail(PyExc_BufferError, "a C array is not in Fortran order");
    Py_ssize_t size = is_array ? object->extent : (Py_ssize_t)leaf->size;
    PyBuffer_FillInfo(view, NULL, object->address, size, !!(object->flags & FR_CONST), PyBUF_SIMPLE);

    if (request & PyBUF_FORMAT && !(view->format = (char *)fr_item_format(leaf))) return -1;
    view->itemsize = (Py_ssize_t)leaf->size;
    if (request & PyBUF_ND) {
        view->ndim = rank;
        Py_ssize_t *axes = view->internal = rank ? PyMem_New(Py_ssize_t, 2 * (size_t)rank) : NULL;
        if (rank && !axes) {
            PyErr_NoMemory();
            return -1;
        }
        for (Py_ssize_t axis = rank - 1, stride = view->itemsize; axis >= 0; stride *= shape[axis--]) {
            axes[axis] = shape[axis];
            axes[rank + axis] = stride;
        }
        view->shape = axes;
        view->strides = axes && (request & PyBUF_STRIDES) == PyBUF_STRIDES ? axes + rank : NULL;
    }
    view->obj = Py_NewRef(object);
    object->pins++;
    return 0;
}

static void fr_object_release_buffer(fr_object *object, Py_buffer *view) {
    PyMem_Free(view->internal);
    object->pins--;
}

#define FR_BUFFER_SLOTS                                                                                                \
    {Py_bf_getbuffer, fr_object_get_buffer}, {                                                                         \
        Py_bf_releasebuffer, fr_object_release_buffer                                                                  \
    }
