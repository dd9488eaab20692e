/*
 * Reading and writing a value of any type in memory: a field, an element or a global.
 * `parent` is the object that the memory belongs to, or NULL for a global.
 */

/* What the user stored, through any keepers that only share it. */
static fr_keeper *fr_innermost_keeper(fr_keeper *keeper) {
    while (Py_TYPE(keeper->source) == fr_shared->keeper_type)
        keeper = (fr_keeper *)keeper->source;
    return keeper;
}

static PyObject *fr_load_pointer_as(const fr_type *type, char *address, fr_object *parent, unsigned flags) {
    char *value = FR_READ(char *, address);
    if (type->traits & FR_CONST_TARGET) flags |= FR_CONST;
    fr_keeper *keeper = value ? fr_keeper_behind(address, value) : NULL;
    if (!keeper) return fr_from_pointer(value, type->target, flags, NULL, (PyObject *)parent);

    fr_make make = type->target->kind == FR_RECORD && !(flags & FR_RAW) ? FR_MAKE_INSTANCE : FR_MAKE_POINTER;
    fr_object *stored = keeper->traits & FR_SPAN_OBJECT ? (fr_object *)keeper->source : NULL;
    if (stored && stored->address == value && fr_stands_for(stored, make, type->target)) return Py_NewRef(stored);
    if (stored && fr_check_open(stored) < 0) return NULL;
    if (stored && make == FR_MAKE_INSTANCE && fr_derives_from(stored, type->target) &&
        fr_address_as(stored, type->target) == value)
        return Py_NewRef(stored);
    flags = (flags & FR_CONST) | FR_VIEW | (keeper->traits & FR_SPAN_READ_ONLY ? FR_CONST | FR_FROZEN : 0);
    Py_ssize_t extent = keeper->size < 0 ? -1 : keeper->size - (value - keeper->data);
    PyObject *owner = Py_NewRef(stored ? (PyObject *)stored : (PyObject *)keeper);
    fr_object *loaded = fr_wrap(make, type->target, value, extent, flags, owner);
    Py_DECREF(owner);
    return (PyObject *)loaded;
}

static PyObject *fr_load_raw_pointer(const fr_type *type, char *address, fr_object *parent) {
    return fr_load_pointer_as(type, address, parent, FR_RAW);
}

static PyObject *fr_load_pointer(const fr_type *type, char *address, fr_object *parent) {
    char *value = FR_READ(char *, address);
    if (!value) Py_RETURN_NONE;
    fr_keeper *keeper = fr_keeper_behind(address, value);
    if (fr_is_text_unit(type->target))
        return fr_load_text(type->target, value,
                            keeper && keeper->size >= 0 ? keeper->size - (value - keeper->data) : -1);
    if (type->target->kind != FR_FUNCTION) return fr_load_pointer_as(type, address, parent, 0);
    if (keeper && keeper->traits & FR_SPAN_CLOSURE)
        return Py_NewRef(((fr_closure *)fr_innermost_keeper(keeper)->source)->callable);
    return fr_from_code((fr_code)value, type->target);
}

/* The bytes that are known to follow `address` in its parent, or -1. */
static Py_ssize_t fr_room_after(const char *address, const fr_object *parent) {
    return parent && parent->extent >= 0 ? parent->extent - (address - parent->address) : -1;
}

/* A Pointer to the first element of an array that lies in place. A flexible one reaches as far as its parent. */
static PyObject *fr_point_at_array(const fr_type *type, char *address, fr_object *parent, unsigned flags) {
    Py_ssize_t extent = type->size ? (Py_ssize_t)type->size : fr_room_after(address, parent);
    return fr_view(FR_MAKE_POINTER, type->target, address, extent, flags, parent);
}

