/* How well a value suits a parameter. A lower cost is a better match. */

enum {
    FRL_NO_MATCH = -1,
    FRL_EXACT = 0,
    FRL_ADJUSTED = 10,    /* a subclass, or another kind of the same thing */
    FRL_PROMOTED = 100,   /* a bool or an enum as an integer */
    FRL_CONVERTED = 1000, /* an integer as a float */
    FRL_CONSTRUCTED = 100000,
    FRL_LAST_RESORT = 1000000
};

/* Looking at every item would make choosing as slow as converting. */
enum { FRL_ITEMS_SAMPLED = 256 };

static int frl_cost(PyObject *value, const frl_pattern *pattern, int may_construct);

/* An int goes to `int` if it fits, as a literal would; then to wider types, and last to narrower ones. */
static int frl_integer_cost(PyObject *value, const frl_type *type) {
    int is_signed = type->kind == FRL_SIGNED;
    frl_unsigned_wide bits;
    if (PyLong_Check(value) && frl_get_bits(value, (int)type->size * 8, is_signed, &bits) < 0) {
        PyErr_Clear();
        return FRL_LAST_RESORT; /* to be chosen only for the OverflowError that it gives */
    }
    int preference = (type->size == sizeof(int)  ? 0
                      : type->size > sizeof(int) ? 1
                                                 : 4 + (type->size == 1)) +
                     2 * !is_signed;
    if (PyLong_CheckExact(value)) return preference;
    return preference + (PyLong_Check(value) ? FRL_PROMOTED : FRL_ADJUSTED);
}

static int frl_is_enum_member(PyObject *value) {
    return PyLong_Check(value) && !PyLong_CheckExact(value) && PyObject_HasAttrString(value, "_value_");
}

static int frl_is_numpy_scalar(PyObject *value, const char *prefix) {
    const char *name = frl_type_name(Py_TYPE(value));
    return strncmp(name, "numpy.", 6) == 0 && strncmp(name + 6, prefix, strlen(prefix)) == 0;
}

static int frl_scalar_cost(PyObject *value, const frl_type *type) {
    /* An ndarray claims to be every kind of number. */
    if (PySequence_Check(value) && type->kind != FRL_CHAR) return FRL_NO_MATCH;
    int is_integer = PyIndex_Check(value);
    size_t part = type->kind == FRL_COMPLEX ? type->size / 2 : type->size;
    int rounding =
        part == (frl_is_numpy_scalar(value, "float32") ? sizeof(float) : sizeof(double)) ? 0 : 1 + (part > 8);
    switch (type->kind) {
    case FRL_BOOL:
        return PyBool_Check(value) || frl_is_numpy_scalar(value, "bool") ? FRL_EXACT
               : is_integer                                              ? 4 * FRL_CONVERTED
                                                                         : FRL_NO_MATCH;
    case FRL_CHAR:
        if (PyUnicode_Check(value)) return PyUnicode_GET_LENGTH(value) == 1 ? FRL_ADJUSTED : FRL_NO_MATCH;
        if (PyBytes_Check(value)) return PyBytes_GET_SIZE(value) == 1 ? FRL_PROMOTED : FRL_NO_MATCH;
        return is_integer && !PySequence_Check(value) ? 3 * FRL_CONVERTED : FRL_NO_MATCH;
    case FRL_REAL:
        if (!frl_is_real_like(value)) return FRL_NO_MATCH;
        return rounding + (is_integer                                                    ? FRL_CONVERTED
                           : PyFloat_Check(value) || frl_is_numpy_scalar(value, "float") ? FRL_EXACT
                                                                                         : FRL_PROMOTED);
    case FRL_COMPLEX:
        return frl_is_complex_like(value) ? rounding
               : frl_is_real_like(value)  ? 2 * FRL_CONVERTED + rounding
                                          : FRL_NO_MATCH;
    default:
        if (!is_integer) return FRL_NO_MATCH;
        if (!type->detail) return frl_integer_cost(value, type);
        if ((PyObject *)Py_TYPE(value) == ((frl_enum *)type->detail)->python_class) return FRL_EXACT;
        return frl_is_enum_member(value) ? FRL_NO_MATCH : 5 * FRL_CONVERTED;
    }
}

