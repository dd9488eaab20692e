/* std::string, paths, streams and times. */

static const frl_type frl_wide_char_type = {
    "wchar_t", FRL_INTEGER_KIND(wchar_t), FRL_WIDE_CHAR, FRL_LAYOUT(wchar_t), NULL, NULL};

int frl_get_string(PyObject *value, frl_span *span, int is_wide) {
    if (PyUnicode_Check(value) || PyBytes_Check(value))
        return is_wide ? frl_lend_wide_text(value, span, &frl_wide_char_type) : frl_lend_narrow_text(value, span);
    int status = PyByteArray_Check(value) && !is_wide
                     ? frl_lend_array(value, span, &frl_byte_type, 0)
                     : frl_lend_path(value, span, is_wide ? &frl_wide_char_type : &frl_char_type, 0);
    return status == 1 ? frl_expected(value, "str or bytes") : status;
}

PyObject *frl_from_string(const void *data, size_t count, int is_wide) {
    return frl_decode(is_wide ? &frl_wide_char_type : &frl_char_type, count ? data : (const void *)L"",
                      (Py_ssize_t)count);
}

PyObject *frl_from_bytes(const void *data, size_t size) {
    return PyBytes_FromStringAndSize(data, (Py_ssize_t)size);
}

int frl_get_path(PyObject *value, frl_span *span) {
    if (!PyUnicode_Check(value) && !PyBytes_Check(value) && !frl_is_path_like(value))
        return frl_expected(value, "a path");
    PyObject *encoded;
#ifdef _WIN32
    if (!PyUnicode_FSDecoder(value, &encoded)) return -1;
    int status = frl_lend_wide_text(encoded, span, &frl_wide_char_type);
#else
    if (!PyUnicode_FSConverter(value, &encoded)) return -1;
    int status = frl_lend_narrow_text(encoded, span);
#endif
    Py_DECREF(encoded);
    return status;
}

/* Calls `module.name` with one argument, which it takes over. */
static PyObject *frl_call_imported(const char *module, const char *name, PyObject *argument) {
    PyObject *callable = argument ? frl_import_from(module, name) : NULL;
    PyObject *result = callable ? PyObject_CallOneArg(callable, argument) : NULL;
    Py_XDECREF(callable);
    Py_XDECREF(argument);
    return result;
}

PyObject *frl_from_path(const void *data, size_t count) {
#ifdef _WIN32
    PyObject *text = PyUnicode_FromWideChar(data, (Py_ssize_t)count);
#else
    PyObject *text = PyUnicode_DecodeFSDefaultAndSize(data, (Py_ssize_t)count);
#endif
    return frl_call_imported("pathlib", "Path", text);
}

int frl_read_stream(PyObject *value, frl_span *span) {
    PyObject *content =
        PyObject_HasAttrString(value, "read") ? PyObject_CallMethod(value, "read", NULL) : Py_NewRef(value);
    if (!content) return -1;
    int status = PyUnicode_Check(content) || PyBytes_Check(content)
                     ? frl_lend_narrow_text(content, span)
                     : frl_expected(value, "a readable file, str or bytes");
    Py_DECREF(content);
    return status;
}

int frl_check_stream(PyObject *value) {
    return PyObject_HasAttrString(value, "write") ? 0 : frl_expected(value, "a writable file, such as io.StringIO");
}

/* A binary file shows itself by refusing a str. */
int frl_write_stream(PyObject *value, const char *data, size_t size) {
    PyObject *result = PyObject_CallMethod(value, "write", "N", frl_from_string(data, size, 0));
    if (!result && PyErr_ExceptionMatches(PyExc_TypeError)) {
        PyErr_Clear();
        result = PyObject_CallMethod(value, "write", "N", PyBytes_FromStringAndSize(data, (Py_ssize_t)size));
    }
    Py_XDECREF(result);
    return result ? 0 : -1;
}

int frl_write_stream_anywhere(PyObject *file, const char *data, size_t size) {
    frl_invocation visit;
    if (!frl_enter_python(&visit)) return -1;
    /* A destructor may write while an exception is on its way. */
    PyObject *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    int status = frl_write_stream(file, data, size);
    if (status < 0) PyErr_WriteUnraisable(file);
    PyErr_Restore(type, value, traceback);
    frl_leave_python(&visit);
    return status;
}

PyObject *frl_new_text_file(void) {
    return frl_call_imported("io", "StringIO", PyUnicode_FromString(""));
}

int frl_get_written(PyObject *file, frl_span *span) {
    PyObject *text = PyObject_CallMethod(file, "getvalue", NULL);
    int status = text ? frl_lend_narrow_text(text, span) : -1;
    Py_XDECREF(text);
    return status;
}

int frl_is_string(PyObject *value) {
    return PyUnicode_Check(value) || PyBytes_Check(value);
}

int frl_is_bytes(PyObject *value) {
    return PyBytes_Check(value) || PyByteArray_Check(value);
}

enum { FRL_MICROSECONDS = 1000000, FRL_SECONDS_A_DAY = 86400 };

int frl_get_duration(PyObject *value, long double *out) {
    if (!frl_has_base_named(value, "datetime.timedelta")) return frl_expected(value, "a datetime.timedelta");
    long double seconds =
        (long double)frl_size_attribute(value, "days") * FRL_SECONDS_A_DAY + frl_size_attribute(value, "seconds");
    *out = seconds * FRL_MICROSECONDS + frl_size_attribute(value, "microseconds");
    return PyErr_Occurred() ? -1 : 0;
}

/* A float's seconds are exact only to about a microsecond, so the fraction is taken from the object itself. */
int frl_get_time(PyObject *value, long double *out) {
    if (!frl_has_base_named(value, "datetime.datetime")) return frl_expected(value, "a datetime.datetime");
    Py_ssize_t fraction = frl_size_attribute(value, "microsecond");
    PyObject *stamp = fraction < 0 ? NULL : PyObject_CallMethod(value, "timestamp", NULL);
    if (stamp)
        *out = __builtin_roundl(PyFloat_AsDouble(stamp) - (long double)fraction / FRL_MICROSECONDS) * FRL_MICROSECONDS +
               fraction;
    Py_XDECREF(stamp);
    return PyErr_Occurred() ? -1 : 0;
}

static PyObject *frl_new_timedelta(long double seconds, long double microseconds) {
    PyObject *type = frl_import_from("datetime", "timedelta");
    PyObject *result = type ? PyObject_CallFunction(type, "idd", 0, (double)seconds, (double)microseconds) : NULL;
    Py_XDECREF(type);
    return result;
}

PyObject *frl_from_duration(long double microseconds) {
    long double seconds = __builtin_floorl(microseconds / FRL_MICROSECONDS);
    return frl_new_timedelta(seconds, microseconds - seconds * FRL_MICROSECONDS);
}

/* In local time, as datetime.now() is. */
PyObject *frl_from_time(long double microseconds) {
    long double seconds = __builtin_floorl(microseconds / FRL_MICROSECONDS);
    PyObject *type = frl_import_from("datetime", "datetime");
    PyObject *whole = type ? PyObject_CallMethod(type, "fromtimestamp", "d", (double)seconds) : NULL;
    PyObject *replace = whole ? PyObject_GetAttrString(whole, "replace") : NULL;
    PyObject *options =
        replace ? Py_BuildValue("{si}", "microsecond", (int)(microseconds - seconds * FRL_MICROSECONDS)) : NULL;
    PyObject *result = options ? frl_call_with_keywords(replace, options) : NULL;
    PyObject *temporaries[] = {options, replace, whole, type};
    frl_discard(temporaries, FRL_COUNT(temporaries));
    return result;
}
