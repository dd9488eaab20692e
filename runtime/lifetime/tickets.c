/*
 * Python objects that travel through C as void *. The pointer is the object's address, but it is believed only while
 * a table lists it, so a stale or foreign pointer is an exception.
 */

static int fr_count_up(fr_map *counts, PyObject *value) {
    uintptr_t count = (uintptr_t)fr_map_get(counts, (uintptr_t)value);
    return fr_map_put(counts, (uintptr_t)value, (void *)(count + 1));
}

static void fr_count_down(fr_map *counts, PyObject *value) {
    uintptr_t count = (uintptr_t)fr_map_get(counts, (uintptr_t)value);
    if (count > 1)
        fr_map_put(counts, (uintptr_t)value, (void *)(count - 1));
    else
        fr_map_remove(counts, (uintptr_t)value);
}

int fr_get_ticket(PyObject *value, fr_span *span) {
    fr_lend_raw(span, NULL);
    if (value == Py_None || value == fr_shared->null) return 0;
    if (fr_count_up(&fr_shared->tickets, value) < 0) return -1;
    span->data = span->source = value;
    span->holds = FR_HOLDS_TICKET;
    return 0;
}

int fr_give_ticket(const fr_span *span) {
    if (!span->data) return 0;
    if (fr_count_up(&fr_shared->gifts, span->data) < 0) return -1;
    Py_INCREF((PyObject *)span->data);
    return 0;
}

PyObject *fr_from_ticket(const void *ticket, int is_consumed) {
    if (!ticket) Py_RETURN_NONE;
    PyObject *value = (PyObject *)ticket;
    int is_gift = fr_map_get(&fr_shared->gifts, (uintptr_t)ticket) != NULL;
    if (is_gift && is_consumed) {
        fr_count_down(&fr_shared->gifts, value);
        return value;
    }
    if (is_gift || fr_map_get(&fr_shared->tickets, (uintptr_t)ticket)) return Py_NewRef(value);
    fr_fail(PyExc_ValueError,
            "%p is not a Python object that C holds; where C keeps one past a call, mark it `consumed` or `kept-by`",
            ticket);
    return NULL;
}
