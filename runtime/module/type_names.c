/* Finding the type that a class or a C type name stands for. */

/* Pointer and array types that no declaration uses. They last for good, since objects refer to them. */
typedef struct frl_derived_type {
    frl_type type;
    struct frl_derived_type *next;
    char name[];
} frl_derived_type;

static frl_map frl_derived_types;

static const frl_type *frl_derive(frl_type wanted, const char *before, const char *after) {
    uintptr_t key = frl_pair_key(wanted.target, (void *)(wanted.size + wanted.kind));
    frl_derived_type *first = frl_map_get(&frl_derived_types, key);
    for (frl_derived_type *known = first; known; known = known->next)
        if (known->type.target == wanted.target && known->type.kind == wanted.kind && known->type.size == wanted.size &&
            known->type.traits == wanted.traits)
            return &known->type;

    /* A new dimension goes before those that the element has. */
    const char *base = wanted.target->name;
    size_t split = wanted.kind == FRL_ARRAY ? strcspn(base, "[") : strlen(base);
    size_t size = strlen(before) + strlen(base) + strlen(after) + 1;
    frl_derived_type *derived = frl_allocate_table(sizeof *derived + size);
    if (!derived || frl_map_put(&frl_derived_types, key, derived) < 0) return frl_discard_table(derived);
    snprintf(derived->name, size, "%s%.*s%s%s", before, (int)split, base, after, base + split);
    derived->type = wanted;
    derived->type.name = derived->name;
    derived->next = first;
    return &derived->type;
}

static const frl_type *frl_pointer_type_to(const frl_type *target, int is_const) {
    frl_type wanted = {NULL, FRL_POINTER, is_const ? FRL_CONST_TARGET : 0, FRL_LAYOUT(void *), target, NULL};
    int is_starred = target->name[strlen(target->name) - 1] == '*';
    return frl_derive(wanted, is_const && !is_starred ? "const " : "", !is_starred ? " *" : is_const ? "const *" : "*");
}

static const frl_type *frl_array_type_of(const frl_type *element, Py_ssize_t length) {
    frl_type wanted = {NULL, FRL_ARRAY, 0, element->alignment, 0, element, NULL};
    if (!element->size || length < 0 || (size_t)length > PY_SSIZE_T_MAX / element->size) {
        frl_fail(PyExc_ValueError, "there can be no array of %zd %s", length, element->name);
        return NULL;
    }
    char suffix[32];
    snprintf(suffix, sizeof suffix, "[%zd]", length);
    wanted.size = element->size * (size_t)length;
    return frl_derive(wanted, "", suffix);
}

static const frl_type *frl_find_named_type(const char *name) {
    for (size_t index = 0; index < frl_this_module->alias_count; index++)
        if (strcmp(frl_this_module->aliases[index].c_name, name) == 0) return frl_this_module->aliases[index].type;
    for (size_t index = 0; index < FRL_COUNT(frl_built_in_types); index++)
        if (strcmp(frl_built_in_types[index].name, name) == 0) return &frl_built_in_types[index];
    /* A tag without its keyword, or the name that Python has for the class. */
    for (size_t index = 0; index < frl_this_module->class_count; index++) {
        const frl_class *record = &frl_this_module->classes[index];
        if (strcmp(record->name, name) == 0 || strcmp(record->identity, name) == 0) return record->type;
    }
    for (size_t index = 0; index < frl_this_module->alias_count; index++) {
        const char *c_name = frl_this_module->aliases[index].c_name;
        if (strncmp(c_name, "enum ", 5) == 0 && strcmp(c_name + 5, name) == 0)
            return frl_this_module->aliases[index].type;
    }
    return strcmp(name, "void") == 0 ? &frl_void_type : NULL;
}

/* The words before any star or bracket. C lets those of a number come in any order. */
typedef struct {
    int is_const, is_signed, is_unsigned, is_short, longs, is_complex;
    char rest[200];
} frl_specifiers;

/* isalnum would depend on the locale. */
static int frl_is_alphanumeric(char letter) {
    return (letter >= '0' && letter <= '9') || ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z');
}

static size_t frl_word_length(const char *text) {
    size_t length = 0;
    while (frl_is_alphanumeric(text[length]) || text[length] == '_' || text[length] == '$' || text[length] & 0x80)
        length++;
    return length;
}

static int frl_is_word(const char *text, const char *word) {
    return frl_word_length(text) == strlen(word) && strncmp(text, word, strlen(word)) == 0;
}

static const char *frl_skip_spaces(const char *text) {
    return text + strspn(text, " \t");
}

