/* Who frees what: close(), arguments that C takes over, and invalidation. */

/* Whether no call can have detached the object from its owner. */
static int frl_is_settled(const frl_object *object) {
    while (object && !(object->flags & FRL_UNSETTLED))
        object = frl_parent(object);
    return !object;
}

static int frl_refuse_if_lent(const frl_object *object) {
    if (!(object->flags & FRL_LENT) || frl_is_owned(object) || !frl_is_settled(object)) return 0;
    return frl_fail(PyExc_ValueError, "this %s belongs to another object, which will free it",
                    frl_short_name(Py_TYPE(object)));
}

/* The object that stands for the allocation at this one's address, or NULL if C may not free that. */
static frl_object *frl_allocation_of(frl_object *object) {
    frl_object *outermost = object, *base = object;
    while (!frl_is_owned(base) && base->flags & FRL_VIEW && frl_parent(base)) {
        base = frl_parent(base);
        if (base->address == object->address) outermost = base;
    }
    const char *name = frl_short_name(Py_TYPE(object));
    if (base->flags & FRL_STORAGE || (base->flags & FRL_VIEW && !frl_is_owned(base)))
        frl_fail(PyExc_ValueError, "this %s lies in memory that Python allocated, so C cannot free it", name);
    else if (base != outermost && (frl_is_owned(base) || frl_is_instance(base)))
        frl_fail(PyExc_ValueError, "this %s is part of a larger object, so it cannot be freed by itself", name);
    else
        return outermost;
    return NULL;
}

/* Like frl_allocation_of. C hands out a pointer to const to say that it keeps the object, so that is refused too. */
static frl_object *frl_closable_allocation(frl_object *object) {
    frl_object *allocation = frl_allocation_of(object);
    if (allocation && !(allocation->flags & FRL_DISOWNED) && frl_refuse_if_lent(allocation) < 0) return NULL;
    if (!allocation || frl_is_owned(allocation) || !(object->flags & FRL_CONST) || !frl_is_instance(object))
        return allocation;
    const frl_class *record = frl_class_of(object->type);
    if (!record->destructor || record->flags & FRL_CLASS_FREES_CONST) return allocation;
    frl_fail(PyExc_TypeError,
             "this %s is const and borrowed, so it is not Python's to close; if the caller does have to free it, set "
             "`free` on the result that it came from in ferrule.toml",
             frl_short_name(Py_TYPE(object)));
    return NULL;
}

/* C may free the object, or may have done so, and the end of a `with` block must not do it a second time. */
static int frl_close_without_freeing(frl_object *object) {
    const char *name = frl_short_name(Py_TYPE(object)), *setting = object->extras->handover_setting;
    int is_certain = object->flags & FRL_ADOPTED && frl_is_settled(object);
    Py_INCREF(object);
    frl_start_closing(object);
    frl_finish_closing(object, &frl_shared->kept_for_c);
    int status =
        is_certain ? 0
                   : PyErr_WarnFormat(PyExc_RuntimeWarning, 1,
                                      "this %s was closed but not freed, on a guess that C has taken it over; if C has "
                                      "not, set %s in ferrule.toml",
                                      name, setting ? setting : "`free` on the result that it came from");
    Py_DECREF(object);
    return status;
}

static PyObject *frl_object_close(frl_object *object, PyObject *unused FRL_UNUSED) {
    if (object->flags & FRL_CLOSED) Py_RETURN_NONE;
    frl_object *allocation = frl_closable_allocation(object);
    if (!allocation) return NULL;
    frl_destructor destructor = frl_is_owned(allocation)  ? allocation->extras->destructor
                                : frl_is_instance(object) ? frl_class_of(object->type)->destructor
                                                          : NULL;
    if (!destructor && !(allocation->flags & FRL_ADOPTED)) {
        frl_fail(PyExc_ValueError, "nothing is known to free this %s; %s", frl_short_name(Py_TYPE(object)),
                 frl_is_instance(object) && frl_cpp_of(object->type)
                     ? "if it is the caller's to delete, set free = \"delete\" on the result that it came from"
                     : "ffi.own() can say what does");
        return NULL;
    }
    if (frl_is_in_use(allocation)) {
        frl_refuse_in_use(object);
        return NULL;
    }
    int status = allocation->flags & FRL_DISOWNED ? frl_close_without_freeing(allocation)
                                                  : frl_close_with(allocation, destructor);
    return status < 0 ? NULL : frl_none();
}

