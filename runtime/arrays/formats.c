/* A type's layout in the notation of the buffer protocol (PEP 3118). */

/* The native code of a scalar or pointer, or NULL. */
static const char *frl_scalar_format(const frl_type *type) {
    size_t size = type->size;
    switch (type->kind) {
    case FRL_BOOL:
        return "?";
    case FRL_CHAR:
        return "c";
    case FRL_SIGNED:
        return size == 1              ? "b"
               : size == 2            ? "h"
               : size == 4            ? "i"
               : size == sizeof(long) ? "l"
               : size == 8            ? "q"
                                      : NULL;
    case FRL_UNSIGNED:
    case FRL_POINTER: /* NumPy does not read "P" */
    case FRL_OBJECT:
        return size == 1              ? "B"
               : size == 2            ? "H"
               : size == 4            ? "I"
               : size == sizeof(long) ? "L"
               : size == 8            ? "Q"
                                      : NULL;
    case FRL_REAL:
        return size == sizeof(float) ? "f" : size == sizeof(double) ? "d" : "g";
    case FRL_COMPLEX:
        return size == 2 * sizeof(float) ? "Zf" : size == 2 * sizeof(double) ? "Zd" : "Zg";
    default:
        return NULL;
    }
}

/* Appends to `*text`, which is NULL after any failure. */
static void frl_append(PyObject **text, const char *format, ...) {
    if (!*text) return;
    va_list values;
    va_start(values, format);
    PyUnicode_AppendAndDel(text, PyUnicode_FromFormatV(format, values));
    va_end(values);
}

/* Neither a format nor most uses of a dtype can express bit-fields or overlap; a union shows its first member. */
static int frl_is_laid_out(const frl_field *field, size_t end_of_previous) {
    return !(field->flags & FRL_FIELD_BITS) && field->offset >= end_of_previous && field->type->size;
}

static void frl_append_member_format(PyObject **text, const frl_type *type);

static void frl_append_record_format(PyObject **text, const frl_type *type) {
    const frl_class *record = frl_class_of(type);
    size_t end = 0;
    frl_append(text, "T{");
    for (const frl_field *field = record->fields; field < record->fields + record->field_count; field++) {
        if (!frl_is_laid_out(field, end)) continue;
        if (field->offset > end) frl_append(text, "%zux", field->offset - end);
        frl_append_member_format(text, field->type);
        frl_append(text, ":%s:", field->name);
        end = field->offset + field->type->size;
    }
    if (type->size > end) frl_append(text, "%zux", type->size - end);
    frl_append(text, "}");
}

/* Members use "=", which implies no padding, so that packed and padded structs both come out right. */
static void frl_append_member_format(PyObject **text, const frl_type *type) {
    Py_ssize_t shape[FRL_MAX_RANK];
    int rank = 0;
    const frl_type *leaf = frl_leaf_type(type, shape, &rank);
    Py_ssize_t text_length = leaf->kind == FRL_CHAR && rank ? shape[--rank] : 0;
    for (int axis = 0; axis < rank; axis++)
        frl_append(text, "%s%zd%s", axis ? "" : "(", shape[axis], axis == rank - 1 ? ")" : ",");

    const char *code = frl_scalar_format(leaf);
    if (leaf->kind == FRL_RECORD)
        frl_append_record_format(text, leaf);
    else if (text_length)
        frl_append(text, "=%zds", text_length);
    else if (!code)
        frl_append(text, "=%zus", leaf->size);
    else if (strchr(code, 'g'))
        frl_append(text, "^%s", code); /* long double has no standard size */
    else
        frl_append(text, "=%s", *code == 'l' ? "q" : *code == 'L' ? "Q" : code);
}

/* The format of a scalar, pointer or complete struct. It lives for good. */
static const char *frl_item_format(const frl_type *type) {
    const char *code = frl_scalar_format(type);
    if (code) return code;
    if (type->kind != FRL_RECORD || frl_class_of(type)->flags & FRL_CLASS_INCOMPLETE) {
        frl_fail(PyExc_TypeError, "%s has no buffer format", type->name);
        return NULL;
    }
    frl_class_state *state = frl_class_of(type)->state;
    if (!state->format) {
        PyObject *text = PyUnicode_FromString("");
        frl_append_record_format(&text, type);
        state->format = text;
    }
    return state->format ? PyUnicode_AsUTF8(state->format) : NULL;
}

static PyObject *frl_format(const frl_type *type) {
    if (type->kind != FRL_ARRAY) {
        const char *format = frl_item_format(type);
        return format ? PyUnicode_FromString(format) : NULL;
    }
    PyObject *text = PyUnicode_FromString("");
    frl_append_member_format(&text, type);
    return text;
}

/* Exports an instance as one item, and an Array with all its dimensions. */
static int frl_object_get_buffer(frl_object *object, Py_buffer *view, int request) {
    view->obj = NULL;
    if (frl_check_open(object) < 0 || frl_check_plain_bytes(object->type) < 0) return -1;
    if (request & PyBUF_WRITABLE && object->flags & FRL_CONST)
        return frl_fail(PyExc_BufferError, "this %s is const", frl_short_name(Py_TYPE(object)));

    Py_ssize_t shape[FRL_MAX_RANK];
    int rank = 0, is_array = !frl_is_instance(object);
    if (is_array) shape[rank++] = frl_element_count(object);
    const frl_type *leaf = frl_leaf_type(object->type, shape, &rank);
    if ((request & PyBUF_F_CONTIGUOUS) == PyBUF_F_CONTIGUOUS && rank > 1)
        return frl_fail(PyExc_BufferError, "a C array is not in Fortran order");
    Py_ssize_t size = is_array ? object->extent : (Py_ssize_t)leaf->size;
    PyBuffer_FillInfo(view, NULL, object->address, size, !!(object->flags & FRL_CONST), PyBUF_SIMPLE);

    if (request & PyBUF_FORMAT && !(view->format = (char *)frl_item_format(leaf))) return -1;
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
    frl_pin(object);
    return 0;
}

static void frl_object_release_buffer(frl_object *object, Py_buffer *view) {
    PyMem_Free(view->internal);
    frl_unpin(object);
}

#define FRL_BUFFER_SLOTS                                                                                               \
    {Py_bf_getbuffer, frl_object_get_buffer}, {                                                                        \
        Py_bf_releasebuffer, frl_object_release_buffer                                                                 \
    }
