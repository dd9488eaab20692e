/* The runtime, as one translation unit. Each module links its own copy, and drops what it does not use. */

#include "ferrule.h"
#include "internal.h"

/* The operating system */
#ifdef _WIN32
#include "platform/windows.c"
#else
#include "platform/posix.c"
#endif
#include "platform/thunk_code.c"
#ifdef __linux__
#include "platform/shadowing.c"
#endif

/* Foundations */
#include "core/errors.c"
#include "core/map.c"
#include "python/helpers.c"
#if defined(Py_LIMITED_API) || FRL_IS_LATER_PYTHON
#include "python/stable.c"
#else
#include "python/direct.c"
#endif
#include "core/threads.c"
#include "core/binding.c"
#include "core/integers.c"
#include "core/scalars.c"
#include "core/enums.c"

/* Objects and their lifetimes */
#include "lifetime/object.c"
#include "core/types.c"
#include "cpp/hierarchy.c"
#include "lifetime/keepers.c"
#include "lifetime/tickets.c"
#include "lifetime/registry.c"
#include "lifetime/closing.c"
#include "lifetime/shortcuts.c"
#include "lifetime/collection.c"
#include "lifetime/ownership.c"
#include "lifetime/adoption.c"
#include "lifetime/tentative.c"
#include "lifetime/retention.c"

/* Arrays from other libraries */
#include "arrays/numpy.c"
#include "arrays/formats.c"
#include "arrays/dtypes.c"
#include "arrays/strided.c"
#include "arrays/dlpack.c"

/* Arguments and results */
#include "convert/arrays_in.c"
#include "convert/text.c"
#include "convert/arguments.c"
#include "convert/shapes.c"
#include "convert/results.c"
#include "convert/arrays_out.c"
#include "convert/values.c"

/* The classes that Python sees */
#include "classes/fields.c"
#include "classes/records.c"
#ifndef Py_LIMITED_API
#include "classes/vectorcall.c"
#endif
#include "classes/pickling.c"
#include "classes/classes.c"
#include "classes/pointer.c"
#include "classes/array.c"

/* Callbacks */
#include "callbacks/thunks.c"
#include "callbacks/arity.c"
#include "callbacks/closures.c"
#include "callbacks/native_threads.c"
#include "callbacks/watchdog.c"
#include "callbacks/invocation.c"

/* Vectorised calls */
#include "arrays/workers.c"
#include "arrays/vectorize.c"

/* The module */
#include "module/type_names.c"
#include "module/ffi_layout.c"
#include "module/foreign.c"
#include "module/ffi_memory.c"
#include "module/namespaces.c"
#include "module/exit.c"
#include "module/shared.c"
#include "module/module.c"

/* C++. The classes that all modules share may come from a C one, so it too has to know of shared ownership. */
#include "cpp/smart_pointers.c"
#ifndef FRL_ONLY_C
#include "cpp/matching.c"
#include "cpp/construction.c"
#include "cpp/choices.c"
#include "cpp/dispatch.c"
#include "cpp/classes.c"
#include "cpp/elements.c"
#include "cpp/holdings.c"
#include "cpp/overrides.c"
#include "cpp/containers.c"
#include "cpp/write_back.c"
#include "cpp/strings.c"
#include "cpp/statics.c"
#include "cpp/scopes.c"
#include "cpp/callables.c"
#endif
