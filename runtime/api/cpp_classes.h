/* C++ objects: hierarchies, construction, smart pointers and Python subclasses. */

typedef struct {
    const fr_type *type;
    void *(*upcast)(void *derived);
    void *(*downcast)(void *base); /* NULL unless the base is polymorphic */
} fr_base;

enum {
    FR_CPP_VALUE = 1, /* its bytes are all there is to it, so it lives inside its Python object */
    FR_CPP_COMPARES_FIELDS = 2,
    FR_CPP_NOGIL_DESTRUCTOR = 4,
    FR_CPP_CLOSABLE = 8
};

typedef struct fr_cpp_class {
    unsigned flags;
    const fr_base *bases;
    size_t base_count;
    const fr_overloads *constructors;
    const char *init_doc;
    const char *no_constructor;   /* why Python cannot make one, if it cannot */
    const char *aggregate_fields; /* that a constructor's arguments may set, with a space between */
    int (*assign)(void *to, const void *from);
    const fr_type *const *elements; /* the classes that it holds by value in vectors */
    size_t element_count;
} fr_cpp_class;

/* More flags for arguments. */
enum {
    FR_CONVERTIBLE = 2048, /* a converting constructor may make it from another value */
    FR_REFERENCE = 4096    /* never NULL */
};

FR_API int fr_get_reference(PyObject *value, fr_span *span, const fr_type *target, unsigned flags);

/* Construction. `self` is the object that __init__ was called on. */

/* Fails if the class can only be constructed as the base of a Python class, and `self` is not of one. */
FR_API int fr_require_subclass(PyObject *self, const char *why);
FR_API int fr_is_subclassed(PyObject *self);
FR_API void *fr_storage_of(PyObject *self);

/* `destructor` is NULL for an object in its own storage, and for one that nothing may destroy. */
FR_API PyObject *fr_constructed(PyObject *self, void *address, fr_destructor destructor);
FR_API PyObject *fr_keeping_for_new(PyObject *object, fr_span *span);

/* Results */

/* An object that `delete` frees, which is what lets a unique_ptr take it over later. */
FR_API PyObject *fr_from_new(const void *address, const fr_type *type, unsigned flags, fr_destructor destructor);

/* Memory that belongs to another allocation, such as a vector, which is what the destructor is given. */
FR_API PyObject *fr_from_part(const void *address, const fr_type *type, fr_destructor destructor, void *allocation);

/* Makes a new object a loan from `owner`, which may be NULL. */
FR_API PyObject *fr_borrowing_from(PyObject *object, PyObject *owner);

/* These go around a call that may change a container's vectors. With `is_likely`, the function's name says that it
 * does. */
FR_API int fr_watch_elements(fr_span *before, const fr_span *span, int is_likely, fr_span *const *others,
                             int other_count);
FR_API void fr_close_moved_elements(const fr_span *before, const fr_span *span, int is_likely);

/* unique_ptr, and a value that can only be moved. The steps are as for fr_consume. */
FR_API int fr_check_transferable(fr_span *span);
FR_API void fr_transfer(fr_span *span);
FR_API void fr_transferred(fr_span *span, const fr_span *heir);
FR_API int fr_is_python_memory(const fr_span *span);
FR_API int fr_check_movable(fr_span *span);
FR_API void fr_close_moved(fr_span *span);

/* A std::shared_ptr, as far as C can see it. */
typedef struct fr_share {
    fr_destructor release;
    long (*use_count)(const struct fr_share *share);
} fr_share;

/* Takes over `share`. */
FR_API PyObject *fr_from_share(const void *address, const fr_type *type, unsigned flags, fr_share *share);

/* The share that owns the object, or NULL. */
FR_API fr_share *fr_share_of(PyObject *object);

/* If Python alone owns the object, gives up that ownership for fr_set_share to follow, and returns its destructor. */
FR_API fr_destructor fr_yield_ownership(PyObject *object, void **allocation);
FR_API void fr_set_share(PyObject *object, fr_share *share);

/* A reference that keeps the argument alive and in place, or NULL on failure. */
FR_API PyObject *fr_lasting_reference(fr_span *span);

/* Safe on any thread, with or without the GIL, and at shutdown. */
FR_API void fr_retain_anywhere(PyObject *object);
FR_API void fr_release_anywhere(PyObject *object);

/* Python subclasses */

typedef struct {
    const char *name;
    fr_callback *callback; /* NULL if Python cannot override it */
    int is_pure;
} fr_virtual;

/* Gives the user data with which each trampoline calls its override; NULL if there is none and it is not pure. */
FR_API int fr_bind_overrides(PyObject *self, const fr_virtual *virtuals, size_t count, void **closures);
FR_API void fr_peer_destroyed(PyObject *self);

/* super().f() has to reach the C++ f, and not come back to Python. A NULL `self` ends that. */
FR_API void fr_bypass_override(PyObject *self, const char *name);
FR_API int fr_is_bypassed(PyObject *self, const char *name);

/* What a callback's argument is borrowed from, if only the library makes such objects. */
FR_API PyObject *fr_subject_or_frame(fr_invocation *invocation, const volatile void *address);

/* Exceptions */

typedef enum { FR_VALUE_ERROR, FR_INDEX_ERROR, FR_OVERFLOW_ERROR, FR_MEMORY_ERROR, FR_RUNTIME_ERROR } fr_exception_kind;

/* Ends the call if an exception came out of it, and says whether one did. */
FR_API int fr_interrupt(fr_call *call);
FR_API FR_COLD void fr_raise_translated(fr_exception_kind kind, const char *message);
FR_API FR_COLD void fr_raise_again(PyObject *exception);

/* Like fr_end_callback. With `may_throw` it gives the exception to throw through C++, if there is a call to catch it.
 */
FR_API PyObject *fr_end_cpp_callback(fr_invocation *invocation, PyObject **args, int count, int has_failed,
                                     int may_throw);

/* Reports the current exception from a destructor. */
FR_API FR_COLD void fr_report_unraisable(void);
