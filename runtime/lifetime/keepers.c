/*
 * Keeping memory alive and in place after a call has ended.
 *
 * A keeper belongs to the list of the object whose end frees the memory that refers to it. An index finds it again
 * from a pointer field's address, whichever object Python reaches that field through.
 */

static FRL_NOINLINE void frl_undo_holds(unsigned holds, PyObject *source, Py_buffer *buffer) {
    if (holds & FRL_HOLDS_PIN) frl_unpin(source);
    if (holds & FRL_HOLDS_BUFFER) PyBuffer_Release(buffer);
    if (holds & FRL_HOLDS_TICKET) frl_count_down(&frl_shared->tickets, source);
    if (holds & FRL_HOLDS_REFERENCE) frl_drop(source);
}

void frl_release_held(frl_span *span) {
    unsigned holds = span->holds;
    span->holds = 0;
    if (FRL_LIKELY(holds == FRL_HOLDS_REFERENCE && Py_REFCNT(span->source) > 1))
        Py_DECREF(span->source);
    else
        frl_undo_holds(holds, span->source, (Py_buffer *)span->buffer);
}

static void frl_forget_key(frl_keeper *keeper) {
    if (keeper->key) frl_map_remove(&frl_shared->keepers, keeper->key);
    keeper->key = 0;
}

static void frl_keeper_dealloc(frl_keeper *keeper) {
    PyObject_GC_UnTrack(keeper);
    frl_forget_key(keeper);
    frl_object *object = (frl_object *)keeper->source;
    if (keeper->holds & FRL_HOLDS_PIN) frl_unpin(object);
    if (keeper->holds & FRL_HOLDS_DEPENDENCY) object->extras->dependents--;
    if (keeper->holds & (FRL_HOLDS_PIN | FRL_HOLDS_DEPENDENCY)) frl_resume_finalizing(object);
    frl_undo_holds(keeper->holds & ~FRL_HOLDS_PIN, keeper->source, &keeper->buffer);
    PyTypeObject *python_type = Py_TYPE(keeper);
    PyObject_GC_Del(keeper);
    Py_DECREF(python_type);
}

static int frl_keeper_traverse(frl_keeper *keeper, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(keeper));
    /* Before 3.13, clearing a memoryview that is still exported crashes. A cycle through one leaks instead. */
    if (PyMemoryView_Check(keeper->source)) return 0;
    Py_VISIT(keeper->source);
    if (keeper->holds & FRL_HOLDS_BUFFER) Py_VISIT(keeper->buffer.obj);
    return 0;
}

static PyTypeObject *frl_make_keeper_type(void) {
    PyType_Slot slots[] = {{Py_tp_dealloc, frl_keeper_dealloc}, {Py_tp_traverse, frl_keeper_traverse}, {0, NULL}};
    return frl_make_type("ferrule.Keeper", sizeof(frl_keeper), FRL_INTERNAL_TYPE, slots, NULL);
}

/* Holds a reference to `source`, and pins it if it is an frl_object. */
static frl_keeper *frl_new_keeper(PyObject *source, unsigned traits, char *data, Py_ssize_t size) {
    int is_pinned = traits & FRL_SPAN_OBJECT;
    if (is_pinned) frl_pin(source);
    frl_keeper *keeper = PyObject_GC_New(frl_keeper, frl_shared->keeper_type);
    if (!keeper) {
        if (is_pinned) frl_unpin(source);
        return NULL;
    }
    memset(&keeper->holds, 0, sizeof *keeper - offsetof(frl_keeper, holds));
    keeper->holds = FRL_HOLDS_REFERENCE | (is_pinned ? FRL_HOLDS_PIN : 0);
    keeper->traits = traits;
    keeper->source = Py_NewRef(source);
    keeper->data = data;
    keeper->size = size;
    PyObject_GC_Track(keeper);
    return keeper;
}

/* Keeps a handle alive without a pin, so that its user may still close it. */
static frl_keeper *frl_new_loose_keeper(frl_object *handle) {
    return frl_new_keeper((PyObject *)handle, 0, handle->address, -1);
}

