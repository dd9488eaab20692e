/* What the runtime's files share. They form one translation unit, so all that generated code does not call is static.
 */

/* Python's accessors are full of assertions, which setuptools also turns off. The sanitizer's builds keep them. */
#if !defined(NDEBUG) && !defined(__SANITIZE_ADDRESS__)
#define NDEBUG
#endif

#include "python/versions.h"

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <structmember.h>
#ifdef Py_LIMITED_API
#include "python/limited.h"
#endif

#include <errno.h>
#include <float.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wchar.h>

#include "platform/system.h"
#ifdef _MSC_VER
#include "platform/msvc.h"
#else
#define FRL_COMPILER_BARRIER() __asm__("")
#endif

#if PY_VERSION_HEX < 0x030A0000
#error "ferrule modules need CPython 3.10 or later"
#endif
#ifdef Py_GIL_DISABLED
#error "ferrule modules rely on the GIL, and do not support free-threaded CPython"
#endif

_Static_assert(sizeof(Py_buffer) <= sizeof(((frl_span *)0)->buffer), "frl_span has no room for a Py_buffer");
_Static_assert(sizeof(Py_ssize_t) == sizeof(ptrdiff_t), "the interface spells Py_ssize_t as ptrdiff_t");

#define FRL_METHOD(function) ((PyCFunction)(frl_code)(function))

/* Maps an address to a word. Key 0 is not allowed. */
typedef struct {
    struct frl_entry {
        uintptr_t key;
        void *value;
    } *entries;
    size_t capacity;
    size_t count;
} frl_map;

/* Flags of an frl_object, beside those of api/results.h. */
enum {
    FRL_CLOSED = 1 << 6,
    FRL_FROZEN = 1 << 7,    /* immutable memory: not even a cast may write it */
    FRL_STORAGE = 1 << 8,   /* Python allocated the memory */
    FRL_VIEW = 1 << 9,      /* the memory lies inside its owner's */
    FRL_LINKED = 1 << 10,   /* the owner is an frl_object, and lists this one as a child */
    FRL_TRACKED = 1 << 11,  /* by the garbage collector */
    FRL_DEFERRED = 1 << 12, /* garbage that was still needed when the collector finalised it */
    FRL_EXPIRED = 1 << 13,  /* closed because a callback returned */
    FRL_ORPHANED = 1 << 14, /* closed along with its owner */
    FRL_DISOWNED = 1 << 15, /* it was owned on a guess */
    /* Of C++ objects. */
    FRL_UNBUILT = 1 << 16,   /* no constructor has run yet; it counts as closed */
    FRL_DELETABLE = 1 << 17, /* it came from `new`, and Python alone owns it */
    FRL_SHARED = 1 << 18,    /* its allocation is an frl_share */
    FRL_PEER = 1 << 19,      /* it is of a Python subclass, and its C++ half knows it */
    FRL_SELF_HELD = 1 << 20, /* that half holds a reference to it */
    /* Of any object again. */
    FRL_PARENTLESS = 1 << 21, /* a constructor made it with NULL for an owner */
    FRL_ADOPTED = 1 << 22,    /* C is known to have taken it over */
    FRL_UNSETTLED = 1 << 23   /* a call may have detached it, or some of its descendants */
};

/* The less usual parts of an object. */
typedef struct {
    struct frl_keeper *kept;      /* what it keeps alive */
    frl_destructor destructor;    /* set while Python owns the C object */
    void *allocation;             /* what the destructor is given, if that is not the address */
    PyObject *free_callable;      /* from ffi.own; it stands in for the destructor */
    void *block;                  /* its storage, unless that follows the object */
    const char *handover_setting; /* with FRL_DISOWNED: the line that undoes that guess, if there is one */
    int dependents;               /* owned objects that were made from it, and whose destructors may use it */
    Py_ssize_t spare_references;  /* with FRL_COUNTS_REFERENCES: how many Python holds beyond the first */
    /* A ring of the registered objects that have one address. */
    struct frl_object *next_alias, *previous_alias;
} frl_extras;

