/* Structs as values: construction, comparison, repr, and bytes in both directions. */

static inline char *frl_inline_storage(frl_object *object) {
    return (char *)object + FRL_INLINE_OFFSET;
}

/* The room is a multiple of 16, and blocks of a fixed size need no call to memset. */
static inline void frl_clear_inline_storage(frl_object *object, size_t size) {
    for (size_t offset = 0; offset < size; offset += 16) {
        memset(frl_inline_storage(object) + offset, 0, 16);
        FRL_COMPILER_BARRIER(); /* or the compiler would merge them into one */
    }
}

static inline int frl_give_storage(frl_object *object, const frl_class *record) {
    const frl_type *type = object->type = record->type;
    object->extent = (Py_ssize_t)type->size;
    if (FRL_UNLIKELY(!record->state->is_inline)) return frl_give_block(object, type->size, type->alignment);
    object->address = frl_inline_storage(object);
    object->flags |= FRL_STORAGE;
    frl_clear_inline_storage(object, type->size);
    return 0;
}

/* A zeroed instance. */
static FRL_NOINLINE frl_object *frl_new_record(const frl_class *record) {
    frl_object *object = frl_new_object(record->state->python_type, &record->state->spare);
    if (!object) return NULL;
    object->flags = 0;
    if (frl_give_storage(object, record) < 0) Py_CLEAR(object);
    return object;
}

/* Whether an instance can be had with no call, and so with no chance of failure. */
static inline int frl_has_spare_record(const frl_class_state *state) {
    return state->spare.first && state->is_inline;
}

/* Its storage keeps the bytes that it has. */
static inline PyObject *frl_take_spare_record(frl_class_state *state, const frl_type *type) {
    frl_object *object = frl_take_spare(&state->spare);
    object->address = frl_inline_storage(object);
    object->type = type;
    object->extent = (Py_ssize_t)type->size;
    object->flags = FRL_STORAGE;
    return (PyObject *)object;
}

PyObject *frl_new_unfilled(const frl_class *record) {
    if (FRL_UNLIKELY(!frl_has_spare_record(record->state))) return (PyObject *)frl_new_record(record);
    return frl_take_spare_record(record->state, record->type);
}

/* A class's table of fields comes straight after a pointer to its frl_class, which a constructor finds with no lookup.
 */
typedef struct {
    frl_class *record;
    PyGetSetDef definitions[];
} frl_accessors;

/* The frl_class of a struct's Python class or of a subclass, or NULL. */
static frl_class *frl_class_of_type(PyTypeObject *python_type) {
    frl_class *record = NULL;
    while (python_type && !(record = frl_bound_class(python_type)))
        python_type = FRL_SLOT(python_type, base);
    return record;
}

static PyObject *frl_record_new(PyTypeObject *python_type, PyObject *args FRL_UNUSED, PyObject *keywords FRL_UNUSED) {
    const frl_class *record = frl_class_of_type(python_type);
    if (record->flags & FRL_CLASS_INCOMPLETE) {
        const char *why =
            record->way_to_fields ? record->way_to_fields : "only the library's own functions can make one";
        frl_fail(PyExc_TypeError, "%s is an incomplete type: %s", record->name, why);
        return NULL;
    }
    if (python_type == record->state->python_type) return (PyObject *)frl_new_record(record);
    frl_object *object = (frl_object *)FRL_SLOT(python_type, alloc)(python_type, 0);
    if (!object) return NULL;
    object->flags = FRL_TRACKED;
    if (frl_give_storage(object, record) < 0) Py_CLEAR(object);
    return (PyObject *)object;
}

/* The field for the argument at `position`, or NULL. */
static const frl_field *frl_field_for_argument(const frl_class *record, Py_ssize_t position, Py_ssize_t count,
                                               PyObject *keywords) {
    if (position < count) return &record->fields[position];
    PyObject *name = PyTuple_GET_ITEM(keywords, position - count);
    Py_ssize_t index = frl_find_name(record->state->field_names, (Py_ssize_t)record->field_count, name);
    if (index >= count) return &record->fields[index];
    frl_fail(PyExc_TypeError, index < 0 ? "%s() has no field '%S'" : "%s() got multiple values for field '%S'",
             record->name, name);
    return NULL;
}

