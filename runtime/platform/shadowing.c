/*
 * Linux looks a name up in what the process loaded first, and only then in a module's own libraries. A library's `step`
 * or `crc32` would so be the C library's, or that of the zlib which Python links. This gives the module and the
 * libraries that came with it the definitions that they would have in a C program.
 *
 * It leaves alone what LD_PRELOAD overrides, references to a version of a symbol, and the allocator, of which a
 * process can have only one. RTLD_DEEPBIND, which would do the rest, does not.
 */

#include <dlfcn.h>
#include <elf.h>
#include <sys/mman.h>
#include <unistd.h>

#if UINTPTR_MAX > 0xFFFFFFFF
#define FRL_ELF(name) Elf64_##name
#define FRL_SYMBOL_INDEX ELF64_R_SYM
#else
#define FRL_ELF(name) Elf32_##name
#define FRL_SYMBOL_INDEX ELF32_R_SYM
#endif

/* How `struct dl_phdr_info` starts. */
typedef struct {
    uintptr_t base;
    const char *path;
    const FRL_ELF(Phdr) * segments;
    FRL_ELF(Half) segment_count;
} frl_image;

/* `Dl_info`. */
typedef struct {
    const char *path;
    void *base;
    const char *name;
    void *address;
} frl_address_info;

/* The C library declares these only under _GNU_SOURCE, for which a generated file may be too late. */
extern int frl_each_image(int (*visit)(frl_image *, size_t, void *), void *data) __asm__("dl_iterate_phdr");
extern int frl_describe_address(const void *address, frl_address_info *info) __asm__("dladdr");
#define FRL_WHOLE_PROCESS ((void *)0) /* RTLD_DEFAULT */

/* The loaded files in order: the program, what was preloaded, its libraries, and so on to the module and its own. */
typedef struct {
    struct frl_loaded {
        frl_image image;
        int is_used_by_module; /* it was there before, and the module had to be redirected to it */
    } *files;
    int count, capacity;
    int first_needed, module;
    void *module_handle;
} frl_process;

static int frl_note_image(frl_image *image, size_t size, void *data) {
    frl_process *process = data;
    (void)size;
    if (process->count < process->capacity) process->files[process->count].image = *image;
    process->count++;
    return 0;
}

static const FRL_ELF(Phdr) * frl_segment_at(const frl_image *image, unsigned kind, uintptr_t address) {
    for (int at = 0; at < image->segment_count; at++) {
        const FRL_ELF(Phdr) *segment = &image->segments[at];
        if (segment->p_type == kind && address - image->base - segment->p_vaddr < segment->p_memsz) return segment;
    }
    return NULL;
}

/* The index of the file that holds an address, or -1. */
static int frl_file_of(const frl_process *process, uintptr_t address) {
    for (int at = 0; at < process->count; at++)
        if (frl_segment_at(&process->files[at].image, PT_LOAD, address)) return at;
    return -1;
}

/* The first entry of the dynamic section with that tag, or 0. */
static uintptr_t frl_dynamic_value(const frl_image *image, long tag) {
    for (int at = 0; at < image->segment_count; at++) {
        if (image->segments[at].p_type != PT_DYNAMIC) continue;
        const FRL_ELF(Dyn) *entry = (const void *)(image->base + image->segments[at].p_vaddr);
        for (; entry->d_tag != DT_NULL; entry++)
            if (entry->d_tag == tag) return entry->d_un.d_val;
    }
    return 0;
}

/* glibc has added the base to these on most processors, and musl has not. */
static const void *frl_dynamic_table(const frl_image *image, long tag) {
    uintptr_t address = frl_dynamic_value(image, tag);
    return (const void *)(address && address < image->base ? image->base + address : address);
}

/* The index of the program's first library. What lies between the two was preloaded. */
static int frl_first_needed(const frl_process *process) {
    const char *names = frl_dynamic_table(&process->files[0].image, DT_STRTAB);
    const char *needed = names ? names + frl_dynamic_value(&process->files[0].image, DT_NEEDED) : "";
    for (int at = 1; at < process->count; at++) {
        const char *path = process->files[at].image.path, *slash = strrchr(path, '/');
        if (strcmp(path, needed) == 0 || (slash && strcmp(slash + 1, needed) == 0)) return at;
    }
    return 1;
}

/* A sanitizer is preloaded to stand in for the C library, and would pass a call on to that. */
static int frl_is_override(const frl_process *process, int file) {
    if (file <= 0 || file >= process->first_needed) return 0;
    return file != frl_file_of(process, (uintptr_t)dlsym(FRL_WHOLE_PROCESS, "__sanitizer_set_report_path"));
}

/* C++'s names, the compiler's, Python's and the allocator's have to mean one thing in the whole process. */
static int frl_is_process_wide(const char *name) {
    static const char allocator[][19] = {"malloc",  "calloc",        "realloc",        "reallocarray",
                                         "free",    "cfree",         "memalign",       "valloc",
                                         "pvalloc", "aligned_alloc", "posix_memalign", "malloc_usable_size"};
    if (name[0] == '_') return name[1] == '_' || (name[1] >= 'A' && name[1] <= 'Z');
    if (name[0] == 'P' && name[1] == 'y') return 1;
    for (size_t at = 0; at < FRL_COUNT(allocator); at++)
        if (name[0] == allocator[at][0] && strcmp(name, allocator[at]) == 0) return 1;
    return 0;
}

/* Whether the loader could have found `address` under that name. dlsym does not see an obsolete symbol such as `step`.
 */
