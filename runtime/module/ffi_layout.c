/* The functions of `ffi` that describe types and values. */

static PyObject *fr_ffi_sizeof(PyObject *self FR_UNUSED, PyObject *value) {
    if (Py_TYPE(value) == fr_shared->array_type) return PyLong_FromSsize_t(((fr_object *)value)->extent);
    const fr_type *type = fr_resolve_sized_type(value);
    return type ? PyLong_FromSize_t(type->size) : NULL;
}

static PyObject *fr_ffi_alignof(PyObject *self FR_UNUSED, PyObject *value) {
    const fr_type *type = fr_resolve_sized_type(value);
    return type ? PyLong_FromSize_t(type->alignment) : NULL;
}

static PyObject *fr_ffi_format(PyObject *self FR_UNUSED, PyObject *value) {
    const fr_type *type = fr_resolve_sized_type(value);
    return type ? fr_format(type) : NULL;
}

static PyObject *fr_ffi_dtype(PyObject *self FR_UNUSED, PyObject *value) {
    const fr_type *type = fr_resolve_sized_type(value);
    return type ? fr_dtype(type) : NULL;
}

/* By its name in Python or in C, which lacks the underscore that a keyword gains. */
static const fr_field *fr_find_field(const fr_type *type, const char *name, size_t length) {
    const fr_class *record = type->kind == FR_RECORD ? fr_class_of(type) : NULL;
    const fr_field *renamed = NULL;
    for (size_t index = 0; record && index < record->field_count + record->shortcut_count; index++) {
        const fr_field *field = &record->fields[index];
        if (strncmp(field->name, name, length) != 0) continue;
        if (!field->name[length]) return field;
        if (strcmp(field->name + length, "_") == 0) renamed = field;
    }
    return renamed;
}

/* Takes one `.name` or `[index]` off the path, and gives the rest, or NULL. */
static const char *fr_follow_step(const char *path, const fr_type **type, size_t *offset) {
    if (*path == '[') {
        char *end;
        long long index = strtoll(path + 1, &end, 10);
        int is_valid = (*type)->kind == FR_ARRAY && end > path + 1 && *end == ']' && index >= 0;
        if (!is_valid || ((*type)->size && index >= fr_array_length(*type))) {
            fr_fail(PyExc_ValueError, "%s has no element %.40s", (*type)->name, path);
            return NULL;
        }
        *type = (*type)->target;
        *offset += (size_t)index * (*type)->size;
        return end + 1;
    }
    path += *path == '.';
    size_t length = fr_word_length(path);
    const fr_field *field = length ? fr_find_field(*type, path, length) : NULL;
    if (!field || field->flags & FR_FIELD_BITS) {
        fr_fail(PyExc_ValueError, field ? "%s has no offset for the bit-field '%.80s'" : "%s has no field '%.80s'",
                (*type)->name, path);
        return NULL;
    }
    *type = field->type;
    *offset += field->offset;
    return path + length;
}

static PyObject *fr_ffi_offsetof(PyObject *self FR_UNUSED, PyObject *args) {
    PyObject *value;
    const char *path;
    const fr_type *type = PyArg_ParseTuple(args, "Os:offsetof", &value, &path) ? fr_resolve_sized_type(value) : NULL;
    if (!type) return NULL;
    size_t offset = 0;
    do
        path = fr_follow_step(path, &type, &offset);
    while (path && *path);
    return path ? PyLong_FromSize_t(offset) : NULL;
}

/* The first byte that a bit-field touches, found by filling one byte after another; -1 on failure. */
static Py_ssize_t fr_bit_field_offset(const fr_class *record, const fr_field *field) {
    const fr_bits *bits = field->detail;
    fr_object *sample = fr_new_record(record);
    if (!sample) return -1;
    Py_ssize_t offset = 0;
    for (; offset < sample->extent; offset++) {
        memset(sample->address + offset, 0xFF, 1);
        if (bits->get(sample->address)) break;
    }
    Py_DECREF(sample);
    return offset;
}

