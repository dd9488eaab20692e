/* std::string, paths, streams and times. */

static const fr_type fr_wide_char_type = {"wchar_t", FR_INTEGER_KIND(wchar_t), FR_WIDE_CHAR, FR_LAYOUT(wchar_t), NULL,
                                          NULL};

int fr_get_string(PyObject *value, fr_span *span, int is_wide) {
    if (PyUnicode_Check(value) || PyBytes_Check(value))
        return is_wide ? fr_lend_wide_text(value, span, &fr_wide_char_type) : fr_lend_narrow_text(value, span);
    int status = PyByteArray_Check(value) && !is_wide
                     ? fr_lend_array(value, span, &fr_byte_type, 0)
                     : fr_lend_path(value, span, is_wide ? &fr_wide_char_type : &fr_char_type, 0);
    return status == 1 ? fr_expected(value, "str or bytes") : status;
}

PyObject *fr_from_string(const void *data, size_t count, int is_wide) {
    return fr_decode(is_wide ? &fr_wide_char_type : &fr_char_type, count ? data : (const void *)L"", (Py_ssize_t)count);
}

PyObject *fr_from_bytes(const void *data, size_t size) {
    return PyBytes_FromStringAndSize(data, (Py_ssize_t)size);
}

int fr_get_path(PyObject *value, fr_span *span) {
    if (!PyUnicode_Check(value) && !PyBytes_Check(value) && !fr_is_path_like(value))
        return fr_expected(value, "a path");
    PyObject *encoded;
    if (!PyUnicode_FSConverter(value, &encoded)) return -1;
    int status = fr_lend_narrow_text(encoded, span);
    Py_DECREF(encoded);
    return status;
}

/* Calls `module.name` with one argument, which it takes over. */
static PyObject *fr_call_imported(const char *module, const char *name, PyObject *argument) {
    PyObject *callable = argument ? fr_import_from(module, name) : NULL;
    PyObject *result = callable ? PyObject_CallOneArg(callable, argument) : NULL;
    Py_XDECREF(callable);
    Py_XDECREF(argument);
    return result;
}

PyObject *fr_from_path(const char *data, size_t size) {
    return fr_call_imported("pathlib", "Path", PyUnicode_DecodeFSDefaultAndSize(data, (Py_ssize_t)size));
}

int fr_read_stream(PyObject *value, fr_span *span) {
    PyObject *content =
        PyObject_HasAttrString(value, "read") ? PyObject_CallMethod(value, "read", NULL) : Py_NewRef(value);
    if (!content) return -1;
    int status = PyUnicode_Check(content) || PyBytes_Check(content)
                     ? fr_lend_narrow_text(content, span)
                     : fr_expected(value, "a readable file, str or bytes");
    Py_DECREF(content);
    return status;
}

int fr_check_stream(PyObject *value) {
    return PyObject_HasAttrString(value, "write") ? 0 : fr_expected(value, "a writable file, such as io.StringIO");
}

/* A binary file shows itself by refusing a str. */
int fr_write_stream(PyObject *value, const char *data, size_t size) {
    PyObject *result = PyObject_CallMethod(value, "write", "N", fr_from_string(data, size, 0));
    if (!result && PyErr_ExceptionMatches(PyExc_TypeError)) {
        PyErr_Clear();
        result = PyObject_CallMethod(value, "write", "y#", data, (Py_ssize_t)size);
    }
    Py_XDECREF(result);
    return result ? 0 : -1;
}

enum { FR_MICROSECONDS = 1000000, FR_SECONDS_A_DAY = 86400 };

int fr_get_duration(PyObject *value, long double *out) {
    if (!fr_has_base_named(value, "datetime.timedelta")) return fr_expected(value, "a datetime.timedelta");
    long double seconds =
        (long double)fr_size_attribute(value, "days") * FR_SECONDS_A_DAY + fr_size_attribute(value, "seconds");
    *out = seconds * FR_MICROSECONDS + fr_size_attribute(value, "microseconds");
    return PyErr_Occurred() ? -1 : 0;
}

/* A float's seconds are exact only to about a microsecond, so the fraction is taken from the object itself. */
int fr_get_time(PyObject *value, long double *out) {
    if (!fr_has_base_named(value, "datetime.datetime")) return fr_expected(value, "a datetime.datetime");
    Py_ssize_t fraction = fr_size_attribute(value, "microsecond");
    PyObject *stamp = fraction < 0 ? NULL : PyObject_CallMethod(value, "timestamp", NULL);
    if (stamp)
        *out = __builtin_roundl(PyFloat_AsDouble(stamp) - (long double)fraction / FR_MICROSECONDS) * FR_MICROSECONDS +
               fraction;
    Py_XDECREF(stamp);
    return PyErr_Occurred() ? -1 : 0;
}

static PyObject *fr_new_timedelta(long double seconds, long double microseconds) {
    PyObject *type = fr_import_from("datetime", "timedelta");
    PyObject *result = type ? PyObject_CallFunction(type, "idd", 0, (double)seconds, (double)microseconds) : NULL;
    Py_XDECREF(type);
    return result;
}

PyObject *fr_from_duration(long double microseconds) {
    long double seconds = __builtin_floorl(microseconds / FR_MICROSECONDS);
    return fr_new_timedelta(seconds, microseconds - seconds * FR_MICROSECONDS);
}

/* In local time, as datetime.now() is. */
PyObject *fr_from_time(long double microseconds) {
    long double seconds = __builtin_floorl(microseconds / FR_MICROSECONDS);
    PyObject *type = fr_import_from("datetime", "datetime");
    PyObject *whole = type ? PyObject_CallMethod(type, "fromtimestamp", "d", (double)seconds) : NULL;
    PyObject *replace = whole ? PyObject_GetAttrString(whole, "replace") : NULL;
    PyObject *options =
        replace ? Py_BuildValue("{si}", "microsecond", (int)(microseconds - seconds * FR_MICROSECONDS)) : NULL;
    PyObject *result = options ? PyObject_VectorcallDict(replace, NULL, 0, options) : NULL;
    PyObject *temporaries[] = {options, replace, whole, type};
    fr_discard(temporaries, FR_COUNT(temporaries));
    return result;
}
