// Destroying, assigning and casting objects, and the C++ half of a Python subclass.

namespace frl {
namespace {

// Python calls destructors from C, which no exception may cross.
template <class Action> void destroy_safely(Action action) {
    try {
        action();
    } catch (...) {
        void *released = frl_this_thread()->released_state;
        if (released) frl_acquire_gil();
        raise_current();
        frl_report_unraisable();
        if (released) frl_release_gil();
    }
}

template <class T> void destroy(void *address) {
    if constexpr (std::is_nothrow_destructible_v<T>)
        delete static_cast<T *>(address);
    else
        destroy_safely([address] { delete static_cast<T *>(address); });
}

template <class T> void destroy_array(void *address) {
    destroy_safely([address] { delete[] static_cast<T *>(address); });
}

template <class T> int assign(void *to, const void *from) {
    try {
        *static_cast<T *>(to) = *static_cast<const T *>(from);
        return 0;
    } catch (...) {
        raise_current();
        return -1;
    }
}

template <class Derived, class Base> void *upcast(void *derived) {
    return static_cast<Base *>(static_cast<Derived *>(derived));
}

template <class Derived, class Base> void *downcast(void *base) {
    return dynamic_cast<Derived *>(static_cast<Base *>(base));
}

template <class T> bool count(frl_census *census, const frl_type *type, const T &object) {
    const void *whole = address(object);
    if constexpr (std::is_polymorphic_v<T>) whole = dynamic_cast<const void *>(address(object));
    return frl_count_held(census, type, address(object), whole);
}

// Moves an argument to the heap, for a constructor that may keep a reference to it.
template <class T> int make_lasting(frl_span *span, slot<T> &value, T *&lasting) {
    lasting = new T(std::move(*value));
    return frl_lend_temporary(span, lasting, destroy<T>);
}

// The same for a number, which is stored later.
template <class T> int lend_room(frl_span *span, T *&lasting) {
    lasting = new T();
    return frl_lend_temporary(span, lasting, destroy<T>);
}

// A default argument that C++ evaluates here, because the call gives a later one.
template <class T> int lend_default(frl_span *span, T value) {
    T *lasting = new T(std::move(value));
    int status = frl_lend_temporary(span, lasting, destroy<T>);
    span->data = lasting;
    return status;
}

[[maybe_unused]] int write_stream(PyObject *file, const std::string &text) {
    return frl_write_stream(file, text.data(), text.size());
}

// An ndarray's memory stays in the vector that it came from.
template <class Vector> PyObject *from_storage(Vector &&values, const frl_type *element, frl_form form) {
    auto *kept = new std::decay_t<Vector>(std::forward<Vector>(values));
    const frl_wide count = kept->size();
    const void *address = count ? static_cast<const void *>(kept->data()) : kept;
    return frl_shaped(frl_from_part(address, element, destroy<std::decay_t<Vector>>, kept), 1, &count, form, 0);
}

template <class Iterator, class = void> constexpr bool is_single_pass = false;
template <class Iterator>
constexpr bool is_single_pass<Iterator, std::void_t<typename Iterator::iterator_category>> =
    std::is_same_v<typename Iterator::iterator_category, std::input_iterator_tag>;

// Whether an element lasts only until its iterator moves on.
template <class T, class Iterator> bool is_passing(const T &element, const Iterator &position) {
    auto offset = reinterpret_cast<size_t>(address(element)) - reinterpret_cast<size_t>(address(position));
    return offset < sizeof position || (is_single_pass<Iterator> && std::is_copy_constructible_v<T>);
}

[[maybe_unused]] PyObject *refuse_passing_element() {
    throw std::runtime_error("the elements last for only one step of the iterator, and cannot be copied");
}

// The first base of a Python subclass's C++ object, so that it is the last to be destroyed.
struct peer {
    PyObject *frl_self = nullptr;

    peer() = default;
    peer(const peer &) = delete;
    ~peer() {
        if (frl_self) frl_peer_destroyed(frl_self);
    }

    FRL_NOINLINE void frl_attach(PyObject *self, const frl_virtual *virtuals, size_t count, void **closures) {
        if (frl_bind_overrides(self, virtuals, count, closures) < 0) throw conversion_error();
        frl_self = self;
    }

    bool frl_overrides(void *closure, const char *name) const {
        return closure && !frl_is_bypassed(frl_self, name);
    }
};

template <class Peer, class T> void destroy_peer(void *address) {
    destroy<Peer>(static_cast<Peer *>(static_cast<T *>(address)));
}

template <class Peer, class T> Peer &peer_of(T &object) {
    if (auto *found = dynamic_cast<Peer *>(address(object))) return *found;
    throw std::runtime_error("this function is protected, so only a Python subclass of its class can call it");
}

// Lasts for one call of a method.
class subject {
    frl_thread *thread = frl_this_thread();
    PyObject *outer;

  public:
    explicit subject(PyObject *self) : outer(std::exchange(thread->subject, self)) {
    }
    ~subject() {
        thread->subject = outer;
    }
};

// Lasts for one call of a virtual function from Python.
struct bypass {
    bypass(PyObject *self, const char *name) {
        frl_bypass_override(self, name);
    }
    ~bypass() {
        frl_bypass_override(nullptr, nullptr);
    }
};

} // namespace
} // namespace frl
