/* Allocation and release of the objects that stand for C memory. */

static inline int fr_is_object(PyObject *value) {
    return PyObject_TypeCheck(value, fr_shared->object_type);
}

/* A struct or handle, as against a Pointer or Array. */
static inline int fr_is_instance(const fr_object *object) {
    return Py_TYPE(object) != fr_shared->pointer_type && Py_TYPE(object) != fr_shared->array_type;
}

static inline fr_class *fr_class_of(const fr_type *record) {
    return record->detail;
}

static inline int fr_is_owned(const fr_object *object) {
    return object->extras && object->extras->destructor;
}

static inline fr_object *fr_parent(const fr_object *object) {
    return object->flags & FR_LINKED ? (fr_object *)object->owner : NULL;
}

static FR_COLD int fr_refuse_closed(const fr_object *object) {
    const char *why = object->flags & FR_UNBUILT
                          ? "has not been constructed: its __init__ has to call super().__init__()"
                      : object->flags & FR_EXPIRED  ? "was valid only during the callback that received it"
                      : object->flags & FR_ORPHANED ? "was borrowed from an object that has been closed or invalidated"
                                                    : "has been closed, or taken over by C";
    return fr_fail(PyExc_ValueError, "this %s %s", fr_short_name(Py_TYPE(object)), why);
}

static inline int fr_check_open(const fr_object *object) {
    return FR_UNLIKELY(object->flags & FR_CLOSED) ? fr_refuse_closed(object) : 0;
}

static inline int fr_check_writable(const fr_object *object) {
    if (!FR_UNLIKELY(object->flags & (FR_CLOSED | FR_CONST))) return 0;
    if (object->flags & FR_CLOSED) return fr_refuse_closed(object);
    return fr_fail(PyExc_TypeError, "this %s is const, and cannot be changed", fr_short_name(Py_TYPE(object)));
}

/* Reuse would hide a use after free from the sanitizer, and references from a debug build. */
#if defined(__SANITIZE_ADDRESS__) || defined(Py_REF_DEBUG)
enum { FR_SPARE_LIMIT = 0 };
#else
enum { FR_SPARE_LIMIT = 16 };
#endif

/* The list is not empty. A spare object still has its type, and NULL in all that fr_new_object clears. */
static inline fr_object *fr_take_spare(fr_free_list *spare) {
    fr_object *object = spare->first;
    spare->first = object->next_sibling;
    spare->count--;
    object->next_sibling = NULL;
    Py_SET_REFCNT(object, 1);
    return object;
}

/* The caller sets the address, type, extent and flags. */
static inline fr_object *fr_new_object(PyTypeObject *python_type, fr_free_list *spare) {
    if (spare->first) return fr_take_spare(spare);
    fr_object *object = PyObject_GC_New(fr_object, python_type);
    if (object) memset(&object->address, 0, sizeof *object - offsetof(fr_object, address));
    return object;
}

/* Most objects refer to nothing, and never need the collector's attention. */
static void fr_track(fr_object *object) {
    if (!(object->flags & FR_TRACKED)) PyObject_GC_Track(object);
    object->flags |= FR_TRACKED;
}

static fr_extras *fr_extras_of(fr_object *object) {
    if (!object->extras && !(object->extras = PyMem_Calloc(1, sizeof(fr_extras)))) PyErr_NoMemory();
    return object->extras;
}

static void fr_set_owner(fr_object *object, PyObject *owner) {
    object->owner = Py_NewRef(owner);
    fr_track(object);
    if (!fr_is_object(owner)) return;
    fr_object *parent = (fr_object *)owner;
    object->flags |= FR_LINKED;
    object->next_sibling = parent->first_child;
    if (object->next_sibling) object->next_sibling->link_to_self = &object->next_sibling;
    object->link_to_self = &parent->first_child;
    parent->first_child = object;
}

/* Takes it off its parent's list, but leaves it the reference. */
static void fr_unlink(fr_object *object) {
    if (!(object->flags & FR_LINKED)) return;
    object->flags &= ~FR_LINKED;
    *object->link_to_self = object->next_sibling;
    if (object->next_sibling) object->next_sibling->link_to_self = object->link_to_self;
    object->next_sibling = NULL;
}

typedef enum { FR_MAKE_INSTANCE, FR_MAKE_POINTER, FR_MAKE_ARRAY } fr_make;

