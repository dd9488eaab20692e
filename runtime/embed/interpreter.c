/* Starts Python, or joins the one that is running, and takes its GIL. It is never finalised. */

/* In `sys`, if some embedded library started the interpreter. */
#define FRL_STARTED_MARK "_ferrule_started"

static int frl_has_python;
static int frl_python_has_ended;
static int frl_started_python;

static int frl_python_is_alive(void) {
    return __atomic_load_n(&frl_has_python, __ATOMIC_ACQUIRE) && !frl_python_has_ended &&
           (frl_started_python || Py_IsInitialized());
}

#if PY_VERSION_HEX < 0x030D0000
#define PyThreadState_GetUnchecked _PyThreadState_UncheckedGet
#endif

/* What a thread has to undo as it leaves Python. */
typedef enum { FRL_HAD_GIL, FRL_TOOK_GIL, FRL_MADE_STATE } frl_arrival;

/*
 * Making a thread's state costs many times what a call does, so it is kept. Not in a host's own Python, though, whose
 * shutdown could wait for it.
 */
static FRL_NOINLINE frl_arrival frl_make_thread_state(frl_caller *caller) {
    PyGILState_Ensure();
    if (!PySys_GetObject(FRL_STARTED_MARK)) return FRL_MADE_STATE;
    caller->kept_state = PyThreadState_Get();
    return FRL_TOOK_GIL;
}

static inline frl_arrival frl_go_into_python(frl_caller *caller) {
    caller->depth++;
    PyThreadState *state = caller->kept_state ? caller->kept_state : PyGILState_GetThisThreadState();
    frl_arrival arrival = FRL_TOOK_GIL;
    if (FRL_UNLIKELY(!state))
        arrival = frl_make_thread_state(caller);
    else if (state == PyThreadState_GetUnchecked())
        arrival = FRL_HAD_GIL;
    else
        PyEval_RestoreThread(state);
    frl_announce_spare_stack(caller);
    if (FRL_UNLIKELY(__atomic_load_n(&frl_orphans, __ATOMIC_RELAXED))) frl_bury_orphans();
    return arrival;
}

static inline void frl_come_out_of_python(frl_caller *caller, frl_arrival arrival) {
    frl_retract_spare_stack(caller, arrival != FRL_MADE_STATE);
    if (arrival == FRL_TOOK_GIL) PyEval_SaveThread();
    if (FRL_UNLIKELY(arrival == FRL_MADE_STATE)) PyGILState_Release(PyGILState_UNLOCKED);
    caller->depth--;
}

/* A fork by the host must not leave the child with a GIL that a vanished thread holds. Python sees to its own. */
static __thread int frl_is_forking;

static void frl_before_host_fork(void) {
    frl_is_forking = frl_python_is_alive() && !PyGILState_Check();
    if (!frl_is_forking) return;
    frl_go_into_python(frl_find_caller());
    PyOS_BeforeFork();
}

static void frl_after_host_fork_in_parent(void) {
    if (!frl_is_forking) return;
    PyOS_AfterFork_Parent();
    frl_come_out_of_python(&frl_this_caller, FRL_TOOK_GIL);
}

static void frl_after_host_fork_in_child(void) {
    if (!frl_is_forking) return;
    PyOS_AfterFork_Child();
    frl_come_out_of_python(&frl_this_caller, FRL_TOOK_GIL);
}

/* The first import of `signal` takes over SIGINT, whatever the configuration says. So it happens here, and is undone.
 */
static void frl_leave_interrupts_alone(void) {
    struct sigaction hosts;
    if (sigaction(SIGINT, NULL, &hosts) != 0) return;
    PyObject *module = PyImport_ImportModule("_signal");
    if (module && hosts.sa_handler == SIG_DFL) {
        PyObject *standard = PyObject_GetAttrString(module, "SIG_DFL");
        Py_XDECREF(standard ? PyObject_CallMethod(module, "signal", "iO", SIGINT, standard) : NULL);
        Py_XDECREF(standard);
        sigaction(SIGINT, &hosts, NULL);
    }
    Py_XDECREF(module);
    PyErr_Clear();
}

