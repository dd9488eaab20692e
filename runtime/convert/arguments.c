/* From a Python value to a pointer argument. After a failure the span holds nothing. */

void frl_lend_raw(frl_span *span, const void *data) {
    span->holds = span->traits = 0;
    span->source = NULL;
    span->data = (void *)data;
    span->count = span->size = -1;
    span->rank = 0;
}

static inline void frl_lend_whole(frl_span *span, frl_object *object, Py_ssize_t count) {
    frl_pin_in_span(span, (PyObject *)object);
    span->traits = FRL_SPAN_OBJECT;
    span->size = object->extent;
    span->count = span->shape[0] = count;
    span->rank = 1;
}

static FRL_COLD int frl_refuse_pointer(PyObject *value, const frl_type *target, unsigned flags) {
    const char *writable = flags & FRL_WRITABLE ? "a writable" : "an";
    if (flags & FRL_ONLY_POINTER || (!target->size && target->kind != FRL_VOID && target->kind != FRL_RECORD) ||
        target->kind == FRL_POINTER)
        frl_expected(value, "a Pointer to %s, such as ffi.new() gives", target->name);
    else if (target->kind == FRL_RECORD)
        frl_expected(value, flags & FRL_COUNTED ? "an array of %s" : "%s", frl_class_of(target)->name);
    else if (target->kind == FRL_VOID)
        frl_expected(value, "%s buffer, a Pointer or a struct", flags & FRL_WRITABLE ? "a writable" : "a");
    else if (flags & FRL_TAKES_STR)
        frl_expected(value, flags & FRL_WRITABLE ? "a writable buffer, str or bytes" : "str, bytes or a path");
    else if (frl_is_byte(target))
        frl_expected(value,
                     flags & FRL_WRITABLE ? "a writable buffer, such as a bytearray" : "bytes or another buffer");
    else
        frl_expected(value, "%s array of %s, or a Pointer to one", writable, target->name);

    if (value == Py_None)
        frl_append_hint("pass ffi.NULL if C allows a null pointer here");
    else if (frl_is_object(value) && ((frl_object *)value)->type->kind == FRL_VOID)
        frl_append_hint("ffi.cast() gives it a type");
    return -1;
}

/* Adds the setting that would let through a value which was refused because C may write to it. Returns -1. */
static FRL_COLD int frl_hint_at_direction(PyObject *value, const frl_type *target, unsigned flags) {
    if (!(flags & FRL_DIRECTION_UNKNOWN) || frl_is_object(value)) return -1;
    if (frl_is_sequence(value) || PyBytes_Check(value))
        frl_append_hint("if C only reads it, declare it const, or set dir = \"in\" for it in ferrule.toml");
    else if ((PyLong_Check(value) || PyFloat_Check(value)) && !(flags & FRL_COUNTED) && !frl_is_byte(target))
        frl_append_hint("if C writes one value there, set dir = \"out\" or \"inout\" for it in ferrule.toml");
    return -1;
}

static int frl_lend_object(frl_object *object, frl_span *span, const frl_type *target, unsigned flags) {
    if (frl_check_open(object) < 0) return -1;
    if (flags & FRL_WRITABLE && object->flags & FRL_CONST)
        return frl_cpp_of(object->type) ? frl_check_writable(object)
                                        : frl_expected((PyObject *)object, "memory that C may write to");
    if (target->alignment && (uintptr_t)object->address % target->alignment && object->flags & FRL_VIEW)
        return frl_fail(PyExc_ValueError, "expected an aligned %s, got one inside packed data; copy it first",
                        target->name);
    if (object->flags & (FRL_VIEW | FRL_BARE) && !(flags & FRL_LET_GO)) frl_expose(object);
    Py_ssize_t element_size = (Py_ssize_t)frl_element_type(target)->size;
    frl_lend_whole(span, object, object->extent >= 0 && element_size ? object->extent / element_size : -1);
    if (object->flags & FRL_FROZEN) span->traits |= FRL_SPAN_READ_ONLY;
    return 0;
}

static int frl_lend_base(frl_object *object, frl_span *span, const frl_type *base, unsigned flags) {
    if (frl_lend_object(object, span, object->type, flags) < 0) return -1;
    span->data = frl_address_as(object, base);
    span->count = span->size = -1;
    return 0;
}

