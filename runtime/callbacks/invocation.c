/* One run of a callback: taking the GIL, calling, and getting an exception to the call that led there. */

enum { FRL_GIL_WAS_HELD = -1, FRL_GIL_WAS_RELEASED = -2 };

static int frl_is_shutting_down(const frl_thread *thread) {
    const frl_thread *exiting = __atomic_load_n(&frl_shared->exiting_thread, __ATOMIC_SEQ_CST);
    /* The exiting thread may still be running atexit handlers. */
    return (exiting && exiting != thread) || !Py_IsInitialized();
}

static void frl_count_waiting(int change) {
    __atomic_add_fetch(&frl_shared->callbacks_waiting, change, __ATOMIC_SEQ_CST);
}

/* Whether Python started this thread. No call joins such a thread, so it needs neither a state nor the watchdog. */
static int frl_runs_python(const frl_thread *thread) {
    return !thread->native_state && PyGILState_GetThisThreadState();
}

static FRL_NOINLINE int frl_take_gil(frl_invocation *invocation) {
    frl_thread *thread = invocation->thread;
    if (thread->call && !thread->released_state && !frl_shared->any_uses_c_api) return Py_IsInitialized();
    frl_count_waiting(1);
    if (frl_is_shutting_down(thread)) {
        frl_count_waiting(-1);
        return 0;
    }
    /* Another binding's callback, such as one of ctypes, may have taken the GIL back. */
    if (thread->call && thread->released_state && frl_lacks_gil()) {
        PyEval_RestoreThread(thread->released_state);
        invocation->gil = FRL_GIL_WAS_RELEASED;
    } else if (thread->call || frl_runs_python(thread)) {
        invocation->gil = (int)PyGILState_Ensure();
    } else {
        invocation->gil = (int)frl_take_gil_under_watch(thread);
        frl_clear_ended_states();
    }
    return 1;
}

static FRL_NOINLINE void frl_return_gil(const frl_invocation *invocation) {
    if (invocation->gil == FRL_GIL_WAS_RELEASED)
        PyEval_SaveThread();
    else
        PyGILState_Release((PyGILState_STATE)invocation->gil);
    frl_count_waiting(-1);
}

/* Returns 0 if Python code must not run. */
FRL_INLINE int frl_enter_python(frl_invocation *invocation) {
    frl_thread *thread = invocation->thread = frl_this_thread();
    invocation->saved_errno = *thread->errno_address;
    FRL_SAVE_WINERROR(invocation->saved_winerror);
    invocation->call = thread->call;
    invocation->function = thread->function;
    invocation->released_state = thread->released_state;
    invocation->gil = FRL_GIL_WAS_HELD;
    int has_gil = thread->call && !thread->released_state && !frl_shared->any_uses_c_api && !frl_shared->exiting_thread;
    if (FRL_UNLIKELY(!has_gil) && !frl_take_gil(invocation)) return 0;
    __atomic_store_n(&thread->call, NULL, __ATOMIC_RELAXED);
    thread->released_state = NULL;
    return 1;
}

FRL_INLINE void frl_leave_python(const frl_invocation *invocation) {
    frl_thread *thread = invocation->thread;
    if (FRL_UNLIKELY(invocation->gil != FRL_GIL_WAS_HELD)) frl_return_gil(invocation);
    __atomic_store_n(&thread->call, invocation->call, __ATOMIC_RELAXED);
    __atomic_store_n(&thread->function, invocation->function, __ATOMIC_RELAXED);
    thread->released_state = invocation->released_state;
    *thread->errno_address = invocation->saved_errno;
    FRL_RESTORE_WINERROR(invocation->saved_winerror);
}

/* The call on this thread, or else the one that passed the callback, if that is still running. */
static frl_call *frl_responsible_call(const frl_invocation *invocation) {
    if (invocation->call) return invocation->call;
    return invocation->closure && invocation->closure->slot ? invocation->closure->slot->lender : NULL;
}

static int frl_has_failed_in(const frl_call *call, const frl_closure *closure) {
    for (Py_ssize_t index = 1; call && call->failure && index < PyList_GET_SIZE(call->failure); index++)
        if (PyList_GET_ITEM(call->failure, index) == (PyObject *)closure) return 1;
    return 0;
}

