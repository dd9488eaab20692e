/* One run of a callback: taking the GIL, calling, and getting an exception to the call that led there. */

enum { FR_GIL_WAS_HELD = -1, FR_GIL_WAS_RELEASED = -2 };
enum { FR_HINT_AFTER_MILLISECONDS = 1000, FR_EXIT_WAIT_MILLISECONDS = 2000 };

/* C's own thread wants the GIL, which the call that passed the callback holds. If that call waits, nothing moves. */
static void fr_hint_if_blocked(uintptr_t id) {
    for (int waited = 0; !__atomic_load_n(&fr_shared->has_hinted_nogil, __ATOMIC_RELAXED); waited++) {
        const fr_slot *slot = fr_find_slot(id);
        const fr_thread *holder = slot ? __atomic_load_n(&slot->blocking_thread, __ATOMIC_ACQUIRE) : NULL;
        if (!holder || !__atomic_load_n(&holder->call, __ATOMIC_RELAXED)) return;
        if (waited < FR_HINT_AFTER_MILLISECONDS)
            fr_sleep_briefly();
        else if (!__atomic_exchange_n(&fr_shared->has_hinted_nogil, 1, __ATOMIC_RELAXED))
            fprintf(stderr,
                    "ferrule: a callback on another thread is waiting for the GIL, which %s() holds. If that function "
                    "waits for the thread, set nogil = true for it in ferrule.toml.\n",
                    slot->lender_name);
    }
}

static int fr_is_shutting_down(const fr_thread *thread) {
    const fr_thread *exiting = __atomic_load_n(&fr_shared->exiting_thread, __ATOMIC_SEQ_CST);
    /* The exiting thread may still be running atexit handlers. */
    return (exiting && exiting != thread) || !Py_IsInitialized();
}

static void fr_count_waiting(int change) {
    __atomic_add_fetch(&fr_shared->callbacks_waiting, change, __ATOMIC_SEQ_CST);
}

/* Returns 0 if Python code must not run. */
static inline int fr_enter_python(fr_invocation *invocation, uintptr_t id) {
    invocation->saved_errno = errno;
    fr_thread *thread = invocation->thread = fr_this_thread();
    invocation->call = thread->call;
    invocation->released_state = thread->released_state;
    if (thread->call && !thread->released_state && !fr_shared->any_uses_c_api) {
        if (FR_UNLIKELY(fr_shared->exiting_thread) && !Py_IsInitialized()) return 0;
        invocation->gil = FR_GIL_WAS_HELD;
    } else {
        fr_count_waiting(1);
        if (fr_is_shutting_down(thread)) {
            fr_count_waiting(-1);
            return 0;
        }
        /* Another binding's callback, such as one of ctypes, may have taken the GIL back. */
        if (thread->call && thread->released_state && !PyGILState_Check()) {
            PyEval_RestoreThread(thread->released_state);
            invocation->gil = FR_GIL_WAS_RELEASED;
        } else {
            if (!thread->call) fr_hint_if_blocked(id);
            invocation->gil = (int)PyGILState_Ensure();
        }
    }
    __atomic_store_n(&thread->call, NULL, __ATOMIC_RELAXED);
    thread->released_state = NULL;
    return 1;
}

static inline void fr_leave_python(const fr_invocation *invocation) {
    fr_thread *thread = invocation->thread;
    if (invocation->gil != FR_GIL_WAS_HELD) {
        if (invocation->gil == FR_GIL_WAS_RELEASED)
            PyEval_SaveThread();
        else
            PyGILState_Release((PyGILState_STATE)invocation->gil);
        fr_count_waiting(-1);
    }
    __atomic_store_n(&thread->call, invocation->call, __ATOMIC_RELAXED);
    thread->released_state = invocation->released_state;
    *thread->errno_address = invocation->saved_errno;
}

/* Runs at exit. CPython would end a thread that asks for the GIL later, in the middle of C code that may hold locks. */
static PyObject *fr_stop_callbacks(PyObject *self FR_UNUSED, PyObject *unused FR_UNUSED) {
    __atomic_store_n(&fr_shared->exiting_thread, fr_this_thread(), __ATOMIC_SEQ_CST);
    Py_BEGIN_ALLOW_THREADS
    for (int waited = 0; waited < FR_EXIT_WAIT_MILLISECONDS; waited++) {
        if (__atomic_load_n(&fr_shared->callbacks_waiting, __ATOMIC_SEQ_CST) <= 0) break;
        fr_sleep_briefly();
    }
    Py_END_ALLOW_THREADS
    Py_RETURN_NONE;
}

