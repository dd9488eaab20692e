// Exceptions in both directions. None may unwind through the interpreter.

#ifndef _MSC_VER
#include <cxxabi.h>
#endif
#include <exception>
#include <stdexcept>
#include <string>
#include <typeinfo>

namespace frl {
namespace {

// Keeps a Python object for C++ code, which may copy and destroy it on any thread.
class reference {
    PyObject *object;

  public:
    // Takes over `owned`.
    explicit reference(PyObject *owned) : object(owned) {
    }
    reference(const reference &other) : object(other.object) {
        frl_retain_anywhere(object);
    }
    reference(reference &&other) noexcept : object(std::exchange(other.object, nullptr)) {
    }
    reference &operator=(const reference &) = delete;
    ~reference() {
        if (object) frl_release_anywhere(object);
    }
    PyObject *get() const {
        return object;
    }
};

// A Python exception on its way through C++ frames.
struct python_error : std::exception {
    reference exception;
    explicit python_error(PyObject *owned) : exception(owned) {
    }
    const char *what() const noexcept override {
        return "a Python callback raised an exception";
    }
};

// A Python exception has been set already.
struct conversion_error {};

[[maybe_unused]] std::string thrown_type_name() {
#ifdef _MSC_VER
    return "unknown";
#else
    const std::type_info *type = abi::__cxa_current_exception_type();
    char *readable = type ? abi::__cxa_demangle(type->name(), nullptr, nullptr, nullptr) : nullptr;
    std::string name = readable ? readable : "unknown";
    __builtin_free(readable);
    return name;
#endif
}

struct translation {
    frl_exception_kind kind;
    std::string message;
    bool has_own_message = true;
};

// Inside a handler: what stands for the exception that was caught. It needs no GIL.
[[maybe_unused]] FRL_NOINLINE FRL_COLD translation translate_current() {
    try {
        throw;
    } catch (const std::bad_alloc &error) {
        return {FRL_MEMORY_ERROR, error.what()};
    } catch (const std::invalid_argument &error) {
        return {FRL_VALUE_ERROR, error.what()};
    } catch (const std::domain_error &error) {
        return {FRL_VALUE_ERROR, error.what()};
    } catch (const std::out_of_range &error) {
        return {FRL_INDEX_ERROR, error.what()};
    } catch (const std::overflow_error &error) {
        return {FRL_OVERFLOW_ERROR, error.what()};
    } catch (const std::exception &error) {
        return {FRL_RUNTIME_ERROR, error.what()};
    } catch (const std::string &text) {
        return {FRL_RUNTIME_ERROR, text};
    } catch (const char *text) {
        return {FRL_RUNTIME_ERROR, text ? text : ""};
    } catch (...) {
        return {FRL_RUNTIME_ERROR, "a C++ exception of type " + thrown_type_name(), false};
    }
}

// Inside a handler: a copy of what was thrown, if it is one of the module's classes. Generated code defines it.
PyObject *thrown_object() noexcept;

// Inside a handler: sets the Python exception that stands for the one that was caught.
[[maybe_unused]] FRL_NOINLINE FRL_COLD PyObject *raise_current() {
    try {
        throw;
#ifdef __GLIBCXX__
    } catch (const abi::__forced_unwind &) {
        throw; // CPython is ending this thread
#endif
    } catch (const python_error &error) {
        frl_raise_again(error.exception.get());
    } catch (const conversion_error &) {
    } catch (...) {
        if (frl_exception_is_set()) return nullptr;
        translation found = translate_current();
        frl_raise_translated(found.kind, found.message.c_str(), thrown_object(), found.has_own_message);
    }
    return nullptr;
}

// The same, in a wrapper's handler.
[[maybe_unused]] FRL_NOINLINE FRL_COLD PyObject *raise_from(frl_call *call) {
    frl_interrupt(call);
    return raise_current();
}

// Runs a trampoline's steps, which give false with a Python exception set. A C++ one becomes that too.
template <class Steps> bool attempt(Steps steps) {
    try {
        return steps();
    } catch (...) {
        raise_current();
        return false;
    }
}

// Ends a trampoline. A C caller, a noexcept function and a stack that is already unwinding cannot take an exception.
[[maybe_unused]] void end_callback(frl_invocation *run, PyObject **args, int count, bool has_failed, bool may_throw) {
    if (!has_failed) return frl_end_callback(run, args, count, false);
    may_throw = may_throw && std::uncaught_exceptions() == 0;
    if (PyObject *exception = frl_end_cpp_callback(run, args, count, has_failed, may_throw))
        throw python_error(exception);
}

[[maybe_unused]] const char *message(const char *text) {
    return text;
}

[[maybe_unused]] const char *message(const unsigned char *text) {
    return reinterpret_cast<const char *>(text);
}

// The temporary lasts until the exception has been made.
[[maybe_unused]] const char *message(const std::string &text) {
    return text.c_str();
}

// Inside a kernel's handler, which runs without the GIL.
[[maybe_unused]] FRL_COLD int fail_kernel(frl_worker *worker) {
    translation found = translate_current();
    return frl_kernel_threw(worker, found.kind, found.message.c_str());
}

// What C++ gets from a callback. One that has failed, and could not throw, gives an empty value if there is such.
template <class T> T result_of(slot<T> &result) {
    if (result) return std::move(*result);
    if constexpr (std::is_default_constructible_v<T>) return T();
    throw std::runtime_error("a Python callback failed, and its result has no default value");
}

template <class T> T &dereference(T *result) {
    if (!result) throw std::runtime_error("a Python callback failed, and so has no object to refer to");
    return *result;
}

template <class Index, class Size> Index checked_index(Index index, Size size) {
    if (static_cast<unsigned long long>(index) < static_cast<unsigned long long>(size)) return index;
    throw std::out_of_range("index " + std::to_string(index) + " is out of range for " + std::to_string(size) +
                            " elements");
}

} // namespace
} // namespace frl