/* The same, for a holder whose destructor has to run before the handle's, even if both become garbage at once. */
static frl_keeper *frl_new_dependency(frl_object *handle) {
    frl_keeper *keeper = frl_extras_of(handle) ? frl_new_loose_keeper(handle) : NULL;
    if (!keeper) return NULL;
    keeper->holds |= FRL_HOLDS_DEPENDENCY;
    handle->extras->dependents++;
    return keeper;
}

/* A buffer or a ticket cannot be held twice, so it moves to a keeper that the span and the result both refer to. */
static frl_keeper *frl_keeper_of(frl_span *span) {
    if (span->holds & (FRL_HOLDS_BUFFER | FRL_HOLDS_TICKET)) {
        frl_keeper *shared = frl_new_keeper(span->source, 0, span->data, span->size);
        if (!shared) return NULL;
        if (span->holds & FRL_HOLDS_BUFFER) memcpy(&shared->buffer, span->buffer, sizeof(Py_buffer));
        shared->holds |= span->holds;
        if (span->holds & FRL_HOLDS_REFERENCE) Py_DECREF(span->source);
        span->source = (PyObject *)shared;
        span->holds = FRL_HOLDS_REFERENCE;
    }
    return frl_new_keeper(span->source, span->traits, span->data, span->size);
}

/* The list takes over the reference. */
static void frl_push_keeper(frl_keeper **list, frl_keeper *keeper) {
    keeper->next = *list;
    if (keeper->next) keeper->next->link_to_self = &keeper->next;
    keeper->link_to_self = list;
    *list = keeper;
}

/* The caller gets the list's reference. */
static frl_keeper *frl_pull_keeper(frl_keeper *keeper) {
    *keeper->link_to_self = keeper->next;
    if (keeper->next) keeper->next->link_to_self = keeper->link_to_self;
    keeper->link_to_self = NULL;
    return keeper;
}

/* A key from frl_pair_key has this bit, and the address of a field does not. */
#define FRL_PAIR_BIT (~(UINTPTR_MAX >> 1))

static void frl_move_keeper(frl_keeper *keeper, frl_keeper **to) {
    /* Such a key says which list has the keeper. A new holder at the old address must not rely on it. */
    if (keeper->key & FRL_PAIR_BIT) frl_forget_key(keeper);
    frl_push_keeper(to, frl_pull_keeper(keeper));
}

static void frl_move_keepers(frl_keeper **from, frl_keeper **to) {
    while (from != to && *from)
        frl_move_keeper(*from, to);
}

static void frl_drop_keepers(frl_keeper **list) {
    while (*list) {
        frl_keeper *keeper = frl_pull_keeper(*list);
        frl_forget_key(keeper);
        frl_drop((PyObject *)keeper);
    }
}

static int frl_visit_keepers(frl_keeper *first, visitproc visit, void *arg) {
    for (frl_keeper *keeper = first; keeper; keeper = keeper->next)
        Py_VISIT(keeper);
    return 0;
}

/* The object whose end is the end of this memory, or NULL if Python will not see it. */
static frl_object *frl_root(frl_object *object, int through_borrowed) {
    int is_inside = 1;
    for (; object; object = frl_parent(object)) {
        if (frl_is_owned(object)) return object;
        if (object->flags & FRL_STORAGE) return is_inside ? object : NULL;
        if (object->flags & FRL_VIEW) continue;
        if (!through_borrowed) return NULL;
        is_inside = 0;
    }
    return NULL;
}

/* The list of `root`, which may be NULL. Gives NULL only on failure. */
static frl_keeper **frl_kept_list(frl_object *root) {
    if (!root) return &frl_shared->kept_for_c;
    if (!frl_extras_of(root)) return NULL;
    frl_track(root);
    return &root->extras->kept;
}

/* For callers that cannot fail: without the memory for a list, things are kept for good. */
static frl_keeper **frl_kept_list_or_leak(frl_object *root) {
    frl_keeper **list = frl_kept_list(root);
    if (!list) PyErr_Clear();
    return list ? list : &frl_shared->kept_for_c;
}

