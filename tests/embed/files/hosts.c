/* The ways in which a host can treat guest.py. The first argument chooses one. */
#include "guest.h"

#include <assert.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

static void adds(void) {
    int64_t sum;
    if (guest_add(2, 3, &sum) != 0) fprintf(stderr, "%s\n", guest_last_error());
    assert(sum == 5);
}

static void on_threads(int count, size_t stack, void *(*run)(void *)) {
    pthread_t threads[count];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    if (stack) assert(pthread_attr_setstacksize(&attributes, stack) == 0);
    for (intptr_t index = 0; index < count; index++)
        assert(pthread_create(&threads[index], &attributes, run, (void *)index) == 0);
    for (int index = 0; index < count; index++)
        pthread_join(threads[index], NULL);
}

static pthread_key_t farewell;

static void say_farewell(void *unused) {
    (void)unused;
    adds();
}

static void *visit(void *number) {
    double quotient;
    int64_t visits;
    int fails = (intptr_t)number % 2;
    for (int round = 1; round <= 20; round++)
        assert(guest_visit(&visits) == 0 && visits == round);
    assert(guest_divide(1, !fails, &quotient) == fails);
    sched_yield();
    assert(!strstr(guest_last_error(), "ZeroDivisionError") == !fails);
    if (farewell) pthread_setspecific(farewell, &farewell);
    return NULL;
}

/* The threads that race to start Python are gone before the main one first calls. */
static void threads(void) {
    for (int round = 0; round < 30; round++) {
        if (round == 15) pthread_key_create(&farewell, say_farewell);
        on_threads(8, 0, visit);
    }
    int64_t remaining;
    assert(guest_visitors(&remaining) == 0 && remaining <= 8);
}

static void frees(void) {
    bool is_freed;
    assert(guest_frees_at_once(&is_freed) == 0 && is_freed);
}

static void *nest(void *unused) {
    int64_t depth;
    frees();
    assert(guest_show_nested_lists(1000000, &depth) == GUEST_RAISED && strstr(guest_last_error(), "RecursionError"));
    assert(guest_nest(300, &depth) == 0 && depth == 300);
    assert(guest_nest(1000000, &depth) == GUEST_RAISED && strstr(guest_last_error(), "RecursionError"));
    return unused;
}

static void small_stacks(void) {
    on_threads(2, 128 << 10, nest);
}

static void run_coroutine(void (*run)(void)) {
    static char stack[64 << 10];
    ucontext_t here, there;
    getcontext(&there);
    there.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    there.uc_link = &here;
    makecontext(&there, run, 0);
    swapcontext(&here, &there);
}

static void nest_here(void) {
    nest(NULL);
}

/* One thread's calls alternate between the spare stack and its own. */
static void coroutines(void) {
    for (int round = 0; round < 2; round++) {
        run_coroutine(nest_here);
        nest_here();
    }
}

/* Each library has a spare stack of its own, and the outer one's is in use again after the inner call. */
static void call_copy(void) {
    bool is_sound;
    assert(guest_call_other_library(getenv("COPY"), &is_sound) == 0 && is_sound);
}

static void nested_libraries(void) {
    run_coroutine(call_copy);
    frees();
}

static int descend(int depth) {
    int64_t below;
    double quotient;
    if (depth == 0) return guest_divide(1, 0, &quotient) == GUEST_RAISED;
    assert(guest_call_back((intptr_t)descend, depth - 1, depth % 2, &below) == 0 && !*guest_last_error());
    return (int)below + 1;
}

static void reentrancy(void) {
    assert(descend(6) == 7);
}

static void settings(void) {
    struct sigaction before[32], after;
    for (int number = 1; number < 32; number++)
        sigaction(number, NULL, &before[number]);
    assert(guest_use_signals() == 0);
    for (int number = 1; number < 32; number++)
        assert(sigaction(number, NULL, &after) == 0 && after.sa_handler == before[number].sa_handler);
    assert(strcmp(setlocale(LC_ALL, NULL), "C") == 0 && !getenv("LC_CTYPE"));
}

static void *keep_calling(void *unused) {
    for (;;)
        adds();
    return unused;
}

static void start_busy_threads(void) {
    pthread_t thread;
    adds();
    for (int index = 0; index < 2; index++)
        pthread_create(&thread, NULL, keep_calling, NULL);
}

static void *fork_and_call(void *unused) {
    int status;
    if (fork() == 0) {
        alarm(60);
        adds();
        on_threads(2, 0, visit);
        exit(0);
    }
    assert(wait(&status) > 0 && status == 0);
    return unused;
}

static void forks(void) {
    start_busy_threads();
    for (int round = 0; round < 3; round++) {
        fork_and_call(NULL);
        on_threads(1, 0, fork_and_call);
    }
    int64_t status;
    assert(guest_fork(&status) == 0 && status == 7);
}

static void exits(void) {
    atexit(adds);
    start_busy_threads();
    assert(guest_leave_things_open("left-open.txt") == 0);
}

int main(int argc, char **argv) {
#define RUN(name) if (argc > 1 && strcmp(argv[1], #name) == 0) return name(), 0
    RUN(threads);
    RUN(small_stacks);
    RUN(coroutines);
    RUN(nested_libraries);
    RUN(reentrancy);
    RUN(settings);
    RUN(forks);
    RUN(exits);
    char *prefix;
    int status = guest_prefix(&prefix);
    puts(status ? guest_last_error() : prefix);
    return status;
}
