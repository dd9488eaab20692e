/* Giving a pointer its shape: as an ndarray or Array over the same memory, or as a list, bytes or str. */

/* A value whose own arrays are lists too. */
static PyObject *fr_load_listed(const fr_type *type, char *address, fr_object *parent) {
    if (type->kind != FR_ARRAY || fr_is_text_unit(type->target)) return fr_load(type, address, parent);
    Py_ssize_t length = fr_array_length(type), stride = (Py_ssize_t)type->target->size;
    return fr_list_of(type->target, address, 1, &length, &stride, parent);
}

/* `parent` is pinned, or cannot be closed. */
static PyObject *fr_list_of(const fr_type *element, char *address, int rank, const Py_ssize_t *shape,
                            const Py_ssize_t *strides, fr_object *parent) {
    PyObject *list = PyList_New(shape[0]);
    for (Py_ssize_t index = 0; list && index < shape[0]; index++, address += strides[0]) {
        PyObject *item = rank > 1 ? fr_list_of(element, address, rank - 1, shape + 1, strides + 1, parent)
                                  : fr_load_listed(element, address, parent);
        if (item)
            PyList_SET_ITEM(list, index, item);
        else
            Py_CLEAR(list);
    }
    return list;
}

/* For T ** with further extents: each row is shaped by those. */
static PyObject *fr_list_of_rows(fr_object *table, Py_ssize_t count, int rank, const fr_wide *extents, fr_form form) {
    const fr_type *pointer = table->type;
    if (form == FR_AS_LIST && rank == 1 && fr_is_text_unit(pointer->target)) form = FR_AS_STR;
    PyObject *list = PyList_New(count);
    for (Py_ssize_t index = 0; list && index < count; index++) {
        PyObject *row = fr_load_raw_pointer(pointer, table->address + (size_t)index * sizeof(void *), table);
        row = fr_shaped(row, rank, extents, form, 0);
        if (row)
            PyList_SET_ITEM(list, index, row);
        else
            Py_CLEAR(list);
    }
    return list;
}

static PyObject *fr_in_form(fr_object *source, int rank, const Py_ssize_t *shape, Py_ssize_t count, fr_form form,
                            unsigned flags) {
    const fr_type *element = fr_element_type(source->type);
    Py_ssize_t size = count * (Py_ssize_t)element->size;
    switch (form) {
    case FR_AS_BYTES:
        return PyBytes_FromStringAndSize(source->address, size);
    case FR_AS_STR:
        return flags & FR_TERMINATED ? fr_load_text(element, source->address, size)
                                     : fr_decode(element, source->address, count);
    case FR_AS_NDARRAY:
        return fr_new_ndarray(source, rank, shape, flags & FR_FORTRAN);
    case FR_AS_LIST: {
        Py_ssize_t strides[FR_MAX_RANK], stride = (Py_ssize_t)element->size;
        for (int step = 0; step < rank; step++) {
            int axis = fr_axis_at(rank, step, flags & FR_FORTRAN);
            strides[axis] = stride;
            stride *= shape[axis];
        }
        return fr_list_of(element, source->address, rank, shape, strides, source);
    }
    default:
        /* A view has rows in C's order only; in Fortran's they come out transposed. */
        for (int step = 0; step < rank - 1 && element; step++)
            element = fr_array_type_of(element, shape[fr_axis_at(rank, step, flags & FR_FORTRAN)]);
        return element ? fr_view(FR_MAKE_ARRAY, element, source->address, size, 0, source) : NULL;
    }
}

PyObject *fr_shaped(PyObject *pointer, int rank, const fr_wide *extents, fr_form form, unsigned flags) {
    if (!pointer || pointer == Py_None) return pointer;
    fr_object *source = (fr_object *)pointer;
    const fr_type *element = fr_element_type(source->type);
    int has_rows = element->kind == FR_POINTER && rank > 1;
    Py_ssize_t shape[FR_MAX_RANK], count = fr_checked_count(has_rows ? 1 : rank, extents, element->size, shape);
    if (count >= 0 && source->extent >= 0 && count * (Py_ssize_t)element->size > source->extent)
        count = fr_fail(PyExc_ValueError, "its shape calls for %zd elements, but the memory has room for %zd", count,
                        source->extent / (Py_ssize_t)element->size);
    source->pins++;
    PyObject *shaped = count < 0  ? NULL
                       : has_rows ? fr_list_of_rows(source, count, rank - 1, extents + 1, form)
                                  : fr_in_form(source, rank, shape, count, form, flags);
    source->pins--;
    Py_DECREF(pointer);
    return shaped;
}

PyObject *fr_shaped_part(PyObject *pointer, int rank, const fr_wide *extents, fr_wide used, fr_form form,
                         unsigned flags) {
    if (!pointer || pointer == Py_None) return pointer;
    fr_wide part[FR_MAX_RANK];
    int outermost = fr_axis_at(rank, rank - 1, flags & FR_FORTRAN);
    memcpy(part, extents, (size_t)rank * sizeof *part);
    part[outermost] = used;
    if (used >= 0 && used <= extents[outermost]) return fr_shaped(pointer, rank, part, form, flags);
    Py_DECREF(pointer);
    fr_fail(PyExc_ValueError, "C reports %lld elements written, where there was room for %lld", (long long)used,
            (long long)extents[outermost]);
    return NULL;
}

PyObject *fr_first_element(PyObject *array) {
    fr_object *source = (fr_object *)array;
    PyObject *element = source ? fr_load(source->type, source->address, source) : NULL;
    Py_XDECREF(array);
    return element;
}

PyObject *fr_terminated(PyObject *pointer, fr_form form) {
    if (!pointer || pointer == Py_None) return pointer;
    const fr_object *source = (fr_object *)pointer;
    fr_wide count = fr_count_until_zero(source->address, fr_element_type(source->type)->size, source->extent);
    return fr_shaped(pointer, 1, &count, form, 0);
}

/* Follows the links until NULL, or until a ring comes round to its start. */
static int fr_append_nodes(PyObject *list, fr_object *head, size_t next_offset) {
    char *node = head->address, *trailing = node;
    for (size_t count = 1; node; count++) {
        fr_object *item = fr_wrap(FR_MAKE_INSTANCE, head->type, node, -1, head->flags & FR_CONST, (PyObject *)head);
        if (fr_append_item(list, (PyObject *)item) < 0) return -1;
        node = FR_READ(char *, node + next_offset);
        if (node == head->address) break;
        /* A second walker at half the speed is met only on a loop. */
        if (count % 2 == 0) trailing = FR_READ(char *, trailing + next_offset);
        if (node == trailing) return fr_fail(PyExc_ValueError, "the linked list loops and never ends");
    }
    return 0;
}

PyObject *fr_linked(PyObject *pointer, size_t next_offset) {
    PyObject *list = pointer ? PyList_New(0) : NULL;
    if (list && pointer != Py_None && fr_append_nodes(list, (fr_object *)pointer, next_offset) < 0) Py_CLEAR(list);
    Py_XDECREF(pointer);
    return list;
}
