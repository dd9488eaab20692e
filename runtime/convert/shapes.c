/* Lengths and shapes: taking them from arrays, and checking arrays against them. */

static PyObject *frl_shape_tuple(int rank, const Py_ssize_t *shape) {
    PyObject *tuple = PyTuple_New(rank);
    for (int axis = 0; tuple && axis < rank; axis++) {
        PyObject *extent = PyLong_FromSsize_t(shape[axis]);
        if (extent)
            PyTuple_SET_ITEM(tuple, axis, extent);
        else
            Py_CLEAR(tuple);
    }
    return tuple;
}

/* Narrows extents that C computed, and multiplies them. Gives -1, with no exception, if they make no array. */
static Py_ssize_t frl_count_elements(int rank, const frl_wide *extents, size_t element_size, Py_ssize_t *shape) {
    Py_ssize_t count = 1, bytes = element_size ? (Py_ssize_t)element_size : 1;
    for (int axis = 0; axis < rank; axis++) {
        if (extents[axis] < 0 || extents[axis] > PY_SSIZE_T_MAX) return -1;
        shape[axis] = (Py_ssize_t)extents[axis];
        if (shape[axis] && __builtin_mul_overflow(bytes, shape[axis], &bytes)) return -1;
        count *= shape[axis];
    }
    return count;
}

static FRL_COLD int frl_refuse_extents(int rank, const frl_wide *extents) {
    for (int axis = 0; axis < rank; axis++)
        if (extents[axis] < 0)
            return frl_fail(PyExc_ValueError, "its extent would be negative (%lld)", (long long)extents[axis]);
    return frl_fail(PyExc_OverflowError, "its shape would be larger than memory can hold");
}

static inline Py_ssize_t frl_checked_count(int rank, const frl_wide *extents, size_t element_size, Py_ssize_t *shape) {
    Py_ssize_t count = frl_count_elements(rank, extents, element_size, shape);
    return count < 0 ? frl_refuse_extents(rank, extents) : count;
}

ptrdiff_t frl_extent_of_any(const frl_span *span, int rank, int axis, ptrdiff_t known) {
    if (known >= 0) return known;
    if (span->count < 0) return span->data || known == FRL_NO_EXTENT ? FRL_NO_EXTENT : FRL_NULL_EXTENT;
    if (rank == 1) return span->count;
    if (span->traits & FRL_SPAN_NESTED ? axis < span->rank : span->rank == rank) return span->shape[axis];
    int is_nested = span->traits & FRL_SPAN_NESTED;
    if (span->count == 0 || (is_nested && span->shape[span->rank - 1] == 0)) return 0;
    /* With the wrong number of axes, any extent will do: the check of its shape is about to refuse it. */
    return is_nested || span->rank <= 1 ? FRL_NO_EXTENT : axis < span->rank ? span->shape[axis] : 1;
}

int frl_refuse_length(ptrdiff_t extent, const char *type_name) {
    if (extent >= 0)
        return frl_fail(PyExc_OverflowError, "the array's size, %zd, does not fit in %s", extent, type_name);
    return frl_fail(PyExc_TypeError, "it has to be given, because a Pointer has no size and a flat array no shape");
}

static FRL_COLD int frl_refuse_shape(const frl_span *span, int rank, const Py_ssize_t *shape, int is_exact) {
    if (rank == 1)
        return frl_fail(PyExc_ValueError, "expected %s%zd element%s, got %zd", is_exact ? "" : "at least ", shape[0],
                        shape[0] == 1 ? "" : "s", span->count);
    PyObject *wanted = frl_shape_tuple(rank, shape), *came = frl_shape_tuple(span->rank, span->shape);
    int is_ragged = span->traits & FRL_SPAN_NESTED && span->ragged_axes;
    if (wanted && came)
        PyErr_Format(PyExc_ValueError, "expected shape %S, got %s%S", wanted,
                     is_ragged ? "rows of different lengths, the least being " : "", came);
    Py_XDECREF(wanted);
    Py_XDECREF(came);
    return -1;
}