static int frl_is_definition_of(const char *name, uintptr_t address) {
    frl_address_info info;
    if ((uintptr_t)dlsym(FRL_WHOLE_PROCESS, name) == address) return 1;
    return frl_describe_address((void *)address, &info) && info.name && strcmp(info.name, name) == 0;
}

static int frl_overwrite(const frl_image *image, void *slot, uintptr_t value) {
    const uintptr_t page_size = (uintptr_t)sysconf(_SC_PAGESIZE), page = (uintptr_t)slot & -page_size;
    const FRL_ELF(Phdr) *segment = frl_segment_at(image, PT_LOAD, (uintptr_t)slot);
    if (!segment || !(segment->p_flags & PF_W)) return -1;
    /* The loader has made the whole pages of this part read-only. */
    const FRL_ELF(Phdr) *sealed = frl_segment_at(image, PT_GNU_RELRO, (uintptr_t)slot);
    const int is_sealed = sealed && page + page_size <= image->base + sealed->p_vaddr + sealed->p_memsz;
    if (is_sealed && mprotect((void *)page, page_size, PROT_READ | PROT_WRITE) != 0) return -1;
    memcpy(slot, &value, sizeof value);
    if (is_sealed) mprotect((void *)page, page_size, PROT_READ);
    return 0;
}

/* `slot`, in that file, holds the address of `symbol` plus `addend`, unless it is of another kind or has changed. */
static void frl_redirect(frl_process *process, int file, const FRL_ELF(Sym) * symbol, const char *name, void *slot,
                         uintptr_t addend, int is_call) {
    const frl_image *image = &process->files[file].image;
    uintptr_t found;
    memcpy(&found, slot, sizeof found);
    found -= addend;
    if (found == image->base + symbol->st_value || frl_is_process_wide(name)) return;
    /* A call that is not bound yet leads back into its own file. */
    const int is_unbound = is_call && frl_segment_at(image, PT_LOAD, found);
    if (is_unbound) found = (uintptr_t)dlsym(FRL_WHOLE_PROCESS, name);
    const int provider = frl_file_of(process, found);
    if (!is_unbound && (provider < 0 || provider >= process->module)) return;

    const uintptr_t wanted = (uintptr_t)dlsym(process->module_handle, name);
    const int owner = frl_file_of(process, wanted);
    if (owner < 0 || (wanted == found && !is_unbound) || frl_is_override(process, provider)) return;
    /* A program that links the same library holds its variables. */
    if (provider == 0 && owner < process->module) return;
    if (!is_call && !frl_is_definition_of(name, found)) return;

    if (frl_overwrite(image, slot, wanted + addend) != 0)
        fprintf(stderr, "ferrule: warning: %s uses another library's `%s`; rename it\n", image->path, name);
    if (file == process->module && wanted != found) process->files[owner].is_used_by_module = 1;
}

static void frl_redirect_table(frl_process *process, int file, long table_tag, long size_tag, int has_addends) {
    const frl_image *image = &process->files[file].image;
    const char *table = frl_dynamic_table(image, table_tag), *names = frl_dynamic_table(image, DT_STRTAB);
    const FRL_ELF(Sym) *symbols = frl_dynamic_table(image, DT_SYMTAB);
    const FRL_ELF(Half) *versions = frl_dynamic_table(image, DT_VERSYM);
    const size_t size = frl_dynamic_value(image, size_tag);
    for (size_t at = 0; table && at < size; at += has_addends ? sizeof(FRL_ELF(Rela)) : sizeof(FRL_ELF(Rel))) {
        const FRL_ELF(Rela) *entry = (const void *)(table + at);
        const size_t index = FRL_SYMBOL_INDEX(entry->r_info);
        const FRL_ELF(Sym) *symbol = &symbols[index];
        if (index == 0 || ELF32_ST_TYPE(symbol->st_info) == STT_TLS) continue;
        if (versions && versions[index] > VER_NDX_GLOBAL) continue;
        frl_redirect(process, file, symbol, names + symbol->st_name, (void *)(image->base + entry->r_offset),
                     has_addends ? (uintptr_t)entry->r_addend : 0, table_tag == DT_JMPREL);
    }
}

static void frl_redirect_file(frl_process *process, int file) {
    const int calls_have_addends = frl_dynamic_value(&process->files[file].image, DT_PLTREL) == DT_RELA;
    frl_redirect_table(process, file, DT_RELA, DT_RELASZ, 1);
    frl_redirect_table(process, file, DT_REL, DT_RELSZ, 0);
    frl_redirect_table(process, file, DT_JMPREL, DT_PLTRELSZ, calls_have_addends);
}

void frl_prefer_own_libraries(void) {
    frl_process process = {0};
    frl_each_image(frl_note_image, &process);
    process.files = calloc((size_t)process.count, sizeof *process.files);
    if (!process.files) return;
    process.capacity = process.count;
    process.count = 0;
    frl_each_image(frl_note_image, &process);
    if (process.count > process.capacity) process.count = process.capacity;
    process.module = frl_file_of(&process, (uintptr_t)frl_note_image);
    process.first_needed = frl_first_needed(&process);

    /* A module that is linked into the program comes before the C library, and needs nothing. */
    if (process.module > frl_file_of(&process, (uintptr_t)frl_each_image))
        process.module_handle = dlopen(process.files[process.module].image.path, RTLD_LAZY | RTLD_NOLOAD);
    if (process.module_handle) {
        for (int file = process.module; file < process.count; file++)
            frl_redirect_file(&process, file);
        for (int file = 1; file < process.module; file++)
            if (process.files[file].is_used_by_module) frl_redirect_file(&process, file);
        dlclose(process.module_handle);
    }
    dlerror(); /* a name that was not found must not look like the next caller's failure */
    free(process.files);
}
