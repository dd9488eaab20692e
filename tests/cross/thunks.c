/* Calls through the runtime's thunks, with stand-ins for the little else that they need. */

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "ferrule.h"
#include "platform/system.h"
#include "platform/posix.c"
#include "platform/thunk_code.c"

static struct {
    struct frl_thunk *fresh_thunks;
    size_t fresh_thunk_count;
} state, *frl_shared = &state;
static frl_thread only_thread;
frl_thread *frl_recent_thread = &only_thread;
#define frl_fail(type, message) (puts(message), -1)

/* Formatting overwrites the registers that carry arguments. */
frl_thread *frl_find_thread(void) {
    char text[200];
    snprintf(text, sizeof text, "%f %f %f %f %d %d %d %d", .1, .2, .3, .4, 1, 2, 3, 4);
    return &only_thread;
}

#include "callbacks/thunks.c"

typedef struct {
    double sum;
    uintptr_t closure;
    long filler[4];
} result;

#ifdef __i386__
#define CONVENTION __attribute__((fastcall))
#else
#define CONVENTION
#endif

static result CONVENTION trampoline(int a, int b, double c, int d, float e, int f, int g, int h, int i, int j,
                                    double k) {
    return (result){a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j + 11 * k,
                    (uintptr_t)frl_thunk_closure(),
                    {0}};
}

int main(void) {
    for (uintptr_t id = 1; id < 10000; id++) {
        frl_thunk *thunk = frl_new_thunk();
        if (!thunk) return 1;
        thunk->trampoline = (frl_code)trampoline;
        thunk->closure_id = id;
        result got = ((__typeof__(&trampoline))frl_thunk_code(thunk))(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
        if (got.sum != 506 || got.closure != id) return 2;
    }
    return 0;
}