/* `flags` may add FR_CONST. */
static PyObject *fr_load_with(const fr_type *type, char *address, fr_object *parent, unsigned flags) {
    switch (type->kind) {
    case FR_RECORD: {
        if (fr_class_of(type)->flags & FR_CLASS_INCOMPLETE)
            return fr_view(FR_MAKE_INSTANCE, type, address, -1, flags, parent);
        /* A struct with a flexible member goes on past its size. */
        int is_open_ended = fr_class_of(type)->flags & FR_CLASS_FLEXIBLE;
        Py_ssize_t extent = is_open_ended ? fr_room_after(address, parent) : (Py_ssize_t)type->size;
        return fr_view(FR_MAKE_INSTANCE, type, address, extent, flags, parent);
    }
    case FR_ARRAY:
        if (type->traits & FR_CONST_TARGET) flags |= FR_CONST;
        if (!type->size && (parent || !fr_is_text_unit(type->target)))
            return fr_point_at_array(type, address, parent, flags);
        if (fr_is_text_unit(type->target))
            return fr_load_text(type->target, address, type->size ? (Py_ssize_t)type->size : -1);
        return fr_view(FR_MAKE_ARRAY, type->target, address, (Py_ssize_t)type->size, flags, parent);
    case FR_POINTER:
        return fr_load_pointer(type, address, parent);
    case FR_OBJECT:
        return fr_from_borrowed_object(FR_READ(PyObject *, address));
    default:
        if (fr_is_scalar(type)) return fr_from_scalar(type, address);
        fr_fail(PyExc_TypeError, "%s has no Python value; ffi.cast() can give the pointer another type", type->name);
        return NULL;
    }
}

static PyObject *fr_load(const fr_type *type, char *address, fr_object *parent) {
    return fr_load_with(type, address, parent, 0);
}

/* Writes the span's pointer to a field, and keeps its memory in place of what the field kept before. */
static int fr_store_span(char *address, void *pointer, fr_span *span, fr_object *parent) {
    fr_keeper **list = span->source ? fr_kept_list(fr_root(parent, 1)) : NULL;
    fr_keeper *keeper = list ? fr_keeper_of(span) : NULL, *retired = NULL;
    int status = span->source && !keeper ? -1 : 0;
    if (status == 0) {
        fr_retire_keeper(address, &retired);
        memcpy(address, &pointer, sizeof pointer);
    }
    if (keeper) {
        keeper->data = pointer;
        status = fr_file_keeper(list, keeper, address, (uintptr_t)address);
    }
    fr_release(span);
    fr_drop_keepers(&retired);
    return status;
}

static int fr_store_function(const fr_type *type, char *address, PyObject *value, fr_object *parent,
                             fr_callback *callback) {
    fr_span span;
    fr_prepare(&span);
    if (fr_get_callback(value, &span, type->target, callback, FR_NULLABLE | FR_SHARED_CLOSURE) < 0) return -1;
    return fr_store_span(address, (void *)span.code, &span, parent);
}

/* Takes a list for T ** as an argument with a shape does, since a field has no other way to get one. */
static int fr_get_stored_pointer(PyObject *value, fr_span *span, const fr_type *type, unsigned flags) {
    flags |= fr_flags_for(type) | FR_NULLABLE;
    if (type->target->kind == FR_POINTER) return fr_get_rows(value, span, type->target, flags);
    return fr_get_pointer(value, span, type->target, flags);
}

static int fr_store_pointer(const fr_type *type, char *address, PyObject *value, fr_object *parent) {
    if (type->kind == FR_POINTER && type->target->kind == FR_FUNCTION)
        return fr_store_function(type, address, value, parent, NULL);
    fr_span span;
    fr_prepare(&span);
    if ((type->kind == FR_OBJECT ? fr_get_ticket(value, &span) : fr_get_stored_pointer(value, &span, type, 0)) < 0)
        return -1;
    return fr_store_span(address, span.data, &span, parent);
}

/* Finds each pointer in a value at `from`. What keeps it gets a twin on the `twins` list, bound for the copy at `to`.
 */
static int fr_twin_keepers(const fr_type *type, const char *from, char *to, fr_keeper **twins) {
    if (!fr_holds_pointers(type)) return 0;
    if (type->kind == FR_ARRAY) {
        for (size_t offset = 0; offset < type->size; offset += type->target->size)
            if (fr_twin_keepers(type->target, from + offset, to + offset, twins) < 0) return -1;
        return 0;
    }
    if (type->kind == FR_RECORD) {
        const fr_class *record = fr_class_of(type);
        for (const fr_field *field = record->fields; field < record->fields + record->field_count; field++)
            if (fr_twin_keepers(field->type, from + field->offset, to + field->offset, twins) < 0) return -1;
        return 0;
    }
    fr_keeper *original = fr_keeper_behind(from, FR_READ(char *, from));
    if (!original) return 0;
    PyObject *source = Py_NewRef(original->source);
    fr_keeper *twin = fr_new_keeper(source, original->traits, original->data, original->size);
    Py_DECREF(source);
    return twin ? fr_file_keeper(twins, twin, to, 0) : -1;
}

