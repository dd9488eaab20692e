/*
 * Opens the runtime in a generated file, where the user's headers come first. Under -std=c99 and the like they have
 * settled by now that the C library hides what is not ISO C, and it is too late for Python.h to ask for more.
 */

/* windows.h takes these ordinary words for itself. */
#ifdef _WIN32
#undef small
#undef near
#undef far
#undef interface
#endif

#ifdef __linux__
#include <pyconfig.h>

#include <limits.h>
#include <sys/mman.h>
#include <time.h>

#ifndef SSIZE_MAX
#define SSIZE_MAX __PTRDIFF_MAX__
#endif

#ifndef MAP_ANONYMOUS
#include <asm/mman.h>
#endif

#ifndef CLOCK_REALTIME
struct timespec;
int nanosleep(const struct timespec *duration, struct timespec *remaining);
#endif
#endif
