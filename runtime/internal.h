/* What the runtime's files share. They form one translation unit, so all that generated code does not call is static.
 */

/* Python's accessors are full of assertions, which setuptools also turns off. The sanitizer's builds keep them. */
#if !defined(NDEBUG) && !defined(__SANITIZE_ADDRESS__)
#define NDEBUG
#endif

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <structmember.h>

#include <errno.h>
#include <float.h>
#include <pthread.h>
#include <stdint.h>
#include <sys/mman.h>
#include <time.h>
#include <wchar.h>

#if PY_VERSION_HEX < 0x030A0000
#error "ferrule modules need CPython 3.10 or later"
#endif
#ifdef Py_GIL_DISABLED
#error "ferrule modules rely on the GIL, and do not support free-threaded CPython"
#endif

_Static_assert(sizeof(Py_buffer) <= sizeof(((fr_span *)0)->buffer), "fr_span has no room for a Py_buffer");
_Static_assert(sizeof(Py_ssize_t) == sizeof(ptrdiff_t), "the interface spells Py_ssize_t as ptrdiff_t");

#define FR_NOINLINE __attribute__((__noinline__))
#define FR_METHOD(function) ((PyCFunction)(fr_code)(function))

/* Maps an address to a word. Key 0 is not allowed. */
typedef struct {
    struct fr_entry {
        uintptr_t key;
        void *value;
    } *entries;
    size_t capacity;
    size_t count;
} fr_map;

/* Flags of an fr_object, beside FR_CONST, FR_GUESSED and FR_MANUAL. */
enum {
    FR_CLOSED = 1 << 6,
    FR_FROZEN = 1 << 7,    /* immutable memory: not even a cast may write it */
    FR_STORAGE = 1 << 8,   /* Python allocated the memory */
    FR_VIEW = 1 << 9,      /* the memory lies inside its owner's */
    FR_LINKED = 1 << 10,   /* the owner is an fr_object, and lists this one as a child */
    FR_TRACKED = 1 << 11,  /* by the garbage collector */
    FR_DEFERRED = 1 << 12, /* garbage that was still needed when the collector finalised it */
    FR_EXPIRED = 1 << 13,  /* closed because a callback returned */
    FR_ORPHANED = 1 << 14, /* closed along with its owner */
    FR_DISOWNED = 1 << 15, /* it was owned on a guess */
    /* Of C++ objects. */
    FR_UNBUILT = 1 << 16,   /* no constructor has run yet; it counts as closed */
    FR_DELETABLE = 1 << 17, /* it came from `new`, and Python alone owns it */
    FR_SHARED = 1 << 18,    /* its allocation is an fr_share */
    FR_PEER = 1 << 19,      /* it is of a Python subclass, and its C++ half knows it */
    FR_SELF_HELD = 1 << 20  /* that half holds a reference to it */
};

/* The less usual parts of an object. */
typedef struct {
    struct fr_keeper *kept;   /* what it keeps alive */
    fr_destructor destructor; /* set while Python owns the C object */
    void *allocation;         /* what the destructor is given, if that is not the address */
    PyObject *free_callable;  /* from ffi.own; it stands in for the destructor */
    void *block;              /* its storage, unless that follows the object */
    int dependents;           /* owned objects that were made from it, and whose destructors may use it */
    /* A ring of the registered objects that have one address. */
    struct fr_object *next_alias, *previous_alias;
} fr_extras;

/* The one layout of structs, handles, Pointer and Array. A small struct's own storage follows it. */
typedef struct fr_object {
    PyObject_HEAD
    char *address;
    const fr_type *type; /* of what is at the address */
    Py_ssize_t extent;   /* the bytes that are known to be there, or -1 */
    unsigned flags;
    int pins;        /* running calls, exported buffers and keepers; while there are any, it cannot be closed */
    PyObject *owner; /* keeps the memory alive */
    struct fr_object *first_child, *next_sibling, **link_to_self;
    fr_extras *extras;
    PyObject *weak_references;
} fr_object;

#define FR_IS_IN_HEAD(member) (offsetof(fr_object, member) == offsetof(fr_object_head, member))
_Static_assert(offsetof(PyObject, ob_type) == offsetof(fr_object_head, python_type) && FR_IS_IN_HEAD(address) &&
                   FR_IS_IN_HEAD(extent) && FR_IS_IN_HEAD(flags) && FR_IS_IN_HEAD(pins),
               "fr_object_head does not match this Python's objects; a build --with-trace-refs is not supported");
_Static_assert(FR_NEEDS_CHECKS == (FR_CONST | FR_CLOSED | FR_VIEW), "the interface spells these flags as numbers");

#define FR_INLINE_OFFSET ((sizeof(fr_object) + 15) / 16 * 16)

/* Objects that are ready for reuse. */
typedef struct {
    fr_object *first;
    int count;
} fr_free_list;

/* The types of field that take their commonest values with no call. */
typedef enum { FR_NOT_QUICK, FR_QUICK_DOUBLE, FR_QUICK_INT } fr_quick_kind;

/* What the fast paths need of an fr_field and its type, in one place. */
typedef struct {
    size_t offset;
    fr_quick_kind kind;
} fr_quick_field;