static FRL_NOINLINE int frl_initialize(frl_object *object, PyObject *const *args, Py_ssize_t count,
                                       PyObject *keywords) {
    const frl_class *record = frl_class_of(object->type);
    if ((size_t)count > record->field_count)
        return frl_fail(PyExc_TypeError, "%s() takes at most %zu positional argument%s, got %zd", record->name,
                        record->field_count, record->field_count == 1 ? "" : "s", count);
    Py_ssize_t total = count + (keywords ? PyTuple_GET_SIZE(keywords) : 0);
    /* Lengths go last: an array sets its own, and one that is given as well is then checked against it. */
    for (int is_late = 0, has_late = 0; is_late <= has_late; is_late++) {
        for (Py_ssize_t position = 0; position < total; position++) {
            const frl_field *field = frl_field_for_argument(record, position, count, keywords);
            if (!field) return -1;
            int is_length = !!(field->flags & FRL_FIELD_MEASURES);
            has_late |= is_length;
            if (is_length != is_late || frl_store_quickly(frl_quick_field_of(field), object->address, args[position]))
                continue;
            if (frl_store_field(field, object, args[position]) < 0) return -1;
        }
    }
    return 0;
}

static int frl_initialize_with_keywords(frl_object *object, PyObject *args, PyObject *keywords) {
    PyObject *all = PySequence_List(args), *names = keywords ? PySequence_Tuple(keywords) : PyTuple_New(0), **items;
    int status = all && names ? 0 : -1;
    for (Py_ssize_t index = 0; status == 0 && index < PyTuple_GET_SIZE(names); index++)
        status = frl_append_item(all, PyObject_GetItem(keywords, PyTuple_GET_ITEM(names, index)));
    PyObject *holder = status == 0 ? frl_hold_items(PyList_AsTuple(all), &items) : NULL;
    status = holder ? frl_initialize(object, items, PyTuple_GET_SIZE(args), names) : -1;
    Py_XDECREF(holder);
    Py_XDECREF(all);
    Py_XDECREF(names);
    return status;
}

static int frl_record_init(frl_object *object, PyObject *args, PyObject *keywords) {
    if (frl_check_writable(object) < 0) return -1;
    PyObject *items[16];
    Py_ssize_t count = PyTuple_GET_SIZE(args);
    if (keywords || count > (Py_ssize_t)FRL_COUNT(items)) return frl_initialize_with_keywords(object, args, keywords);
    for (Py_ssize_t index = 0; index < count; index++)
        items[index] = PyTuple_GET_ITEM(args, index);
    return frl_initialize(object, items, count, NULL);
}

static int frl_equal(const frl_type *type, const char *one, const char *other);

/* Goes field by field, because padding holds anything. Members of a union compare as bytes. */
static int frl_equal_records(const frl_type *type, const char *one, const char *other) {
    const frl_class *record = frl_class_of(type);
    if (record->flags & FRL_CLASS_HIDES_FIELDS) return memcmp(one, other, type->size) == 0;
    for (const frl_field *field = record->fields; field < record->fields + record->field_count; field++) {
        const frl_bits *bits = field->detail;
        int is_raw =
            field->flags & FRL_FIELD_OVERLAPS || (field->type->kind == FRL_ARRAY && field->form == FRL_AS_BYTES);
        int is_equal = field->flags & FRL_FIELD_BITS ? bits->get(one) == bits->get(other)
                       : is_raw && field->type->kind != FRL_RECORD
                           ? memcmp(one + field->offset, other + field->offset, field->type->size) == 0
                           : frl_equal(field->type, one + field->offset, other + field->offset);
        if (!is_equal) return 0;
    }
    return 1;
}

