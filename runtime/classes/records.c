/* Structs as values: construction, comparison, repr, and bytes in both directions. */

static inline char *fr_inline_storage(fr_object *object) {
    return (char *)object + FR_INLINE_OFFSET;
}

/* The room is a multiple of 16, and blocks of a fixed size need no call to memset. */
static inline void fr_clear_inline_storage(fr_object *object, size_t size) {
    for (size_t offset = 0; offset < size; offset += 16) {
        memset(fr_inline_storage(object) + offset, 0, 16);
        __asm__(""); /* or the compiler would merge them into one */
    }
}

static inline int fr_give_storage(fr_object *object, const fr_class *record) {
    const fr_type *type = object->type = record->type;
    object->extent = (Py_ssize_t)type->size;
    if (FR_UNLIKELY(!record->state->is_inline)) return fr_give_block(object, type->size, type->alignment);
    object->address = fr_inline_storage(object);
    object->flags |= FR_STORAGE;
    fr_clear_inline_storage(object, type->size);
    return 0;
}

/* A zeroed instance. */
static FR_NOINLINE fr_object *fr_new_record(const fr_class *record) {
    fr_object *object = fr_new_object(record->state->python_type, &record->state->spare);
    if (!object) return NULL;
    object->flags = 0;
    if (fr_give_storage(object, record) < 0) Py_CLEAR(object);
    return object;
}

/* Whether an instance can be had with no call, and so with no chance of failure. */
static inline int fr_has_spare_record(const fr_class_state *state) {
    return state->spare.first && state->is_inline;
}

/* Its storage keeps the bytes that it has. */
static inline PyObject *fr_take_spare_record(fr_class_state *state, const fr_type *type) {
    fr_object *object = fr_take_spare(&state->spare);
    object->address = fr_inline_storage(object);
    object->type = type;
    object->extent = (Py_ssize_t)type->size;
    object->flags = FR_STORAGE;
    return (PyObject *)object;
}

PyObject *fr_new_unfilled(const fr_class *record) {
    if (FR_UNLIKELY(!fr_has_spare_record(record->state))) return (PyObject *)fr_new_record(record);
    return fr_take_spare_record(record->state, record->type);
}

/* A class's table of fields comes straight after a pointer to its fr_class, which a constructor finds with no lookup.
 */
typedef struct {
    fr_class *record;
    PyGetSetDef definitions[];
} fr_accessors;

static inline fr_class *fr_class_of_exact_type(const PyTypeObject *python_type) {
    return ((fr_accessors *)((char *)python_type->tp_getset - offsetof(fr_accessors, definitions)))->record;
}

/* The fr_class of a struct's Python class or of a subclass, or NULL. */
static fr_class *fr_class_of_type(PyTypeObject *python_type) {
    for (; python_type; python_type = python_type->tp_base)
        if (python_type->tp_flags & Py_TPFLAGS_IMMUTABLETYPE) {
            int is_bound =
                python_type != fr_shared->object_type && PyType_IsSubtype(python_type, fr_shared->object_type);
            return is_bound && python_type->tp_getset && !PyType_IsSubtype(python_type, fr_shared->pointer_type)
                       ? fr_class_of_exact_type(python_type)
                       : NULL;
        }
    return NULL;
}

static PyObject *fr_record_new(PyTypeObject *python_type, PyObject *args FR_UNUSED, PyObject *keywords FR_UNUSED) {
    const fr_class *record = fr_class_of_type(python_type);
    if (record->flags & FR_CLASS_INCOMPLETE) {
        fr_fail(PyExc_TypeError, "%s is an incomplete type: only the library's own functions can make one",
                record->name);
        return NULL;
    }
    if (python_type == record->state->python_type) return (PyObject *)fr_new_record(record);
    fr_object *object = (fr_object *)python_type->tp_alloc(python_type, 0);
    if (!object) return NULL;
    object->flags = FR_TRACKED;
    if (fr_give_storage(object, record) < 0) Py_CLEAR(object);
    return (PyObject *)object;
}

/* The field for the argument at `position`, or NULL. */
static const fr_field *fr_field_for_argument(const fr_class *record, Py_ssize_t position, Py_ssize_t count,
                                             PyObject *keywords) {
    if (position < count) return &record->fields[position];
    PyObject *name = PyTuple_GET_ITEM(keywords, position - count);
    Py_ssize_t index = fr_find_name(record->state->field_names, (Py_ssize_t)record->field_count, name);
    if (index >= count) return &record->fields[index];
    fr_fail(PyExc_TypeError, index < 0 ? "%s() has no field '%S'" : "%s() got multiple values for field '%S'",
            record->name, name);
    return NULL;
}

