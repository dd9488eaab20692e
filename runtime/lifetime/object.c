/* Allocation and release of the objects that stand for C memory. */

static inline int frl_is_object(PyObject *value) {
    return PyObject_TypeCheck(value, frl_shared->object_type);
}

/* A struct or handle, as against a Pointer or Array. */
static inline int frl_is_instance(const frl_object *object) {
    return Py_TYPE(object) != frl_shared->pointer_type && Py_TYPE(object) != frl_shared->array_type;
}

static inline frl_class *frl_class_of(const frl_type *record) {
    return record->detail;
}

/* NULL for any other Python class, a subclass too. */
static inline frl_class *frl_bound_class(PyTypeObject *python_type) {
    return frl_map_get(&frl_shared->classes, (uintptr_t)python_type);
}

static inline int frl_is_owned(const frl_object *object) {
    return object->extras && object->extras->destructor;
}

static inline frl_object *frl_parent(const frl_object *object) {
    return object->flags & FRL_LINKED ? (frl_object *)object->owner : NULL;
}

static FRL_COLD int frl_refuse_closed(const frl_object *object) {
    const char *why = object->flags & FRL_UNBUILT
                          ? "has not been constructed: its __init__ has to call super().__init__()"
                      : object->flags & FRL_EXPIRED  ? "was valid only during the callback that received it"
                      : object->flags & FRL_ORPHANED ? "was borrowed from an object that has been closed or invalidated"
                                                     : "has been closed, or taken over by C";
    return frl_fail(PyExc_ValueError, "this %s %s", frl_short_name(Py_TYPE(object)), why);
}

static inline int frl_check_open(const frl_object *object) {
    return FRL_UNLIKELY(object->flags & FRL_CLOSED) ? frl_refuse_closed(object) : 0;
}

static inline int frl_check_writable(const frl_object *object) {
    if (!FRL_UNLIKELY(object->flags & (FRL_CLOSED | FRL_CONST))) return 0;
    if (object->flags & FRL_CLOSED) return frl_refuse_closed(object);
    return frl_fail(PyExc_TypeError, "this %s is const, and cannot be changed", frl_short_name(Py_TYPE(object)));
}

/* Reuse would hide a use after free from the sanitizer, and references from a debug build. */
#if defined(__SANITIZE_ADDRESS__) || defined(Py_REF_DEBUG)
enum { FRL_SPARE_LIMIT = 0 };
#else
enum { FRL_SPARE_LIMIT = 16 };
#endif

/* The list is not empty. A spare object still has its type, and NULL in all that frl_new_object clears. */
static inline frl_object *frl_take_spare(frl_free_list *spare) {
    frl_object *object = spare->first;
    spare->first = object->next_sibling;
    spare->count--;
    object->next_sibling = NULL;
    Py_SET_REFCNT(object, 1);
    return object;
}

/* The caller sets the address, type, extent and flags. */
static inline frl_object *frl_new_object(PyTypeObject *python_type, frl_free_list *spare) {
    if (spare->first) return frl_take_spare(spare);
    frl_object *object = PyObject_GC_New(frl_object, python_type);
    if (object) memset(&object->address, 0, sizeof *object - offsetof(frl_object, address));
    return object;
}

/* Most objects refer to nothing, and never need the collector's attention. */
static void frl_track(frl_object *object) {
    if (!(object->flags & FRL_TRACKED)) PyObject_GC_Track(object);
    object->flags |= FRL_TRACKED;
}

static frl_extras *frl_extras_of(frl_object *object) {
    if (object->extras) return object->extras;
    object->extras = frl_shared->spare_extras ? frl_shared->spare_extras : PyMem_Calloc(1, sizeof(frl_extras));
    frl_shared->spare_extras = NULL;
    if (!object->extras) PyErr_NoMemory();
    return object->extras;
}

/* For an object that is being deallocated. It may still have the lifelong pin of frl_adopt_as_ndarray. */
static inline void frl_drop_extras(frl_object *object) {
    if (frl_shared->spare_extras || !FRL_SPARE_LIMIT)
        PyMem_Free(object->extras);
    else
        frl_shared->spare_extras = memset(object->extras, 0, sizeof(frl_extras));
    object->extras = NULL;
    /* Nothing can reach the object any more, so this only prepares its memory for reuse. */
    object->pins = 0;
}

static void frl_set_owner(frl_object *object, PyObject *owner) {
    object->owner = Py_NewRef(owner);
    frl_track(object);
    if (!frl_is_object(owner)) return;
    frl_object *parent = (frl_object *)owner;
    object->flags |= FRL_LINKED;
    object->next_sibling = parent->first_child;
    if (object->next_sibling) object->next_sibling->link_to_self = &object->next_sibling;
    object->link_to_self = &parent->first_child;
    parent->first_child = object;
}

