/* Comparing types, also between modules, and the types that every module knows. */

#define FR_BUILT_IN_INTEGER(type) {#type, FR_INTEGER_KIND(type), 0, FR_LAYOUT(type), NULL, NULL}
#define FR_BUILT_IN(type, kind) {#type, kind, 0, FR_LAYOUT(type), NULL, NULL}

static const fr_type fr_void_type = {"void", FR_VOID, 0, FR_NO_LAYOUT, NULL, NULL};
static const fr_type fr_byte_type = FR_BUILT_IN_INTEGER(unsigned char);

static const fr_type fr_built_in_types[] = {
    FR_BUILT_IN(_Bool, FR_BOOL),
    {"bool", FR_BOOL, 0, FR_LAYOUT(_Bool), NULL, NULL},
    FR_BUILT_IN(char, FR_CHAR),
    FR_BUILT_IN(float, FR_REAL),
    FR_BUILT_IN(double, FR_REAL),
    FR_BUILT_IN(long double, FR_REAL),
    FR_BUILT_IN(float _Complex, FR_COMPLEX),
    FR_BUILT_IN(double _Complex, FR_COMPLEX),
    FR_BUILT_IN(long double _Complex, FR_COMPLEX),
    {"wchar_t", FR_INTEGER_KIND(wchar_t), FR_WIDE_CHAR, FR_LAYOUT(wchar_t), NULL, NULL},
    FR_BUILT_IN_INTEGER(signed char),
    FR_BUILT_IN_INTEGER(unsigned char),
    FR_BUILT_IN_INTEGER(short),
    FR_BUILT_IN_INTEGER(unsigned short),
    FR_BUILT_IN_INTEGER(int),
    FR_BUILT_IN_INTEGER(unsigned int),
    FR_BUILT_IN_INTEGER(long),
    FR_BUILT_IN_INTEGER(unsigned long),
    FR_BUILT_IN_INTEGER(long long),
    FR_BUILT_IN_INTEGER(unsigned long long),
    FR_BUILT_IN_INTEGER(int8_t),
    FR_BUILT_IN_INTEGER(uint8_t),
    FR_BUILT_IN_INTEGER(int16_t),
    FR_BUILT_IN_INTEGER(uint16_t),
    FR_BUILT_IN_INTEGER(int32_t),
    FR_BUILT_IN_INTEGER(uint32_t),
    FR_BUILT_IN_INTEGER(int64_t),
    FR_BUILT_IN_INTEGER(uint64_t),
    FR_BUILT_IN_INTEGER(intptr_t),
    FR_BUILT_IN_INTEGER(uintptr_t),
    FR_BUILT_IN_INTEGER(intmax_t),
    FR_BUILT_IN_INTEGER(uintmax_t),
    FR_BUILT_IN_INTEGER(size_t),
    FR_BUILT_IN_INTEGER(ptrdiff_t),
#ifdef __SIZEOF_INT128__
    {"__int128", FR_SIGNED, 0, FR_LAYOUT(fr_wide), NULL, NULL},
    {"unsigned __int128", FR_UNSIGNED, 0, FR_LAYOUT(fr_unsigned_wide), NULL, NULL},
#endif
    {"ssize_t", FR_SIGNED, 0, FR_LAYOUT(Py_ssize_t), NULL, NULL},
};

static const char *fr_signature_of(const fr_type *function) {
    return ((const fr_prototype *)function->detail)->signature;
}

/* Two libraries may both have a `struct context`, so the name alone is enough only where nothing else is known. */
static int fr_same_class(const fr_class *one, const fr_class *other) {
    if (strcmp(one->identity, other->identity) != 0) return 0;
    int incomplete = !!(one->flags & FR_CLASS_INCOMPLETE) + !!(other->flags & FR_CLASS_INCOMPLETE);
    if (incomplete == 2) return strcmp(one->header, other->header) == 0;
    return incomplete == 1 || one->state->fingerprint == other->state->fingerprint;
}

/* Whether memory of one type can be used as the other. */
static int fr_same_type(const fr_type *one, const fr_type *other) {
    if (one == other || (fr_is_byte(one) && fr_is_byte(other))) return 1;
    if (one->kind != other->kind) return 0;
    switch (one->kind) {
    case FR_RECORD:
        return one->detail == other->detail || fr_same_class(one->detail, other->detail);
    case FR_POINTER:
    case FR_ARRAY:
        return one->size == other->size && fr_same_type(one->target, other->target);
    case FR_FUNCTION:
        return strcmp(fr_signature_of(one), fr_signature_of(other)) == 0;
    case FR_UNSUPPORTED:
        return strcmp(one->name, other->name) == 0;
    default:
        return one->size == other->size;
    }
}

static int fr_is_text_unit(const fr_type *type) {
    return type->kind == FR_CHAR || type->traits & FR_WIDE_CHAR;
}

/* What memory is counted in: bytes, for void. */
static const fr_type *fr_element_type(const fr_type *target) {
    return target->kind == FR_VOID ? &fr_byte_type : target;
}

static Py_ssize_t fr_array_length(const fr_type *array) {
    return array->target->size ? (Py_ssize_t)(array->size / array->target->size) : 0;
}

/* The element under all of an array's dimensions. They are appended to `shape`, if that is not NULL. */
static const fr_type *fr_leaf_type(const fr_type *type, Py_ssize_t *shape, int *rank) {
    for (; type->kind == FR_ARRAY; type = type->target)
        if (shape && *rank < FR_MAX_RANK) shape[(*rank)++] = fr_array_length(type);
    return type;
}

static int fr_holds_pointers(const fr_type *type) {
    type = fr_leaf_type(type, NULL, NULL);
    if (type->kind == FR_RECORD) return fr_class_of(type)->flags & FR_CLASS_HOLDS_POINTERS;
    return type->kind == FR_POINTER || type->kind == FR_OBJECT;
}

static uint64_t fr_mix(uint64_t hash, uint64_t value) {
    return (hash ^ value) * UINT64_C(0x100000001B3);
}

/* Pickles store this, so it has to stay as it is. It leaves out type names, which can change with no harm. */
static uint64_t fr_fingerprint(const fr_type *type) {
    uint64_t hash = fr_mix(fr_mix(UINT64_C(0xCBF29CE484222325) + PY_LITTLE_ENDIAN, type->kind), type->size);
    if (type->kind == FR_ARRAY) return fr_mix(hash, fr_fingerprint(type->target));
    if (type->kind != FR_RECORD) return hash;
    const fr_class *record = fr_class_of(type);
    for (const fr_field *field = record->fields; field < record->fields + record->field_count; field++) {
        for (const char *letter = field->name; *letter; letter++)
            hash = fr_mix(hash, (unsigned char)*letter);
        hash = fr_mix(hash,
                      field->flags & FR_FIELD_BITS ? (size_t)((const fr_bits *)field->detail)->width : field->offset);
        hash = fr_mix(hash, fr_fingerprint(field->type));
    }
    return hash;
}
