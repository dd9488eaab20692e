/*
 * A Python callable as C holds it. C never gets the closure's address, only an id: a slot's index and how often that
 * slot has been used. An id that is stale, or that is not ours at all, is therefore recognised.
 */

typedef struct frl_callback_state {
    frl_map shared_closures;
    /* Released thunks wait in line, so that C calling one too late most likely finds it still unused. */
    frl_thunk *oldest_thunk, *newest_thunk;
    size_t waiting_thunks;
} frl_callback_state;

enum { FRL_THUNK_QUARANTINE = 1024, FRL_FIRST_CHUNK = 64, FRL_SLOT_INDEX_BITS = 28 };

/* Each chunk is twice the one before, and none ever moves. */
static frl_slot **frl_chunk_of(size_t index, size_t *offset, size_t *length) {
    size_t chunk = 0;
    for (*length = FRL_FIRST_CHUNK; index >= *length; *length *= 2, chunk++)
        index -= *length;
    *offset = index;
    return &frl_shared->slot_chunks[chunk];
}

/* NULL unless the id is live. */
static inline frl_slot *frl_find_slot(uintptr_t id) {
    size_t length, index = id & (((uintptr_t)1 << FRL_SLOT_INDEX_BITS) - 1);
    if (index >= __atomic_load_n(&frl_shared->slot_count, __ATOMIC_ACQUIRE)) return NULL;
    frl_slot *slot = frl_shared->slot_chunks[0];
    if (FRL_UNLIKELY(index >= FRL_FIRST_CHUNK)) slot = *frl_chunk_of(index, &index, &length);
    slot += index;
    return __atomic_load_n(&slot->id, __ATOMIC_RELAXED) == id ? slot : NULL;
}

static void frl_advance_generation(frl_slot *slot) {
    uintptr_t step = (uintptr_t)1 << FRL_SLOT_INDEX_BITS;
    __atomic_store_n(&slot->id, slot->id + step ? slot->id + step : step, __ATOMIC_RELAXED);
}

static frl_slot *frl_take_slot(void) {
    frl_slot *slot = frl_shared->free_slots;
    if (slot) {
        frl_shared->free_slots = slot->next_free;
        return slot;
    }
    size_t offset, length, index = frl_shared->slot_count;
    frl_slot **chunk = frl_chunk_of(index, &offset, &length);
    if (index >> FRL_SLOT_INDEX_BITS || (!*chunk && !(*chunk = calloc(length, sizeof **chunk))))
        return (frl_slot *)PyErr_NoMemory();
    slot = *chunk + offset;
    slot->id = index;
    frl_advance_generation(slot);
    __atomic_store_n(&frl_shared->slot_count, index + 1, __ATOMIC_RELEASE);
    return slot;
}

static frl_thunk *frl_take_thunk(frl_callback_state *state) {
    if (state->waiting_thunks <= FRL_THUNK_QUARANTINE) return frl_new_thunk();
    frl_thunk *thunk = state->oldest_thunk;
    state->oldest_thunk = thunk->next;
    state->waiting_thunks--;
    return thunk;
}

static void frl_return_thunk(frl_callback_state *state, frl_thunk *thunk) {
    *(state->waiting_thunks++ ? &state->newest_thunk->next : &state->oldest_thunk) = thunk;
    state->newest_thunk = thunk;
}

/* From here on, C's pointers lead nowhere. */
static void frl_revoke_closure(frl_closure *closure) {
    frl_slot *slot = closure->slot;
    if (!slot) return;
    closure->slot = NULL;
    frl_advance_generation(slot);
    slot->closure = NULL;
    slot->lender = NULL;
    slot->next_free = frl_shared->free_slots;
    frl_shared->free_slots = slot;
    if (closure->thunk) frl_return_thunk(closure->callback->state, closure->thunk);
    if (closure->shared_key) frl_map_remove(&closure->callback->state->shared_closures, closure->shared_key);
}

static void frl_closure_dealloc(frl_closure *closure) {
    PyObject_GC_UnTrack(closure);
    frl_revoke_closure(closure);
    frl_drop_keepers(&closure->returned);
    Py_XDECREF(closure->returned_texts);
    frl_drop(closure->callable);
    PyTypeObject *python_type = Py_TYPE(closure);
    PyObject_GC_Del(closure);
    Py_DECREF(python_type);
}

static int frl_closure_traverse(frl_closure *closure, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(closure));
    Py_VISIT(closure->callable);
    return frl_visit_keepers(closure->returned, visit, arg);
}

static PyTypeObject *frl_make_closure_type(void) {
    PyType_Slot slots[] = {{Py_tp_dealloc, frl_closure_dealloc}, {Py_tp_traverse, frl_closure_traverse}, {0, NULL}};
    return frl_make_type("ferrule.Closure", sizeof(frl_closure), FRL_INTERNAL_TYPE, slots, NULL);
}

static frl_closure *frl_new_closure(PyObject *callable, frl_callback *callback) {
    frl_closure *closure = PyObject_GC_New(frl_closure, frl_shared->closure_type);
    if (!closure) return NULL;
    memset(&closure->callable, 0, sizeof *closure - offsetof(frl_closure, callable));
    closure->callable = Py_NewRef(callable);
    closure->callback = callback;
    PyObject_GC_Track(closure);
    closure->slot = frl_take_slot();
    if (closure->slot && !callback->has_user_data) closure->thunk = frl_take_thunk(callback->state);
    if (!closure->slot || (!callback->has_user_data && !closure->thunk)) {
        Py_DECREF(closure);
        return NULL;
    }
    closure->slot->closure = closure;
    if (closure->thunk) {
        closure->thunk->trampoline = callback->trampoline;
        __atomic_store_n(&closure->thunk->closure_id, closure->slot->id, __ATOMIC_RELAXED);
    }
    return closure;
}

