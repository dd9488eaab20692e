/* Arguments that lend memory to C for the length of a call. */

#define FRL_MAX_RANK 32

enum {
    FRL_WRITABLE = 1,
    FRL_NULLABLE = 2,
    FRL_COUNTED = 4,     /* a length goes with it */
    FRL_FORTRAN = 8,     /* column-major */
    FRL_TERMINATED = 16, /* C finds its end by a zero or NULL */
    FRL_TAKES_STR = 32,  /* a str goes as UTF-8 */
    FRL_ONLY_POINTER = 64,
    FRL_ANY_NUMBER = 128,         /* an array converts if each of its values would */
    FRL_OF_POINTERS = 256,        /* each axis but the last leads through a pointer */
    FRL_INPUT_ROWS = 512,         /* C only reads the rows of this T **, although they are not const */
    FRL_BESIDE_LENGTH = 1024,     /* the caller passes a length too, which is not checked against it */
    FRL_CONVERTIBLE = 2048,       /* C++: a converting constructor may make it from another value */
    FRL_REFERENCE = 4096,         /* C++: never NULL */
    FRL_DIRECTION_UNKNOWN = 8192, /* it counts as writable only because it is not const */
    FRL_LET_GO = 16384            /* C is known neither to keep nor to free it */
};

enum {
    FRL_HOLDS_REFERENCE = 1,
    FRL_HOLDS_PIN = 2,
    FRL_HOLDS_BUFFER = 4,
    FRL_HOLDS_TICKET = 8,
    FRL_HOLDS_DEPENDENCY = 16
};

/* Memory that stays in place until frl_release: its source can be neither freed nor resized. */
typedef struct {
    unsigned holds;  /* what frl_release has to undo */
    unsigned traits; /* set by the converters, like the rest */
    void *data;
    ptrdiff_t count; /* of elements, or of bytes for void; -1 if unknown */
    ptrdiff_t size;  /* in bytes; -1 if unknown */
    PyObject *source;
    frl_code code; /* for a function pointer, whose user data is `data` */
    int rank;
    unsigned ragged_axes;
    ptrdiff_t shape[FRL_MAX_RANK];
    void *buffer[12]; /* room for a Py_buffer */
} frl_span;

FRL_INLINE void frl_prepare(frl_span *span) {
    span->holds = 0;
}

FRL_INLINE void *frl_data(const frl_span *span) {
    return span->data;
}

FRL_API int frl_get_pointer(PyObject *value, frl_span *span, const frl_type *target, unsigned flags);

/* A quicker way into frl_get_pointer for const char *. */
FRL_API int frl_get_text(PyObject *value, frl_span *span, unsigned flags);

/* Quicker still, for a span that goes to nothing but frl_data and frl_release. */
FRL_API int frl_get_text_data(PyObject *value, frl_span *span, unsigned flags);

/* Lends a copy of a struct that C supplies itself. */
FRL_API int frl_lend_record(frl_span *span, const frl_type *type, const void *value);

/* Reads the struct at any alignment, since it may lie inside a packed one. */
#define FRL_BY_VALUE(frl_t, frl_lent) FRL_READ_UNALIGNED(frl_t, frl_data(frl_lent))

/* A list of arrays or strings for T **, or of such lists for T ***. */
FRL_API int frl_get_rows(PyObject *value, frl_span *span, const frl_type *target, unsigned flags);

/* A pointer given as an integer. */
FRL_API int frl_get_address(PyObject *value, frl_span *span);

/* A Python object that travels as void *. It can come back for as long as the span, or a keeper of it, lasts. */
FRL_API int frl_get_ticket(PyObject *value, frl_span *span);

/* Stands for an argument that C supplies itself, as a default does. */
FRL_API void frl_lend_raw(frl_span *span, const void *data);

/* Lengths and shapes */

/* No array tells the extent; or each one is NULL, which makes it zero. */
enum { FRL_NO_EXTENT = -1, FRL_NULL_EXTENT = -2 };

FRL_API ptrdiff_t frl_extent_of_any(const frl_span *span, int rank, int axis, ptrdiff_t known);

/* The span's extent along an axis, unless an earlier array has given a `known` one. Start with FRL_NULL_EXTENT. */
FRL_INLINE ptrdiff_t frl_extent_of(const frl_span *span, int rank, int axis, ptrdiff_t known) {
    return rank == 1 && known < 0 && FRL_LIKELY(span->count >= 0) ? span->count
                                                                  : frl_extent_of_any(span, rank, axis, known);
}

FRL_INLINE ptrdiff_t frl_length_value(ptrdiff_t extent) {
    return extent < 0 ? 0 : extent;
}

FRL_API FRL_COLD int frl_refuse_length(ptrdiff_t extent, const char *type_name);

/* `stored` is what the C variable holds after it was given frl_length_value(extent). */
FRL_INLINE int frl_check_length(ptrdiff_t extent, frl_wide stored, const char *type_name) {
    return extent != FRL_NO_EXTENT && stored == frl_length_value(extent) ? 0 : frl_refuse_length(extent, type_name);
}