static int fr_stop_callbacks_at_exit(void) {
    static PyMethodDef definition = {"stop_callbacks", fr_stop_callbacks, METH_NOARGS, NULL};
    PyObject *handler = PyCFunction_New(&definition, NULL);
    PyObject *add = handler ? fr_import_from("atexit", "register") : NULL;
    PyObject *result = add ? PyObject_CallOneArg(add, handler) : NULL;
    Py_XDECREF(result);
    Py_XDECREF(add);
    Py_XDECREF(handler);
    return result ? 0 : -1;
}

/* The call on this thread, or else the one that passed the callback, if that is still running. */
static fr_call *fr_responsible_call(const fr_invocation *invocation) {
    if (invocation->call) return invocation->call;
    return invocation->closure && invocation->closure->slot ? invocation->closure->slot->lender : NULL;
}

static int fr_has_failed_in(const fr_call *call, const fr_closure *closure) {
    for (Py_ssize_t index = 1; call && call->failure && index < PyList_GET_SIZE(call->failure); index++)
        if (PyList_GET_ITEM(call->failure, index) == (PyObject *)closure) return 1;
    return 0;
}

/* Takes over `exception`. The call raises only the first; any other is reported, as is one that no call can raise. */
static FR_COLD void fr_hand_over(const fr_invocation *invocation, PyObject *exception) {
    PyObject *closure = (PyObject *)invocation->closure, *failure = Py_BuildValue("[O]", exception);
    fr_call *call = failure ? fr_responsible_call(invocation) : NULL;
    int is_first = call && !call->failure;
    if (is_first) call->failure = Py_NewRef(failure);
    if (call && closure) PyList_Append(call->failure, closure);
    PyErr_Clear();
    Py_XDECREF(failure);
    if (is_first) {
        Py_DECREF(exception);
        return;
    }
    fr_restore_exception(exception);
    PyErr_WriteUnraisable(closure ? invocation->closure->callable : NULL);
}

PyObject *fr_raise_from_callback(fr_call *call) {
    PyObject *exception = Py_NewRef(PyList_GET_ITEM(call->failure, 0));
    Py_CLEAR(call->failure);
    fr_restore_exception(exception);
    return NULL;
}

static FR_COLD void fr_report_released(fr_invocation *invocation, const fr_callback *callback) {
    if (PyErr_WarnFormat(PyExc_RuntimeWarning, 1,
                         "C called the callback %s after it was released, or with user data that is not its own, so "
                         "nothing was run; check its `scope` and `user-data` in ferrule.toml",
                         callback->name) < 0)
        fr_hand_over(invocation, fr_take_exception());
}

static inline int fr_must_skip(const fr_invocation *invocation) {
    /* The collector may have emptied the callable, unless C itself holds it. */
    if (invocation->thread->is_muted && !invocation->closure->owns_itself) return 1;
    return fr_has_failed_in(fr_responsible_call(invocation), invocation->closure);
}

int fr_begin_callback(fr_invocation *invocation, const fr_callback *callback, const volatile void *user_data) {
    if (!fr_enter_python(invocation, (uintptr_t)user_data)) return 0;
    const fr_slot *slot = fr_find_slot((uintptr_t)user_data);
    fr_closure *closure = invocation->closure = slot ? slot->closure : NULL;
    invocation->frame = invocation->returned = NULL;
    if (FR_UNLIKELY(!closure || closure->callback != callback)) {
        invocation->closure = NULL;
        if (!invocation->thread->is_muted) fr_report_released(invocation, callback);
    } else if (!FR_UNLIKELY(fr_must_skip(invocation))) {
        Py_INCREF(closure);
        return 1;
    }
    fr_leave_python(invocation);
    return 0;
}

PyObject *fr_frame(fr_invocation *invocation) {
    if (!invocation->frame) invocation->frame = (PyObject *)fr_wrap(FR_MAKE_POINTER, &fr_void_type, NULL, -1, 0, NULL);
    if (!invocation->frame) PyErr_Clear(); /* the arguments then merely fail to expire */
    return invocation->frame;
}

int fr_invoke(fr_invocation *invocation, PyObject **args, int count, PyObject **results, int result_count) {
    const fr_closure *closure = invocation->closure;
    PyObject *returned = invocation->returned = FR_UNLIKELY(closure->receiver)
                                                    ? closure->call_override(closure, args, count)
                                                    : PyObject_Vectorcall(closure->callable, args, (size_t)count, NULL);
    if (!returned) return -1;
    if (result_count == 1) results[0] = returned;
    if (result_count <= 1) return 0;
    if (!PyTuple_Check(returned) || PyTuple_GET_SIZE(returned) != result_count) {
        fr_expected(returned, "a tuple of %d values", result_count);
        fr_bad_callback_result(invocation);
        return -1;
    }
    memcpy(results, ((PyTupleObject *)returned)->ob_item, (size_t)result_count * sizeof *results);
    return 0;
}

