/* Python callables that C calls. */

typedef struct {
    const char *name;
    const frl_type *type; /* of the function */
    int arity;            /* as Python sees it */
    frl_code trampoline;
    int has_user_data; /* without it, each callable needs a thunk of its own */
    struct frl_callback_state *state;
} frl_callback;

enum { FRL_SHARED_CLOSURE = 1024 }; /* one callable always gives C the same pointers, so that C can compare them */

/* `callback` is NULL where only a C function will do. */
FRL_API int frl_get_callback(PyObject *value, frl_span *span, const frl_type *type, frl_callback *callback,
                             unsigned flags);

FRL_INLINE frl_code frl_code_of(const frl_span *span) {
    return span->code;
}

FRL_API void frl_lend_code(frl_span *span, frl_code code);

/* The function that a Pointer points to. */
FRL_API int frl_get_callee(PyObject *pointer, frl_span *span);

/* Ties a callback to the call that passes it, so that an exception on another thread can reach that call. */
FRL_API void frl_lend_callback(const frl_span *span, frl_call *call);
FRL_API void frl_recall_callback(const frl_span *span, const frl_call *call);

/* Ways to keep a callback past the call. frl_keep_with is a third. */
FRL_API int frl_keep_while_owned(frl_span *span, const frl_span *holder, const char *remedy);
FRL_API void frl_keep_until_released(const frl_span *span, int after_one_call);

/* The destroy hook to pass beside a callback: NULL only if that is. For a C function it does nothing. */
FRL_API frl_code frl_destroy_hook(const frl_span *span);

/* One run of a callback. */
typedef struct {
    struct frl_closure *closure;
    frl_thread *thread;
    frl_call *call;
    void *released_state;
    const frl_function *function; /* that `call` is of */
    PyObject *frame;              /* owns the arguments that expire with this run */
    PyObject *returned;
    int gil;
    int saved_errno;
    unsigned long saved_winerror;
} frl_invocation;

/* What stands in for the user data, in a trampoline that a thunk has jumped to. */
FRL_API void *frl_thunk_closure(void);

/* Takes the GIL and returns 1, or returns 0 if the callback must not run. */
FRL_API int frl_begin_callback(frl_invocation *invocation, const frl_callback *callback,
                               const volatile void *user_data);

/* The owner for an argument that points to memory which C may reuse once the callback returns. */
FRL_API PyObject *frl_frame(frl_invocation *invocation);

FRL_API PyObject *frl_call_closure(const struct frl_closure *closure, PyObject **args, int count);
FRL_API int frl_unpack_results(const frl_invocation *invocation, PyObject **results, int result_count);

/* Calls the callable. `results` receives borrowed references to what it returns. */
FRL_INLINE int frl_invoke(frl_invocation *invocation, PyObject **args, int count, PyObject **results,
                          int result_count) {
    if (!(invocation->returned = frl_call_closure(invocation->closure, args, count))) return -1;
    if (result_count == 1) results[0] = invocation->returned;
    return result_count <= 1 ? 0 : frl_unpack_results(invocation, results, result_count);
}

/* Keeps the memory behind a returned pointer for as long as the callback lives. */
FRL_API int frl_keep_returned(frl_invocation *invocation, frl_span *span);

/* The same for the memory that a returned struct's pointers lead to. */
FRL_API int frl_keep_returned_record(frl_invocation *invocation, frl_span *span);

FRL_API FRL_COLD void frl_bad_callback_result(const frl_invocation *invocation);

/* Lets go of the arguments, and hands any exception to the call that led here. */
FRL_API void frl_end_callback(frl_invocation *invocation, PyObject **args, int count, int has_failed);
