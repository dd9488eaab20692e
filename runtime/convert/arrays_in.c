/* Arrays as arguments: used in place where they fit, and copied only if C will not write to them. */

/* The span takes over `copy`, in place of whatever it held. */
static void frl_lend_copy(frl_span *span, frl_object *copy) {
    frl_release(span);
    span->source = (PyObject *)copy;
    span->holds = FRL_HOLDS_REFERENCE;
    span->traits = 0;
    span->data = copy->address;
    span->size = copy->extent;
}

static FRL_COLD int frl_refuse_items(const frl_strided *array, const frl_type *leaf, unsigned flags) {
    PyObject *wanted = frl_describe_items(leaf->kind, leaf->size, NULL);
    PyObject *came = wanted ? frl_describe_items(array->kind, (size_t)array->item_size, array->format) : NULL;
    if (came)
        PyErr_Format(PyExc_TypeError, "expected an array of %s (%U), got one of %s%U, which %s", leaf->name, wanted,
                     array->is_swapped ? "byte-swapped " : "", came,
                     flags & FRL_WRITABLE ? "is not converted because C writes to it" : "does not convert safely");
    Py_XDECREF(wanted);
    Py_XDECREF(came);
    return -1;
}

/* Bytes with no type of their own are far more likely packed data than small numbers. */
static int frl_is_raw_bytes(PyObject *value, const frl_strided *array) {
    return array->format && array->item_size == 1 && array->kind == FRL_UNSIGNED && !frl_is_ndarray(value) &&
           strcmp(frl_type_name(Py_TYPE(value)), "array.array") != 0;
}

/* 1 if the items can be used as they are, 0 if they have to be converted, -1 if they are refused. */
static int frl_judge_items(PyObject *value, const frl_strided *array, const frl_type *leaf, unsigned flags) {
    if (array->kind == FRL_OBJECT)
        return frl_fail(PyExc_TypeError, "expected an array of plain data, got one of objects");
    if (leaf->kind == FRL_VOID) return 1;
    if (leaf->kind == FRL_RECORD) return frl_check_record_items(value, array, leaf) < 0 ? -1 : 1;
    if (!frl_is_scalar(leaf)) return frl_expected(value, "a Pointer to %s", leaf->name);
    int is_same = frl_has_items_of(array, leaf) || (frl_is_byte(leaf) && frl_is_raw_bytes(value, array));
    if (is_same && !array->is_swapped) return 1;
    int converts =
        is_same || (flags & FRL_ANY_NUMBER ? frl_converts_by_value(array->kind, leaf)
                                           : frl_converts_safely(array->kind, (size_t)array->item_size, leaf));
    if (!converts || flags & FRL_WRITABLE) return frl_refuse_items(array, leaf, flags);
    return frl_is_raw_bytes(value, array) ? frl_expected(value, "an array of %s", leaf->name) : 0;
}

/* Gives the span its count and shape. The last axes of the array are the target's own, if that is a fixed array. */
static int frl_set_shape(frl_span *span, int rank, const Py_ssize_t *shape, const frl_type *target) {
    Py_ssize_t inner[FRL_MAX_RANK];
    int inner_rank = 0;
    frl_leaf_type(target, inner, &inner_rank);
    Py_ssize_t element_size = (Py_ssize_t)frl_element_type(target)->size;
    span->count = element_size ? span->size / element_size : 0;
    Py_ssize_t item_count = 1;
    for (int axis = 0; axis < rank; axis++)
        item_count *= shape[axis];
    /* A void * is measured in bytes, so only an array of bytes keeps its axes. */
    int is_flat = target->kind == FRL_VOID ? item_count != span->count
                                           : inner_rank && rank == 1 && span->count * element_size == span->size;
    if (is_flat) {
        span->rank = 1;
        span->shape[0] = span->count;
        return 0;
    }
    span->rank = rank - inner_rank;
    if (span->rank < 0 || memcmp(shape + span->rank, inner, (size_t)inner_rank * sizeof *inner) != 0) {
        PyObject *came = frl_shape_tuple(rank, shape);
        if (came) PyErr_Format(PyExc_ValueError, "expected an array of %s, got shape %S", target->name, came);
        Py_XDECREF(came);
        return -1;
    }
    memcpy(span->shape, shape, (size_t)span->rank * sizeof *shape);
    return 0;
}

