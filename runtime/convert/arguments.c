/* From a Python value to a pointer argument. After a failure the span holds nothing. */

void fr_lend_raw(fr_span *span, const void *data) {
    span->holds = span->traits = 0;
    span->source = NULL;
    span->data = (void *)data;
    span->count = span->size = -1;
    span->rank = 0;
}

static inline void fr_lend_whole(fr_span *span, fr_object *object, Py_ssize_t count) {
    fr_pin(span, (PyObject *)object);
    span->traits = FR_SPAN_OBJECT;
    span->size = object->extent;
    span->count = span->shape[0] = count;
    span->rank = 1;
}

static FR_COLD int fr_refuse_pointer(PyObject *value, const fr_type *target, unsigned flags) {
    const char *writable = flags & FR_WRITABLE ? "a writable" : "an";
    if (flags & FR_ONLY_POINTER || (!target->size && target->kind != FR_VOID && target->kind != FR_RECORD) ||
        target->kind == FR_POINTER)
        fr_expected(value, "a Pointer to %s, such as ffi.new() gives", target->name);
    else if (target->kind == FR_RECORD)
        fr_expected(value, flags & FR_COUNTED ? "an array of %s" : "%s", fr_class_of(target)->name);
    else if (target->kind == FR_VOID)
        fr_expected(value, "%s buffer, a Pointer or a struct", flags & FR_WRITABLE ? "a writable" : "a");
    else if (flags & FR_TAKES_STR)
        fr_expected(value, flags & FR_WRITABLE ? "a writable buffer, str or bytes" : "str, bytes or a path");
    else if (fr_is_byte(target))
        fr_expected(value, flags & FR_WRITABLE ? "a writable buffer, such as a bytearray" : "bytes or another buffer");
    else
        fr_expected(value, "%s array of %s, or a Pointer to one", writable, target->name);

    if (value == Py_None)
        fr_append_hint("pass ffi.NULL if C allows a null pointer here");
    else if (fr_is_object(value) && ((fr_object *)value)->type->kind == FR_VOID)
        fr_append_hint("ffi.cast() gives it a type");
    return -1;
}

static int fr_lend_object(fr_object *object, fr_span *span, const fr_type *target, unsigned flags) {
    if (fr_check_open(object) < 0) return -1;
    if (flags & FR_WRITABLE && object->flags & FR_CONST)
        return fr_expected((PyObject *)object, "memory that C may write to");
    if (target->alignment && (uintptr_t)object->address % target->alignment && object->flags & FR_VIEW)
        return fr_fail(PyExc_ValueError, "expected an aligned %s, got one inside packed data; copy it first",
                       target->name);
    Py_ssize_t element_size = (Py_ssize_t)fr_element_type(target)->size;
    fr_lend_whole(span, object, object->extent >= 0 && element_size ? object->extent / element_size : -1);
    if (object->flags & FR_FROZEN) span->traits |= FR_SPAN_READ_ONLY;
    return 0;
}

static int fr_lend_base(fr_object *object, fr_span *span, const fr_type *base, unsigned flags) {
    if (fr_lend_object(object, span, object->type, flags) < 0) return -1;
    span->data = fr_address_as(object, base);
    span->count = span->size = -1;
    return 0;
}

/* 0 or -1 as usual, or 1 if it is not a value of these kinds. */
static int fr_lend_data(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    int is_text = PyUnicode_Check(value) || (PyBytes_Check(value) && fr_is_text_unit(target));
    if (is_text && flags & FR_TAKES_STR) return fr_lend_text(value, span, fr_element_type(target), flags);
    if (PyUnicode_Check(value)) return 1;
    if (PyBytes_CheckExact(value) && !(flags & FR_WRITABLE) && fr_is_byte(fr_element_type(target))) {
        fr_lend_characters(span, value, PyBytes_AS_STRING(value), PyBytes_GET_SIZE(value));
        return 0;
    }
    int status = fr_lend_array(value, span, target, flags);
    if (status == 1 && flags & FR_TAKES_STR) status = fr_lend_path(value, span, fr_element_type(target), flags);
    int is_copyable = !(flags & FR_WRITABLE) && target->size && target->kind != FR_CHAR;
    if (status == 1 && is_copyable && fr_is_sequence(value)) status = fr_lend_sequence(value, span, target, flags);
    return status;
}

