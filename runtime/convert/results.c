/* From a pointer or struct that C gives to a Python object. */

void fr_free(void *address) {
    free(address);
}

static int fr_stands_for(const fr_object *object, fr_make make, const fr_type *target) {
    return fr_is_instance(object) == (make == FR_MAKE_INSTANCE) && fr_same_type(object->type, target);
}

/* The live object to give again for this pointer, or NULL. */
static fr_object *fr_known_object(const char *address, fr_make make, const fr_type *target, unsigned flags,
                                  int is_owned, fr_object *owner) {
    fr_object *first = fr_first_alias(address);
    if (first && fr_stands_for(first, make, target)) {
        int is_same_loan = !is_owned && fr_parent(first) == owner && (first->flags & FR_CONST) == (flags & FR_CONST);
        if (fr_is_owned(first) || first->flags & FR_PEER || is_same_loan) return first;
    }
    int is_owner = owner && !is_owned && owner->address == address && make == FR_MAKE_INSTANCE;
    return is_owner && fr_stands_for(owner, make, target) ? owner : NULL;
}

static PyObject *fr_wrap_new(char *address, fr_make make, const fr_type *target, unsigned flags,
                             fr_destructor destructor, void *allocation, fr_object *owner) {
    /* An owned object under another type, as when a handle comes back as void *, is still that object's memory. */
    fr_object *whole = fr_find_owned(address);
    if (whole) return fr_view(make, target, address, whole->extent, flags & FR_CONST, whole);

    flags &= destructor ? FR_CONST | FR_GUESSED | FR_MANUAL : FR_CONST;
    fr_object *object = fr_wrap(make, target, address, -1, flags, (PyObject *)owner);
    if (object && !destructor &&
        !(make == FR_MAKE_INSTANCE && (fr_class_of(target)->destructor || fr_is_delicate(target))))
        return (PyObject *)object;
    if (!object || !fr_extras_of(object)) {
        if (destructor && !(flags & FR_GUESSED)) destructor(allocation);
        Py_XDECREF(object);
        return NULL;
    }
    object->extras->destructor = destructor;
    object->extras->allocation = destructor ? allocation : NULL;
    if (fr_register(object) < 0) Py_CLEAR(object);
    return (PyObject *)object;
}

PyObject *fr_from_pointer(const volatile void *pointer, const fr_type *target, unsigned flags, fr_destructor destructor,
                          PyObject *owner) {
    char *address = (char *)pointer;
    if (!address) Py_RETURN_NONE;
    if (address == (char *)-1) destructor = NULL; /* how mmap and iconv_open fail */
    fr_make make = target->kind == FR_RECORD && !(flags & FR_RAW) ? FR_MAKE_INSTANCE : FR_MAKE_POINTER;
    if (make == FR_MAKE_INSTANCE) target = fr_most_derived(target, &address);
    fr_object *parent = owner && !(((fr_object *)owner)->flags & FR_CLOSED) ? (fr_object *)owner : NULL;
    fr_object *known = fr_known_object(address, make, target, flags, destructor != NULL, parent);
    return known ? Py_NewRef(known) : fr_wrap_new(address, make, target, flags, destructor, (void *)pointer, parent);
}

PyObject *fr_from_code(fr_code code, const fr_type *target) {
    return code ? (PyObject *)fr_wrap(FR_MAKE_POINTER, target, (char *)code, -1, 0, NULL) : fr_none();
}

PyObject *fr_from_object(PyObject *result) {
    return result || PyErr_Occurred() ? result : fr_none();
}

PyObject *fr_from_borrowed_object(PyObject *value) {
    return Py_NewRef(value ? value : Py_None);
}

PyObject *fr_from_allocated(const fr_span *span) {
    return Py_NewRef(span->source ? span->source : Py_None);
}

/* Makes `object` a view of the argument that it points into. */
static int fr_place_inside(fr_object *object, fr_span *span) {
    fr_object *parent = fr_object_in(span);
    PyObject *owner = parent ? Py_NewRef(parent) : (PyObject *)fr_keeper_of(span);
    if (!owner) return -1;
    /* It is not a new allocation after all. */
    if (object->extras) object->extras->destructor = NULL;
    fr_unregister(object);
    fr_drop_owner(object);
    fr_set_owner(object, owner);
    Py_DECREF(owner);
    object->flags |= FR_VIEW | (span->traits & FR_SPAN_READ_ONLY ? FR_CONST | FR_FROZEN : 0);
    object->extent = span->size - (object->address - (char *)span->data);
    return 0;
}

static int fr_keep_argument(fr_object *object, fr_span *span) {
    fr_object *source = fr_object_in(span);
    int is_handle = source && fr_is_instance(source) && source->extent < 0;
    /* A clone must not keep its original alive. Another handle stays alive, but its user may still close it. */
    if (source && (fr_parent(object) == source || (is_handle && fr_same_type(source->type, object->type)))) return 0;
    fr_keeper **list = fr_kept_list(object);
    if (!list) return -1;
    fr_keeper *keeper = !is_handle            ? fr_keeper_of(span)
                        : fr_is_owned(object) ? fr_new_dependency(source)
                                              : fr_new_loose_keeper(source);
    return keeper ? fr_file_keeper(list, keeper, object->address, 0) : -1;
}

PyObject *fr_keeping(PyObject *result, fr_span *span) {
    /* An object that was there before this call has its memory seen to. */
    if (!result || !span->source || !fr_is_object(result) || Py_REFCNT(result) > 1) return result;
    fr_object *object = (fr_object *)result, *source = fr_object_in(span);
    if (source && source->flags & FR_CLOSED) return result;
    const char *start = span->data;
    int is_inside = !(object->flags & (FR_VIEW | FR_STORAGE)) && object->address >= start &&
                    object->address - start < span->size + !fr_is_owned(object) && span->size >= 0;
    if ((is_inside ? fr_place_inside(object, span) : fr_keep_argument(object, span)) < 0) Py_CLEAR(result);
    return result;
}

PyObject *fr_keeping_for_output(PyObject *output, fr_span *span) {
    if (output && span->source && fr_keep_argument((fr_object *)output, span) < 0) Py_CLEAR(output);
    return output;
}

PyObject *fr_collect(PyObject **values, int count) {
    if (count == 0) Py_RETURN_NONE;
    PyObject *result = count == 1 ? values[0] : PyTuple_New(count);
    for (int index = 0; result && index < count; index++) {
        if (count > 1) PyTuple_SET_ITEM(result, index, values[index]);
        values[index] = NULL;
    }
    return result;
}

void fr_discard(PyObject **values, int count) {
    for (int index = 0; index < count; index++)
        Py_CLEAR(values[index]);
}
