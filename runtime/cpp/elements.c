/*
 * Closes the elements that Python has borrowed from a vector, once a call has moved or removed them.
 *
 * The vector may be private, but in every standard library it is three pointers: to its start, its end and the end
 * of its room. So a container's bytes from before the call and after it show which memory is gone.
 */

typedef struct {
    uintptr_t start, end, limit;
} frl_bounds;

static frl_bounds frl_bounds_at(const char *bytes, size_t offset) {
    frl_bounds bounds;
    memcpy(&bounds, bytes + offset, sizeof bounds);
    return bounds;
}

static int frl_could_be_vector(frl_bounds bounds) {
    return bounds.start && bounds.start < bounds.end && bounds.end <= bounds.limit;
}

static int frl_holds_in_vector(const frl_object *container, const frl_object *object) {
    const frl_cpp_class *cpp = frl_cpp_of(container->type);
    for (size_t index = 0; index < cpp->element_count; index++)
        if (frl_same_type(cpp->elements[index], object->type))
            return !(object->flags & FRL_VIEW) && !frl_is_owned(object);
    return 0;
}

/* Python may have reached the same container through several objects. */
static frl_object *frl_topmost(frl_object *object) {
    while (frl_parent(object))
        object = frl_parent(object);
    return object;
}

int frl_watch_elements(frl_span *before, const frl_span *span, int is_likely, frl_span *const *others,
                       int other_count) {
    frl_object *container = frl_object_in(span);
    const frl_cpp_class *cpp = container && frl_is_instance(container) ? frl_cpp_of(container->type) : NULL;
    if (!cpp || !cpp->element_count || !frl_topmost(container)->first_child) return 0;

    int is_in_use = 0;
    frl_adjust_argument_pins(container, others, other_count, -1);
    for (frl_object *each = container; is_likely && (each = frl_walk(container, each));)
        is_in_use |= frl_holds_in_vector(container, each) && frl_has_pins(each);
    frl_adjust_argument_pins(container, others, other_count, 1);
    if (is_in_use) return frl_refuse_in_use(container);

    if (!(before->source = PyBytes_FromStringAndSize(container->address, (Py_ssize_t)container->type->size))) return -1;
    before->holds = FRL_HOLDS_REFERENCE;
    return 0;
}

static int frl_has_any_shrunk(const frl_object *container, const char *before) {
    for (size_t offset = 0; offset + sizeof(frl_bounds) <= container->type->size; offset += sizeof(void *)) {
        frl_bounds was = frl_bounds_at(before, offset), now = frl_bounds_at(container->address, offset);
        if (frl_could_be_vector(was) && (now.start != was.start || now.end < was.end)) return 1;
    }
    return 0;
}

/* Other pointers may look like a vector by chance, but the real one lies closest around its element. */
static int frl_has_moved(const frl_object *element, const frl_object *container, const char *before, int if_unknown) {
    uintptr_t address = (uintptr_t)element->address, tightest = UINTPTR_MAX;
    int has_moved = if_unknown;
    for (size_t offset = 0; offset + sizeof(frl_bounds) <= container->type->size; offset += sizeof(void *)) {
        frl_bounds was = frl_bounds_at(before, offset), now = frl_bounds_at(container->address, offset);
        if (!frl_could_be_vector(was) || address < was.start || address >= was.end || was.end - was.start >= tightest)
            continue;
        tightest = was.end - was.start;
        has_moved = now.start != was.start || now.end <= address;
    }
    return has_moved;
}

void frl_close_moved_elements(const frl_span *before, const frl_span *span, int is_likely) {
    frl_object *container = frl_object_in(span);
    if (!before->source || container->flags & FRL_CLOSED) return;
    const char *bytes = PyBytes_AS_STRING(before->source);
    int has_shrunk = frl_has_any_shrunk(container, bytes);
    if (!has_shrunk && !is_likely) return;

    frl_object *top = has_shrunk ? frl_topmost(container) : container;
    frl_casualties casualties = {NULL, NULL};
    for (frl_object *each = frl_walk(top, top), *next; each; each = next) {
        /* A vector inside another container is out of sight, so there the function's name has to decide. */
        int is_suspect = is_likely && frl_parent(each) == container &&
                         (size_t)(each->address - container->address) >= container->type->size;
        int is_lost = each != container && frl_holds_in_vector(container, each) &&
                      frl_has_moved(each, container, bytes, is_suspect);
        next = is_lost ? frl_walk_past(top, each) : frl_walk(top, each);
        if (!is_lost) continue;
        frl_detach_descendants(&casualties, each, FRL_ORPHANED);
        frl_add_casualty(&casualties, each, FRL_ORPHANED);
    }
    frl_bury(&casualties);
}
