/*
 * Ownership that passes to C++, or is shared with it.
 *
 * The C++ object of a Python subclass needs its Python half. From the moment that C++ can own it, it holds a
 * reference to that half (FRL_SELF_HELD), which its destructor gives up.
 */

static void frl_hold_self(frl_object *object) {
    if (!(object->flags & FRL_PEER) || object->flags & FRL_SELF_HELD) return;
    object->flags |= FRL_SELF_HELD;
    Py_INCREF(object);
}

static void frl_let_self_go(frl_object *object) {
    if (!(object->flags & FRL_SELF_HELD)) return;
    object->flags &= ~FRL_SELF_HELD;
    frl_drop((PyObject *)object);
}

static void frl_own_allocation(frl_object *object, frl_destructor destructor, const void *allocation) {
    object->extras->destructor = destructor;
    object->extras->allocation = (void *)allocation;
}

PyObject *frl_from_new(const void *address, const frl_type *type, unsigned flags, frl_destructor destructor) {
    PyObject *result = frl_from_pointer(address, type, flags, destructor, NULL);
    frl_object *object = (frl_object *)result;
    if (!result || result == Py_None || !object->extras) return result;
    if (!frl_is_owned(object) && object->flags & FRL_PEER) {
        frl_own_allocation(object, destructor, address);
        frl_let_self_go(object);
    }
    object->flags |= FRL_DELETABLE;
    return result;
}

PyObject *frl_from_part(const void *address, const frl_type *type, frl_destructor destructor, void *allocation) {
    frl_object *object = frl_wrap(FRL_MAKE_POINTER, type, (char *)address, -1, 0, NULL);
    if (object && frl_extras_of(object)) {
        frl_own_allocation(object, destructor, allocation);
        return (PyObject *)object;
    }
    Py_XDECREF(object);
    destructor(allocation);
    return NULL;
}

PyObject *frl_borrowing_from(PyObject *result, PyObject *owner) {
    frl_object *object = (frl_object *)result;
    if (result && owner && frl_is_object(result) && !object->owner && !(((frl_object *)owner)->flags & FRL_CLOSED))
        frl_set_owner(object, owner);
    return result;
}

PyObject *frl_depending_on(PyObject *result, PyObject *owner) {
    if (!result || !owner || ((frl_object *)owner)->flags & FRL_CLOSED) return result;
    frl_object *object = (frl_object *)result, *source = (frl_object *)owner;
    frl_keeper **list = frl_kept_list(object);
    frl_keeper *keeper = list ? frl_new_dependency(source) : NULL;
    if (!keeper || frl_file_keeper(list, keeper, object->address, 0) < 0) Py_CLEAR(result);
    return result;
}

int frl_is_python_memory(const frl_span *span) {
    return frl_object_in(span) && frl_object_in(span)->flags & FRL_STORAGE;
}

static int frl_check_unused(frl_object *object) {
    frl_unpin(object);
    int is_in_use = frl_is_in_use(object);
    frl_pin(object);
    return is_in_use ? frl_refuse_in_use(object) : 0;
}

/* Python owns the object alone again, if it began the sharing and nobody else has a share. */
static void frl_stop_sharing(frl_object *object) {
    void *allocation;
    frl_share *share = frl_share_of((PyObject *)object);
    frl_destructor destructor = share ? share->reclaim(share, &allocation) : NULL;
    if (!destructor) return;
    frl_own_allocation(object, destructor, allocation);
    object->flags = (object->flags | FRL_DELETABLE) & ~FRL_SHARED;
    frl_let_self_go(object);
}

int frl_check_movable(frl_span *span) {
    frl_object *object = frl_object_in(span);
    if (!span->data) return 0;
    if (!object || !frl_is_instance(object)) return frl_expected(span->source, "a single object");
    const char *name = frl_short_name(Py_TYPE(object));
    if (frl_check_unused(object) < 0) return -1;
    frl_stop_sharing(object);
    if (object->flags & FRL_SHARED)
        return frl_fail(PyExc_ValueError, "this %s is shared, so C++ cannot take it over", name);
    if (!(object->flags & FRL_STORAGE) && !frl_is_owned(object))
        return frl_fail(PyExc_ValueError,
                        "this %s is not Python's to give away: it is borrowed, or C++ owns it already", name);
    return 0;
}

