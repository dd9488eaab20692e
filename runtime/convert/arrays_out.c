/* Giving a pointer its shape: as an ndarray or Array over the same memory, or as a list, bytes or str. */

/* A value whose own arrays are lists too. */
static PyObject *frl_load_listed(const frl_type *type, char *address, frl_object *parent) {
    if (type->kind != FRL_ARRAY || frl_is_text_unit(type->target)) return frl_load(type, address, parent);
    Py_ssize_t length = frl_array_length(type), stride = (Py_ssize_t)type->target->size;
    return frl_list_of(type->target, address, 1, &length, &stride, parent);
}

/* `parent` is pinned, or cannot be closed. */
static PyObject *frl_list_of(const frl_type *element, char *address, int rank, const Py_ssize_t *shape,
                             const Py_ssize_t *strides, frl_object *parent) {
    PyObject *list = PyList_New(shape[0]);
    for (Py_ssize_t index = 0; list && index < shape[0]; index++, address += strides[0]) {
        PyObject *item = rank > 1 ? frl_list_of(element, address, rank - 1, shape + 1, strides + 1, parent)
                                  : frl_load_listed(element, address, parent);
        if (item)
            PyList_SET_ITEM(list, index, item);
        else
            Py_CLEAR(list);
    }
    return list;
}

/* For T ** with further extents: each row is shaped by those. */
static PyObject *frl_list_of_rows(frl_object *table, Py_ssize_t count, int rank, const frl_wide *extents,
                                  frl_form form) {
    const frl_type *pointer = table->type;
    if (form == FRL_AS_LIST && rank == 1 && frl_is_text_unit(pointer->target)) form = FRL_AS_STR;
    PyObject *list = PyList_New(count);
    for (Py_ssize_t index = 0; list && index < count; index++) {
        PyObject *row = frl_load_raw_pointer(pointer, table->address + (size_t)index * sizeof(void *), table);
        row = frl_shaped(row, rank, extents, form, 0);
        if (row)
            PyList_SET_ITEM(list, index, row);
        else
            Py_CLEAR(list);
    }
    return list;
}

static PyObject *frl_in_form(frl_object *source, int rank, const Py_ssize_t *shape, Py_ssize_t count, frl_form form,
                             unsigned flags) {
    const frl_type *element = frl_element_type(source->type);
    Py_ssize_t size = count * (Py_ssize_t)element->size;
    switch (form) {
    case FRL_AS_BYTES:
        return PyBytes_FromStringAndSize(source->address, size);
    case FRL_AS_STR:
        return flags & FRL_TERMINATED ? frl_load_text(element, source->address, size)
                                      : frl_decode(element, source->address, count);
    case FRL_AS_NDARRAY:
        return frl_new_ndarray(source, rank, shape, flags & FRL_FORTRAN);
    case FRL_AS_LIST: {
        Py_ssize_t strides[FRL_MAX_RANK], stride = (Py_ssize_t)element->size;
        for (int step = 0; step < rank; step++) {
            int axis = frl_axis_at(rank, step, flags & FRL_FORTRAN);
            strides[axis] = stride;
            stride *= shape[axis];
        }
        return frl_list_of(element, source->address, rank, shape, strides, source);
    }
    default:
        /* A view has rows in C's order only; in Fortran's they come out transposed. */
        for (int step = 0; step < rank - 1 && element; step++)
            element = frl_array_type_of(element, shape[frl_axis_at(rank, step, flags & FRL_FORTRAN)]);
        return element ? frl_view(FRL_MAKE_ARRAY, element, source->address, size, 0, source) : NULL;
    }
}

