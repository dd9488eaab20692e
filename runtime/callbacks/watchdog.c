/*
 * The hint about a deadlock: a call holds the GIL and waits for a thread, whose callback waits for the GIL.
 * Neither of the two can speak, so a third thread looks on. It runs only while callbacks are asking for the GIL.
 */

enum { FRL_WATCH_ROUND_MILLISECONDS = 100, FRL_ROUNDS_BEFORE_HINT = 10 };

/* The thread whose call into C holds the GIL, or NULL. */
static const frl_thread *frl_blocking_thread(void) {
    for (const frl_thread *thread = frl_shared->threads; thread; thread = thread->next)
        if (__atomic_load_n(&thread->identity, __ATOMIC_RELAXED) && __atomic_load_n(&thread->call, __ATOMIC_RELAXED) &&
            !__atomic_load_n(&thread->released_state, __ATOMIC_RELAXED))
            return thread;
    return NULL;
}

static void frl_hint_at_nogil(const frl_thread *holder) {
    const frl_function *function = __atomic_load_n(&holder->function, __ATOMIC_RELAXED);
    const frl_type *destroyed = __atomic_load_n(&holder->destroyed, __ATOMIC_RELAXED);
    if (!function && !destroyed) return;
    __atomic_store_n(&frl_shared->has_hinted_nogil, 1, __ATOMIC_RELAXED);
    fprintf(stderr,
            "ferrule: a callback on another thread is waiting for the GIL, which %s%s%s holds. If that function waits "
            "for the thread, set nogil = true for it in ferrule.toml.\n",
            function ? "" : "the destructor of ", function ? function->name : destroyed->name, function ? "()" : "");
}

/* One look at each thread, under thread_lock. Returns whether any has waited for the GIL since the last look. */
static int frl_look_at_waits(void) {
    int is_busy = 0;
    for (frl_thread *thread = frl_shared->threads; thread; thread = thread->next) {
        if (!__atomic_load_n(&thread->identity, __ATOMIC_RELAXED)) continue;
        unsigned request = __atomic_load_n(&thread->gil_requests, __ATOMIC_SEQ_CST);
        int is_waiting = request % 2, is_same_request = request == thread->watched_request;
        is_busy |= is_waiting || !is_same_request;
        thread->watched_request = request;
        thread->watched_rounds = is_waiting && is_same_request ? thread->watched_rounds + 1 : 0;
        const frl_thread *holder = thread->watched_rounds >= FRL_ROUNDS_BEFORE_HINT ? frl_blocking_thread() : NULL;
        if (holder && !frl_shared->has_hinted_nogil) frl_hint_at_nogil(holder);
    }
    return is_busy;
}

static void frl_watch(void *unused FRL_UNUSED) {
    for (int goes_on = 1; goes_on;) {
        frl_sleep(FRL_WATCH_ROUND_MILLISECONDS);
        frl_lock(&frl_shared->thread_lock);
        /* Cleared before the look, so that a wait which the look misses starts the watchdog again. */
        __atomic_store_n(&frl_shared->is_watching, 0, __ATOMIC_SEQ_CST);
        goes_on = frl_look_at_waits() && !frl_shared->has_hinted_nogil;
        __atomic_store_n(&frl_shared->is_watching, goes_on, __ATOMIC_SEQ_CST);
        frl_unlock(&frl_shared->thread_lock);
    }
}

static void frl_start_watchdog(void) {
    frl_lock(&frl_shared->thread_lock);
    if (!frl_shared->is_watching) {
        if (frl_shared->has_watchdog) frl_join_task(&frl_shared->watchdog);
        frl_shared->watchdog.run = frl_watch;
        frl_shared->has_watchdog = frl_start_task(&frl_shared->watchdog) == 0;
        __atomic_store_n(&frl_shared->is_watching, frl_shared->has_watchdog, __ATOMIC_SEQ_CST);
    }
    frl_unlock(&frl_shared->thread_lock);
}

/* PyGILState_Ensure, for a thread that is in no call from Python. */
static PyGILState_STATE frl_take_gil_under_watch(frl_thread *thread) {
    __atomic_add_fetch(&thread->gil_requests, 1, __ATOMIC_SEQ_CST);
    if (!__atomic_load_n(&frl_shared->is_watching, __ATOMIC_SEQ_CST) &&
        !__atomic_load_n(&frl_shared->has_hinted_nogil, __ATOMIC_RELAXED))
        frl_start_watchdog();
    frl_give_thread_a_state(thread);
    PyGILState_STATE state = PyGILState_Ensure();
    __atomic_add_fetch(&thread->gil_requests, 1, __ATOMIC_SEQ_CST);
    return state;
}
