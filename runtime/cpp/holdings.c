/*
 * Closes what Python has borrowed from a map, a list or a smart pointer, once a call has removed it.
 *
 * A census walks over the objects that a holder owns. What it finds before the call and not after it is gone.
 */

/* These bound the time and the stack that a call spends on a large or cyclic structure. */
enum { FRL_CENSUS_OBJECTS = 10000, FRL_CENSUS_DEPTH = 100 };

struct frl_census {
    frl_map missing; /* the addresses that it has yet to find */
    int objects, depth, is_partial;
};

static void frl_take_census(frl_census *census, const frl_type *type, const void *holder) {
    const frl_cpp_class *cpp = frl_cpp_of(type);
    if (!cpp) return;
    if (cpp->census) cpp->census(holder, census);
    for (size_t index = 0; index < cpp->base_count; index++)
        frl_take_census(census, cpp->bases[index].type, cpp->bases[index].upcast((void *)holder));
}

int frl_count_held(frl_census *census, const frl_type *type, const void *address, const void *whole) {
    frl_map_remove(&census->missing, (uintptr_t)address);
    frl_map_remove(&census->missing, (uintptr_t)whole);
    int may_go_on = ++census->objects < FRL_CENSUS_OBJECTS;
    if (may_go_on && census->depth < FRL_CENSUS_DEPTH) {
        census->depth++;
        frl_take_census(census, type, address);
        census->depth--;
    } else {
        census->is_partial = 1;
    }
    return may_go_on && census->missing.count;
}

/* A Python subclass's object hears of its own destruction. */
static int frl_may_be_held(frl_object *object) {
    return frl_is_instance(object) && !frl_is_owned(object) && !(object->flags & (FRL_STORAGE | FRL_VIEW | FRL_PEER));
}

int frl_list_held(frl_span *held, const frl_span *span) {
    frl_object *holder = frl_object_in(span);
    if (!holder || !frl_is_instance(holder) || !frl_topmost(holder)->first_child) return 0;
    frl_object *top = frl_topmost(holder);
    frl_census census = {{NULL, 0, 0}, 0, 0, 0};
    int status = 0;
    size_t room = 0;
    for (frl_object *each = top; status == 0 && (each = frl_walk(top, each)); room++)
        if (frl_may_be_held(each)) status = frl_map_put(&census.missing, (uintptr_t)each->address, each);
    size_t wanted = census.missing.count;
    if (status == 0 && wanted) frl_take_census(&census, holder->type, holder->address);

    if (status == 0 && census.missing.count < wanted) {
        held->source = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)(room * sizeof(uintptr_t)));
        status = held->source ? 0 : -1;
    }
    if (held->source) {
        held->holds = FRL_HOLDS_REFERENCE;
        held->count = 0;
        uintptr_t *addresses = (void *)PyBytes_AS_STRING(held->source);
        for (frl_object *each = top; (each = frl_walk(top, each));)
            if (frl_may_be_held(each) && !frl_map_get(&census.missing, (uintptr_t)each->address))
                addresses[held->count++] = (uintptr_t)each->address;
    }
    PyMem_Free(census.missing.entries);
    return status;
}

void frl_close_removed(const frl_span *held, const frl_span *span) {
    frl_object *holder = frl_object_in(span);
    if (!held->source || holder->flags & FRL_CLOSED) return;
    frl_census census = {{NULL, 0, 0}, 0, 0, 0};
    const uintptr_t *addresses = (void *)PyBytes_AS_STRING(held->source);
    for (ptrdiff_t index = 0; index < held->count; index++)
        if (frl_map_put(&census.missing, addresses[index], holder) < 0) PyErr_Clear();
    frl_take_census(&census, holder->type, holder->address);

    frl_object *top = frl_topmost(holder);
    frl_casualties casualties = {NULL, NULL};
    for (frl_object *each = census.is_partial ? NULL : frl_walk(top, top); each;) {
        int is_lost = frl_may_be_held(each) && frl_map_get(&census.missing, (uintptr_t)each->address) &&
                      !frl_descends_from(holder, each);
        each = is_lost ? frl_close_in_walk(&casualties, top, each) : frl_walk(top, each);
    }
    PyMem_Free(census.missing.entries);
    frl_bury(&casualties);
}