/* An object for memory that is there already. `owner` may be NULL. */
static fr_object *fr_wrap(fr_make make, const fr_type *type, char *address, Py_ssize_t extent, unsigned flags,
                          PyObject *owner) {
    /* Allocating can start the collector, whose finalizers could close the owner. */
    int *pins = owner && fr_is_object(owner) ? &((fr_object *)owner)->pins : &(int){0};
    fr_class_state *state = make == FR_MAKE_INSTANCE ? fr_class_of(type)->state : NULL;
    ++*pins;
    fr_object *object = state                     ? fr_new_object(state->python_type, &state->spare)
                        : make == FR_MAKE_POINTER ? fr_new_object(fr_shared->pointer_type, &fr_shared->spare_pointers)
                                                  : fr_new_object(fr_shared->array_type, &fr_shared->spare_arrays);
    --*pins;
    if (!object) return NULL;
    object->address = address;
    object->type = type;
    object->extent = extent;
    object->flags = flags;
    if (owner) fr_set_owner(object, owner);
    return object;
}

/* An object for part of `parent`'s memory. */
static PyObject *fr_view(fr_make make, const fr_type *type, char *address, Py_ssize_t extent, unsigned flags,
                         fr_object *parent) {
    if (parent) flags |= FR_VIEW | (parent->flags & (FR_CONST | FR_FROZEN));
    return (PyObject *)fr_wrap(make, type, address, extent, flags, (PyObject *)parent);
}

/* Gives the object zeroed memory of its own. Large blocks come from the system untouched, so size costs no time. */
static int fr_give_block(fr_object *object, size_t size, size_t alignment) {
    size_t slack = alignment > 16 ? alignment : 0;
    if (!fr_extras_of(object)) return -1;
    char *block = object->extras->block = PyMem_RawCalloc(1, size + slack + 1);
    if (!block) {
        PyErr_NoMemory();
        return -1;
    }
    object->address = slack ? block + (-(uintptr_t)block & (alignment - 1)) : block;
    object->flags |= FR_STORAGE;
    return 0;
}

/* A zeroed Array. One more element lies hidden after it, to end it for C. */
static fr_object *fr_new_array(const fr_type *element, Py_ssize_t count) {
    if (fr_check_plain_bytes(element) < 0) return NULL;
    if (element->size && (size_t)count >= (size_t)PY_SSIZE_T_MAX / 2 / element->size) {
        fr_fail(PyExc_OverflowError, "%zd elements of %s are more than memory can hold", count, element->name);
        return NULL;
    }
    Py_ssize_t size = count * (Py_ssize_t)element->size;
    fr_object *array = fr_wrap(FR_MAKE_ARRAY, element, NULL, size, 0, NULL);
    if (array && fr_give_block(array, (size_t)size + element->size, element->alignment) < 0) Py_CLEAR(array);
    return array;
}

enum { FR_MAX_DROP_DEPTH = 40 };

static int fr_postpone(PyObject *value) {
    if (fr_shared->postponed_count == fr_shared->postponed_capacity) {
        size_t capacity = fr_shared->postponed_capacity * 2 + 16;
        PyObject **grown = PyMem_Realloc(fr_shared->postponed, capacity * sizeof *grown);
        if (!grown) return 0;
        fr_shared->postponed = grown;
        fr_shared->postponed_capacity = capacity;
    }
    fr_shared->postponed[fr_shared->postponed_count++] = value;
    return 1;
}

/* Py_XDECREF, but a chain of any length is released in a loop and cannot overflow the stack. */
static void fr_drop(PyObject *value) {
    if (!value) return;
    if (Py_REFCNT(value) > 1) {
        Py_DECREF(value);
        return;
    }
    if (fr_shared->drop_depth >= FR_MAX_DROP_DEPTH && fr_postpone(value)) return;
    fr_shared->drop_depth++;
    Py_DECREF(value);
    while (fr_shared->drop_depth == 1 && fr_shared->postponed_count) {
        PyObject *next = fr_shared->postponed[--fr_shared->postponed_count];
        Py_DECREF(next);
    }
    fr_shared->drop_depth--;
}

static void fr_drop_owner(fr_object *object) {
    PyObject *owner = object->owner;
    fr_unlink(object);
    object->owner = NULL;
    fr_drop(owner);
}