/* Takes over `exception`. The call raises only the first; any other is reported, as is one that no call can raise. */
static FRL_COLD void frl_hand_over(const frl_invocation *invocation, PyObject *exception) {
    PyObject *closure = (PyObject *)invocation->closure, *failure = Py_BuildValue("[O]", exception);
    frl_call *call = failure ? frl_responsible_call(invocation) : NULL;
    int is_first = call && !call->failure;
    if (is_first) call->failure = Py_NewRef(failure);
    if (call && closure) PyList_Append(call->failure, closure);
    if (closure) invocation->closure->failed_at = time(NULL);
    PyErr_Clear();
    Py_XDECREF(failure);
    if (is_first) {
        Py_DECREF(exception);
        return;
    }
    frl_restore_exception(exception);
    PyErr_WriteUnraisable(closure ? invocation->closure->callable : NULL);
}

PyObject *frl_raise_from_callback(frl_call *call) {
    PyObject *exception = Py_NewRef(PyList_GET_ITEM(call->failure, 0));
    Py_CLEAR(call->failure);
    frl_restore_exception(exception);
    return NULL;
}

static FRL_COLD void frl_report_released(frl_invocation *invocation, const frl_callback *callback) {
    if (PyErr_WarnFormat(PyExc_RuntimeWarning, 1,
                         "C called the callback %s after it was released, or with user data that is not its own, so "
                         "nothing was run; check its `scope` and `user-data` in ferrule.toml",
                         callback->name) < 0)
        frl_hand_over(invocation, frl_take_exception());
}

enum { FRL_SECONDS_BEFORE_POLLING_HINT = 2 };

/* A loop that asks a failed callback whether to stop may never end, and then not even Ctrl-C would say a word. */
static FRL_COLD void frl_hint_if_polled(frl_closure *closure, const frl_call *call) {
    if (!closure->failed_at || time(NULL) - closure->failed_at < FRL_SECONDS_BEFORE_POLLING_HINT) return;
    closure->failed_at = 0;
    PySys_FormatStderr("ferrule: the callback %s has failed, but C goes on calling it, so %s cannot be raised yet. To "
                       "make C stop, set the callback's on-error in ferrule.toml to the result that says so.\n",
                       closure->callback->name, frl_short_name(Py_TYPE(PyList_GET_ITEM(call->failure, 0))));
}

static inline int frl_must_skip(const frl_invocation *invocation) {
    if (FRL_LIKELY(invocation->call && !invocation->call->failure && !invocation->thread->is_muted)) return 0;
    /* The collector may have emptied the callable, unless C itself holds it. */
    if (invocation->thread->is_muted && !invocation->closure->owns_itself) return 1;
    const frl_call *call = frl_responsible_call(invocation);
    if (!frl_has_failed_in(call, invocation->closure)) return 0;
    frl_hint_if_polled(invocation->closure, call);
    return 1;
}

int frl_begin_callback(frl_invocation *invocation, const frl_callback *callback, const volatile void *user_data) {
    if (!frl_enter_python(invocation)) return 0;
    const frl_slot *slot = frl_find_slot((uintptr_t)user_data);
    frl_closure *closure = invocation->closure = slot ? slot->closure : NULL;
    invocation->frame = invocation->returned = NULL;
    if (FRL_UNLIKELY(!closure || closure->callback != callback)) {
        invocation->closure = NULL;
        if (!invocation->thread->is_muted) frl_report_released(invocation, callback);
    } else if (!FRL_UNLIKELY(frl_must_skip(invocation))) {
        Py_INCREF(closure);
        return 1;
    }
    frl_leave_python(invocation);
    return 0;
}

PyObject *frl_frame(frl_invocation *invocation) {
    if (!invocation->frame)
        invocation->frame = (PyObject *)frl_wrap(FRL_MAKE_POINTER, &frl_void_type, NULL, -1, 0, NULL);
    if (!invocation->frame) PyErr_Clear(); /* the arguments then merely fail to expire */
    return invocation->frame;
}

PyObject *frl_call_closure(const frl_closure *closure, PyObject **args, int count) {
    PyObject *callable = closure->callable;
    if (FRL_LIKELY(frl_is_python_function(callable))) return frl_call_python_function(callable, args, count);
    return closure->receiver ? closure->call_override(closure, args, count) : frl_call_object(callable, args, count);
}

int frl_unpack_results(const frl_invocation *invocation, PyObject **results, int result_count) {
    PyObject *returned = invocation->returned;
    if (!PyTuple_Check(returned) || PyTuple_GET_SIZE(returned) != result_count) {
        frl_expected(returned, "a tuple of %d values", result_count);
        frl_bad_callback_result(invocation);
        return -1;
    }
    for (int index = 0; index < result_count; index++)
        results[index] = PyTuple_GET_ITEM(returned, index);
    return 0;
}

void frl_bad_callback_result(const frl_invocation *invocation) {
    frl_prefix_error("result of the callback %s: ", invocation->closure->callback->name);
}

