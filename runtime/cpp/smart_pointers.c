/*
 * Ownership that passes to C++, or is shared with it.
 *
 * The C++ object of a Python subclass needs its Python half. From the moment that C++ can own it, it holds a
 * reference to that half (FR_SELF_HELD), which its destructor gives up.
 */

static void fr_hold_self(fr_object *object) {
    if (!(object->flags & FR_PEER) || object->flags & FR_SELF_HELD) return;
    object->flags |= FR_SELF_HELD;
    Py_INCREF(object);
}

static void fr_let_self_go(fr_object *object) {
    if (!(object->flags & FR_SELF_HELD)) return;
    object->flags &= ~FR_SELF_HELD;
    fr_drop((PyObject *)object);
}

static void fr_own_allocation(fr_object *object, fr_destructor destructor, const void *allocation) {
    object->extras->destructor = destructor;
    object->extras->allocation = (void *)allocation;
}

PyObject *fr_from_new(const void *address, const fr_type *type, unsigned flags, fr_destructor destructor) {
    PyObject *result = fr_from_pointer(address, type, flags, destructor, NULL);
    fr_object *object = (fr_object *)result;
    if (!result || result == Py_None || !object->extras) return result;
    if (!fr_is_owned(object) && object->flags & FR_PEER) {
        fr_own_allocation(object, destructor, address);
        fr_let_self_go(object);
    }
    object->flags |= FR_DELETABLE;
    return result;
}

PyObject *fr_from_part(const void *address, const fr_type *type, fr_destructor destructor, void *allocation) {
    fr_object *object = fr_wrap(FR_MAKE_POINTER, type, (char *)address, -1, 0, NULL);
    if (object && fr_extras_of(object)) {
        fr_own_allocation(object, destructor, allocation);
        return (PyObject *)object;
    }
    Py_XDECREF(object);
    destructor(allocation);
    return NULL;
}

PyObject *fr_borrowing_from(PyObject *result, PyObject *owner) {
    fr_object *object = (fr_object *)result;
    if (result && owner && fr_is_object(result) && !object->owner && !(((fr_object *)owner)->flags & FR_CLOSED))
        fr_set_owner(object, owner);
    return result;
}

int fr_is_python_memory(const fr_span *span) {
    return fr_object_in(span) && fr_object_in(span)->flags & FR_STORAGE;
}

static int fr_check_unused(fr_object *object) {
    object->pins--;
    int is_in_use = fr_is_in_use(object);
    object->pins++;
    return is_in_use ? fr_refuse_in_use(object) : 0;
}

int fr_check_movable(fr_span *span) {
    fr_object *object = fr_object_in(span);
    if (!span->data) return 0;
    if (!object || !fr_is_instance(object)) return fr_expected(span->source, "a single object");
    const char *name = fr_short_name(Py_TYPE(object));
    if (object->flags & FR_SHARED)
        return fr_fail(PyExc_ValueError, "this %s is shared, so C++ cannot take it over", name);
    if (!(object->flags & FR_STORAGE) && !fr_is_owned(object))
        return fr_fail(PyExc_ValueError, "this %s is not Python's to give away: it is borrowed, or C++ owns it already",
                       name);
    return fr_check_unused(object);
}

int fr_check_transferable(fr_span *span) {
    if (fr_check_movable(span) < 0) return -1;
    const fr_object *object = fr_object_in(span);
    if (!object || object->flags & (FR_STORAGE | FR_DELETABLE)) return 0;
    return fr_fail(PyExc_ValueError, "this %s was not made by new, so a unique_ptr cannot own it",
                   fr_short_name(Py_TYPE(object)));
}

void fr_transfer(fr_span *span) {
    fr_object *object = fr_object_in(span);
    if (!object || !(object->flags & FR_PEER)) {
        fr_consume(span);
        return;
    }
    fr_hold_self(object);
    object->extras->destructor = NULL;
}

