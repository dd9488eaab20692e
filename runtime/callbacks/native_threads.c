/*
 * The Python state of a thread that C started. Left to itself, PyGILState_Ensure makes a new one for each callback,
 * which resets threading.local. So the thread's first callback makes one that lasts.
 *
 * Once the thread has ended, the next callback on another thread clears its state, and the next new thread deletes it.
 */

static frl_native_state *frl_take_native_states(frl_native_state **list) {
    frl_lock(&frl_shared->thread_lock);
    frl_native_state *first = *list;
    *list = NULL;
    frl_unlock(&frl_shared->thread_lock);
    return first;
}

/* Needs no GIL. If memory is short, the thread goes on with a state for each callback. */
static void frl_give_thread_a_state(frl_thread *thread) {
    if (thread->native_state || PyGILState_GetThisThreadState()) return;
    frl_lock(&frl_shared->state_lock);
    /* From 3.12, deleting a state makes the deleting thread forget its own. This thread has none yet. */
    for (frl_native_state *old = frl_take_native_states(&frl_shared->cleared_states), *next; old; old = next) {
        next = old->next;
        PyThreadState_Delete(old->state);
        free(old);
    }
    frl_native_state *native = malloc(sizeof *native);
    if (native && (native->state = PyThreadState_New(frl_shared->interpreter)))
        thread->native_state = native;
    else
        free(native);
    frl_unlock(&frl_shared->state_lock);
}

/* Lets go of what the threads that have ended kept in threading.local. Needs the GIL. */
static void frl_clear_ended_states(void) {
    if (!__atomic_load_n(&frl_shared->ended_states, __ATOMIC_RELAXED)) return;
    for (frl_native_state *ended = frl_take_native_states(&frl_shared->ended_states), *next; ended; ended = next) {
        next = ended->next;
        PyThreadState_Clear(ended->state);
        frl_push_native_state(&frl_shared->cleared_states, ended);
    }
}

#ifdef _WIN32
static int frl_guard_forks(void) {
    return 0;
}
#else
/* The thread that has the lock may need the GIL: tracemalloc takes it in each allocation. */
static PyObject *frl_lock_states(PyObject *self FRL_UNUSED, PyObject *unused FRL_UNUSED) {
    Py_BEGIN_ALLOW_THREADS
    frl_lock(&frl_shared->state_lock);
    Py_END_ALLOW_THREADS
    Py_RETURN_NONE;
}

static PyObject *frl_unlock_states(PyObject *self FRL_UNUSED, PyObject *unused FRL_UNUSED) {
    frl_unlock(&frl_shared->state_lock);
    Py_RETURN_NONE;
}

/* Up to 3.11, the child of a fork hangs if another thread was making or deleting a state at that moment. */
static int frl_guard_forks(void) {
    static PyMethodDef lock = {"lock_states", frl_lock_states, METH_NOARGS, NULL};
    static PyMethodDef unlock = {"unlock_states", frl_unlock_states, METH_NOARGS, NULL};
    PyObject *hooks = Py_BuildValue("{sNsN}", "before", PyCFunction_New(&lock, NULL), "after_in_parent",
                                    PyCFunction_New(&unlock, NULL));
    PyObject *add = hooks ? frl_import_from("posix", "register_at_fork") : NULL;
    PyObject *result = add ? frl_call_with_keywords(add, hooks) : NULL;
    Py_XDECREF(result);
    Py_XDECREF(add);
    Py_XDECREF(hooks);
    return result ? 0 : -1;
}
#endif
