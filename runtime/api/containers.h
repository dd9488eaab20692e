/* The Python side of the standard library's types. Generated code does the C++ side. */

FRL_INLINE ptrdiff_t frl_count_of(const frl_span *span) {
    return span->count;
}

FRL_API int frl_is_null(PyObject *value, int is_nullable);

/* For std::function: the span's data is the closure's id, or NULL for an empty function. */
FRL_API int frl_get_closure(PyObject *value, frl_span *span, frl_callback *callback, unsigned flags);

/* A Python function whose `self` owns the C++ callable. If this fails, that has been destroyed. */
FRL_API PyObject *frl_from_callable(void *address, frl_destructor destructor, const frl_function *caller,
                                    PyObject *owner);
FRL_API int frl_get_callable(PyObject *self, frl_span *span);

/* Text may hold NULs. The span counts characters. */
FRL_API int frl_is_string(PyObject *value);
FRL_API int frl_is_bytes(PyObject *value);
FRL_API int frl_get_string(PyObject *value, frl_span *span, int is_wide);
FRL_API PyObject *frl_from_string(const void *data, size_t count, int is_wide);
FRL_API PyObject *frl_from_bytes(const void *data, size_t size);
/* In the characters of the system, which are wide on Windows. */
FRL_API int frl_get_path(PyObject *value, frl_span *span);
FRL_API PyObject *frl_from_path(const void *data, size_t count);

/* In microseconds; a time counts from the epoch. */
FRL_API int frl_get_duration(PyObject *value, long double *out);
FRL_API int frl_get_time(PyObject *value, long double *out);
FRL_API PyObject *frl_from_duration(long double microseconds);
FRL_API PyObject *frl_from_time(long double microseconds);

/* All that a str, bytes or readable file holds; and the reverse, for anything with write(). */
FRL_API int frl_read_stream(PyObject *value, frl_span *span);
FRL_API int frl_check_stream(PyObject *value);
FRL_API int frl_write_stream(PyObject *value, const char *data, size_t size);
/* On any thread, with or without the GIL. It reports its own failure. */
FRL_API int frl_write_stream_anywhere(PyObject *file, const char *data, size_t size);

/* What a callback gets for a std::ostream, and what it has written there. */
FRL_API PyObject *frl_new_text_file(void);
FRL_API int frl_get_written(PyObject *file, frl_span *span);

/* `length` is -1 for any. The items of a map alternate between keys and values. */
FRL_API int frl_get_items(PyObject *value, frl_span *span, frl_match kind, ptrdiff_t length);
FRL_API int frl_get_numbers(PyObject *value, frl_span *span, const frl_type *type, ptrdiff_t length);
FRL_API int frl_check_length_is(const frl_span *span, ptrdiff_t length);

/* The quick way for doubles and ints: the length of an exact list or -1, and whether all its items could be read. */
FRL_API ptrdiff_t frl_list_length(PyObject *value);
FRL_API int frl_unbox_list(PyObject *list, void *out, const frl_type *type);

FRL_INLINE PyObject *frl_item(const frl_span *items, ptrdiff_t index) {
    return ((PyObject **)items->data)[index];
}

/* Says which item the current exception is about, and returns -1. */
FRL_API FRL_COLD int frl_bad_item(ptrdiff_t index);

/* Makes `holder` hold what `part` holds, for a container whose elements point into Python's memory. */
FRL_API int frl_hold(frl_span *holder, frl_span *part);
FRL_API int frl_hold_object(frl_span *holder, PyObject *object);

/* Has the span own a C++ temporary. If this fails, the temporary has been destroyed. */
FRL_API int frl_lend_temporary(frl_span *span, void *address, frl_destructor destructor);

/* Containers are built as lists. frl_append_to takes over `item`, which may be NULL, and frl_finish the list. */
FRL_API PyObject *frl_new_list(void);
FRL_API int frl_append_to(PyObject *list, PyObject *item);
FRL_API PyObject *frl_finish(PyObject *list, frl_match kind);
FRL_API PyObject *frl_iterate(PyObject *list);
FRL_API PyObject *frl_list_of_numbers(const void *data, size_t count, const frl_type *type);

/* Changes through a non-const reference. A value that cannot take them is compared with how it was `before`. */
FRL_API int frl_takes_any_change(PyObject *original);
FRL_API int frl_write_back(PyObject *original, PyObject *before, PyObject *after);
