/*
 * Closes what Python has borrowed from a vector, once a call has moved or removed it.
 *
 * The vector may be private, but in every standard library it is three pointers: to its start, its end and the end
 * of its room. So a container's bytes from before the call and after it show which memory is gone.
 */

typedef struct {
    uintptr_t start, end, limit;
} frl_bounds;

/* An object that has vectors, and a copy of its bytes from before it was changed. */
typedef struct {
    const frl_type *type;
    const char *before, *now;
} frl_change;

static frl_bounds frl_bounds_at(const char *bytes, size_t offset) {
    frl_bounds bounds;
    memcpy(&bounds, bytes + offset, sizeof bounds);
    return bounds;
}

static int frl_has_room_for_vector(const frl_change *change, size_t offset) {
    return offset + sizeof(frl_bounds) <= change->type->size;
}

/* Without the reader's hint, the end of one vector and the start of the next would look like a third. */
static int frl_could_be_vector(const frl_type *type, size_t offset, frl_bounds bounds) {
    if (offset / 8 < 64 && !(frl_cpp_of(type)->vector_words >> offset / 8 & 1)) return 0;
    return bounds.start && bounds.start < bounds.end && bounds.end <= bounds.limit;
}

/* Three unrelated pointers hardly ever change like this. */
static int frl_was_reallocated(frl_bounds was, frl_bounds now) {
    return now.start <= now.end && now.end <= now.limit && (now.limit <= was.start || now.start >= was.limit);
}

static int frl_is_element_of(const frl_type *container, const frl_object *object) {
    const frl_cpp_class *cpp = frl_cpp_of(container);
    for (size_t index = 0; index < cpp->element_count; index++)
        if (frl_same_type(cpp->elements[index], object->type))
            return !(object->flags & (FRL_VIEW | FRL_STORAGE)) && !frl_is_owned(object);
    return 0;
}

/* A pointer or a view does so by its address, and an iterator or a handle by any pointer that it holds. */
static int frl_points_into(const frl_object *object, frl_bounds bounds) {
    if (!(object->flags & FRL_STORAGE))
        return !frl_is_owned(object) && (uintptr_t)object->address - bounds.start < bounds.end - bounds.start;
    for (size_t offset = 0; offset + sizeof(uintptr_t) <= object->type->size; offset += sizeof(uintptr_t)) {
        uintptr_t word;
        memcpy(&word, object->address + offset, sizeof word);
        if (word - bounds.start < bounds.end - bounds.start) return 1;
    }
    return 0;
}

/* Python may have reached the same container through several objects. */
static frl_object *frl_topmost(frl_object *object) {
    while (frl_parent(object))
        object = frl_parent(object);
    return object;
}

static int frl_needs_watching(frl_object *holder, const frl_type *type) {
    return frl_cpp_of(type) && frl_cpp_of(type)->flags & FRL_CPP_HAS_VECTORS && frl_topmost(holder)->first_child;
}

static int frl_lies_in_vector(const frl_object *object, const frl_object *container) {
    for (size_t offset = 0; offset + sizeof(frl_bounds) <= container->type->size; offset += sizeof(void *)) {
        frl_bounds bounds = frl_bounds_at(container->address, offset);
        if (frl_could_be_vector(container->type, offset, bounds) && frl_points_into(object, bounds)) return 1;
    }
    return 0;
}

/* What is pinned, such as the memory under an ndarray, cannot be closed afterwards. */
static int frl_would_strand(const frl_object *container, frl_resizing resizing) {
    for (const frl_object *each = container; (each = frl_walk(container, each));) {
        int is_at_risk = frl_is_element_of(container->type, each) ||
                         (resizing == FRL_GROWS && !frl_is_instance(each) && frl_lies_in_vector(each, container));
        if (is_at_risk && frl_has_pins(each)) return 1;
    }
    return 0;
}

int frl_watch_elements(frl_span *before, const frl_span *span, frl_resizing resizing, frl_span *const *others,
                       int other_count) {
    frl_object *container = frl_object_in(span);
    if (!container || !frl_needs_watching(container, container->type) || !frl_is_instance(container)) return 0;
    frl_adjust_argument_pins(container, others, other_count, -1);
    int is_in_use = resizing != FRL_KEEPS_SIZE && frl_would_strand(container, resizing);
    frl_adjust_argument_pins(container, others, other_count, 1);
    if (is_in_use) return frl_refuse_in_use(container);
    if (!(before->source = PyBytes_FromStringAndSize(container->address, (Py_ssize_t)container->type->size))) return -1;
    before->holds = FRL_HOLDS_REFERENCE;
    return 0;
}

static int frl_has_any_shrunk(const frl_change *change) {
    for (size_t offset = 0; frl_has_room_for_vector(change, offset); offset += sizeof(void *)) {
        frl_bounds was = frl_bounds_at(change->before, offset), now = frl_bounds_at(change->now, offset);
        if (frl_could_be_vector(change->type, offset, was) && (now.start != was.start || now.end < was.end)) return 1;
    }
    return 0;
}

