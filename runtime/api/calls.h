/* Binding Python's arguments to parameters, and the bracket around each call into C. */

typedef PyObject *(*frl_wrapper)(PyObject *self, PyObject *const *args, ptrdiff_t count, PyObject *keywords);

typedef struct frl_function {
    const char *name;
    const char *doc;
    frl_wrapper wrapper;
    frl_wrapper method;     /* the same, with the first parameter as self */
    const char *parameters; /* their names, with a space between */
    unsigned char positional_only, required, positional, total;
    frl_code native;
    const char *signature;  /* as in frl_prototype */
    const char *count_hint; /* for too many arguments, if a guess took a parameter out of its place */
    PyObject *names;        /* interned on first use */
} frl_function;

FRL_INLINE frl_code frl_native_of(const frl_function *function) {
    return function->native;
}

/* The count with which frl_bind hands over every parameter of a function that has keyword-only ones. */
#define FRL_ALL_BOUND ((frl_ptrdiff)((frl_size) - 1 >> 1))

/* The slow path: puts arguments in order, with NULL for those left out, and calls the wrapper again. */
FRL_API PyObject *frl_bind(frl_function *function, PyObject *self, PyObject *const *args, ptrdiff_t count,
                           PyObject *keywords);
FRL_API PyObject *frl_bind_method(frl_function *function, PyObject *self, PyObject *const *args, ptrdiff_t count,
                                  PyObject *keywords);

/* Calls a function's method, with the first argument as self. */
FRL_API PyObject *frl_forward(PyObject *module, PyObject *const *args, ptrdiff_t count, PyObject *keywords,
                              frl_function *function);

/* The argument at `index`, or NULL if it was left out. */
FRL_INLINE PyObject *frl_optional(PyObject *const *args, ptrdiff_t count, ptrdiff_t index) {
    return index < count ? args[index] : NULL;
}

/* Set at import: on Windows, the address of another library's data is no constant. */
FRL_API PyObject *frl_none_object;

/* The same, where None also stands for leaving it out. */
FRL_INLINE PyObject *frl_unless_none(PyObject *const *args, ptrdiff_t count, ptrdiff_t index) {
    return FRL_UNLIKELY(index < count) && args[index] != frl_none_object ? args[index] : NULL;
}

/* These say where the current exception arose, and return NULL. A `hint` tells how to override a guess. */
FRL_API FRL_COLD PyObject *frl_bad_argument(const frl_function *function, int index);
FRL_API FRL_COLD PyObject *frl_bad_value(const frl_function *function, const char *what, const char *hint);

/* A call into C that is running. */
typedef struct frl_call {
    PyObject *failure; /* a callback's exception, then the callbacks that have failed */
    struct frl_thread *thread;
} frl_call;

/* All ferrule modules share one for each thread. It is never freed, only reused, so a stale pointer is safe to read. */
typedef struct frl_thread {
    void *identity;
    frl_call *call;               /* NULL while Python code runs */
    const frl_function *function; /* that `call` is of, for the hint about a deadlock; NULL for a destructor */
    int *errno_address;
    int last_errno;
    int is_muted;         /* callbacks are not run */
    void *released_state; /* the PyThreadState, while `call` has let go of the GIL */
    void *entering;       /* the closure that a thunk is jumping to */
    int destructor_depth; /* under a destructor, no exception may be thrown */
    PyObject *bypassed;   /* the object whose override of `bypassed_name` the next virtual call passes by */
    const char *bypassed_name;
    PyObject *subject; /* the C++ object whose method is running, in a module that needs to know */
    struct frl_thread *next;
    unsigned long last_winerror;
    const frl_type *destroyed; /* the type whose destructor ran last */
    unsigned gil_requests;     /* counts up before and after a callback takes the GIL, so it is odd during the wait */
    unsigned watched_request, watched_rounds; /* the watchdog's notes on that wait */
    struct frl_native_state *native_state;    /* on a thread that C started */
    int has_put_off_ending;
} frl_thread;

FRL_API frl_thread *frl_recent_thread;
FRL_API frl_thread *frl_find_thread(void);

/* Thread-local storage and errno each cost a call in a shared library; comparing the thread pointer costs none. */
FRL_INLINE int frl_is_this_thread(frl_thread *thread) {
#ifdef FRL_THREAD_IDENTITY
    return FRL_LOAD_RELAXED(&thread->identity) == FRL_THREAD_IDENTITY();
#else
    (void)thread;
    return 0;
#endif
}

