/* Arguments that lend memory to C for the length of a call. */

#define FR_MAX_RANK 32

enum {
    FR_WRITABLE = 1,
    FR_NULLABLE = 2,
    FR_COUNTED = 4,     /* a length goes with it */
    FR_FORTRAN = 8,     /* column-major */
    FR_TERMINATED = 16, /* C finds its end by a zero or NULL */
    FR_TAKES_STR = 32,  /* a str goes as UTF-8 */
    FR_ONLY_POINTER = 64,
    FR_ANY_NUMBER = 128,    /* an array converts if each of its values would */
    FR_OF_POINTERS = 256,   /* each axis but the last leads through a pointer */
    FR_INPUT_ROWS = 512,    /* C only reads the rows of this T **, although they are not const */
    FR_BESIDE_LENGTH = 1024 /* the caller passes a length too, which is not checked against it */
};

enum { FR_HOLDS_REFERENCE = 1, FR_HOLDS_PIN = 2, FR_HOLDS_BUFFER = 4, FR_HOLDS_TICKET = 8, FR_HOLDS_DEPENDENCY = 16 };

/* Memory that stays in place until fr_release: its source can be neither freed nor resized. */
typedef struct {
    unsigned holds;  /* what fr_release has to undo */
    unsigned traits; /* set by the converters, like the rest */
    void *data;
    ptrdiff_t count; /* of elements, or of bytes for void; -1 if unknown */
    ptrdiff_t size;  /* in bytes; -1 if unknown */
    PyObject *source;
    fr_code code; /* for a function pointer, whose user data is `data` */
    int rank;
    unsigned ragged_axes;
    ptrdiff_t shape[FR_MAX_RANK];
    void *buffer[12]; /* room for a Py_buffer */
} fr_span;

FR_INLINE void fr_prepare(fr_span *span) {
    span->holds = 0;
}

FR_INLINE void *fr_data(const fr_span *span) {
    return span->data;
}

FR_API int fr_get_pointer(PyObject *value, fr_span *span, const fr_type *target, unsigned flags);

/* A quicker way into fr_get_pointer for const char *. */
FR_API int fr_get_text(PyObject *value, fr_span *span, unsigned flags);

/* Quicker still, for a span that goes to nothing but fr_data and fr_release. */
FR_API int fr_get_text_data(PyObject *value, fr_span *span, unsigned flags);

/* Lends a copy of a struct that C supplies itself. */
FR_API int fr_lend_record(fr_span *span, const fr_type *type, const void *value);

/* Reads the struct at any alignment, since it may lie inside a packed one. */
#define FR_BY_VALUE(fr_t, fr_lent)                                                                                     \
    (((const struct __attribute__((__packed__, __may_alias__)) { fr_t fr_value; } *)fr_data(fr_lent))->fr_value)

/* A list of arrays or strings for T **, or of such lists for T ***. */
FR_API int fr_get_rows(PyObject *value, fr_span *span, const fr_type *target, unsigned flags);

/* A pointer given as an integer. */
FR_API int fr_get_address(PyObject *value, fr_span *span);

/* A Python object that travels as void *. It can come back for as long as the span, or a keeper of it, lasts. */
FR_API int fr_get_ticket(PyObject *value, fr_span *span);

/* Stands for an argument that C supplies itself, as a default does. */
FR_API void fr_lend_raw(fr_span *span, const void *data);

/* Lengths and shapes */

/* No array tells the extent; or each one is NULL, which makes it zero. */
enum { FR_NO_EXTENT = -1, FR_NULL_EXTENT = -2 };

/* The span's extent along an axis, unless an earlier array has given a `known` one. Start with FR_NULL_EXTENT. */
FR_API ptrdiff_t fr_extent_of(const fr_span *span, int rank, int axis, ptrdiff_t known);

FR_INLINE ptrdiff_t fr_length_value(ptrdiff_t extent) {
    return extent < 0 ? 0 : extent;
}

FR_API FR_COLD int fr_refuse_length(ptrdiff_t extent, const char *type_name);

/* `stored` is what the C variable holds after it was given fr_length_value(extent). */
FR_INLINE int fr_check_length(ptrdiff_t extent, fr_wide stored, const char *type_name) {
    return extent != FR_NO_EXTENT && stored == fr_length_value(extent) ? 0 : fr_refuse_length(extent, type_name);
}

/* Bit n of `exact_axes` says that axis n has to match, not merely suffice. */
FR_API int fr_check_shape(const fr_span *span, int rank, const fr_wide *extents, unsigned exact_axes, unsigned flags);

/* Limits a factor to `bits`, so that a product of them stays huge and cannot wrap around. */
FR_INLINE fr_wide fr_factor(fr_wide value, int bits) {
    fr_wide limit = (fr_wide)1 << (bits < (int)sizeof(fr_wide) * 8 - 2 ? bits : 62);
    return value > limit ? limit : value < -limit ? -limit : value;
}

/* Zeroed memory that Python owns, for an output or for scratch. `form` is how it will be returned. */
FR_API int fr_allocate(fr_span *span, const fr_type *element, int rank, const fr_wide *extents, fr_form form);

FR_INLINE fr_wide fr_allocated_extent(const fr_span *span, int axis) {
    return span->shape[axis];
}

/* A zeroed instance, for an output. It is filled in place, since it may point to itself. */
FR_API int fr_allocate_record(fr_span *span, const fr_type *type);

/* Lifetimes */

/* Checks that C may take the argument over. fr_consume then closes it, just before the call. */
FR_API int fr_check_consumable(fr_span *span, const fr_type *target, fr_span *const *others, int other_count);
FR_API void fr_consume(fr_span *span);

/* After the call: what the object held is let go if it was destroyed, and otherwise passes to `heir` or stays for good.
 */
FR_API void fr_consumed(fr_span *span, int was_destroyed, const fr_span *heir);

/* For a T ** that C sets to NULL when it has destroyed the object. */
FR_API void fr_cleared(fr_span *span, const void *now);

/* C may have taken over an object that Python owns only on a guess. `adopter` may be NULL. */
FR_API void fr_disown(const fr_span *span, const fr_span *adopter);

/* Keeps the argument for as long as `holder` lives, or for good if that is NULL. */
FR_API int fr_keep_with(fr_span *span, const fr_span *holder);

/* Closes what was borrowed from the argument. `others` are the same call's other arguments. */
FR_API int fr_invalidate(const fr_span *span, fr_span *const *others, int other_count);

/* C gets a reference of its own to the object behind a ticket. */
FR_API int fr_give_ticket(const fr_span *span);