/* 0 or -1 as usual, or 1 if it is not a value of these kinds. */
static int frl_lend_data(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    int is_text = PyUnicode_Check(value) || (PyBytes_Check(value) && frl_is_text_unit(target));
    if (is_text && flags & FRL_TAKES_STR) return frl_lend_text(value, span, frl_element_type(target), flags);
    if (PyUnicode_Check(value)) return 1;
    if (PyBytes_CheckExact(value) && !(flags & FRL_WRITABLE) && frl_is_byte(frl_element_type(target))) {
        frl_lend_characters(span, value, PyBytes_AS_STRING(value), PyBytes_GET_SIZE(value));
        return 0;
    }
    int status = frl_lend_array(value, span, target, flags);
    if (status == 1 && flags & FRL_TAKES_STR) status = frl_lend_path(value, span, frl_element_type(target), flags);
    int is_copyable = !(flags & FRL_WRITABLE) && target->size && target->kind != FRL_CHAR;
    if (status == 1 && is_copyable && frl_is_sequence(value)) status = frl_lend_sequence(value, span, target, flags);
    return status;
}

/* Makes sure that C finds a zero before the memory ends. */
static int frl_ensure_terminator(frl_span *span, const frl_type *target, unsigned flags) {
    const frl_type *element = frl_element_type(target);
    if (span->size < 0 || span->traits & FRL_SPAN_TEXT) return 0;
    if (frl_count_until_zero(span->data, element->size, span->size) < span->count) return 0;
    if (!(flags & FRL_WRITABLE)) return frl_copy_span(span, element);
    frl_release(span);
    return frl_fail(PyExc_ValueError, "expected an array that ends with a zero");
}

/* An Array of T[3] can go as T * and the other way round, and one of numbers converts like any other array. */
static int frl_may_go_as_buffer(const frl_object *object, const frl_type *target, unsigned flags) {
    if (Py_TYPE(object) != frl_shared->array_type || frl_leaf_type(object->type, NULL, NULL)->kind == FRL_POINTER)
        return 0;
    if (object->type->kind == FRL_ARRAY || target->kind == FRL_ARRAY) return 1;
    return frl_is_scalar(object->type) && frl_is_scalar(target) && !(flags & (FRL_WRITABLE | FRL_ONLY_POINTER));
}

static FRL_NOINLINE int frl_lend_anything(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    if (value == frl_shared->null || (value == Py_None && flags & FRL_NULLABLE)) {
        frl_lend_raw(span, NULL);
        return 0;
    }
    frl_object *object = frl_is_object(value) ? (frl_object *)value : NULL;
    int status = 1;
    if (object && (target->kind == FRL_VOID || frl_same_type(object->type, target)))
        status = frl_lend_object(object, span, target, flags);
    else if (object && !(flags & FRL_COUNTED) && frl_derives_from(object, target))
        status = frl_lend_base(object, span, target, flags);
    else if (object ? frl_may_go_as_buffer(object, target, flags) : value != Py_None && !(flags & FRL_ONLY_POINTER))
        status = frl_lend_data(value, span, target, flags);
    if (status > 0) frl_refuse_pointer(value, target, flags);
    if (status) return frl_hint_at_direction(value, target, flags);

    if (target->kind == FRL_RECORD && span->count == 0 && target->size && !(flags & (FRL_COUNTED | FRL_TERMINATED))) {
        frl_release(span);
        return frl_fail(PyExc_ValueError, "expected %s, got an empty array", frl_class_of(target)->name);
    }
    int is_string = flags & FRL_TAKES_STR && frl_is_text_unit(target) && !(flags & (FRL_COUNTED | FRL_WRITABLE));
    return is_string || flags & FRL_TERMINATED ? frl_ensure_terminator(span, target, flags) : 0;
}

int frl_get_pointer(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    if (Py_TYPE(value) == frl_numpy.array_type && frl_lend_ndarray(value, span, target, flags)) return 0;
    return frl_lend_anything(value, span, target, flags);
}

int frl_get_instance(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    if (!frl_is_plain_instance(value, target)) return frl_lend_anything(value, span, target, flags);
    frl_lend_whole(span, (frl_object *)value, -1);
    return 0;
}

/* C gets a copy of the struct, so it may be const or unaligned. */
int frl_get_record(PyObject *value, frl_span *span, const frl_type *type) {
    frl_object *object = (frl_object *)value;
    if (FRL_UNLIKELY(Py_TYPE(value) != frl_class_of(type)->state->python_type) &&
        !(frl_is_object(value) && frl_is_instance(object) && frl_same_type(object->type, type)))
        return frl_expected(value, "%s", frl_class_of(type)->name);
    if (frl_check_open(object) < 0) return -1;
    frl_lend_whole(span, object, 1);
    return 0;
}

int frl_copy_any_record(PyObject *value, void *out, const frl_type *type) {
    frl_span span;
    frl_prepare(&span);
    if (frl_get_record(value, &span, type) < 0) return -1;
    memcpy(out, span.data, type->size);
    frl_release(&span);
    return 0;
}

int frl_get_address(PyObject *value, frl_span *span) {
    if (frl_is_object(value)) return frl_get_pointer(value, span, &frl_void_type, 0);
    frl_unsigned_wide bits = 0;
    if (frl_get_bits(value, sizeof(void *) * 8, 0, &bits) < 0) return -1;
    frl_lend_raw(span, (void *)(uintptr_t)bits);
    return 0;
}