/* Equal strings share one copy, so a callback that keeps returning the same few does not pile them up. */
static int frl_keep_returned_text(PyObject **texts, frl_span *span) {
    if (!*texts && !(*texts = PyDict_New())) return -1;
    PyObject *text = PyBytes_FromStringAndSize(span->data, span->size);
    PyObject *kept = text ? frl_intern_in(*texts, text) : NULL;
    if (kept) span->data = PyBytes_AS_STRING(kept);
    Py_XDECREF(text);
    return kept ? 0 : -1;
}

/* Such a closure is gone before C can look at what it returned, so that has to be kept for good. */
static int frl_ends_with_this_run(const frl_closure *closure) {
    return closure->is_once || !closure->slot;
}

static int frl_keep_for_closure(frl_closure *closure, frl_span *span) {
    if (frl_ends_with_this_run(closure)) return frl_keep_once(&frl_shared->kept_for_c, span, NULL);
    return frl_keep_once(&closure->returned, span, (const char *)closure);
}

/* False for what C lent to the callback, or owns anyway. */
static int frl_lives_by_python(const frl_object *object) {
    while (!frl_is_owned(object) && frl_parent(object))
        object = frl_parent(object);
    return frl_is_owned(object) || object->flags & FRL_STORAGE || object->owner;
}

int frl_keep_returned(frl_invocation *invocation, frl_span *span) {
    frl_closure *closure = invocation->closure;
    if (span->traits & FRL_SPAN_TEXT && span->traits & FRL_SPAN_READ_ONLY)
        return frl_keep_returned_text(
            frl_ends_with_this_run(closure) ? &frl_shared->texts_for_c : &closure->returned_texts, span);
    frl_disown(span, NULL, NULL);
    const frl_object *object = frl_object_in(span);
    return object && !frl_lives_by_python(object) ? 0 : frl_keep_for_closure(closure, span);
}

int frl_keep_returned_record(frl_invocation *invocation, frl_span *span) {
    const frl_object *root = frl_root(frl_object_in(span), 1);
    return root && root->extras && root->extras->kept ? frl_keep_for_closure(invocation->closure, span) : 0;
}

/* Gives an exception if the callback has kept a view that cannot be taken back, such as an ndarray. */
static PyObject *frl_expire_frame(frl_invocation *invocation) {
    frl_object *frame = (frl_object *)invocation->frame;
    int has_escaped = frl_has_pins(frame);
    frl_casualties casualties = {NULL, NULL};
    frl_detach_descendants(&casualties, frame, FRL_EXPIRED);
    frl_bury(&casualties);
    Py_DECREF(frame);
    if (!has_escaped) return NULL;
    frl_fail(PyExc_BufferError,
             "the callback %s kept an array or buffer over memory that was valid only while it ran; "
             "keep a copy instead",
             invocation->closure->callback->name);
    return frl_take_exception();
}

static FRL_NOINLINE void frl_end_any_callback(frl_invocation *invocation, PyObject **args, int count, int has_failed) {
    PyObject *exception = has_failed ? frl_take_exception() : NULL;
    for (int index = 0; index < count; index++)
        Py_XDECREF(args[index]);
    Py_XDECREF(invocation->returned);
    if (invocation->frame) {
        PyObject *complaint = frl_expire_frame(invocation);
        if (exception)
            Py_XDECREF(complaint);
        else
            exception = complaint;
    }
    if (FRL_UNLIKELY(exception)) frl_hand_over(invocation, exception);
    if (invocation->closure->is_once) frl_release_closure(invocation->closure);
    Py_DECREF(invocation->closure);
    frl_leave_python(invocation);
}

void frl_end_callback(frl_invocation *invocation, PyObject **args, int count, int has_failed) {
    frl_closure *closure = invocation->closure;
    if (FRL_UNLIKELY(has_failed || !invocation->returned || invocation->frame || closure->is_once)) {
        frl_end_any_callback(invocation, args, count, has_failed);
        return;
    }
    for (int index = 0; index < count; index++)
        Py_DECREF(args[index]);
    Py_DECREF(invocation->returned);
    Py_DECREF(closure);
    frl_leave_python(invocation);
}

static void frl_destroy_closure(void *user_data) {
    frl_invocation invocation;
    if (!frl_enter_python(&invocation)) return;
    frl_slot *slot = frl_find_slot((uintptr_t)user_data);
    if (slot && slot->closure) frl_release_closure(slot->closure);
    frl_leave_python(&invocation);
}

frl_code frl_destroy_hook(const frl_span *span) {
    return span->code ? (frl_code)frl_destroy_closure : NULL;
}
