/*
 * A function pointer of its own for each callback that has no user data.
 *
 * A page of identical thunks lies before a page of their records, and is never written once it is executable.
 * A thunk loads its record's address and jumps to a stub. The stub saves the argument registers, notes the closure
 * for this thread, and jumps to the typed trampoline, so it needs to know nothing of the signature.
 */

typedef struct frl_thunk {
    frl_code stub;
    frl_code trampoline;
    uintptr_t closure_id;
    struct frl_thunk *next;
} frl_thunk;

FRL_API frl_code frl_thunk_entered(const frl_thunk *thunk);
__attribute__((__used__)) frl_code frl_thunk_entered(const frl_thunk *thunk) {
    frl_this_thread()->entering = (void *)__atomic_load_n(&thunk->closure_id, __ATOMIC_RELAXED);
    return thunk->trampoline;
}

void *frl_thunk_closure(void) {
    return frl_this_thread()->entering;
}

#if defined(__x86_64__) && defined(__ELF__)
#define FRL_HAS_THUNKS 1

FRL_API void frl_thunk_stub(void);
__asm__(".pushsection .text.frl_thunk_stub, \"ax\", @progbits\n"
        ".globl frl_thunk_stub\n"
        ".hidden frl_thunk_stub\n"
        ".type frl_thunk_stub, @function\n"
        "frl_thunk_stub:\n"
        "    endbr64\n"
        "    sub $184, %rsp\n"
        "    mov %rdi, 128(%rsp); mov %rsi, 136(%rsp); mov %rdx, 144(%rsp)\n"
        "    mov %rcx, 152(%rsp); mov %r8, 160(%rsp); mov %r9, 168(%rsp)\n"
        "    .irp n, 0, 1, 2, 3, 4, 5, 6, 7\n"
        "    movups %xmm\\n, 16 * \\n(%rsp)\n"
        "    .endr\n"
        "    mov %r10, %rdi\n"
        "    call frl_thunk_entered\n"
        "    .irp n, 0, 1, 2, 3, 4, 5, 6, 7\n"
        "    movups 16 * \\n(%rsp), %xmm\\n\n"
        "    .endr\n"
        "    mov 128(%rsp), %rdi; mov 136(%rsp), %rsi; mov 144(%rsp), %rdx\n"
        "    mov 152(%rsp), %rcx; mov 160(%rsp), %r8; mov 168(%rsp), %r9\n"
        "    add $184, %rsp\n"
        "    jmp *%rax\n"
        ".size frl_thunk_stub, . - frl_thunk_stub\n"
        ".popsection\n");

static void frl_write_thunk(unsigned char *code, size_t distance) {
    static const unsigned char instructions[] = {
        0xF3, 0x0F, 0x1E, 0xFA,          /* endbr64 */
        0x4C, 0x8D, 0x15, 0,    0, 0, 0, /* lea record(%rip), %r10 */
        0x41, 0xFF, 0x22,                /* jmp *(%r10) */
    };
    enum { OPERAND = 7, AFTER_LEA = 11 };
    memcpy(code, instructions, sizeof instructions);
    memcpy(code + OPERAND, &(int32_t){(int32_t)distance - AFTER_LEA}, sizeof(int32_t));
}

#elif defined(__aarch64__) && defined(__ELF__)
#define FRL_HAS_THUNKS 1

FRL_API void frl_thunk_stub(void);
__asm__(".pushsection .text.frl_thunk_stub, \"ax\", %progbits\n"
        ".balign 4\n"
        ".globl frl_thunk_stub\n"
        ".hidden frl_thunk_stub\n"
        ".type frl_thunk_stub, %function\n"
        "frl_thunk_stub:\n"
        "    hint 34\n" /* bti c */
        "    stp x29, x30, [sp, -224]!\n"
        "    stp x0, x1, [sp, 16]; stp x2, x3, [sp, 32]; stp x4, x5, [sp, 48]; stp x6, x7, [sp, 64]\n"
        "    str x8, [sp, 80]\n"
        "    stp q0, q1, [sp, 96]; stp q2, q3, [sp, 128]; stp q4, q5, [sp, 160]; stp q6, q7, [sp, 192]\n"
        "    mov x0, x17\n"
        "    bl frl_thunk_entered\n"
        "    mov x16, x0\n"
        "    ldp q0, q1, [sp, 96]; ldp q2, q3, [sp, 128]; ldp q4, q5, [sp, 160]; ldp q6, q7, [sp, 192]\n"
        "    ldr x8, [sp, 80]\n"
        "    ldp x0, x1, [sp, 16]; ldp x2, x3, [sp, 32]; ldp x4, x5, [sp, 48]; ldp x6, x7, [sp, 64]\n"
        "    ldp x29, x30, [sp], 224\n"
        "    br x16\n"
        ".size frl_thunk_stub, . - frl_thunk_stub\n"
        ".popsection\n");

static void frl_write_thunk(unsigned char *code, size_t distance) {
    const uint32_t instructions[] = {
        0x10000011 | (uint32_t)(distance / 4) << 5, /* adr x17, record */
        0xF9400230,                                 /* ldr x16, [x17] */
        0xD61F0200,                                 /* br x16 */
    };
    memcpy(code, instructions, sizeof instructions);
}
#endif

/* A multiple of every page size in use. A thunk lies this far before its record. */
enum { FRL_THUNK_BLOCK = 1 << 16 };

static frl_code frl_thunk_code(const frl_thunk *thunk) {
    return (frl_code)((uintptr_t)thunk - FRL_THUNK_BLOCK);
}

static frl_thunk *frl_new_thunk(void) {
#ifdef FRL_HAS_THUNKS
    if (!frl_shared->fresh_thunk_count) {
        unsigned char *code =
            mmap(NULL, 2 * FRL_THUNK_BLOCK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (code == MAP_FAILED) return (frl_thunk *)PyErr_NoMemory();
        for (size_t offset = 0; offset < FRL_THUNK_BLOCK; offset += sizeof(frl_thunk))
            frl_write_thunk(code + offset, FRL_THUNK_BLOCK);
        __builtin___clear_cache((char *)code, (char *)code + FRL_THUNK_BLOCK);
        if (mprotect(code, FRL_THUNK_BLOCK, PROT_READ | PROT_EXEC) < 0) {
            munmap(code, 2 * FRL_THUNK_BLOCK);
            frl_fail(PyExc_OSError, "a callback with no user data needs executable memory, which this system refuses");
            return NULL;
        }
        frl_shared->fresh_thunks = (frl_thunk *)(code + FRL_THUNK_BLOCK);
        frl_shared->fresh_thunk_count = FRL_THUNK_BLOCK / sizeof(frl_thunk);
    }
    frl_shared->fresh_thunk_count--;
    frl_shared->fresh_thunks->stub = frl_thunk_stub;
    return frl_shared->fresh_thunks++;
#else
    frl_fail(PyExc_NotImplementedError, "a callback with no user data is not supported on this platform");
    return NULL;
#endif
}
