/* Makes the Python class of a struct or handle. Classes live for good, so their tables are never freed. */

enum { FR_MAX_INLINE_SIZE = 256 };

#define FR_WRAPPER_FLAGS (METH_FASTCALL | METH_KEYWORDS)
#define FR_END_OF_SIGNATURE "\n--\n\n"

static void *fr_allocate_table(size_t size) {
    void *table = PyMem_RawCalloc(1, size + 1);
    return table ? table : PyErr_NoMemory();
}

static char *fr_join(const char *first, const char *between, const char *last) {
    size_t size = strlen(first) + strlen(between) + strlen(last) + 1;
    char *joined = fr_allocate_table(size);
    if (joined) snprintf(joined, size, "%s%s%s", first, between, last);
    return joined;
}

static fr_accessors *fr_make_accessors(fr_class *record) {
    size_t count = record->field_count + record->shortcut_count;
    fr_accessors *accessors = fr_allocate_table(sizeof *accessors + (count + 1) * sizeof(PyGetSetDef));
    PyObject **names = record->state->field_names = fr_allocate_table(count * sizeof *names);
    fr_quick_field *quick = record->state->quick_fields = fr_allocate_table(count * sizeof *quick);
    if (!accessors || !names || !quick) return NULL;
    accessors->record = record;
    for (size_t index = 0; index < count; index++) {
        const fr_field *field = &record->fields[index];
        if (!(names[index] = PyUnicode_InternFromString(field->name))) return NULL;
        quick[index] = fr_quick_field_of(field);
        accessors->definitions[index] =
            (PyGetSetDef){field->name, fr_getter_for(field), (setter)fr_set_field, field->doc, (void *)field};
    }
    return accessors;
}

/* A field of the same name wins over a method that every struct has. */
static void fr_add_methods(PyMethodDef **next, const PyMethodDef *methods, size_t count, const fr_class *record) {
    for (size_t index = 0; index < count; index++) {
        int is_taken = 0;
        for (size_t field = 0; field < record->field_count; field++)
            is_taken |= strcmp(record->fields[field].name, methods[index].ml_name) == 0;
        if (!is_taken) *(*next)++ = methods[index];
    }
}

static PyMethodDef *fr_make_methods(const fr_class *record) {
    static const PyMethodDef closing[] = {FR_CLOSING_METHODS}, no_pickling[] = {FR_NO_PICKLING_METHOD};
    size_t room = record->method_count + FR_COUNT(closing) + FR_COUNT(fr_plain_data_methods) + 1;
    PyMethodDef *methods = fr_allocate_table(room * sizeof *methods), *next = methods;
    if (!methods) return NULL;
    for (const fr_method *method = record->methods; method < record->methods + record->method_count; method++) {
        char *doc = fr_join(method->signature, "", strstr(method->function->doc, FR_END_OF_SIGNATURE));
        if (!doc) return NULL;
        *next++ = (PyMethodDef){method->name, FR_METHOD(method->function->method), FR_WRAPPER_FLAGS, doc};
    }
    if (record->destructor) fr_add_methods(&next, closing, FR_COUNT(closing), record);
    if (record->flags & (FR_CLASS_INCOMPLETE | FR_CLASS_HOLDS_POINTERS))
        fr_add_methods(&next, no_pickling, FR_COUNT(no_pickling), record);
    else
        fr_add_methods(&next, fr_plain_data_methods, FR_COUNT(fr_plain_data_methods), record);
    return methods;
}

/* Each class is larger than the base, which makes Python refuse a subclass of two structs. */
static size_t fr_instance_size(const fr_class *record) {
    size_t size = record->type->size;
    return FR_INLINE_OFFSET + (record->state->is_inline && size ? (size + 15) / 16 * 16 : sizeof(void *));
}

static int fr_create_class(fr_class *record, const char *module_name) {
    const fr_type *type = record->type;
    fr_class_state *state = record->state = fr_allocate_table(sizeof *state);
    fr_accessors *accessors = state ? fr_make_accessors(record) : NULL;
    PyMethodDef *methods = accessors ? fr_make_methods(record) : NULL;
    char *name = methods ? fr_join(module_name, ".", record->name) : NULL;
    if (!name) return -1;

    int is_complete = !(record->flags & FR_CLASS_INCOMPLETE);
    state->fingerprint = fr_fingerprint(type);
    state->is_inline = type->size <= FR_MAX_INLINE_SIZE && type->alignment <= 2 * sizeof(void *);
    if (record->cpp) return fr_cpp.create_class(record, accessors->definitions, name);
    PyType_Slot slots[] = {
        FR_OBJECT_SLOTS,
        {Py_tp_dealloc, fr_instance_dealloc},
        {Py_tp_new, fr_record_new},
        {Py_tp_doc, (void *)record->doc},
        {Py_tp_getset, accessors->definitions},
        {Py_tp_methods, methods},
        {Py_tp_repr, fr_record_repr},
        {Py_tp_richcompare, fr_record_compare},
        {Py_tp_hash, is_complete ? (void *)PyObject_HashNotImplemented : (void *)fr_hash_address},
        /* The slots of an incomplete type end here. */
        {is_complete ? Py_tp_init : 0, fr_record_init},
        {Py_tp_setattro, fr_record_setattro},
        FR_BUFFER_SLOTS,
        {0, NULL},
    };
    unsigned flags = FR_FIXED_TYPE | (is_complete ? Py_TPFLAGS_BASETYPE : 0);
    state->python_type = fr_make_type(name, fr_instance_size(record), flags, slots, fr_shared->object_type);
    if (!state->python_type) return -1;
    if (is_complete) state->python_type->tp_vectorcall = (vectorcallfunc)fr_record_vectorcall;
    return 0;
}
