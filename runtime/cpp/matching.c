/* How well a value suits a parameter. A lower cost is a better match. */

enum {
    FR_NO_MATCH = -1,
    FR_EXACT = 0,
    FR_ADJUSTED = 10,    /* a subclass, or another kind of the same thing */
    FR_PROMOTED = 100,   /* a bool or an enum as an integer */
    FR_CONVERTED = 1000, /* an integer as a float */
    FR_CONSTRUCTED = 100000,
    FR_LAST_RESORT = 1000000
};

/* Looking at every item would make choosing as slow as converting. */
enum { FR_ITEMS_SAMPLED = 256 };

static int fr_cost(PyObject *value, const fr_pattern *pattern, int may_construct);

/* An int goes to `int` if it fits, as a literal would; then to wider types, and last to narrower ones. */
static int fr_integer_cost(PyObject *value, const fr_type *type) {
    int is_signed = type->kind == FR_SIGNED;
    fr_unsigned_wide bits;
    if (PyLong_Check(value) && fr_get_bits(value, (int)type->size * 8, is_signed, &bits) < 0) {
        PyErr_Clear();
        return FR_LAST_RESORT; /* to be chosen only for the OverflowError that it gives */
    }
    int preference = (type->size == sizeof(int)  ? 0
                      : type->size > sizeof(int) ? 1
                                                 : 4 + (type->size == 1)) +
                     2 * !is_signed;
    if (PyLong_CheckExact(value)) return preference;
    return preference + (PyLong_Check(value) ? FR_PROMOTED : FR_ADJUSTED);
}

static int fr_is_enum_member(PyObject *value) {
    return PyLong_Check(value) && !PyLong_CheckExact(value) && PyObject_HasAttrString(value, "_value_");
}

static int fr_is_numpy_scalar(PyObject *value, const char *prefix) {
    const char *name = Py_TYPE(value)->tp_name;
    return strncmp(name, "numpy.", 6) == 0 && strncmp(name + 6, prefix, strlen(prefix)) == 0;
}

static int fr_scalar_cost(PyObject *value, const fr_type *type) {
    /* An ndarray claims to be every kind of number. */
    if (PySequence_Check(value) && type->kind != FR_CHAR) return FR_NO_MATCH;
    int is_integer = PyIndex_Check(value);
    size_t part = type->kind == FR_COMPLEX ? type->size / 2 : type->size;
    int rounding = part == (fr_is_numpy_scalar(value, "float32") ? sizeof(float) : sizeof(double)) ? 0 : 1 + (part > 8);
    switch (type->kind) {
    case FR_BOOL:
        return PyBool_Check(value) || fr_is_numpy_scalar(value, "bool") ? FR_EXACT
               : is_integer                                             ? 4 * FR_CONVERTED
                                                                        : FR_NO_MATCH;
    case FR_CHAR:
        if (PyUnicode_Check(value)) return PyUnicode_GET_LENGTH(value) == 1 ? FR_ADJUSTED : FR_NO_MATCH;
        if (PyBytes_Check(value)) return PyBytes_GET_SIZE(value) == 1 ? FR_PROMOTED : FR_NO_MATCH;
        return is_integer && !PySequence_Check(value) ? 3 * FR_CONVERTED : FR_NO_MATCH;
    case FR_REAL:
        if (!fr_is_real_like(value)) return FR_NO_MATCH;
        return rounding + (is_integer                                                   ? FR_CONVERTED
                           : PyFloat_Check(value) || fr_is_numpy_scalar(value, "float") ? FR_EXACT
                                                                                        : FR_PROMOTED);
    case FR_COMPLEX:
        return fr_is_complex_like(value) ? rounding
               : fr_is_real_like(value)  ? 2 * FR_CONVERTED + rounding
                                         : FR_NO_MATCH;
    default:
        if (!is_integer) return FR_NO_MATCH;
        if (!type->detail) return fr_integer_cost(value, type);
        if ((PyObject *)Py_TYPE(value) == ((fr_enum *)type->detail)->python_class) return FR_EXACT;
        return fr_is_enum_member(value) ? FR_NO_MATCH : 5 * FR_CONVERTED;
    }
}