typedef struct fr_class_state {
    PyTypeObject *python_type; /* first, as in fr_class_head */
    PyObject **field_names;
    fr_quick_field *quick_fields;
    uint64_t fingerprint; /* of the layout */
    int is_inline;
    fr_free_list spare;
    PyObject *format;                  /* PEP 3118, as bytes */
    PyObject *dtype;                   /* NumPy's */
    PyObject *accepted_dtype;          /* the last other one that proved equivalent */
    struct fr_descendant *descendants; /* the classes that derive directly from it, if it is polymorphic */
} fr_class_state;

enum {
    FR_SPAN_READ_ONLY = 1,
    FR_SPAN_NESTED = 2,  /* its axes are separate allocations */
    FR_SPAN_OBJECT = 4,  /* the source is an fr_object */
    FR_SPAN_CLOSURE = 8, /* the source is an fr_closure */
    FR_SPAN_TEXT = 16    /* it came from a str or bytes */
};

/* What a span held, made to last. The collector never clears one, so memory outlasts the destructor that needs it. */
typedef struct fr_keeper {
    PyObject_HEAD
    unsigned holds;
    unsigned traits;
    PyObject *source;
    char *data;
    Py_ssize_t size;
    Py_buffer buffer;
    const char *holder; /* the C memory on whose behalf it is kept */
    uintptr_t key;      /* in the index of keepers, or 0 */
    struct fr_keeper *next, **link_to_self;
} fr_keeper;

/* An array as any producer describes it. */
typedef struct {
    char *data;
    int rank;
    Py_ssize_t shape[FR_MAX_RANK];
    Py_ssize_t strides[FR_MAX_RANK]; /* in bytes */
    fr_kind kind;
    Py_ssize_t item_size;
    int is_swapped;
    int is_read_only;
    const char *format; /* PEP 3118, if it came as a buffer */
} fr_strided;

typedef struct fr_closure {
    PyObject_HEAD
    PyObject *callable;
    fr_callback *callback;
    struct fr_slot *slot;
    struct fr_thunk *thunk;
    uintptr_t shared_key; /* with FR_SHARED_CLOSURE */
    int owns_itself;      /* until its destroy hook or its one call */
    int is_once;
    fr_keeper *returned; /* memory that it has handed to C */
    PyObject *returned_texts;
    /* For an override, `callable` is the method's name. The receiver keeps the closure, and is borrowed here. */
    PyObject *receiver;
    PyObject *(*call_override)(const struct fr_closure *closure, PyObject **args, int count);
} fr_closure;

/* A closure's entry in a table that threads may read without the GIL. */
typedef struct fr_slot {
    uintptr_t id; /* the user data that C has; it changes on release */
    fr_closure *closure;
    fr_call *lender;            /* the call that passed it, while that runs */
    fr_thread *blocking_thread; /* the lender's, if it keeps the GIL */
    const char *lender_name;
    struct fr_slot *next_free;
} fr_slot;

#define FR_SLOT_CHUNKS 24

/* Change this with any struct in the runtime: modules share state only if they agree on it. */
#define FR_SHARED_NAME "ferrule.runtime.2"

/* State that all ferrule modules of a process share, so that each accepts the others' objects. */
typedef struct {
    PyTypeObject *object_type, *pointer_type, *array_type, *keeper_type, *closure_type, *field_type;
    PyTypeObject *static_type, *metaclass; /* made by the first C++ module that needs them */
    PyObject *null;
    fr_free_list spare_pointers, spare_arrays;

    fr_map registry;       /* an address to the objects there that could be freed */
    fr_map tickets;        /* an object that travels as void *, to how often it is held */
    fr_map gifts;          /* likewise, for the references that C owns */
    fr_map keepers;        /* by the address of a pointer field, or by fr_pair_key */
    fr_keeper *kept_for_c; /* for memory whose end Python may never learn of */
    PyObject *texts_for_c; /* likewise, strings that callbacks have returned */
    int finalizing;        /* depth of the collector's calls to fr_object_finalize */
    int drop_depth;        /* see fr_drop */
    PyObject **postponed;
    size_t postponed_count, postponed_capacity;

    struct fr_function_table *function_tables;
    int any_uses_c_api;

    pthread_key_t thread_key;
    pthread_mutex_t thread_lock;
    fr_thread *threads;

    fr_slot *slot_chunks[FR_SLOT_CHUNKS];
    size_t slot_count;
    fr_slot *free_slots;
    struct fr_thunk *fresh_thunks;
    size_t fresh_thunk_count;
    fr_thread *exiting_thread;
    int callbacks_waiting; /* that have taken the GIL, or are about to */
    int has_hinted_nogil;
} fr_shared_state;

static fr_shared_state *fr_shared;
static const fr_module *fr_this_module;

/* How a C++ module is made. The calls are indirect, so that the linker drops all this from a C module. */
static struct {
    int (*create_class)(fr_class *record, PyGetSetDef *accessors, const char *name);
    int (*add_by_path)(PyObject *module, const char *path, PyObject *value, int is_home);
    int (*add_submodules)(PyObject *module);
    int (*fill_scopes)(PyObject *module);
} fr_cpp;

#include "prototypes.h"
