/*
 * A Python callable as C holds it. C never gets the closure's address, only an id: a slot's index and how often that
 * slot has been used. An id that is stale, or that is not ours at all, is therefore recognised.
 */

typedef struct fr_callback_state {
    fr_map shared_closures;
    /* Released thunks wait in line, so that C calling one too late most likely finds it still unused. */
    fr_thunk *oldest_thunk, *newest_thunk;
    size_t waiting_thunks;
} fr_callback_state;

enum { FR_THUNK_QUARANTINE = 1024, FR_FIRST_CHUNK = 64, FR_SLOT_INDEX_BITS = 28 };

/* Each chunk is twice the one before, and none ever moves. */
static fr_slot **fr_chunk_of(size_t index, size_t *offset, size_t *length) {
    size_t chunk = 0;
    for (*length = FR_FIRST_CHUNK; index >= *length; *length *= 2, chunk++)
        index -= *length;
    *offset = index;
    return &fr_shared->slot_chunks[chunk];
}

/* NULL unless the id is live. Needs no GIL, but without it the answer may be out of date at once. */
static fr_slot *fr_find_slot(uintptr_t id) {
    size_t offset, length, index = id & (((uintptr_t)1 << FR_SLOT_INDEX_BITS) - 1);
    if (index >= __atomic_load_n(&fr_shared->slot_count, __ATOMIC_ACQUIRE)) return NULL;
    fr_slot *slot = *fr_chunk_of(index, &offset, &length) + offset;
    return __atomic_load_n(&slot->id, __ATOMIC_RELAXED) == id ? slot : NULL;
}

static void fr_advance_generation(fr_slot *slot) {
    uintptr_t step = (uintptr_t)1 << FR_SLOT_INDEX_BITS;
    __atomic_store_n(&slot->id, slot->id + step ? slot->id + step : step, __ATOMIC_RELAXED);
}

static fr_slot *fr_take_slot(void) {
    fr_slot *slot = fr_shared->free_slots;
    if (slot) {
        fr_shared->free_slots = slot->next_free;
        return slot;
    }
    size_t offset, length, index = fr_shared->slot_count;
    fr_slot **chunk = fr_chunk_of(index, &offset, &length);
    if (index >> FR_SLOT_INDEX_BITS || (!*chunk && !(*chunk = calloc(length, sizeof **chunk))))
        return (fr_slot *)PyErr_NoMemory();
    slot = *chunk + offset;
    slot->id = index;
    fr_advance_generation(slot);
    __atomic_store_n(&fr_shared->slot_count, index + 1, __ATOMIC_RELEASE);
    return slot;
}

static fr_thunk *fr_take_thunk(fr_callback_state *state) {
    if (state->waiting_thunks <= FR_THUNK_QUARANTINE) return fr_new_thunk();
    fr_thunk *thunk = state->oldest_thunk;
    state->oldest_thunk = thunk->next;
    state->waiting_thunks--;
    return thunk;
}

static void fr_return_thunk(fr_callback_state *state, fr_thunk *thunk) {
    *(state->waiting_thunks++ ? &state->newest_thunk->next : &state->oldest_thunk) = thunk;
    state->newest_thunk = thunk;
}

/* From here on, C's pointers lead nowhere. */
static void fr_revoke_closure(fr_closure *closure) {
    fr_slot *slot = closure->slot;
    if (!slot) return;
    closure->slot = NULL;
    fr_advance_generation(slot);
    slot->closure = NULL;
    slot->lender = NULL;
    __atomic_store_n(&slot->blocking_thread, NULL, __ATOMIC_RELAXED);
    slot->next_free = fr_shared->free_slots;
    fr_shared->free_slots = slot;
    if (closure->thunk) fr_return_thunk(closure->callback->state, closure->thunk);
    if (closure->shared_key) fr_map_remove(&closure->callback->state->shared_closures, closure->shared_key);
}

static void fr_closure_dealloc(fr_closure *closure) {
    PyObject_GC_UnTrack(closure);
    fr_revoke_closure(closure);
    fr_drop_keepers(&closure->returned);
    Py_XDECREF(closure->returned_texts);
    fr_drop(closure->callable);
    PyTypeObject *python_type = Py_TYPE(closure);
    PyObject_GC_Del(closure);
    Py_DECREF(python_type);
}

static int fr_closure_traverse(fr_closure *closure, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(closure));
    Py_VISIT(closure->callable);
    return fr_visit_keepers(closure->returned, visit, arg);
}

static PyTypeObject *fr_make_closure_type(void) {
    PyType_Slot slots[] = {{Py_tp_dealloc, fr_closure_dealloc}, {Py_tp_traverse, fr_closure_traverse}, {0, NULL}};
    return fr_make_type("ferrule.Closure", sizeof(fr_closure), FR_INTERNAL_TYPE, slots, NULL);
}

