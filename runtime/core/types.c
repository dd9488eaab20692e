/* Comparing types, also between modules, and the types that every module knows. */

#define FRL_BUILT_IN_INTEGER(type) {#type, FRL_INTEGER_KIND(type), 0, FRL_LAYOUT(type), NULL, NULL}
#define FRL_BUILT_IN(type, kind) {#type, kind, 0, FRL_LAYOUT(type), NULL, NULL}
/* Laid out as two parts, which also serves a compiler that has no _Complex. */
#define FRL_BUILT_IN_COMPLEX(part) {#part " _Complex", FRL_COMPLEX, 0, FRL_LAYOUT(part[2]), NULL, NULL}

static const frl_type frl_void_type = {"void", FRL_VOID, 0, FRL_NO_LAYOUT, NULL, NULL};
static const frl_type frl_byte_type = FRL_BUILT_IN_INTEGER(unsigned char);

static const frl_type frl_built_in_types[] = {
    FRL_BUILT_IN(_Bool, FRL_BOOL),
    {"bool", FRL_BOOL, 0, FRL_LAYOUT(_Bool), NULL, NULL},
    FRL_BUILT_IN(char, FRL_CHAR),
    FRL_BUILT_IN(float, FRL_REAL),
    FRL_BUILT_IN(double, FRL_REAL),
    FRL_BUILT_IN(long double, FRL_REAL),
    FRL_BUILT_IN_COMPLEX(float),
    FRL_BUILT_IN_COMPLEX(double),
    FRL_BUILT_IN_COMPLEX(long double),
    {"wchar_t", FRL_INTEGER_KIND(wchar_t), FRL_WIDE_CHAR, FRL_LAYOUT(wchar_t), NULL, NULL},
    FRL_BUILT_IN_INTEGER(signed char),
    FRL_BUILT_IN_INTEGER(unsigned char),
    FRL_BUILT_IN_INTEGER(short),
    FRL_BUILT_IN_INTEGER(unsigned short),
    FRL_BUILT_IN_INTEGER(int),
    FRL_BUILT_IN_INTEGER(unsigned int),
    FRL_BUILT_IN_INTEGER(long),
    FRL_BUILT_IN_INTEGER(unsigned long),
    FRL_BUILT_IN_INTEGER(long long),
    FRL_BUILT_IN_INTEGER(unsigned long long),
    FRL_BUILT_IN_INTEGER(int8_t),
    FRL_BUILT_IN_INTEGER(uint8_t),
    FRL_BUILT_IN_INTEGER(int16_t),
    FRL_BUILT_IN_INTEGER(uint16_t),
    FRL_BUILT_IN_INTEGER(int32_t),
    FRL_BUILT_IN_INTEGER(uint32_t),
    FRL_BUILT_IN_INTEGER(int64_t),
    FRL_BUILT_IN_INTEGER(uint64_t),
    FRL_BUILT_IN_INTEGER(intptr_t),
    FRL_BUILT_IN_INTEGER(uintptr_t),
    FRL_BUILT_IN_INTEGER(intmax_t),
    FRL_BUILT_IN_INTEGER(uintmax_t),
    FRL_BUILT_IN_INTEGER(size_t),
    FRL_BUILT_IN_INTEGER(ptrdiff_t),
#ifdef FRL_HAS_INT128
    {"__int128", FRL_SIGNED, 0, FRL_LAYOUT(frl_wide), NULL, NULL},
    {"unsigned __int128", FRL_UNSIGNED, 0, FRL_LAYOUT(frl_unsigned_wide), NULL, NULL},
#endif
    {"ssize_t", FRL_SIGNED, 0, FRL_LAYOUT(Py_ssize_t), NULL, NULL},
};

static const char *frl_signature_of(const frl_type *function) {
    return ((const frl_prototype *)function->detail)->signature;
}

/* Two libraries may both have a `struct context`, so the name alone is enough only where nothing else is known. */
static int frl_same_class(const frl_class *one, const frl_class *other) {
    if (strcmp(one->identity, other->identity) != 0) return 0;
    int incomplete = !!(one->flags & FRL_CLASS_INCOMPLETE) + !!(other->flags & FRL_CLASS_INCOMPLETE);
    if (incomplete == 2) return strcmp(one->header, other->header) == 0;
    return incomplete == 1 || one->state->fingerprint == other->state->fingerprint;
}

/* Whether memory of one type can be used as the other. */
static int frl_same_type(const frl_type *one, const frl_type *other) {
    if (one == other || (frl_is_byte(one) && frl_is_byte(other))) return 1;
    if (one->kind != other->kind) return 0;
    switch (one->kind) {
    case FRL_RECORD:
        return one->detail == other->detail || frl_same_class(one->detail, other->detail);
    case FRL_POINTER:
    case FRL_ARRAY:
        return one->size == other->size && frl_same_type(one->target, other->target);
    case FRL_FUNCTION:
        return strcmp(frl_signature_of(one), frl_signature_of(other)) == 0;
    case FRL_UNSUPPORTED:
        return strcmp(one->name, other->name) == 0;
    default:
        return one->size == other->size;
    }
}

static int frl_is_text_unit(const frl_type *type) {
    return type->kind == FRL_CHAR || type->traits & FRL_WIDE_CHAR;
}

/* What memory is counted in: bytes, for void. */
static const frl_type *frl_element_type(const frl_type *target) {
    return target->kind == FRL_VOID ? &frl_byte_type : target;
}

static Py_ssize_t frl_array_length(const frl_type *array) {
    return array->target->size ? (Py_ssize_t)(array->size / array->target->size) : 0;
}

/* The element under all of an array's dimensions. They are appended to `shape`, if that is not NULL. */
static const frl_type *frl_leaf_type(const frl_type *type, Py_ssize_t *shape, int *rank) {
    for (; type->kind == FRL_ARRAY; type = type->target)
        if (shape && *rank < FRL_MAX_RANK) shape[(*rank)++] = frl_array_length(type);
    return type;
}

static int frl_holds_pointers(const frl_type *type) {
    type = frl_leaf_type(type, NULL, NULL);
    if (type->kind == FRL_RECORD) return frl_class_of(type)->flags & FRL_CLASS_HOLDS_POINTERS;
    return type->kind == FRL_POINTER || type->kind == FRL_OBJECT;
}

static uint64_t frl_mix(uint64_t hash, uint64_t value) {
    return (hash ^ value) * UINT64_C(0x100000001B3);
}

/* Pickles store this, so it has to stay as it is. It leaves out type names, which can change with no harm. */
static uint64_t frl_fingerprint(const frl_type *type) {
    uint64_t hash = frl_mix(frl_mix(UINT64_C(0xCBF29CE484222325) + PY_LITTLE_ENDIAN, type->kind), type->size);
    if (type->kind == FRL_ARRAY) return frl_mix(hash, frl_fingerprint(type->target));
    if (type->kind != FRL_RECORD) return hash;
    const frl_class *record = frl_class_of(type);
    for (const frl_field *field = record->fields; field < record->fields + record->field_count; field++) {
        for (const char *letter = field->name; *letter; letter++)
            hash = frl_mix(hash, (unsigned char)*letter);
        hash = frl_mix(hash, field->flags & FRL_FIELD_BITS ? (size_t)((const frl_bits *)field->detail)->width
                                                           : field->offset);
        hash = frl_mix(hash, frl_fingerprint(field->type));
    }
    return hash;
}
