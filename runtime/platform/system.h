/*
 * What the runtime asks of the operating system. posix.c and windows.c each define all of it. Neither uses Python,
 * and a function that returns int gives 0 for success.
 */

#ifdef _WIN32
typedef unsigned long frl_thread_key;
typedef void *frl_mutex; /* an SRWLOCK */
typedef void *frl_os_thread;
#define FRL_OS_CALLBACK __stdcall
enum { FRL_KEYS_END_IN_ROUNDS = 0 };
#else
#include <pthread.h>
typedef pthread_key_t frl_thread_key;
typedef pthread_mutex_t frl_mutex;
typedef pthread_t frl_os_thread;
#define FRL_OS_CALLBACK
/* A key that its `on_exit` sets again gets another call, after those of all other keys. */
enum { FRL_KEYS_END_IN_ROUNDS = 1 };
#endif

/* Modules for Windows can differ in their C library, and so in errno, and in how wide the widest numbers are. */
#if defined(_MSC_VER)
#define FRL_ABI_NAME ".msvc"
#elif defined(_WIN32) && defined(_UCRT)
#define FRL_ABI_NAME ".mingw-ucrt"
#elif defined(_WIN32)
#define FRL_ABI_NAME ".mingw"
#else
#define FRL_ABI_NAME ""
#endif

/* A pointer for each thread. `on_exit` gets it when its thread ends, and `after_fork` runs in a child process. */
static int frl_create_key(frl_thread_key *key, void(FRL_OS_CALLBACK *on_exit)(void *), void (*after_fork)(void));
static void *frl_read_key(frl_thread_key key);
static void frl_write_key(frl_thread_key key, void *value);

static int frl_init_mutex(frl_mutex *mutex);
static void frl_lock(frl_mutex *mutex);
static void frl_unlock(frl_mutex *mutex);

typedef struct {
    frl_os_thread thread;
    void (*run)(void *argument);
    void *argument;
} frl_task;

static int frl_start_task(frl_task *task);
static void frl_join_task(frl_task *task);
static void frl_sleep(int milliseconds);

/* Pages are writable until they are made executable, and never both. frl_map_pages gives NULL on failure. */
static void *frl_map_pages(size_t size);
static int frl_make_executable(void *pages, size_t size);
static void frl_unmap_pages(void *pages, size_t size);

static int frl_is_unmapped(uintptr_t address);
