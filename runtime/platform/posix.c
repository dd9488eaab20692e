/* system.h for Linux and macOS. */

#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

static int frl_create_key(frl_thread_key *key, void (*on_exit)(void *), void (*after_fork)(void)) {
    int failure = pthread_key_create(key, on_exit);
    return failure ? failure : pthread_atfork(NULL, NULL, after_fork);
}

static void *frl_read_key(frl_thread_key key) {
    return pthread_getspecific(key);
}

static void frl_write_key(frl_thread_key key, void *value) {
    pthread_setspecific(key, value);
}

static int frl_init_mutex(frl_mutex *mutex) {
    return pthread_mutex_init(mutex, NULL);
}

static void frl_lock(frl_mutex *mutex) {
    pthread_mutex_lock(mutex);
}

static void frl_unlock(frl_mutex *mutex) {
    pthread_mutex_unlock(mutex);
}

static void *frl_run_task(void *argument) {
    frl_task *task = argument;
    task->run(task->argument);
    return NULL;
}

static int frl_start_task(frl_task *task) {
    return pthread_create(&task->thread, NULL, frl_run_task, task);
}

static void frl_join_task(frl_task *task) {
    pthread_join(task->thread, NULL);
}

static void frl_sleep(int milliseconds) {
    struct timespec duration = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    nanosleep(&duration, NULL);
}

#ifdef __APPLE__
/* Python.h may have asked for pure POSIX, under which the header hides the name. */
enum { FRL_ANONYMOUS_PAGES = 0x1000 };
void sys_icache_invalidate(void *start, size_t size);
#else
enum { FRL_ANONYMOUS_PAGES = MAP_ANONYMOUS };
#endif

static void *frl_map_pages(size_t size) {
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | FRL_ANONYMOUS_PAGES, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

static int frl_make_executable(void *pages, size_t size) {
#ifdef __APPLE__
    sys_icache_invalidate(pages, size);
#else
    __builtin___clear_cache((char *)pages, (char *)pages + size);
#endif
    return mprotect(pages, size, PROT_READ | PROT_EXEC);
}

static void frl_unmap_pages(void *pages, size_t size) {
    munmap(pages, size);
}

static int frl_is_unmapped(uintptr_t address) {
    uintptr_t page_size = (uintptr_t)sysconf(_SC_PAGESIZE);
#ifdef __APPLE__
    /* The first 4 GiB count as mapped there, but cannot be read. */
    if (!(address >> 16 >> 16)) return 1;
#endif
    return msync((void *)(address - address % page_size), 1, MS_ASYNC) < 0 && (errno == ENOMEM || errno == EINVAL);
}