static FR_NOINLINE int fr_initialize(fr_object *object, PyObject *const *args, Py_ssize_t count, PyObject *keywords) {
    const fr_class *record = fr_class_of(object->type);
    if ((size_t)count > record->field_count)
        return fr_fail(PyExc_TypeError, "%s() takes at most %zu positional argument%s, got %zd", record->name,
                       record->field_count, record->field_count == 1 ? "" : "s", count);
    Py_ssize_t total = count + (keywords ? PyTuple_GET_SIZE(keywords) : 0);
    /* Lengths go last: an array sets its own, and one that is given as well is then checked against it. */
    for (int is_late = 0, has_late = 0; is_late <= has_late; is_late++) {
        for (Py_ssize_t position = 0; position < total; position++) {
            const fr_field *field = fr_field_for_argument(record, position, count, keywords);
            if (!field) return -1;
            int is_length = !!(field->flags & FR_FIELD_MEASURES);
            has_late |= is_length;
            if (is_length != is_late || fr_store_quickly(fr_quick_field_of(field), object->address, args[position]))
                continue;
            if (fr_store_field(field, object, args[position]) < 0) return -1;
        }
    }
    return 0;
}

static FR_NOINLINE PyObject *fr_construct_record(const fr_class *record, PyObject *const *args, size_t count,
                                                 PyObject *keywords) {
    fr_object *object = fr_new_record(record);
    if (!object) return NULL;
    size_t stored = 0;
    if (!keywords && count <= record->field_count)
        while (stored < count && fr_store_quickly(record->state->quick_fields[stored], object->address, args[stored]))
            stored++;
    if ((keywords || stored < count) && fr_initialize(object, args, (Py_ssize_t)count, keywords) < 0) Py_CLEAR(object);
    return (PyObject *)object;
}

/* Fills a spare object while it is still on its list, so there is nothing to undo if a value needs the general path. */
static PyObject *fr_record_vectorcall(PyTypeObject *python_type, PyObject *const *args, size_t flagged_count,
                                      PyObject *keywords) {
    const fr_class *record = fr_class_of_exact_type(python_type);
    fr_class_state *state = record->state;
    size_t count = (size_t)PyVectorcall_NARGS(flagged_count);
    if (FR_UNLIKELY(keywords || count > record->field_count || !fr_has_spare_record(state)))
        return fr_construct_record(record, args, count, keywords);
    fr_object *object = state->spare.first;
    const fr_quick_field *fields = state->quick_fields;
    fr_clear_inline_storage(object, record->type->size);
    for (size_t index = 0; index < count; index++)
        if (FR_UNLIKELY(!fr_store_quickly(fields[index], fr_inline_storage(object), args[index])))
            return fr_construct_record(record, args, count, NULL);
    return fr_take_spare_record(state, record->type);
}

/* Only subclasses come this way. */
static int fr_record_init(fr_object *object, PyObject *args, PyObject *keywords) {
    if (fr_check_writable(object) < 0) return -1;
    PyObject *all = PySequence_List(args), *names = keywords ? PySequence_Tuple(keywords) : PyTuple_New(0);
    int status = all && names ? 0 : -1;
    for (Py_ssize_t index = 0; status == 0 && index < PyTuple_GET_SIZE(names); index++)
        status = fr_append_item(all, PyObject_GetItem(keywords, PyTuple_GET_ITEM(names, index)));
    if (status == 0) status = fr_initialize(object, PySequence_Fast_ITEMS(all), PyTuple_GET_SIZE(args), names);
    Py_XDECREF(all);
    Py_XDECREF(names);
    return status;
}

static int fr_equal(const fr_type *type, const char *one, const char *other);

