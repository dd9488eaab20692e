/*
 * Keeping memory alive and in place after a call has ended.
 *
 * A keeper belongs to the list of the object whose end frees the memory that refers to it. An index finds it again
 * from a pointer field's address, whichever object Python reaches that field through.
 */

static void fr_undo_holds(unsigned holds, PyObject *source, Py_buffer *buffer) {
    if (holds & FR_HOLDS_PIN) ((fr_object *)source)->pins--;
    if (holds & FR_HOLDS_BUFFER) PyBuffer_Release(buffer);
    if (holds & FR_HOLDS_TICKET) fr_count_down(&fr_shared->tickets, source);
    if (holds & FR_HOLDS_REFERENCE) fr_drop(source);
}

void fr_release_held(fr_span *span) {
    unsigned holds = span->holds;
    span->holds = 0;
    fr_undo_holds(holds, span->source, (Py_buffer *)span->buffer);
}

static void fr_forget_key(fr_keeper *keeper) {
    if (keeper->key) fr_map_remove(&fr_shared->keepers, keeper->key);
    keeper->key = 0;
}

static void fr_keeper_dealloc(fr_keeper *keeper) {
    PyObject_GC_UnTrack(keeper);
    fr_forget_key(keeper);
    fr_object *object = (fr_object *)keeper->source;
    if (keeper->holds & FR_HOLDS_PIN) object->pins--;
    if (keeper->holds & FR_HOLDS_DEPENDENCY) object->extras->dependents--;
    if (keeper->holds & (FR_HOLDS_PIN | FR_HOLDS_DEPENDENCY)) fr_resume_finalizing(object);
    fr_undo_holds(keeper->holds & ~FR_HOLDS_PIN, keeper->source, &keeper->buffer);
    PyTypeObject *python_type = Py_TYPE(keeper);
    PyObject_GC_Del(keeper);
    Py_DECREF(python_type);
}

static int fr_keeper_traverse(fr_keeper *keeper, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(keeper));
    /* Before 3.13, clearing a memoryview that is still exported crashes. A cycle through one leaks instead. */
    if (PyMemoryView_Check(keeper->source)) return 0;
    Py_VISIT(keeper->source);
    if (keeper->holds & FR_HOLDS_BUFFER) Py_VISIT(keeper->buffer.obj);
    return 0;
}

static PyTypeObject *fr_make_keeper_type(void) {
    PyType_Slot slots[] = {{Py_tp_dealloc, fr_keeper_dealloc}, {Py_tp_traverse, fr_keeper_traverse}, {0, NULL}};
    return fr_make_type("ferrule.Keeper", sizeof(fr_keeper), FR_INTERNAL_TYPE, slots, NULL);
}

/* Holds a reference to `source`, and pins it if it is an fr_object. */
static fr_keeper *fr_new_keeper(PyObject *source, unsigned traits, char *data, Py_ssize_t size) {
    int is_pinned = traits & FR_SPAN_OBJECT;
    if (is_pinned) ((fr_object *)source)->pins++;
    fr_keeper *keeper = PyObject_GC_New(fr_keeper, fr_shared->keeper_type);
    if (!keeper) {
        if (is_pinned) ((fr_object *)source)->pins--;
        return NULL;
    }
    memset(&keeper->holds, 0, sizeof *keeper - offsetof(fr_keeper, holds));
    keeper->holds = FR_HOLDS_REFERENCE | (is_pinned ? FR_HOLDS_PIN : 0);
    keeper->traits = traits;
    keeper->source = Py_NewRef(source);
    keeper->data = data;
    keeper->size = size;
    PyObject_GC_Track(keeper);
    return keeper;
}

/* Keeps a handle alive without a pin, so that its user may still close it. */
static fr_keeper *fr_new_loose_keeper(fr_object *handle) {
    return fr_new_keeper((PyObject *)handle, 0, handle->address, -1);
}

/* The same, for a holder whose destructor has to run before the handle's, even if both become garbage at once. */
static fr_keeper *fr_new_dependency(fr_object *handle) {
    fr_keeper *keeper = fr_extras_of(handle) ? fr_new_loose_keeper(handle) : NULL;
    if (!keeper) return NULL;
    keeper->holds |= FR_HOLDS_DEPENDENCY;
    handle->extras->dependents++;
    return keeper;
}

/* A buffer or a ticket cannot be held twice, so it moves to a keeper that the span and the result both refer to. */
static fr_keeper *fr_keeper_of(fr_span *span) {
    if (span->holds & (FR_HOLDS_BUFFER | FR_HOLDS_TICKET)) {
        fr_keeper *shared = fr_new_keeper(span->source, 0, span->data, span->size);
        if (!shared) return NULL;
        if (span->holds & FR_HOLDS_BUFFER) memcpy(&shared->buffer, span->buffer, sizeof(Py_buffer));
        shared->holds |= span->holds;
        if (span->holds & FR_HOLDS_REFERENCE) Py_DECREF(span->source);
        span->source = (PyObject *)shared;
        span->holds = FR_HOLDS_REFERENCE;
    }
    return fr_new_keeper(span->source, span->traits, span->data, span->size);
}

/* The list takes over the reference. */
static void fr_push_keeper(fr_keeper **list, fr_keeper *keeper) {
    keeper->next = *list;
    if (keeper->next) keeper->next->link_to_self = &keeper->next;
    keeper->link_to_self = list;
    *list = keeper;
}