static int frl_equal(const frl_type *type, const char *one, const char *other) {
    switch (type->kind) {
    case FRL_RECORD:
        return frl_equal_records(type, one, other);
    case FRL_REAL:
        return frl_load_real(one, type->size) == frl_load_real(other, type->size);
    case FRL_COMPLEX: {
        size_t half = type->size / 2;
        return frl_load_real(one, half) == frl_load_real(other, half) &&
               frl_load_real(one + half, half) == frl_load_real(other + half, half);
    }
    case FRL_ARRAY:
        if (type->target->kind == FRL_CHAR) return strncmp(one, other, type->size) == 0;
        for (size_t offset = 0; offset < type->size; offset += type->target->size)
            if (!frl_equal(type->target, one + offset, other + offset)) return 0;
        return 1;
    default:
        return memcmp(one, other, type->size) == 0;
    }
}

static PyObject *frl_record_compare(frl_object *object, PyObject *value, int operation) {
    const frl_object *other = (frl_object *)value;
    if ((operation != Py_EQ && operation != Py_NE) || !frl_is_object(value) || !frl_is_instance(other) ||
        !frl_same_type(object->type, other->type))
        Py_RETURN_NOTIMPLEMENTED;
    int is_incomplete = (frl_class_of(object->type)->flags | frl_class_of(other->type)->flags) & FRL_CLASS_INCOMPLETE;
    /* A closed object's address may be in use again, by another. */
    int is_equal = (object->flags | other->flags) & FRL_CLOSED ? object == other
                   : is_incomplete ? object->address == other->address
                                   : frl_equal(object->type, object->address, other->address);
    return frl_from_bool(is_equal == (operation == Py_EQ));
}

static Py_hash_t frl_hash_address(frl_object *object) {
    return (Py_hash_t)((uintptr_t)object->address >> 3);
}

/* Only strings are followed. Other pointers may be stale or form a cycle, and in a union they may be no pointers. */
static PyObject *frl_field_repr(const frl_field *field, frl_object *object) {
    const frl_type *type = field->type, *leaf = frl_leaf_type(type, NULL, NULL);
    int is_overlaid = field->flags & FRL_FIELD_OVERLAPS;
    if (type->kind == FRL_POINTER || type->kind == FRL_OBJECT) {
        void *pointer = FRL_READ(void *, object->address + field->offset);
        int is_string = type->kind == FRL_POINTER && frl_is_text_unit(type->target) && !is_overlaid && !field->form;
        if (!is_string) return pointer ? PyUnicode_FromFormat("<%s %p>", type->name, pointer) : PyObject_Repr(Py_None);
    } else if (!type->size || (frl_holds_pointers(type) && (is_overlaid || leaf->kind != FRL_RECORD))) {
        return PyUnicode_FromString("...");
    }
    PyObject *value = frl_get_field(object, field);
    if (value && Py_TYPE(value) == frl_shared->array_type)
        Py_SETREF(value, frl_array_tolist((frl_object *)value, NULL));
    PyObject *text = value ? PyObject_Repr(value) : NULL;
    Py_XDECREF(value);
    return text;
}

static PyObject *frl_record_repr(frl_object *object) {
    const frl_class *record = frl_class_of(object->type);
    const char *name = frl_short_name(Py_TYPE(object));
    if (object->flags & FRL_CLOSED) return PyUnicode_FromFormat("<closed %s>", name);
    if (record->flags & FRL_CLASS_INCOMPLETE) return PyUnicode_FromFormat("<%s at %p>", name, object->address);
    PyObject *text = PyUnicode_FromFormat("%s(", name);
    frl_pin(object);
    for (size_t index = 0; text && index < record->field_count; index++) {
        frl_append(&text, "%s%s=", index ? ", " : "", record->fields[index].name);
        if (text) PyUnicode_AppendAndDel(&text, frl_field_repr(&record->fields[index], object));
    }
    frl_unpin(object);
    frl_append(&text, ")");
    return text;
}
