/* Binding Python's arguments to parameters, and the bracket around each call into C. */

typedef PyObject *(*fr_wrapper)(PyObject *self, PyObject *const *args, ptrdiff_t count, PyObject *keywords);

typedef struct fr_function {
    const char *name;
    const char *doc;
    fr_wrapper wrapper;
    fr_wrapper method;      /* the same, with the first parameter as self */
    const char *parameters; /* their names, with a space between */
    unsigned char positional_only, required, positional, total;
    fr_code native;
    const char *signature;  /* as in fr_prototype */
    const char *count_hint; /* for too many arguments, if a guess took a parameter out of its place */
    PyObject *names;        /* interned on first use */
} fr_function;

/* The count with which fr_bind hands over every parameter of a function that has keyword-only ones. */
#define FR_ALL_BOUND ((ptrdiff_t)((size_t)-1 >> 1))

/* The slow path: puts arguments in order, with NULL for those left out, and calls the wrapper again. */
FR_API PyObject *fr_bind(fr_function *function, PyObject *self, PyObject *const *args, ptrdiff_t count,
                         PyObject *keywords);
FR_API PyObject *fr_bind_method(fr_function *function, PyObject *self, PyObject *const *args, ptrdiff_t count,
                                PyObject *keywords);

/* The argument at `index`, or NULL if it was left out. */
FR_INLINE PyObject *fr_optional(PyObject *const *args, ptrdiff_t count, ptrdiff_t index) {
    return index < count ? args[index] : NULL;
}

FR_API PyObject *const fr_none_object;

/* The same, where None also stands for leaving it out. */
FR_INLINE PyObject *fr_unless_none(PyObject *const *args, ptrdiff_t count, ptrdiff_t index) {
    return index < count && args[index] != fr_none_object ? args[index] : NULL;
}

/* These say where the current exception arose, and return NULL. A `hint` tells how to override a guess. */
FR_API FR_COLD PyObject *fr_bad_argument(const fr_function *function, int index);
FR_API FR_COLD PyObject *fr_bad_value(const fr_function *function, const char *what, const char *hint);

/* A call into C that is running. */
typedef struct fr_call {
    PyObject *failure; /* a callback's exception, then the callbacks that have failed */
    struct fr_thread *thread;
} fr_call;

/* All ferrule modules share one for each thread. It is never freed, only reused, so a stale pointer is safe to read. */
typedef struct fr_thread {
    void *identity;
    fr_call *call; /* NULL while Python code runs */
    int *errno_address;
    int last_errno;
    int is_muted;         /* callbacks are not run */
    void *released_state; /* the PyThreadState, while `call` has let go of the GIL */
    void *entering;       /* the closure that a thunk is jumping to */
    int destructor_depth; /* under a destructor, no exception may be thrown */
    PyObject *bypassed;   /* the object whose override of `bypassed_name` the next virtual call passes by */
    const char *bypassed_name;
    PyObject *subject; /* the C++ object whose method is running, in a module that needs to know */
    struct fr_thread *next;
} fr_thread;

FR_API fr_thread *fr_recent_thread;
FR_API fr_thread *fr_find_thread(void);

#if defined(__linux__) && defined(__has_builtin) && (defined(__x86_64__) || defined(__aarch64__))
#if __has_builtin(__builtin_thread_pointer)
#define FR_THREAD_IDENTITY() __builtin_thread_pointer()
#endif
#endif

/* Thread-local storage and errno each cost a call in a shared library; comparing the thread pointer costs none. */
FR_INLINE fr_thread *fr_this_thread(void) {
#ifdef FR_THREAD_IDENTITY
    fr_thread *recent = __atomic_load_n(&fr_recent_thread, __ATOMIC_RELAXED);
    if (!FR_UNLIKELY(__atomic_load_n(&recent->identity, __ATOMIC_RELAXED) != FR_THREAD_IDENTITY())) return recent;
#endif
    return fr_find_thread();
}

FR_INLINE void fr_enter(fr_call *call) {
    fr_thread *thread = fr_this_thread();
    call->failure = NULL;
    call->thread = thread;
    __atomic_store_n(&thread->call, call, __ATOMIC_RELAXED);
    *thread->errno_address = 0;
}

FR_INLINE void fr_leave(fr_call *call) {
    fr_thread *thread = call->thread;
    __atomic_store_n(&thread->call, (fr_call *)NULL, __ATOMIC_RELAXED);
    thread->last_errno = *thread->errno_address;
}

FR_API void fr_enter_nogil(fr_call *call);
FR_API void fr_leave_nogil(fr_call *call);

/* For a destructor that lets go of the GIL, inside a call that has been entered already. */
FR_API void fr_release_gil(void);
FR_API void fr_acquire_gil(void);

FR_INLINE int fr_callback_raised(const fr_call *call) {
    return FR_UNLIKELY(call->failure != NULL);
}

/* These raise, and return NULL. */
FR_API FR_COLD PyObject *fr_raise_from_callback(fr_call *call);
FR_API FR_COLD PyObject *fr_raise_errno(const fr_call *call);

/* Takes a string of plain or unsigned characters, and nothing else. */
#ifndef __cplusplus
#define FR_MESSAGE(fr_text)                                                                                            \
    _Generic((fr_text),                                                                                                \
        unsigned char *: fr_unsigned_text,                                                                             \
        const unsigned char *: fr_unsigned_text,                                                                       \
        default: fr_plain_text)(fr_text)

#endif

FR_INLINE const char *fr_plain_text(const char *text) {
    return text;
}

FR_INLINE const char *fr_unsigned_text(const unsigned char *text) {
    return (const char *)text;
}

/* Raises ffi.Error, taking over `code`. `message` may be NULL. */
FR_API FR_COLD PyObject *fr_raise_error(const fr_function *function, PyObject *code, const char *message);

/* errno as the call left it. */
FR_INLINE int fr_errno_after(const fr_call *call) {
    return call->thread->last_errno;
}

FR_API int fr_warn_deprecated(const fr_function *function, const char *message);

/* For functions that use the C API, and may have set an exception. */
FR_API int fr_exception_is_set(void);
