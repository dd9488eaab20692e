/* Each thread's record, and the GIL around calls into C. */

static frl_thread frl_no_thread;
frl_thread *frl_recent_thread = &frl_no_thread;

static void *frl_thread_identity(void) {
#ifdef FRL_THREAD_IDENTITY
    return FRL_THREAD_IDENTITY();
#else
    return &errno;
#endif
}

static void frl_push_native_state(frl_native_state **list, frl_native_state *native) {
    frl_lock(&frl_shared->thread_lock);
    native->next = *list;
    *list = native;
    frl_unlock(&frl_shared->thread_lock);
}

static void FRL_OS_CALLBACK frl_thread_ended(void *record) {
    frl_thread *thread = record;
    /* Another key's destructor may still run a callback, which needs the thread's Python state. */
    if (FRL_KEYS_END_IN_ROUNDS && thread->native_state && !thread->has_put_off_ending++) {
        frl_write_key(frl_shared->thread_key, thread);
        return;
    }
    /* Clearing the state takes the GIL, which the thread that joins this one may hold. */
    if (thread->native_state) frl_push_native_state(&frl_shared->ended_states, thread->native_state);
    /* A later thread may get the same thread pointer, so the record must stop answering to it. */
    __atomic_store_n(&thread->identity, NULL, __ATOMIC_RELEASE);
}

static frl_thread *frl_claim_thread_record(void) {
    frl_lock(&frl_shared->thread_lock);
    frl_thread *thread = frl_shared->threads;
    while (thread && __atomic_load_n(&thread->identity, __ATOMIC_ACQUIRE))
        thread = thread->next;
    if (!thread) {
        thread = calloc(1, sizeof *thread);
        if (!thread) Py_FatalError("ferrule: no memory for a thread's record");
        thread->next = frl_shared->threads;
        frl_shared->threads = thread;
    }
    thread->call = NULL;
    thread->errno_address = &errno;
    thread->last_errno = 0;
    thread->last_winerror = 0;
    thread->is_muted = thread->destructor_depth = 0;
    thread->bypassed = thread->subject = NULL;
    thread->released_state = NULL;
    thread->native_state = NULL;
    thread->gil_requests = thread->watched_request = 0;
    thread->has_put_off_ending = 0;
    __atomic_store_n(&thread->identity, frl_thread_identity(), __ATOMIC_RELAXED);
    frl_unlock(&frl_shared->thread_lock);
    frl_write_key(frl_shared->thread_key, thread);
    return thread;
}

/* Needs no GIL. */
frl_thread *frl_find_thread(void) {
    frl_thread *thread = frl_read_key(frl_shared->thread_key);
    if (!thread) thread = frl_claim_thread_record();
    __atomic_store_n(&frl_recent_thread, thread, __ATOMIC_RELAXED);
    return thread;
}

/* Only the forking thread lives on in the child. */
static void frl_after_fork(void) {
    frl_init_mutex(&frl_shared->thread_lock);
    for (frl_thread *thread = frl_shared->threads; thread; thread = thread->next)
        if (thread->identity != frl_thread_identity()) thread->identity = NULL;
    frl_shared->callbacks_waiting = frl_shared->is_watching = frl_shared->has_watchdog = 0;
    /* Python itself deletes the other threads' states. */
    frl_init_mutex(&frl_shared->state_lock);
    frl_shared->ended_states = frl_shared->cleared_states = NULL;
}

static int frl_init_threads(frl_shared_state *shared) {
    shared->interpreter = PyInterpreterState_Get();
    int failure = frl_init_mutex(&shared->thread_lock);
    if (!failure) failure = frl_init_mutex(&shared->state_lock);
    if (!failure) failure = frl_create_key(&shared->thread_key, frl_thread_ended, frl_after_fork);
    if (!failure) return 0;
    frl_raise_os_error(failure);
    return -1;
}

void frl_release_gil(void) {
    frl_thread *thread = frl_this_thread();
    thread->released_state = PyEval_SaveThread();
}

void frl_acquire_gil(void) {
    frl_thread *thread = frl_this_thread();
    /* The note is lost if another binding's callback has made a call of its own in the meantime. */
    PyEval_RestoreThread(thread->released_state ? thread->released_state : PyGILState_GetThisThreadState());
    thread->released_state = NULL;
}

void frl_enter_nogil(frl_call *call) {
    frl_enter(call, NULL);
    frl_release_gil();
    errno = 0;
    FRL_RESTORE_WINERROR(call->thread->last_winerror);
}

void frl_leave_nogil(frl_call *call) {
    frl_leave(call);
    frl_acquire_gil();
}