/* The one layout of structs, handles, Pointer and Array. A small struct's own storage follows it. */
typedef struct frl_object {
    PyObject_HEAD
    char *address;
    const frl_type *type; /* of what is at the address */
    Py_ssize_t extent;    /* the bytes that are known to be there, or -1 */
    unsigned flags;
    int pins;        /* running calls, exported buffers and keepers, which prevent closing: see frl_pin */
    PyObject *owner; /* keeps the memory alive */
    struct frl_object *first_child, *next_sibling, **link_to_self;
    frl_extras *extras;
    PyObject *weak_references;
} frl_object;

#define FRL_IS_IN_HEAD(member) (offsetof(frl_object, member) == offsetof(frl_object_head, member))
_Static_assert(offsetof(PyObject, ob_type) == offsetof(frl_object_head, python_type) && FRL_IS_IN_HEAD(address) &&
                   FRL_IS_IN_HEAD(extent) && FRL_IS_IN_HEAD(flags) && FRL_IS_IN_HEAD(pins),
               "frl_object_head does not match this Python's objects; a build --with-trace-refs is not supported");
_Static_assert(FRL_NEEDS_CHECKS == (FRL_CONST | FRL_CLOSED | FRL_VIEW | FRL_BARE),
               "the interface spells these flags as numbers");

#define FRL_INLINE_OFFSET ((sizeof(frl_object) + 15) / 16 * 16)

/* Objects that are ready for reuse. */
typedef struct {
    frl_object *first;
    int count;
} frl_free_list;

/* The types of field that take their commonest values with no call. */
typedef enum { FRL_NOT_QUICK, FRL_QUICK_DOUBLE, FRL_QUICK_INT } frl_quick_kind;

/* What the fast paths need of an frl_field and its type, in one place. */
typedef struct {
    size_t offset;
    frl_quick_kind kind;
} frl_quick_field;

typedef struct frl_class_state {
    PyTypeObject *python_type; /* first, as in frl_class_head */
    PyObject **field_names;
    frl_quick_field *quick_fields;
    size_t double_count;  /* of its fields, if it is inline and nothing but doubles in a row; else 0 */
    uint64_t fingerprint; /* of the layout */
    int is_inline;
    frl_free_list spare;
    PyObject *format;                   /* PEP 3118, as bytes */
    PyObject *dtype;                    /* NumPy's */
    PyObject *accepted_dtype;           /* the last other one that proved equivalent */
    struct frl_descendant *descendants; /* the classes that derive directly from it, if it is polymorphic */
} frl_class_state;

enum {
    FRL_SPAN_READ_ONLY = 1,
    FRL_SPAN_NESTED = 2,  /* its axes are separate allocations */
    FRL_SPAN_OBJECT = 4,  /* the source is an frl_object */
    FRL_SPAN_CLOSURE = 8, /* the source is an frl_closure */
    FRL_SPAN_TEXT = 16,   /* it came from a str or bytes */
    FRL_SPAN_SPARE = 32   /* the call takes one of the object's spare references, and not the object */
};

/* What a span held, made to last. The collector never clears one, so memory outlasts the destructor that needs it. */
typedef struct frl_keeper {
    PyObject_HEAD
    unsigned holds;
    unsigned traits;
    PyObject *source;
    char *data;
    Py_ssize_t size;
    Py_buffer buffer;
    const char *holder; /* the C memory on whose behalf it is kept */
    const char *remedy; /* if it is kept on a guess, the setting that would free it */
    uintptr_t key;      /* in the index of keepers, or 0 */
    struct frl_keeper *next, **link_to_self;
} frl_keeper;

/* An array as any producer describes it. */
typedef struct {
    char *data;
    int rank;
    Py_ssize_t shape[FRL_MAX_RANK];
    Py_ssize_t strides[FRL_MAX_RANK]; /* in bytes */
    frl_kind kind;
    Py_ssize_t item_size;
    int is_swapped;
    int is_read_only;
    const char *format; /* PEP 3118, if it came as a buffer */
} frl_strided;

/* The parameters of a Python function. */
typedef struct {
    Py_ssize_t positional, defaults, keywords, keyword_defaults;
    int takes_more;
} frl_arity;

