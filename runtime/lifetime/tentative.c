/*
 * Results that Python owns on evidence which a program's author may not have had. Such a program frees them in its
 * own way, so Python stands back wherever it loses sight of one: a leak is better than a second free.
 */

/* The tentatively owned object whose memory this is, or NULL. */
static frl_object *frl_tentative_owner(frl_object *object) {
    while (object && !frl_is_owned(object) && object->flags & FRL_VIEW)
        object = frl_parent(object);
    return object && frl_is_owned(object) && object->flags & FRL_TENTATIVE ? object : NULL;
}

/* C is getting the address, and nothing says whether it will keep or free it. */
static void frl_expose(frl_object *object) {
    frl_object *owner = frl_tentative_owner(object);
    if (!owner || !(owner->flags & FRL_BARE)) return;
    owner->flags |= FRL_MANUAL;
    /* If C does free it, the next block at this address must not be taken for it. */
    frl_unregister(owner);
}

/* Whatever frees a struct may free what its fields point to. */
static void frl_expose_in_field(const frl_span *span) {
    frl_object *owner = frl_tentative_owner(frl_object_in(span));
    if (owner) owner->flags |= FRL_MANUAL;
}

int frl_free_later(const frl_span *span) {
    frl_object *owner = frl_tentative_owner(frl_object_in(span) ? frl_object_in(span) : frl_find_owned(span->data));
    if (!owner || owner->address != span->data) return 0;
    PyErr_Clear();
    owner->flags &= ~FRL_MANUAL;
    return 1;
}