/* Makes sure that C finds a zero before the memory ends. */
static int fr_ensure_terminator(fr_span *span, const fr_type *target, unsigned flags) {
    const fr_type *element = fr_element_type(target);
    if (span->size < 0 || span->traits & FR_SPAN_TEXT) return 0;
    if (fr_count_until_zero(span->data, element->size, span->size) < span->count) return 0;
    if (!(flags & FR_WRITABLE)) return fr_copy_span(span, element);
    fr_release(span);
    return fr_fail(PyExc_ValueError, "expected an array that ends with a zero");
}

/* An Array of T[3] can go as T * and the other way round, and one of numbers converts like any other array. */
static int fr_may_go_as_buffer(const fr_object *object, const fr_type *target, unsigned flags) {
    if (Py_TYPE(object) != fr_shared->array_type || fr_leaf_type(object->type, NULL, NULL)->kind == FR_POINTER)
        return 0;
    if (object->type->kind == FR_ARRAY || target->kind == FR_ARRAY) return 1;
    return fr_is_scalar(object->type) && fr_is_scalar(target) && !(flags & (FR_WRITABLE | FR_ONLY_POINTER));
}

static FR_NOINLINE int fr_lend_anything(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    if (value == fr_shared->null || (value == Py_None && flags & FR_NULLABLE)) {
        fr_lend_raw(span, NULL);
        return 0;
    }
    fr_object *object = fr_is_object(value) ? (fr_object *)value : NULL;
    int status = 1;
    if (object && (target->kind == FR_VOID || fr_same_type(object->type, target)))
        status = fr_lend_object(object, span, target, flags);
    else if (object && !(flags & FR_COUNTED) && fr_derives_from(object, target))
        status = fr_lend_base(object, span, target, flags);
    else if (object ? fr_may_go_as_buffer(object, target, flags) : value != Py_None && !(flags & FR_ONLY_POINTER))
        status = fr_lend_data(value, span, target, flags);
    if (status) return status < 0 ? -1 : fr_refuse_pointer(value, target, flags);

    if (target->kind == FR_RECORD && span->count == 0 && target->size && !(flags & (FR_COUNTED | FR_TERMINATED))) {
        fr_release(span);
        return fr_fail(PyExc_ValueError, "expected %s, got an empty array", fr_class_of(target)->name);
    }
    int is_string = flags & FR_TAKES_STR && fr_is_text_unit(target) && !(flags & (FR_COUNTED | FR_WRITABLE));
    return is_string || flags & FR_TERMINATED ? fr_ensure_terminator(span, target, flags) : 0;
}

int fr_get_pointer(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    if (Py_TYPE(value) == fr_numpy.array_type && fr_lend_ndarray(value, span, target, flags)) return 0;
    return fr_lend_anything(value, span, target, flags);
}

int fr_get_instance(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    if (!fr_is_plain_instance(value, target)) return fr_lend_anything(value, span, target, flags);
    fr_lend_whole(span, (fr_object *)value, -1);
    return 0;
}

/* C gets a copy of the struct, so it may be const or unaligned. */
int fr_get_record(PyObject *value, fr_span *span, const fr_type *type) {
    fr_object *object = (fr_object *)value;
    if (FR_UNLIKELY(Py_TYPE(value) != fr_class_of(type)->state->python_type) &&
        !(fr_is_object(value) && fr_is_instance(object) && fr_same_type(object->type, type)))
        return fr_expected(value, "%s", fr_class_of(type)->name);
    if (fr_check_open(object) < 0) return -1;
    fr_lend_whole(span, object, 1);
    return 0;
}

int fr_copy_any_record(PyObject *value, void *out, const fr_type *type) {
    fr_span span;
    fr_prepare(&span);
    if (fr_get_record(value, &span, type) < 0) return -1;
    memcpy(out, span.data, type->size);
    fr_release(&span);
    return 0;
}