static int fr_is_path_like(PyObject *value) {
    return PyObject_HasAttrString((PyObject *)Py_TYPE(value), "__fspath__");
}

static int fr_string_cost(PyObject *value) {
    if (PyUnicode_Check(value)) return FR_EXACT;
    return PyBytes_Check(value) || PyByteArray_Check(value) ? FR_PROMOTED
           : fr_is_path_like(value)                         ? FR_CONVERTED
                                                            : FR_NO_MATCH;
}

/* The constructor that would make a `type` from the value, and what that costs. */
static const fr_overload *fr_best_conversion(PyObject *value, const fr_type *type, int *cost) {
    const fr_overloads *constructors = fr_cpp_of(type) ? fr_cpp_of(type)->constructors : NULL;
    const fr_overload *best = NULL;
    for (size_t index = 0; constructors && index < constructors->count; index++) {
        const fr_overload *each = &constructors->items[index];
        int own = each->is_conversion ? fr_cost(value, each->patterns[0], 0) : FR_NO_MATCH;
        if (own == FR_NO_MATCH || (best && own >= *cost)) continue;
        best = each;
        *cost = own;
    }
    return best;
}

/* A buffer's items against a type. With `rank` above zero it has to have that many dimensions. */
static int fr_buffer_cost(PyObject *value, const fr_type *type, unsigned flags, int rank) {
    fr_span span;
    fr_strided array;
    fr_prepare(&span);
    int cost = FR_NO_MATCH;
    if (fr_open_buffer(value, &span, &array) == 0 && (rank <= 0 || array.rank == rank) && array.rank > 0 &&
        !(flags & FR_WRITABLE && array.is_read_only)) {
        int verdict = fr_judge_items(value, &array, fr_leaf_type(type, NULL, NULL), flags);
        int is_safe = fr_converts_safely(array.kind, (size_t)array.item_size, type);
        cost = verdict < 0                ? FR_NO_MATCH
               : verdict                  ? FR_EXACT
               : !is_safe                 ? 2 * FR_CONVERTED
               : array.kind == type->kind ? FR_PROMOTED
                                          : FR_CONVERTED;
    }
    PyErr_Clear();
    fr_release(&span);
    return cost;
}

static int fr_object_cost(const fr_object *object, const fr_type *target, unsigned flags) {
    int is_const = object->flags & FR_CONST;
    if (is_const && flags & FR_WRITABLE) return FR_NO_MATCH;
    if (target->kind == FR_VOID) return FR_CONVERTED;
    int steps = fr_is_instance(object)               ? fr_find_base(object->type, target, NULL)
                : fr_same_type(object->type, target) ? 0
                                                     : -1;
    return steps < 0 ? FR_NO_MATCH : steps * FR_ADJUSTED + (!is_const && !(flags & FR_WRITABLE));
}

/* The cost of the item that suits least. */
static int fr_items_cost(PyObject *value, const fr_pattern *const *parts, int part_count, int may_construct) {
    PyObject *iterator = PyObject_GetIter(value), *item;
    int worst = iterator ? FR_EXACT : FR_NO_MATCH;
    for (int seen = 0; worst != FR_NO_MATCH && seen < FR_ITEMS_SAMPLED && (item = PyIter_Next(iterator)); seen++) {
        int cost = fr_cost(item, parts[seen % part_count], may_construct);
        worst = cost == FR_NO_MATCH ? cost : Py_MAX(worst, cost);
        Py_DECREF(item);
    }
    Py_XDECREF(iterator);
    PyErr_Clear();
    return worst;
}

static int fr_plus(int cost, int more) {
    return cost == FR_NO_MATCH ? cost : cost + more;
}

