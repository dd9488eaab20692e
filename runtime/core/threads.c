/* Each thread's record, and the GIL around calls into C. */

static fr_thread fr_no_thread;
fr_thread *fr_recent_thread = &fr_no_thread;

static void *fr_thread_identity(void) {
#ifdef FR_THREAD_IDENTITY
    return FR_THREAD_IDENTITY();
#else
    return &errno;
#endif
}

/* A later thread may get the same thread pointer, so the record must stop answering to it. */
static void fr_thread_ended(void *record) {
    __atomic_store_n(&((fr_thread *)record)->identity, NULL, __ATOMIC_RELEASE);
}

static fr_thread *fr_claim_thread_record(void) {
    pthread_mutex_lock(&fr_shared->thread_lock);
    fr_thread *thread = fr_shared->threads;
    while (thread && __atomic_load_n(&thread->identity, __ATOMIC_ACQUIRE))
        thread = thread->next;
    if (!thread) {
        thread = calloc(1, sizeof *thread);
        if (!thread) Py_FatalError("ferrule: no memory for a thread's record");
        thread->next = fr_shared->threads;
        fr_shared->threads = thread;
    }
    thread->call = NULL;
    thread->errno_address = &errno;
    thread->last_errno = 0;
    thread->is_muted = thread->destructor_depth = 0;
    thread->bypassed = NULL;
    thread->released_state = NULL;
    __atomic_store_n(&thread->identity, fr_thread_identity(), __ATOMIC_RELAXED);
    pthread_mutex_unlock(&fr_shared->thread_lock);
    pthread_setspecific(fr_shared->thread_key, thread);
    return thread;
}

/* Needs no GIL. */
fr_thread *fr_find_thread(void) {
    fr_thread *thread = pthread_getspecific(fr_shared->thread_key);
    if (!thread) thread = fr_claim_thread_record();
    __atomic_store_n(&fr_recent_thread, thread, __ATOMIC_RELAXED);
    return thread;
}

/* Only the forking thread lives on in the child. */
static void fr_after_fork(void) {
    pthread_mutex_init(&fr_shared->thread_lock, NULL);
    for (fr_thread *thread = fr_shared->threads; thread; thread = thread->next)
        if (thread->identity != fr_thread_identity()) thread->identity = NULL;
    fr_shared->callbacks_waiting = 0;
}

static int fr_init_threads(fr_shared_state *shared) {
    int failure = pthread_key_create(&shared->thread_key, fr_thread_ended);
    if (!failure) failure = pthread_mutex_init(&shared->thread_lock, NULL);
    if (!failure) failure = pthread_atfork(NULL, NULL, fr_after_fork);
    if (!failure) return 0;
    errno = failure;
    PyErr_SetFromErrno(PyExc_OSError);
    return -1;
}

void fr_release_gil(void) {
    fr_thread *thread = fr_this_thread();
    thread->released_state = PyEval_SaveThread();
}

void fr_acquire_gil(void) {
    fr_thread *thread = fr_this_thread();
    /* The note is lost if another binding's callback has made a call of its own in the meantime. */
    PyEval_RestoreThread(thread->released_state ? thread->released_state : PyGILState_GetThisThreadState());
    thread->released_state = NULL;
}

void fr_enter_nogil(fr_call *call) {
    fr_enter(call);
    fr_release_gil();
    errno = 0;
}

void fr_leave_nogil(fr_call *call) {
    fr_leave(call);
    fr_acquire_gil();
}

static void fr_sleep_briefly(void) {
    struct timespec millisecond = {0, 1000000};
    nanosleep(&millisecond, NULL);
}
