/*
 * What generated code sees of the runtime.
 *
 * It comes before the user's headers and includes neither Python.h nor the C library, so those headers compile
 * exactly as they do on their own. Any word may be a macro by the time that generated code is read. Generated
 * code therefore never names a member of these structs: it calls the inline accessors, and fills tables by position.
 *
 * A function that returns int gives 0, or -1 with an exception set. A PyObject result is a new reference or NULL.
 */
#ifndef FR_FERRULE_H
#define FR_FERRULE_H

#include <stddef.h>

#define FR_API extern __attribute__((__visibility__("hidden")))
#define FR_INLINE static __inline__ __attribute__((__always_inline__, __unused__))
#define FR_COLD __attribute__((__cold__))
#define FR_UNUSED __attribute__((__unused__))
#define FR_LIKELY(fr_condition) __builtin_expect(!!(fr_condition), 1)
#define FR_UNLIKELY(fr_condition) __builtin_expect(!!(fr_condition), 0)
#ifndef __cplusplus
#define FR_LIST(fr_t, ...) ((fr_t const[]){__VA_ARGS__})
#endif
#define FR_COUNT(fr_array) (sizeof(fr_array) / sizeof((fr_array)[0]))

#ifdef __cplusplus
#define _Bool bool
extern "C" {
#endif

typedef struct _object PyObject;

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
