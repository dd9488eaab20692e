/* C++ objects: hierarchies, construction, smart pointers and Python subclasses. */

typedef struct {
    const frl_type *type;
    void *(*upcast)(void *derived);
    void *(*downcast)(void *base); /* NULL unless the base is polymorphic */
} frl_base;

enum {
    FRL_CPP_VALUE = 1, /* its bytes are all there is to it, so it lives inside its Python object */
    FRL_CPP_COMPARES_FIELDS = 2,
    FRL_CPP_NOGIL_DESTRUCTOR = 4,
    FRL_CPP_CLOSABLE = 8,
    FRL_CPP_HAS_VECTORS = 16
};

typedef struct frl_census frl_census;

typedef struct frl_cpp_class {
    unsigned flags;
    const frl_base *bases;
    size_t base_count;
    const frl_overloads *constructors;
    const char *init_doc;
    const char *no_constructor;   /* why Python cannot make one, if it cannot */
    const char *aggregate_fields; /* that a constructor's arguments may set, with a space between */
    int (*assign)(void *to, const void *from);
    const frl_type *const *elements; /* the classes that it holds by value in vectors */
    size_t element_count;
    unsigned long long vector_words; /* a bit for each of its first 64 words at which a vector may start */
    void (*census)(const void *holder, frl_census *census); /* counts each object that its own fields own */
} frl_cpp_class;

FRL_API int frl_get_reference(PyObject *value, frl_span *span, const frl_type *target, unsigned flags);

/* Quicker, for a class whose span goes to nothing but frl_data and frl_release. */
FRL_INLINE int frl_get_reference_data(PyObject *value, frl_span *span, const frl_type *target, unsigned flags) {
#ifdef FRL_INLINE_CONVERSIONS
    if (frl_is_plain_instance(value, target)) {
        frl_pin_in_span(span, value);
        return 0;
    }
#endif
    return frl_get_reference(value, span, target, flags);
}

/* Construction. `self` is the object that __init__ was called on. */

/* Fails if the class can only be constructed as the base of a Python class, and `self` is not of one. */
FRL_API int frl_require_subclass(PyObject *self, const char *why);
FRL_API int frl_is_subclassed(PyObject *self);
FRL_API void *frl_storage_of(PyObject *self);

/* `destructor` is NULL for an object in its own storage, and for one that nothing may destroy. */
FRL_API PyObject *frl_constructed(PyObject *self, void *address, frl_destructor destructor);
FRL_API PyObject *frl_keeping_for_new(PyObject *object, frl_span *span);
/* Has a copy keep alive what its original does, but not the original. */
FRL_API PyObject *frl_keeping_alike(PyObject *copy, const frl_span *original);

/* Results */

/* An object that `delete` frees, which is what lets a unique_ptr take it over later. */
FRL_API PyObject *frl_from_new(const void *address, const frl_type *type, unsigned flags, frl_destructor destructor);

/* Memory that belongs to another allocation, such as a vector, which is what the destructor is given. */
FRL_API PyObject *frl_from_part(const void *address, const frl_type *type, frl_destructor destructor, void *allocation);

/* Makes a new object a loan from `owner`, which may be NULL. */
FRL_API PyObject *frl_borrowing_from(PyObject *object, PyObject *owner);
/* Keeps `owner` alive too, but closing that leaves the object open: its pointers may well be its own. */
FRL_API PyObject *frl_depending_on(PyObject *object, PyObject *owner);

/* What a function's name says that it does to its object's vectors. */
typedef enum { FRL_KEEPS_SIZE, FRL_MAY_RESIZE, FRL_GROWS } frl_resizing;

/* These go around a call that may change a container's vectors. */
FRL_API int frl_watch_elements(frl_span *before, const frl_span *span, frl_resizing resizing, frl_span *const *others,
                               int other_count);
FRL_API void frl_close_moved_elements(const frl_span *before, const frl_span *span, frl_resizing resizing);

