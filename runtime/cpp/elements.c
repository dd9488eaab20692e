/*
 * Closes the elements that Python has borrowed from a vector, once a call has moved or removed them.
 *
 * The vector may be private, but in every standard library it is three pointers: to its start, its end and the end
 * of its room. So a container's bytes from before the call and after it show which memory is gone.
 */

typedef struct {
    uintptr_t start, end, limit;
} fr_bounds;

static fr_bounds fr_bounds_at(const char *bytes, size_t offset) {
    fr_bounds bounds;
    memcpy(&bounds, bytes + offset, sizeof bounds);
    return bounds;
}

static int fr_could_be_vector(fr_bounds bounds) {
    return bounds.start && bounds.start < bounds.end && bounds.end <= bounds.limit;
}

static int fr_holds_in_vector(const fr_object *container, const fr_object *object) {
    const fr_cpp_class *cpp = fr_cpp_of(container->type);
    for (size_t index = 0; index < cpp->element_count; index++)
        if (fr_same_type(cpp->elements[index], object->type)) return !(object->flags & FR_VIEW) && !fr_is_owned(object);
    return 0;
}

/* Python may have reached the same container through several objects. */
static fr_object *fr_topmost(fr_object *object) {
    while (fr_parent(object))
        object = fr_parent(object);
    return object;
}

int fr_watch_elements(fr_span *before, const fr_span *span, int is_likely, fr_span *const *others, int other_count) {
    fr_object *container = fr_object_in(span);
    const fr_cpp_class *cpp = container && fr_is_instance(container) ? fr_cpp_of(container->type) : NULL;
    if (!cpp || !cpp->element_count || !fr_topmost(container)->first_child) return 0;

    int is_in_use = 0;
    fr_adjust_argument_pins(container, others, other_count, -1);
    for (fr_object *each = container; is_likely && (each = fr_walk(container, each));)
        is_in_use |= fr_holds_in_vector(container, each) && fr_has_pins(each);
    fr_adjust_argument_pins(container, others, other_count, 1);
    if (is_in_use) return fr_refuse_in_use(container);

    if (!(before->source = PyBytes_FromStringAndSize(container->address, (Py_ssize_t)container->type->size))) return -1;
    before->holds = FR_HOLDS_REFERENCE;
    return 0;
}

static int fr_has_any_shrunk(const fr_object *container, const char *before) {
    for (size_t offset = 0; offset + sizeof(fr_bounds) <= container->type->size; offset += sizeof(void *)) {
        fr_bounds was = fr_bounds_at(before, offset), now = fr_bounds_at(container->address, offset);
        if (fr_could_be_vector(was) && (now.start != was.start || now.end < was.end)) return 1;
    }
    return 0;
}

/* Other pointers may look like a vector by chance, but the real one lies closest around its element. */
static int fr_has_moved(const fr_object *element, const fr_object *container, const char *before, int if_unknown) {
    uintptr_t address = (uintptr_t)element->address, tightest = UINTPTR_MAX;
    int has_moved = if_unknown;
    for (size_t offset = 0; offset + sizeof(fr_bounds) <= container->type->size; offset += sizeof(void *)) {
        fr_bounds was = fr_bounds_at(before, offset), now = fr_bounds_at(container->address, offset);
        if (!fr_could_be_vector(was) || address < was.start || address >= was.end || was.end - was.start >= tightest)
            continue;
        tightest = was.end - was.start;
        has_moved = now.start != was.start || now.end <= address;
    }
    return has_moved;
}

void fr_close_moved_elements(const fr_span *before, const fr_span *span, int is_likely) {
    fr_object *container = fr_object_in(span);
    if (!before->source || container->flags & FR_CLOSED) return;
    const char *bytes = PyBytes_AS_STRING(before->source);
    int has_shrunk = fr_has_any_shrunk(container, bytes);
    if (!has_shrunk && !is_likely) return;

    fr_object *top = has_shrunk ? fr_topmost(container) : container;
    fr_casualties casualties = {NULL, NULL};
    for (fr_object *each = fr_walk(top, top), *next; each; each = next) {
        /* A vector inside another container is out of sight, so there the function's name has to decide. */
        int is_suspect = is_likely && fr_parent(each) == container &&
                         (size_t)(each->address - container->address) >= container->type->size;
        int is_lost = each != container && fr_holds_in_vector(container, each) &&
                      fr_has_moved(each, container, bytes, is_suspect);
        next = is_lost ? fr_walk_past(top, each) : fr_walk(top, each);
        if (!is_lost) continue;
        fr_detach_descendants(&casualties, each, FR_ORPHANED);
        fr_add_casualty(&casualties, each, FR_ORPHANED);
    }
    fr_bury(&casualties);
}
