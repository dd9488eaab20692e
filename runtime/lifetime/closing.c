/*
 * Ending an object's life, and that of everything borrowed from it.
 *
 * Closing takes two steps. The first marks and detaches objects, and runs no Python code. The second runs
 * destructors and drops references, which may run any.
 */

/* The next object in a walk over `top` and its descendants, or NULL. */
static frl_object *frl_walk(const frl_object *top, const frl_object *current) {
    if (current->first_child) return current->first_child;
    while (current != top && !current->next_sibling)
        current = frl_parent(current);
    return current == top ? NULL : current->next_sibling;
}

static int frl_holds_for(const frl_keeper *keeper, const frl_object *object) {
    return keeper->holder == object->address ||
           (keeper->holder > object->address && (size_t)(keeper->holder - object->address) < object->type->size);
}

/* The list that has a borrowed object's keepers among others. */
static frl_keeper **frl_shared_list(frl_object *object) {
    frl_object *root = frl_root(object, 1);
    return !root ? &frl_shared->kept_for_c : root->extras ? &root->extras->kept : NULL;
}

/* `change` is -1 to lift a pin while frl_is_in_use looks at the others, and 1 to put it back. */
static inline void frl_adjust_pin(void *object, int change) {
    if (change > 0)
        frl_pin(object);
    else
        frl_unpin(object);
}

/* Lifts or restores the pins of keepers that would end with `top`, since those must not prevent closing it. */
static void frl_adjust_inner_pins(frl_object *top, int change) {
    for (frl_object *object = top; object; object = frl_walk(top, object))
        for (frl_keeper *keeper = object->extras ? object->extras->kept : NULL; keeper; keeper = keeper->next)
            if (keeper->holds & FRL_HOLDS_PIN) frl_adjust_pin(keeper->source, change);
    frl_keeper **others = frl_is_owned(top) ? NULL : frl_shared_list(top);
    for (frl_keeper *keeper = others ? *others : NULL; keeper; keeper = keeper->next)
        if (keeper->holds & FRL_HOLDS_PIN && frl_holds_for(keeper, top)) frl_adjust_pin(keeper->source, change);
}

static int frl_has_pins(const frl_object *top) {
    for (const frl_object *object = top; object; object = frl_walk(top, object))
        if (object->pins > 0) return 1;
    return 0;
}

static int frl_aliases_have_pins(const frl_object *object) {
    frl_object *first = frl_first_alias(object->address);
    for (frl_object *alias = first; alias; alias = frl_next_alias(first, alias))
        if (alias != object && frl_is_same_thing(alias, object) && !frl_outlives(alias, object) && frl_has_pins(alias))
            return 1;
    return 0;
}

static int frl_has_pins_with_aliases(const frl_object *object) {
    return frl_has_pins(object) || frl_aliases_have_pins(object);
}

static int frl_is_in_use(frl_object *object) {
    if (!frl_has_pins_with_aliases(object)) return 0;
    frl_adjust_inner_pins(object, -1);
    int is_in_use = frl_has_pins_with_aliases(object);
    frl_adjust_inner_pins(object, 1);
    return is_in_use;
}

static FRL_COLD int frl_refuse_in_use(const frl_object *object) {
    return frl_fail(PyExc_BufferError,
                    "this %s is still in use: a running call, an exported buffer or array, or another object's pointer "
                    "refers to it or to something borrowed from it",
                    frl_short_name(Py_TYPE(object)));
}

/* Detached objects, children before parents. It holds a reference to each, and chains them by next_sibling. */
typedef struct {
    frl_object *first, *last;
} frl_casualties;

static void frl_mark_closed(frl_object *object, unsigned reason) {
    object->flags |= FRL_CLOSED | reason;
    frl_unregister(object);
    frl_unlink(object);
}

static void frl_add_casualty(frl_casualties *casualties, frl_object *object, unsigned reason) {
    frl_mark_closed(object, reason);
    Py_INCREF(object);
    *(casualties->last ? &casualties->last->next_sibling : &casualties->first) = object;
    casualties->last = object;
}

