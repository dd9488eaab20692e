/*
 * Reading and writing a value of any type in memory: a field, an element or a global.
 * `parent` is the object that the memory belongs to, or NULL for a global.
 */

/* What the user stored, through any keepers that only share it. */
static frl_keeper *frl_innermost_keeper(frl_keeper *keeper) {
    while (Py_TYPE(keeper->source) == frl_shared->keeper_type)
        keeper = (frl_keeper *)keeper->source;
    return keeper;
}

static PyObject *frl_load_pointer_as(const frl_type *type, char *address, frl_object *parent, unsigned flags) {
    char *value = FRL_READ(char *, address);
    if (type->traits & FRL_CONST_TARGET) flags |= FRL_CONST;
    frl_keeper *keeper = value ? frl_keeper_behind(address, value) : NULL;
    if (!keeper) return frl_from_pointer(value, type->target, flags, NULL, (PyObject *)parent);

    frl_make make = type->target->kind == FRL_RECORD && !(flags & FRL_RAW) ? FRL_MAKE_INSTANCE : FRL_MAKE_POINTER;
    frl_object *stored = keeper->traits & FRL_SPAN_OBJECT ? (frl_object *)keeper->source : NULL;
    if (stored && stored->address == value && frl_stands_for(stored, make, type->target)) return Py_NewRef(stored);
    if (stored && frl_check_open(stored) < 0) return NULL;
    if (stored && make == FRL_MAKE_INSTANCE && frl_derives_from(stored, type->target) &&
        frl_address_as(stored, type->target) == value)
        return Py_NewRef(stored);
    flags = (flags & FRL_CONST) | FRL_VIEW | (keeper->traits & FRL_SPAN_READ_ONLY ? FRL_CONST | FRL_FROZEN : 0);
    Py_ssize_t extent = keeper->size < 0 ? -1 : keeper->size - (value - keeper->data);
    PyObject *owner = Py_NewRef(stored ? (PyObject *)stored : (PyObject *)keeper);
    frl_object *loaded = frl_wrap(make, type->target, value, extent, flags, owner);
    Py_DECREF(owner);
    return (PyObject *)loaded;
}

static PyObject *frl_load_raw_pointer(const frl_type *type, char *address, frl_object *parent) {
    return frl_load_pointer_as(type, address, parent, FRL_RAW);
}

static PyObject *frl_load_pointer(const frl_type *type, char *address, frl_object *parent) {
    char *value = FRL_READ(char *, address);
    if (!value) Py_RETURN_NONE;
    frl_keeper *keeper = frl_keeper_behind(address, value);
    if (frl_is_text_unit(type->target))
        return frl_load_text(type->target, value,
                             keeper && keeper->size >= 0 ? keeper->size - (value - keeper->data) : -1);
    if (type->target->kind != FRL_FUNCTION) return frl_load_pointer_as(type, address, parent, 0);
    if (keeper && keeper->traits & FRL_SPAN_CLOSURE)
        return Py_NewRef(((frl_closure *)frl_innermost_keeper(keeper)->source)->callable);
    return frl_from_code((frl_code)value, type->target);
}

/* The bytes that are known to follow `address` in its parent, or -1. */
static Py_ssize_t frl_room_after(const char *address, const frl_object *parent) {
    return parent && parent->extent >= 0 ? parent->extent - (address - parent->address) : -1;
}

/* A Pointer to the first element of an array that lies in place. A flexible one reaches as far as its parent. */
static PyObject *frl_point_at_array(const frl_type *type, char *address, frl_object *parent, unsigned flags) {
    Py_ssize_t extent = type->size ? (Py_ssize_t)type->size : frl_room_after(address, parent);
    return frl_view(FRL_MAKE_POINTER, type->target, address, extent, flags, parent);
}

/* `flags` may add FRL_CONST. */
static PyObject *frl_load_with(const frl_type *type, char *address, frl_object *parent, unsigned flags) {
    switch (type->kind) {
    case FRL_RECORD: {
        if (frl_class_of(type)->flags & FRL_CLASS_INCOMPLETE)
            return frl_view(FRL_MAKE_INSTANCE, type, address, -1, flags, parent);
        /* A struct with a flexible member goes on past its size. */
        int is_open_ended = frl_class_of(type)->flags & FRL_CLASS_FLEXIBLE;
        Py_ssize_t extent = is_open_ended ? frl_room_after(address, parent) : (Py_ssize_t)type->size;
        return frl_view(FRL_MAKE_INSTANCE, type, address, extent, flags, parent);
    }
    case FRL_ARRAY:
        if (type->traits & FRL_CONST_TARGET) flags |= FRL_CONST;
        if (!type->size && (parent || !frl_is_text_unit(type->target)))
            return frl_point_at_array(type, address, parent, flags);
        if (frl_is_text_unit(type->target))
            return frl_load_text(type->target, address, type->size ? (Py_ssize_t)type->size : -1);
        return frl_view(FRL_MAKE_ARRAY, type->target, address, (Py_ssize_t)type->size, flags, parent);
    case FRL_POINTER:
        return frl_load_pointer(type, address, parent);
    case FRL_OBJECT:
        return frl_from_borrowed_object(FRL_READ(PyObject *, address));
    default:
        if (frl_is_scalar(type)) return frl_from_scalar(type, address);
        frl_fail(PyExc_TypeError, "%s has no Python value; ffi.cast() can give the pointer another type", type->name);
        return NULL;
    }
}

