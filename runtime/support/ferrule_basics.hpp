// What C does with _Generic, compound literals and one exit, for C++.

#include <new>
#include <type_traits>
#include <utility>

namespace frl {
namespace {

template <class T, bool = std::is_enum_v<T>> struct underlying {
    using type = T;
};
template <class T> struct underlying<T, true> {
    using type = std::underlying_type_t<T>;
};

template <class T> constexpr bool is_signed = static_cast<typename underlying<T>::type>(-1) < 1;

#define FRL_OVERLOAD_GETTER(type, getter)                                                                              \
    [[maybe_unused]] inline int get(PyObject *value, type *out) {                                                      \
        return getter(value, out);                                                                                     \
    }
FRL_OVERLOAD_GETTER(bool, frl_get_bool)
FRL_OVERLOAD_GETTER(char, frl_get_char)
FRL_OVERLOAD_GETTER(signed char, frl_get_schar)
FRL_OVERLOAD_GETTER(unsigned char, frl_get_uchar)
FRL_OVERLOAD_GETTER(short, frl_get_short)
FRL_OVERLOAD_GETTER(unsigned short, frl_get_ushort)
FRL_OVERLOAD_GETTER(int, FRL_GETTER(int))
FRL_OVERLOAD_GETTER(unsigned, FRL_GETTER(uint))
FRL_OVERLOAD_GETTER(long, FRL_GETTER(long))
FRL_OVERLOAD_GETTER(unsigned long, FRL_GETTER(ulong))
FRL_OVERLOAD_GETTER(long long, frl_get_llong)
FRL_OVERLOAD_GETTER(unsigned long long, frl_get_ullong)
FRL_OVERLOAD_GETTER(float, frl_get_float)
FRL_OVERLOAD_GETTER(double, FRL_GETTER(double))
FRL_OVERLOAD_GETTER(long double, frl_get_ldouble)
#undef FRL_OVERLOAD_GETTER

// Enums and wide characters go through the plain integer of their size and sign.
template <class T> int get(PyObject *value, T *out) {
    using sized = std::conditional_t<sizeof(T) == 1, char, T>;
    std::conditional_t<is_signed<T>, std::make_signed_t<sized>, std::make_unsigned_t<sized>> integer;
    if (get(value, &integer) < 0) return -1;
    *out = static_cast<T>(integer);
    return 0;
}

template <class T> PyObject *from_integer(T value) {
    if constexpr (is_signed<T>) return frl_from_signed(static_cast<long long>(value));
    return frl_from_unsigned(static_cast<unsigned long long>(value));
}

template <class T> using type = T;

template <class T, size_t N> struct list {
    T items[N];
};

// The array lasts until the end of the full expression.
template <class T, class... Items> list<T, sizeof...(Items)> list_of(Items... items) {
    return {{static_cast<T>(items)...}};
}

template <class T> T *address(T &&value) = delete;
template <class T> T *address(T &value) {
    return __builtin_addressof(value);
}

// What an rvalue reference refers to is still someone's object.
template <class T> T *address_of_moved(T &&value) {
    return __builtin_addressof(value);
}

// For asking the size of a class whose size() is not const.
template <class T> T &unconst(const T &value) {
    return const_cast<T &>(value);
}

// An array as the std::array of the same elements.
template <class To, class From> auto &recast(From &array) {
    static_assert(sizeof(To) == sizeof(From));
    return reinterpret_cast<std::conditional_t<std::is_const_v<From>, const To, To> &>(array);
}

struct span : frl_span {
    span() {
        holds = traits = 0;
        source = nullptr;
        data = nullptr;
        count = size = -1;
    }
    span(const span &) = delete;
    ~span() {
        frl_release(this);
    }
};

// New references, let go at the end of the scope.
template <int N> struct objects {
    PyObject *items[N] = {};
    objects() = default;
    objects(const objects &) = delete;
    ~objects() {
        frl_discard(items, N);
    }
    operator PyObject **() {
        return items;
    }
    PyObject *release() {
        return frl_collect(items, 1);
    }
};

// A value that is made later, and so needs no default constructor.
template <class T> class slot {
    union {
        T value;
    };
    bool is_filled = false;

  public:
    slot() {
    }
    slot(const slot &) = delete;
    ~slot() {
        clear();
    }
    void clear() {
        if (std::exchange(is_filled, false)) value.~T();
    }
    template <class... Args> T &emplace(Args &&...args) {
        clear();
        ::new (static_cast<void *>(__builtin_addressof(value))) T(std::forward<Args>(args)...);
        is_filled = true;
        return value;
    }
    explicit operator bool() const {
        return is_filled;
    }
    T &operator*() {
        return value;
    }
};

// For the macros below, which stand in lines where any plain word may be a macro of the user's.
template <class T> using frl_type_of = T;
template <class T> int frl_get_into(PyObject *value, T *out) {
    return get(value, out);
}
template <class T> constexpr frl_integer frl_integer_of(const char *name, T value) {
    return {name, static_cast<unsigned long long>(value), is_signed<T> && static_cast<long long>(value) < 0};
}

} // namespace
} // namespace frl

#define FRL_GET(frl_value, frl_out) frl::frl_get_into(frl_value, frl_out)
#define FRL_FROM_INTEGER(frl_value) frl::from_integer(frl_value)
#define FRL_INTEGER_KIND(...) (frl::is_signed<__VA_ARGS__> ? FRL_SIGNED : FRL_UNSIGNED)
#define FRL_INTEGER(frl_name, ...) frl::frl_integer_of(frl_name, __VA_ARGS__)
#define FRL_TYPEOF(...) frl::frl_type_of<__VA_ARGS__>
#define FRL_LIST(frl_t, ...) (frl::list_of<frl_t>(__VA_ARGS__).items)
#define FRL_MESSAGE(...) frl::message(__VA_ARGS__)
