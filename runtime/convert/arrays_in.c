/* Arrays as arguments: used in place where they fit, and copied only if C will not write to them. */

/* The span takes over `copy`, in place of whatever it held. */
static void fr_lend_copy(fr_span *span, fr_object *copy) {
    fr_release(span);
    span->source = (PyObject *)copy;
    span->holds = FR_HOLDS_REFERENCE;
    span->traits = 0;
    span->data = copy->address;
    span->size = copy->extent;
}

static FR_COLD int fr_refuse_items(const fr_strided *array, const fr_type *leaf, unsigned flags) {
    PyObject *wanted = fr_describe_items(leaf->kind, leaf->size, NULL);
    PyObject *came = wanted ? fr_describe_items(array->kind, (size_t)array->item_size, array->format) : NULL;
    if (came)
        PyErr_Format(PyExc_TypeError, "expected an array of %s (%U), got one of %s%U, which %s", leaf->name, wanted,
                     array->is_swapped ? "byte-swapped " : "", came,
                     flags & FR_WRITABLE ? "is not converted because C writes to it" : "does not convert safely");
    Py_XDECREF(wanted);
    Py_XDECREF(came);
    return -1;
}

/* Bytes with no type of their own are far more likely packed data than small numbers. */
static int fr_is_raw_bytes(PyObject *value, const fr_strided *array) {
    return array->format && array->item_size == 1 && array->kind == FR_UNSIGNED && !fr_is_ndarray(value) &&
           strcmp(Py_TYPE(value)->tp_name, "array.array") != 0;
}

/* 1 if the items can be used as they are, 0 if they have to be converted, -1 if they are refused. */
static int fr_judge_items(PyObject *value, const fr_strided *array, const fr_type *leaf, unsigned flags) {
    if (array->kind == FR_OBJECT)
        return fr_fail(PyExc_TypeError, "expected an array of plain data, got one of objects");
    if (leaf->kind == FR_VOID) return 1;
    if (leaf->kind == FR_RECORD) return fr_check_record_items(value, array, leaf) < 0 ? -1 : 1;
    if (!fr_is_scalar(leaf)) return fr_expected(value, "a Pointer to %s", leaf->name);
    int is_same = fr_has_items_of(array, leaf) || (fr_is_byte(leaf) && fr_is_raw_bytes(value, array));
    if (is_same && !array->is_swapped) return 1;
    int converts = is_same || (flags & FR_ANY_NUMBER ? fr_converts_by_value(array->kind, leaf)
                                                     : fr_converts_safely(array->kind, (size_t)array->item_size, leaf));
    if (!converts || flags & FR_WRITABLE) return fr_refuse_items(array, leaf, flags);
    return fr_is_raw_bytes(value, array) ? fr_expected(value, "an array of %s", leaf->name) : 0;
}

/* Gives the span its count and shape. The last axes of the array are the target's own, if that is a fixed array. */
static int fr_set_shape(fr_span *span, int rank, const Py_ssize_t *shape, const fr_type *target) {
    Py_ssize_t inner[FR_MAX_RANK];
    int inner_rank = 0;
    fr_leaf_type(target, inner, &inner_rank);
    Py_ssize_t element_size = (Py_ssize_t)fr_element_type(target)->size;
    span->count = element_size ? span->size / element_size : 0;
    Py_ssize_t item_count = 1;
    for (int axis = 0; axis < rank; axis++)
        item_count *= shape[axis];
    /* A void * is measured in bytes, so only an array of bytes keeps its axes. */
    int is_flat = target->kind == FR_VOID ? item_count != span->count
                                          : inner_rank && rank == 1 && span->count * element_size == span->size;
    if (is_flat) {
        span->rank = 1;
        span->shape[0] = span->count;
        return 0;
    }
    span->rank = rank - inner_rank;
    if (span->rank < 0 || memcmp(shape + span->rank, inner, (size_t)inner_rank * sizeof *inner) != 0) {
        PyObject *came = fr_shape_tuple(rank, shape);
        if (came) PyErr_Format(PyExc_ValueError, "expected an array of %s, got shape %S", target->name, came);
        Py_XDECREF(came);
        return -1;
    }
    memcpy(span->shape, shape, (size_t)span->rank * sizeof *shape);
    return 0;
}

/* The span holds what `array` describes. */
static int fr_lend_strided(PyObject *value, fr_span *span, const fr_strided *array, const fr_type *target,
                           unsigned flags) {
    const fr_type *leaf = fr_leaf_type(target, NULL, NULL);
    int is_usable = fr_judge_items(value, array, leaf, flags), is_fortran = flags & FR_FORTRAN;
    if (is_usable < 0) return -1;
    Py_ssize_t count = fr_item_count(array);
    int is_aligned = !count || !leaf->alignment || (uintptr_t)array->data % leaf->alignment == 0;
    int is_contiguous = fr_is_contiguous(array, is_fortran);

    if (flags & FR_WRITABLE) {
        if (array->is_read_only)
            return fr_fail(PyExc_TypeError, "expected a writable buffer, got a read-only %s",
                           fr_short_name(Py_TYPE(value)));
        if (!is_contiguous || !is_aligned)
            return fr_fail(PyExc_ValueError, "expected an array that is %s, because C writes to it in place",
                           !is_aligned  ? "aligned"
                           : is_fortran ? "contiguous in Fortran order"
                                        : "contiguous in C order");
    }
    /* An empty tensor may have no address, which C would take for a missing argument. */
    if (is_usable && is_contiguous && is_aligned && array->data) {
        span->data = array->data;
        span->size = count * array->item_size;
        span->traits = array->is_read_only ? FR_SPAN_READ_ONLY : 0;
    } else {
        fr_object *copy = fr_new_array(fr_element_type(leaf), leaf->kind == FR_VOID ? count * array->item_size : count);
        if (!copy || fr_gather(array, is_usable ? NULL : leaf, is_fortran, copy->address) < 0) {
            Py_XDECREF(copy);
            return -1;
        }
        fr_lend_copy(span, copy);
    }
    return fr_set_shape(span, array->rank, array->shape, target);
}