static PyObject *frl_load(const frl_type *type, char *address, frl_object *parent) {
    return frl_load_with(type, address, parent, 0);
}

/* Writes the span's pointer to a field, and keeps its memory in place of what the field kept before. */
static int frl_store_span(char *address, void *pointer, frl_span *span, frl_object *parent) {
    frl_keeper **list = span->source ? frl_kept_list(frl_root(parent, 1)) : NULL;
    frl_keeper *keeper = list ? frl_keeper_of(span) : NULL, *retired = NULL;
    int status = span->source && !keeper ? -1 : 0;
    if (status == 0) {
        frl_expose_in_field(span);
        frl_retire_keeper(address, &retired);
        memcpy(address, &pointer, sizeof pointer);
    }
    if (keeper) {
        keeper->data = pointer;
        status = frl_file_keeper(list, keeper, address, (uintptr_t)address);
    }
    frl_release(span);
    frl_drop_keepers(&retired);
    return status;
}

static int frl_store_function(const frl_type *type, char *address, PyObject *value, frl_object *parent,
                              frl_callback *callback) {
    frl_span span;
    frl_prepare(&span);
    if (frl_get_callback(value, &span, type->target, callback, FRL_NULLABLE | FRL_SHARED_CLOSURE) < 0) return -1;
    return frl_store_span(address, (void *)span.code, &span, parent);
}

/* Takes a list for T ** as an argument with a shape does, since a field has no other way to get one. */
static int frl_get_stored_pointer(PyObject *value, frl_span *span, const frl_type *type, unsigned flags) {
    flags |= frl_flags_for(type) | FRL_NULLABLE;
    if (type->target->kind == FRL_POINTER) return frl_get_rows(value, span, type->target, flags);
    return frl_get_pointer(value, span, type->target, flags);
}

static int frl_store_pointer(const frl_type *type, char *address, PyObject *value, frl_object *parent) {
    if (type->kind == FRL_POINTER && type->target->kind == FRL_FUNCTION)
        return frl_store_function(type, address, value, parent, NULL);
    frl_span span;
    frl_prepare(&span);
    if ((type->kind == FRL_OBJECT ? frl_get_ticket(value, &span) : frl_get_stored_pointer(value, &span, type, 0)) < 0)
        return -1;
    return frl_store_span(address, span.data, &span, parent);
}

/* Finds each pointer in a value at `from`. What keeps it gets a twin on the `twins` list, bound for the copy at `to`.
 */
static int frl_twin_keepers(const frl_type *type, const char *from, char *to, frl_keeper **twins) {
    if (!frl_holds_pointers(type)) return 0;
    if (type->kind == FRL_ARRAY) {
        for (size_t offset = 0; offset < type->size; offset += type->target->size)
            if (frl_twin_keepers(type->target, from + offset, to + offset, twins) < 0) return -1;
        return 0;
    }
    if (type->kind == FRL_RECORD) {
        const frl_class *record = frl_class_of(type);
        for (const frl_field *field = record->fields; field < record->fields + record->field_count; field++)
            if (frl_twin_keepers(field->type, from + field->offset, to + field->offset, twins) < 0) return -1;
        return 0;
    }
    frl_keeper *original = frl_keeper_behind(from, FRL_READ(char *, from));
    if (!original) return 0;
    PyObject *source = Py_NewRef(original->source);
    frl_keeper *twin = frl_new_keeper(source, original->traits, original->data, original->size);
    Py_DECREF(source);
    return twin ? frl_file_keeper(twins, twin, to, 0) : -1;
}

