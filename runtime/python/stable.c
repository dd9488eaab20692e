/* The functions of direct.c, which describes them, with nothing but the stable ABI. */

typedef PyTypeObject *frl_base_slot;
typedef allocfunc frl_alloc_slot;
typedef freefunc frl_free_slot;
typedef traverseproc frl_traverse_slot;
typedef setattrofunc frl_setattro_slot;
#define FRL_SLOT(python_type, slot) ((frl_##slot##_slot)PyType_GetSlot(python_type, Py_tp_##slot))

/* For what its owner keeps alive anyway. */
static PyObject *frl_borrow_attribute(PyObject *owner, const char *name) {
    PyObject *found = PyObject_GetAttrString(owner, name);
    Py_XDECREF(found);
    return found;
}

/* Imports it once, and keeps it for good. NULL, with no exception, if that fails. */
static PyObject *frl_standard_class(PyObject **kept, const char *module_name, const char *name) {
    if (!*kept && !(*kept = frl_import_from(module_name, name))) PyErr_Clear();
    return *kept;
}

static PyObject *frl_compose_type_name(PyTypeObject *python_type) {
    PyObject *name = PyType_GetName(python_type);
    int is_native = PyType_HasFeature(python_type, Py_TPFLAGS_IMMUTABLETYPE) || frl_bound_class(python_type);
    if (!name || !is_native) return name;
    PyObject *home = PyObject_GetAttrString((PyObject *)python_type, "__module__");
    if (!home) PyErr_Clear();
    if (home && PyUnicode_Check(home) && PyUnicode_CompareWithASCIIString(home, "builtins") != 0)
        Py_SETREF(name, PyUnicode_FromFormat("%U.%U", home, name));
    Py_XDECREF(home);
    return name;
}

/* One copy of each name is kept for good. Only a static type is sure to keep its address. */
static const char *frl_type_name(PyTypeObject *python_type) {
    static frl_map by_static_type;
    static PyObject *names;
    const char *text = frl_map_get(&by_static_type, (uintptr_t)python_type);
    if (text) return text;
    PyObject *pending = frl_take_exception();
    PyObject *name = names || (names = PyDict_New()) ? frl_compose_type_name(python_type) : NULL;
    PyObject *kept = name ? frl_intern_in(names, name) : NULL;
    text = kept ? PyUnicode_AsUTF8(kept) : NULL;
    if (text && !PyType_HasFeature(python_type, Py_TPFLAGS_HEAPTYPE))
        frl_map_put(&by_static_type, (uintptr_t)python_type, (void *)text);
    Py_XDECREF(name);
    PyErr_Clear();
    frl_restore_exception(pending);
    return text ? text : "object";
}

static inline int frl_converts_to_number(PyObject *value) {
    return PyType_GetSlot(Py_TYPE(value), Py_nb_float) || PyIndex_Check(value);
}

FRL_INLINE int frl_is_any_mapping(PyObject *value) {
    static PyObject *mapping;
    if (!PyMapping_Check(value) || !frl_standard_class(&mapping, "collections.abc", "Mapping")) return 0;
    int is_mapping = PyObject_IsInstance(value, mapping);
    if (is_mapping < 0) PyErr_Clear();
    return is_mapping > 0;
}

static inline PyTypeObject *frl_defining_class(PyTypeObject *python_type, PyObject *name, PyObject **found) {
    PyObject *order = PyObject_GetAttrString((PyObject *)python_type, "__mro__"), *home = NULL;
    for (Py_ssize_t index = 0; !home && order && PyTuple_Check(order) && index < Py_SIZE(order); index++) {
        PyObject *each = PyTuple_GetItem(order, index), *members = PyObject_GetAttrString(each, "__dict__");
        *found = members && PySequence_Contains(members, name) > 0 ? PyObject_GetItem(members, name) : NULL;
        if (*found) home = each;
        Py_XDECREF(*found);
        Py_XDECREF(members);
        PyErr_Clear();
    }
    if (!order) PyErr_Clear();
    Py_XDECREF(order);
    return (PyTypeObject *)home;
}

/* Nothing can change an immutable class here, or freeze a mutable one. */
#define FRL_IMMUTABLE_WHEN_FILLED 0

FRL_INLINE int frl_change_class(PyTypeObject *python_type, PyObject *name, PyObject *value) {
    return FRL_SLOT(&PyType_Type, setattro)((PyObject *)python_type, name, value);
}

static inline int frl_remove_from_class(PyTypeObject *python_type, PyObject *name) {
    return frl_change_class(python_type, name, NULL);
}

#define FRL_DIGIT_LIMIT (1L << 30)

static inline int frl_unbox_small(PyObject *value, long *out) {
    if (FRL_UNLIKELY(!PyLong_CheckExact(value))) return 0;
    int overflow;
    *out = PyLong_AsLongAndOverflow(value, &overflow);
    return !overflow && *out > -FRL_DIGIT_LIMIT && *out < FRL_DIGIT_LIMIT;
}

static void frl_learn_number_layouts(PyObject *one FRL_UNUSED) {
}

enum { FRL_REUSES_NUMBERS = 0 };

