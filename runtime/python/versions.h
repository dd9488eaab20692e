/*
 * Comes before Python.h. A CPython that is later than those which ferrule was tested on may lay its objects out in any
 * way, so there the runtime keeps to the stable ABI, as it does for --abi3.
 */

#include <patchlevel.h>

/* src/toolchain/python.ts has the same number. */
#define FRL_IS_LATER_PYTHON (PY_MINOR_VERSION > 15)

/*
 * Embedding needs the whole API, and the user's headers may have brought it in already. The runtime then still uses
 * stable.c, and nothing that CPython does not document.
 */
#if FRL_IS_LATER_PYTHON && !defined(Py_LIMITED_API) && !defined(Py_PYTHON_H) && !defined(FRL_EMBEDS)
#define Py_LIMITED_API 0x030B0000
#endif