static void frl_detach_descendants(frl_casualties *casualties, frl_object *top, unsigned reason) {
    for (frl_object *object = top; top->first_child;) {
        while (object->first_child)
            object = object->first_child;
        frl_object *parent = frl_parent(object);
        frl_add_casualty(casualties, object, reason);
        object = parent;
    }
}

static void frl_bury(frl_casualties *casualties) {
    while (casualties->first) {
        frl_object *object = casualties->first;
        casualties->first = object->next_sibling;
        object->next_sibling = NULL;
        frl_abandon(object);
        frl_drop_owner(object);
        frl_drop((PyObject *)object);
    }
}

/* Closes the other objects that stand for what is being freed, unless its address has a new owner already. */
static void frl_close_aliases(const frl_object *freed) {
    if (!frl_first_alias(freed->address) || frl_find_owned(freed->address)) return;
    frl_casualties casualties = {NULL, NULL};
    for (frl_object *alias; (alias = frl_find_alias(freed));) {
        frl_detach_descendants(&casualties, alias, FRL_ORPHANED);
        frl_add_casualty(&casualties, alias, 0);
    }
    frl_bury(&casualties);
}

static int frl_call_free_callable(const frl_object *object, PyObject *callable) {
    frl_make make = frl_is_instance(object) ? FRL_MAKE_INSTANCE : FRL_MAKE_POINTER;
    PyObject *stand_in = (PyObject *)frl_wrap(make, object->type, object->address, object->extent, 0, NULL);
    PyObject *result = stand_in ? PyObject_CallOneArg(callable, stand_in) : NULL;
    Py_XDECREF(stand_in);
    Py_XDECREF(result);
    return result ? 0 : -1;
}

void frl_begin_destruction(frl_destruction *destruction) {
    const frl_thread *thread = frl_this_thread();
    *destruction = (frl_destruction){thread->call, frl_take_exception(), thread->last_errno, thread->last_winerror};
}

void frl_end_destruction(frl_destruction *destruction, frl_call *call) {
    frl_thread *thread = call->thread;
    if (thread->released_state) frl_acquire_gil(); /* a C++ exception has skipped frl_leave_nogil */
    __atomic_store_n(&thread->call, NULL, __ATOMIC_RELAXED);
    if (frl_callback_raised(call)) frl_raise_from_callback(call);
    frl_call *outer = destruction->outer_call;
    if (outer && PyErr_Occurred()) outer->failure = Py_BuildValue("[N]", frl_take_exception());
    if (PyErr_Occurred()) PyErr_WriteUnraisable(NULL);
    frl_restore_exception(destruction->pending);
    __atomic_store_n(&thread->call, outer, __ATOMIC_RELAXED);
    thread->last_errno = destruction->last_errno;
    thread->last_winerror = destruction->last_winerror;
}

/* Fails if the destructor's `error` rule says so, or if a callback that it runs fails. */
static int frl_run_destructor(const frl_object *object, frl_destructor destructor) {
    frl_thread *thread = frl_this_thread();
    frl_call call, *outer_call = thread->call;
    int last_errno = thread->last_errno, was_muted = thread->is_muted;
    unsigned long last_winerror = thread->last_winerror;
    /* The collector may have emptied the functions that callbacks would run. */
    int is_muted = object->flags & FRL_DEFERRED && !frl_shared->finalizing;
    PyObject *callable = object->extras ? object->extras->free_callable : NULL;
    if (callable) return is_muted && !frl_bound_function(callable) ? 0 : frl_call_free_callable(object, callable);
    thread->is_muted |= is_muted;
    int releases_gil = frl_before_destructor(object);
    thread->destructor_depth++;
    __atomic_store_n(&thread->destroyed, object->type, __ATOMIC_RELAXED);
    frl_enter(&call, NULL);
    if (releases_gil) frl_release_gil();
    void *allocation = object->extras && object->extras->allocation ? object->extras->allocation : object->address;
    for (; object->extras && object->extras->spare_references; object->extras->spare_references--)
        destructor(allocation);
    destructor(allocation);
    if (releases_gil)
        frl_leave_nogil(&call);
    else
        frl_leave(&call);
    thread->destructor_depth--;
    thread->is_muted = was_muted;
    thread->call = outer_call;
    thread->last_errno = last_errno;
    thread->last_winerror = last_winerror;
    if (!frl_callback_raised(&call)) return 0;
    frl_raise_from_callback(&call);
    return -1;
}

