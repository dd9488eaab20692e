/* The functions of `ffi` that describe types and values. */

static PyObject *frl_ffi_sizeof(PyObject *self FRL_UNUSED, PyObject *value) {
    if (Py_TYPE(value) == frl_shared->array_type) return PyLong_FromSsize_t(((frl_object *)value)->extent);
    const frl_type *type = frl_resolve_sized_type(value);
    return type ? PyLong_FromSize_t(type->size) : NULL;
}

static PyObject *frl_ffi_alignof(PyObject *self FRL_UNUSED, PyObject *value) {
    const frl_type *type = frl_resolve_sized_type(value);
    return type ? PyLong_FromSize_t(type->alignment) : NULL;
}

static PyObject *frl_ffi_format(PyObject *self FRL_UNUSED, PyObject *value) {
    const frl_type *type = frl_resolve_sized_type(value);
    return type ? frl_format(type) : NULL;
}

static PyObject *frl_ffi_dtype(PyObject *self FRL_UNUSED, PyObject *value) {
    const frl_type *type = frl_resolve_sized_type(value);
    return type ? frl_dtype(type) : NULL;
}

/* By its name in Python or in C, which lacks the underscore that a keyword gains. */
static const frl_field *frl_find_field(const frl_type *type, const char *name, size_t length) {
    const frl_class *record = type->kind == FRL_RECORD ? frl_class_of(type) : NULL;
    const frl_field *renamed = NULL;
    for (size_t index = 0; record && index < record->field_count + record->shortcut_count; index++) {
        const frl_field *field = &record->fields[index];
        if (strncmp(field->name, name, length) != 0) continue;
        if (!field->name[length]) return field;
        if (strcmp(field->name + length, "_") == 0) renamed = field;
    }
    return renamed;
}

/* Takes one `.name` or `[index]` off the path, and gives the rest, or NULL. */
static const char *frl_follow_step(const char *path, const frl_type **type, size_t *offset) {
    if (*path == '[') {
        char *end;
        long long index = strtoll(path + 1, &end, 10);
        int is_valid = (*type)->kind == FRL_ARRAY && end > path + 1 && *end == ']' && index >= 0;
        if (!is_valid || ((*type)->size && index >= frl_array_length(*type))) {
            frl_fail(PyExc_ValueError, "%s has no element %.40s", (*type)->name, path);
            return NULL;
        }
        *type = (*type)->target;
        *offset += (size_t)index * (*type)->size;
        return end + 1;
    }
    path += *path == '.';
    size_t length = frl_word_length(path);
    const frl_field *field = length ? frl_find_field(*type, path, length) : NULL;
    if (!field || field->flags & FRL_FIELD_BITS) {
        frl_fail(PyExc_ValueError, field ? "%s has no offset for the bit-field '%.80s'" : "%s has no field '%.80s'",
                 (*type)->name, path);
        return NULL;
    }
    *type = field->type;
    *offset += field->offset;
    return path + length;
}

static PyObject *frl_ffi_offsetof(PyObject *self FRL_UNUSED, PyObject *args) {
    PyObject *value;
    const char *path;
    const frl_type *type = PyArg_ParseTuple(args, "Os:offsetof", &value, &path) ? frl_resolve_sized_type(value) : NULL;
    if (!type) return NULL;
    size_t offset = 0;
    do
        path = frl_follow_step(path, &type, &offset);
    while (path && *path);
    return path ? PyLong_FromSize_t(offset) : NULL;
}

/* The first byte that a bit-field touches, found by filling one byte after another; -1 on failure. */
static Py_ssize_t frl_bit_field_offset(const frl_class *record, const frl_field *field) {
    const frl_bits *bits = field->detail;
    frl_object *sample = frl_new_record(record);
    if (!sample) return -1;
    Py_ssize_t offset = 0;
    for (; offset < sample->extent; offset++) {
        memset(sample->address + offset, 0xFF, 1);
        if (bits->get(sample->address)) break;
    }
    Py_DECREF(sample);
    return offset;
}

