/* system.h for Windows. */

#include <process.h>

/* In a generated file, windows.h would clash with the user's names. These agree with it, if it is there already. */
#ifdef _WIN64
typedef unsigned long long frl_windows_size;
#else
typedef unsigned long frl_windows_size;
#endif
struct _RTL_SRWLOCK;
struct _MEMORY_BASIC_INFORMATION;
#define FRL_KERNEL32(result) __declspec(dllimport) result __stdcall
FRL_KERNEL32(unsigned long) GetLastError(void);
FRL_KERNEL32(void) SetLastError(unsigned long);
FRL_KERNEL32(unsigned long) FlsAlloc(void(__stdcall *)(void *));
FRL_KERNEL32(void *) FlsGetValue(unsigned long);
FRL_KERNEL32(int) FlsSetValue(unsigned long, void *);
FRL_KERNEL32(void) AcquireSRWLockExclusive(struct _RTL_SRWLOCK *);
FRL_KERNEL32(void) ReleaseSRWLockExclusive(struct _RTL_SRWLOCK *);
FRL_KERNEL32(unsigned long) WaitForSingleObject(void *, unsigned long);
FRL_KERNEL32(int) CloseHandle(void *);
FRL_KERNEL32(void) Sleep(unsigned long);
FRL_KERNEL32(void *) VirtualAlloc(void *, frl_windows_size, unsigned long, unsigned long);
FRL_KERNEL32(int) VirtualProtect(void *, frl_windows_size, unsigned long, unsigned long *);
FRL_KERNEL32(int) VirtualFree(void *, frl_windows_size, unsigned long);
FRL_KERNEL32(void *) GetCurrentProcess(void);
FRL_KERNEL32(int) FlushInstructionCache(void *, const void *, frl_windows_size);
FRL_KERNEL32(frl_windows_size) VirtualQuery(const void *, struct _MEMORY_BASIC_INFORMATION *, frl_windows_size);

enum { FRL_COMMIT_AND_RESERVE = 0x3000, FRL_RELEASE_PAGES = 0x8000, FRL_READ_WRITE = 4, FRL_READ_EXECUTE = 0x20 };

unsigned long frl_read_winerror(void) {
    return GetLastError();
}

void frl_write_winerror(unsigned long code) {
    SetLastError(code);
}

/* Unlike a thread's slot, a fiber's has a destructor. Every thread has one. */
static int frl_create_key(frl_thread_key *key, void(__stdcall *on_exit)(void *), void (*after_fork)(void)) {
    (void)after_fork;
    *key = FlsAlloc(on_exit);
    return *key == (unsigned long)-1 ? EAGAIN : 0;
}

/* Even success would overwrite the error that a call has left. */
static void *frl_read_key(frl_thread_key key) {
    unsigned long code = GetLastError();
    void *value = FlsGetValue(key);
    SetLastError(code);
    return value;
}

static void frl_write_key(frl_thread_key key, void *value) {
    FlsSetValue(key, value);
}

static int frl_init_mutex(frl_mutex *mutex) {
    *mutex = NULL;
    return 0;
}

static void frl_lock(frl_mutex *mutex) {
    AcquireSRWLockExclusive((struct _RTL_SRWLOCK *)mutex);
}

static void frl_unlock(frl_mutex *mutex) {
    ReleaseSRWLockExclusive((struct _RTL_SRWLOCK *)mutex);
}

static unsigned __stdcall frl_run_task(void *argument) {
    frl_task *task = argument;
    task->run(task->argument);
    return 0;
}

static int frl_start_task(frl_task *task) {
    task->thread = (void *)_beginthreadex(NULL, 0, frl_run_task, task, 0, NULL);
    return !task->thread;
}

static void frl_join_task(frl_task *task) {
    WaitForSingleObject(task->thread, (unsigned long)-1);
    CloseHandle(task->thread);
}

static void frl_sleep(int milliseconds) {
    Sleep((unsigned long)milliseconds);
}

static void *frl_map_pages(size_t size) {
    return VirtualAlloc(NULL, size, FRL_COMMIT_AND_RESERVE, FRL_READ_WRITE);
}

static int frl_make_executable(void *pages, size_t size) {
    unsigned long before;
    return !VirtualProtect(pages, size, FRL_READ_EXECUTE, &before) ||
           !FlushInstructionCache(GetCurrentProcess(), pages, size);
}

static void frl_unmap_pages(void *pages, size_t size) {
    (void)size;
    VirtualFree(pages, 0, FRL_RELEASE_PAGES);
}

static int frl_is_unmapped(uintptr_t address) {
    enum { COMMITTED = 0x1000, NO_ACCESS = 1 };
    struct {
        void *base, *allocation;
        unsigned long first_protection;
        size_t size;
        unsigned long state, protection, type;
    } region;
    return !VirtualQuery((const void *)address, (struct _MEMORY_BASIC_INFORMATION *)&region, sizeof region) ||
           region.state != COMMITTED || region.protection == NO_ACCESS;
}