FRL_INLINE frl_thread *frl_this_thread(void) {
    frl_thread *recent = FRL_LOAD_RELAXED(&frl_recent_thread);
    return FRL_UNLIKELY(!frl_is_this_thread(recent)) ? frl_find_thread() : recent;
}

/*
 * The interpreter overwrites the code that GetLastError gives. So it is saved after each call and put back before the
 * next, and C sees what it would in a C program.
 */
#ifdef _WIN32
FRL_API unsigned long frl_read_winerror(void);
FRL_API void frl_write_winerror(unsigned long code);
#define FRL_SAVE_WINERROR(frl_place) ((frl_place) = frl_read_winerror())
#define FRL_RESTORE_WINERROR(frl_place) frl_write_winerror(frl_place)
#else
#define FRL_SAVE_WINERROR(frl_place) ((void)0)
#define FRL_RESTORE_WINERROR(frl_place) ((void)0)
#endif

FRL_INLINE void frl_enter(frl_call *call, const frl_function *function) {
    frl_thread *thread = frl_this_thread();
    FRL_STORE_RELAXED(&thread->function, function);
    call->failure = NULL;
    call->thread = thread;
    FRL_STORE_RELAXED(&thread->call, call);
    *thread->errno_address = 0;
    FRL_RESTORE_WINERROR(thread->last_winerror);
}

FRL_INLINE void frl_leave(frl_call *call) {
    frl_thread *thread = call->thread;
    FRL_STORE_RELAXED(&thread->call, (frl_call *)NULL);
    thread->last_errno = *thread->errno_address;
    FRL_SAVE_WINERROR(thread->last_winerror);
}

FRL_API void frl_enter_nogil(frl_call *call);
FRL_API void frl_leave_nogil(frl_call *call);

/* For a destructor that lets go of the GIL, inside a call that has been entered already. */
FRL_API void frl_release_gil(void);
FRL_API void frl_acquire_gil(void);

/* A destructor with an `error` rule makes a call of its own, inside the one that closes the object. */
typedef struct {
    frl_call *outer_call;
    PyObject *pending; /* the exception that was set before */
    int last_errno;
    unsigned long last_winerror;
} frl_destruction;

FRL_API void frl_begin_destruction(frl_destruction *destruction);

/* Passes the exception that the rule or a callback raised, if any, to the outer call. */
FRL_API void frl_end_destruction(frl_destruction *destruction, frl_call *call);

FRL_INLINE int frl_callback_raised(const frl_call *call) {
    return FRL_UNLIKELY(call->failure != NULL);
}

/* These raise, and return NULL. */
FRL_API FRL_COLD PyObject *frl_raise_from_callback(frl_call *call);
FRL_API FRL_COLD PyObject *frl_raise_errno(const frl_call *call);
FRL_API FRL_COLD PyObject *frl_raise_winerror(const frl_call *call); /* from errno, on other systems */

/* Takes a string of plain or unsigned characters, and nothing else. */
#ifndef __cplusplus
#define FRL_MESSAGE(frl_text)                                                                                          \
    _Generic((frl_text),                                                                                               \
        unsigned char *: frl_unsigned_text,                                                                            \
        const unsigned char *: frl_unsigned_text,                                                                      \
        default: frl_plain_text)(frl_text)

#endif

FRL_INLINE const char *frl_plain_text(const char *text) {
    return text;
}

FRL_INLINE const char *frl_unsigned_text(const unsigned char *text) {
    return (const char *)text;
}

/* Raises ffi.Error, taking over `code`. `message` may be NULL. */
FRL_API FRL_COLD PyObject *frl_raise_error(const frl_function *function, PyObject *code, const char *message);
FRL_API FRL_COLD PyObject *frl_raise_error_of(const char *name, PyObject *code, const char *message);

/* errno as the call left it. */
FRL_INLINE int frl_errno_after(const frl_call *call) {
    return call->thread->last_errno;
}

FRL_INLINE unsigned long frl_winerror_after(const frl_call *call) {
    return call->thread->last_winerror;
}

/* Before a call whose failure is told by GetLastError, which success need not reset. */
FRL_INLINE void frl_clear_winerror(void) {
    frl_this_thread()->last_winerror = 0;
    FRL_RESTORE_WINERROR(0);
}

FRL_API int frl_warn_deprecated(const frl_function *function, const char *message);

/* For functions that use the C API, and may have set an exception. */
FRL_API int frl_exception_is_set(void);