static FRL_NOINLINE PyObject *frl_in_any_shape(PyObject *pointer, int rank, const frl_wide *extents, frl_form form,
                                               unsigned flags) {
    if (!pointer || pointer == Py_None) return pointer;
    frl_object *source = (frl_object *)pointer;
    const frl_type *element = frl_element_type(source->type);
    int has_rows = element->kind == FRL_POINTER && rank > 1;
    Py_ssize_t shape[FRL_MAX_RANK], count = frl_checked_count(has_rows ? 1 : rank, extents, element->size, shape);
    if (count >= 0 && source->extent >= 0 && count * (Py_ssize_t)element->size > source->extent)
        count = frl_fail(PyExc_ValueError, "its shape calls for %zd elements, but the memory has room for %zd", count,
                         source->extent / (Py_ssize_t)element->size);
    frl_pin(source);
    PyObject *shaped = count < 0  ? NULL
                       : has_rows ? frl_list_of_rows(source, count, rank - 1, extents + 1, form)
                                  : frl_in_form(source, rank, shape, count, form, flags);
    frl_unpin(source);
    Py_DECREF(pointer);
    return shaped;
}

PyObject *frl_shaped(PyObject *pointer, int rank, const frl_wide *extents, frl_form form, unsigned flags) {
    frl_object *source = (frl_object *)pointer;
    int is_fresh = pointer && Py_TYPE(pointer) == frl_shared->pointer_type && Py_REFCNT(pointer) == 1 &&
                   frl_is_owned(source) && source->extent < 0;
    if (is_fresh && form == FRL_AS_NDARRAY && rank == 1 && (frl_unsigned_wide)extents[0] <= PY_SSIZE_T_MAX / 64 &&
        frl_scalar_dtype(source->type))
        return frl_adopt_as_ndarray(source, (Py_ssize_t)extents[0]);
    return frl_in_any_shape(pointer, rank, extents, form, flags);
}

PyObject *frl_shaped_part(PyObject *pointer, int rank, const frl_wide *extents, frl_wide used, frl_form form,
                          unsigned flags) {
    if (!pointer || pointer == Py_None) return pointer;
    frl_wide part[FRL_MAX_RANK];
    int outermost = frl_axis_at(rank, rank - 1, flags & FRL_FORTRAN);
    memcpy(part, extents, (size_t)rank * sizeof *part);
    part[outermost] = used;
    if (used >= 0 && used <= extents[outermost]) return frl_shaped(pointer, rank, part, form, flags);
    Py_DECREF(pointer);
    frl_fail(PyExc_ValueError, "C reports %lld elements written, where there was room for %lld", (long long)used,
             (long long)extents[outermost]);
    return NULL;
}

PyObject *frl_first_element(PyObject *array) {
    frl_object *source = (frl_object *)array;
    PyObject *element = source ? frl_load(source->type, source->address, source) : NULL;
    Py_XDECREF(array);
    return element;
}

PyObject *frl_terminated(PyObject *pointer, frl_form form) {
    if (!pointer || pointer == Py_None) return pointer;
    const frl_object *source = (frl_object *)pointer;
    frl_wide count = frl_count_until_zero(source->address, frl_element_type(source->type)->size, source->extent);
    return frl_shaped(pointer, 1, &count, form, 0);
}

/* Follows the links until NULL, or until a ring comes round to its start. */
static int frl_append_nodes(PyObject *list, frl_object *head, size_t next_offset) {
    char *node = head->address, *trailing = node;
    for (size_t count = 1; node; count++) {
        frl_object *item = frl_wrap(FRL_MAKE_INSTANCE, head->type, node, -1, head->flags & FRL_CONST, (PyObject *)head);
        if (frl_append_item(list, (PyObject *)item) < 0) return -1;
        node = FRL_READ(char *, node + next_offset);
        if (node == head->address) break;
        /* A second walker at half the speed is met only on a loop. */
        if (count % 2 == 0) trailing = FRL_READ(char *, trailing + next_offset);
        if (node == trailing) return frl_fail(PyExc_ValueError, "the linked list loops and never ends");
    }
    return 0;
}

PyObject *frl_linked(PyObject *pointer, size_t next_offset) {
    PyObject *list = pointer ? PyList_New(0) : NULL;
    if (list && pointer != Py_None && frl_append_nodes(list, (frl_object *)pointer, next_offset) < 0) Py_CLEAR(list);
    Py_XDECREF(pointer);
    return list;
}