/* Goes field by field, because padding holds anything. Members of a union compare as bytes. */
static int fr_equal_records(const fr_type *type, const char *one, const char *other) {
    const fr_class *record = fr_class_of(type);
    if (record->flags & FR_CLASS_HIDES_FIELDS) return memcmp(one, other, type->size) == 0;
    for (const fr_field *field = record->fields; field < record->fields + record->field_count; field++) {
        const fr_bits *bits = field->detail;
        int is_raw = field->flags & FR_FIELD_OVERLAPS || (field->type->kind == FR_ARRAY && field->form == FR_AS_BYTES);
        int is_equal = field->flags & FR_FIELD_BITS ? bits->get(one) == bits->get(other)
                       : is_raw && field->type->kind != FR_RECORD
                           ? memcmp(one + field->offset, other + field->offset, field->type->size) == 0
                           : fr_equal(field->type, one + field->offset, other + field->offset);
        if (!is_equal) return 0;
    }
    return 1;
}

static int fr_equal(const fr_type *type, const char *one, const char *other) {
    switch (type->kind) {
    case FR_RECORD:
        return fr_equal_records(type, one, other);
    case FR_REAL:
        return fr_load_real(one, type->size) == fr_load_real(other, type->size);
    case FR_COMPLEX: {
        size_t half = type->size / 2;
        return fr_load_real(one, half) == fr_load_real(other, half) &&
               fr_load_real(one + half, half) == fr_load_real(other + half, half);
    }
    case FR_ARRAY:
        if (type->target->kind == FR_CHAR) return strncmp(one, other, type->size) == 0;
        for (size_t offset = 0; offset < type->size; offset += type->target->size)
            if (!fr_equal(type->target, one + offset, other + offset)) return 0;
        return 1;
    default:
        return memcmp(one, other, type->size) == 0;
    }
}

static PyObject *fr_record_compare(fr_object *object, PyObject *value, int operation) {
    const fr_object *other = (fr_object *)value;
    if ((operation != Py_EQ && operation != Py_NE) || !fr_is_object(value) || !fr_is_instance(other) ||
        !fr_same_type(object->type, other->type))
        Py_RETURN_NOTIMPLEMENTED;
    int is_incomplete = (fr_class_of(object->type)->flags | fr_class_of(other->type)->flags) & FR_CLASS_INCOMPLETE;
    /* A closed object's address may be in use again, by another. */
    int is_equal = (object->flags | other->flags) & FR_CLOSED ? object == other
                   : is_incomplete                            ? object->address == other->address
                                                              : fr_equal(object->type, object->address, other->address);
    return fr_from_bool(is_equal == (operation == Py_EQ));
}

static Py_hash_t fr_hash_address(fr_object *object) {
    return (Py_hash_t)((uintptr_t)object->address >> 3);
}

/* Only strings are followed. Other pointers may be stale or form a cycle, and in a union they may be no pointers. */
static PyObject *fr_field_repr(const fr_field *field, fr_object *object) {
    const fr_type *type = field->type, *leaf = fr_leaf_type(type, NULL, NULL);
    int is_overlaid = field->flags & FR_FIELD_OVERLAPS;
    if (type->kind == FR_POINTER || type->kind == FR_OBJECT) {
        void *pointer = FR_READ(void *, object->address + field->offset);
        int is_string = type->kind == FR_POINTER && fr_is_text_unit(type->target) && !is_overlaid && !field->form;
        if (!is_string) return pointer ? PyUnicode_FromFormat("<%s %p>", type->name, pointer) : PyObject_Repr(Py_None);
    } else if (!type->size || (fr_holds_pointers(type) && (is_overlaid || leaf->kind != FR_RECORD))) {
        return PyUnicode_FromString("...");
    }
    PyObject *value = fr_get_field(object, field);
    if (value && Py_TYPE(value) == fr_shared->array_type) Py_SETREF(value, fr_array_tolist((fr_object *)value, NULL));
    PyObject *text = value ? PyObject_Repr(value) : NULL;
    Py_XDECREF(value);
    return text;
}

static PyObject *fr_record_repr(fr_object *object) {
    const fr_class *record = fr_class_of(object->type);
    const char *name = fr_short_name(Py_TYPE(object));
    if (object->flags & FR_CLOSED) return PyUnicode_FromFormat("<closed %s>", name);
    if (record->flags & FR_CLASS_INCOMPLETE) return PyUnicode_FromFormat("<%s at %p>", name, object->address);
    PyObject *text = PyUnicode_FromFormat("%s(", name);
    object->pins++;
    for (size_t index = 0; text && index < record->field_count; index++) {
        fr_append(&text, "%s%s=", index ? ", " : "", record->fields[index].name);
        if (text) PyUnicode_AppendAndDel(&text, fr_field_repr(&record->fields[index], object));
    }
    object->pins--;
    fr_append(&text, ")");
    return text;
}
