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

// Frees an object as Python would have.
struct python_deleter {
    frl_destructor destructor;
    void *allocation;
    void operator()(const void *) const {
        if (destructor) destructor(allocation);
    }
};

struct share : frl_share {
    std::shared_ptr<const void> pointer;
    python_deleter *deleter = nullptr; // if the sharing began with this one

    explicit share(std::shared_ptr<const void> shared)
        : frl_share{destroy_share, count, end_sharing}, pointer(std::move(shared)) {
    }
    static void destroy_share(void *address) {
        delete static_cast<share *>(static_cast<frl_share *>(address));
    }
    static long count(const frl_share *self) {
        return static_cast<const share *>(self)->pointer.use_count();
    }
    static frl_destructor end_sharing(frl_share *self, void **allocation) {
        python_deleter *deleter = static_cast<share *>(self)->deleter;
        if (!deleter || count(self) != 1) return nullptr;
        *allocation = deleter->allocation;
        frl_destructor destructor = std::exchange(deleter->destructor, nullptr);
        destroy_share(self);
        return destructor;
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
    auto *made = new share(std::shared_ptr<T>(address, python_deleter{destructor, allocation}));
    made->deleter = std::get_deleter<python_deleter>(made->pointer);
    frl_set_share(object, made);
    return made;
}

template <class T> PyObject *shared_from_birth(PyObject *object, T *address) {
    if (object && address) start_sharing(object, const_cast<std::remove_const_t<T> *>(address));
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

// A weak_ptr crosses as what it would lock to.
template <class T> PyObject *from_shared(const std::weak_ptr<T> &pointer, const frl_type *type) {
    return from_shared(pointer.lock(), type);
}

template <class T> int get_shared(PyObject *value, slot<std::weak_ptr<T>> &out, const frl_type *type, unsigned flags) {
    slot<std::shared_ptr<T>> shared;
    if (get_shared(value, shared, type, flags) < 0) return -1;
    if ((*shared).use_count() != 1) {
        out.emplace(*shared);
        return 0;
    }
    throw std::invalid_argument("a weak_ptr to this object would expire at once, since no shared_ptr can own it");
}

} // namespace
} // namespace frl
