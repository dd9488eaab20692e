/* Runs a scalar function over broadcast arrays. */

typedef struct frl_worker frl_worker;

/*
 * Handles `count` elements. `data` and `steps` list the inputs, then the outputs, with steps in elements.
 * It runs without the GIL, and returns -1 after frl_scratch or frl_kernel_error has recorded a failure.
 */
typedef int (*frl_kernel)(frl_worker *worker, void *const *data, const ptrdiff_t *steps, ptrdiff_t count,
                          void *const *uniforms);

typedef struct {
    const frl_function *function;
    frl_kernel kernel;
    int input_count;
    int output_count;
    const frl_type *const *types; /* of the inputs, then the outputs */
} frl_loop;

/* A number, or an array of them. */
FRL_API int frl_get_operand(PyObject *value, frl_span *span, const frl_type *type);

/* An operand that C supplies, as a default does. */
FRL_API void frl_lend_operand(frl_span *span, const void *value, const frl_type *type);

/* `out` and `threads` may be NULL. */
FRL_API PyObject *frl_vectorize(const frl_loop *loop, frl_span *const *inputs, void *const *uniforms, PyObject *out,
                                PyObject *threads);

/* This thread's own workspace number `slot`, grown if need be; NULL after a failure. */
FRL_API void *frl_scratch(frl_worker *worker, int slot, size_t item_size, int rank, const frl_wide *extents);

/* These record a failure, and return -1. `code` points to a value of `code_type`, which may be NULL. */
FRL_API int frl_kernel_error(frl_worker *worker, const frl_type *code_type, const void *code, const char *message);
FRL_API int frl_kernel_errno(frl_worker *worker);
FRL_API int frl_kernel_winerror(frl_worker *worker);