static frl_keeper *frl_find_keeper(uintptr_t key) {
    return frl_map_get(&frl_shared->keepers, key);
}

/* The keeper of the pointer at `field`, unless C has pointed that elsewhere since. */
static frl_keeper *frl_keeper_behind(const char *field, const char *value) {
    frl_keeper *keeper = frl_find_keeper((uintptr_t)field);
    if (!keeper || value < keeper->data) return NULL;
    return value == keeper->data || value - keeper->data <= keeper->size ? keeper : NULL;
}

/* Moves the keeper of the pointer at `field`, if there is one, to the `retired` list. */
static void frl_retire_keeper(const char *field, frl_keeper **retired) {
    frl_keeper *old = frl_find_keeper((uintptr_t)field);
    if (!old) return;
    frl_forget_key(old);
    frl_push_keeper(retired, frl_pull_keeper(old));
}

/* Takes over `keeper`. If the index cannot grow, the memory is kept all the same. */
static int frl_file_keeper(frl_keeper **list, frl_keeper *keeper, const char *holder, uintptr_t key) {
    keeper->holder = holder;
    frl_push_keeper(list, keeper);
    if (!key || frl_find_keeper(key)) return 0;
    if (frl_map_put(&frl_shared->keepers, key, keeper) < 0) return -1;
    keeper->key = key;
    return 0;
}

static uintptr_t frl_pair_key(const void *one, const void *other) {
    return ((uintptr_t)one * 1000003 ^ (uintptr_t)other) | FRL_PAIR_BIT;
}

/* Passing the same thing to the same holder again adds nothing. */
static int frl_keep_once(frl_keeper **list, frl_span *span, const char *holder) {
    if (!span->source) return 0;
    if (!list) return -1;
    /* A C function has no data, only a source. */
    uintptr_t key = frl_pair_key((void *)frl_pair_key(list, holder), span->data ? span->data : span->source);
    const frl_keeper *known = frl_find_keeper(key);
    if (known && known->holder == holder && known->data == span->data && known->size == span->size) return 0;
    frl_keeper *keeper = frl_keeper_of(span);
    return keeper ? frl_file_keeper(list, keeper, holder, key) : -1;
}

/* The same for a handle, which its user may still close. Another may then get its address, so the key is the object. */
static int frl_keep_handle_once(frl_keeper **list, frl_object *handle, const char *holder) {
    if (!list) return -1;
    uintptr_t key = frl_pair_key((void *)frl_pair_key(list, holder), handle);
    const frl_keeper *known = frl_find_keeper(key);
    if (known && known->holder == holder && known->source == (PyObject *)handle) return 0;
    frl_keeper *keeper = frl_new_dependency(handle);
    return keeper ? frl_file_keeper(list, keeper, holder, key) : -1;
}

/* A C++ copy refers to whatever its original does. It shares those keepers, so that copies of copies form no chain. */
static int frl_keep_alike(frl_object *copy, const frl_object *original) {
    for (frl_keeper *keeper = original->extras ? original->extras->kept : NULL; keeper; keeper = keeper->next) {
        if (keeper->traits & FRL_SPAN_CLOSURE && ((frl_closure *)keeper->source)->receiver) continue;
        PyObject *kept = Py_TYPE(keeper->source) == frl_shared->keeper_type ? keeper->source : (PyObject *)keeper;
        frl_keeper **list = frl_kept_list(copy);
        if (!list) return -1;
        uintptr_t key = frl_pair_key(list, kept);
        if (frl_find_keeper(key) && frl_find_keeper(key)->source == kept) continue;
        frl_keeper *shared = frl_new_keeper(kept, 0, NULL, -1);
        if (!shared || frl_file_keeper(list, shared, copy->address, key) < 0) return -1;
    }
    return 0;
}

static frl_object *frl_object_in(const frl_span *span) {
    return span && span->traits & FRL_SPAN_OBJECT ? (frl_object *)span->source : NULL;
}

PyObject *frl_owner_of(const frl_span *span) {
    return (PyObject *)frl_object_in(span);
}