static int frl_is_path_like(PyObject *value) {
    static PyObject *name;
    if (!name && !(name = PyUnicode_InternFromString("__fspath__"))) PyErr_Clear();
    /* Unlike getattr, this makes no exception for what is missing. */
    PyObject *method;
    return name && frl_defining_class(Py_TYPE(value), name, &method);
}

static int frl_string_cost(PyObject *value) {
    if (PyUnicode_Check(value)) return FRL_EXACT;
    return PyBytes_Check(value) || PyByteArray_Check(value) ? FRL_PROMOTED
           : frl_is_path_like(value)                        ? FRL_CONVERTED
                                                            : FRL_NO_MATCH;
}

/* The constructor that would make a `type` from the value, and what that costs. */
static const frl_overload *frl_best_conversion(PyObject *value, const frl_type *type, int *cost) {
    const frl_overloads *constructors = frl_cpp_of(type) ? frl_cpp_of(type)->constructors : NULL;
    const frl_overload *best = NULL;
    for (size_t index = 0; constructors && index < constructors->count; index++) {
        const frl_overload *each = &constructors->items[index];
        int own = each->is_conversion ? frl_cost(value, each->patterns[0], 0) : FRL_NO_MATCH;
        if (own == FRL_NO_MATCH || (best && own >= *cost)) continue;
        best = each;
        *cost = own;
    }
    return best;
}

/* A buffer's items against a type. With `rank` above zero it has to have that many dimensions. */
static int frl_buffer_cost(PyObject *value, const frl_type *type, unsigned flags, int rank) {
    frl_span span;
    frl_strided array;
    frl_prepare(&span);
    int cost = FRL_NO_MATCH;
    if (frl_open_buffer(value, &span, &array) == 0 && (rank <= 0 || array.rank == rank) && array.rank > 0 &&
        !(flags & FRL_WRITABLE && array.is_read_only)) {
        int verdict = frl_judge_items(value, &array, frl_leaf_type(type, NULL, NULL), flags);
        int is_safe = frl_converts_safely(array.kind, (size_t)array.item_size, type);
        cost = verdict < 0                ? FRL_NO_MATCH
               : verdict                  ? FRL_EXACT
               : !is_safe                 ? 2 * FRL_CONVERTED
               : array.kind == type->kind ? FRL_PROMOTED
                                          : FRL_CONVERTED;
    }
    PyErr_Clear();
    frl_release(&span);
    return cost;
}

static int frl_object_cost(const frl_object *object, const frl_type *target, unsigned flags) {
    int is_const = object->flags & FRL_CONST;
    if (is_const && flags & FRL_WRITABLE) return FRL_NO_MATCH;
    if (target->kind == FRL_VOID) return FRL_CONVERTED;
    int steps = frl_is_instance(object)               ? frl_find_base(object->type, target, NULL)
                : frl_same_type(object->type, target) ? 0
                                                      : -1;
    return steps < 0 ? FRL_NO_MATCH : steps * FRL_ADJUSTED + (!is_const && !(flags & FRL_WRITABLE));
}

/* The cost of the item that suits least. */
static int frl_items_cost(PyObject *value, const frl_pattern *const *parts, int part_count, int may_construct) {
    PyObject *iterator = PyObject_GetIter(value), *item;
    int worst = iterator ? FRL_EXACT : FRL_NO_MATCH;
    for (int seen = 0; worst != FRL_NO_MATCH && seen < FRL_ITEMS_SAMPLED && (item = PyIter_Next(iterator)); seen++) {
        int cost = frl_cost(item, parts[seen % part_count], may_construct);
        worst = cost == FRL_NO_MATCH ? cost : Py_MAX(worst, cost);
        Py_DECREF(item);
    }
    Py_XDECREF(iterator);
    PyErr_Clear();
    return worst;
}

static int frl_plus(int cost, int more) {
    return cost == FRL_NO_MATCH ? cost : cost + more;
}

