/* From a pointer or struct that C gives to a Python object. */

void frl_free(void *address) {
    free(address);
}

static int frl_stands_for(const frl_object *object, frl_make make, const frl_type *target) {
    return frl_is_instance(object) == (make == FRL_MAKE_INSTANCE) && frl_same_type(object->type, target);
}

/* The live object to give again for this pointer, or NULL. */
static frl_object *frl_known_object(const char *address, frl_make make, const frl_type *target, unsigned flags,
                                    int is_owned, frl_object *owner) {
    frl_object *first = frl_first_alias(address);
    if (first && frl_stands_for(first, make, target)) {
        int is_same_loan = !is_owned && frl_parent(first) == owner && (first->flags & FRL_CONST) == (flags & FRL_CONST);
        if (frl_is_owned(first) || first->flags & FRL_PEER || is_same_loan) return first;
    }
    int is_owner = owner && !is_owned && owner->address == address && make == FRL_MAKE_INSTANCE;
    return is_owner && frl_stands_for(owner, make, target) ? owner : NULL;
}

static PyObject *frl_wrap_new(char *address, frl_make make, const frl_type *target, unsigned flags,
                              frl_destructor destructor, void *allocation, frl_object *owner) {
    /* An owned object under another type, as when a handle comes back as void *, is still that object's memory. */
    frl_object *whole = frl_find_owned(address);
    if (whole) return frl_view(make, target, address, whole->extent, flags & FRL_CONST, whole);

    flags &= FRL_CONST |
             (destructor ? FRL_GUESSED | FRL_MANUAL | FRL_COUNTS_REFERENCES | FRL_TENTATIVE | FRL_BARE : FRL_LENT);
    frl_object *object = frl_wrap(make, target, address, -1, flags, (PyObject *)owner);
    if (object && !destructor &&
        !(make == FRL_MAKE_INSTANCE && (frl_class_of(target)->destructor || frl_is_delicate(target))))
        return (PyObject *)object;
    if (!object || !frl_extras_of(object)) {
        if (destructor && !(flags & FRL_GUESSED)) destructor(allocation);
        Py_XDECREF(object);
        return NULL;
    }
    object->extras->destructor = destructor;
    object->extras->allocation = destructor ? allocation : NULL;
    if (frl_register(object) < 0) Py_CLEAR(object);
    return (PyObject *)object;
}

static FRL_NOINLINE PyObject *frl_from_any_pointer(const volatile void *pointer, const frl_type *target, unsigned flags,
                                                   frl_destructor destructor, PyObject *owner) {
    char *address = (char *)pointer;
    if (!address) Py_RETURN_NONE;
    if (address == (char *)-1) destructor = NULL; /* how mmap and iconv_open fail */
    frl_make make = target->kind == FRL_RECORD && !(flags & FRL_RAW) ? FRL_MAKE_INSTANCE : FRL_MAKE_POINTER;
    if (make == FRL_MAKE_INSTANCE) target = frl_most_derived(target, &address);
    frl_object *parent = owner && !(((frl_object *)owner)->flags & FRL_CLOSED) ? (frl_object *)owner : NULL;
    frl_object *known = destructor && make == FRL_MAKE_INSTANCE && !frl_cpp_of(target)
                            ? frl_regained(address, target, flags, destructor)
                            : NULL;
    if (!known) known = frl_known_object(address, make, target, flags, destructor != NULL, parent);
    return known ? Py_NewRef(known) : frl_wrap_new(address, make, target, flags, destructor, (void *)pointer, parent);
}

PyObject *frl_from_pointer(const volatile void *pointer, const frl_type *target, unsigned flags,
                           frl_destructor destructor, PyObject *owner) {
    frl_class *record = target->kind == FRL_RECORD && !(flags & FRL_RAW) ? frl_class_of(target) : NULL;
    int is_real = (uintptr_t)pointer + 1 > 1; /* neither NULL nor -1 */
    if (destructor && !owner && is_real && !(record && record->cpp)) {
        frl_free_list *spare = record ? &record->state->spare : &frl_shared->spare_pointers;
        frl_object *object = frl_own_quickly(spare, (char *)pointer, target, flags & ~FRL_RAW, destructor);
        if (object) return (PyObject *)object;
    }
    return frl_from_any_pointer(pointer, target, flags, destructor, owner);
}