static int fr_pointer_cost(PyObject *value, const fr_pattern *pattern, int may_construct) {
    const fr_type *target = pattern->type;
    unsigned flags = pattern->flags;
    if (value == fr_shared->null) return flags & FR_REFERENCE ? FR_NO_MATCH : FR_ADJUSTED;
    if (value == Py_None) return FR_NO_MATCH;
    int cost = fr_is_object(value) ? fr_object_cost((fr_object *)value, target, flags) : FR_NO_MATCH;
    if (cost != FR_NO_MATCH) return cost;
    if (target->kind == FR_RECORD && !(flags & FR_COUNTED))
        return flags & FR_CONVERTIBLE && may_construct && fr_best_conversion(value, target, &cost)
                   ? FR_CONSTRUCTED + cost
                   : FR_NO_MATCH;
    if (fr_is_object(value) || flags & FR_ONLY_POINTER) return FR_NO_MATCH;
    /* A std::string beside it takes NULs too, and so comes first. */
    if (flags & FR_TAKES_STR && (cost = fr_string_cost(value)) != FR_NO_MATCH)
        return cost + (fr_is_text_unit(target) ? 1 : FR_PROMOTED);
    if (PyObject_CheckBuffer(value))
        return fr_plus(fr_buffer_cost(value, target, flags, 0), target->kind == FR_VOID ? FR_CONVERTED : 1);
    if (!fr_is_sequence(value)) return PyObject_HasAttrString(value, "__dlpack__") ? FR_CONVERTED : FR_NO_MATCH;
    if (target->kind == FR_POINTER) return FR_CONVERTED;
    if (flags & FR_WRITABLE || !target->size || target->kind == FR_CHAR) return FR_NO_MATCH;
    if (target->kind == FR_ARRAY) return FR_CONVERTED;
    const fr_pattern item = {fr_is_scalar(target) ? FR_MATCH_SCALAR : FR_MATCH_POINTER, 0, 0, target, NULL},
                     *parts = &item;
    return fr_plus(fr_items_cost(value, &parts, 1, 0), FR_ADJUSTED);
}

static int fr_has_length(PyObject *value, Py_ssize_t length) {
    if (length < 0 || PySequence_Size(value) == length) return 1;
    PyErr_Clear();
    return 0;
}

static int fr_sequence_cost(PyObject *value, const fr_pattern *pattern, int may_construct) {
    const fr_pattern *item = pattern->parts[0];
    int holds_numbers = item->kind == FR_MATCH_SCALAR && !item->type->detail;
    if (holds_numbers && PyObject_CheckBuffer(value))
        return fr_has_length(value, pattern->count) ? fr_buffer_cost(value, item->type, FR_ANY_NUMBER, 1) : FR_NO_MATCH;
    if (!fr_is_sequence(value) || !fr_has_length(value, pattern->count)) return FR_NO_MATCH;
    return fr_plus(fr_items_cost(value, pattern->parts, 1, may_construct), PyTuple_Check(value) + (pattern->count < 0));
}

static int fr_is_mapping(PyObject *value) {
    return PyDict_Check(value) || (Py_TYPE(value)->tp_flags & Py_TPFLAGS_MAPPING) != 0;
}

static int fr_map_cost(PyObject *value, const fr_pattern *pattern, int may_construct) {
    PyObject *values = fr_is_mapping(value) ? PyObject_CallMethod(value, "values", NULL) : NULL;
    PyErr_Clear();
    int keys = values ? fr_items_cost(value, pattern->parts, 1, may_construct) : FR_NO_MATCH;
    int cost = keys == FR_NO_MATCH ? keys : fr_plus(fr_items_cost(values, pattern->parts + 1, 1, may_construct), keys);
    Py_XDECREF(values);
    return cost;
}

