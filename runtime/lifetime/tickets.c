/*
 * Python objects that travel through C as void *. The pointer is the object's address, but it is believed only while
 * a table lists it, so a stale or foreign pointer is an exception.
 */

static int frl_count_up(frl_map *counts, PyObject *value) {
    uintptr_t count = (uintptr_t)frl_map_get(counts, (uintptr_t)value);
    return frl_map_put(counts, (uintptr_t)value, (void *)(count + 1));
}

static void frl_count_down(frl_map *counts, PyObject *value) {
    uintptr_t count = (uintptr_t)frl_map_get(counts, (uintptr_t)value);
    if (count > 1)
        frl_map_put(counts, (uintptr_t)value, (void *)(count - 1));
    else
        frl_map_remove(counts, (uintptr_t)value);
}

int frl_get_ticket(PyObject *value, frl_span *span) {
    frl_lend_raw(span, NULL);
    if (value == Py_None || value == frl_shared->null) return 0;
    if (frl_count_up(&frl_shared->tickets, value) < 0) return -1;
    span->data = span->source = value;
    span->holds = FRL_HOLDS_TICKET;
    return 0;
}

int frl_give_ticket(const frl_span *span) {
    if (!span->data) return 0;
    if (frl_count_up(&frl_shared->gifts, span->data) < 0) return -1;
    Py_INCREF((PyObject *)span->data);
    return 0;
}

PyObject *frl_from_ticket(const void *ticket, int is_consumed) {
    if (!ticket) Py_RETURN_NONE;
    PyObject *value = (PyObject *)ticket;
    int is_gift = frl_map_get(&frl_shared->gifts, (uintptr_t)ticket) != NULL;
    if (is_gift && is_consumed) {
        frl_count_down(&frl_shared->gifts, value);
        return value;
    }
    if (is_gift || frl_map_get(&frl_shared->tickets, (uintptr_t)ticket)) return Py_NewRef(value);
    frl_fail(PyExc_ValueError,
             "%p is not a Python object that C holds; where C keeps one past a call, mark it `consumed` or `kept-by`",
             ticket);
    return NULL;
}
