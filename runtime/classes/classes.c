/* Makes the Python class of a struct or handle. Classes live for good, so their tables are never freed. */

enum { FRL_MAX_INLINE_SIZE = 256 };

#define FRL_WRAPPER_FLAGS (METH_FASTCALL | METH_KEYWORDS)
#define FRL_END_OF_SIGNATURE "\n--\n\n"

static void *frl_allocate_table(size_t size) {
    void *table = calloc(1, size + 1);
    return table ? table : PyErr_NoMemory();
}

/* For a failure before anything points into the table. Returns NULL. */
static void *frl_discard_table(void *table) {
    free(table);
    return NULL;
}

static char *frl_join(const char *first, const char *between, const char *last) {
    char *joined = frl_allocate_table(strlen(first) + strlen(between) + strlen(last) + 1);
    return joined ? strcat(strcat(strcpy(joined, first), between), last) : NULL;
}

static frl_accessors *frl_make_accessors(frl_class *record) {
    size_t count = record->field_count + record->shortcut_count;
    frl_accessors *accessors = frl_allocate_table(sizeof *accessors + (count + 1) * sizeof(PyGetSetDef));
    PyObject **names = record->state->field_names = frl_allocate_table(count * sizeof *names);
    frl_quick_field *quick = record->state->quick_fields = frl_allocate_table(count * sizeof *quick);
    if (!accessors || !names || !quick) return frl_discard_table(accessors);
    accessors->record = record;
    for (size_t index = 0; index < count; index++) {
        const frl_field *field = &record->fields[index];
        if (!(names[index] = PyUnicode_InternFromString(field->name))) return frl_discard_table(accessors);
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
    static const PyMethodDef closing[] = {FRL_CLOSING_METHODS};
    size_t room = record->method_count + FRL_COUNT(closing) + 1;
    PyMethodDef *methods = frl_allocate_table(room * sizeof *methods), *next = methods;
    if (!methods) return NULL;
    for (const frl_method *method = record->methods; method < record->methods + record->method_count; method++) {
        char *doc = frl_join(method->signature, "", strstr(method->function->doc, FRL_END_OF_SIGNATURE));
        if (!doc) return frl_discard_table(methods);
        *next++ = (PyMethodDef){method->name, FRL_METHOD(method->function->method), FRL_WRAPPER_FLAGS, doc};
    }
    if (record->destructor) frl_add_methods(&next, closing, FRL_COUNT(closing), record);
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

/* One C function serves all six comparisons. Its other five entries would hide what follows from a C++ operator. */
static int frl_keep_only_equality(PyTypeObject *python_type) {
    static const char *const others[] = {"__ne__", "__lt__", "__le__", "__gt__", "__ge__"};
    int status = 0;
    for (size_t index = 0; status == 0 && frl_cpp.fill_scopes && index < FRL_COUNT(others); index++) {
        PyObject *name = PyUnicode_InternFromString(others[index]), *entry = NULL;
        if (!name) return -1;
        if (frl_defining_class(python_type, name, &entry) == python_type && Py_IS_TYPE(entry, &PyWrapperDescr_Type))
            status = frl_remove_from_class(python_type, name);
        Py_DECREF(name);
    }
    return status;
}

typedef enum { FRL_HANDLE_BASE, FRL_STRUCT_BASE, FRL_PLAIN_STRUCT_BASE, FRL_BASE_COUNT } frl_base_kind;

/* What classes have in common is made once, in a base, which more than halves the time that each takes at import. */
static PyTypeObject *frl_base_class(frl_base_kind kind) {
    static PyTypeObject *bases[FRL_BASE_COUNT];
    static const char *const names[] = {"ferrule.Handle", "ferrule.Struct", "ferrule.PlainStruct"};
    static const PyMethodDef no_pickling[] = {FRL_NO_PICKLING_METHOD, {0}};
    if (bases[kind]) return bases[kind];
    int is_complete = kind != FRL_HANDLE_BASE;
    PyType_Slot slots[] = {
        FRL_OBJECT_SLOTS,
        {Py_tp_methods, (void *)(kind == FRL_PLAIN_STRUCT_BASE ? frl_plain_data_methods : no_pickling)},
        {Py_tp_repr, frl_record_repr},
        {Py_tp_richcompare, frl_record_compare},
        {Py_tp_hash, is_complete ? (void *)PyObject_HashNotImplemented : (void *)frl_hash_address},
        /* The slots of an incomplete type end here. */
        {is_complete ? Py_tp_setattro : 0, frl_record_setattro},
        FRL_BUFFER_SLOTS,
        {0, NULL},
    };
    bases[kind] = frl_make_type(names[kind], sizeof(frl_object), FRL_BASE_TYPE | frl_immutability(), slots,
                                frl_shared->object_type);
    if (bases[kind] && frl_keep_only_equality(bases[kind]) < 0) Py_CLEAR(bases[kind]);
    return bases[kind];
}

static int frl_create_class(frl_class *record, const char *module_name) {
    const frl_type *type = record->type;
    frl_class_state *state = record->state = frl_allocate_table(sizeof *state);
    frl_accessors *accessors = state ? frl_make_accessors(record) : NULL;
    PyMethodDef *methods = accessors ? frl_make_methods(record) : NULL;
    char *name = methods ? frl_join(module_name, ".", record->name) : NULL;
    if (!name) {
        free(accessors);
        free(methods);
        return -1;
    }

    int is_complete = !(record->flags & FRL_CLASS_INCOMPLETE);
    state->fingerprint = frl_fingerprint(type);
    state->is_inline = type->size <= FRL_MAX_INLINE_SIZE && type->alignment <= 2 * sizeof(void *);
    state->double_count = frl_count_doubles(record);
    if (record->cpp) {
        free(methods);
        return frl_cpp.create_class(record, accessors->definitions, name);
    }
    PyType_Slot slots[] = {
        {Py_tp_traverse, frl_object_traverse},
        {Py_tp_clear, frl_object_clear},
        {Py_tp_dealloc, frl_instance_dealloc},
        {Py_tp_new, frl_record_new},
        {Py_tp_doc, (void *)record->doc},
        {Py_tp_getset, accessors->definitions},
        {Py_tp_methods, methods},
        {is_complete ? Py_tp_init : 0, frl_record_init},
        {0, NULL},
    };
    int holds_pointers = record->flags & FRL_CLASS_HOLDS_POINTERS;
    PyTypeObject *base = frl_base_class(!is_complete     ? FRL_HANDLE_BASE
                                        : holds_pointers ? FRL_STRUCT_BASE
                                                         : FRL_PLAIN_STRUCT_BASE);
    unsigned flags = FRL_COLLECTED_TYPE | frl_immutability() | (is_complete ? Py_TPFLAGS_BASETYPE : 0);
    state->python_type = base ? frl_make_type(name, frl_instance_size(record), flags, slots, base) : NULL;
    /* A type that failed halfway may still point into its tables. */
    if (!state->python_type) return -1; /* ferrule: ignore[leak] */
#ifndef Py_LIMITED_API
    if (is_complete)
        state->python_type->tp_vectorcall =
            (vectorcallfunc)(state->double_count ? frl_doubles_vectorcall : frl_record_vectorcall);
#endif
    return frl_map_put(&frl_shared->classes, (uintptr_t)state->python_type, record);
}