static PyObject *fr_describe_field(const fr_class *record, const fr_field *field) {
    Py_ssize_t offset = field->flags & FR_FIELD_BITS ? fr_bit_field_offset(record, field) : (Py_ssize_t)field->offset;
    if (offset < 0) return NULL;
    return PyObject_CallFunction((PyObject *)fr_shared->field_type, "((ssn))", field->name, field->type->name, offset);
}

static PyObject *fr_ffi_fields(PyObject *self FR_UNUSED, PyObject *value) {
    const fr_type *type = fr_resolve_sized_type(value);
    if (type && type->kind != FR_RECORD) fr_fail(PyExc_TypeError, "%s is not a struct or union", type->name);
    PyObject *list = type && type->kind == FR_RECORD ? PyList_New(0) : NULL;
    for (size_t index = 0; list && index < fr_class_of(type)->field_count; index++)
        if (fr_append_item(list, fr_describe_field(fr_class_of(type), &fr_class_of(type)->fields[index])) < 0)
            Py_CLEAR(list);
    return list;
}

static PyTypeObject *fr_make_field_type(void) {
    static PyStructSequence_Field members[] = {
        {"name", "Its name in Python."}, {"type", "Its type, as C spells it."}, {"offset", "In bytes."}, {NULL, NULL}};
    static PyStructSequence_Desc description = {"ferrule.Field", "A field of a struct or union.", members, 3};
    return PyStructSequence_NewType(&description);
}

static PyObject *fr_record_as_dict(const fr_type *type, char *address, fr_object *parent, int is_overlaid);

/* In a union a pointer may be some other member's bytes, so it is not followed, not even to a string. */
static PyObject *fr_as_plain(const fr_type *type, char *address, fr_object *parent, int is_overlaid) {
    if (type->kind == FR_RECORD) return fr_record_as_dict(type, address, parent, is_overlaid);
    if (type->kind == FR_OBJECT && is_overlaid)
        return fr_from_pointer(FR_READ(void *, address), &fr_void_type, 0, NULL, NULL);
    if (type->kind == FR_POINTER && is_overlaid) return fr_load_raw_pointer(type, address, parent);
    if (type->kind != FR_ARRAY || !type->size || fr_is_text_unit(type->target)) return fr_load(type, address, parent);
    PyObject *list = PyList_New(0);
    for (size_t offset = 0; list && offset < type->size; offset += type->target->size)
        if (fr_append_item(list, fr_as_plain(type->target, address + offset, parent, is_overlaid)) < 0) Py_CLEAR(list);
    return list;
}

static PyObject *fr_record_as_dict(const fr_type *type, char *address, fr_object *parent, int is_overlaid) {
    const fr_class *record = fr_class_of(type);
    PyObject *dict = PyDict_New();
    for (size_t index = 0; dict && index < record->field_count; index++) {
        const fr_field *field = &record->fields[index];
        int overlaps = is_overlaid || field->flags & FR_FIELD_OVERLAPS;
        int is_special = field->flags & FR_FIELD_BITS || (field->form && !(overlaps && fr_holds_pointers(field->type)));
        PyObject *value = is_special ? fr_load_field(field, address, parent)
                                     : fr_as_plain(field->type, address + field->offset, parent, overlaps);
        if (value && Py_TYPE(value) == fr_shared->array_type)
            Py_SETREF(value, fr_array_tolist((fr_object *)value, NULL));
        if (!value || PyDict_SetItem(dict, record->state->field_names[index], value) < 0) Py_CLEAR(dict);
        Py_XDECREF(value);
    }
    return dict;
}

static PyObject *fr_ffi_asdict(PyObject *self FR_UNUSED, PyObject *value) {
    fr_object *object = (fr_object *)value;
    if (!fr_is_object(value) || !fr_is_instance(object)) {
        fr_expected(value, "a struct or union");
        return NULL;
    }
    if (!fr_resolve_sized_type(value) || fr_check_open(object) < 0) return NULL;
    object->pins++;
    PyObject *dict = fr_record_as_dict(object->type, object->address, object, 0);
    object->pins--;
    return dict;
}
