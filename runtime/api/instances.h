/* Structs and handles in both directions. The usual case is inline: a call for it costs as much as a small function. */

/* How every ferrule object starts. internal.h checks this against the whole layout. */
typedef struct FRL_MAY_ALIAS {
    ptrdiff_t reference_count;
    const void *python_type;
    char *address;
    const frl_type *type;
    ptrdiff_t extent;
    unsigned flags;
    int pins;
} frl_object_head;

/* How every frl_class_state starts. */
typedef struct FRL_MAY_ALIAS {
    const void *python_type;
} frl_class_head;

/* The flags of an object that is const, closed, a view that may be unaligned, or FRL_BARE. */
enum { FRL_NEEDS_CHECKS = 1 | 1 << 6 | 1 << 9 | 1 << 25 };

/* Whether `value` is of exactly this class, and is writable, open and aligned, so that it needs no more checks. */
FRL_INLINE int frl_is_plain_instance(PyObject *value, const frl_type *type) {
    const frl_object_head *head = (const frl_object_head *)value;
    const frl_class_head *wanted = (const frl_class_head *)((const frl_class *)type->detail)->state;
    return FRL_LIKELY(head->python_type == wanted->python_type) && FRL_LIKELY(!(head->flags & FRL_NEEDS_CHECKS));
}

/*
 * A pinned object cannot be closed. Only these two functions change a live object's count, so that they alone decide
 * how threads share it. `object` is an frl_object, which generated code knows only by its head.
 */
FRL_INLINE void frl_pin(void *object) {
    ((frl_object_head *)object)->pins++;
}

FRL_INLINE void frl_unpin(void *object) {
    ((frl_object_head *)object)->pins--;
}

/*
 * Pins an argument until frl_release, and sets only the members of `span` that frl_data and frl_release read.
 * It takes no reference, because the caller of the wrapper holds one.
 */
FRL_INLINE void frl_pin_in_span(frl_span *span, PyObject *value) {
    frl_object_head *head = (frl_object_head *)value;
    frl_pin(head);
    span->holds = FRL_HOLDS_PIN;
    span->source = value;
    span->data = head->address;
}

FRL_API void frl_release_held(frl_span *span);

FRL_INLINE void frl_release(frl_span *span) {
    if (!span->holds) return;
    if (FRL_LIKELY(span->holds == FRL_HOLDS_PIN)) {
        span->holds = 0;
        frl_unpin(span->source);
    } else {
        frl_release_held(span);
    }
}

/* A quicker way into frl_get_pointer for a struct. */
FRL_API int frl_get_instance(PyObject *value, frl_span *span, const frl_type *target, unsigned flags);

/* Like frl_get_instance, but inline. The span may be passed only to frl_data and frl_release. */
FRL_INLINE int frl_get_instance_data(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
    if (!frl_is_plain_instance(value, target)) return frl_get_instance(value, span, target, flags);
    frl_pin_in_span(span, value);
    return 0;
}

/* A struct that goes by value. */
FRL_API int frl_get_record(PyObject *value, frl_span *span, const frl_type *type);

FRL_API int frl_copy_any_record(PyObject *value, void *out, const frl_type *type);

/* A small struct of plain numbers that goes by value. It is copied at once, and so needs no span. */
FRL_INLINE int frl_copy_record(PyObject *value, void *out, const frl_type *type) {
    if (!frl_is_plain_instance(value, type)) return frl_copy_any_record(value, out, type);
    FRL_COPY(out, ((const frl_object_head *)value)->address, type->size);
    return 0;
}

/* An instance whose every byte the caller goes on to write. */
FRL_API PyObject *frl_new_unfilled(const frl_class *record);

/* Inline, the size is a constant, and a small struct goes straight from registers to its object. */
FRL_INLINE PyObject *frl_from_record(const frl_type *type, const void *address) {
    PyObject *object = frl_new_unfilled((const frl_class *)type->detail);
    if (FRL_LIKELY(object)) FRL_COPY(((frl_object_head *)object)->address, address, type->size);
    return object;
}
