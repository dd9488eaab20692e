/* The host's threads: the last error and the Python state of each. */

typedef struct {
    int is_known;
    int has_failed;
    int depth; /* of calls that are under way */
    char *error;
    PyThreadState *kept_state; /* made for this thread by this library, and kept between calls */
    /* A call that starts within these addresses has enough stack below it. */
    uintptr_t roomy_from, roomy_to;
    char *spare_stack;
    int is_on_spare_stack;
    int announced_depth; /* of the call that told Python of the spare stack, or 0 */
    char *earlier_stack; /* the spare stack that Python knew before that call, or NULL */
} frl_caller;

static __thread frl_caller frl_this_caller;
static pthread_key_t frl_caller_key;

/* The states of threads that have ended. One cannot wait for the GIL as it ends: its joiner may be holding that. */
typedef struct frl_orphan {
    PyThreadState *state;
    struct frl_orphan *next;
} frl_orphan;

static frl_orphan *frl_orphans;
/* That of the thread that started Python, which needs it even after that thread has ended. */
static PyThreadState *frl_main_state;

static void frl_measure_stack(frl_caller *caller);
static void frl_free_spare_stack(frl_caller *caller);
static int frl_python_is_alive(void);

static void frl_caller_ended(void *record) {
    frl_caller *caller = record;
    PyThreadState *state = frl_python_is_alive() && caller->kept_state != frl_main_state ? caller->kept_state : NULL;
    if (state && PyGILState_GetThisThreadState() == state) {
        /* Another destructor could still use the state. By the next round, Python's own key has been cleared. */
        pthread_setspecific(frl_caller_key, caller);
        return;
    }
    frl_orphan *orphan = state ? malloc(sizeof *orphan) : NULL;
    if (orphan) {
        *orphan = (frl_orphan){state, __atomic_load_n(&frl_orphans, __ATOMIC_RELAXED)};
        while (!__atomic_compare_exchange_n(&frl_orphans, &orphan->next, orphan, 1, __ATOMIC_RELEASE, __ATOMIC_RELAXED))
            continue;
    }
    free(caller->error);
    frl_free_spare_stack(caller);
    *caller = (frl_caller){0};
}

/* From 3.12, deleting another thread's state makes Python forget the state of the thread that deletes it. */
#if FRL_IS_LATER_PYTHON
static void *frl_delete_state_here(void *state) {
    PyThreadState_Delete(state);
    return NULL;
}

/* A thread with no state has none to forget. If none can be started, the state leaks. */
static void frl_delete_orphaned_state(PyThreadState *state) {
    pthread_t helper;
    if (pthread_create(&helper, NULL, frl_delete_state_here, state) == 0) pthread_join(helper, NULL);
}
#else
static void frl_delete_orphaned_state(PyThreadState *state) {
#if PY_VERSION_HEX >= 0x030C0000
    state->_status.bound_gilstate = 0;
#endif
    PyThreadState_Delete(state);
}
#endif

/* Needs the GIL. */
static FRL_NOINLINE void frl_bury_orphans(void) {
    for (frl_orphan *orphan = __atomic_exchange_n(&frl_orphans, NULL, __ATOMIC_ACQUIRE), *next; orphan; orphan = next) {
        next = orphan->next;
        PyThreadState_Clear(orphan->state);
        frl_delete_orphaned_state(orphan->state);
        free(orphan);
    }
}

/* In the child of a fork, Python deletes the states of all other threads itself. */
static void frl_forget_orphans(void) {
    frl_orphans = NULL;
}

static int frl_has_caller_key;

static void frl_make_caller_key(void) {
    frl_has_caller_key = pthread_key_create(&frl_caller_key, frl_caller_ended) == 0;
    pthread_atfork(NULL, NULL, frl_forget_orphans);
}

static FRL_NOINLINE void frl_meet_caller(frl_caller *caller) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, frl_make_caller_key);
    if (frl_has_caller_key) pthread_setspecific(frl_caller_key, caller);
    frl_measure_stack(caller);
    caller->is_known = 1;
}

static inline frl_caller *frl_find_caller(void) {
    frl_caller *caller = &frl_this_caller;
    /* Keeps the compiler from working out the address again at each use. */
    __asm__("" : "+r"(caller));
    if (FRL_UNLIKELY(!caller->is_known)) frl_meet_caller(caller);
    return caller;
}

/* Sets the thread's last error, and returns `status`. Needs no Python. */
static FRL_COLD __attribute__((__format__(__printf__, 2, 3))) int frl_report(int status, const char *format, ...) {
    frl_caller *caller = frl_find_caller();
    char *message;
    va_list values;
    va_start(values, format);
    if (vasprintf(&message, format, values) < 0) message = NULL;
    va_end(values);
    free(caller->error);
    caller->error = message;
    caller->has_failed = 1;
    return status;
}

FRL_ENTRY const char *frl_embed_last_error(void) {
    const frl_caller *caller = &frl_this_caller;
    return !caller->has_failed ? "" : caller->error ? caller->error : "MemoryError";
}
