/* Finding the type that a class or a C type name stands for. */

/* Pointer and array types that no declaration uses. They last for good, since objects refer to them. */
typedef struct fr_derived_type {
    fr_type type;
    struct fr_derived_type *next;
    char name[];
} fr_derived_type;

static fr_map fr_derived_types;

static const fr_type *fr_derive(fr_type wanted, const char *before, const char *after) {
    uintptr_t key = fr_pair_key(wanted.target, (void *)(wanted.size + wanted.kind));
    fr_derived_type *first = fr_map_get(&fr_derived_types, key);
    for (fr_derived_type *known = first; known; known = known->next)
        if (known->type.target == wanted.target && known->type.kind == wanted.kind && known->type.size == wanted.size &&
            known->type.traits == wanted.traits)
            return &known->type;

    /* A new dimension goes before those that the element has. */
    const char *base = wanted.target->name;
    size_t split = wanted.kind == FR_ARRAY ? strcspn(base, "[") : strlen(base);
    size_t size = strlen(before) + strlen(base) + strlen(after) + 1;
    fr_derived_type *derived = fr_allocate_table(sizeof *derived + size);
    if (!derived || fr_map_put(&fr_derived_types, key, derived) < 0) return NULL;
    snprintf(derived->name, size, "%s%.*s%s%s", before, (int)split, base, after, base + split);
    derived->type = wanted;
    derived->type.name = derived->name;
    derived->next = first;
    return &derived->type;
}

static const fr_type *fr_pointer_type_to(const fr_type *target, int is_const) {
    fr_type wanted = {NULL, FR_POINTER, is_const ? FR_CONST_TARGET : 0, FR_LAYOUT(void *), target, NULL};
    int is_starred = target->name[strlen(target->name) - 1] == '*';
    return fr_derive(wanted, is_const && !is_starred ? "const " : "", !is_starred ? " *" : is_const ? "const *" : "*");
}

static const fr_type *fr_array_type_of(const fr_type *element, Py_ssize_t length) {
    fr_type wanted = {NULL, FR_ARRAY, 0, element->alignment, 0, element, NULL};
    if (!element->size || length < 0 || (size_t)length > PY_SSIZE_T_MAX / element->size) {
        fr_fail(PyExc_ValueError, "there can be no array of %zd %s", length, element->name);
        return NULL;
    }
    char suffix[32];
    snprintf(suffix, sizeof suffix, "[%zd]", length);
    wanted.size = element->size * (size_t)length;
    return fr_derive(wanted, "", suffix);
}

static const fr_type *fr_find_named_type(const char *name) {
    for (size_t index = 0; index < fr_this_module->alias_count; index++)
        if (strcmp(fr_this_module->aliases[index].c_name, name) == 0) return fr_this_module->aliases[index].type;
    for (size_t index = 0; index < FR_COUNT(fr_built_in_types); index++)
        if (strcmp(fr_built_in_types[index].name, name) == 0) return &fr_built_in_types[index];
    /* A tag without its keyword, or the name that Python has for the class. */
    for (size_t index = 0; index < fr_this_module->class_count; index++) {
        const fr_class *record = &fr_this_module->classes[index];
        if (strcmp(record->name, name) == 0 || strcmp(record->identity, name) == 0) return record->type;
    }
    for (size_t index = 0; index < fr_this_module->alias_count; index++) {
        const char *c_name = fr_this_module->aliases[index].c_name;
        if (strncmp(c_name, "enum ", 5) == 0 && strcmp(c_name + 5, name) == 0)
            return fr_this_module->aliases[index].type;
    }
    return strcmp(name, "void") == 0 ? &fr_void_type : NULL;
}

/* The words before any star or bracket. C lets those of a number come in any order. */
typedef struct {
    int is_const, is_signed, is_unsigned, is_short, longs, is_complex;
    char rest[200];
} fr_specifiers;

static size_t fr_word_length(const char *text) {
    size_t length = 0;
    while (Py_ISALNUM(text[length]) || text[length] == '_' || text[length] == '$' || text[length] & 0x80)
        length++;
    return length;
}

