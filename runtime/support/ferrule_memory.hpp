// std::unique_ptr and std::shared_ptr.

#include <memory>

namespace frl {
namespace {

// What a unique_ptr is to own. A small value lies inside its Python object, so it is copied out.
template <class T> T *take(const frl_span *span) {
    T *address = static_cast<T *>(frl_data(span));
    if constexpr (std::is_trivially_copyable_v<T> && std::is_copy_constructible_v<T>)
        if (address && frl_is_python_memory(span)) return new T(*address);
    return address;
}

// A unique_ptr that is only looked at.
template <class Unique> struct lent {
    Unique pointer;
    explicit lent(const frl_span *span) : pointer(static_cast<typename Unique::pointer>(frl_data(span))) {
    }
    ~lent() {
        (void)pointer.release();
    }
};

struct share : frl_share {
    std::shared_ptr<const void> pointer;

    explicit share(std::shared_ptr<const void> shared) : frl_share{destroy_share, count}, pointer(std::move(shared)) {
    }
    static void destroy_share(void *address) {
        delete static_cast<share *>(static_cast<frl_share *>(address));
    }
    static long count(const frl_share *self) {
        return static_cast<const share *>(self)->pointer.use_count();
    }
};

template <class T> PyObject *from_shared(const std::shared_ptr<T> &pointer, const frl_type *type) {
    if (!pointer) return frl_none();
    return frl_from_share(pointer.get(), type, std::is_const_v<T> ? FRL_CONST : 0, new share(pointer));
}

// Puts an object that Python alone owns under a shared_ptr, which is also what enable_shared_from_this needs.
template <class T> frl_share *start_sharing(PyObject *object, T *address) {
    void *allocation;
    frl_destructor destructor = frl_yield_ownership(object, &allocation);
    if (!destructor) return nullptr;
    auto *made = new share(std::shared_ptr<T>(address, [destructor, allocation](T *) { destructor(allocation); }));
    frl_set_share(object, made);
    return made;
}

template <class T> PyObject *shared_from_birth(PyObject *object, T *address) {
    if (object) start_sharing(object, address);
    return object;
}

template <class T>
int get_shared(PyObject *value, slot<std::shared_ptr<T>> &out, const frl_type *type, unsigned flags) {
    span lent;
    if (frl_get_instance(value, &lent, type, flags) < 0) return -1;
    T *address = static_cast<T *>(frl_data(&lent));
    if (!address) {
        out.emplace();
        return 0;
    }
    PyObject *object = frl_owner_of(&lent);
    frl_share *owner = object ? frl_share_of(object) : nullptr;
    if (object && !owner) owner = start_sharing(object, const_cast<std::remove_const_t<T> *>(address));
    if (owner) {
        out.emplace(static_cast<share *>(owner)->pointer, address);
        return 0;
    }
    // It is borrowed, or lies in Python's memory, so the shared_ptr keeps the Python object.
    PyObject *keeper = frl_lasting_reference(&lent);
    if (keeper) out.emplace(std::shared_ptr<void>(keeper, frl_release_anywhere), address);
    return keeper ? 0 : -1;
}

} // namespace
} // namespace frl
