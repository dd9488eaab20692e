/* The Python side of the standard library's types. Generated code does the C++ side. */

FR_INLINE ptrdiff_t fr_count_of(const fr_span *span) {
    return span->count;
}

FR_API int fr_is_null(PyObject *value, int is_nullable);

/* For std::function: the span's data is the closure's id, or NULL for an empty function. */
FR_API int fr_get_closure(PyObject *value, fr_span *span, fr_callback *callback, unsigned flags);

/* A Python function whose `self` owns the C++ callable. If this fails, that has been destroyed. */
FR_API PyObject *fr_from_callable(void *address, fr_destructor destructor, const fr_function *caller, PyObject *owner);
FR_API int fr_get_callable(PyObject *self, fr_span *span);

/* Text may hold NULs. The span counts characters. */
FR_API int fr_get_string(PyObject *value, fr_span *span, int is_wide);
FR_API PyObject *fr_from_string(const void *data, size_t count, int is_wide);
FR_API PyObject *fr_from_bytes(const void *data, size_t size);
FR_API int fr_get_path(PyObject *value, fr_span *span);
FR_API PyObject *fr_from_path(const char *data, size_t size);

/* In microseconds; a time counts from the epoch. */
FR_API int fr_get_duration(PyObject *value, long double *out);
FR_API int fr_get_time(PyObject *value, long double *out);
FR_API PyObject *fr_from_duration(long double microseconds);
FR_API PyObject *fr_from_time(long double microseconds);

/* All that a str, bytes or readable file holds; and the reverse, for anything with write(). */
FR_API int fr_read_stream(PyObject *value, fr_span *span);
FR_API int fr_check_stream(PyObject *value);
FR_API int fr_write_stream(PyObject *value, const char *data, size_t size);

/* `length` is -1 for any. The items of a map alternate between keys and values. */
FR_API int fr_get_items(PyObject *value, fr_span *span, fr_match kind, ptrdiff_t length);
FR_API int fr_get_numbers(PyObject *value, fr_span *span, const fr_type *type, ptrdiff_t length);
FR_API int fr_check_length_is(const fr_span *span, ptrdiff_t length);

FR_INLINE PyObject *fr_item(const fr_span *items, ptrdiff_t index) {
    return ((PyObject **)items->data)[index];
}

/* Says which item the current exception is about, and returns -1. */
FR_API FR_COLD int fr_bad_item(ptrdiff_t index);

/* Makes `holder` hold what `part` holds, for a container whose elements point into Python's memory. */
FR_API int fr_hold(fr_span *holder, fr_span *part);

/* Has the span own a C++ temporary. If this fails, the temporary has been destroyed. */
FR_API int fr_lend_temporary(fr_span *span, void *address, fr_destructor destructor);

/* Containers are built as lists. fr_append_to takes over `item`, which may be NULL, and fr_finish the list. */
FR_API PyObject *fr_new_list(void);
FR_API int fr_append_to(PyObject *list, PyObject *item);
FR_API PyObject *fr_finish(PyObject *list, fr_match kind);
FR_API PyObject *fr_iterate(PyObject *list);
FR_API PyObject *fr_list_of_numbers(const void *data, size_t count, const fr_type *type);

/* Changes through a non-const reference. A value that cannot take them is compared with how it was `before`. */
FR_API int fr_takes_any_change(PyObject *original);
FR_API int fr_write_back(PyObject *original, PyObject *before, PyObject *after);
