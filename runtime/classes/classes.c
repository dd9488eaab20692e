/* Makes the Python class of a struct or handle. Classes live for good, so their tables are never freed. */

enum { FRL_MAX_INLINE_SIZE = 256 };

#define FRL_WRAPPER_FLAGS (METH_FASTCALL | METH_KEYWORDS)
#define FRL_END_OF_SIGNATURE "\n--\n\n"

static void *frl_allocate_table(size_t size) {
    void *table = PyMem_RawCalloc(1, size + 1);
    return table ? table : PyErr_NoMemory();
}

static char *frl_join(const char *first, const char *between, const char *last) {
    size_t size = strlen(first) + strlen(between) + strlen(last) + 1;
    char *joined = frl_allocate_table(size);
    if (joined) snprintf(joined, size, "%s%s%s", first, between, last);
    return joined;
}

static frl_accessors *frl_make_accessors(frl_class *record) {
    size_t count = record->field_count + record->shortcut_count;
    frl_accessors *accessors = frl_allocate_table(sizeof *accessors + (count + 1) * sizeof(PyGetSetDef));
    PyObject **names = record->state->field_names = frl_allocate_table(count * sizeof *names);
    frl_quick_field *quick = record->state->quick_fields = frl_allocate_table(count * sizeof *quick);
    if (!accessors || !names || !quick) return NULL;
    accessors->record = record;
    for (size_t index = 0; index < count; index++) {
        const frl_field *field = &record->fields[index];
        if (!(names[index] = PyUnicode_InternFromString(field->name))) return NULL;
        quick[index] = frl_quick_field_of(field);
        accessors->definitions[index] =
            (PyGetSetDef){field->name, frl_getter_for(field), (setter)frl_set_field, field->doc, (void *)field};
    }
    return accessors;
}

/* A field of the same name wins over a method that every struct has. */
static void frl_add_methods(PyMethodDef **next, const PyMethodDef *methods, size_t count, const frl_class *record) {
    for (size_t index = 0; index < count; index++) {
        int is_taken = 0;
        for (size_t field = 0; field < record->field_count; field++)
            is_taken |= strcmp(record->fields[field].name, methods[index].ml_name) == 0;
        if (!is_taken) *(*next)++ = methods[index];
    }
}

static PyMethodDef *frl_make_methods(const frl_class *record) {
    static const PyMethodDef closing[] = {FRL_CLOSING_METHODS}, no_pickling[] = {FRL_NO_PICKLING_METHOD};
    size_t room = record->method_count + FRL_COUNT(closing) + FRL_COUNT(frl_plain_data_methods) + 1;
    PyMethodDef *methods = frl_allocate_table(room * sizeof *methods), *next = methods;
    if (!methods) return NULL;
    for (const frl_method *method = record->methods; method < record->methods + record->method_count; method++) {
        char *doc = frl_join(method->signature, "", strstr(method->function->doc, FRL_END_OF_SIGNATURE));
        if (!doc) return NULL;
        *next++ = (PyMethodDef){method->name, FRL_METHOD(method->function->method), FRL_WRAPPER_FLAGS, doc};
    }
    if (record->destructor) frl_add_methods(&next, closing, FRL_COUNT(closing), record);
    if (record->flags & (FRL_CLASS_INCOMPLETE | FRL_CLASS_HOLDS_POINTERS))
        frl_add_methods(&next, no_pickling, FRL_COUNT(no_pickling), record);
    else
        frl_add_methods(&next, frl_plain_data_methods, FRL_COUNT(frl_plain_data_methods), record);
    return methods;
}

/* Each class is larger than the base, which makes Python refuse a subclass of two structs. */
static size_t frl_instance_size(const frl_class *record) {
    size_t size = record->type->size;
    return FRL_INLINE_OFFSET + (record->state->is_inline && size ? (size + 15) / 16 * 16 : sizeof(void *));
}

static size_t frl_count_doubles(const frl_class *record) {
    for (size_t index = 0; index < record->field_count; index++) {
        frl_quick_field field = record->state->quick_fields[index];
        if (field.kind != FRL_QUICK_DOUBLE || field.offset != index * sizeof(double)) return 0;
    }
    return record->state->is_inline && record->type->size == record->field_count * sizeof(double) ? record->field_count
                                                                                                  : 0;
}

static int frl_create_class(frl_class *record, const char *module_name) {
    const frl_type *type = record->type;
    frl_class_state *state = record->state = frl_allocate_table(sizeof *state);
    frl_accessors *accessors = state ? frl_make_accessors(record) : NULL;
    PyMethodDef *methods = accessors ? frl_make_methods(record) : NULL;
    char *name = methods ? frl_join(module_name, ".", record->name) : NULL;
    if (!name) return -1;

    int is_complete = !(record->flags & FRL_CLASS_INCOMPLETE);
    state->fingerprint = frl_fingerprint(type);
    state->is_inline = type->size <= FRL_MAX_INLINE_SIZE && type->alignment <= 2 * sizeof(void *);
    state->double_count = frl_count_doubles(record);
    if (record->cpp) return frl_cpp.create_class(record, accessors->definitions, name);
    PyType_Slot slots[] = {
        FRL_OBJECT_SLOTS,
        {Py_tp_dealloc, frl_instance_dealloc},
        {Py_tp_new, frl_record_new},
        {Py_tp_doc, (void *)record->doc},
        {Py_tp_getset, accessors->definitions},
        {Py_tp_methods, methods},
        {Py_tp_repr, frl_record_repr},
        {Py_tp_richcompare, frl_record_compare},
        {Py_tp_hash, is_complete ? (void *)PyObject_HashNotImplemented : (void *)frl_hash_address},
        /* The slots of an incomplete type end here. */
        {is_complete ? Py_tp_init : 0, frl_record_init},
        {Py_tp_setattro, frl_record_setattro},
        FRL_BUFFER_SLOTS,
        {0, NULL},
    };
    unsigned flags = FRL_FIXED_TYPE | (is_complete ? Py_TPFLAGS_BASETYPE : 0);
    state->python_type = frl_make_type(name, frl_instance_size(record), flags, slots, frl_shared->object_type);
    if (!state->python_type) return -1;
    if (is_complete)
        state->python_type->tp_vectorcall =
            (vectorcallfunc)(state->double_count ? frl_doubles_vectorcall : frl_record_vectorcall);
    return 0;
}
