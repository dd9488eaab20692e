/*
 * The live objects that C could free, by address. It lets an owned pointer come back as the same object, and lets a
 * destructor close every object that stands for what it frees. An owned object heads the ring for its address.
 */

static frl_object *frl_first_alias(const char *address) {
    return frl_map_get(&frl_shared->registry, (uintptr_t)address);
}

/* The one after `alias` in the ring that starts at `first`, or NULL at its end. */
static frl_object *frl_next_alias(const frl_object *first, const frl_object *alias) {
    return alias->extras->next_alias == first ? NULL : alias->extras->next_alias;
}

static void frl_unregister(frl_object *object) {
    frl_extras *extras = object->extras;
    if (!extras || !extras->next_alias) return;
    if (extras->next_alias == object)
        frl_map_remove(&frl_shared->registry, (uintptr_t)object->address);
    else if (frl_first_alias(object->address) == object)
        frl_map_put(&frl_shared->registry, (uintptr_t)object->address, extras->next_alias);
    extras->next_alias->extras->previous_alias = extras->previous_alias;
    extras->previous_alias->extras->next_alias = extras->next_alias;
    extras->next_alias = extras->previous_alias = NULL;
}

static int frl_register(frl_object *object) {
    frl_unregister(object);
    frl_shared->registrations++;
    frl_extras *extras = frl_extras_of(object);
    if (!extras) return -1;
    frl_object *first = frl_first_alias(object->address);
    int goes_first = !first || frl_is_owned(object) || !frl_is_owned(first);
    if (goes_first && frl_map_put(&frl_shared->registry, (uintptr_t)object->address, object) < 0) return -1;
    extras->next_alias = first ? first : object;
    extras->previous_alias = first ? first->extras->previous_alias : object;
    extras->next_alias->extras->previous_alias = object;
    extras->previous_alias->extras->next_alias = object;
    return 0;
}

/* Whether freeing one frees the other. A struct and its first member share an address, and do not. */
static int frl_is_same_thing(const frl_object *one, const frl_object *other) {
    return one->type->kind != FRL_RECORD || other->type->kind != FRL_RECORD || frl_same_type(one->type, other->type);
}

/* Giving up Python's reference to a counted object does not end an alias that another object holds. */
static int frl_outlives(const frl_object *alias, const frl_object *object) {
    return object->flags & FRL_COUNTS_REFERENCES && frl_parent(alias) && frl_parent(alias) != object;
}

/* Another object that ends with this one. */
static frl_object *frl_find_alias(const frl_object *object) {
    frl_object *first = frl_first_alias(object->address);
    for (frl_object *alias = first; alias; alias = frl_next_alias(first, alias))
        if (alias != object && frl_is_same_thing(alias, object) && !frl_outlives(alias, object)) return alias;
    return NULL;
}

/* The owned object at `address`, whatever its type, or NULL. */
static frl_object *frl_find_owned(const char *address) {
    frl_object *first = frl_first_alias(address);
    return first && frl_is_owned(first) ? first : NULL;
}
