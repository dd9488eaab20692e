/*
 * The live objects that C could free, by address. It lets an owned pointer come back as the same object, and lets a
 * destructor close every object that stands for what it frees. An owned object heads the ring for its address.
 */

static fr_object *fr_first_alias(const char *address) {
    return fr_map_get(&fr_shared->registry, (uintptr_t)address);
}

/* The one after `alias` in the ring that starts at `first`, or NULL at its end. */
static fr_object *fr_next_alias(const fr_object *first, const fr_object *alias) {
    return alias->extras->next_alias == first ? NULL : alias->extras->next_alias;
}

static void fr_unregister(fr_object *object) {
    fr_extras *extras = object->extras;
    if (!extras || !extras->next_alias) return;
    if (extras->next_alias == object)
        fr_map_remove(&fr_shared->registry, (uintptr_t)object->address);
    else if (fr_first_alias(object->address) == object)
        fr_map_put(&fr_shared->registry, (uintptr_t)object->address, extras->next_alias);
    extras->next_alias->extras->previous_alias = extras->previous_alias;
    extras->previous_alias->extras->next_alias = extras->next_alias;
    extras->next_alias = extras->previous_alias = NULL;
}

static int fr_register(fr_object *object) {
    fr_unregister(object);
    fr_extras *extras = fr_extras_of(object);
    if (!extras) return -1;
    fr_object *first = fr_first_alias(object->address);
    int goes_first = !first || fr_is_owned(object) || !fr_is_owned(first);
    if (goes_first && fr_map_put(&fr_shared->registry, (uintptr_t)object->address, object) < 0) return -1;
    extras->next_alias = first ? first : object;
    extras->previous_alias = first ? first->extras->previous_alias : object;
    extras->next_alias->extras->previous_alias = object;
    extras->previous_alias->extras->next_alias = object;
    return 0;
}

/* Whether freeing one frees the other. A struct and its first member share an address, and do not. */
static int fr_is_same_thing(const fr_object *one, const fr_object *other) {
    return one->type->kind != FR_RECORD || other->type->kind != FR_RECORD || fr_same_type(one->type, other->type);
}

static fr_object *fr_find_alias(const fr_object *object) {
    fr_object *first = fr_first_alias(object->address);
    for (fr_object *alias = first; alias; alias = fr_next_alias(first, alias))
        if (alias != object && fr_is_same_thing(alias, object)) return alias;
    return NULL;
}

/* The owned object at `address`, whatever its type, or NULL. */
static fr_object *fr_find_owned(const char *address) {
    fr_object *first = fr_first_alias(address);
    return first && fr_is_owned(first) ? first : NULL;
}