static PyObject *frl_describe_field(const frl_class *record, const frl_field *field) {
    Py_ssize_t offset = field->flags & FRL_FIELD_BITS ? frl_bit_field_offset(record, field) : (Py_ssize_t)field->offset;
    if (offset < 0) return NULL;
    return PyObject_CallFunction((PyObject *)frl_shared->field_type, "((ssn))", field->name, field->type->name, offset);
}

static PyObject *frl_ffi_fields(PyObject *self FRL_UNUSED, PyObject *value) {
    const frl_type *type = frl_resolve_sized_type(value);
    if (type && type->kind != FRL_RECORD) frl_fail(PyExc_TypeError, "%s is not a struct or union", type->name);
    PyObject *list = type && type->kind == FRL_RECORD ? PyList_New(0) : NULL;
    for (size_t index = 0; list && index < frl_class_of(type)->field_count; index++)
        if (frl_append_item(list, frl_describe_field(frl_class_of(type), &frl_class_of(type)->fields[index])) < 0)
            Py_CLEAR(list);
    return list;
}

static PyTypeObject *frl_make_field_type(void) {
    static PyStructSequence_Field members[] = {
        {"name", "Its name in Python."}, {"type", "Its type, as C spells it."}, {"offset", "In bytes."}, {NULL, NULL}};
    static PyStructSequence_Desc description = {"ferrule.Field", "A field of a struct or union.", members, 3};
    return PyStructSequence_NewType(&description);
}

static PyObject *frl_record_as_dict(const frl_type *type, char *address, frl_object *parent, int is_overlaid);

/* In a union a pointer may be some other member's bytes, so it is not followed, not even to a string. */
static PyObject *frl_as_plain(const frl_type *type, char *address, frl_object *parent, int is_overlaid) {
    if (type->kind == FRL_RECORD) return frl_record_as_dict(type, address, parent, is_overlaid);
    if (type->kind == FRL_OBJECT && is_overlaid)
        return frl_from_pointer(FRL_READ(void *, address), &frl_void_type, 0, NULL, NULL);
    if (type->kind == FRL_POINTER && is_overlaid) return frl_load_raw_pointer(type, address, parent);
    if (type->kind != FRL_ARRAY || !type->size || frl_is_text_unit(type->target))
        return frl_load(type, address, parent);
    PyObject *list = PyList_New(0);
    for (size_t offset = 0; list && offset < type->size; offset += type->target->size)
        if (frl_append_item(list, frl_as_plain(type->target, address + offset, parent, is_overlaid)) < 0)
            Py_CLEAR(list);
    return list;
}

static PyObject *frl_record_as_dict(const frl_type *type, char *address, frl_object *parent, int is_overlaid) {
    const frl_class *record = frl_class_of(type);
    PyObject *dict = PyDict_New();
    for (size_t index = 0; dict && index < record->field_count; index++) {
        const frl_field *field = &record->fields[index];
        int overlaps = is_overlaid || field->flags & FRL_FIELD_OVERLAPS;
        int is_special =
            field->flags & FRL_FIELD_BITS || (field->form && !(overlaps && frl_holds_pointers(field->type)));
        PyObject *value = is_special ? frl_load_field(field, address, parent)
                                     : frl_as_plain(field->type, address + field->offset, parent, overlaps);
        if (value && Py_TYPE(value) == frl_shared->array_type)
            Py_SETREF(value, frl_array_tolist((frl_object *)value, NULL));
        if (!value || PyDict_SetItem(dict, record->state->field_names[index], value) < 0) Py_CLEAR(dict);
        Py_XDECREF(value);
    }
    return dict;
}

static PyObject *frl_ffi_asdict(PyObject *self FRL_UNUSED, PyObject *value) {
    frl_object *object = (frl_object *)value;
    if (!frl_is_object(value) || !frl_is_instance(object)) {
        frl_expected(value, "a struct or union");
        return NULL;
    }
    if (!frl_resolve_sized_type(value) || frl_check_open(object) < 0) return NULL;
    frl_pin(object);
    PyObject *dict = frl_record_as_dict(object->type, object->address, object, 0);
    frl_unpin(object);
    return dict;
}