static int frl_pointer_cost(PyObject *value, const frl_pattern *pattern, int may_construct) {
    const frl_type *target = pattern->type;
    unsigned flags = pattern->flags;
    if (value == frl_shared->null) return flags & FRL_REFERENCE ? FRL_NO_MATCH : FRL_ADJUSTED;
    if (value == Py_None) return FRL_NO_MATCH;
    int cost = frl_is_object(value) ? frl_object_cost((frl_object *)value, target, flags) : FRL_NO_MATCH;
    if (cost != FRL_NO_MATCH) return cost;
    if (target->kind == FRL_RECORD && !(flags & FRL_COUNTED))
        return flags & FRL_CONVERTIBLE && may_construct && frl_best_conversion(value, target, &cost)
                   ? FRL_CONSTRUCTED + cost
                   : FRL_NO_MATCH;
    if (frl_is_object(value) || flags & FRL_ONLY_POINTER) return FRL_NO_MATCH;
    /* A std::string beside it takes NULs too, and so comes first. */
    if (flags & FRL_TAKES_STR && (cost = frl_string_cost(value)) != FRL_NO_MATCH)
        return cost + (frl_is_text_unit(target) ? 1 : FRL_PROMOTED);
    if (PyObject_CheckBuffer(value))
        return frl_plus(frl_buffer_cost(value, target, flags, 0), target->kind == FRL_VOID ? FRL_CONVERTED : 1);
    /* A tensor may be a sequence too, whose items then choose among the overloads that only read. */
    if (!frl_is_sequence(value)) return frl_is_tensor(value) ? FRL_CONVERTED : FRL_NO_MATCH;
    if (flags & FRL_WRITABLE && frl_is_tensor(value)) return FRL_CONVERTED;
    if (target->kind == FRL_POINTER) return FRL_CONVERTED;
    if (flags & FRL_WRITABLE || !target->size || target->kind == FRL_CHAR) return FRL_NO_MATCH;
    if (target->kind == FRL_ARRAY) return FRL_CONVERTED;
    const frl_pattern item = {frl_is_scalar(target) ? FRL_MATCH_SCALAR : FRL_MATCH_POINTER, 0, 0, target, NULL},
                      *parts = &item;
    return frl_plus(frl_items_cost(value, &parts, 1, 0), FRL_ADJUSTED);
}

static int frl_has_length(PyObject *value, Py_ssize_t length) {
    if (length < 0 || PySequence_Size(value) == length) return 1;
    PyErr_Clear();
    return 0;
}

static int frl_sequence_cost(PyObject *value, const frl_pattern *pattern, int may_construct) {
    const frl_pattern *item = pattern->parts[0];
    int holds_numbers = item->kind == FRL_MATCH_SCALAR && !item->type->detail;
    if (holds_numbers && item->type->kind == FRL_CHAR && frl_is_bytes(value)) return FRL_PROMOTED + FRL_ADJUSTED;
    if (holds_numbers && PyObject_CheckBuffer(value))
        return frl_has_length(value, pattern->count) ? frl_buffer_cost(value, item->type, FRL_ANY_NUMBER, 1)
                                                     : FRL_NO_MATCH;
    if (!frl_is_sequence(value) || !frl_has_length(value, pattern->count)) return FRL_NO_MATCH;
    return frl_plus(frl_items_cost(value, pattern->parts, 1, may_construct),
                    PyTuple_Check(value) + (pattern->count < 0));
}

static int frl_is_mapping(PyObject *value) {
    return PyDict_Check(value) || frl_is_any_mapping(value);
}

static int frl_map_cost(PyObject *value, const frl_pattern *pattern, int may_construct) {
    PyObject *values = frl_is_mapping(value) ? PyObject_CallMethod(value, "values", NULL) : NULL;
    PyErr_Clear();
    int keys = values ? frl_items_cost(value, pattern->parts, 1, may_construct) : FRL_NO_MATCH;
    int cost =
        keys == FRL_NO_MATCH ? keys : frl_plus(frl_items_cost(values, pattern->parts + 1, 1, may_construct), keys);
    Py_XDECREF(values);
    return cost;
}

static int frl_pairs_cost(PyObject *value, const frl_pattern *pattern, int may_construct) {
    const frl_pattern pair = {FRL_MATCH_TUPLE, 0, 2, NULL, pattern->parts}, *parts = &pair;
    return frl_items_cost(value, &parts, 1, may_construct);
}