typedef struct frl_closure {
    PyObject_HEAD
    PyObject *callable;
    frl_callback *callback;
    struct frl_slot *slot;
    struct frl_thunk *thunk;
    uintptr_t shared_key; /* with FRL_SHARED_CLOSURE */
    int owns_itself;      /* until its destroy hook or its one call */
    int is_once;
    time_t failed_at;     /* when it last raised, until the user has been told that C goes on calling it */
    frl_keeper *returned; /* memory that it has handed to C */
    PyObject *returned_texts;
    /* For an override, `callable` is the method's name. The receiver keeps the closure, and is borrowed here. */
    PyObject *receiver;
    PyObject *(*call_override)(const struct frl_closure *closure, PyObject **args, int count);
} frl_closure;

/* A closure's entry in the table that turns C's user data back into closures. */
typedef struct frl_slot {
    uintptr_t id; /* the user data that C has; it changes on release */
    frl_closure *closure;
    frl_call *lender; /* the call that passed it, while that runs */
    struct frl_slot *next_free;
} frl_slot;

/* The Python state of a thread that C started. It outlives the thread, until another one deletes it. */
typedef struct frl_native_state {
    PyThreadState *state;
    struct frl_native_state *next;
} frl_native_state;

#define FRL_SLOT_CHUNKS 24

/* Change this with any struct in the runtime: modules share state only if they agree on it. */
#define FRL_SHARED_NAME "ferrule.runtime.5" FRL_ABI_NAME

/* State that all ferrule modules of a process share, so that each accepts the others' objects. */
typedef struct {
    PyTypeObject *object_type, *pointer_type, *array_type, *keeper_type, *closure_type, *field_type;
    PyTypeObject *static_type, *metaclass; /* made by the first C++ module that needs them */
    PyObject *null;
    frl_free_list spare_pointers, spare_arrays;
    frl_extras *spare_extras; /* zeroed, or NULL */
    size_t registrations;     /* how often frl_register has run */

    frl_map classes;        /* a Python class to the frl_class that it was made from */
    frl_map registry;       /* an address to the objects there that could be freed */
    frl_map tickets;        /* an object that travels as void *, to how often it is held */
    frl_map gifts;          /* likewise, for the references that C owns */
    frl_map keepers;        /* by the address of a pointer field, or by frl_pair_key */
    frl_keeper *kept_for_c; /* for memory whose end Python may never learn of */
    PyObject *texts_for_c;  /* likewise, strings that callbacks have returned */
    int finalizing;         /* depth of the collector's calls to frl_object_finalize */
    int drop_depth;         /* see frl_drop */
    PyObject **postponed;
    size_t postponed_count, postponed_capacity;

    struct frl_function_table *function_tables;
    int any_uses_c_api;

    frl_thread_key thread_key;
    frl_mutex thread_lock;
    frl_thread *threads;
    PyInterpreterState *interpreter;
    frl_mutex state_lock; /* held while Python's list of thread states changes, and across os.fork */
    struct frl_native_state *ended_states, *cleared_states; /* under thread_lock */

    frl_slot *slot_chunks[FRL_SLOT_CHUNKS];
    size_t slot_count;
    frl_slot *free_slots;
    struct frl_thunk *fresh_thunks;
    size_t fresh_thunk_count;
    frl_thread *exiting_thread;
    int callbacks_waiting; /* that have taken the GIL, or are about to */
    int has_hinted_nogil;
    frl_task watchdog;
    int is_watching, has_watchdog; /* whether that task runs, and whether it is yet to be joined */
} frl_shared_state;

static frl_shared_state *frl_shared;
static const frl_module *frl_this_module;

/* What only a C++ module does. The calls are indirect, so that the linker drops all this from a C module. */
static struct {
    int (*create_class)(frl_class *record, PyGetSetDef *accessors, const char *name);
    int (*add_by_path)(PyObject *module, const char *path, PyObject *value, int is_home);
    int (*add_submodules)(PyObject *module);
    int (*fill_scopes)(PyObject *module);
    int (*assign_object)(const frl_type *type, char *address, PyObject *value, frl_object *holder);
} frl_cpp;

#include "prototypes.h"
