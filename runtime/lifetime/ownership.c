/* Who frees what: close(), arguments that C takes over, and invalidation. */

/* The object that stands for the allocation at this one's address, or NULL if C may not free that. */
static fr_object *fr_allocation_of(fr_object *object) {
    fr_object *outermost = object, *base = object;
    while (!fr_is_owned(base) && base->flags & FR_VIEW && fr_parent(base)) {
        base = fr_parent(base);
        if (base->address == object->address) outermost = base;
    }
    const char *name = fr_short_name(Py_TYPE(object));
    if (base->flags & FR_STORAGE || (base->flags & FR_VIEW && !fr_is_owned(base)))
        fr_fail(PyExc_ValueError, "this %s lies in memory that Python allocated, so C cannot free it", name);
    else if (base != outermost && (fr_is_owned(base) || fr_is_instance(base)))
        fr_fail(PyExc_ValueError, "this %s is part of a larger object, so it cannot be freed by itself", name);
    else
        return outermost;
    return NULL;
}

static PyObject *fr_object_close(fr_object *object, PyObject *unused FR_UNUSED) {
    if (object->flags & FR_CLOSED) Py_RETURN_NONE;
    fr_object *allocation = fr_allocation_of(object);
    if (!allocation) return NULL;
    fr_destructor destructor = fr_is_owned(allocation)  ? allocation->extras->destructor
                               : fr_is_instance(object) ? fr_class_of(object->type)->destructor
                                                        : NULL;
    if (!destructor) {
        fr_fail(PyExc_ValueError, "nothing is known to free this %s; ffi.own() can say what does",
                fr_short_name(Py_TYPE(object)));
        return NULL;
    }
    if (fr_is_in_use(allocation)) {
        fr_refuse_in_use(object);
        return NULL;
    }
    if (!(allocation->flags & FR_DISOWNED)) return fr_close_with(allocation, destructor) < 0 ? NULL : fr_none();
    /* C may free it, or may have done so, and the end of a `with` block must not do it a second time. */
    Py_INCREF(allocation);
    fr_start_closing(allocation);
    fr_finish_closing(allocation, &fr_shared->kept_for_c);
    Py_DECREF(allocation);
    Py_RETURN_NONE;
}

static PyObject *fr_object_enter(fr_object *object, PyObject *unused FR_UNUSED) {
    return fr_check_open(object) < 0 || !fr_allocation_of(object) ? NULL : Py_NewRef(object);
}

#define FR_CLOSING_METHODS                                                                                             \
    {"close", FR_METHOD(fr_object_close), METH_NOARGS,                                                                 \
     "close($self, /)\n--\n\nFree the C object. Closing it again does nothing."},                                      \
        {"__enter__", FR_METHOD(fr_object_enter), METH_NOARGS, "__enter__($self, /)\n--\n\n"},                         \
        {"__exit__", FR_METHOD(fr_object_close), METH_VARARGS, "__exit__($self, /, *args)\n--\n\n"}

/* C frees text that it takes over, so it gets a copy from malloc. */
static int fr_check_text_gift(fr_span *span, const fr_type *target) {
    size_t size = (size_t)span->size;
    char *copy = calloc(1, size + target->size);
    if (!copy) {
        PyErr_NoMemory();
        return -1;
    }
    memcpy(copy, span->data, size);
    PyObject *gift = fr_from_pointer(copy, target, FR_RAW, fr_free, NULL);
    if (!gift) return -1;
    fr_release(span);
    fr_lend_whole(span, (fr_object *)gift, span->count);
    span->holds |= FR_HOLDS_REFERENCE;
    return 0;
}

/* Whether closing `top` would close the object without freeing anything that it needs. */
static int fr_is_merely_borrowed(const fr_object *object, const fr_object *top) {
    while (object && object != top && !fr_is_owned(object))
        object = fr_parent(object);
    return object == top;
}

/* An argument of the same call that is borrowed from `top`, such as the position to erase, is no obstacle. */
static void fr_adjust_argument_pins(const fr_object *top, fr_span *const *others, int count, int change) {
    for (int index = 0; index < count; index++) {
        fr_object *other = fr_object_in(others[index]);
        if (other && other != top && others[index]->holds & FR_HOLDS_PIN && fr_is_merely_borrowed(other, top))
            other->pins += change;
    }
}

int fr_check_consumable(fr_span *span, const fr_type *target, fr_span *const *others, int other_count) {
    if (!span->source) return 0;
    if (span->traits & FR_SPAN_TEXT) return fr_check_text_gift(span, target);
    fr_object *object = fr_object_in(span);
    if (!object) return fr_expected(span->source, "memory that C allocated, since the call takes it over");
    fr_object *allocation = fr_allocation_of(object);
    if (!allocation) return -1;
    object->pins--;
    fr_adjust_argument_pins(allocation, others, other_count, -1);
    int is_in_use = fr_is_in_use(allocation);
    fr_adjust_argument_pins(allocation, others, other_count, 1);
    object->pins++;
    if (is_in_use) return fr_refuse_in_use(object);

    /* From here on the span stands for the whole allocation. */
    Py_INCREF(allocation);
    void *data = span->data;
    fr_release(span);
    fr_lend_whole(span, allocation, span->count);
    span->holds |= FR_HOLDS_REFERENCE;
    span->data = data;
    return 0;
}