static int frl_callable_cost(PyObject *value, const frl_pattern *pattern) {
    if (value == frl_shared->null) return FRL_ADJUSTED;
    if (Py_TYPE(value) == frl_shared->pointer_type)
        return ((frl_object *)value)->type->kind == FRL_FUNCTION ? FRL_EXACT : FRL_NO_MATCH;
    int accepts = PyCallable_Check(value) ? frl_accepts(value, pattern->count) : 0;
    PyErr_Clear();
    return accepts > 0 ? (frl_is_object(value) ? FRL_CONVERTED : FRL_EXACT) : FRL_NO_MATCH;
}

/* The index of the part that costs least, or -1. */
static int frl_best_part(PyObject *value, const frl_pattern *one_of, int may_construct, int *cost) {
    int best = -1;
    *cost = FRL_NO_MATCH;
    for (int index = 0; index < one_of->count; index++) {
        int own = frl_cost(value, one_of->parts[index], may_construct);
        if (own == FRL_NO_MATCH || (best >= 0 && own >= *cost)) continue;
        best = index;
        *cost = own;
    }
    return best;
}

/* Sets no exception. Like C++, it allows one converting constructor at most. */
static int frl_cost(PyObject *value, const frl_pattern *pattern, int may_construct) {
    int cost;
    if (value == Py_None && pattern->flags & FRL_NULLABLE) return FRL_ADJUSTED;
    switch (pattern->kind) {
    case FRL_MATCH_ANYTHING:
        return FRL_CONSTRUCTED / 2;
    case FRL_MATCH_NONE:
        return value == Py_None ? FRL_EXACT : FRL_NO_MATCH;
    case FRL_MATCH_SCALAR:
        return frl_scalar_cost(value, pattern->type);
    case FRL_MATCH_STRING:
        return frl_string_cost(value);
    case FRL_MATCH_PATH:
        return frl_is_path_like(value) ? FRL_EXACT : frl_plus(frl_string_cost(value), 2 * FRL_ADJUSTED);
    case FRL_MATCH_POINTER:
        return frl_pointer_cost(value, pattern, may_construct);
    case FRL_MATCH_CALLABLE:
        return frl_callable_cost(value, pattern);
    case FRL_MATCH_DURATION:
        return frl_has_base_named(value, "datetime.timedelta") ? FRL_EXACT : FRL_NO_MATCH;
    case FRL_MATCH_TIME:
        return frl_has_base_named(value, "datetime.datetime") ? FRL_EXACT : FRL_NO_MATCH;
    case FRL_MATCH_STREAM:
        if (PyObject_HasAttrString(value, pattern->flags & FRL_WRITABLE ? "write" : "read")) return FRL_EXACT;
        return pattern->flags & FRL_WRITABLE ? FRL_NO_MATCH : frl_plus(frl_string_cost(value), 2 * FRL_CONVERTED);
    case FRL_MATCH_ONE_OF:
        frl_best_part(value, pattern, may_construct, &cost);
        return frl_plus(cost, 1);
    case FRL_MATCH_SEQUENCE:
        return frl_sequence_cost(value, pattern, may_construct);
    case FRL_MATCH_SET:
        if (!PyAnySet_Check(value) && !frl_is_sequence(value)) return FRL_NO_MATCH;
        return frl_plus(frl_items_cost(value, pattern->parts, 1, may_construct),
                        PyAnySet_Check(value) ? 0 : FRL_PROMOTED);
    case FRL_MATCH_MAP:
        return frl_map_cost(value, pattern, may_construct);
    case FRL_MATCH_PAIRS:
        return frl_is_sequence(value) ? frl_pairs_cost(value, pattern, may_construct)
                                      : frl_map_cost(value, pattern, may_construct);
    case FRL_MATCH_TUPLE:
        if (!frl_is_sequence(value) || !frl_has_length(value, pattern->count)) return FRL_NO_MATCH;
        return frl_plus(frl_items_cost(value, pattern->parts, pattern->count, may_construct),
                        PyTuple_Check(value) ? 0 : FRL_ADJUSTED);
    }
    return FRL_NO_MATCH;
}

int frl_choose(PyObject *value, const frl_pattern *one_of, const char *expected) {
    int cost, index = frl_best_part(value, one_of, 1, &cost);
    return index >= 0 ? index : frl_expected(value, "%s", expected);
}