/* 0 or -1 as usual, or 1 if the value is neither a buffer nor a tensor. */
static int fr_lend_array(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    fr_strided array;
    int status;
    if (PyObject_CheckBuffer(value)) {
        fr_is_ndarray(value); /* opens the quick way for the next one */
        status = fr_open_buffer(value, span, &array);
    } else {
        PyObject *method;
        int found = PyList_Check(value) || PyTuple_Check(value) ? 0 : fr_find_attribute(value, "__dlpack__", &method);
        if (found <= 0) return found < 0 ? -1 : 1;
        status = fr_open_tensor(value, method, span, &array);
        Py_DECREF(method);
    }
    if (status == 0) status = fr_lend_strided(value, span, &array, target, flags);
    if (status < 0) fr_release(span);
    return status;
}

static int fr_is_sequence(PyObject *value) {
    if (PyList_Check(value) || PyTuple_Check(value)) return 1;
    if (PyUnicode_Check(value) || PyBytes_Check(value) || !PySequence_Check(value)) return 0;
    return !(fr_numpy.array_type && PyObject_TypeCheck(value, fr_numpy.array_type) && !((fr_ndarray *)value)->rank);
}

/* The shape that nested sequences claim, going by their first items. */
static int fr_measure_sequence(PyObject *value, Py_ssize_t *shape, int *rank) {
    PyObject *current = Py_NewRef(value);
    while (current && fr_is_sequence(current)) {
        Py_ssize_t length = fr_check_rank(*rank + 1) < 0 ? -1 : PySequence_Size(current);
        if (length >= 0) shape[(*rank)++] = length;
        if (length == 0) break;
        Py_SETREF(current, length < 0 ? NULL : PySequence_GetItem(current, 0));
    }
    Py_XDECREF(current);
    return current ? 0 : -1;
}

/* Stores nested sequences of exactly this shape. `holder` is the object that the memory belongs to. */
static int fr_scatter(PyObject *value, int rank, const Py_ssize_t *shape, const Py_ssize_t *strides,
                      const fr_type *leaf, char *out, fr_object *holder) {
    if (!fr_is_sequence(value)) return fr_expected(value, "a sequence of %zd items", shape[0]);
    PyObject *items = PySequence_Fast(value, "expected a sequence");
    if (!items) return -1;
    int status = 0, is_double = rank == 1 && leaf->kind == FR_REAL && leaf->size == sizeof(double);
    /* Converting an item can run Python code that shortens the list. */
    for (Py_ssize_t index = 0; status == 0 && (index == 0 || index < shape[0]); index++, out += strides[0]) {
        if (PySequence_Fast_GET_SIZE(items) != shape[0])
            status =
                fr_fail(PyExc_ValueError, "expected %zd items, got %zd", shape[0], PySequence_Fast_GET_SIZE(items));
        if (status < 0 || shape[0] == 0) break;
        PyObject *item = PySequence_Fast_GET_ITEM(items, index);
        if (is_double && PyFloat_CheckExact(item)) {
            memcpy(out, &((PyFloatObject *)item)->ob_fval, sizeof(double));
            continue;
        }
        Py_INCREF(item);
        status = rank > 1 ? fr_scatter(item, rank - 1, shape + 1, strides + 1, leaf, out, holder)
                          : fr_store(leaf, out, item, holder);
        Py_DECREF(item);
        if (status < 0) fr_prefix_error("item %zd: ", index);
    }
    Py_DECREF(items);
    return status;
}

static int fr_lend_sequence(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    Py_ssize_t shape[FR_MAX_RANK], strides[FR_MAX_RANK], count = 1;
    int rank = 0;
    const fr_type *leaf = fr_leaf_type(target, NULL, NULL);
    /* The items of a char[N] array are strings, and those of a pointer array are not copied along. */
    if (leaf->kind == FR_POINTER || (leaf != target && leaf->kind == FR_CHAR)) {
        leaf = target;
        if ((shape[rank++] = PySequence_Size(value)) < 0) return -1;
    } else if (fr_measure_sequence(value, shape, &rank) < 0) {
        return -1;
    }
    for (int step = 0; step < rank; step++) {
        int axis = fr_axis_at(rank, step, flags & FR_FORTRAN);
        strides[axis] = count * (Py_ssize_t)leaf->size;
        if (__builtin_mul_overflow(count, shape[axis], &count) || count > PY_SSIZE_T_MAX / 2 / (Py_ssize_t)leaf->size)
            return fr_fail(PyExc_OverflowError, "the sequence has more items than memory can hold");
    }
    fr_object *copy = fr_new_array(leaf, count);
    if (!copy) return -1;
    fr_lend_copy(span, copy);
    int status = fr_scatter(value, rank, shape, strides, leaf, copy->address, copy);
    if (status == 0) status = fr_set_shape(span, rank, shape, leaf == target ? &fr_byte_type : target);
    if (status < 0) fr_release(span);
    if (leaf == target) span->count = count;
    return status;
}
