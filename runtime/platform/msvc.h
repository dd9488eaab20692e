/* The built-ins of GCC that the runtime uses, for Microsoft's compiler. Its __typeof__ needs Visual Studio 17.9. */

#include <intrin.h>
#include <math.h>

#ifndef __ATOMIC_RELAXED
#define __ATOMIC_RELAXED 0
#define __ATOMIC_ACQUIRE 2
#define __ATOMIC_RELEASE 3
#define __ATOMIC_SEQ_CST 5
#endif

static __forceinline void frl_fence(int order) {
    volatile long word = 0;
    if (order != __ATOMIC_RELAXED) _InterlockedOr(&word, 0);
}

/* The option /volatile:ms makes a volatile load acquire, and a volatile store release. */
#define FRL_VOLATILE(place) (*(__typeof__(*(place)) volatile *)(place))
#define __atomic_load_n(place, order) FRL_VOLATILE(place)
#define __atomic_store_n(place, value, order)                                                                          \
    (FRL_VOLATILE(place) = (value), frl_fence((order) == __ATOMIC_SEQ_CST ? (order) : __ATOMIC_RELAXED))
#define __atomic_thread_fence(order) frl_fence(order)

/* The runtime uses these two on an int, and the third on a Py_ssize_t. */
#define __atomic_exchange_n(place, value, order) _InterlockedExchange((volatile long *)(place), value)
#define __atomic_add_fetch(place, value, order) ((void)_InterlockedExchangeAdd((volatile long *)(place), value))
#ifdef _WIN64
#define __atomic_fetch_add(place, value, order) _InterlockedExchangeAdd64(place, value)
#else
#define __atomic_fetch_add(place, value, order) _InterlockedExchangeAdd((volatile long *)(place), value)
#endif

static __inline int frl_product_overflows(ptrdiff_t one, ptrdiff_t other, ptrdiff_t *product) {
    *product = (ptrdiff_t)((size_t)one * (size_t)other);
    if (one == -1) return other == PTRDIFF_MIN;
    return one != 0 && *product / one != other;
}

static __inline int frl_leading_zeros(unsigned long value) {
    unsigned long highest;
    _BitScanReverse(&highest, value);
    return 31 - (int)highest;
}

#define __builtin_mul_overflow frl_product_overflows
#define __builtin_clzl frl_leading_zeros
#define __builtin_frame_address(level) _AddressOfReturnAddress()
#define __builtin_floorl floorl
#define __builtin_roundl roundl
#define __builtin_trunc trunc
#define FRL_COMPILER_BARRIER() _ReadWriteBarrier()
