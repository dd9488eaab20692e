/*
 * A function pointer of its own for each callback that has no user data.
 *
 * A block of thunks lies before a block of their records, and is never written once it is executable. A thunk notes
 * its closure for this thread and goes on to the typed trampoline, so it needs to know nothing of the signature.
 */

typedef struct frl_thunk {
    frl_code(FRL_STUB_CALLEE *enter)(const struct frl_thunk *thunk);
    frl_code trampoline;
    uintptr_t closure_id;
    struct frl_thunk *next;
} frl_thunk;

void *frl_thunk_closure(void) {
    return frl_this_thread()->entering;
}

/* A multiple of every page size in use. A thunk lies this far before its record. */
enum { FRL_THUNK_BLOCK = 1 << 16 };

static frl_code frl_thunk_code(const frl_thunk *thunk) {
    return (frl_code)((uintptr_t)thunk - FRL_THUNK_BLOCK);
}

#ifdef FRL_HAS_THUNKS
/* Apart, so that the usual path calls nothing and has no registers to save. */
static FRL_NOINLINE FRL_STUB_CALLEE frl_thread *frl_find_thread_for_stub(void) {
    return frl_find_thread();
}

static FRL_STUB_CALLEE frl_code frl_enter_thunk(const frl_thunk *thunk) {
    frl_thread *thread = FRL_LOAD_RELAXED(&frl_recent_thread);
    if (FRL_UNLIKELY(!frl_is_this_thread(thread))) thread = frl_find_thread_for_stub();
    thread->entering = (void *)FRL_LOAD_RELAXED(&thunk->closure_id);
    return thunk->trampoline;
}

/* The stub takes the place of the first few thunks. */
static int frl_add_thunk_block(void) {
    enum { FIRST = (sizeof frl_stub_code / (sizeof(frl_thunk)) + 1) * sizeof(frl_thunk) };
    unsigned char *code = frl_map_pages(2 * FRL_THUNK_BLOCK);
    if (!code) return frl_fail(PyExc_MemoryError, "no memory for a callback");
    memcpy(code, frl_stub_code, sizeof frl_stub_code);
    for (int32_t offset = FIRST; offset < FRL_THUNK_BLOCK; offset += (int32_t)sizeof(frl_thunk))
        frl_write_thunk(code + offset, FRL_THUNK_BLOCK, -offset);
    if (frl_make_executable(code, FRL_THUNK_BLOCK) != 0) {
        frl_unmap_pages(code, 2 * FRL_THUNK_BLOCK);
        return frl_fail(PyExc_OSError,
                        "a callback with no user data needs executable memory, which this system refuses");
    }
    frl_shared->fresh_thunks = (frl_thunk *)(code + FRL_THUNK_BLOCK + FIRST);
    frl_shared->fresh_thunk_count = (FRL_THUNK_BLOCK - FIRST) / sizeof(frl_thunk);
    return 0;
}

static frl_thunk *frl_new_thunk(void) {
    if (!frl_shared->fresh_thunk_count && frl_add_thunk_block() < 0) return NULL;
    frl_shared->fresh_thunk_count--;
    frl_shared->fresh_thunks->enter = frl_enter_thunk;
    return frl_shared->fresh_thunks++;
}
#else
static frl_thunk *frl_new_thunk(void) {
    frl_fail(PyExc_NotImplementedError, "a callback with no user data is not supported on this platform");
    return NULL;
}
#endif
