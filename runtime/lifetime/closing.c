/*
 * Ending an object's life, and that of everything borrowed from it.
 *
 * Closing takes two steps. The first marks and detaches objects, and runs no Python code. The second runs
 * destructors and drops references, which may run any.
 */

/* The next object in a walk over `top` and its descendants, or NULL. */
static fr_object *fr_walk(const fr_object *top, const fr_object *current) {
    if (current->first_child) return current->first_child;
    while (current != top && !current->next_sibling)
        current = fr_parent(current);
    return current == top ? NULL : current->next_sibling;
}

static int fr_holds_for(const fr_keeper *keeper, const fr_object *object) {
    return keeper->holder == object->address ||
           (keeper->holder > object->address && (size_t)(keeper->holder - object->address) < object->type->size);
}

/* The list that has a borrowed object's keepers among others. */
static fr_keeper **fr_shared_list(fr_object *object) {
    fr_object *root = fr_root(object, 1);
    return !root ? &fr_shared->kept_for_c : root->extras ? &root->extras->kept : NULL;
}

/* A pin does not stand in the way if its keeper ends with the objects that are being closed. */
static void fr_adjust_inner_pins(fr_object *top, int change) {
    for (fr_object *object = top; object; object = fr_walk(top, object))
        for (fr_keeper *keeper = object->extras ? object->extras->kept : NULL; keeper; keeper = keeper->next)
            if (keeper->holds & FR_HOLDS_PIN) ((fr_object *)keeper->source)->pins += change;
    fr_keeper **others = fr_is_owned(top) ? NULL : fr_shared_list(top);
    for (fr_keeper *keeper = others ? *others : NULL; keeper; keeper = keeper->next)
        if (keeper->holds & FR_HOLDS_PIN && fr_holds_for(keeper, top)) ((fr_object *)keeper->source)->pins += change;
}

static int fr_has_pins(const fr_object *top) {
    for (const fr_object *object = top; object; object = fr_walk(top, object))
        if (object->pins > 0) return 1;
    return 0;
}

static int fr_aliases_have_pins(const fr_object *object) {
    fr_object *first = fr_first_alias(object->address);
    for (fr_object *alias = first; alias; alias = fr_next_alias(first, alias))
        if (alias != object && fr_is_same_thing(alias, object) && fr_has_pins(alias)) return 1;
    return 0;
}

static int fr_has_pins_with_aliases(const fr_object *object) {
    return fr_has_pins(object) || fr_aliases_have_pins(object);
}

static int fr_is_in_use(fr_object *object) {
    if (!fr_has_pins_with_aliases(object)) return 0;
    fr_adjust_inner_pins(object, -1);
    int is_in_use = fr_has_pins_with_aliases(object);
    fr_adjust_inner_pins(object, 1);
    return is_in_use;
}

static FR_COLD int fr_refuse_in_use(const fr_object *object) {
    return fr_fail(PyExc_BufferError,
                   "this %s is still in use: a running call, an exported buffer or array, or another object's pointer "
                   "refers to it or to something borrowed from it",
                   fr_short_name(Py_TYPE(object)));
}

/* Detached objects, children before parents. It holds a reference to each, and chains them by next_sibling. */
typedef struct {
    fr_object *first, *last;
} fr_casualties;

static void fr_mark_closed(fr_object *object, unsigned reason) {
    object->flags |= FR_CLOSED | reason;
    fr_unregister(object);
    fr_unlink(object);
}

static void fr_add_casualty(fr_casualties *casualties, fr_object *object, unsigned reason) {
    fr_mark_closed(object, reason);
    Py_INCREF(object);
    *(casualties->last ? &casualties->last->next_sibling : &casualties->first) = object;
    casualties->last = object;
}

static void fr_detach_descendants(fr_casualties *casualties, fr_object *top, unsigned reason) {
    for (fr_object *object = top; top->first_child;) {
        while (object->first_child)
            object = object->first_child;
        fr_object *parent = fr_parent(object);
        fr_add_casualty(casualties, object, reason);
        object = parent;
    }
}

static void fr_bury(fr_casualties *casualties) {
    while (casualties->first) {
        fr_object *object = casualties->first;
        casualties->first = object->next_sibling;
        object->next_sibling = NULL;
        fr_abandon(object);
        fr_drop_owner(object);
        fr_drop((PyObject *)object);
    }
}

/* Closes the other objects that stand for what is being freed, unless its address has a new owner already. */
static void fr_close_aliases(const fr_object *freed) {
    if (!fr_first_alias(freed->address) || fr_find_owned(freed->address)) return;
    fr_casualties casualties = {NULL, NULL};
    for (fr_object *alias; (alias = fr_find_alias(freed));) {
        fr_detach_descendants(&casualties, alias, FR_ORPHANED);
        fr_add_casualty(&casualties, alias, 0);
    }
    fr_bury(&casualties);
}