/* Copies a value, so that the copy keeps alive whatever the pointers of the original keep. */
static int frl_copy_value(const frl_type *type, char *to, const char *from, frl_object *parent) {
    if (!frl_shared->keepers.count || !frl_holds_pointers(type)) {
        memmove(to, from, type->size);
        return 0;
    }
    frl_keeper *twins = NULL, *retired = NULL, **list = NULL;
    int status = frl_twin_keepers(type, from, to, &twins);
    if (status == 0 && twins && !(list = frl_kept_list(frl_root(parent, 1)))) status = -1;
    if (status == 0) {
        memmove(to, from, type->size);
        size_t step = type->alignment < sizeof(void *) ? 1 : sizeof(void *);
        for (size_t offset = 0; offset < type->size; offset += step)
            frl_retire_keeper(to + offset, &retired);
        while (twins) {
            frl_keeper *twin = frl_pull_keeper(twins);
            status |= frl_file_keeper(list, twin, twin->holder, (uintptr_t)twin->holder);
        }
    }
    frl_drop_keepers(&twins);
    frl_drop_keepers(&retired);
    return status;
}

/* A struct that C returned by value keeps that call's arguments, into which its pointers may lead. So must a copy. */
static int frl_inherit_keepers(const frl_object *original, char *copy, frl_object *parent) {
    if (!(original->flags & FRL_STORAGE) || !original->extras || original->address == copy) return 0;
    for (frl_keeper *keeper = original->extras->kept; keeper; keeper = keeper->next) {
        if (keeper->key) continue;
        frl_span span = {
            .traits = keeper->traits, .data = keeper->data, .size = keeper->size, .source = keeper->source};
        if (frl_keep_once(frl_kept_list(frl_root(parent, 1)), &span, copy) < 0) return -1;
    }
    return 0;
}

/* A dict serves too, so that what ffi.asdict() gives can be stored again. */
static int frl_store_record(const frl_type *type, char *address, PyObject *value, frl_object *parent) {
    PyObject *python_type = (PyObject *)frl_class_of(type)->state->python_type;
    PyObject *record = PyDict_Check(value) ? frl_call_with_keywords(python_type, value) : Py_NewRef(value);
    frl_span span;
    frl_prepare(&span);
    int status = record ? frl_get_record(record, &span, type) : -1;
    if (status == 0) status = frl_copy_value(type, address, span.data, parent);
    if (status == 0) status = frl_inherit_keepers((frl_object *)record, address, parent);
    frl_release(&span);
    Py_XDECREF(record);
    return status;
}

/* Fills a copy first, so that a bad item leaves the array as it was. */
static int frl_store_array(const frl_type *type, char *address, PyObject *value, frl_object *parent) {
    int is_text =
        PyUnicode_Check(value) ? frl_is_text_unit(type->target) : PyBytes_Check(value) && frl_is_byte(type->target);
    if (is_text) return frl_store_text(type, address, value);
    Py_ssize_t length = frl_array_length(type), stride = (Py_ssize_t)type->target->size;
    frl_object *copy = frl_new_array(type->target, length);
    int status = copy ? frl_scatter(value, 1, &length, &stride, type->target, copy->address, copy) : -1;
    if (status == 0) status = frl_copy_value(type, address, copy->address, parent);
    Py_XDECREF(copy);
    return status;
}

/* `parent` has to be pinned: converting the value can run Python code. */
static int frl_store(const frl_type *type, char *address, PyObject *value, frl_object *parent) {
    if (frl_is_scalar(type)) return frl_get_scalar(value, type, address);
    if (type->kind == FRL_POINTER || type->kind == FRL_OBJECT) return frl_store_pointer(type, address, value, parent);
    if (type->kind == FRL_RECORD && frl_is_delicate(type))
        return frl_cpp.assign_object ? frl_cpp.assign_object(type, address, value, parent)
                                     : frl_check_plain_bytes(type);
    if (type->size && type->kind == FRL_RECORD) return frl_store_record(type, address, value, parent);
    if (type->size && type->kind == FRL_ARRAY) return frl_store_array(type, address, value, parent);
    return frl_fail(PyExc_TypeError, "a value of type %s cannot be assigned", type->name);
}

/* A constructor sets a const bit-field, which C cannot assign. So each bit is flipped, and stays if that helps. */
void frl_set_const_bits(void *record, size_t size, unsigned long long (*get)(const void *), unsigned long long value) {
    unsigned char *bytes = record;
    for (size_t bit = 0; bit < size * CHAR_BIT; bit++) {
        unsigned long long before = get(record);
        bytes[bit / CHAR_BIT] ^= 1u << bit % CHAR_BIT;
        unsigned long long changed = before ^ get(record), lowest = changed & -changed;
        if (!(lowest & (before ^ value))) bytes[bit / CHAR_BIT] ^= 1u << bit % CHAR_BIT;
    }
}
