/* Exceptions. A converter says only what was wrong; each caller puts its own place in front. */

/* Takes the current exception, or gives NULL. */
static PyObject *frl_take_exception(void) {
    PyObject *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    if (!type) return NULL;
    PyErr_NormalizeException(&type, &value, &traceback);
    if (traceback) PyException_SetTraceback(value, traceback);
    Py_DECREF(type);
    Py_XDECREF(traceback);
    return value;
}

/* Takes over `exception`, which may be NULL. */
static void frl_restore_exception(PyObject *exception) {
    if (exception) PyErr_Restore(Py_NewRef(Py_TYPE(exception)), exception, PyException_GetTraceback(exception));
}

/* An exception from Python code, such as a user's __index__, has to arrive as it was raised. */
static int frl_is_own_complaint(PyObject *exception) {
    PyObject *type = (PyObject *)Py_TYPE(exception);
    PyObject *traceback = PyException_GetTraceback(exception);
    Py_XDECREF(traceback);
    return !traceback && (type == PyExc_TypeError || type == PyExc_ValueError || type == PyExc_OverflowError ||
                          type == PyExc_BufferError || type == PyExc_ImportError);
}

/* Takes over `before` and `after`. */
static void frl_reword(PyObject *exception, PyObject *before, PyObject *after) {
    PyObject *message = before && after ? PyUnicode_FromFormat("%U%S%U", before, exception, after) : NULL;
    PyObject *args = message ? PyTuple_Pack(1, message) : NULL;
    if (!args || PyObject_SetAttrString(exception, "args", args) < 0) PyErr_Clear();
    Py_XDECREF(args);
    Py_XDECREF(message);
    Py_XDECREF(before);
    Py_XDECREF(after);
}

/* Puts text in front of the current exception's message, and returns -1. */
static FRL_COLD int frl_prefix_error(const char *format, ...) {
    PyObject *exception = frl_take_exception();
    if (exception && frl_is_own_complaint(exception)) {
        va_list values;
        va_start(values, format);
        PyObject *prefix = PyUnicode_FromFormatV(format, values);
        va_end(values);
        frl_reword(exception, prefix, PyUnicode_FromString(""));
    }
    frl_restore_exception(exception);
    return -1;
}

static FRL_COLD void frl_append_hint(const char *hint) {
    PyObject *exception = frl_take_exception();
    if (exception && frl_is_own_complaint(exception))
        frl_reword(exception, PyUnicode_FromString(""), PyUnicode_FromFormat(" (%s)", hint));
    frl_restore_exception(exception);
}

static FRL_COLD int frl_fail(PyObject *type, const char *format, ...) {
    va_list values;
    va_start(values, format);
    PyErr_FormatV(type, format, values);
    va_end(values);
    return -1;
}

static const char *frl_last_name(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot ? dot + 1 : path;
}

static const char *frl_short_name(PyTypeObject *type) {
    return frl_last_name(frl_type_name(type));
}

/* Another module's class may have the very name that was expected. */
static int frl_has_namesake_here(const frl_object *instance) {
    const frl_class *theirs = instance->type->detail;
    for (size_t index = 0; index < frl_this_module->class_count; index++) {
        const frl_class *ours = &frl_this_module->classes[index];
        if (ours != theirs && strcmp(ours->name, theirs->name) == 0) return 1;
    }
    return 0;
}

/* What came, for a message. */
static PyObject *frl_describe(PyObject *value) {
    if (value == Py_None) return PyUnicode_FromString("None");
    if (value == frl_shared->null) return PyUnicode_FromString("NULL");
    const char *name = frl_short_name(Py_TYPE(value));
    if (!frl_is_object(value)) return PyUnicode_FromString(name);
    const frl_object *object = (frl_object *)value;
    const char *qualifier = object->flags & FRL_CONST ? "const " : "";
    if (!frl_is_instance(object)) return PyUnicode_FromFormat("%s of %s%s", name, qualifier, object->type->name);
    return PyUnicode_FromFormat("%s%s", qualifier,
                                frl_has_namesake_here(object) ? frl_type_name(Py_TYPE(value)) : name);
}

/* Raises a TypeError. `format` says what was expected. */
static FRL_COLD int frl_expected(PyObject *value, const char *format, ...) {
    va_list values;
    va_start(values, format);
    PyObject *wanted = PyUnicode_FromFormatV(format, values);
    va_end(values);
    PyObject *came = wanted ? frl_describe(value) : NULL;
    if (came) PyErr_Format(PyExc_TypeError, "expected %U, got %U", wanted, came);
    Py_XDECREF(wanted);
    Py_XDECREF(came);
    return -1;
}

PyObject *frl_bad_argument(const frl_function *function, int index) {
    const char *start = function->parameters;
    for (int skipped = 0; skipped < index; skipped++)
        start += strcspn(start, " ") + 1;
    char name[128];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, " "), start);
    frl_prefix_error("%s() argument '%s': ", function->name, name);
    return NULL;
}

PyObject *frl_bad_value(const frl_function *function, const char *what, const char *hint) {
    frl_prefix_error("%s() %s: ", function->name, what);
    if (hint) frl_append_hint(hint);
    return NULL;
}

/* On Windows, Python may have another C library than the module, and so another errno. */
static PyObject *frl_raise_os_error(int number) {
#ifdef _WIN32
    PyObject *exception = PyObject_CallFunction(PyExc_OSError, "is", number, number ? strerror(number) : "Error");
    if (exception) PyErr_SetObject((PyObject *)Py_TYPE(exception), exception);
    Py_XDECREF(exception);
    return NULL;
#else
    errno = number;
    return PyErr_SetFromErrno(PyExc_OSError);
#endif
}

PyObject *frl_raise_errno(const frl_call *call) {
    return frl_raise_os_error(call->thread->last_errno);
}

static PyObject *frl_raise_system_error(int number, unsigned long winerror) {
#ifdef _WIN32
    (void)number;
    frl_write_winerror(winerror); /* which Python reads if it is given 0 */
    return PyErr_SetFromWindowsErr((int)winerror);
#else
    (void)winerror;
    return frl_raise_os_error(number);
#endif
}

PyObject *frl_raise_winerror(const frl_call *call) {
    return frl_raise_system_error(call->thread->last_errno, call->thread->last_winerror);
}

/* This module's ffi.Error. */
static PyObject *frl_error_class;

PyObject *frl_raise_error_of(const char *name, PyObject *code, const char *message) {
    if (!code) return NULL;
    PyObject *text = message           ? PyUnicode_FromFormat("%s() failed: %s", name, message)
                     : code == Py_None ? PyUnicode_FromFormat("%s() failed", name)
                                       : PyUnicode_FromFormat("%s() failed with %R", name, code);
    PyObject *exception = text ? PyObject_CallOneArg(frl_error_class, text) : NULL;
    if (exception && PyObject_SetAttrString(exception, "code", code) == 0) PyErr_SetObject(frl_error_class, exception);
    Py_XDECREF(exception);
    Py_XDECREF(text);
    Py_DECREF(code);
    return NULL;
}

PyObject *frl_raise_error(const frl_function *function, PyObject *code, const char *message) {
    return frl_raise_error_of(function->name, code, message);
}

int frl_warn_deprecated(const frl_function *function, const char *message) {
    return PyErr_WarnFormat(PyExc_DeprecationWarning, 1, "%s() is deprecated%s%s", function->name, *message ? ": " : "",
                            message);
}

int frl_exception_is_set(void) {
    return PyErr_Occurred() != NULL;
}