/* `object.method` is a new object each time, so bound methods go by their parts. */
static void frl_callable_parts(PyObject *callable, void *parts[2]) {
    PyObject *function, *receiver;
    int is_method = frl_split_method(callable, &function, &receiver), is_built_in = PyCFunction_Check(callable);
    parts[0] = is_method ? (void *)function : is_built_in ? (void *)PyCFunction_GetFunction(callable) : callable;
    parts[1] = is_method ? receiver : is_built_in ? PyCFunction_GetSelf(callable) : NULL;
}

/* A closure has one lender, which gets the exceptions from C's threads, so calls that overlap cannot share one. */
static int frl_is_lent_elsewhere(const frl_closure *closure) {
    const frl_call *lender = closure->slot->lender;
    return lender && lender->thread != frl_this_thread();
}

static frl_closure *frl_closure_for(PyObject *callable, frl_callback *callback, unsigned flags) {
    if (!callback->state && !(callback->state = frl_allocate_table(sizeof *callback->state))) return NULL;
    void *parts[2], *known_parts[2];
    frl_callable_parts(callable, parts);
    uintptr_t key = frl_pair_key(parts[0], parts[1]);
    frl_map *shared = flags & FRL_SHARED_CLOSURE ? &callback->state->shared_closures : NULL;
    frl_closure *known = shared ? frl_map_get(shared, key) : NULL;
    if (known) frl_callable_parts(known->callable, known_parts);
    if (known && memcmp(parts, known_parts, sizeof parts) == 0 && !frl_is_lent_elsewhere(known))
        return (frl_closure *)Py_NewRef(known);

    if (frl_check_arity(callable, callback->arity) < 0) return NULL;
    frl_closure *closure = frl_new_closure(callable, callback);
    if (!closure || !shared || frl_map_get(shared, key)) return closure;
    if (frl_map_put(shared, key, closure) == 0)
        closure->shared_key = key;
    else
        Py_CLEAR(closure);
    return closure;
}

void frl_lend_code(frl_span *span, frl_code code) {
    frl_lend_raw(span, NULL);
    span->code = code;
}

/* A Pointer that was cast from another binding's function is what keeps that function alive. */
static int frl_lend_function_pointer(frl_object *pointer, frl_span *span, const frl_type *type) {
    if (!frl_same_type(pointer->type, type))
        return frl_expected((PyObject *)pointer, "a function of type %s", type->name);
    if (pointer->owner) span->source = (PyObject *)pointer;
    span->code = (frl_code)pointer->address;
    return frl_check_open(pointer);
}

int frl_get_callback(PyObject *value, frl_span *span, const frl_type *type, frl_callback *callback, unsigned flags) {
    frl_lend_code(span, NULL);
    if (value == frl_shared->null || (value == Py_None && flags & FRL_NULLABLE)) return 0;
    const frl_function *function = frl_bound_function(value);
    if (function && function->native && strcmp(function->signature, frl_signature_of(type)) == 0) {
        span->code = function->native;
        return 0;
    }
    if (Py_TYPE(value) == frl_shared->pointer_type) return frl_lend_function_pointer((frl_object *)value, span, type);
    if (!callback || !PyCallable_Check(value) || frl_is_object(value)) {
        frl_expected(value, callback ? "a callable" : "a C function of type %s", type->name);
        if (value == Py_None) frl_append_hint("pass ffi.NULL if C allows a null pointer here");
        return -1;
    }
    frl_closure *closure = frl_closure_for(value, callback, flags);
    if (!closure) return -1;
    span->source = (PyObject *)closure;
    span->holds = FRL_HOLDS_REFERENCE;
    span->traits = FRL_SPAN_CLOSURE;
    span->data = (void *)closure->slot->id;
    span->code = closure->thunk ? frl_thunk_code(closure->thunk) : callback->trampoline;
    return 0;
}

/* NULL for a C function, and for a closure that has been released. */
static frl_slot *frl_slot_in(const frl_span *span) {
    return span->traits & FRL_SPAN_CLOSURE ? frl_find_slot((uintptr_t)span->data) : NULL;
}

void frl_lend_callback(const frl_span *span, frl_call *call) {
    frl_slot *slot = frl_slot_in(span);
    if (slot && !slot->lender) slot->lender = call;
}

void frl_recall_callback(const frl_span *span, const frl_call *call) {
    frl_slot *slot = frl_slot_in(span);
    if (slot && slot->lender == call) slot->lender = NULL;
}

void frl_keep_until_released(const frl_span *span, int after_one_call) {
    frl_slot *slot = frl_slot_in(span);
    if (!slot) return;
    slot->closure->owns_itself = 1;
    slot->closure->is_once = after_one_call;
    Py_INCREF(slot->closure);
}

static void frl_release_closure(frl_closure *closure) {
    frl_revoke_closure(closure);
    if (!closure->owns_itself) return;
    closure->owns_itself = 0;
    Py_DECREF(closure);
}
