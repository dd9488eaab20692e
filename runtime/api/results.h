/*
 * What C hands to Python. A pointer becomes an object first, which owns it or knows its owner, and is shaped
 * afterwards. Each later step takes over the object that it is given, and passes NULL and None through.
 */

enum {
    FRL_CONST = 1,
    FRL_RAW = 2,               /* a Pointer, even if it points to a struct */
    FRL_GUESSED = 4,           /* its ownership was inferred, and ends if another call may have taken it over */
    FRL_COUNTS_REFERENCES = 8, /* the destructor gives up one reference */
    FRL_LENT = 16,             /* its owner is certain to free it */
    FRL_MANUAL = 32,           /* only close() frees it */
    FRL_TENTATIVE = 1 << 24,   /* no name shows that it is owned, so the program may free it in its own way */
    FRL_BARE = 1 << 25         /* with FRL_TENTATIVE: its type has no destructor, so no rule notices a handover */
};

FRL_API void frl_free(void *address);

/* `destructor` and `owner` may be NULL. If this fails, the address has been freed. */
FRL_API PyObject *frl_from_pointer(const volatile void *address, const frl_type *target, unsigned flags,
                                   frl_destructor destructor, PyObject *owner);
FRL_API PyObject *frl_from_code(frl_code code, const frl_type *target);
FRL_API PyObject *frl_from_text(const char *text);
FRL_API PyObject *frl_from_wide_text(const wchar_t *text);
FRL_API PyObject *frl_from_ticket(const void *ticket, int is_consumed);

/* For PyObject *: a function's result is a new reference, and a callback's argument is borrowed. */
FRL_API PyObject *frl_from_object(PyObject *result);
FRL_API PyObject *frl_from_borrowed_object(PyObject *value);

/* The ferrule object behind an argument, borrowed, or NULL. */
FRL_API PyObject *frl_owner_of(const frl_span *span);

/* The Array that frl_allocate made, or the struct that an argument is. */
FRL_API PyObject *frl_from_allocated(const frl_span *span);

/* The result is new. If it was made with no owner, it is borrowed from the first object that it is handed over to. */
FRL_API PyObject *frl_adoptable(PyObject *result);

/* The new result has taken this argument over. `flags` is FRL_LENT or 0. */
FRL_API PyObject *frl_adopting(PyObject *result, const frl_span *span, unsigned flags);
FRL_API PyObject *frl_adopting_elements(PyObject *result, const frl_span *table, unsigned flags);

/* Gives a borrowed result a reference of its own, so that it outlives its removal from its owner. */
FRL_API PyObject *frl_with_reference(PyObject *result, frl_destructor take, frl_destructor release);

/* The result may point into this argument, so it keeps it. */
FRL_API PyObject *frl_keeping(PyObject *result, frl_span *span);

/* The same for an output that Python allocated, whose own pointers may lead into the argument. */
FRL_API PyObject *frl_keeping_for_output(PyObject *output, frl_span *span);

FRL_API PyObject *frl_first_element(PyObject *array);
FRL_API PyObject *frl_shaped(PyObject *pointer, int rank, const frl_wide *extents, frl_form form, unsigned flags);
FRL_API PyObject *frl_terminated(PyObject *pointer, frl_form form);
FRL_API PyObject *frl_linked(PyObject *pointer, size_t next_offset);

/* Like frl_shaped, where only the first `used` of the outermost axis were written. */
FRL_API PyObject *frl_shaped_part(PyObject *pointer, int rank, const frl_wide *extents, frl_wide used, frl_form form,
                                  unsigned flags);

FRL_API PyObject *frl_collect_many(PyObject **values, int count);
FRL_API void frl_discard_many(PyObject **values, int count);

/* Moves the values out: None for none, a single one bare, several as a tuple. */
FRL_INLINE PyObject *frl_collect(PyObject **values, int count) {
    if (count != 1) return frl_collect_many(values, count);
    PyObject *value = values[0];
    values[0] = NULL;
    return value;
}

/* Lets go of those values that are not NULL. */
FRL_INLINE void frl_discard(PyObject **values, int count) {
    if (count != 1 || values[0]) frl_discard_many(values, count);
}