/* Takes it off its parent's list, but leaves it the reference. */
static void frl_unlink(frl_object *object) {
    if (!(object->flags & FRL_LINKED)) return;
    object->flags &= ~FRL_LINKED;
    *object->link_to_self = object->next_sibling;
    if (object->next_sibling) object->next_sibling->link_to_self = object->link_to_self;
    object->next_sibling = NULL;
}

typedef enum { FRL_MAKE_INSTANCE, FRL_MAKE_POINTER, FRL_MAKE_ARRAY } frl_make;

/* An object for memory that is there already. `owner` may be NULL. */
static frl_object *frl_wrap(frl_make make, const frl_type *type, char *address, Py_ssize_t extent, unsigned flags,
                            PyObject *owner) {
    /* Allocating can start the collector, whose finalizers could close the owner. */
    int pins_owner = owner && frl_is_object(owner);
    frl_class_state *state = make == FRL_MAKE_INSTANCE ? frl_class_of(type)->state : NULL;
    if (pins_owner) frl_pin(owner);
    frl_object *object = state ? frl_new_object(state->python_type, &state->spare)
                         : make == FRL_MAKE_POINTER
                             ? frl_new_object(frl_shared->pointer_type, &frl_shared->spare_pointers)
                             : frl_new_object(frl_shared->array_type, &frl_shared->spare_arrays);
    if (pins_owner) frl_unpin(owner);
    if (!object) return NULL;
    object->address = address;
    object->type = type;
    object->extent = extent;
    object->flags = flags;
    if (owner) frl_set_owner(object, owner);
    return object;
}

/* An object for part of `parent`'s memory. */
static PyObject *frl_view(frl_make make, const frl_type *type, char *address, Py_ssize_t extent, unsigned flags,
                          frl_object *parent) {
    if (parent) flags |= FRL_VIEW | (parent->flags & (FRL_CONST | FRL_FROZEN));
    return (PyObject *)frl_wrap(make, type, address, extent, flags, (PyObject *)parent);
}

/* Gives the object zeroed memory of its own. Large blocks come from the system untouched, so size costs no time. */
static int frl_give_block(frl_object *object, size_t size, size_t alignment) {
    size_t slack = alignment > 2 * sizeof(void *) ? alignment : 0;
    if (!frl_extras_of(object)) return -1;
    char *block = object->extras->block = PyMem_Calloc(1, size + slack + 1);
    if (!block) {
        PyErr_NoMemory();
        return -1;
    }
    object->address = slack ? block + (-(uintptr_t)block & (alignment - 1)) : block;
    object->flags |= FRL_STORAGE;
    return 0;
}

/* A zeroed Array. One more element lies hidden after it, to end it for C. */
static frl_object *frl_new_array(const frl_type *element, Py_ssize_t count) {
    if (frl_check_plain_bytes(element) < 0) return NULL;
    if (element->size && (size_t)count >= (size_t)PY_SSIZE_T_MAX / 2 / element->size) {
        frl_fail(PyExc_OverflowError, "%zd elements of %s are more than memory can hold", count, element->name);
        return NULL;
    }
    Py_ssize_t size = count * (Py_ssize_t)element->size;
    frl_object *array = frl_wrap(FRL_MAKE_ARRAY, element, NULL, size, 0, NULL);
    if (array && frl_give_block(array, (size_t)size + element->size, element->alignment) < 0) Py_CLEAR(array);
    return array;
}

enum { FRL_MAX_DROP_DEPTH = 40 };

static int frl_postpone(PyObject *value) {
    if (frl_shared->postponed_count == frl_shared->postponed_capacity) {
        size_t capacity = frl_shared->postponed_capacity * 2 + 16;
        PyObject **grown = PyMem_Realloc(frl_shared->postponed, capacity * sizeof *grown);
        if (!grown) return 0;
        frl_shared->postponed = grown;
        frl_shared->postponed_capacity = capacity;
    }
    frl_shared->postponed[frl_shared->postponed_count++] = value;
    return 1;
}

/* Py_XDECREF, but a chain of any length is released in a loop and cannot overflow the stack. */
static void frl_drop(PyObject *value) {
    if (!value) return;
    if (Py_REFCNT(value) > 1) {
        Py_DECREF(value);
        return;
    }
    if (frl_shared->drop_depth >= FRL_MAX_DROP_DEPTH && frl_postpone(value)) return;
    frl_shared->drop_depth++;
    Py_DECREF(value);
    while (frl_shared->drop_depth == 1 && frl_shared->postponed_count) {
        PyObject *next = frl_shared->postponed[--frl_shared->postponed_count];
        Py_DECREF(next);
    }
    frl_shared->drop_depth--;
}

static void frl_drop_owner(frl_object *object) {
    PyObject *owner = object->owner;
    frl_unlink(object);
    object->owner = NULL;
    frl_drop(owner);
}