/* Other pointers may look like a vector by chance, but the real one lies closest around its element. */
static int frl_is_lost(const frl_object *object, const frl_change *change, int if_out_of_sight) {
    int is_element = frl_is_element_of(change->type, object), is_lost = is_element && if_out_of_sight;
    uintptr_t tightest = UINTPTR_MAX;
    for (size_t offset = 0; frl_has_room_for_vector(change, offset); offset += sizeof(void *)) {
        frl_bounds was = frl_bounds_at(change->before, offset), now = frl_bounds_at(change->now, offset);
        if (!frl_could_be_vector(change->type, offset, was) || was.end - was.start >= tightest ||
            !frl_points_into(object, was))
            continue;
        tightest = was.end - was.start;
        is_lost = is_element ? now.start != was.start || now.end <= (uintptr_t)object->address
                             : frl_was_reallocated(was, now);
    }
    return is_lost;
}

/* Gives the next object in the walk over `top`. */
static frl_object *frl_close_in_walk(frl_casualties *casualties, const frl_object *top, frl_object *lost) {
    frl_object *next = frl_walk_past(top, lost);
    frl_detach_descendants(casualties, lost, FRL_ORPHANED);
    frl_add_casualty(casualties, lost, FRL_ORPHANED);
    return next;
}

/* `holder` is the object that changed, or has it as a field. */
static void frl_close_lost(frl_object *holder, const frl_change *change, int is_likely) {
    int has_shrunk = frl_has_any_shrunk(change);
    if (!has_shrunk && !is_likely) return;
    frl_object *top = has_shrunk ? frl_topmost(holder) : holder;
    frl_casualties casualties = {NULL, NULL};
    for (frl_object *each = frl_walk(top, top); each;) {
        /* A vector inside another container is out of sight, so there the function's name has to decide. */
        int is_suspect =
            is_likely && frl_parent(each) == holder && (size_t)(each->address - holder->address) >= holder->type->size;
        int is_lost = frl_is_lost(each, change, is_suspect) && !frl_descends_from(holder, each);
        each = is_lost ? frl_close_in_walk(&casualties, top, each) : frl_walk(top, each);
    }
    frl_bury(&casualties);
}

void frl_close_moved_elements(const frl_span *before, const frl_span *span, frl_resizing resizing) {
    frl_object *container = frl_object_in(span);
    if (!before->source || container->flags & FRL_CLOSED) return;
    frl_change change = {container->type, PyBytes_AS_STRING(before->source), container->address};
    frl_close_lost(container, &change, resizing != FRL_KEEPS_SIZE);
}

/* Assigns an object in memory with C++'s own operator. `holder` may be NULL. */
static int frl_assign_object(const frl_type *type, char *address, PyObject *value, frl_object *holder) {
    const frl_cpp_class *cpp = frl_cpp_of(type);
    if (!cpp || !cpp->assign) return frl_fail(PyExc_TypeError, "a %s cannot be assigned", type->name);
    frl_span span;
    frl_prepare(&span);
    int status =
        value == frl_shared->null ? frl_expected(value, "%s", type->name) : frl_get_pointer(value, &span, type, 0);
    PyObject *before = NULL;
    if (status == 0 && holder && frl_needs_watching(holder, type))
        status = (before = PyBytes_FromStringAndSize(address, (Py_ssize_t)type->size)) ? 0 : -1;
    if (status == 0) status = cpp->assign(address, span.data);
    frl_release(&span);
    if (before) frl_close_lost(holder, &(frl_change){type, PyBytes_AS_STRING(before), address}, 0);
    Py_XDECREF(before);
    return status;
}

/* Adds the addresses of the borrowed objects in a converted value, at any depth. */
static int frl_list_borrowed(PyObject *value, frl_map *addresses) {
    frl_object *object = frl_is_object(value) ? (frl_object *)value : NULL;
    if (object) return frl_is_owned(object) ? 0 : frl_map_put(addresses, (uintptr_t)object->address, object);
    int status = 0;
    if (PyDict_Check(value)) {
        PyObject *item;
        for (Py_ssize_t position = 0; status == 0 && PyDict_Next(value, &position, NULL, &item);)
            status = frl_list_borrowed(item, addresses);
    } else if (PyList_Check(value) || PyTuple_Check(value)) {
        for (Py_ssize_t index = 0; status == 0 && index < Py_SIZE(value); index++)
            status = frl_list_borrowed(PySequence_Fast_GET_ITEM(value, index), addresses);
    }
    return status;
}

/* Assigning to a field of unique_ptrs deletes the objects that Python may have borrowed from it. */
static PyObject *frl_replace_owned(frl_object *holder, PyObject *value, const frl_property *field) {
    frl_map doomed = {0};
    PyObject *old = field->get((PyObject *)holder, NULL, 0, NULL), *result = NULL;
    int status = old ? frl_list_borrowed(old, &doomed) : -1;
    frl_object *top = frl_topmost(holder);
    for (frl_object *each = top; status == 0 && (each = frl_walk(top, each));)
        if (frl_map_get(&doomed, (uintptr_t)each->address) && frl_has_pins(each)) status = frl_refuse_in_use(each);
    if (status == 0) result = field->set((PyObject *)holder, &value, 1, NULL);

    frl_casualties casualties = {NULL, NULL};
    top = frl_topmost(holder);
    for (frl_object *each = result ? frl_walk(top, top) : NULL; each;)
        each = frl_map_get(&doomed, (uintptr_t)each->address) ? frl_close_in_walk(&casualties, top, each)
                                                              : frl_walk(top, each);
    frl_bury(&casualties);
    PyMem_Free(doomed.entries);
    Py_XDECREF(old);
    return result;
}