void fr_bad_callback_result(const fr_invocation *invocation) {
    fr_prefix_error("result of the callback %s: ", invocation->closure->callback->name);
}

/* Equal strings share one copy, so a callback that keeps returning the same few does not pile them up. */
static int fr_keep_returned_text(PyObject **texts, fr_span *span) {
    if (!*texts && !(*texts = PyDict_New())) return -1;
    PyObject *text = PyBytes_FromStringAndSize(span->data, span->size);
    PyObject *kept = text ? PyDict_SetDefault(*texts, text, text) : NULL;
    if (kept) span->data = PyBytes_AS_STRING(kept);
    Py_XDECREF(text);
    return kept ? 0 : -1;
}

/* Such a closure is gone before C can look at what it returned, so that has to be kept for good. */
static int fr_ends_with_this_run(const fr_closure *closure) {
    return closure->is_once || !closure->slot;
}

static int fr_keep_for_closure(fr_closure *closure, fr_span *span) {
    if (fr_ends_with_this_run(closure)) return fr_keep_once(&fr_shared->kept_for_c, span, NULL);
    return fr_keep_once(&closure->returned, span, (const char *)closure);
}

/* False for what C lent to the callback, or owns anyway. */
static int fr_lives_by_python(const fr_object *object) {
    while (!fr_is_owned(object) && fr_parent(object))
        object = fr_parent(object);
    return fr_is_owned(object) || object->flags & FR_STORAGE || object->owner;
}

int fr_keep_returned(fr_invocation *invocation, fr_span *span) {
    fr_closure *closure = invocation->closure;
    if (span->traits & FR_SPAN_TEXT && span->traits & FR_SPAN_READ_ONLY)
        return fr_keep_returned_text(
            fr_ends_with_this_run(closure) ? &fr_shared->texts_for_c : &closure->returned_texts, span);
    fr_disown(span, NULL);
    const fr_object *object = fr_object_in(span);
    return object && !fr_lives_by_python(object) ? 0 : fr_keep_for_closure(closure, span);
}

int fr_keep_returned_record(fr_invocation *invocation, fr_span *span) {
    const fr_object *root = fr_root(fr_object_in(span), 1);
    return root && root->extras && root->extras->kept ? fr_keep_for_closure(invocation->closure, span) : 0;
}

/* Gives an exception if the callback has kept a view that cannot be taken back, such as an ndarray. */
static PyObject *fr_expire_frame(fr_invocation *invocation) {
    fr_object *frame = (fr_object *)invocation->frame;
    int has_escaped = fr_has_pins(frame);
    fr_casualties casualties = {NULL, NULL};
    fr_detach_descendants(&casualties, frame, FR_EXPIRED);
    fr_bury(&casualties);
    Py_DECREF(frame);
    if (!has_escaped) return NULL;
    fr_fail(PyExc_BufferError,
            "the callback %s kept an array or buffer over memory that was valid only while it ran; "
            "keep a copy instead",
            invocation->closure->callback->name);
    return fr_take_exception();
}

void fr_end_callback(fr_invocation *invocation, PyObject **args, int count, int has_failed) {
    PyObject *exception = has_failed ? fr_take_exception() : NULL;
    for (int index = 0; index < count; index++)
        Py_XDECREF(args[index]);
    Py_XDECREF(invocation->returned);
    if (invocation->frame) {
        PyObject *complaint = fr_expire_frame(invocation);
        if (exception)
            Py_XDECREF(complaint);
        else
            exception = complaint;
    }
    if (FR_UNLIKELY(exception)) fr_hand_over(invocation, exception);
    if (invocation->closure->is_once) fr_release_closure(invocation->closure);
    Py_DECREF(invocation->closure);
    fr_leave_python(invocation);
}

static void fr_destroy_closure(void *user_data) {
    fr_invocation invocation;
    if (!fr_enter_python(&invocation, 0)) return;
    fr_slot *slot = fr_find_slot((uintptr_t)user_data);
    if (slot && slot->closure) fr_release_closure(slot->closure);
    fr_leave_python(&invocation);
}

fr_code fr_destroy_hook(const fr_span *span) {
    return span->code ? (fr_code)fr_destroy_closure : NULL;
}
