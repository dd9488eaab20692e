/* Python's containers, to and from those of the standard library. */

int frl_is_null(PyObject *value, int is_nullable) {
    return value == frl_shared->null || (is_nullable && value == Py_None);
}

int frl_check_length_is(const frl_span *span, ptrdiff_t length) {
    if (span->count < 0)
        return frl_fail(PyExc_TypeError, "expected an array, got a Pointer, which has no length; use view(n)");
    if (length < 0 || span->count == length) return 0;
    return frl_fail(PyExc_ValueError, "expected %zd items, got %zd", length, span->count);
}

static int frl_append_pair(PyObject *flat, PyObject *pair) {
    if (!frl_is_sequence(pair) || !frl_has_length(pair, 2)) return frl_expected(pair, "a key and a value");
    return frl_append_item(flat, PySequence_GetItem(pair, 0)) < 0 ? -1
                                                                  : frl_append_item(flat, PySequence_GetItem(pair, 1));
}

/* Of a mapping, or of a sequence of pairs. */
static PyObject *frl_flattened_items(PyObject *value) {
    PyObject *items = frl_is_mapping(value) ? PyMapping_Items(value) : PySequence_List(value);
    PyObject *flat = items ? PyList_New(0) : NULL;
    for (Py_ssize_t index = 0; flat && index < PyList_GET_SIZE(items); index++)
        if (frl_append_pair(flat, PyList_GET_ITEM(items, index)) < 0) Py_CLEAR(flat);
    Py_XDECREF(items);
    if (flat) Py_SETREF(flat, PyList_AsTuple(flat));
    return flat;
}

/* A tuple, because converting an item can run Python code that changes the original. */
int frl_get_items(PyObject *value, frl_span *span, frl_match kind, ptrdiff_t length) {
    int is_keyed = kind == FRL_MATCH_MAP || kind == FRL_MATCH_PAIRS;
    int is_accepted = (is_keyed && frl_is_mapping(value)) || (kind != FRL_MATCH_MAP && frl_is_sequence(value)) ||
                      (kind == FRL_MATCH_SET && PyAnySet_Check(value));
    if (!is_accepted)
        return frl_expected(value, kind == FRL_MATCH_MAP     ? "a dict"
                                   : kind == FRL_MATCH_PAIRS ? "a sequence of pairs"
                                   : kind == FRL_MATCH_SET   ? "a set"
                                   : kind == FRL_MATCH_TUPLE ? "a tuple"
                                                             : "a sequence");
    PyObject *items = is_keyed ? frl_flattened_items(value) : PySequence_Tuple(value);
    Py_ssize_t count = items ? PyTuple_GET_SIZE(items) : 0;
    PyObject **array, *holder = frl_hold_items(items, &array);
    if (!holder) return -1;
    frl_lend_raw(span, array);
    span->source = holder;
    span->holds = FRL_HOLDS_REFERENCE;
    span->count = count;
    return frl_check_length_is(span, length);
}

/* The numbers are copied anyway, so an array converts as its items would one by one. */
int frl_get_numbers(PyObject *value, frl_span *span, const frl_type *type, ptrdiff_t length) {
    int status = PyUnicode_Check(value) ? 1 : frl_lend_array(value, span, type, FRL_ANY_NUMBER);
    if (status == 1 && frl_is_sequence(value)) status = frl_lend_sequence(value, span, type, 0);
    if (status) return status < 0 ? -1 : frl_expected(value, "a sequence or array of %s", type->name);
    if (span->rank != 1) return frl_fail(PyExc_TypeError, "expected one dimension, got %d", span->rank);
    return frl_check_length_is(span, length);
}

int frl_bad_item(ptrdiff_t index) {
    return frl_prefix_error("item %zd: ", index);
}

int frl_hold(frl_span *holder, frl_span *part) {
    if (!part->source) return 0;
    if (!holder->source) {
        frl_object *list = frl_new_array(&frl_byte_type, 0);
        if (!list) return -1;
        frl_lend_copy(holder, list);
    }
    frl_keeper **list = frl_kept_list((frl_object *)holder->source);
    frl_keeper *keeper = list ? frl_keeper_of(part) : NULL;
    if (keeper) frl_push_keeper(list, keeper);
    return keeper ? 0 : -1;
}

