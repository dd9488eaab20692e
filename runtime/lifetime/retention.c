/* Arguments that C goes on using after the call, and the warning when those that are kept on a guess pile up. */

/* A pile is about a thousand small things, or 64 MiB in at least eight large ones. */
enum { FRL_PILE_WEIGHT = 1024, FRL_BYTES_PER_WEIGHT = 64 << 10, FRL_MOST_WEIGHT = FRL_PILE_WEIGHT / 8 };

#define FRL_HAS_WARNED UINTPTR_MAX

/* For each remedy, the weight that has been kept since its list was last weighed; or FRL_HAS_WARNED. */
static frl_map frl_unweighed;

static uintptr_t frl_weight_of(const frl_keeper *keeper) {
    Py_ssize_t weight = keeper->traits & FRL_SPAN_CLOSURE ? 1 : keeper->size / FRL_BYTES_PER_WEIGHT;
    return weight < 1 ? 1 : weight > FRL_MOST_WEIGHT ? FRL_MOST_WEIGHT : (uintptr_t)weight;
}

/* `newest` heads one holder's list. Many holders that each keep a few things make no pile. */
static int frl_warn_of_pile(frl_keeper *newest, const char *remedy) {
    newest->remedy = remedy;
    uintptr_t unweighed = (uintptr_t)frl_map_get(&frl_unweighed, (uintptr_t)remedy);
    if (unweighed == FRL_HAS_WARNED) return 0;
    unweighed += frl_weight_of(newest);
    if (unweighed < FRL_PILE_WEIGHT) return frl_map_put(&frl_unweighed, (uintptr_t)remedy, (void *)unweighed);

    size_t count = 0, weight = 0;
    for (const frl_keeper *keeper = newest; keeper; keeper = keeper->next) {
        if (keeper->remedy != remedy) continue;
        count++;
        weight += frl_weight_of(keeper);
    }
    int is_pile = weight >= FRL_PILE_WEIGHT;
    frl_map_put(&frl_unweighed, (uintptr_t)remedy, (void *)(is_pile ? FRL_HAS_WARNED : 1));
    if (!is_pile) return 0;
    return PyErr_WarnFormat(PyExc_RuntimeWarning, 1,
                            "%zu arguments are being kept alive on a guess that C stores them, and each call adds one; "
                            "if C uses this one only during the call, set %s in ferrule.toml",
                            count, remedy);
}

/* Keeps the span's memory on `list`, or else `handle` if that is given. */
static int frl_keep_argument_on(frl_keeper **list, frl_span *span, frl_object *handle, const frl_span *holder,
                                const char *remedy) {
    if (!list) return -1;
    const frl_keeper *previous = *list;
    const char *address = holder ? holder->data : NULL;
    if ((handle ? frl_keep_handle_once(list, handle, address) : frl_keep_once(list, span, address)) < 0) return -1;
    return remedy && *list && *list != previous ? frl_warn_of_pile(*list, remedy) : 0;
}

int frl_keep_with(frl_span *span, const frl_span *holder, const char *remedy) {
    return frl_keep_argument_on(frl_kept_list(frl_root(frl_object_in(holder), 1)), span, NULL, holder, remedy);
}

/* A borrowed object may outlive the owner that was guessed for it, so that owner does not count here. */
int frl_keep_while_owned(frl_span *span, const frl_span *holder, const char *remedy) {
    return frl_keep_argument_on(frl_kept_list(frl_root(frl_object_in(holder), 0)), span, NULL, holder, remedy);
}

int frl_retain(frl_span *span, const frl_span *holder, int is_handed_over, const char *remedy) {
    frl_object *object = frl_object_in(span), *root = frl_root(frl_object_in(holder), 0);
    /* An object inside its holder lasts as long anyway, and keeping it would make a cycle. */
    if (object && root && frl_descends_from(object, root)) return 0;
    if (object && is_handed_over && object->flags & (FRL_GUESSED | FRL_DISOWNED | FRL_PARENTLESS)) return 0;
    frl_object *handle = object && object->extent < 0 ? object : NULL;
    /* A handle that Python will never free needs no keeping. */
    if (handle && !frl_root(handle, 1)) return 0;
    return frl_keep_argument_on(frl_kept_list(root), span, handle, holder, remedy);
}
