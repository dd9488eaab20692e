/* Whether a callable takes a number of positional arguments, checked when it is passed and not deep inside C. */

static int frl_function_accepts(PyObject *function, int count) {
    frl_arity arity;
    if (frl_read_arity(function, &arity) < 0) return -1;
    if (arity.keywords > arity.keyword_defaults || count < arity.positional - arity.defaults) return 0;
    return count <= arity.positional || arity.takes_more;
}

/* A callable with no signature to read, as some built-ins are, gets the benefit of the doubt. */
static int frl_signature_accepts(PyObject *callable, int count) {
    PyObject *reader = frl_import_from("inspect", "signature");
    PyObject *options = reader ? Py_BuildValue("{sO}", "follow_wrapped", Py_False) : NULL;
    PyObject *subject = options ? PyTuple_Pack(1, callable) : NULL;
    PyObject *signature = subject ? PyObject_Call(reader, subject, options) : NULL;
    PyObject *bind = signature ? PyObject_GetAttrString(signature, "bind") : NULL;
    PyObject *stand_ins[UCHAR_MAX];
    for (int index = 0; index < count; index++)
        stand_ins[index] = Py_None;
    PyObject *bound = bind ? frl_call_object(bind, stand_ins, count) : NULL;
    int accepts = bound || !bind || !PyErr_ExceptionMatches(PyExc_TypeError);
    if (!bound && !PyErr_ExceptionMatches(PyExc_Exception))
        accepts = -1;
    else
        PyErr_Clear();
    Py_XDECREF(bound);
    Py_XDECREF(bind);
    Py_XDECREF(signature);
    Py_XDECREF(subject);
    Py_XDECREF(options);
    Py_XDECREF(reader);
    return accepts;
}

/* 1 or 0, or -1 on failure. Only the rarer kinds of callable need the slow inspect module. */
static int frl_accepts(PyObject *callable, int count) {
    if (frl_is_python_function(callable)) return frl_function_accepts(callable, count);
    PyObject *method, *receiver;
    if (frl_split_method(callable, &method, &receiver) && frl_is_python_function(method))
        return frl_function_accepts(method, count + 1);
    const frl_function *function = frl_bound_function(callable);
    if (function) return count >= function->required && count <= function->positional;
    int convention = PyCFunction_Check(callable) ? PyCFunction_GetFlags(callable) : 0;
    if (convention & (METH_O | METH_NOARGS)) return count == !!(convention & METH_O);
    return frl_signature_accepts(callable, count);
}

static int frl_check_arity(PyObject *callable, int count) {
    int accepts = frl_accepts(callable, count);
    if (accepts) return accepts < 0 ? -1 : 0;
    return frl_fail(PyExc_TypeError, "expected a callable that takes %d argument%s, got %R", count,
                    count == 1 ? "" : "s", callable);
}