static PyStatus frl_initialize_python(const char *executable) {
    PyPreConfig early;
    PyPreConfig_InitIsolatedConfig(&early);
    early.isolated = 0;
    early.utf8_mode = 1;
    /* A leak checker cannot see into Python's arenas, and would report all that they point to. */
    if (dlsym(RTLD_DEFAULT, "__lsan_do_leak_check")) early.allocator = PYMEM_ALLOCATOR_MALLOC;
    PyStatus status = Py_PreInitialize(&early);
    if (PyStatus_Exception(status)) return status;

    /* This configuration leaves signals, the locale and C's streams alone, and ignores PYTHON* variables. */
    PyConfig config;
    PyConfig_InitIsolatedConfig(&config);
    config.isolated = 0;
    config.user_site_directory = 1;
    config.buffered_stdio = 0;
    status = PyConfig_SetBytesString(&config, &config.executable, executable);
    if (!PyStatus_Exception(status)) status = Py_InitializeFromConfig(&config);
    PyConfig_Clear(&config);
    return status;
}

/* Python cannot be started again after a failure. */
static char *frl_start_failure;

static int frl_start_python(void) {
    const char *chosen = secure_getenv("FERRULE_EMBED_PYTHON");
    const char *executable = chosen && *chosen ? chosen : frl_this_embedding.python;
    const char *remedy = "set FERRULE_EMBED_PYTHON to the path of a Python " Py_STRINGIFY(
        PY_MAJOR_VERSION) "." Py_STRINGIFY(PY_MINOR_VERSION);
    if (access(executable, X_OK) != 0)
        return frl_report(FRL_NOT_STARTED, "cannot start Python: there is no %s; %s", executable, remedy);
    if (!frl_start_failure) {
        PyStatus status = frl_initialize_python(executable);
        if (PyStatus_Exception(status)) frl_start_failure = strdup(status.err_msg ? status.err_msg : "it exited");
    }
    if (frl_start_failure)
        return frl_report(FRL_NOT_STARTED, "cannot start %s: %s; %s", executable, frl_start_failure, remedy);

    frl_leave_interrupts_alone();
    if (PySys_SetObject(FRL_STARTED_MARK, Py_True) < 0) PyErr_Clear();
    frl_this_caller.kept_state = frl_main_state = PyEval_SaveThread();
    pthread_atfork(frl_before_host_fork, frl_after_host_fork_in_parent, frl_after_host_fork_in_child);
    frl_started_python = 1;
    return FRL_OK;
}

static int frl_check_version(const char *(*get_version)(void)) {
    int major = 0, minor = 0;
    if (!get_version || sscanf(get_version(), "%d.%d", &major, &minor) != 2) return FRL_OK;
    if (major == PY_MAJOR_VERSION && minor == PY_MINOR_VERSION) return FRL_OK;
    return frl_report(FRL_NOT_STARTED,
                      "this library is for Python %d.%d, but the process has Python %d.%d; build it with that --python",
                      PY_MAJOR_VERSION, PY_MINOR_VERSION, major, minor);
}

/* Extension modules expect Python's symbols to be global, which they are not after a plain dlopen of this library. */
static int frl_publish_python(void) {
    void *program = dlopen(NULL, RTLD_LAZY);
    void *published = program ? dlsym(program, "Py_GetVersion") : NULL;
    int status = frl_check_version(published ? (const char *(*)(void))published : Py_GetVersion);
    if (status == FRL_OK) status = frl_check_version(Py_GetVersion);
    Dl_info home;
    if (status == FRL_OK && !published && dladdr((void *)Py_GetVersion, &home))
        dlopen(home.dli_fname, RTLD_LAZY | RTLD_GLOBAL | RTLD_NOLOAD);
    return status;
}

static FRL_NOINLINE int frl_find_python(void) {
    /* Two embedded libraries may get here at once, and this is a lock that they both know. */
    flockfile(stderr);
    int status = FRL_OK;
    if (!frl_has_python) {
        status = frl_publish_python();
        if (status == FRL_OK && (frl_start_failure || !Py_IsInitialized())) status = frl_start_python();
        if (status == FRL_OK) __atomic_store_n(&frl_has_python, 1, __ATOMIC_RELEASE);
    }
    funlockfile(stderr);
    if (status != FRL_OK || frl_python_is_alive()) return status;
    return frl_report(FRL_NOT_STARTED, "the host has finalised Python, and this library cannot be used after that");
}
