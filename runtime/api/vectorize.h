/* Runs a scalar function over broadcast arrays. */

typedef struct fr_worker fr_worker;

/*
 * Handles `count` elements. `data` and `steps` list the inputs, then the outputs, with steps in elements.
 * It runs without the GIL, and returns -1 after fr_scratch or fr_kernel_error has recorded a failure.
 */
typedef int (*fr_kernel)(fr_worker *worker, void *const *data, const ptrdiff_t *steps, ptrdiff_t count,
                         void *const *uniforms);

typedef struct {
    const fr_function *function;
    fr_kernel kernel;
    int input_count;
    int output_count;
    const fr_type *const *types; /* of the inputs, then the outputs */
} fr_loop;

/* A number, or an array of them. */
FR_API int fr_get_operand(PyObject *value, fr_span *span, const fr_type *type);

/* An operand that C supplies, as a default does. */
FR_API void fr_lend_operand(fr_span *span, const void *value, const fr_type *type);

/* `out` and `threads` may be NULL. */
FR_API PyObject *fr_vectorize(const fr_loop *loop, fr_span *const *inputs, void *const *uniforms, PyObject *out,
                              PyObject *threads);

/* This thread's own workspace number `slot`, grown if need be; NULL after a failure. */
FR_API void *fr_scratch(fr_worker *worker, int slot, size_t item_size, int rank, const fr_wide *extents);

/* These record a failure, and return -1. `code` points to a value of `code_type`, which may be NULL. */
FR_API int fr_kernel_error(fr_worker *worker, const fr_type *code_type, const void *code, const char *message);
FR_API int fr_kernel_errno(fr_worker *worker);