PyObject *frl_from_code(frl_code code, const frl_type *target) {
    return code ? (PyObject *)frl_wrap(FRL_MAKE_POINTER, target, (char *)code, -1, 0, NULL) : frl_none();
}

PyObject *frl_from_object(PyObject *result) {
    return result || PyErr_Occurred() ? result : frl_none();
}

PyObject *frl_from_borrowed_object(PyObject *value) {
    return Py_NewRef(value ? value : Py_None);
}

PyObject *frl_from_allocated(const frl_span *span) {
    return Py_NewRef(span->source ? span->source : Py_None);
}

/* Makes `object` a view of the argument that it points into. */
static int frl_place_inside(frl_object *object, frl_span *span) {
    frl_object *parent = frl_object_in(span);
    PyObject *owner = parent ? Py_NewRef(parent) : (PyObject *)frl_keeper_of(span);
    if (!owner) return -1;
    /* It is not a new allocation after all. */
    if (object->extras) object->extras->destructor = NULL;
    frl_unregister(object);
    frl_drop_owner(object);
    frl_set_owner(object, owner);
    Py_DECREF(owner);
    object->flags |= FRL_VIEW | (span->traits & FRL_SPAN_READ_ONLY ? FRL_CONST | FRL_FROZEN : 0);
    object->extent = span->size - (object->address - (char *)span->data);
    return 0;
}

static int frl_keep_argument(frl_object *object, frl_span *span) {
    frl_object *source = frl_object_in(span);
    int is_handle = source && frl_is_instance(source) && source->extent < 0;
    /* A clone must not keep its original alive. Another handle stays alive, but its user may still close it. */
    if (source && frl_parent(object) == source) return 0;
    if (is_handle && frl_same_type(source->type, object->type))
        return frl_cpp_of(object->type) && frl_is_owned(object) ? frl_keep_alike(object, source) : 0;
    frl_keeper **list = frl_kept_list(object);
    if (!list) return -1;
    frl_keeper *keeper = !is_handle             ? frl_keeper_of(span)
                         : frl_is_owned(object) ? frl_new_dependency(source)
                                                : frl_new_loose_keeper(source);
    return keeper ? frl_file_keeper(list, keeper, object->address, 0) : -1;
}

PyObject *frl_keeping(PyObject *result, frl_span *span) {
    /* An object that was there before this call has its memory seen to. */
    if (!result || !span->source || !frl_is_object(result) || Py_REFCNT(result) > 1) return result;
    frl_object *object = (frl_object *)result, *source = frl_object_in(span);
    if (source && source->flags & FRL_CLOSED) return result;
    const char *start = span->data;
    /* A constructor may also carve its result out of a struct that C allocated, whose extent only its type gives. */
    if (span->size < 0 && source && frl_is_instance(source) && object->flags & FRL_GUESSED &&
        object->address >= start && (size_t)(object->address - start) < source->type->size)
        span->size = (Py_ssize_t)source->type->size;
    int is_inside = !(object->flags & (FRL_VIEW | FRL_STORAGE)) && object->address >= start &&
                    object->address - start < span->size + !frl_is_owned(object) && span->size >= 0;
    if ((is_inside ? frl_place_inside(object, span) : frl_keep_argument(object, span)) < 0) Py_CLEAR(result);
    return result;
}

PyObject *frl_keeping_for_output(PyObject *output, frl_span *span) {
    if (output && span->source && frl_keep_argument((frl_object *)output, span) < 0) Py_CLEAR(output);
    return output;
}

PyObject *frl_collect_many(PyObject **values, int count) {
    if (count == 0) Py_RETURN_NONE;
    PyObject *result = count == 1 ? values[0] : PyTuple_New(count);
    for (int index = 0; result && index < count; index++) {
        if (count > 1) PyTuple_SET_ITEM(result, index, values[index]);
        values[index] = NULL;
    }
    return result;
}

void frl_discard_many(PyObject **values, int count) {
    for (int index = 0; index < count; index++)
        Py_CLEAR(values[index]);
}
