/* Moving between a class and its bases. Only C++ knows where a base lies, so generated casts do the arithmetic. */

typedef struct fr_descendant {
    const fr_type *type;
    void *(*downcast)(void *base);
    struct fr_descendant *next;
} fr_descendant;

static inline const fr_cpp_class *fr_cpp_of(const fr_type *type) {
    return type->kind == FR_RECORD ? fr_class_of(type)->cpp : NULL;
}

/* Whether copying or zeroing its bytes would break it. */
static int fr_is_delicate(const fr_type *type) {
    const fr_cpp_class *cpp = fr_cpp_of(fr_leaf_type(type, NULL, NULL));
    return cpp && !(cpp->flags & FR_CPP_VALUE);
}

static int fr_check_plain_bytes(const fr_type *type) {
    if (!fr_is_delicate(type)) return 0;
    return fr_fail(PyExc_TypeError, "%s is a C++ class that cannot be treated as plain bytes", type->name);
}

/* How many steps lead from a class up to `base`, or -1. The address follows them, unless `address` is NULL. */
static int fr_find_base(const fr_type *type, const fr_type *base, char **address) {
    if (fr_same_type(type, base)) return 0;
    const fr_cpp_class *cpp = base->kind == FR_RECORD ? fr_cpp_of(type) : NULL;
    for (size_t index = 0; cpp && index < cpp->base_count; index++) {
        char *inner = address ? cpp->bases[index].upcast(*address) : NULL;
        int steps = fr_find_base(cpp->bases[index].type, base, address ? &inner : NULL);
        if (steps < 0) continue;
        if (address) *address = inner;
        return steps + 1;
    }
    return -1;
}

static int fr_derives_from(const fr_object *object, const fr_type *base) {
    return fr_is_instance(object) && fr_find_base(object->type, base, NULL) >= 0;
}

/* The object is open, and derives from `base`. */
static char *fr_address_as(const fr_object *object, const fr_type *base) {
    char *address = object->address;
    fr_find_base(object->type, base, &address);
    return address;
}

/* Goes down to the most derived class that the module has. */
static const fr_type *fr_most_derived(const fr_type *type, char **address) {
    for (const fr_descendant *each = fr_class_of(type)->state->descendants; each;) {
        char *derived = each->downcast(*address);
        if (derived) {
            *address = derived;
            type = each->type;
        }
        each = derived ? fr_class_of(type)->state->descendants : each->next;
    }
    return type;
}

/* Assigns an object in memory with C++'s own operator. */
static int fr_assign_object(const fr_type *type, char *address, PyObject *value) {
    const fr_cpp_class *cpp = fr_cpp_of(type);
    if (!cpp || !cpp->assign) return fr_fail(PyExc_TypeError, "a %s cannot be assigned", type->name);
    fr_span span;
    fr_prepare(&span);
    int status =
        value == fr_shared->null ? fr_expected(value, "%s", type->name) : fr_get_pointer(value, &span, type, 0);
    if (status == 0) status = cpp->assign(address, span.data);
    fr_release(&span);
    return status;
}