static int frl_complex_parts(PyObject *value, double parts[2]) {
    PyObject *number =
        PyComplex_Check(value) ? Py_NewRef(value) : PyObject_CallOneArg((PyObject *)&PyComplex_Type, value);
    if (!number) return -1;
    parts[0] = PyComplex_RealAsDouble(number);
    parts[1] = PyComplex_ImagAsDouble(number);
    Py_DECREF(number);
    return 0;
}

static inline int frl_read_ascii(PyObject *value, const char **data, Py_ssize_t *size) {
    if (!PyUnicode_CheckExact(value)) return 0;
    if (!(*data = PyUnicode_AsUTF8AndSize(value, size))) PyErr_Clear();
    return *data && *size == PyUnicode_GetLength(value);
}

static inline PyObject *frl_hold_items(PyObject *tuple, PyObject ***items) {
    if (!tuple) return NULL;
    PyObject *room = PyByteArray_FromStringAndSize(NULL, (Py_SIZE(tuple) + 1) * (Py_ssize_t)sizeof **items);
    PyObject *holder = room ? PyTuple_Pack(2, tuple, room) : NULL;
    if (holder) *items = (PyObject **)PyByteArray_AsString(room);
    for (Py_ssize_t index = 0; holder && index < Py_SIZE(tuple); index++)
        (*items)[index] = PyTuple_GetItem(tuple, index);
    Py_XDECREF(room);
    Py_DECREF(tuple);
    return holder;
}

static inline PyObject *frl_memoryview_source(PyObject *view) {
    PyObject *source = frl_borrow_attribute(view, "obj");
    if (!source) PyErr_Clear();
    return source == Py_None ? NULL : source;
}

static inline int frl_lacks_gil(void) {
    return 0;
}

static PyObject *frl_call_object(PyObject *callable, PyObject *const *args, int count) {
    /* These pass a short list of arguments with no tuple. */
    if (count <= 3)
        return PyObject_CallFunctionObjArgs(callable, count > 0 ? args[0] : NULL, count > 1 ? args[1] : NULL,
                                            count > 2 ? args[2] : NULL, NULL);
    PyObject *tuple = PyTuple_New(count);
    for (int index = 0; tuple && index < count; index++)
        PyTuple_SET_ITEM(tuple, index, Py_NewRef(args[index]));
    PyObject *result = tuple ? PyObject_Call(callable, tuple, NULL) : NULL;
    Py_XDECREF(tuple);
    return result;
}

static inline int frl_is_python_function(PyObject *callable) {
    static PyObject *function;
    return (PyObject *)Py_TYPE(callable) == frl_standard_class(&function, "types", "FunctionType");
}

static inline PyObject *frl_call_python_function(PyObject *function, PyObject *const *args, int count) {
    return frl_call_object(function, args, count);
}

FRL_INLINE PyObject *frl_call_method(PyObject *name, PyObject *const *args, int count) {
    PyObject *method = PyObject_GetAttr(args[0], name);
    PyObject *result = method ? frl_call_object(method, args + 1, count - 1) : NULL;
    Py_XDECREF(method);
    return result;
}

static int frl_split_method(PyObject *callable, PyObject **function, PyObject **receiver) {
    static PyObject *method;
    if ((PyObject *)Py_TYPE(callable) != frl_standard_class(&method, "types", "MethodType")) return 0;
    if ((*function = frl_borrow_attribute(callable, "__func__")) &&
        (*receiver = frl_borrow_attribute(callable, "__self__")))
        return 1;
    PyErr_Clear();
    return 0;
}

/* An int's value, the length of a collection, or 0 for None. */
static int frl_read_count(PyObject *owner, const char *name, Py_ssize_t *count) {
    PyObject *found = PyObject_GetAttrString(owner, name);
    *count = !found ? -1 : found == Py_None ? 0 : PyLong_Check(found) ? PyLong_AsSsize_t(found) : PyObject_Size(found);
    Py_XDECREF(found);
    return *count < 0 ? -1 : 0;
}

static int frl_read_arity(PyObject *function, frl_arity *arity) {
    enum { FRL_CO_VARARGS = 4 };
    PyObject *code = frl_borrow_attribute(function, "__code__");
    Py_ssize_t flags = 0;
    int has_failed = !code || frl_read_count(code, "co_argcount", &arity->positional) < 0 ||
                     frl_read_count(code, "co_kwonlyargcount", &arity->keywords) < 0 ||
                     frl_read_count(code, "co_flags", &flags) < 0 ||
                     frl_read_count(function, "__defaults__", &arity->defaults) < 0 ||
                     frl_read_count(function, "__kwdefaults__", &arity->keyword_defaults) < 0;
    arity->takes_more = flags & FRL_CO_VARARGS;
    return has_failed ? -1 : 0;
}

static size_t frl_definition_index(PyObject *function, const PyMethodDef *definitions, size_t count) {
    PyCFunction code = PyCFunction_GetFunction(function);
    size_t index = 0;
    while (index < count && definitions[index].ml_meth != code)
        index++;
    return index;
}

FRL_INLINE PyObject *frl_new_static_method(PyObject *function) {
    static PyObject *wrapper;
    if (!frl_standard_class(&wrapper, "builtins", "staticmethod")) return PyErr_NoMemory();
    return PyObject_CallOneArg(wrapper, function);
}
