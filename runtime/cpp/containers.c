/* Python's containers, to and from those of the standard library. */

int fr_is_null(PyObject *value, int is_nullable) {
    return value == fr_shared->null || (is_nullable && value == Py_None);
}

int fr_check_length_is(const fr_span *span, ptrdiff_t length) {
    if (span->count < 0)
        return fr_fail(PyExc_TypeError, "expected an array, got a Pointer, which has no length; use view(n)");
    if (length < 0 || span->count == length) return 0;
    return fr_fail(PyExc_ValueError, "expected %zd items, got %zd", length, span->count);
}

static PyObject *fr_flattened_items(PyObject *mapping) {
    PyObject *items = PyMapping_Items(mapping), *flat = items ? PyList_New(0) : NULL;
    for (Py_ssize_t index = 0; flat && index < 2 * PyList_GET_SIZE(items); index++)
        if (fr_append_item(flat, PySequence_GetItem(PyList_GET_ITEM(items, index / 2), index % 2)) < 0) Py_CLEAR(flat);
    Py_XDECREF(items);
    if (flat) Py_SETREF(flat, PyList_AsTuple(flat));
    return flat;
}

/* A tuple, because converting an item can run Python code that changes the original. */
int fr_get_items(PyObject *value, fr_span *span, fr_match kind, ptrdiff_t length) {
    int is_accepted = kind == FR_MATCH_MAP ? fr_is_mapping(value)
                                           : fr_is_sequence(value) || (kind == FR_MATCH_SET && PyAnySet_Check(value));
    if (!is_accepted)
        return fr_expected(value, kind == FR_MATCH_MAP     ? "a dict"
                                  : kind == FR_MATCH_SET   ? "a set"
                                  : kind == FR_MATCH_TUPLE ? "a tuple"
                                                           : "a sequence");
    PyObject *items = kind == FR_MATCH_MAP ? fr_flattened_items(value) : PySequence_Tuple(value);
    if (!items) return -1;
    fr_lend_raw(span, ((PyTupleObject *)items)->ob_item);
    span->source = items;
    span->holds = FR_HOLDS_REFERENCE;
    span->count = PyTuple_GET_SIZE(items);
    return fr_check_length_is(span, length);
}

/* The numbers are copied anyway, so an array converts as its items would one by one. */
int fr_get_numbers(PyObject *value, fr_span *span, const fr_type *type, ptrdiff_t length) {
    int status = PyUnicode_Check(value) ? 1 : fr_lend_array(value, span, type, FR_ANY_NUMBER);
    if (status == 1 && fr_is_sequence(value)) status = fr_lend_sequence(value, span, type, 0);
    if (status) return status < 0 ? -1 : fr_expected(value, "a sequence or array of %s", type->name);
    if (span->rank != 1) return fr_fail(PyExc_TypeError, "expected one dimension, got %d", span->rank);
    return fr_check_length_is(span, length);
}

int fr_bad_item(ptrdiff_t index) {
    return fr_prefix_error("item %zd: ", index);
}

int fr_hold(fr_span *holder, fr_span *part) {
    if (!part->source) return 0;
    if (!holder->source) {
        fr_object *list = fr_new_array(&fr_byte_type, 0);
        if (!list) return -1;
        fr_lend_copy(holder, list);
    }
    fr_keeper **list = fr_kept_list((fr_object *)holder->source);
    fr_keeper *keeper = list ? fr_keeper_of(part) : NULL;
    if (keeper) fr_push_keeper(list, keeper);
    return keeper ? 0 : -1;
}

int fr_lend_temporary(fr_span *span, void *address, fr_destructor destructor) {
    fr_span part;
    fr_lend_raw(&part, address);
    if (!(part.source = fr_from_part(address, &fr_void_type, destructor, address))) return -1;
    part.holds = FR_HOLDS_REFERENCE;
    int status = fr_hold(span, &part);
    fr_release(&part);
    return status;
}

PyObject *fr_new_list(void) {
    return PyList_New(0);
}

int fr_append_to(PyObject *list, PyObject *item) {
    return fr_append_item(list, item);
}

PyObject *fr_list_of_numbers(const void *data, size_t count, const fr_type *type) {
    return fr_list_of(type, (char *)data, 1, &(Py_ssize_t){(Py_ssize_t)count}, &(Py_ssize_t){(Py_ssize_t)type->size},
                      NULL);
}

/* A key has to be hashable, so its lists become tuples and its sets frozen. */
static PyObject *fr_as_key(PyObject *value) {
    if (PySet_CheckExact(value)) return PyFrozenSet_New(value);
    if (!PyList_CheckExact(value) && !PyTuple_CheckExact(value)) return Py_NewRef(value);
    PyObject *key = PyTuple_New(Py_SIZE(value));
    for (Py_ssize_t index = 0; key && index < Py_SIZE(value); index++) {
        PyObject *item = fr_as_key(PySequence_Fast_GET_ITEM(value, index));
        if (item)
            PyTuple_SET_ITEM(key, index, item);
        else
            Py_CLEAR(key);
    }
    return key;
}

static PyObject *fr_keyed(PyObject *list, int is_map) {
    PyObject *container = is_map ? PyDict_New() : PySet_New(NULL);
    for (Py_ssize_t index = 0; container && index < PyList_GET_SIZE(list); index += 1 + is_map) {
        PyObject *key = fr_as_key(PyList_GET_ITEM(list, index));
        if (!key ||
            (is_map ? PyDict_SetItem(container, key, PyList_GET_ITEM(list, index + 1)) : PySet_Add(container, key)) < 0)
            Py_CLEAR(container);
        Py_XDECREF(key);
    }
    return container;
}

PyObject *fr_finish(PyObject *list, fr_match kind) {
    if (list && kind != FR_MATCH_SEQUENCE)
        Py_SETREF(list, kind == FR_MATCH_TUPLE ? PyList_AsTuple(list) : fr_keyed(list, kind == FR_MATCH_MAP));
    return list;
}

PyObject *fr_iterate(PyObject *list) {
    if (list) Py_SETREF(list, PyObject_GetIter(list));
    return list;
}