/* Copies a value, so that the copy keeps alive whatever the pointers of the original keep. */
static int fr_copy_value(const fr_type *type, char *to, const char *from, fr_object *parent) {
    if (!fr_shared->keepers.count || !fr_holds_pointers(type)) {
        memmove(to, from, type->size);
        return 0;
    }
    fr_keeper *twins = NULL, *retired = NULL, **list = NULL;
    int status = fr_twin_keepers(type, from, to, &twins);
    if (status == 0 && twins && !(list = fr_kept_list(fr_root(parent, 1)))) status = -1;
    if (status == 0) {
        memmove(to, from, type->size);
        size_t step = type->alignment < sizeof(void *) ? 1 : sizeof(void *);
        for (size_t offset = 0; offset < type->size; offset += step)
            fr_retire_keeper(to + offset, &retired);
        while (twins) {
            fr_keeper *twin = fr_pull_keeper(twins);
            status |= fr_file_keeper(list, twin, twin->holder, (uintptr_t)twin->holder);
        }
    }
    fr_drop_keepers(&twins);
    fr_drop_keepers(&retired);
    return status;
}

/* A struct that C returned by value keeps that call's arguments, into which its pointers may lead. So must a copy. */
static int fr_inherit_keepers(const fr_object *original, char *copy, fr_object *parent) {
    if (!(original->flags & FR_STORAGE) || !original->extras || original->address == copy) return 0;
    for (fr_keeper *keeper = original->extras->kept; keeper; keeper = keeper->next) {
        if (keeper->key) continue;
        fr_span span = {.traits = keeper->traits, .data = keeper->data, .size = keeper->size, .source = keeper->source};
        if (fr_keep_once(fr_kept_list(fr_root(parent, 1)), &span, copy) < 0) return -1;
    }
    return 0;
}

/* A dict serves too, so that what ffi.asdict() gives can be stored again. */
static int fr_store_record(const fr_type *type, char *address, PyObject *value, fr_object *parent) {
    PyObject *python_type = (PyObject *)fr_class_of(type)->state->python_type;
    PyObject *record = PyDict_Check(value) ? PyObject_VectorcallDict(python_type, NULL, 0, value) : Py_NewRef(value);
    fr_span span;
    fr_prepare(&span);
    int status = record ? fr_get_record(record, &span, type) : -1;
    if (status == 0) status = fr_copy_value(type, address, span.data, parent);
    if (status == 0) status = fr_inherit_keepers((fr_object *)record, address, parent);
    fr_release(&span);
    Py_XDECREF(record);
    return status;
}

/* Fills a copy first, so that a bad item leaves the array as it was. */
static int fr_store_array(const fr_type *type, char *address, PyObject *value, fr_object *parent) {
    int is_text =
        PyUnicode_Check(value) ? fr_is_text_unit(type->target) : PyBytes_Check(value) && fr_is_byte(type->target);
    if (is_text) return fr_store_text(type, address, value);
    Py_ssize_t length = fr_array_length(type), stride = (Py_ssize_t)type->target->size;
    fr_object *copy = fr_new_array(type->target, length);
    int status = copy ? fr_scatter(value, 1, &length, &stride, type->target, copy->address, copy) : -1;
    if (status == 0) status = fr_copy_value(type, address, copy->address, parent);
    Py_XDECREF(copy);
    return status;
}

/* `parent` has to be pinned: converting the value can run Python code. */
static int fr_store(const fr_type *type, char *address, PyObject *value, fr_object *parent) {
    if (fr_is_scalar(type)) return fr_get_scalar(value, type, address);
    if (type->kind == FR_POINTER || type->kind == FR_OBJECT) return fr_store_pointer(type, address, value, parent);
    if (type->kind == FR_RECORD && fr_is_delicate(type)) return fr_assign_object(type, address, value);
    if (type->size && type->kind == FR_RECORD) return fr_store_record(type, address, value, parent);
    if (type->size && type->kind == FR_ARRAY) return fr_store_array(type, address, value, parent);
    return fr_fail(PyExc_TypeError, "a value of type %s cannot be assigned", type->name);
}

/* A constructor sets a const bit-field, which C cannot assign. So each bit is flipped, and stays if that helps. */
void fr_set_const_bits(void *record, size_t size, unsigned long long (*get)(const void *), unsigned long long value) {
    unsigned char *bytes = record;
    for (size_t bit = 0; bit < size * CHAR_BIT; bit++) {
        unsigned long long before = get(record);
        bytes[bit / CHAR_BIT] ^= 1u << bit % CHAR_BIT;
        unsigned long long changed = before ^ get(record), lowest = changed & -changed;
        if (!(lowest & (before ^ value))) bytes[bit / CHAR_BIT] ^= 1u << bit % CHAR_BIT;
    }
}