static PyObject *frl_object_enter(frl_object *object, PyObject *unused FRL_UNUSED) {
    return frl_check_open(object) < 0 || !frl_closable_allocation(object) ? NULL : Py_NewRef(object);
}

#define FRL_CLOSING_METHODS                                                                                            \
    {"close", FRL_METHOD(frl_object_close), METH_NOARGS,                                                               \
     "close($self, /)\n--\n\nFree the C object. Closing it again does nothing."},                                      \
        {"__enter__", FRL_METHOD(frl_object_enter), METH_NOARGS, "__enter__($self, /)\n--\n\n"},                       \
        {"__exit__", FRL_METHOD(frl_object_close), METH_VARARGS, "__exit__($self, /, *args)\n--\n\n"}

/* C frees text that it takes over, so it gets a copy from malloc. */
static int frl_check_text_gift(frl_span *span, const frl_type *target) {
    size_t size = (size_t)span->size;
    char *copy = calloc(1, size + target->size);
    if (!copy) {
        PyErr_NoMemory();
        return -1;
    }
    memcpy(copy, span->data, size);
    PyObject *gift = frl_from_pointer(copy, target, FRL_RAW, frl_free, NULL);
    if (!gift) return -1;
    frl_release(span);
    frl_lend_whole(span, (frl_object *)gift, span->count);
    span->holds |= FRL_HOLDS_REFERENCE;
    return 0;
}

/* Whether closing `top` would close the object without freeing anything that it needs. */
static int frl_is_merely_borrowed(const frl_object *object, const frl_object *top) {
    while (object && object != top && !frl_is_owned(object))
        object = frl_parent(object);
    return object == top;
}

/* Lifts or restores the pins of a call's other arguments that are borrowed from `top`, such as a position to erase. */
static void frl_adjust_argument_pins(const frl_object *top, frl_span *const *others, int count, int change) {
    for (int index = 0; index < count; index++) {
        frl_object *other = frl_object_in(others[index]);
        if (other && other != top && others[index]->holds & FRL_HOLDS_PIN && frl_is_merely_borrowed(other, top))
            frl_adjust_pin(other, change);
    }
}

int frl_check_consumable(frl_span *span, const frl_type *target, frl_span *const *others, int other_count) {
    if (!span->source || span->traits & FRL_SPAN_SPARE) return 0;
    if (span->traits & FRL_SPAN_TEXT) return frl_check_text_gift(span, target);
    frl_object *object = frl_object_in(span);
    if (!object) return frl_expected(span->source, "memory that C allocated, since the call takes it over");
    frl_object *allocation = frl_allocation_of(object);
    if (!allocation) return -1;
    frl_unpin(object);
    frl_adjust_argument_pins(allocation, others, other_count, -1);
    int is_in_use = frl_is_in_use(allocation);
    frl_adjust_argument_pins(allocation, others, other_count, 1);
    frl_pin(object);
    if (is_in_use) return frl_refuse_in_use(object);

    /* From here on the span stands for the whole allocation. */
    Py_INCREF(allocation);
    void *data = span->data;
    frl_release(span);
    frl_lend_whole(span, allocation, span->count);
    span->holds |= FRL_HOLDS_REFERENCE;
    span->data = data;
    return 0;
}

void frl_consume(frl_span *span) {
    frl_object *object = frl_object_in(span);
    if (object && span->traits & FRL_SPAN_SPARE)
        object->extras->spare_references--;
    else if (object)
        frl_start_closing(object);
}

void frl_consumed(frl_span *span, int was_destroyed, const frl_span *heir) {
    frl_object *object = frl_object_in(span);
    if (!object || span->traits & FRL_SPAN_SPARE) return;
    if (was_destroyed) frl_close_aliases(object);
    int has_heirs = !was_destroyed && object->extras && object->extras->kept;
    frl_finish_closing(object, has_heirs ? frl_kept_list_or_leak(frl_root(frl_object_in(heir), 1)) : NULL);
}

void frl_cleared(frl_span *span, const void *now) {
    frl_object *object = frl_object_in(span);
    if (!object || object->flags & FRL_CLOSED) return;
    if (now == span->data) {
        frl_disown(span, NULL, NULL); /* not every destructor troubles to write NULL */
        return;
    }
    /* C has freed it already, so nothing that was borrowed from it can be freed any more. */
    for (frl_object *each = object; (each = frl_walk(object, each));)
        if (each->extras) each->extras->destructor = NULL;
    frl_start_closing(object);
    frl_finish_closing(object, NULL);
}

