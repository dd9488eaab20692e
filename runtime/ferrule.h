/*
 * What generated code sees of the runtime.
 *
 * It comes before the user's headers and includes neither Python.h nor the C library, so those headers compile
 * exactly as they do on their own. Any word may be a macro by the time that generated code is read. Generated
 * code therefore never names a member of these structs: it calls the inline accessors, and fills tables by position.
 *
 * A function that returns int gives 0, or -1 with an exception set. A PyObject result is a new reference or NULL.
 */
#ifndef FRL_FERRULE_H
#define FRL_FERRULE_H

#include <stddef.h>

/* Where size_t is renamed to make way for the user's, GCC's <stddef.h> does not declare it for C++. */
#if defined(__cplusplus) && defined(size_t)
typedef decltype(sizeof 0) size_t;
#endif

/* For generated code, since the user's headers may give the standard names to other types. */
typedef ptrdiff_t frl_ptrdiff;
typedef size_t frl_size;
typedef wchar_t frl_wchar;

#define FRL_SHARED_BODY static FRL_NOINLINE
#ifndef __cplusplus
#define FRL_TYPEOF(...) __typeof__(__VA_ARGS__)
#define FRL_LIST(frl_t, ...) ((frl_t const[]){__VA_ARGS__})
#endif
#define FRL_COUNT(frl_array) (sizeof(frl_array) / sizeof((frl_array)[0]))

#ifdef __cplusplus
#define _Bool bool
extern "C" {
#endif

/* Python.h may repeat this, which Clang warns of in C99. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wtypedef-redefinition"
#endif
typedef struct _object PyObject;

#include "api/compiler.h"
#include "api/types.h"
#include "api/calls.h"
#include "api/scalars.h"
#include "api/arguments.h"
#include "api/instances.h"
#include "api/results.h"
#include "api/callbacks.h"
#include "api/vectorize.h"
#include "api/module.h"

/* For C++ modules, which have the headers in support/ as well. */
#include "api/overloads.h"
#include "api/cpp_classes.h"
#include "api/containers.h"
#include "api/scopes.h"

#ifdef __cplusplus
}
#endif

#endif
