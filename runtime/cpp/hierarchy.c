/* Moving between a class and its bases. Only C++ knows where a base lies, so generated casts do the arithmetic. */

typedef struct frl_descendant {
    const frl_type *type;
    void *(*downcast)(void *base);
    struct frl_descendant *next;
} frl_descendant;

static inline const frl_cpp_class *frl_cpp_of(const frl_type *type) {
    return type->kind == FRL_RECORD ? frl_class_of(type)->cpp : NULL;
}

/* Whether copying or zeroing its bytes would break it. */
static int frl_is_delicate(const frl_type *type) {
    const frl_cpp_class *cpp = frl_cpp_of(frl_leaf_type(type, NULL, NULL));
    return cpp && !(cpp->flags & FRL_CPP_VALUE);
}

static int frl_check_plain_bytes(const frl_type *type) {
    if (!frl_is_delicate(type)) return 0;
    return frl_fail(PyExc_TypeError, "%s is a C++ class that cannot be treated as plain bytes", type->name);
}

/* How many steps lead from a class up to `base`, or -1. The address follows them, unless `address` is NULL. */
static int frl_find_base(const frl_type *type, const frl_type *base, char **address) {
    if (frl_same_type(type, base)) return 0;
    const frl_cpp_class *cpp = base->kind == FRL_RECORD ? frl_cpp_of(type) : NULL;
    for (size_t index = 0; cpp && index < cpp->base_count; index++) {
        char *inner = address ? cpp->bases[index].upcast(*address) : NULL;
        int steps = frl_find_base(cpp->bases[index].type, base, address ? &inner : NULL);
        if (steps < 0) continue;
        if (address) *address = inner;
        return steps + 1;
    }
    return -1;
}

static int frl_derives_from(const frl_object *object, const frl_type *base) {
    return frl_is_instance(object) && frl_find_base(object->type, base, NULL) >= 0;
}

/* The object is open, and derives from `base`. */
static char *frl_address_as(const frl_object *object, const frl_type *base) {
    char *address = object->address;
    frl_find_base(object->type, base, &address);
    return address;
}

/* Goes down to the most derived class that the module has. */
static const frl_type *frl_most_derived(const frl_type *type, char **address) {
    for (const frl_descendant *each = frl_class_of(type)->state->descendants; each;) {
        char *derived = each->downcast(*address);
        if (derived) {
            *address = derived;
            type = each->type;
        }
        each = derived ? frl_class_of(type)->state->descendants : each->next;
    }
    return type;
}
