/*
 * What C hands to Python. A pointer becomes an object first, which owns it or knows its owner, and is shaped
 * afterwards. Each later step takes over the object that it is given, and passes NULL and None through.
 */

enum {
    FR_CONST = 1,
    FR_RAW = 2,     /* a Pointer, even if it points to a struct */
    FR_GUESSED = 4, /* it is owned only by a convention */
    FR_MANUAL = 32  /* only close() frees it */
};

FR_API void fr_free(void *address);

/* `destructor` and `owner` may be NULL. If this fails, the address has been freed. */
FR_API PyObject *fr_from_pointer(const volatile void *address, const fr_type *target, unsigned flags,
                                 fr_destructor destructor, PyObject *owner);
FR_API PyObject *fr_from_code(fr_code code, const fr_type *target);
FR_API PyObject *fr_from_text(const char *text);
FR_API PyObject *fr_from_wide_text(const wchar_t *text);
FR_API PyObject *fr_from_ticket(const void *ticket, int is_consumed);

/* For PyObject *: a function's result is a new reference, and a callback's argument is borrowed. */
FR_API PyObject *fr_from_object(PyObject *result);
FR_API PyObject *fr_from_borrowed_object(PyObject *value);

/* The ferrule object behind an argument, borrowed, or NULL. */
FR_API PyObject *fr_owner_of(const fr_span *span);

/* The Array that fr_allocate made, or the struct that an argument is. */
FR_API PyObject *fr_from_allocated(const fr_span *span);

/* The result may point into this argument, so it keeps it. */
FR_API PyObject *fr_keeping(PyObject *result, fr_span *span);

/* The same for an output that Python allocated, whose own pointers may lead into the argument. */
FR_API PyObject *fr_keeping_for_output(PyObject *output, fr_span *span);

FR_API PyObject *fr_first_element(PyObject *array);
FR_API PyObject *fr_shaped(PyObject *pointer, int rank, const fr_wide *extents, fr_form form, unsigned flags);
FR_API PyObject *fr_terminated(PyObject *pointer, fr_form form);
FR_API PyObject *fr_linked(PyObject *pointer, size_t next_offset);

/* Like fr_shaped, where only the first `used` of the outermost axis were written. */
FR_API PyObject *fr_shaped_part(PyObject *pointer, int rank, const fr_wide *extents, fr_wide used, fr_form form,
                                unsigned flags);

/* Moves the values out: None for none, a single one bare, several as a tuple. */
FR_API PyObject *fr_collect(PyObject **values, int count);

/* Lets go of those values that are not NULL. */
FR_API void fr_discard(PyObject **values, int count);