static int fr_call_free_callable(const fr_object *object, PyObject *callable) {
    fr_make make = fr_is_instance(object) ? FR_MAKE_INSTANCE : FR_MAKE_POINTER;
    PyObject *stand_in = (PyObject *)fr_wrap(make, object->type, object->address, object->extent, 0, NULL);
    PyObject *result = stand_in ? PyObject_CallOneArg(callable, stand_in) : NULL;
    Py_XDECREF(stand_in);
    Py_XDECREF(result);
    return result ? 0 : -1;
}

/* Fails if a callback that the destructor runs does. */
static int fr_run_destructor(const fr_object *object, fr_destructor destructor) {
    fr_thread *thread = fr_this_thread();
    fr_call call, *outer_call = thread->call;
    int last_errno = thread->last_errno, was_muted = thread->is_muted;
    /* The collector may have emptied the functions that callbacks would run. */
    int is_muted = object->flags & FR_DEFERRED && !fr_shared->finalizing;
    PyObject *callable = object->extras ? object->extras->free_callable : NULL;
    if (callable) return is_muted && !fr_bound_function(callable) ? 0 : fr_call_free_callable(object, callable);
    thread->is_muted |= is_muted;
    int releases_gil = fr_before_destructor(object);
    thread->destructor_depth++;
    fr_enter(&call);
    if (releases_gil) fr_release_gil();
    destructor(object->extras && object->extras->allocation ? object->extras->allocation : object->address);
    if (releases_gil)
        fr_leave_nogil(&call);
    else
        fr_leave(&call);
    thread->destructor_depth--;
    thread->is_muted = was_muted;
    thread->call = outer_call;
    thread->last_errno = last_errno;
    if (!fr_callback_raised(&call)) return 0;
    fr_raise_from_callback(&call);
    return -1;
}

static void fr_give_up_ownership(fr_object *object) {
    object->extras->destructor = NULL;
    Py_CLEAR(object->extras->free_callable);
}

/* Python is done with the object: frees it if it is Python's to free, and lets go of what it kept. */
static void fr_abandon(fr_object *object) {
    fr_extras *extras = object->extras;
    if (!extras) return;
    fr_destructor destructor = extras->destructor;
    extras->destructor = NULL;
    /* An alias from before Python owned it does not keep it alive. While one is in use, freeing would crash. */
    if (destructor && (object->flags & FR_MANUAL || fr_aliases_have_pins(object))) {
        fr_move_keepers(&extras->kept, &fr_shared->kept_for_c);
    } else if (destructor) {
        PyObject *pending = fr_take_exception();
        fr_close_aliases(object);
        if (fr_run_destructor(object, destructor) < 0) PyErr_WriteUnraisable((PyObject *)Py_TYPE(object));
        fr_close_aliases(object); /* those that the destructor passed to a callback */
        fr_restore_exception(pending);
    }
    fr_give_up_ownership(object);
    fr_drop_keepers(&extras->kept);
}

/* Takes what is kept on a borrowed object's behalf into its own list. */
static void fr_gather_keepers(fr_object *object) {
    fr_keeper **others = fr_is_owned(object) ? NULL : fr_shared_list(object);
    for (fr_keeper *keeper = others ? *others : NULL, *next; keeper; keeper = next) {
        next = keeper->next;
        if (fr_holds_for(keeper, object)) fr_move_keeper(keeper, fr_kept_list_or_leak(object));
    }
}

/*
 * Closes the object, its aliases and their descendants, and gathers what was kept for it in its own list.
 * Its C memory is untouched, and it holds on to its owner, until fr_finish_closing.
 */
static void fr_start_closing(fr_object *object) {
    fr_gather_keepers(object);
    fr_casualties casualties = {NULL, NULL};
    fr_detach_descendants(&casualties, object, FR_ORPHANED);
    fr_mark_closed(object, 0);
    for (fr_object *alias; (alias = fr_find_alias(object));) {
        fr_detach_descendants(&casualties, alias, FR_ORPHANED);
        alias->extras->destructor = NULL;
        fr_add_casualty(&casualties, alias, 0);
        /* The destructor may need what the alias keeps, and its owner. */
        fr_move_keepers(&alias->extras->kept, fr_kept_list_or_leak(object));
        if (!object->owner && alias->owner) {
            object->owner = Py_NewRef(alias->owner);
            fr_track(object);
        }
    }
    if (object->owner && fr_is_object(object->owner)) ((fr_object *)object->owner)->pins++;
    fr_bury(&casualties);
}

/* What the object kept passes to `heirs`, or is let go if that is NULL. */
static void fr_finish_closing(fr_object *object, fr_keeper **heirs) {
    if (object->owner && fr_is_object(object->owner)) ((fr_object *)object->owner)->pins--;
    if (object->extras) {
        fr_give_up_ownership(object);
        if (heirs) fr_move_keepers(&object->extras->kept, heirs);
        fr_drop_keepers(&object->extras->kept);
    }
    fr_drop_owner(object);
}

static int fr_close_with(fr_object *object, fr_destructor destructor) {
    Py_INCREF(object);
    fr_start_closing(object);
    int status = fr_run_destructor(object, destructor);
    PyObject *pending = fr_take_exception();
    fr_close_aliases(object);
    fr_finish_closing(object, NULL);
    fr_drop((PyObject *)object);
    fr_restore_exception(pending);
    return status;
}