static void frl_give_up_ownership(frl_object *object) {
    object->extras->destructor = NULL;
    object->extras->spare_references = 0;
    Py_CLEAR(object->extras->free_callable);
}

/* Python is done with the object: frees it if it is Python's to free, and lets go of what it kept. */
static void frl_abandon(frl_object *object) {
    frl_extras *extras = object->extras;
    if (!extras) return;
    frl_destructor destructor = extras->destructor;
    extras->destructor = NULL;
    /* An alias from before Python owned it does not keep it alive. While one is in use, freeing would crash. */
    if (destructor && (object->flags & FRL_MANUAL || frl_aliases_have_pins(object))) {
        frl_move_keepers(&extras->kept, &frl_shared->kept_for_c);
    } else if (destructor) {
        PyObject *pending = frl_take_exception();
        frl_close_aliases(object);
        if (frl_run_destructor(object, destructor) < 0) PyErr_WriteUnraisable((PyObject *)Py_TYPE(object));
        frl_close_aliases(object); /* those that the destructor passed to a callback */
        frl_restore_exception(pending);
    }
    frl_give_up_ownership(object);
    frl_drop_keepers(&extras->kept);
}

/* Takes what is kept on a borrowed object's behalf into its own list. */
static void frl_gather_keepers(frl_object *object) {
    frl_keeper **others = frl_is_owned(object) ? NULL : frl_shared_list(object);
    for (frl_keeper *keeper = others ? *others : NULL, *next; keeper; keeper = next) {
        next = keeper->next;
        if (frl_holds_for(keeper, object)) frl_move_keeper(keeper, frl_kept_list_or_leak(object));
    }
}

/*
 * Closes the object, its aliases and their descendants, and gathers what was kept for it in its own list.
 * Its C memory is untouched, and it holds on to its owner, until frl_finish_closing.
 */
static void frl_start_closing(frl_object *object) {
    frl_gather_keepers(object);
    frl_casualties casualties = {NULL, NULL};
    frl_detach_descendants(&casualties, object, FRL_ORPHANED);
    frl_mark_closed(object, 0);
    for (frl_object *alias; (alias = frl_find_alias(object));) {
        frl_detach_descendants(&casualties, alias, FRL_ORPHANED);
        alias->extras->destructor = NULL;
        frl_add_casualty(&casualties, alias, 0);
        /* The destructor may need what the alias keeps, and its owner. */
        frl_move_keepers(&alias->extras->kept, frl_kept_list_or_leak(object));
        if (!object->owner && alias->owner) {
            object->owner = Py_NewRef(alias->owner);
            frl_track(object);
        }
    }
    if (object->owner && frl_is_object(object->owner)) frl_pin(object->owner);
    frl_bury(&casualties);
}

/* What the object kept passes to `heirs`, or is let go if that is NULL. */
static void frl_finish_closing(frl_object *object, frl_keeper **heirs) {
    if (object->owner && frl_is_object(object->owner)) frl_unpin(object->owner);
    if (object->extras) {
        frl_give_up_ownership(object);
        if (heirs) frl_move_keepers(&object->extras->kept, heirs);
        frl_drop_keepers(&object->extras->kept);
    }
    frl_drop_owner(object);
}

static int frl_close_with(frl_object *object, frl_destructor destructor) {
    Py_INCREF(object);
    frl_start_closing(object);
    int status = frl_run_destructor(object, destructor);
    PyObject *pending = frl_take_exception();
    frl_close_aliases(object);
    frl_finish_closing(object, NULL);
    frl_drop((PyObject *)object);
    frl_restore_exception(pending);
    return status;
}