/* Libraries that are older than _Complex declare a complex number as an array of its two parts. */
static void frl_split_complex(frl_strided *array, const frl_type *target) {
    if (array->kind != FRL_COMPLEX || array->rank == FRL_MAX_RANK) return;
    while (target->kind == FRL_ARRAY && target->target->kind == FRL_ARRAY)
        target = target->target;
    if (target->kind != FRL_ARRAY || target->target->kind != FRL_REAL || frl_array_length(target) != 2) return;
    array->kind = FRL_REAL;
    array->shape[array->rank] = 2;
    array->strides[array->rank++] = array->item_size /= 2;
}

/* The span holds what `array` describes. */
static int frl_lend_strided(PyObject *value, frl_span *span, const frl_strided *array, const frl_type *target,
                            unsigned flags) {
    const frl_type *leaf = frl_leaf_type(target, NULL, NULL);
    int is_usable = frl_judge_items(value, array, leaf, flags), is_fortran = flags & FRL_FORTRAN;
    if (is_usable < 0) return -1;
    Py_ssize_t count = frl_item_count(array);
    int is_aligned = !count || !leaf->alignment || (uintptr_t)array->data % leaf->alignment == 0;
    int is_contiguous = frl_is_contiguous(array, is_fortran);

    if (flags & FRL_WRITABLE) {
        if (array->is_read_only)
            return frl_fail(PyExc_TypeError, "expected a writable buffer, got a read-only %s",
                            frl_short_name(Py_TYPE(value)));
        if (!is_contiguous || !is_aligned)
            return frl_fail(PyExc_ValueError, "expected an array that is %s, because C writes to it in place",
                            !is_aligned  ? "aligned"
                            : is_fortran ? "contiguous in Fortran order"
                                         : "contiguous in C order");
    }
    /* An empty tensor may have no address, which C would take for a missing argument. */
    if (is_usable && is_contiguous && is_aligned && array->data) {
        span->data = array->data;
        span->size = count * array->item_size;
        span->traits = array->is_read_only ? FRL_SPAN_READ_ONLY : 0;
    } else {
        frl_object *copy =
            frl_new_array(frl_element_type(leaf), leaf->kind == FRL_VOID ? count * array->item_size : count);
        if (!copy || frl_gather(array, is_usable ? NULL : leaf, is_fortran, copy->address) < 0) {
            Py_XDECREF(copy);
            return -1;
        }
        frl_lend_copy(span, copy);
    }
    return frl_set_shape(span, array->rank, array->shape, target);
}

/* 0 or -1 as usual, or 1 if the value is neither a buffer nor a tensor. */
static int frl_lend_array(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    frl_strided array;
    int status;
    if (PyObject_CheckBuffer(value)) {
        frl_is_ndarray(value); /* opens the quick way for the next one */
        status = frl_open_buffer(value, span, &array);
    } else {
        status = frl_open_tensor(value, (flags & FRL_WRITABLE) != 0, span, &array);
    }
    if (status == 0) frl_split_complex(&array, target);
    if (status == 0) status = frl_lend_strided(value, span, &array, target, flags);
    if (status < 0) frl_release(span);
    return status;
}

static int frl_is_sequence(PyObject *value) {
    if (PyList_Check(value) || PyTuple_Check(value)) return 1;
    if (PyUnicode_Check(value) || PyBytes_Check(value) || !PySequence_Check(value)) return 0;
    return !(frl_numpy.array_type && PyObject_TypeCheck(value, frl_numpy.array_type) && !((frl_ndarray *)value)->rank);
}

