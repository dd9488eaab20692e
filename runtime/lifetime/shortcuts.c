/* The commonest life of an owned object: nothing else knows its address, and it never refers to anything. */

/* NULL, with nothing done, unless an object is at hand and the address is new. It cannot fail or run Python code. */
static inline frl_object *frl_own_quickly(frl_free_list *spare, char *address, const frl_type *type, unsigned flags,
                                          frl_destructor destructor) {
    frl_map *registry = &frl_shared->registry;
    frl_extras *extras = frl_shared->spare_extras;
    if (!spare->first || !extras || !frl_map_has_room(registry)) return NULL;
    struct frl_entry *entry = frl_map_probe(registry, (uintptr_t)address);
    if (entry->key) return NULL;

    frl_object *object = frl_take_spare(spare);
    frl_shared->spare_extras = NULL;
    *entry = (struct frl_entry){(uintptr_t)address, object};
    registry->count++;
    object->address = address;
    object->type = type;
    object->extent = -1;
    object->flags = flags;
    object->extras = extras;
    extras->destructor = destructor;
    extras->next_alias = extras->previous_alias = object;
    return object;
}

/* Returns whether it did all that frl_dismantle would. */
static inline int frl_free_quickly(frl_object *object) {
    frl_extras *extras = object->extras;
    if (!extras || extras->next_alias != object || !extras->destructor ||
        object->flags & ~(FRL_GUESSED | FRL_CONST | FRL_COUNTS_REFERENCES | FRL_TENTATIVE | FRL_BARE) ||
        ((uintptr_t)object->weak_references | (uintptr_t)extras->kept | (uintptr_t)extras->free_callable |
         (uintptr_t)extras->block | (uintptr_t)extras->spare_references))
        return 0;
    frl_thread *thread = frl_this_thread();
    if (thread->call || PyErr_Occurred()) return 0;

    frl_map_remove(&frl_shared->registry, (uintptr_t)object->address);
    frl_destructor destructor = extras->destructor;
    void *allocation = extras->allocation ? extras->allocation : object->address;
    extras->next_alias = extras->previous_alias = NULL;
    extras->destructor = NULL;

    /* As frl_run_destructor does it, but leaving errno alone. */
    size_t registered = frl_shared->registrations;
    frl_call call = {NULL, thread};
    thread->destructor_depth++;
    __atomic_store_n(&thread->destroyed, object->type, __ATOMIC_RELAXED);
    __atomic_store_n(&thread->function, NULL, __ATOMIC_RELAXED);
    __atomic_store_n(&thread->call, &call, __ATOMIC_RELAXED);
    destructor(allocation);
    __atomic_store_n(&thread->call, NULL, __ATOMIC_RELAXED);
    thread->destructor_depth--;
    if (frl_callback_raised(&call)) {
        frl_raise_from_callback(&call);
        PyErr_WriteUnraisable((PyObject *)Py_TYPE(object));
    }
    /* It may have passed the object to a callback. */
    if (FRL_UNLIKELY(frl_shared->registrations != registered)) frl_close_aliases(object);
    frl_drop_extras(object);
    return 1;
}