int fr_get_address(PyObject *value, fr_span *span) {
    if (fr_is_object(value)) return fr_get_pointer(value, span, &fr_void_type, 0);
    fr_unsigned_wide bits = 0;
    if (fr_get_bits(value, sizeof(void *) * 8, 0, &bits) < 0) return -1;
    fr_lend_raw(span, (void *)(uintptr_t)bits);
    return 0;
}

/* The flags that suit a value stored where a pointer of this type goes. */
static unsigned fr_flags_for(const fr_type *pointer) {
    return (pointer->traits & FR_CONST_TARGET ? 0 : FR_WRITABLE) |
           (fr_is_text_unit(pointer->target) ? FR_TAKES_STR : 0);
}

static int fr_get_row(PyObject *value, fr_span *row, const fr_type *pointer, unsigned flags) {
    if (pointer->target->kind == FR_POINTER) return fr_get_rows(value, row, pointer->target, flags & FR_INPUT_ROWS);
    if (pointer->target->kind == FR_FUNCTION) return fr_get_callback(value, row, pointer->target, NULL, 0);
    unsigned row_flags = fr_flags_for(pointer) | (pointer->target->kind == FR_RECORD ? 0 : FR_COUNTED);
    if (row_flags & FR_TAKES_STR) row_flags &= ~FR_COUNTED;
    /* Text that is not const still gets a private copy. */
    if (flags & FR_INPUT_ROWS && !(row_flags & FR_TAKES_STR)) row_flags &= ~FR_WRITABLE;
    return fr_get_pointer(value, row, pointer->target, row_flags);
}

/* Each inner axis gets the least extent that any row has on it. */
static void fr_merge_row_shape(fr_span *span, const fr_span *row) {
    if (row->count < 0) return;
    int is_nested = row->traits & FR_SPAN_NESTED, row_rank = is_nested ? row->rank : 1;
    for (int axis = 1; axis <= row_rank && axis < FR_MAX_RANK; axis++) {
        Py_ssize_t extent = is_nested ? row->shape[axis - 1] : row->count;
        if (axis >= span->rank) span->shape[span->rank++] = extent;
        if (extent != span->shape[axis]) span->ragged_axes |= 1u << axis;
        if (extent < span->shape[axis]) span->shape[axis] = extent;
    }
    if (is_nested) span->ragged_axes |= row->ragged_axes << 1;
}

static int fr_add_row(fr_span *span, fr_object *table, Py_ssize_t index, PyObject *value, unsigned flags) {
    fr_span row;
    fr_prepare(&row);
    if (fr_get_row(value, &row, table->type, flags) < 0) return fr_prefix_error("item %zd: ", index);
    ((void **)table->address)[index] = table->type->target->kind == FR_FUNCTION ? (void *)row.code : row.data;
    fr_merge_row_shape(span, &row);
    fr_keeper **list = row.source ? fr_kept_list(table) : NULL;
    fr_keeper *keeper = list ? fr_keeper_of(&row) : NULL;
    if (keeper) fr_push_keeper(list, keeper);
    int status = row.source && !keeper ? -1 : 0;
    fr_release(&row);
    return status;
}

int fr_get_rows(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    int is_table = fr_is_object(value) && fr_same_type(((fr_object *)value)->type, target);
    if (is_table || value == Py_None || value == fr_shared->null) return fr_get_pointer(value, span, target, flags);
    if (!fr_is_sequence(value)) return fr_expected(value, "a list with an item for each %s", target->name);
    PyObject *items = PySequence_Tuple(value);
    fr_object *table = items ? fr_new_array(target, PyTuple_GET_SIZE(items)) : NULL;
    int status = table ? 0 : -1;
    if (table) {
        fr_lend_copy(span, table);
        span->traits = FR_SPAN_NESTED;
        span->count = span->shape[0] = PyTuple_GET_SIZE(items);
        span->rank = 1;
        span->ragged_axes = 0;
    }
    for (Py_ssize_t index = 0; status == 0 && index < span->count; index++)
        status = fr_add_row(span, table, index, PyTuple_GET_ITEM(items, index), flags);
    Py_XDECREF(items);
    if (status < 0) fr_release(span);
    return status;
}
