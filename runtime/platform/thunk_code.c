/*
 * The machine code of thunks. It is data, because assembly differs between object formats and Microsoft's compiler
 * takes none.
 *
 * A thunk loads its record's address and jumps to the stub. The stub saves the argument registers of every calling
 * convention, passes the record to the function that it starts with, and jumps to the address that comes back.
 * The distances that frl_write_thunk takes count from the thunk's first byte.
 */

#if (defined(__x86_64__) && !defined(__ILP32__)) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define FRL_HAS_THUNKS 1

/* Under this convention the callee itself preserves rdi, rsi and xmm6 to xmm15, which the stub can then leave alone. */
#ifdef _WIN32
#define FRL_STUB_CALLEE
#else
#define FRL_STUB_CALLEE __attribute__((__ms_abi__))
#endif

/* clang-format off */
static const unsigned char frl_stub_code[] = {
    0x51, 0x52, 0x41, 0x50, 0x41, 0x51,                         /* push rcx, rdx, r8, r9 */
    0x48, 0x81, 0xEC, 136, 0, 0, 0,                             /* sub rsp, 136 */
    0x0F, 0x11, 0x44, 0x24, 32, 0x0F, 0x11, 0x4C, 0x24, 48,     /* movups [rsp + 32...], xmm0, xmm1 */
    0x0F, 0x11, 0x54, 0x24, 64, 0x0F, 0x11, 0x5C, 0x24, 80,     /* xmm2, xmm3 */
    0x0F, 0x11, 0x64, 0x24, 96, 0x0F, 0x11, 0x6C, 0x24, 112,    /* xmm4, xmm5 */
    0x4C, 0x89, 0xD1,                                           /* mov rcx, r10 */
    0x41, 0xFF, 0x12,                                           /* call [r10] */
    0x0F, 0x10, 0x44, 0x24, 32, 0x0F, 0x10, 0x4C, 0x24, 48,     /* movups xmm0, xmm1, [rsp + 32...] */
    0x0F, 0x10, 0x54, 0x24, 64, 0x0F, 0x10, 0x5C, 0x24, 80,     /* xmm2, xmm3 */
    0x0F, 0x10, 0x64, 0x24, 96, 0x0F, 0x10, 0x6C, 0x24, 112,    /* xmm4, xmm5 */
    0x48, 0x81, 0xC4, 136, 0, 0, 0,                             /* add rsp, 136 */
    0x41, 0x59, 0x41, 0x58, 0x5A, 0x59,                         /* pop r9, r8, rdx, rcx */
    0xFF, 0xE0,                                                 /* jmp rax */
};

static void frl_write_thunk(unsigned char *code, int32_t to_record, int32_t to_stub) {
    static const unsigned char instructions[] = {
        0xF3, 0x0F, 0x1E, 0xFA,       /* endbr64 */
        0x4C, 0x8D, 0x15, 0, 0, 0, 0, /* lea r10, [rip + record] */
        0xE9, 0, 0, 0, 0,             /* jmp stub */
    };
    memcpy(code, instructions, sizeof instructions);
    memcpy(code + 7, &(int32_t){to_record - 11}, 4);
    memcpy(code + 12, &(int32_t){to_stub - 16}, 4);
}
/* clang-format on */

#elif defined(__i386__) || defined(_M_IX86)
#define FRL_HAS_THUNKS 1
#define FRL_STUB_CALLEE

/* clang-format off */
static const unsigned char frl_stub_code[] = {
    0x50, 0x51, 0x52,       /* push eax, ecx, edx */
    0x8B, 0x44, 0x24, 12,   /* mov eax, [esp + 12]: the record */
    0x50, 0x50, 0x50,       /* push eax, twice more for alignment */
    0xFF, 0x10,             /* call [eax] */
    0x83, 0xC4, 12,         /* add esp, 12 */
    0x89, 0x44, 0x24, 12,   /* mov [esp + 12], eax */
    0x5A, 0x59, 0x58,       /* pop edx, ecx, eax */
    0xC3,                   /* ret, since no register is free to jump through */
};
/* clang-format on */

static void frl_write_thunk(unsigned char *code, int32_t to_record, int32_t to_stub) {
    code[0] = 0x68; /* push record */
    memcpy(code + 1, &(uintptr_t){(uintptr_t)code + (uintptr_t)to_record}, 4);
    code[5] = 0xE9; /* jmp stub */
    memcpy(code + 6, &(int32_t){to_stub - 10}, 4);
}

/* Instructions are little-endian whatever the data is, and arm64e wants every code pointer signed. */
#elif (defined(__AARCH64EL__) && !defined(__arm64e__)) || defined(_M_ARM64)
#define FRL_HAS_THUNKS 1
#define FRL_STUB_CALLEE

static const uint32_t frl_stub_code[] = {
    0xA9B27BFD, /* stp x29, x30, [sp, -224]! */
    0xA90107E0, /* stp x0, x1, [sp, 16] */
    0xA9020FE2, /* stp x2, x3, [sp, 32] */
    0xA90317E4, /* stp x4, x5, [sp, 48] */
    0xA9041FE6, /* stp x6, x7, [sp, 64] */
    0xF9002BE8, /* str x8, [sp, 80] */
    0xAD0307E0, /* stp q0, q1, [sp, 96] */
    0xAD040FE2, /* stp q2, q3, [sp, 128] */
    0xAD0517E4, /* stp q4, q5, [sp, 160] */
    0xAD061FE6, /* stp q6, q7, [sp, 192] */
    0xAA1103E0, /* mov x0, x17 */
    0xF9400230, /* ldr x16, [x17] */
    0xD63F0200, /* blr x16 */
    0xAA0003F0, /* mov x16, x0 */
    0xAD4307E0, /* ldp q0, q1, [sp, 96] */
    0xAD440FE2, /* ldp q2, q3, [sp, 128] */
    0xAD4517E4, /* ldp q4, q5, [sp, 160] */
    0xAD461FE6, /* ldp q6, q7, [sp, 192] */
    0xF9402BE8, /* ldr x8, [sp, 80] */
    0xA94107E0, /* ldp x0, x1, [sp, 16] */
    0xA9420FE2, /* ldp x2, x3, [sp, 32] */
    0xA94317E4, /* ldp x4, x5, [sp, 48] */
    0xA9441FE6, /* ldp x6, x7, [sp, 64] */
    0xA8CE7BFD, /* ldp x29, x30, [sp], 224 */
    0xD61F0200, /* br x16 */
};

static void frl_write_thunk(unsigned char *code, int32_t to_record, int32_t to_stub) {
    const uint32_t instructions[] = {
        0x10000011 | (uint32_t)(to_record / 4) << 5,            /* adr x17, record */
        0x14000000 | ((uint32_t)(to_stub / 4 - 1) & 0x3FFFFFF), /* b stub */
    };
    memcpy(code, instructions, sizeof instructions);
}

#else
#define FRL_STUB_CALLEE
#endif