/* Returns whether the object can be reused: the collector's "finalised" mark cannot be taken off. */
static FRL_NOINLINE int frl_dismantle(frl_object *object) {
    int is_reusable = 1;
    if (object->flags & FRL_TRACKED) {
        PyObject_GC_UnTrack(object);
        is_reusable = !PyObject_GC_IsFinalized((PyObject *)object);
    }
    /* From here on nothing can find the object, and its parent has to outlast its destructor. */
    frl_object *parent = frl_parent(object);
    if (parent) frl_pin(parent);
    frl_unlink(object);
    if (object->extras) frl_unregister(object);
    if (object->weak_references) PyObject_ClearWeakRefs((PyObject *)object);
    if (object->extras) {
        frl_abandon(object);
        PyMem_Free(object->extras->block);
        frl_drop_extras(object);
    }
    if (parent) frl_unpin(parent);
    frl_drop_owner(object);
    return is_reusable;
}

static inline int frl_has_room(const frl_free_list *spare) {
    return spare && spare->count < FRL_SPARE_LIMIT;
}

static inline void frl_add_spare(frl_free_list *spare, frl_object *object) {
    object->next_sibling = spare->first;
    spare->first = object;
    spare->count++;
}

static inline int frl_needs_dismantling(const frl_object *object) {
    return ((object->flags & FRL_TRACKED) | (uintptr_t)object->extras | (uintptr_t)object->weak_references) != 0;
}

static FRL_NOINLINE void frl_dispose_slowly(frl_object *object, frl_free_list *spare) {
    if ((!frl_needs_dismantling(object) || frl_free_quickly(object) || frl_dismantle(object)) && frl_has_room(spare)) {
        frl_add_spare(spare, object);
        return;
    }
    PyTypeObject *python_type = Py_TYPE(object);
    FRL_SLOT(python_type, free)(object);
    Py_DECREF(python_type);
}

/* The usual case makes no call, and so saves no registers. */
static inline void frl_dispose(frl_object *object, frl_free_list *spare) {
    if (FRL_UNLIKELY(frl_needs_dismantling(object)) || FRL_UNLIKELY(!frl_has_room(spare)))
        frl_dispose_slowly(object, spare);
    else
        frl_add_spare(spare, object);
}

static void frl_instance_dealloc(frl_object *object) {
    frl_class_state *state = frl_class_of(object->type)->state;
    if (FRL_LIKELY(Py_TYPE(object) == state->python_type))
        frl_dispose(object, &state->spare);
    else
        frl_dispose_slowly(object, NULL);
}

static void frl_pointer_dealloc(frl_object *object) {
    frl_dispose(object,
                Py_TYPE(object) == frl_shared->array_type ? &frl_shared->spare_arrays : &frl_shared->spare_pointers);
}

static int frl_object_traverse(frl_object *object, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(object));
    Py_VISIT(object->owner);
    if (!object->extras) return 0;
    Py_VISIT(object->extras->free_callable);
    if (frl_holds_only_itself(object)) Py_VISIT(object);
    return frl_visit_keepers(object->extras->kept, visit, arg);
}

static PyMemberDef frl_object_members[] = {
    {"__weaklistoffset__", T_PYSSIZET, offsetof(frl_object, weak_references), READONLY, NULL}, {0}};

#define FRL_COLLECTED_TYPE (Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC)
#define FRL_INTERNAL_TYPE (FRL_COLLECTED_TYPE | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION)
#define FRL_BASE_TYPE (FRL_COLLECTED_TYPE | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION)

/* The flag for this module's own classes. A C++ module adds their members afterwards. */
static unsigned frl_immutability(void) {
    return frl_cpp.fill_scopes ? FRL_IMMUTABLE_WHEN_FILLED : Py_TPFLAGS_IMMUTABLETYPE;
}

/* The slots that each subclass has to repeat, because a type that is made from a spec does not inherit them all. */
#define FRL_OBJECT_SLOTS                                                                                               \
    {Py_tp_traverse, frl_object_traverse}, {Py_tp_clear, frl_object_clear}, {                                          \
        Py_tp_finalize, frl_object_finalize                                                                            \
    }

static PyTypeObject *frl_make_type(const char *name, size_t size, unsigned flags, PyType_Slot *slots,
                                   PyTypeObject *base) {
    PyType_Spec spec = {name, (int)size, 0, flags, slots};
    return (PyTypeObject *)PyType_FromSpecWithBases(&spec, (PyObject *)base);
}

static PyTypeObject *frl_make_object_type(void) {
    PyType_Slot slots[] = {FRL_OBJECT_SLOTS, {Py_tp_members, frl_object_members}, {0, NULL}};
    return frl_make_type("ferrule.Object", sizeof(frl_object), FRL_INTERNAL_TYPE | Py_TPFLAGS_BASETYPE, slots, NULL);
}