/* The shape that nested sequences claim, going by their first items. */
static int frl_measure_sequence(PyObject *value, Py_ssize_t *shape, int *rank) {
    PyObject *current = Py_NewRef(value);
    while (current && frl_is_sequence(current)) {
        Py_ssize_t length = frl_check_rank(*rank + 1) < 0 ? -1 : PySequence_Size(current);
        if (length >= 0) shape[(*rank)++] = length;
        if (length == 0) break;
        Py_SETREF(current, length < 0 ? NULL : PySequence_GetItem(current, 0));
    }
    Py_XDECREF(current);
    return current ? 0 : -1;
}

/* Stores nested sequences of exactly this shape. `holder` is the object that the memory belongs to. */
static int frl_scatter(PyObject *value, int rank, const Py_ssize_t *shape, const Py_ssize_t *strides,
                       const frl_type *leaf, char *out, frl_object *holder) {
    if (!frl_is_sequence(value)) return frl_expected(value, "a sequence of %zd items", shape[0]);
    PyObject *items = PySequence_Fast(value, "expected a sequence");
    if (!items) return -1;
    int status = 0, is_double = rank == 1 && leaf->kind == FRL_REAL && leaf->size == sizeof(double);
    /* Converting an item can run Python code that shortens the list. */
    for (Py_ssize_t index = 0; status == 0 && (index == 0 || index < shape[0]); index++, out += strides[0]) {
        if (PySequence_Fast_GET_SIZE(items) != shape[0])
            status =
                frl_fail(PyExc_ValueError, "expected %zd items, got %zd", shape[0], PySequence_Fast_GET_SIZE(items));
        if (status < 0 || shape[0] == 0) break;
        PyObject *item = PySequence_Fast_GET_ITEM(items, index);
        if (is_double && PyFloat_CheckExact(item)) {
            memcpy(out, &(double){PyFloat_AS_DOUBLE(item)}, sizeof(double));
            continue;
        }
        Py_INCREF(item);
        status = rank > 1 ? frl_scatter(item, rank - 1, shape + 1, strides + 1, leaf, out, holder)
                          : frl_store(leaf, out, item, holder);
        Py_DECREF(item);
        if (status < 0) frl_prefix_error("item %zd: ", index);
    }
    Py_DECREF(items);
    return status;
}

static int frl_lend_sequence(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    Py_ssize_t shape[FRL_MAX_RANK], strides[FRL_MAX_RANK], count = 1;
    int rank = 0;
    const frl_type *leaf = frl_leaf_type(target, NULL, NULL);
    /* The items of a char[N] array are strings, and those of a pointer array are not copied along. */
    if (leaf->kind == FRL_POINTER || (leaf != target && leaf->kind == FRL_CHAR)) {
        leaf = target;
        if ((shape[rank++] = PySequence_Size(value)) < 0) return -1;
    } else if (frl_measure_sequence(value, shape, &rank) < 0) {
        return -1;
    }
    for (int step = 0; step < rank; step++) {
        int axis = frl_axis_at(rank, step, flags & FRL_FORTRAN);
        strides[axis] = count * (Py_ssize_t)leaf->size;
        if (__builtin_mul_overflow(count, shape[axis], &count) || count > PY_SSIZE_T_MAX / 2 / (Py_ssize_t)leaf->size)
            return frl_fail(PyExc_OverflowError, "the sequence has more items than memory can hold");
    }
    frl_object *copy = frl_new_array(leaf, count);
    if (!copy) return -1;
    frl_lend_copy(span, copy);
    int status = frl_scatter(value, rank, shape, strides, leaf, copy->address, copy);
    if (status == 0) status = frl_set_shape(span, rank, shape, leaf == target ? &frl_byte_type : target);
    if (status < 0) frl_release(span);
    if (leaf == target) span->count = count;
    return status;
}