void fr_consume(fr_span *span) {
    if (fr_object_in(span)) fr_start_closing(fr_object_in(span));
}

void fr_consumed(fr_span *span, int was_destroyed, const fr_span *heir) {
    fr_object *object = fr_object_in(span);
    if (!object) return;
    if (was_destroyed) fr_close_aliases(object);
    int has_heirs = !was_destroyed && object->extras && object->extras->kept;
    fr_finish_closing(object, has_heirs ? fr_kept_list_or_leak(fr_root(fr_object_in(heir), 1)) : NULL);
}

void fr_cleared(fr_span *span, const void *now) {
    fr_object *object = fr_object_in(span);
    if (!object || object->flags & FR_CLOSED) return;
    if (now == span->data) {
        fr_disown(span, NULL); /* not every destructor troubles to write NULL */
        return;
    }
    /* C has freed it already, so nothing that was borrowed from it can be freed any more. */
    for (fr_object *each = object; (each = fr_walk(object, each));)
        if (each->extras) each->extras->destructor = NULL;
    fr_start_closing(object);
    fr_finish_closing(object, NULL);
}

static int fr_descends_from(const fr_object *object, const fr_object *ancestor) {
    if (!ancestor->first_child) return object == ancestor;
    while (object && object != ancestor)
        object = fr_parent(object);
    return object != NULL;
}

/* An object that has an owner already may now end with either, so the second is at least kept alive. */
static void fr_keep_adopter(fr_object *object, fr_object *adopter) {
    for (const fr_keeper *keeper = object->extras ? object->extras->kept : NULL; keeper; keeper = keeper->next)
        if (keeper->source == (PyObject *)adopter) return;
    fr_keeper *keeper = fr_new_loose_keeper(adopter);
    if (keeper)
        fr_push_keeper(fr_kept_list_or_leak(object), keeper);
    else
        PyErr_Clear();
}

void fr_disown(const fr_span *span, const fr_span *adopter) {
    fr_object *object = fr_object_in(span), *parent = fr_object_in(adopter);
    while (object && !fr_is_owned(object) && object->flags & FR_VIEW && fr_parent(object) &&
           fr_parent(object)->address == object->address)
        object = fr_parent(object);
    if (!object || object->flags & FR_CLOSED) return;
    if (!(object->flags & (fr_is_owned(object) ? FR_GUESSED : FR_DISOWNED))) return;

    int was_owned = fr_is_owned(object);
    object->extras->destructor = NULL;
    object->flags |= FR_DISOWNED;
    int is_adopted = parent && !(parent->flags & FR_CLOSED) && !fr_descends_from(parent, object);
    if (is_adopted && !object->owner) fr_set_owner(object, (PyObject *)parent);
    if (was_owned && object->extras->kept)
        fr_move_keepers(&object->extras->kept, fr_kept_list_or_leak(fr_root(object, 1)));
    if (is_adopted && fr_parent(object) != parent) fr_keep_adopter(object, parent);
}

/* The next object under `top` that is borrowed from it. Views of its own memory are passed over, but looked into. */
static fr_object *fr_next_borrowed(const fr_object *top, const fr_object *after) {
    const fr_object *current = after;
    if (current == top) current = fr_walk(top, top);
    while (current && current->flags & FR_VIEW && !fr_is_owned(current))
        current = fr_walk(top, current);
    return (fr_object *)current;
}

/* Where a walk goes on when it leaves out the descendants of `current`. */
static fr_object *fr_walk_past(const fr_object *top, const fr_object *current) {
    while (current != top && !current->next_sibling)
        current = fr_parent(current);
    return current == top ? NULL : current->next_sibling;
}

int fr_invalidate(const fr_span *span, fr_span *const *others, int other_count) {
    fr_object *top = fr_object_in(span);
    if (!top) return 0;
    int is_in_use = 0;
    fr_adjust_argument_pins(top, others, other_count, -1);
    for (fr_object *child = top; !is_in_use && (child = fr_next_borrowed(top, child));) {
        is_in_use = fr_has_pins(child);
        child = fr_walk_past(top, child);
    }
    fr_adjust_argument_pins(top, others, other_count, 1);
    if (is_in_use) return fr_refuse_in_use(top);

    fr_casualties casualties = {NULL, NULL};
    for (fr_object *child = top; (child = fr_next_borrowed(top, child));) {
        fr_object *next = fr_walk_past(top, child);
        fr_detach_descendants(&casualties, child, FR_ORPHANED);
        fr_add_casualty(&casualties, child, FR_ORPHANED);
        child = next;
    }
    fr_bury(&casualties);
    return 0;
}