static int frl_has_shape(const frl_span *span, int rank, const Py_ssize_t *shape, unsigned exact_axes, unsigned flags) {
    int is_nested = span->traits & FRL_SPAN_NESTED;
    if (!is_nested && span->rank != rank) return 0;
    for (int axis = 0; axis < rank && axis < span->rank; axis++) {
        /* In one block, only the outermost axis may be longer: any other sets the distance between rows. */
        int is_inner = !is_nested && axis != frl_axis_at(rank, rank - 1, flags & FRL_FORTRAN);
        int is_exact = exact_axes >> axis & 1 || is_inner;
        if (is_exact ? span->shape[axis] != shape[axis] : span->shape[axis] < shape[axis]) return 0;
        if (is_exact && is_nested && span->ragged_axes >> axis & 1) return 0;
    }
    return 1;
}

int frl_check_shape(const frl_span *span, int rank, const frl_wide *extents, unsigned exact_axes, unsigned flags) {
    if (rank == 1 && extents[0] == span->count && span->count >= 0) return 0;
    Py_ssize_t shape[FRL_MAX_RANK], count = frl_checked_count(rank, extents, 1, shape);
    if (count < 0) return -1;
    if (span->count < 0) return 0;
    if (flags & FRL_OF_POINTERS && !(span->traits & FRL_SPAN_NESTED)) {
        rank = 1; /* a ready-made table of pointers does not say how long its rows are */
        exact_axes &= 1;
        count = shape[0];
    }
    int is_flat = rank == 1 || (span->rank <= 1 && !(span->traits & FRL_SPAN_NESTED));
    int fits = !is_flat     ? frl_has_shape(span, rank, shape, exact_axes, flags)
               : exact_axes ? span->count == count
                            : span->count >= count;
    return fits ? 0 : frl_refuse_shape(span, rank, shape, exact_axes != 0);
}

int frl_refuse_capacity(const frl_span *span, frl_wide needed, const char *formula) {
    /* A str or bytes has a NUL after its last character, which C may read. */
    if (span->traits & FRL_SPAN_TEXT && needed == (frl_wide)span->count + 1) return 0;
    if (needed > PY_SSIZE_T_MAX) return frl_fail(PyExc_OverflowError, "%s is larger than memory can hold", formula);
    if (formula[strspn(formula, "0123456789")] == '\0')
        return frl_fail(PyExc_ValueError, "expected at least %s element%s, got %zd", formula, needed == 1 ? "" : "s",
                        span->count);
    return frl_fail(PyExc_ValueError, "expected at least %s = %zd elements, got %zd", formula, (Py_ssize_t)needed,
                    span->count);
}

int frl_refuse_negative(frl_wide length) {
    return frl_fail(PyExc_ValueError, "a length cannot be negative (%lld)", (long long)length);
}

int frl_allocate(frl_span *span, const frl_type *element, int rank, const frl_wide *extents, frl_form form) {
    /* Better to fail now than after C has done its work. */
    if (form == FRL_AS_NDARRAY && !frl_numpy.array_type && frl_load_numpy() < 0) return -1;
    element = frl_element_type(element);
    Py_ssize_t count = frl_checked_count(rank, extents, element->size, span->shape);
    frl_object *array = count < 0 ? NULL : frl_new_array(element, count);
    if (!array) return -1;
    frl_lend_copy(span, array);
    span->count = count;
    span->rank = rank;
    return 0;
}

int frl_allocate_record(frl_span *span, const frl_type *type) {
    frl_object *object = frl_check_plain_bytes(type) < 0 ? NULL : frl_new_record(frl_class_of(type));
    if (!object) return -1;
    frl_lend_whole(span, object, 1);
    span->holds |= FRL_HOLDS_REFERENCE;
    return 0;
}

int frl_lend_record(frl_span *span, const frl_type *type, const void *value) {
    if (frl_allocate_record(span, type) < 0) return -1;
    memcpy(span->data, value, type->size);
    return 0;
}

int frl_check_spare_room(const void *room, size_t unit, const char *setting) {
    if (frl_is_zero((const char *)room + unit, (FRL_SPARE_ROOM - 1) * unit)) return 0;
    return frl_fail(PyExc_BufferError,
                    "C wrote more than the one character that a glob asks for; set %s in ferrule.toml", setting);
}