int frl_check_transferable(frl_span *span) {
    if (frl_check_movable(span) < 0) return -1;
    const frl_object *object = frl_object_in(span);
    if (!object || object->flags & (FRL_STORAGE | FRL_DELETABLE)) return 0;
    return frl_fail(PyExc_ValueError, "this %s was not made by new, so a unique_ptr cannot own it",
                    frl_short_name(Py_TYPE(object)));
}

void frl_transfer(frl_span *span) {
    frl_object *object = frl_object_in(span);
    if (!object || !(object->flags & FRL_PEER)) {
        frl_consume(span);
        return;
    }
    frl_hold_self(object);
    object->extras->destructor = NULL;
}

void frl_transferred(frl_span *span, const frl_span *heir) {
    if (frl_object_in(span) && !(frl_object_in(span)->flags & FRL_PEER)) frl_consumed(span, 0, heir);
}

/* What is left after a move is of no use, and what it kept has moved too. */
void frl_close_moved(frl_span *span) {
    frl_object *object = frl_object_in(span);
    if (!object || object->flags & FRL_CLOSED) return;
    PyObject *pending = frl_take_exception();
    if (object->extras) frl_move_keepers(&object->extras->kept, &frl_shared->kept_for_c);
    if (!frl_is_owned(object)) {
        frl_start_closing(object);
        frl_finish_closing(object, NULL);
    } else if (frl_close_with(object, object->extras->destructor) < 0) {
        PyErr_WriteUnraisable((PyObject *)Py_TYPE(object));
    }
    frl_restore_exception(pending);
}

frl_share *frl_share_of(PyObject *value) {
    const frl_object *object = (frl_object *)value;
    return object->flags & FRL_SHARED && frl_is_owned(object) ? object->extras->allocation : NULL;
}

frl_destructor frl_yield_ownership(PyObject *value, void **allocation) {
    frl_object *object = (frl_object *)value;
    if (!frl_is_owned(object) || !(object->flags & FRL_DELETABLE) || object->owner) return NULL;
    frl_destructor destructor = object->extras->destructor;
    *allocation = object->extras->allocation ? object->extras->allocation : object->address;
    object->extras->destructor = NULL;
    return destructor;
}

void frl_set_share(PyObject *value, frl_share *share) {
    frl_object *object = (frl_object *)value;
    frl_own_allocation(object, share->release, share);
    object->flags = (object->flags | FRL_SHARED) & ~FRL_DELETABLE;
    frl_hold_self(object);
}

static void frl_not_yet_shared(void *address FRL_UNUSED) {
}

PyObject *frl_from_share(const void *address, const frl_type *type, unsigned flags, frl_share *share) {
    PyObject *result = frl_from_pointer(address, type, flags, frl_not_yet_shared, NULL);
    frl_object *object = (frl_object *)result;
    int is_new = result && object->extras && object->extras->destructor == frl_not_yet_shared;
    if (is_new || (result && object->flags & FRL_PEER && !frl_is_owned(object)))
        frl_set_share(result, share);
    else
        share->release(share);
    return result;
}

/* Once Python's share is the only one, the reference that the C++ object holds is part of a cycle. */
static int frl_holds_only_itself(const frl_object *object) {
    const frl_share *share = object->flags & FRL_SELF_HELD ? frl_share_of((PyObject *)object) : NULL;
    return share && share->use_count(share) == 1;
}

/* Prepares for the object's destructor, and says whether that is to run without the GIL. */
static int frl_before_destructor(const frl_object *object) {
    const frl_share *share = object->flags & FRL_SHARED ? object->extras->allocation : NULL;
    /* The C++ object lives on, and with it whatever it refers to. */
    if (share && share->use_count(share) > 1 && !(object->flags & FRL_PEER))
        frl_move_keepers(&object->extras->kept, &frl_shared->kept_for_c);
    return frl_is_instance(object) && frl_cpp_of(object->type) &&
           frl_cpp_of(object->type)->flags & FRL_CPP_NOGIL_DESTRUCTOR;
}

PyObject *frl_lasting_reference(frl_span *span) {
    return (PyObject *)frl_keeper_of(span);
}

/* Once Python is shutting down, neither does anything, which can only leak. */
void frl_retain_anywhere(PyObject *object) {
    frl_invocation visit;
    if (!frl_enter_python(&visit)) return;
    Py_INCREF(object);
    frl_leave_python(&visit);
}

void frl_release_anywhere(PyObject *object) {
    frl_invocation visit;
    if (!frl_enter_python(&visit)) return;
    frl_drop(object);
    frl_leave_python(&visit);
}