/* Bit n of `exact_axes` says that axis n has to match, not merely suffice. */
FRL_API int frl_check_shape(const frl_span *span, int rank, const frl_wide *extents, unsigned exact_axes,
                            unsigned flags);

FRL_API FRL_COLD int frl_refuse_capacity(const frl_span *span, frl_wide needed, const char *formula);

/* Checks that the argument has `needed` elements, if its size is known. `formula` is for the message. */
FRL_INLINE int frl_check_capacity(const frl_span *span, frl_wide needed, const char *formula) {
    return FRL_LIKELY(needed <= span->count) || span->count < 0 ? 0 : frl_refuse_capacity(span, needed, formula);
}

FRL_API FRL_COLD int frl_refuse_negative(frl_wide length);

FRL_INLINE int frl_check_sign(frl_wide length) {
    return FRL_LIKELY(length >= 0) ? 0 : frl_refuse_negative(length);
}

/* Limits a factor to `bits`, so that a product of them stays huge and cannot wrap around. */
FRL_INLINE frl_wide frl_factor(frl_wide value, int bits) {
    frl_wide limit = (frl_wide)1 << (bits < (int)sizeof(frl_wide) * 8 - 2 ? bits : 62);
    return value > limit ? limit : value < -limit ? -limit : value;
}

/* Zeroed memory that Python owns, for an output or for scratch. `form` is how it will be returned. */
FRL_API int frl_allocate(frl_span *span, const frl_type *element, int rank, const frl_wide *extents, frl_form form);

FRL_INLINE frl_wide frl_allocated_extent(const frl_span *span, int axis) {
    return span->shape[axis];
}

/* A zeroed instance, for an output. It is filled in place, since it may point to itself. */
FRL_API int frl_allocate_record(frl_span *span, const frl_type *type);

/* An output of one character that C may take for a buffer is the first of this many, which start as zero. */
enum { FRL_SPARE_ROOM = 4096 };
FRL_API int frl_check_spare_room(const void *room, size_t unit, const char *setting);

/* Lifetimes */

/* Checks that C may take the argument over. frl_consume then closes it, just before the call. */
FRL_API int frl_check_consumable(frl_span *span, const frl_type *target, frl_span *const *others, int other_count);
FRL_API void frl_consume(frl_span *span);

/* A deallocator has refused memory that is still in use. Returns whether Python will free it once that use ends. */
FRL_API int frl_free_later(const frl_span *span);

/* After the call: what the object held is let go if it was destroyed, and otherwise passes to `heir` or stays for good.
 */
FRL_API void frl_consumed(frl_span *span, int was_destroyed, const frl_span *heir);

/* For a T ** that C sets to NULL when it has destroyed the object. */
FRL_API void frl_cleared(frl_span *span, const void *now);

/* C may have taken over an object that Python owns only on a guess. `setting` undoes the guess; `adopter` may be NULL.
 */
FRL_API void frl_disown(const frl_span *span, const frl_span *adopter, const char *setting);

/*
 * Keeps the argument for as long as `holder` lives, or for good if that is NULL. If it is kept on a guess, `remedy` is
 * the setting that a warning names once such arguments pile up.
 */
FRL_API int frl_keep_with(frl_span *span, const frl_span *holder, const char *remedy);

/*
 * Like frl_keep_with, but a handle is not pinned, so close() still works. With `is_handed_over`, an object that
 * frl_disown is about to give away is not kept.
 */
FRL_API int frl_retain(frl_span *span, const frl_span *holder, int is_handed_over, const char *remedy);

/* Refuses an object that its owner is certain to free. */
FRL_API int frl_check_not_lent(const frl_span *span);
/* Refuses a struct that Python has made. */
FRL_API int frl_check_made_by_c(const frl_span *span);

/* The call may detach parts of the argument, so nothing in it is certain to be freed by its owner any more. */
FRL_API void frl_unsettle(const frl_span *span);

/* Checks that `adopter`, which may be NULL, can take the argument over. After the call, frl_adopt hands it over. */
FRL_API int frl_check_adoptable(frl_span *span, const frl_type *target, const frl_span *adopter);
FRL_API void frl_adopt(const frl_span *span, const frl_span *adopter, unsigned flags);

/* The same for each object in a table, which itself stays the caller's. */
FRL_API int frl_check_adoptable_elements(const frl_span *table, const frl_span *adopter);
FRL_API void frl_adopt_elements(const frl_span *table, const frl_span *adopter, unsigned flags);

/* The call takes one reference. If Python holds several, the object gives up one and stays open. */
FRL_API void frl_offer_spare_reference(frl_span *span);

/* `holder`, which may be NULL, gets a reference to the argument. `take` makes it, unless the call does and it is NULL.
 */
FRL_API void frl_share_reference(const frl_span *span, const frl_span *holder, frl_destructor take);

/* Closes what was borrowed from the argument. `others` are the same call's other arguments. */
FRL_API int frl_invalidate(const frl_span *span, frl_span *const *others, int other_count);

/* C gets a reference of its own to the object behind a ticket. */
FRL_API int frl_give_ticket(const frl_span *span);