/* These go around a call that may destroy objects that its argument owns. */
FRL_API int frl_list_held(frl_span *held, const frl_span *span);
FRL_API void frl_close_removed(const frl_span *held, const frl_span *span);
/* `whole` is the object's most derived part. Says whether to go on counting. */
FRL_API int frl_count_held(frl_census *census, const frl_type *type, const void *address, const void *whole);

/* unique_ptr, and a value that can only be moved. The steps are as for frl_consume. */
FRL_API int frl_check_transferable(frl_span *span);
FRL_API void frl_transfer(frl_span *span);
FRL_API void frl_transferred(frl_span *span, const frl_span *heir);
FRL_API int frl_is_python_memory(const frl_span *span);
FRL_API int frl_check_movable(frl_span *span);
FRL_API void frl_close_moved(frl_span *span);

/* A std::shared_ptr, as far as C can see it. */
typedef struct frl_share {
    frl_destructor release;
    long (*use_count)(const struct frl_share *share);
    /* Ends the only share of an object that Python used to own, and gives what frees the object. Otherwise NULL. */
    frl_destructor (*reclaim)(struct frl_share *share, void **allocation);
} frl_share;

/* Takes over `share`. */
FRL_API PyObject *frl_from_share(const void *address, const frl_type *type, unsigned flags, frl_share *share);

/* The share that owns the object, or NULL. */
FRL_API frl_share *frl_share_of(PyObject *object);

/* If Python alone owns the object, gives up that ownership for frl_set_share to follow, and returns its destructor. */
FRL_API frl_destructor frl_yield_ownership(PyObject *object, void **allocation);
FRL_API void frl_set_share(PyObject *object, frl_share *share);

/* A reference that keeps the argument alive and in place, or NULL on failure. */
FRL_API PyObject *frl_lasting_reference(frl_span *span);

/* Safe on any thread, with or without the GIL, and at shutdown. */
FRL_API void frl_retain_anywhere(PyObject *object);
FRL_API void frl_release_anywhere(PyObject *object);

/* Python subclasses */

typedef struct {
    const char *name;
    frl_callback *callback; /* NULL if Python cannot override it */
    int is_pure;
} frl_virtual;

/* Gives the user data with which each trampoline calls its override; NULL if there is none and it is not pure. */
FRL_API int frl_bind_overrides(PyObject *self, const frl_virtual *virtuals, size_t count, void **closures);
FRL_API void frl_peer_destroyed(PyObject *self);

/* super().f() has to reach the C++ f, and not come back to Python. A NULL `self` ends that. */
FRL_API void frl_bypass_override(PyObject *self, const char *name);
FRL_API int frl_is_bypassed(PyObject *self, const char *name);

/* What a callback's argument is borrowed from, if only the library makes such objects. */
FRL_API PyObject *frl_subject_or_frame(frl_invocation *invocation, const volatile void *address);

/* Exceptions */

typedef enum {
    FRL_VALUE_ERROR,
    FRL_INDEX_ERROR,
    FRL_OVERFLOW_ERROR,
    FRL_MEMORY_ERROR,
    FRL_RUNTIME_ERROR
} frl_exception_kind;

/* Ends the call if an exception came out of it, and says whether one did. */
FRL_API int frl_interrupt(frl_call *call);
/* Takes over `thrown`, which may be NULL. Without `has_own_message`, its methods are asked for one. */
FRL_API FRL_COLD void frl_raise_translated(frl_exception_kind kind, const char *message, PyObject *thrown,
                                           int has_own_message);
FRL_API FRL_COLD int frl_kernel_threw(frl_worker *worker, frl_exception_kind kind, const char *message);
FRL_API FRL_COLD void frl_raise_again(PyObject *exception);

/* Like frl_end_callback. With `may_throw` it gives the exception to throw through C++, if there is a call to catch it.
 */
FRL_API PyObject *frl_end_cpp_callback(frl_invocation *invocation, PyObject **args, int count, int has_failed,
                                       int may_throw);

/* Reports the current exception from a destructor. */
FRL_API FRL_COLD void frl_report_unraisable(void);