static int frl_descends_from(const frl_object *object, const frl_object *ancestor) {
    if (!ancestor->first_child) return object == ancestor;
    while (object && object != ancestor)
        object = frl_parent(object);
    return object != NULL;
}

/* An object that has an owner already may now end with either, so the second is at least kept alive. */
static void frl_keep_adopter(frl_object *object, frl_object *adopter) {
    for (const frl_keeper *keeper = object->extras ? object->extras->kept : NULL; keeper; keeper = keeper->next)
        if (keeper->source == (PyObject *)adopter) return;
    frl_keeper *keeper = frl_new_loose_keeper(adopter);
    if (keeper)
        frl_push_keeper(frl_kept_list_or_leak(object), keeper);
    else
        PyErr_Clear();
}

/* An owned object with an owner refers to it, which is still so once C has the object and Python's is gone. */
static void frl_keep_owner_instead(frl_object *object) {
    frl_keeper *keeper = frl_new_dependency(frl_parent(object));
    if (!keeper) {
        PyErr_Clear();
        return;
    }
    frl_push_keeper(frl_kept_list_or_leak(object), keeper);
    frl_drop_owner(object);
}

PyObject *frl_adoptable(PyObject *result) {
    if (!result || !frl_is_object(result) || Py_REFCNT(result) > 1) return result;
    frl_object *object = (frl_object *)result;
    if (!object->owner && !frl_is_owned(object)) object->flags |= FRL_PARENTLESS;
    return result;
}

void frl_disown(const frl_span *span, const frl_span *adopter, const char *setting) {
    frl_object *object = frl_object_in(span), *parent = frl_object_in(adopter);
    while (object && !frl_is_owned(object) && object->flags & FRL_VIEW && frl_parent(object) &&
           frl_parent(object)->address == object->address)
        object = frl_parent(object);
    if (!object || object->flags & FRL_CLOSED) return;
    if (!(object->flags & (frl_is_owned(object) ? FRL_GUESSED : FRL_DISOWNED | FRL_PARENTLESS))) return;

    int was_owned = frl_is_owned(object);
    if (was_owned && frl_parent(object)) frl_keep_owner_instead(object);
    if (was_owned) {
        frl_give_up_ownership(object);
        object->extras->handover_setting = setting;
        object->flags |= FRL_DISOWNED;
    }
    int is_adopted = parent && !(parent->flags & FRL_CLOSED) && !frl_descends_from(parent, object);
    if (is_adopted && !object->owner) frl_set_owner(object, (PyObject *)parent);
    if (was_owned && object->extras->kept)
        frl_move_keepers(&object->extras->kept, frl_kept_list_or_leak(frl_root(object, 1)));
    if (is_adopted && frl_parent(object) != parent) frl_keep_adopter(object, parent);
}

/* The next object under `top` that is borrowed from it. Views of its own memory are passed over, but looked into. */
static frl_object *frl_next_borrowed(const frl_object *top, const frl_object *after) {
    const frl_object *current = after;
    if (current == top) current = frl_walk(top, top);
    while (current && current->flags & FRL_VIEW && !frl_is_owned(current))
        current = frl_walk(top, current);
    return (frl_object *)current;
}

/* Where a walk goes on when it leaves out the descendants of `current`. */
static frl_object *frl_walk_past(const frl_object *top, const frl_object *current) {
    while (current != top && !current->next_sibling)
        current = frl_parent(current);
    return current == top ? NULL : current->next_sibling;
}

int frl_invalidate(const frl_span *span, frl_span *const *others, int other_count) {
    frl_object *top = frl_object_in(span);
    if (!top) return 0;
    int is_in_use = 0;
    frl_adjust_argument_pins(top, others, other_count, -1);
    for (frl_object *child = top; !is_in_use && (child = frl_next_borrowed(top, child));) {
        is_in_use = frl_has_pins(child);
        child = frl_walk_past(top, child);
    }
    frl_adjust_argument_pins(top, others, other_count, 1);
    if (is_in_use) return frl_refuse_in_use(top);

    frl_casualties casualties = {NULL, NULL};
    for (frl_object *child = top; (child = frl_next_borrowed(top, child));) {
        frl_object *next = frl_walk_past(top, child);
        frl_detach_descendants(&casualties, child, FRL_ORPHANED);
        frl_add_casualty(&casualties, child, FRL_ORPHANED);
        child = next;
    }
    frl_bury(&casualties);
    return 0;
}
