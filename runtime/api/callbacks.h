/* Python callables that C calls. */

typedef struct {
    const char *name;
    const fr_type *type; /* of the function */
    int arity;           /* as Python sees it */
    fr_code trampoline;
    int has_user_data; /* without it, each callable needs a thunk of its own */
    struct fr_callback_state *state;
} fr_callback;

enum { FR_SHARED_CLOSURE = 1024 }; /* one callable always gives C the same pointers, so that C can compare them */

/* `callback` is NULL where only a C function will do. */
FR_API int fr_get_callback(PyObject *value, fr_span *span, const fr_type *type, fr_callback *callback, unsigned flags);

FR_INLINE fr_code fr_code_of(const fr_span *span) {
    return span->code;
}

FR_API void fr_lend_code(fr_span *span, fr_code code);

/* The function that a Pointer points to. */
FR_API int fr_get_callee(PyObject *pointer, fr_span *span);

/* Ties a callback to the call that passes it, so that an exception on another thread can reach that call. */
FR_API void fr_lend_callback(const fr_span *span, fr_call *call, const fr_function *function, int is_nogil);
FR_API void fr_recall_callback(const fr_span *span, const fr_call *call);

/* Ways to keep a callback past the call. fr_keep_with is a third. */
FR_API int fr_keep_while_owned(fr_span *span, const fr_span *holder);
FR_API void fr_keep_until_released(const fr_span *span, int after_one_call);

/* The destroy hook to pass beside a callback: NULL only if that is. For a C function it does nothing. */
FR_API fr_code fr_destroy_hook(const fr_span *span);

/* One run of a callback. */
typedef struct {
    struct fr_closure *closure;
    fr_thread *thread;
    fr_call *call;
    void *released_state;
    PyObject *frame; /* owns the arguments that expire with this run */
    PyObject *returned;
    int gil;
    int saved_errno;
} fr_invocation;

/* What stands in for the user data, in a trampoline that a thunk has jumped to. */
FR_API void *fr_thunk_closure(void);

/* Takes the GIL and returns 1, or returns 0 if the callback must not run. */
FR_API int fr_begin_callback(fr_invocation *invocation, const fr_callback *callback, const volatile void *user_data);

/* The owner for an argument that points to memory which C may reuse once the callback returns. */
FR_API PyObject *fr_frame(fr_invocation *invocation);

/* Calls the callable. `results` receives borrowed references to what it returns. */
FR_API int fr_invoke(fr_invocation *invocation, PyObject **args, int count, PyObject **results, int result_count);

/* Keeps the memory behind a returned pointer for as long as the callback lives. */
FR_API int fr_keep_returned(fr_invocation *invocation, fr_span *span);

/* The same for the memory that a returned struct's pointers lead to. */
FR_API int fr_keep_returned_record(fr_invocation *invocation, fr_span *span);

FR_API FR_COLD void fr_bad_callback_result(const fr_invocation *invocation);

/* Lets go of the arguments, and hands any exception to the call that led here. */
FR_API void fr_end_callback(fr_invocation *invocation, PyObject **args, int count, int has_failed);