/* The caller gets the list's reference. */
static fr_keeper *fr_pull_keeper(fr_keeper *keeper) {
    *keeper->link_to_self = keeper->next;
    if (keeper->next) keeper->next->link_to_self = keeper->link_to_self;
    keeper->link_to_self = NULL;
    return keeper;
}

/* A key from fr_pair_key has this bit, and the address of a field does not. */
#define FR_PAIR_BIT (~(UINTPTR_MAX >> 1))

static void fr_move_keeper(fr_keeper *keeper, fr_keeper **to) {
    /* Such a key says which list has the keeper. A new holder at the old address must not rely on it. */
    if (keeper->key & FR_PAIR_BIT) fr_forget_key(keeper);
    fr_push_keeper(to, fr_pull_keeper(keeper));
}

static void fr_move_keepers(fr_keeper **from, fr_keeper **to) {
    while (from != to && *from)
        fr_move_keeper(*from, to);
}

static void fr_drop_keepers(fr_keeper **list) {
    while (*list) {
        fr_keeper *keeper = fr_pull_keeper(*list);
        fr_forget_key(keeper);
        fr_drop((PyObject *)keeper);
    }
}

static int fr_visit_keepers(fr_keeper *first, visitproc visit, void *arg) {
    for (fr_keeper *keeper = first; keeper; keeper = keeper->next)
        Py_VISIT(keeper);
    return 0;
}

/* The object whose end is the end of this memory, or NULL if Python will not see it. */
static fr_object *fr_root(fr_object *object, int through_borrowed) {
    int is_inside = 1;
    for (; object; object = fr_parent(object)) {
        if (fr_is_owned(object)) return object;
        if (object->flags & FR_STORAGE) return is_inside ? object : NULL;
        if (object->flags & FR_VIEW) continue;
        if (!through_borrowed) return NULL;
        is_inside = 0;
    }
    return NULL;
}

/* The list of `root`, which may be NULL. Gives NULL only on failure. */
static fr_keeper **fr_kept_list(fr_object *root) {
    if (!root) return &fr_shared->kept_for_c;
    if (!fr_extras_of(root)) return NULL;
    fr_track(root);
    return &root->extras->kept;
}

/* For callers that cannot fail: without the memory for a list, things are kept for good. */
static fr_keeper **fr_kept_list_or_leak(fr_object *root) {
    fr_keeper **list = fr_kept_list(root);
    if (!list) PyErr_Clear();
    return list ? list : &fr_shared->kept_for_c;
}

static fr_keeper *fr_find_keeper(uintptr_t key) {
    return fr_map_get(&fr_shared->keepers, key);
}

/* The keeper of the pointer at `field`, unless C has pointed that elsewhere since. */
static fr_keeper *fr_keeper_behind(const char *field, const char *value) {
    fr_keeper *keeper = fr_find_keeper((uintptr_t)field);
    if (!keeper || value < keeper->data) return NULL;
    return value == keeper->data || value - keeper->data <= keeper->size ? keeper : NULL;
}

/* Moves the keeper of the pointer at `field`, if there is one, to the `retired` list. */
static void fr_retire_keeper(const char *field, fr_keeper **retired) {
    fr_keeper *old = fr_find_keeper((uintptr_t)field);
    if (!old) return;
    fr_forget_key(old);
    fr_push_keeper(retired, fr_pull_keeper(old));
}

/* Takes over `keeper`. If the index cannot grow, the memory is kept all the same. */
static int fr_file_keeper(fr_keeper **list, fr_keeper *keeper, const char *holder, uintptr_t key) {
    keeper->holder = holder;
    fr_push_keeper(list, keeper);
    if (!key || fr_find_keeper(key)) return 0;
    if (fr_map_put(&fr_shared->keepers, key, keeper) < 0) return -1;
    keeper->key = key;
    return 0;
}

static uintptr_t fr_pair_key(const void *one, const void *other) {
    return ((uintptr_t)one * 1000003 ^ (uintptr_t)other) | FR_PAIR_BIT;
}

/* Passing the same thing to the same holder again adds nothing. */
static int fr_keep_once(fr_keeper **list, fr_span *span, const char *holder) {
    if (!span->source) return 0;
    if (!list) return -1;
    /* A C function has no data, only a source. */
    uintptr_t key = fr_pair_key((void *)fr_pair_key(list, holder), span->data ? span->data : span->source);
    const fr_keeper *known = fr_find_keeper(key);
    if (known && known->holder == holder && known->data == span->data && known->size == span->size) return 0;
    fr_keeper *keeper = fr_keeper_of(span);
    return keeper ? fr_file_keeper(list, keeper, holder, key) : -1;
}

static fr_object *fr_object_in(const fr_span *span) {
    return span && span->traits & FR_SPAN_OBJECT ? (fr_object *)span->source : NULL;
}

PyObject *fr_owner_of(const fr_span *span) {
    return (PyObject *)fr_object_in(span);
}

int fr_keep_with(fr_span *span, const fr_span *holder) {
    return fr_keep_once(fr_kept_list(fr_root(fr_object_in(holder), 1)), span, holder ? holder->data : NULL);
}

/* A borrowed object may outlive the owner that was guessed for it, so that owner does not count here. */
int fr_keep_while_owned(fr_span *span, const fr_span *holder) {
    return fr_keep_once(fr_kept_list(fr_root(fr_object_in(holder), 0)), span, holder->data);
}