static int fr_callable_cost(PyObject *value, const fr_pattern *pattern) {
    if (value == fr_shared->null) return FR_ADJUSTED;
    if (Py_TYPE(value) == fr_shared->pointer_type)
        return ((fr_object *)value)->type->kind == FR_FUNCTION ? FR_EXACT : FR_NO_MATCH;
    int accepts = PyCallable_Check(value) ? fr_accepts(value, pattern->count) : 0;
    PyErr_Clear();
    return accepts > 0 ? (fr_is_object(value) ? FR_CONVERTED : FR_EXACT) : FR_NO_MATCH;
}

/* The index of the part that costs least, or -1. */
static int fr_best_part(PyObject *value, const fr_pattern *one_of, int may_construct, int *cost) {
    int best = -1;
    *cost = FR_NO_MATCH;
    for (int index = 0; index < one_of->count; index++) {
        int own = fr_cost(value, one_of->parts[index], may_construct);
        if (own == FR_NO_MATCH || (best >= 0 && own >= *cost)) continue;
        best = index;
        *cost = own;
    }
    return best;
}

/* Sets no exception. Like C++, it allows one converting constructor at most. */
static int fr_cost(PyObject *value, const fr_pattern *pattern, int may_construct) {
    int cost;
    if (value == Py_None && pattern->flags & FR_NULLABLE) return FR_ADJUSTED;
    switch (pattern->kind) {
    case FR_MATCH_ANYTHING:
        return FR_CONSTRUCTED / 2;
    case FR_MATCH_NONE:
        return value == Py_None ? FR_EXACT : FR_NO_MATCH;
    case FR_MATCH_SCALAR:
        return fr_scalar_cost(value, pattern->type);
    case FR_MATCH_STRING:
        return fr_string_cost(value);
    case FR_MATCH_PATH:
        return fr_is_path_like(value) ? FR_EXACT : fr_plus(fr_string_cost(value), 2 * FR_ADJUSTED);
    case FR_MATCH_POINTER:
        return fr_pointer_cost(value, pattern, may_construct);
    case FR_MATCH_CALLABLE:
        return fr_callable_cost(value, pattern);
    case FR_MATCH_DURATION:
        return fr_has_base_named(value, "datetime.timedelta") ? FR_EXACT : FR_NO_MATCH;
    case FR_MATCH_TIME:
        return fr_has_base_named(value, "datetime.datetime") ? FR_EXACT : FR_NO_MATCH;
    case FR_MATCH_STREAM:
        if (PyObject_HasAttrString(value, pattern->flags & FR_WRITABLE ? "write" : "read")) return FR_EXACT;
        return pattern->flags & FR_WRITABLE ? FR_NO_MATCH : fr_plus(fr_string_cost(value), 2 * FR_CONVERTED);
    case FR_MATCH_ONE_OF:
        fr_best_part(value, pattern, may_construct, &cost);
        return fr_plus(cost, 1);
    case FR_MATCH_SEQUENCE:
        return fr_sequence_cost(value, pattern, may_construct);
    case FR_MATCH_SET:
        if (!PyAnySet_Check(value) && !fr_is_sequence(value)) return FR_NO_MATCH;
        return fr_plus(fr_items_cost(value, pattern->parts, 1, may_construct), PyAnySet_Check(value) ? 0 : FR_PROMOTED);
    case FR_MATCH_MAP:
        return fr_map_cost(value, pattern, may_construct);
    case FR_MATCH_TUPLE:
        if (!fr_is_sequence(value) || !fr_has_length(value, pattern->count)) return FR_NO_MATCH;
        return fr_plus(fr_items_cost(value, pattern->parts, pattern->count, may_construct),
                       PyTuple_Check(value) ? 0 : FR_ADJUSTED);
    }
    return FR_NO_MATCH;
}

int fr_choose(PyObject *value, const fr_pattern *one_of, const char *expected) {
    int cost, index = fr_best_part(value, one_of, 1, &cost);
    return index >= 0 ? index : fr_expected(value, "%s", expected);
}