int frl_get_handle(PyObject *value, void *out) {
    uintptr_t handle = 0;
    if (frl_is_object(value)) {
        frl_span span;
        frl_prepare(&span);
        int status = frl_get_address(value, &span);
        frl_release(&span);
        if (status < 0) return -1;
        handle = (uintptr_t)span.data;
    } else if (value != Py_None) {
        if (!PyIndex_Check(value)) return frl_expected(value, "a handle, as an int");
        Py_ssize_t clipped = PyNumber_AsSsize_t(value, NULL);
        if (clipped == -1 && PyErr_Occurred()) return -1;
        if (frl_get_integer(value, &handle, sizeof handle, clipped < 0) < 0) return -1;
    }
    memcpy(out, &handle, sizeof handle);
    return 0;
}

/* The flags that suit a value stored where a pointer of this type goes. */
static unsigned frl_flags_for(const frl_type *pointer) {
    return (pointer->traits & FRL_CONST_TARGET ? 0 : FRL_WRITABLE) |
           (frl_is_text_unit(pointer->target) ? FRL_TAKES_STR : 0);
}

static int frl_get_row(PyObject *value, frl_span *row, const frl_type *pointer, unsigned flags) {
    if (pointer->target->kind == FRL_POINTER) return frl_get_rows(value, row, pointer->target, flags & FRL_INPUT_ROWS);
    if (pointer->target->kind == FRL_FUNCTION) return frl_get_callback(value, row, pointer->target, NULL, 0);
    unsigned row_flags = frl_flags_for(pointer) | (pointer->target->kind == FRL_RECORD ? 0 : FRL_COUNTED);
    if (row_flags & FRL_TAKES_STR) row_flags &= ~FRL_COUNTED;
    /* Text that is not const still gets a private copy. */
    if (flags & FRL_INPUT_ROWS && !(row_flags & FRL_TAKES_STR)) row_flags &= ~FRL_WRITABLE;
    return frl_get_pointer(value, row, pointer->target, row_flags);
}

/* Each inner axis gets the least extent that any row has on it. */
static void frl_merge_row_shape(frl_span *span, const frl_span *row) {
    if (row->count < 0) return;
    int is_nested = row->traits & FRL_SPAN_NESTED, row_rank = is_nested ? row->rank : 1;
    for (int axis = 1; axis <= row_rank && axis < FRL_MAX_RANK; axis++) {
        Py_ssize_t extent = is_nested ? row->shape[axis - 1] : row->count;
        if (axis >= span->rank) span->shape[span->rank++] = extent;
        if (extent != span->shape[axis]) span->ragged_axes |= 1u << axis;
        if (extent < span->shape[axis]) span->shape[axis] = extent;
    }
    if (is_nested) span->ragged_axes |= row->ragged_axes << 1;
}

static int frl_add_row(frl_span *span, frl_object *table, Py_ssize_t index, PyObject *value, unsigned flags) {
    frl_span row;
    frl_prepare(&row);
    if (frl_get_row(value, &row, table->type, flags) < 0) return frl_prefix_error("item %zd: ", index);
    ((void **)table->address)[index] = table->type->target->kind == FRL_FUNCTION ? (void *)row.code : row.data;
    frl_merge_row_shape(span, &row);
    frl_keeper **list = row.source ? frl_kept_list(table) : NULL;
    frl_keeper *keeper = list ? frl_keeper_of(&row) : NULL;
    if (keeper) frl_push_keeper(list, keeper);
    int status = row.source && !keeper ? -1 : 0;
    frl_release(&row);
    return status;
}

int frl_get_rows(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    int is_table = frl_is_object(value) && frl_same_type(((frl_object *)value)->type, target);
    if (is_table || value == Py_None || value == frl_shared->null) return frl_get_pointer(value, span, target, flags);
    if (!frl_is_sequence(value)) return frl_expected(value, "a list with an item for each %s", target->name);
    PyObject *items = PySequence_Tuple(value);
    frl_object *table = items ? frl_new_array(target, PyTuple_GET_SIZE(items)) : NULL;
    int status = table ? 0 : -1;
    if (table) {
        frl_lend_copy(span, table);
        span->traits = FRL_SPAN_NESTED;
        span->count = span->shape[0] = PyTuple_GET_SIZE(items);
        span->rank = 1;
        span->ragged_axes = 0;
    }
    for (Py_ssize_t index = 0; status == 0 && index < span->count; index++)
        status = frl_add_row(span, table, index, PyTuple_GET_ITEM(items, index), flags);
    Py_XDECREF(items);
    if (status < 0) frl_release(span);
    return status;
}
