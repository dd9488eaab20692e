/* The runtime of an embedded library. It takes numbers, NumPy and tables from that of modules, and drops the rest. */

#define FRL_ONLY_C
#define FRL_EMBEDS
#include "../ferrule.c"

#include "embed.h"

#include <dlfcn.h>
#include <signal.h>
#ifdef __GLIBC__
#include <ucontext.h>
#endif

/* GCC compiles this as a whole program, in which it keeps only what these reach. */
#define FRL_ENTRY __attribute__((__used__))

#include "callers.c"
#include "stack_limits.c"
#include "stacks.c"
#include "interpreter.c"
#include "loading.c"
#include "crossing.c"
#include "lending.c"
#include "to_python.c"
#include "blocks.c"
#include "from_python.c"
#include "calls.c"
