/* Calls the overload that suits the arguments best. Of two that suit equally, the first declared wins. */

/* Like fr_arrange, but says only whether the arguments fit. */
static int fr_fits(fr_function *function, PyObject **bound, PyObject *self, PyObject *const *args, Py_ssize_t count,
                   PyObject *keywords) {
    int filled = function->method != NULL;
    bound[0] = self;
    if (keywords) {
        if (fr_arrange(function, bound, filled, args, count, keywords) == 0) return 1;
        PyErr_Clear();
        return 0;
    }
    if (filled + count < function->required || filled + count > function->positional) return 0;
    for (Py_ssize_t index = filled; index < function->total; index++)
        bound[index] = index - filled < count ? args[index - filled] : NULL;
    return 1;
}

static long long fr_overload_cost(const fr_overload *overload, PyObject **bound) {
    long long total = 0;
    for (int index = 0; index < overload->function->total; index++) {
        int cost = bound[index] ? fr_cost(bound[index], overload->patterns[index], 1) : FR_EXACT;
        if (cost == FR_NO_MATCH) return FR_NO_MATCH;
        total += cost;
    }
    return total;
}

static FR_COLD PyObject *fr_refuse_overloads(const fr_overloads *overloads, PyObject *self, PyObject *const *args,
                                             Py_ssize_t count, PyObject *keywords) {
    PyObject *text = PyUnicode_FromFormat("no overload of %s() takes (", overloads->name);
    for (Py_ssize_t index = 0; text && index < count + (keywords ? PyTuple_GET_SIZE(keywords) : 0); index++) {
        if (index) fr_append(&text, ", ");
        if (index >= count) fr_append(&text, "%S=", PyTuple_GET_ITEM(keywords, index - count));
        if (text) PyUnicode_AppendAndDel(&text, fr_describe(args[index]));
    }
    int is_const = overloads->items[0].function->method && ((fr_object *)self)->flags & FR_CONST;
    fr_append(&text, ")%s; the candidates are:", is_const ? " on a const object" : "");
    for (size_t index = 0; index < overloads->count; index++)
        fr_append(&text, "\n  %s", overloads->items[index].signature);
    if (text) PyErr_SetObject(PyExc_TypeError, text);
    Py_XDECREF(text);
    return NULL;
}

/* NULL if none fits. */
static const fr_overload *fr_select(const fr_overloads *overloads, PyObject *self, PyObject *const *args,
                                    Py_ssize_t count, PyObject *keywords, PyObject **bound) {
    const fr_overload *best = NULL;
    long long least = 0;
    for (const fr_overload *each = overloads->items; each < overloads->items + overloads->count; each++) {
        long long cost =
            fr_fits(each->function, bound, self, args, count, keywords) ? fr_overload_cost(each, bound) : FR_NO_MATCH;
        if (cost == FR_NO_MATCH || (best && cost >= least)) continue;
        if (cost == FR_EXACT) return each;
        best = each;
        least = cost;
    }
    if (best) fr_fits(best->function, bound, self, args, count, keywords);
    return best;
}

PyObject *fr_dispatch(const fr_overloads *overloads, PyObject *self, PyObject *const *args, ptrdiff_t count,
                      PyObject *keywords) {
    PyObject *bound[UCHAR_MAX];
    fr_function *only = overloads->count == 1 && !overloads->is_operator ? overloads->items[0].function : NULL;
    if (only) return (only->method ? only->method : only->wrapper)(self, args, count, keywords);
    const fr_overload *best = fr_select(overloads, self, args, count, keywords, bound);
    if (best) return fr_call_bound(best->function, self, bound);
    if (overloads->is_operator) Py_RETURN_NOTIMPLEMENTED;
    return fr_refuse_overloads(overloads, self, args, count, keywords);
}

PyObject *fr_refuse_gap(const fr_function *function, int index) {
    fr_fail(PyExc_TypeError, "it has to be given when a later argument is, because its default is private to C++");
    return fr_bad_argument(function, index);
}

/* An instance made from `value` by a converting constructor. NULL with no exception if there is none for it. */
static PyObject *fr_convert_implicitly(PyObject *value, const fr_type *type) {
    int cost;
    const fr_overload *conversion = fr_best_conversion(value, type, &cost);
    PyObject *object = conversion ? fr_cpp_new(fr_class_of(type)->state->python_type, NULL, NULL) : NULL;
    PyObject *result = object ? conversion->function->wrapper(object, &value, 1, NULL) : NULL;
    Py_XDECREF(object);
    return result;
}

int fr_get_reference(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    fr_object *object = (fr_object *)value;
    if (target->kind == FR_RECORD && Py_TYPE(value) == fr_class_of(target)->state->python_type &&
        !(object->flags & (FR_CLOSED | FR_CONST | FR_VIEW))) {
        fr_lend_whole(span, object, -1);
        return 0;
    }
    if (value == fr_shared->null || value == Py_None)
        return fr_expected(value, "%s", target->kind == FR_RECORD ? fr_class_of(target)->name : target->name);
    int needs_conversion = flags & FR_CONVERTIBLE && !(fr_is_object(value) && fr_derives_from(object, target));
    PyObject *converted = needs_conversion ? fr_convert_implicitly(value, target) : NULL;
    if (converted) {
        fr_lend_whole(span, (fr_object *)converted, 1);
        span->holds |= FR_HOLDS_REFERENCE;
        return 0;
    }
    if (PyErr_Occurred() || fr_get_pointer(value, span, target, flags & FR_WRITABLE) < 0) return -1;
    if (span->count != 0 || !target->size) return 0;
    fr_release(span);
    return fr_fail(PyExc_ValueError, "expected %s, got an empty array", target->name);
}