void fr_transferred(fr_span *span, const fr_span *heir) {
    if (fr_object_in(span) && !(fr_object_in(span)->flags & FR_PEER)) fr_consumed(span, 0, heir);
}

/* What is left after a move is of no use, and what it kept has moved too. */
void fr_close_moved(fr_span *span) {
    fr_object *object = fr_object_in(span);
    if (!object || object->flags & FR_CLOSED) return;
    PyObject *pending = fr_take_exception();
    if (object->extras) fr_move_keepers(&object->extras->kept, &fr_shared->kept_for_c);
    if (!fr_is_owned(object)) {
        fr_start_closing(object);
        fr_finish_closing(object, NULL);
    } else if (fr_close_with(object, object->extras->destructor) < 0) {
        PyErr_WriteUnraisable((PyObject *)Py_TYPE(object));
    }
    fr_restore_exception(pending);
}

fr_share *fr_share_of(PyObject *value) {
    const fr_object *object = (fr_object *)value;
    return object->flags & FR_SHARED && fr_is_owned(object) ? object->extras->allocation : NULL;
}

fr_destructor fr_yield_ownership(PyObject *value, void **allocation) {
    fr_object *object = (fr_object *)value;
    if (!fr_is_owned(object) || !(object->flags & FR_DELETABLE) || object->owner) return NULL;
    fr_destructor destructor = object->extras->destructor;
    *allocation = object->extras->allocation ? object->extras->allocation : object->address;
    object->extras->destructor = NULL;
    return destructor;
}

void fr_set_share(PyObject *value, fr_share *share) {
    fr_object *object = (fr_object *)value;
    fr_own_allocation(object, share->release, share);
    object->flags = (object->flags | FR_SHARED) & ~FR_DELETABLE;
    fr_hold_self(object);
}

static void fr_not_yet_shared(void *address FR_UNUSED) {
}

PyObject *fr_from_share(const void *address, const fr_type *type, unsigned flags, fr_share *share) {
    PyObject *result = fr_from_pointer(address, type, flags, fr_not_yet_shared, NULL);
    fr_object *object = (fr_object *)result;
    int is_new = result && object->extras && object->extras->destructor == fr_not_yet_shared;
    if (is_new || (result && object->flags & FR_PEER && !fr_is_owned(object)))
        fr_set_share(result, share);
    else
        share->release(share);
    return result;
}

/* Once Python's share is the only one, the reference that the C++ object holds is part of a cycle. */
static int fr_holds_only_itself(const fr_object *object) {
    const fr_share *share = object->flags & FR_SELF_HELD ? fr_share_of((PyObject *)object) : NULL;
    return share && share->use_count(share) == 1;
}

/* Prepares for the object's destructor, and says whether that is to run without the GIL. */
static int fr_before_destructor(const fr_object *object) {
    const fr_share *share = object->flags & FR_SHARED ? object->extras->allocation : NULL;
    /* The C++ object lives on, and with it whatever it refers to. */
    if (share && share->use_count(share) > 1 && !(object->flags & FR_PEER))
        fr_move_keepers(&object->extras->kept, &fr_shared->kept_for_c);
    return fr_is_instance(object) && fr_cpp_of(object->type) &&
           fr_cpp_of(object->type)->flags & FR_CPP_NOGIL_DESTRUCTOR;
}

PyObject *fr_lasting_reference(fr_span *span) {
    return (PyObject *)fr_keeper_of(span);
}

/* Once Python is shutting down, neither does anything, which can only leak. */
void fr_retain_anywhere(PyObject *object) {
    fr_invocation visit;
    if (!fr_enter_python(&visit, 0)) return;
    Py_INCREF(object);
    fr_leave_python(&visit);
}

void fr_release_anywhere(PyObject *object) {
    fr_invocation visit;
    if (!fr_enter_python(&visit, 0)) return;
    fr_drop(object);
    fr_leave_python(&visit);
}