static const char *frl_read_specifiers(const char *text, frl_specifiers *found) {
    for (size_t length; (length = frl_word_length(text = frl_skip_spaces(text))); text += length) {
        int *count = frl_is_word(text, "const")                                      ? &found->is_const
                     : frl_is_word(text, "signed")                                   ? &found->is_signed
                     : frl_is_word(text, "unsigned")                                 ? &found->is_unsigned
                     : frl_is_word(text, "short")                                    ? &found->is_short
                     : frl_is_word(text, "long")                                     ? &found->longs
                     : frl_is_word(text, "_Complex") || frl_is_word(text, "complex") ? &found->is_complex
                                                                                     : NULL;
        size_t used = strlen(found->rest);
        if (count)
            ++*count;
        else if (!frl_is_word(text, "volatile"))
            snprintf(found->rest + used, sizeof found->rest - used, "%s%.*s", used ? " " : "", (int)length, text);
    }
    return text;
}

static const frl_type *frl_specified_type(const frl_specifiers *found) {
    const char *size = found->is_short ? "short" : found->longs == 1 ? "long" : found->longs == 2 ? "long long" : "";
    const char *rest = found->rest;
    if (found->longs > 2) return NULL;
    if (*size && strcmp(rest, "int") == 0) rest = "";
    if (!*size && !*rest && (found->is_signed || found->is_unsigned)) rest = "int";
    const char *sign = found->is_unsigned                              ? "unsigned "
                       : found->is_signed && strcmp(rest, "char") == 0 ? "signed "
                                                                       : "";
    char name[sizeof found->rest + 32];
    snprintf(name, sizeof name, "%s%s%s%s%s", sign, size, *size && *rest ? " " : "", rest,
             found->is_complex ? " _Complex" : "");
    return frl_find_named_type(name);
}

/* `text` starts at a bracket or at the end. The last dimension is the innermost. Gives NULL for bad syntax too. */
static const frl_type *frl_read_dimensions(const char *text, const frl_type *element, int depth) {
    if (!*text) return element;
    char *end;
    long long length = *text == '[' && depth < FRL_MAX_RANK ? strtoll(text + 1, &end, 0) : -1;
    if (length <= 0 || *(text = frl_skip_spaces(end)) != ']') return NULL;
    element = frl_read_dimensions(frl_skip_spaces(text + 1), element, depth + 1);
    return element ? frl_array_type_of(element, (Py_ssize_t)length) : NULL;
}

static const frl_type *frl_parse_type_name(const char *name, int *is_const) {
    frl_specifiers found = {0};
    const char *text = frl_read_specifiers(name, &found);
    const frl_type *type = frl_specified_type(&found);
    *is_const = found.is_const;
    while (type && *text == '*') {
        type = frl_pointer_type_to(type, *is_const);
        text = frl_skip_spaces(text + 1);
        if ((*is_const = frl_is_word(text, "const"))) text = frl_skip_spaces(text + strlen("const"));
    }
    if (type) type = frl_read_dimensions(text, type, 0);
    if (!type && !PyErr_Occurred())
        frl_fail(PyExc_ValueError, "'%.200s' is not a C type that the module %s knows", name, frl_this_module->name);
    return type;
}

static const frl_type *frl_resolve_type(PyObject *value, int *is_const) {
    *is_const = 0;
    if (PyUnicode_Check(value)) {
        Py_ssize_t size;
        const char *name = PyUnicode_AsUTF8AndSize(value, &size);
        if (name && strlen(name) != (size_t)size) frl_refuse_inner_nul();
        return PyErr_Occurred() ? NULL : frl_parse_type_name(name, is_const);
    }
    if (frl_is_object(value) && frl_is_instance((frl_object *)value)) return ((frl_object *)value)->type;
    const frl_class *record = PyType_Check(value) ? frl_class_of_type((PyTypeObject *)value) : NULL;
    if (record) return record->type;
    for (const frl_type *type = frl_this_module->types; type < frl_this_module->types + frl_this_module->type_count;
         type++)
        if (frl_is_integer(type) && type->detail && ((frl_enum *)type->detail)->python_class == value) return type;
    frl_expected(value, "a struct or enum class, or the name of a C type");
    return NULL;
}

static const frl_type *frl_resolve_sized_type(PyObject *value) {
    const frl_type *type = frl_resolve_type(value, &(int){0});
    if (!type || type->alignment) return type;
    const char *why = type->kind == FRL_RECORD        ? "is an incomplete type, whose size only the library knows"
                      : type->kind == FRL_UNSUPPORTED ? "has no Python form"
                                                      : "has no size";
    frl_fail(PyExc_TypeError, "%s %s", type->name, why);
    return NULL;
}