static int fr_is_word(const char *text, const char *word) {
    return fr_word_length(text) == strlen(word) && strncmp(text, word, strlen(word)) == 0;
}

static const char *fr_skip_spaces(const char *text) {
    return text + strspn(text, " \t");
}

static const char *fr_read_specifiers(const char *text, fr_specifiers *found) {
    for (size_t length; (length = fr_word_length(text = fr_skip_spaces(text))); text += length) {
        int *count = fr_is_word(text, "const")                                     ? &found->is_const
                     : fr_is_word(text, "signed")                                  ? &found->is_signed
                     : fr_is_word(text, "unsigned")                                ? &found->is_unsigned
                     : fr_is_word(text, "short")                                   ? &found->is_short
                     : fr_is_word(text, "long")                                    ? &found->longs
                     : fr_is_word(text, "_Complex") || fr_is_word(text, "complex") ? &found->is_complex
                                                                                   : NULL;
        size_t used = strlen(found->rest);
        if (count)
            ++*count;
        else if (!fr_is_word(text, "volatile"))
            snprintf(found->rest + used, sizeof found->rest - used, "%s%.*s", used ? " " : "", (int)length, text);
    }
    return text;
}

static const fr_type *fr_specified_type(const fr_specifiers *found) {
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
    return fr_find_named_type(name);
}

/* `text` starts at a bracket or at the end. The last dimension is the innermost. Gives NULL for bad syntax too. */
static const fr_type *fr_read_dimensions(const char *text, const fr_type *element, int depth) {
    if (!*text) return element;
    char *end;
    long long length = *text == '[' && depth < FR_MAX_RANK ? strtoll(text + 1, &end, 0) : -1;
    if (length <= 0 || *(text = fr_skip_spaces(end)) != ']') return NULL;
    element = fr_read_dimensions(fr_skip_spaces(text + 1), element, depth + 1);
    return element ? fr_array_type_of(element, (Py_ssize_t)length) : NULL;
}

static const fr_type *fr_parse_type_name(const char *name, int *is_const) {
    fr_specifiers found = {0};
    const char *text = fr_read_specifiers(name, &found);
    const fr_type *type = fr_specified_type(&found);
    *is_const = found.is_const;
    while (type && *text == '*') {
        type = fr_pointer_type_to(type, *is_const);
        text = fr_skip_spaces(text + 1);
        if ((*is_const = fr_is_word(text, "const"))) text = fr_skip_spaces(text + strlen("const"));
    }
    if (type) type = fr_read_dimensions(text, type, 0);
    if (!type && !PyErr_Occurred())
        fr_fail(PyExc_ValueError, "'%.200s' is not a C type that the module %s knows", name, fr_this_module->name);
    return type;
}

static const fr_type *fr_resolve_type(PyObject *value, int *is_const) {
    *is_const = 0;
    if (PyUnicode_Check(value)) {
        Py_ssize_t size;
        const char *name = PyUnicode_AsUTF8AndSize(value, &size);
        if (name && strlen(name) != (size_t)size) fr_refuse_inner_nul();
        return PyErr_Occurred() ? NULL : fr_parse_type_name(name, is_const);
    }
    if (fr_is_object(value) && fr_is_instance((fr_object *)value)) return ((fr_object *)value)->type;
    const fr_class *record = PyType_Check(value) ? fr_class_of_type((PyTypeObject *)value) : NULL;
    if (record) return record->type;
    for (const fr_type *type = fr_this_module->types; type < fr_this_module->types + fr_this_module->type_count; type++)
        if (fr_is_integer(type) && type->detail && ((fr_enum *)type->detail)->python_class == value) return type;
    fr_expected(value, "a struct or enum class, or the name of a C type");
    return NULL;
}

static const fr_type *fr_resolve_sized_type(PyObject *value) {
    const fr_type *type = fr_resolve_type(value, &(int){0});
    if (!type || type->alignment) return type;
    const char *why = type->kind == FR_RECORD        ? "is an incomplete type, whose size only the library knows"
                      : type->kind == FR_UNSUPPORTED ? "has no Python form"
                                                     : "has no size";
    fr_fail(PyExc_TypeError, "%s %s", type->name, why);
    return NULL;
}
