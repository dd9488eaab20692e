/*
 * Python takes a large stack for granted, and importing NumPy overruns a small one. A call from a small thread, a
 * coroutine or koffi therefore moves to a spare stack.
 */

enum { FRL_ROOMY_STACK = 512 << 10 };

/* Its argument is the first member of a larger struct. */
typedef struct frl_errand {
    int (*run)(struct frl_errand *errand, frl_caller *caller);
    int status;
} frl_errand;

static void frl_measure_stack(frl_caller *caller) {
    caller->roomy_to = UINTPTR_MAX;
#ifdef __GLIBC__
    pthread_attr_t attributes;
    void *bottom;
    size_t size;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0) return;
    if (pthread_attr_getstack(&attributes, &bottom, &size) == 0) {
        caller->roomy_from = (uintptr_t)bottom + FRL_ROOMY_STACK;
        caller->roomy_to = (uintptr_t)bottom + size;
    }
    pthread_attr_destroy(&attributes);
#endif
}

static void frl_free_spare_stack(frl_caller *caller) {
    if (caller->spare_stack) munmap(caller->spare_stack, FRL_SPARE_STACK);
}

#ifdef __GLIBC__
static __thread frl_errand *frl_moved_errand;

static void frl_run_moved_errand(void) {
    frl_errand *errand = frl_moved_errand;
    errand->status = errand->run(errand, &frl_this_caller);
}

static FRL_NOINLINE int frl_run_on_spare_stack(frl_errand *errand, frl_caller *caller) {
    if (!frl_python_can_change_stacks())
        return frl_report(FRL_NOT_STARTED,
                          "this Python cannot be called from a coroutine, from Node or with under %d KiB of stack; "
                          "use Python 3.14.1 or later",
                          FRL_ROOMY_STACK >> 10);
    if (!caller->spare_stack) {
        int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE;
        char *stack = mmap(NULL, FRL_SPARE_STACK, PROT_READ | PROT_WRITE, flags, -1, 0);
        if (stack == MAP_FAILED) return frl_report(FRL_NOT_STARTED, "MemoryError: there is no room for Python's stack");
        mprotect(stack, FRL_STACK_GUARD, PROT_NONE);
        caller->spare_stack = stack;
    }
    ucontext_t here, there;
    getcontext(&there);
    there.uc_stack = (stack_t){.ss_sp = caller->spare_stack, .ss_size = FRL_SPARE_STACK};
    there.uc_link = &here;
    makecontext(&there, frl_run_moved_errand, 0);
    frl_moved_errand = errand;
    caller->is_on_spare_stack = 1;
    swapcontext(&here, &there);
    caller->is_on_spare_stack = 0;
    return errand->status;
}
#endif

static inline int frl_run_with_room(frl_errand *errand) {
    frl_caller *caller = frl_find_caller();
#ifdef __GLIBC__
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (FRL_UNLIKELY(here < caller->roomy_from || here > caller->roomy_to) && !caller->is_on_spare_stack)
        return frl_run_on_spare_stack(errand, caller);
#endif
    return errand->run(errand, caller);
}
