/* Puts positional and keyword arguments in the order of the parameters. */

PyObject *frl_none_object;

static PyObject *frl_parameter_names(frl_function *function) {
    if (function->names) return function->names;
    PyObject *names = PyTuple_New(function->total);
    const char *start = function->parameters;
    for (int index = 0; names && index < function->total; index++) {
        size_t length = strcspn(start, " ");
        PyObject *name = PyUnicode_FromStringAndSize(start, (Py_ssize_t)length);
        if (!name) {
            Py_CLEAR(names);
            break;
        }
        PyUnicode_InternInPlace(&name);
        PyTuple_SET_ITEM(names, index, name);
        start += length + 1;
    }
    return function->names = names;
}

/* Names in Python source are interned, so comparing addresses nearly always settles it. */
static inline Py_ssize_t frl_find_name(PyObject *const *names, Py_ssize_t count, PyObject *name) {
    for (Py_ssize_t index = 0; index < count; index++)
        if (names[index] == name) return index;
    for (Py_ssize_t index = 0; index < count; index++)
        if (PyUnicode_Check(name) && PyUnicode_Compare(names[index], name) == 0) return index;
    return -1;
}

/* The same among a tuple's items. */
static inline Py_ssize_t frl_find_name_in(PyObject *names, PyObject *name) {
    for (Py_ssize_t index = 0; index < PyTuple_GET_SIZE(names); index++)
        if (PyTuple_GET_ITEM(names, index) == name) return index;
    for (Py_ssize_t index = 0; index < PyTuple_GET_SIZE(names); index++)
        if (PyUnicode_Check(name) && PyUnicode_Compare(PyTuple_GET_ITEM(names, index), name) == 0) return index;
    return -1;
}

static FRL_COLD int frl_refuse_count(const frl_function *function, Py_ssize_t given) {
    const char *bound = function->required == function->positional ? "" : "at most ";
    frl_fail(PyExc_TypeError, "%s() takes %s%d positional argument%s, got %zd", function->name, bound,
             function->positional, function->positional == 1 ? "" : "s", given);
    if (function->count_hint) frl_append_hint(function->count_hint);
    return -1;
}

static FRL_COLD int frl_refuse_keyword(const frl_function *function, PyObject *name, Py_ssize_t index) {
    const char *format = index < 0                           ? "%s() got an unexpected keyword argument '%S'"
                         : index < function->positional_only ? "%s() takes argument '%S' by position only"
                                                             : "%s() got multiple values for argument '%S'";
    return frl_fail(PyExc_TypeError, format, function->name, name);
}

/* `bound` has its first `filled` entries already. */
static inline int frl_arrange(frl_function *function, PyObject **bound, Py_ssize_t filled, PyObject *const *args,
                              Py_ssize_t count, PyObject *keywords) {
    PyObject *names = function->names ? function->names : frl_parameter_names(function);
    if (!names) return -1;
    if (filled + count > function->positional) return frl_refuse_count(function, filled + count);
    for (Py_ssize_t index = filled; index < function->total; index++)
        bound[index] = index - filled < count ? args[index - filled] : NULL;

    Py_ssize_t keyword_count = keywords ? PyTuple_GET_SIZE(keywords) : 0;
    for (Py_ssize_t position = 0; position < keyword_count; position++) {
        PyObject *name = PyTuple_GET_ITEM(keywords, position);
        Py_ssize_t index = frl_find_name_in(names, name);
        if (index < function->positional_only || bound[index]) return frl_refuse_keyword(function, name, index);
        bound[index] = args[count + position];
    }
    for (Py_ssize_t index = filled + count; index < function->required; index++)
        if (!bound[index])
            return frl_fail(PyExc_TypeError, "%s() missing required argument '%U'", function->name,
                            PyTuple_GET_ITEM(names, index));
    return 0;
}

static inline PyObject *frl_call_bound(const frl_function *function, PyObject *self, PyObject **bound) {
    int has_keyword_only = function->total != function->positional;
    if (function->method)
        return function->method(bound[0], bound + 1, has_keyword_only ? FRL_ALL_BOUND : function->total - 1, NULL);
    return function->wrapper(self, bound, has_keyword_only ? FRL_ALL_BOUND : function->total, NULL);
}

static FRL_NOINLINE PyObject *frl_bind_in_any_order(frl_function *function, PyObject *self, PyObject *const *args,
                                                    ptrdiff_t count, PyObject *keywords) {
    PyObject *bound[UCHAR_MAX];
    if (frl_arrange(function, bound, 0, args, count, keywords) < 0) return NULL;
    return frl_call_bound(function, self, bound);
}

/* Keywords that simply carry on in the parameters' order leave the arguments where they belong already. */
static inline int frl_is_in_order(const frl_function *function, Py_ssize_t count, PyObject *keywords) {
    if (!keywords || !function->names || count < function->positional_only) return 0;
    Py_ssize_t keyword_count = PyTuple_GET_SIZE(keywords), total = count + keyword_count;
    if (total < function->required || total > function->positional) return 0;
    for (Py_ssize_t index = 0; index < keyword_count; index++)
        if (PyTuple_GET_ITEM(keywords, index) != PyTuple_GET_ITEM(function->names, count + index)) return 0;
    return 1;
}

PyObject *frl_bind(frl_function *function, PyObject *self, PyObject *const *args, ptrdiff_t count, PyObject *keywords) {
    if (!frl_is_in_order(function, count, keywords))
        return frl_bind_in_any_order(function, self, args, count, keywords);
    return function->wrapper(self, args, count + PyTuple_GET_SIZE(keywords), NULL);
}

PyObject *frl_bind_method(frl_function *function, PyObject *self, PyObject *const *args, ptrdiff_t count,
                          PyObject *keywords) {
    if (frl_is_in_order(function, count + 1, keywords))
        return function->method(self, args, count + PyTuple_GET_SIZE(keywords), NULL);
    PyObject *bound[UCHAR_MAX];
    bound[0] = self;
    if (frl_arrange(function, bound, 1, args, count, keywords) < 0) return NULL;
    return frl_call_bound(function, self, bound);
}

PyObject *frl_forward(PyObject *module, PyObject *const *args, ptrdiff_t count, PyObject *keywords,
                      frl_function *function) {
    if (FRL_UNLIKELY(keywords || count == 0)) return frl_bind(function, module, args, count, keywords);
    return function->method(args[0], args + 1, count - 1, NULL);
}