int frl_hold_object(frl_span *holder, PyObject *object) {
    frl_span part;
    frl_lend_raw(&part, NULL);
    part.source = object;
    return frl_hold(holder, &part);
}

int frl_lend_temporary(frl_span *span, void *address, frl_destructor destructor) {
    frl_span part;
    frl_lend_raw(&part, address);
    if (!(part.source = frl_from_part(address, &frl_void_type, destructor, address))) return -1;
    part.holds = FRL_HOLDS_REFERENCE;
    int status = frl_hold(span, &part);
    frl_release(&part);
    return status;
}

PyObject *frl_new_list(void) {
    return PyList_New(0);
}

int frl_append_to(PyObject *list, PyObject *item) {
    return frl_append_item(list, item);
}

PyObject *frl_list_of_numbers(const void *data, size_t count, const frl_type *type) {
    return frl_list_of(type, (char *)data, 1, &(Py_ssize_t){(Py_ssize_t)count}, &(Py_ssize_t){(Py_ssize_t)type->size},
                       NULL);
}

/* A key has to be hashable, so its lists become tuples and its sets frozen. */
static PyObject *frl_as_key(PyObject *value) {
    if (PySet_CheckExact(value)) return PyFrozenSet_New(value);
    if (!PyList_CheckExact(value) && !PyTuple_CheckExact(value)) return Py_NewRef(value);
    PyObject *key = PyTuple_New(Py_SIZE(value));
    for (Py_ssize_t index = 0; key && index < Py_SIZE(value); index++) {
        PyObject *item = frl_as_key(PySequence_Fast_GET_ITEM(value, index));
        if (item)
            PyTuple_SET_ITEM(key, index, item);
        else
            Py_CLEAR(key);
    }
    return key;
}

static PyObject *frl_keyed(PyObject *list, int is_map) {
    PyObject *container = is_map ? PyDict_New() : PySet_New(NULL);
    for (Py_ssize_t index = 0; container && index < PyList_GET_SIZE(list); index += 1 + is_map) {
        PyObject *key = frl_as_key(PyList_GET_ITEM(list, index));
        if (!key ||
            (is_map ? PyDict_SetItem(container, key, PyList_GET_ITEM(list, index + 1)) : PySet_Add(container, key)) < 0)
            Py_CLEAR(container);
        Py_XDECREF(key);
    }
    return container;
}

static PyObject *frl_paired(PyObject *list) {
    PyObject *pairs = PyList_New(0);
    for (Py_ssize_t index = 0; pairs && index < PyList_GET_SIZE(list); index += 2)
        if (frl_append_item(pairs, PyTuple_Pack(2, PyList_GET_ITEM(list, index), PyList_GET_ITEM(list, index + 1))) < 0)
            Py_CLEAR(pairs);
    return pairs;
}

PyObject *frl_finish(PyObject *list, frl_match kind) {
    if (list && kind != FRL_MATCH_SEQUENCE)
        Py_SETREF(list, kind == FRL_MATCH_TUPLE   ? PyList_AsTuple(list)
                        : kind == FRL_MATCH_PAIRS ? frl_paired(list)
                                                  : frl_keyed(list, kind == FRL_MATCH_MAP));
    return list;
}

PyObject *frl_iterate(PyObject *list) {
    if (list) Py_SETREF(list, PyObject_GetIter(list));
    return list;
}

ptrdiff_t frl_list_length(PyObject *value) {
    return PyList_CheckExact(value) ? PyList_GET_SIZE(value) : -1;
}

int frl_unbox_list(PyObject *list, void *out, const frl_type *type) {
    PyObject *item;
    Py_ssize_t count = PyList_GET_SIZE(list), index = 0;
    long small;
    if (type->kind == FRL_REAL && type->size == sizeof(double))
        for (; index < count && FRL_LIKELY(PyFloat_CheckExact(item = PyList_GET_ITEM(list, index))); index++)
            ((double *)out)[index] = PyFloat_AS_DOUBLE(item);
    else if (type->kind == FRL_SIGNED && type->size == sizeof(int))
        for (; index < count && frl_unbox_small(PyList_GET_ITEM(list, index), &small); index++)
            ((int *)out)[index] = (int)small;
    return index == count;
}