static fr_closure *fr_new_closure(PyObject *callable, fr_callback *callback) {
    fr_closure *closure = PyObject_GC_New(fr_closure, fr_shared->closure_type);
    if (!closure) return NULL;
    memset(&closure->callable, 0, sizeof *closure - offsetof(fr_closure, callable));
    closure->callable = Py_NewRef(callable);
    closure->callback = callback;
    PyObject_GC_Track(closure);
    closure->slot = fr_take_slot();
    if (closure->slot && !callback->has_user_data) closure->thunk = fr_take_thunk(callback->state);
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
static void fr_callable_parts(PyObject *callable, void *parts[2]) {
    int is_method = PyMethod_Check(callable), is_built_in = PyCFunction_Check(callable);
    parts[0] = is_method     ? (void *)PyMethod_GET_FUNCTION(callable)
               : is_built_in ? (void *)((PyCFunctionObject *)callable)->m_ml
                             : callable;
    parts[1] = is_method ? PyMethod_GET_SELF(callable) : is_built_in ? ((PyCFunctionObject *)callable)->m_self : NULL;
}

/* A closure has one lender, which gets the exceptions from C's threads, so calls that overlap cannot share one. */
static int fr_is_lent_elsewhere(const fr_closure *closure) {
    const fr_call *lender = closure->slot->lender;
    return lender && lender->thread != fr_this_thread();
}

static fr_closure *fr_closure_for(PyObject *callable, fr_callback *callback, unsigned flags) {
    if (!callback->state && !(callback->state = fr_allocate_table(sizeof *callback->state))) return NULL;
    void *parts[2], *known_parts[2];
    fr_callable_parts(callable, parts);
    uintptr_t key = fr_pair_key(parts[0], parts[1]);
    fr_map *shared = flags & FR_SHARED_CLOSURE ? &callback->state->shared_closures : NULL;
    fr_closure *known = shared ? fr_map_get(shared, key) : NULL;
    if (known) fr_callable_parts(known->callable, known_parts);
    if (known && memcmp(parts, known_parts, sizeof parts) == 0 && !fr_is_lent_elsewhere(known))
        return (fr_closure *)Py_NewRef(known);

    if (fr_check_arity(callable, callback->arity) < 0) return NULL;
    fr_closure *closure = fr_new_closure(callable, callback);
    if (!closure || !shared || fr_map_get(shared, key)) return closure;
    if (fr_map_put(shared, key, closure) == 0)
        closure->shared_key = key;
    else
        Py_CLEAR(closure);
    return closure;
}

void fr_lend_code(fr_span *span, fr_code code) {
    fr_lend_raw(span, NULL);
    span->code = code;
}

/* A Pointer that was cast from another binding's function is what keeps that function alive. */
static int fr_lend_function_pointer(fr_object *pointer, fr_span *span, const fr_type *type) {
    if (!fr_same_type(pointer->type, type))
        return fr_expected((PyObject *)pointer, "a function of type %s", type->name);
    if (pointer->owner) span->source = (PyObject *)pointer;
    span->code = (fr_code)pointer->address;
    return fr_check_open(pointer);
}

int fr_get_callback(PyObject *value, fr_span *span, const fr_type *type, fr_callback *callback, unsigned flags) {
    fr_lend_code(span, NULL);
    if (value == fr_shared->null || (value == Py_None && flags & FR_NULLABLE)) return 0;
    const fr_function *function = fr_bound_function(value);
    if (function && function->native && strcmp(function->signature, fr_signature_of(type)) == 0) {
        span->code = function->native;
        return 0;
    }
    if (Py_TYPE(value) == fr_shared->pointer_type) return fr_lend_function_pointer((fr_object *)value, span, type);
    if (!callback || !PyCallable_Check(value) || fr_is_object(value)) {
        fr_expected(value, callback ? "a callable" : "a C function of type %s", type->name);
        if (value == Py_None) fr_append_hint("pass ffi.NULL if C allows a null pointer here");
        return -1;
    }
    fr_closure *closure = fr_closure_for(value, callback, flags);
    if (!closure) return -1;
    span->source = (PyObject *)closure;
    span->holds = FR_HOLDS_REFERENCE;
    span->traits = FR_SPAN_CLOSURE;
    span->data = (void *)closure->slot->id;
    span->code = closure->thunk ? fr_thunk_code(closure->thunk) : callback->trampoline;
    return 0;
}

/* NULL for a C function, and for a closure that has been released. */
static fr_slot *fr_slot_in(const fr_span *span) {
    return span->traits & FR_SPAN_CLOSURE ? fr_find_slot((uintptr_t)span->data) : NULL;
}

void fr_lend_callback(const fr_span *span, fr_call *call, const fr_function *function, int is_nogil) {
    fr_slot *slot = fr_slot_in(span);
    if (!slot || slot->lender) return;
    __atomic_store_n(&slot->lender, call, __ATOMIC_RELAXED);
    slot->lender_name = function->name;
    __atomic_store_n(&slot->blocking_thread, is_nogil ? NULL : fr_this_thread(), __ATOMIC_RELEASE);
}

void fr_recall_callback(const fr_span *span, const fr_call *call) {
    fr_slot *slot = fr_slot_in(span);
    if (!slot || slot->lender != call) return;
    __atomic_store_n(&slot->lender, NULL, __ATOMIC_RELAXED);
    __atomic_store_n(&slot->blocking_thread, NULL, __ATOMIC_RELAXED);
}

void fr_keep_until_released(const fr_span *span, int after_one_call) {
    fr_slot *slot = fr_slot_in(span);
    if (!slot) return;
    slot->closure->owns_itself = 1;
    slot->closure->is_once = after_one_call;
    Py_INCREF(slot->closure);
}

static void fr_release_closure(fr_closure *closure) {
    fr_revoke_closure(closure);
    if (!closure->owns_itself) return;
    closure->owns_itself = 0;
    Py_DECREF(closure);
}