/* Returns whether the object can be reused: the collector's "finalised" mark cannot be taken off. */
static int fr_dismantle(fr_object *object) {
    int is_reusable = 1;
    if (object->flags & FR_TRACKED) {
        PyObject_GC_UnTrack(object);
        is_reusable = !PyObject_GC_IsFinalized((PyObject *)object);
    }
    /* From here on nothing can find the object, and its parent has to outlast its destructor. */
    fr_object *parent = fr_parent(object);
    if (parent) parent->pins++;
    fr_unlink(object);
    if (object->extras) fr_unregister(object);
    if (object->weak_references) PyObject_ClearWeakRefs((PyObject *)object);
    if (object->extras) {
        fr_abandon(object);
        PyMem_RawFree(object->extras->block);
        PyMem_Free(object->extras);
        object->extras = NULL;
    }
    if (parent) parent->pins--;
    fr_drop_owner(object);
    return is_reusable;
}

static inline int fr_has_room(const fr_free_list *spare) {
    return spare && spare->count < FR_SPARE_LIMIT;
}

static inline void fr_add_spare(fr_free_list *spare, fr_object *object) {
    object->next_sibling = spare->first;
    spare->first = object;
    spare->count++;
}

static inline int fr_needs_dismantling(const fr_object *object) {
    return ((object->flags & FR_TRACKED) | (uintptr_t)object->extras | (uintptr_t)object->weak_references) != 0;
}

static FR_NOINLINE void fr_dispose_slowly(fr_object *object, fr_free_list *spare) {
    if ((!fr_needs_dismantling(object) || fr_dismantle(object)) && fr_has_room(spare)) {
        fr_add_spare(spare, object);
        return;
    }
    PyTypeObject *python_type = Py_TYPE(object);
    python_type->tp_free(object);
    Py_DECREF(python_type);
}

/* The usual case makes no call, and so saves no registers. */
static inline void fr_dispose(fr_object *object, fr_free_list *spare) {
    if (FR_UNLIKELY(fr_needs_dismantling(object)) || FR_UNLIKELY(!fr_has_room(spare)))
        fr_dispose_slowly(object, spare);
    else
        fr_add_spare(spare, object);
}

static void fr_instance_dealloc(fr_object *object) {
    fr_class_state *state = fr_class_of(object->type)->state;
    if (FR_LIKELY(Py_TYPE(object) == state->python_type))
        fr_dispose(object, &state->spare);
    else
        fr_dispose_slowly(object, NULL);
}

static void fr_pointer_dealloc(fr_object *object) {
    fr_dispose(object,
               Py_TYPE(object) == fr_shared->array_type ? &fr_shared->spare_arrays : &fr_shared->spare_pointers);
}

static int fr_object_traverse(fr_object *object, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(object));
    Py_VISIT(object->owner);
    if (!object->extras) return 0;
    Py_VISIT(object->extras->free_callable);
    if (fr_holds_only_itself(object)) Py_VISIT(object);
    return fr_visit_keepers(object->extras->kept, visit, arg);
}

static PyMemberDef fr_object_members[] = {
    {"__weaklistoffset__", T_PYSSIZET, offsetof(fr_object, weak_references), READONLY, NULL}, {0}};

#define FR_FIXED_TYPE (Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_IMMUTABLETYPE)
#define FR_INTERNAL_TYPE (FR_FIXED_TYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION)

/* The slots that each subclass has to repeat, because a type that is made from a spec does not inherit them all. */
#define FR_OBJECT_SLOTS                                                                                                \
    {Py_tp_traverse, fr_object_traverse}, {Py_tp_clear, fr_object_clear}, {                                            \
        Py_tp_finalize, fr_object_finalize                                                                             \
    }

static PyTypeObject *fr_make_type(const char *name, size_t size, unsigned flags, PyType_Slot *slots,
                                  PyTypeObject *base) {
    PyType_Spec spec = {name, (int)size, 0, flags, slots};
    return (PyTypeObject *)PyType_FromSpecWithBases(&spec, (PyObject *)base);
}

static PyTypeObject *fr_make_object_type(void) {
    PyType_Slot slots[] = {FR_OBJECT_SLOTS, {Py_tp_members, fr_object_members}, {0, NULL}};
    return fr_make_type("ferrule.Object", sizeof(fr_object), FR_INTERNAL_TYPE | Py_TPFLAGS_BASETYPE, slots, NULL);
}
