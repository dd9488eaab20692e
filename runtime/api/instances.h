/* Structs and handles in both directions. The usual case is inline: a call for it costs as much as a small function. */

/* How every ferrule object starts. internal.h checks this against the whole layout. */
typedef struct __attribute__((__may_alias__)) {
    ptrdiff_t reference_count;
    const void *python_type;
    char *address;
    const fr_type *type;
    ptrdiff_t extent;
    unsigned flags;
    int pins;
} fr_object_head;

/* Likewise for an fr_class_state. */
typedef struct __attribute__((__may_alias__)) {
    const void *python_type;
} fr_class_head;

/* The flags of an object that is const, closed, or a view that may be unaligned. */
enum { FR_NEEDS_CHECKS = 1 | 1 << 6 | 1 << 9 };

/* Whether it is of exactly this class, and C may do anything with it. */
FR_INLINE int fr_is_plain_instance(PyObject *value, const fr_type *type) {
    const fr_object_head *head = (const fr_object_head *)value;
    const fr_class_head *wanted = (const fr_class_head *)((const fr_class *)type->detail)->state;
    return FR_LIKELY(head->python_type == wanted->python_type) && FR_LIKELY(!(head->flags & FR_NEEDS_CHECKS));
}

/* Sets only what fr_data and fr_release read. The caller's own reference keeps the object alive. */
FR_INLINE void fr_pin(fr_span *span, PyObject *value) {
    fr_object_head *head = (fr_object_head *)value;
    head->pins++;
    span->holds = FR_HOLDS_PIN;
    span->source = value;
    span->data = head->address;
}

FR_API void fr_release_held(fr_span *span);

FR_INLINE void fr_release(fr_span *span) {
    if (!span->holds) return;
    if (FR_LIKELY(span->holds == FR_HOLDS_PIN)) {
        span->holds = 0;
        ((fr_object_head *)span->source)->pins--;
    } else {
        fr_release_held(span);
    }
}

/* A quicker way into fr_get_pointer for a struct. */
FR_API int fr_get_instance(PyObject *value, fr_span *span, const fr_type *target, unsigned flags);

/* Quicker still, for a span that goes to nothing but fr_data and fr_release. */
FR_INLINE int fr_get_instance_data(PyObject *value, fr_span *span, const fr_type *target, unsigned flags) {
    if (!fr_is_plain_instance(value, target)) return fr_get_instance(value, span, target, flags);
    fr_pin(span, value);
    return 0;
}

/* A struct that goes by value. */
FR_API int fr_get_record(PyObject *value, fr_span *span, const fr_type *type);

FR_API int fr_copy_any_record(PyObject *value, void *out, const fr_type *type);

/* The same for a small one of plain numbers, which is copied at once and so needs no span. */
FR_INLINE int fr_copy_record(PyObject *value, void *out, const fr_type *type) {
    if (!fr_is_plain_instance(value, type)) return fr_copy_any_record(value, out, type);
    __builtin_memcpy(out, ((const fr_object_head *)value)->address, type->size);
    return 0;
}

/* An instance whose every byte the caller goes on to write. */
FR_API PyObject *fr_new_unfilled(const fr_class *record);

/* Inline, the size is a constant, and a small struct goes straight from registers to its object. */
FR_INLINE PyObject *fr_from_record(const fr_type *type, const void *address) {
    PyObject *object = fr_new_unfilled((const fr_class *)type->detail);
    if (FR_LIKELY(object)) __builtin_memcpy(((fr_object_head *)object)->address, address, type->size);
    return object;
}
