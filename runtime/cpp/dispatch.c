/* Calls the overload that suits the arguments best. Of two that suit equally, the first declared wins. */

/* Like frl_arrange, but says only whether the arguments fit. */
static int frl_fits(frl_function *function, PyObject **bound, PyObject *self, PyObject *const *args, Py_ssize_t count,
                    PyObject *keywords) {
    int filled = function->method != NULL;
    bound[0] = self;
    if (keywords) {
        if (frl_arrange(function, bound, filled, args, count, keywords) == 0) return 1;
        PyErr_Clear();
        return 0;
    }
    if (filled + count < function->required || filled + count > function->positional) return 0;
    for (Py_ssize_t index = filled; index < function->total; index++)
        bound[index] = index - filled < count ? args[index - filled] : NULL;
    return 1;
}

static long long frl_overload_cost(const frl_overload *overload, PyObject **bound) {
    long long total = 0;
    for (int index = 0; index < overload->function->total; index++) {
        int cost = bound[index] ? frl_cost(bound[index], overload->patterns[index], 1) : FRL_EXACT;
        if (cost == FRL_NO_MATCH) return FRL_NO_MATCH;
        total += cost;
    }
    return total;
}

static FRL_COLD PyObject *frl_refuse_overloads(const frl_overloads *overloads, PyObject *self, PyObject *const *args,
                                               Py_ssize_t count, PyObject *keywords) {
    PyObject *text = PyUnicode_FromFormat("no overload of %s() takes (", overloads->name);
    for (Py_ssize_t index = 0; text && index < count + (keywords ? PyTuple_GET_SIZE(keywords) : 0); index++) {
        if (index) frl_append(&text, ", ");
        if (index >= count) frl_append(&text, "%S=", PyTuple_GET_ITEM(keywords, index - count));
        if (text) PyUnicode_AppendAndDel(&text, frl_describe(args[index]));
    }
    int is_const = overloads->items[0].function->method && ((frl_object *)self)->flags & FRL_CONST;
    frl_append(&text, ")%s; the candidates are:", is_const ? " on a const object" : "");
    for (size_t index = 0; index < overloads->count; index++)
        frl_append(&text, "\n  %s", overloads->items[index].signature);
    if (text) PyErr_SetObject(PyExc_TypeError, text);
    Py_XDECREF(text);
    return NULL;
}

/* NULL if none fits. */
static const frl_overload *frl_select(const frl_overloads *overloads, PyObject *self, PyObject *const *args,
                                      Py_ssize_t count, PyObject *keywords, PyObject **bound) {
    const frl_overload *best = NULL;
    long long least = 0;
    for (const frl_overload *each = overloads->items; each < overloads->items + overloads->count; each++) {
        long long cost = frl_fits(each->function, bound, self, args, count, keywords) ? frl_overload_cost(each, bound)
                                                                                      : FRL_NO_MATCH;
        if (cost == FRL_NO_MATCH || (best && cost >= least)) continue;
        if (cost == FRL_EXACT) return each;
        best = each;
        least = cost;
    }
    if (best) frl_fits(best->function, bound, self, args, count, keywords);
    return best;
}

static FRL_NOINLINE PyObject *frl_choose_and_call(const frl_overloads *overloads, PyObject *self, PyObject *const *args,
                                                  ptrdiff_t count, PyObject *keywords) {
    PyObject *bound[UCHAR_MAX];
    const frl_overload *best = frl_select(overloads, self, args, count, keywords, bound);
    if (!best && overloads->is_operator) Py_RETURN_NOTIMPLEMENTED;
    if (!best) return frl_refuse_overloads(overloads, self, args, count, keywords);
    if (!keywords) frl_remember_choice(overloads, best->function, self, args, count);
    return frl_call_bound(best->function, self, bound);
}

PyObject *frl_dispatch(const frl_overloads *overloads, PyObject *self, PyObject *const *args, ptrdiff_t count,
                       PyObject *keywords) {
    frl_wrapper known = overloads->count == 1 && !overloads->is_operator ? frl_entry_of(overloads->items[0].function)
                        : keywords ? NULL
                                   : frl_recall_choice(overloads, self, args, count);
    return known ? known(self, args, count, keywords) : frl_choose_and_call(overloads, self, args, count, keywords);
}

PyObject *frl_refuse_gap(const frl_function *function, int index) {
    frl_fail(PyExc_TypeError, "it has to be given when a later argument is, because only C++ can evaluate its default");
    return frl_bad_argument(function, index);
}

/* An instance made from `value` by a converting constructor. NULL with no exception if there is none for it. */
static PyObject *frl_convert_implicitly(PyObject *value, const frl_type *type) {
    int cost;
    const frl_overload *conversion = frl_best_conversion(value, type, &cost);
    PyObject *object = conversion ? frl_cpp_new(frl_class_of(type)->state->python_type, NULL, NULL) : NULL;
    PyObject *result = object ? conversion->function->wrapper(object, &value, 1, NULL) : NULL;
    Py_XDECREF(object);
    return result;
}

int frl_get_reference(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    frl_object *object = (frl_object *)value;
    PyTypeObject *wanted = target->kind == FRL_RECORD ? frl_class_of(target)->state->python_type : NULL;
    int is_exact =
        Py_TYPE(value) == wanted || (wanted && FRL_SLOT(Py_TYPE(value), base) == wanted && object->type == target);
    if (is_exact && !(object->flags & (FRL_CLOSED | FRL_CONST | FRL_VIEW))) {
        frl_lend_whole(span, object, -1);
        return 0;
    }
    if (value == frl_shared->null || value == Py_None)
        return frl_expected(value, "%s", target->kind == FRL_RECORD ? frl_class_of(target)->name : target->name);
    int needs_conversion = flags & FRL_CONVERTIBLE && !(frl_is_object(value) && frl_derives_from(object, target));
    PyObject *converted = needs_conversion ? frl_convert_implicitly(value, target) : NULL;
    if (converted) {
        frl_lend_whole(span, (frl_object *)converted, 1);
        span->holds |= FRL_HOLDS_REFERENCE;
        return 0;
    }
    if (PyErr_Occurred()) return -1;
    if (frl_cpp_of(target) && (PyList_Check(value) || PyTuple_Check(value)))
        return frl_expected(value, "%s", frl_class_of(target)->name);
    if (frl_get_pointer(value, span, target, flags & FRL_WRITABLE) < 0) return -1;
    if (span->count != 0 || !target->size) return 0;
    frl_release(span);
    return frl_fail(PyExc_ValueError, "expected %s, got an empty array", target->name);
}
