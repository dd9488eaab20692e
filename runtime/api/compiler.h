/* What GCC and Clang spell one way, and Microsoft's compiler another. clang-cl takes Microsoft's. */

#ifdef _MSC_VER
#define FRL_API extern
#define FRL_INLINE static __forceinline
#define FRL_NOINLINE __declspec(noinline)
#define FRL_COLD
#define FRL_UNUSED
#define FRL_MAY_ALIAS
#define FRL_UNALIGNED
#define FRL_LIKELY(frl_condition) (!!(frl_condition))
#define FRL_UNLIKELY(frl_condition) (!!(frl_condition))
#define FRL_ALIGNOF(...) __alignof(__VA_ARGS__)
/* An aligned word is read and written whole on every processor that Windows runs on. */
#define FRL_LOAD_RELAXED(frl_place) (*(frl_place))
#define FRL_STORE_RELAXED(frl_place, frl_value) ((void)(*(frl_place) = (frl_value)))
#define FRL_READ_UNALIGNED(frl_t, frl_address) (*(frl_t const *)(frl_address))
#define FRL_INFINITY (1e300 * 1e300)
#define FRL_NAN (-(FRL_INFINITY * 0.0))
#define FRL_COPY(...) memcpy(__VA_ARGS__)
void *__cdecl memcpy(void *, const void *, size_t);

#else
#ifdef _WIN32
#define FRL_API extern
#else
#define FRL_API extern __attribute__((__visibility__("hidden")))
#endif
#define FRL_INLINE static __inline__ __attribute__((__always_inline__, __unused__))
#define FRL_NOINLINE __attribute__((__noinline__))
#define FRL_COLD __attribute__((__cold__))
#define FRL_UNUSED __attribute__((__unused__))
#define FRL_MAY_ALIAS __attribute__((__may_alias__))
#define FRL_UNALIGNED __attribute__((__aligned__(1)))
#define FRL_LIKELY(frl_condition) __builtin_expect(!!(frl_condition), 1)
#define FRL_UNLIKELY(frl_condition) __builtin_expect(!!(frl_condition), 0)
#define FRL_ALIGNOF(...) __alignof__(__VA_ARGS__)
#define FRL_LOAD_RELAXED(frl_place) __atomic_load_n(frl_place, __ATOMIC_RELAXED)
#define FRL_STORE_RELAXED(frl_place, frl_value) __atomic_store_n(frl_place, frl_value, __ATOMIC_RELAXED)
#define FRL_READ_UNALIGNED(frl_t, frl_address)                                                                         \
    (((const struct __attribute__((__packed__, __may_alias__)) { frl_t frl_value; } *)(frl_address))->frl_value)
#define FRL_INFINITY __builtin_inf()
#define FRL_NAN __builtin_nan("")
#define FRL_COPY(...) __builtin_memcpy(__VA_ARGS__)
#endif

#ifdef _WIN32
#define FRL_EXPORT __declspec(dllexport)
#else
#define FRL_EXPORT __attribute__((__visibility__("default")))
#endif

/* Before 3.12, Python's headers define this only for Microsoft's compiler, and take any other for a 32-bit one. */
#if defined(_WIN64) && !defined(MS_WIN64)
#define MS_WIN64
#endif

/* A word that tells threads apart, where reading one takes a single instruction. */
#if defined(__linux__) && defined(__has_builtin) && (defined(__x86_64__) || defined(__aarch64__))
#if __has_builtin(__builtin_thread_pointer)
#define FRL_THREAD_IDENTITY() __builtin_thread_pointer()
#endif
#endif

/* Each module has this once. It runs before the module's other initializers, which may call a library. */
#ifdef __linux__
FRL_API void frl_prefer_own_libraries(void);
#define FRL_ON_LOAD                                                                                                    \
    __attribute__((__constructor__(101))) static void ferrule_on_load(void) {                                          \
        frl_prefer_own_libraries();                                                                                    \
    }
#else
#define FRL_ON_LOAD
#endif
