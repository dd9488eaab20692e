// What C does with _Generic, compound literals and one exit, for C++.

#include <new>
#include <type_traits>
#include <utility>

namespace fr {
namespace {

template <class T, bool = std::is_enum_v<T>> struct underlying {
    using type = T;
};
template <class T> struct underlying<T, true> {
    using type = std::underlying_type_t<T>;
};

template <class T> constexpr bool is_signed = static_cast<typename underlying<T>::type>(-1) < 1;

#define FR_OVERLOAD_GETTER(type, getter)                                                                               \
    [[maybe_unused]] inline int get(PyObject *value, type *out) {                                                      \
        return getter(value, out);                                                                                     \
    }
FR_OVERLOAD_GETTER(bool, fr_get_bool)
FR_OVERLOAD_GETTER(char, fr_get_char)
FR_OVERLOAD_GETTER(signed char, fr_get_schar)
FR_OVERLOAD_GETTER(unsigned char, fr_get_uchar)
FR_OVERLOAD_GETTER(short, fr_get_short)
FR_OVERLOAD_GETTER(unsigned short, fr_get_ushort)
FR_OVERLOAD_GETTER(int, fr_get_int)
FR_OVERLOAD_GETTER(unsigned, fr_get_uint)
FR_OVERLOAD_GETTER(long, fr_get_long)
FR_OVERLOAD_GETTER(unsigned long, fr_get_ulong)
FR_OVERLOAD_GETTER(long long, fr_get_llong)
FR_OVERLOAD_GETTER(unsigned long long, fr_get_ullong)
FR_OVERLOAD_GETTER(float, fr_get_float)
FR_OVERLOAD_GETTER(double, fr_get_double)
FR_OVERLOAD_GETTER(long double, fr_get_ldouble)
#undef FR_OVERLOAD_GETTER

// Enums and wide characters go through the plain integer of their size and sign.
template <class T> int get(PyObject *value, T *out) {
    using sized = std::conditional_t<sizeof(T) == 1, char, T>;
    std::conditional_t<is_signed<T>, std::make_signed_t<sized>, std::make_unsigned_t<sized>> integer;
    if (get(value, &integer) < 0) return -1;
    *out = static_cast<T>(integer);
    return 0;
}

template <class T> PyObject *from_integer(T value) {
    if constexpr (is_signed<T>) return fr_from_signed(static_cast<long long>(value));
    return fr_from_unsigned(static_cast<unsigned long long>(value));
}

template <class T> constexpr fr_integer integer(const char *name, T value) {
    return {name, static_cast<unsigned long long>(value), is_signed<T> && static_cast<long long>(value) < 0};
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

struct span : fr_span {
    span() {
        holds = traits = 0;
        source = nullptr;
        data = nullptr;
        count = size = -1;
    }
    span(const span &) = delete;
    ~span() {
        fr_release(this);
    }
};

// New references, let go at the end of the scope.
template <int N> struct objects {
    PyObject *items[N] = {};
    objects() = default;
    objects(const objects &) = delete;
    ~objects() {
        fr_discard(items, N);
    }
    operator PyObject **() {
        return items;
    }
    PyObject *release() {
        return fr_collect(items, 1);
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

} // namespace
} // namespace fr

#define FR_GET(fr_value, fr_out) fr::get(fr_value, fr_out)
#define FR_FROM_INTEGER(fr_value) fr::from_integer(fr_value)
#define FR_INTEGER_KIND(...) (fr::is_signed<__VA_ARGS__> ? FR_SIGNED : FR_UNSIGNED)
#define FR_INTEGER(fr_name, ...) fr::integer(fr_name, __VA_ARGS__)
#define FR_LIST(fr_t, ...) (fr::list_of<fr_t>(__VA_ARGS__).items)
#define FR_MESSAGE(...) fr::message(__VA_ARGS__)
