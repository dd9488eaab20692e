/* ffi.Pointer: a typed address. It checks an index where it knows how far its memory reaches. */

static int frl_check_has_elements(const frl_object *pointer) {
    if (frl_check_open(pointer) < 0) return -1;
    if (!pointer->address) return frl_fail(PyExc_ValueError, "NULL points to nothing");
    if (pointer->type->size) return 0;
    return frl_fail(PyExc_TypeError, "a Pointer to %s has no elements; ffi.cast() can give it another type",
                    pointer->type->name);
}

/* The address `index` elements on. With `may_be_end` it may lie just past the last. */
static char *frl_element_address(const frl_object *pointer, Py_ssize_t index, size_t size, int may_be_end) {
    Py_ssize_t offset;
    int is_outside = __builtin_mul_overflow(index, (Py_ssize_t)size, &offset);
    if (pointer->extent >= 0)
        is_outside |= offset < 0 || offset > pointer->extent - (may_be_end ? 0 : (Py_ssize_t)size);
    if (!is_outside) return (char *)((uintptr_t)pointer->address + (uintptr_t)offset);
    if (pointer->extent < 0)
        frl_fail(PyExc_IndexError, "index %zd is out of range", index);
    else
        frl_fail(PyExc_IndexError, "index %zd is out of range for %zd elements", index,
                 pointer->extent / (Py_ssize_t)size);
    return NULL;
}

static PyObject *frl_load_element(frl_object *pointer, Py_ssize_t index) {
    char *address =
        frl_check_has_elements(pointer) < 0 ? NULL : frl_element_address(pointer, index, pointer->type->size, 0);
    if (!address) return NULL;
    frl_pin(pointer);
    PyObject *value = frl_load(pointer->type, address, pointer);
    frl_unpin(pointer);
    return value;
}

static int frl_store_element(frl_object *pointer, Py_ssize_t index, PyObject *value) {
    if (!value) return frl_fail(PyExc_TypeError, "an element of C memory cannot be deleted");
    if (frl_check_has_elements(pointer) < 0 || frl_check_writable(pointer) < 0) return -1;
    char *address = frl_element_address(pointer, index, pointer->type->size, 0);
    if (!address) return -1;
    frl_pin(pointer);
    int status = frl_store(pointer->type, address, value, pointer);
    frl_unpin(pointer);
    return status;
}

static int frl_get_index(PyObject *key, Py_ssize_t *index) {
    if (!PyIndex_Check(key)) return frl_expected(key, "an integer index");
    *index = PyNumber_AsSsize_t(key, PyExc_IndexError);
    return *index == -1 && PyErr_Occurred() ? -1 : 0;
}

static PyObject *frl_pointer_subscript(frl_object *pointer, PyObject *key) {
    Py_ssize_t index = 0;
    return frl_get_index(key, &index) < 0 ? NULL : frl_load_element(pointer, index);
}

static int frl_pointer_assign(frl_object *pointer, PyObject *key, PyObject *value) {
    Py_ssize_t index = 0;
    return frl_get_index(key, &index) < 0 ? -1 : frl_store_element(pointer, index, value);
}

/* Without this, Python would index upwards until the process crashed. */
static PyObject *frl_pointer_iterate(frl_object *pointer FRL_UNUSED) {
    frl_fail(PyExc_TypeError, "a Pointer has no length to iterate over; use view(n)");
    return NULL;
}

static PyObject *frl_pointer_view(frl_object *pointer, PyObject *length) {
    Py_ssize_t count = 0;
    if (frl_get_index(length, &count) < 0) return NULL;
    int is_bytes = pointer->type->kind == FRL_VOID && pointer->address;
    if ((is_bytes ? frl_check_open(pointer) : frl_check_has_elements(pointer)) < 0) return NULL;
    PyObject *view = frl_shaped(Py_NewRef(pointer), 1, &(frl_wide){count}, FRL_AS_VIEW, 0);
    if (!view) frl_prefix_error("view(%zd): ", count);
    return view;
}

static PyObject *frl_pointer_add(PyObject *left, PyObject *right) {
    if (PyIndex_Check(left) && !PyIndex_Check(right)) return frl_pointer_add(right, left);
    if (!PyObject_TypeCheck(left, frl_shared->pointer_type) || !PyIndex_Check(right)) Py_RETURN_NOTIMPLEMENTED;
    frl_object *pointer = (frl_object *)left;
    Py_ssize_t index = 0;
    if (frl_get_index(right, &index) < 0) return NULL;
    int is_bytes = pointer->type->kind == FRL_VOID && pointer->address;
    if ((is_bytes ? frl_check_open(pointer) : frl_check_has_elements(pointer)) < 0) return NULL;
    char *address = frl_element_address(pointer, index, frl_element_type(pointer->type)->size, 1);
    return address ? frl_view(FRL_MAKE_POINTER, pointer->type, address, frl_room_after(address, pointer), 0, pointer)
                   : NULL;
}

static PyObject *frl_pointer_type_name(frl_object *pointer, void *unused FRL_UNUSED) {
    const char *name = pointer->type->name;
    if (!(pointer->flags & FRL_CONST)) return PyUnicode_FromString(name);
    return PyUnicode_FromFormat(name[strlen(name) - 1] == '*' ? "%sconst" : "const %s", name);
}

static PyObject *frl_pointer_repr(frl_object *pointer) {
    if (!pointer->address) return PyUnicode_FromString("NULL");
    PyObject *name = frl_pointer_type_name(pointer, NULL);
    const char *format = pointer->flags & FRL_CLOSED ? "<closed Pointer to %U>" : "<Pointer to %U at %p>";
    PyObject *text = name ? PyUnicode_FromFormat(format, name, pointer->address) : NULL;
    Py_XDECREF(name);
    return text;
}

static PyObject *frl_pointer_compare(frl_object *pointer, PyObject *value, int operation) {
    if ((operation != Py_EQ && operation != Py_NE) || !PyObject_TypeCheck(value, frl_shared->pointer_type))
        Py_RETURN_NOTIMPLEMENTED;
    return frl_from_bool((pointer->address == ((frl_object *)value)->address) == (operation == Py_EQ));
}

static int frl_pointer_bool(frl_object *pointer) {
    return pointer->address != NULL;
}

static PyObject *frl_call_with_tuple(PyObject *self, const frl_function *caller, PyObject *args, PyObject *keywords) {
    if (keywords && PyDict_GET_SIZE(keywords)) {
        frl_fail(PyExc_TypeError, "a function pointer takes its arguments by position");
        return NULL;
    }
    PyObject **items, *holder = frl_hold_items(Py_NewRef(args), &items);
    PyObject *result = holder ? caller->wrapper(self, items, PyTuple_GET_SIZE(args), NULL) : NULL;
    Py_XDECREF(holder);
    return result;
}

static PyObject *frl_pointer_call(frl_object *pointer, PyObject *args, PyObject *keywords) {
    const frl_prototype *prototype = pointer->type->kind == FRL_FUNCTION ? pointer->type->detail : NULL;
    if (prototype && prototype->caller)
        return frl_call_with_tuple((PyObject *)pointer, prototype->caller, args, keywords);
    frl_fail(PyExc_TypeError, "a Pointer to %s cannot be called", pointer->type->name);
    return NULL;
}

int frl_get_callee(PyObject *pointer, frl_span *span) {
    if (frl_check_open((frl_object *)pointer) < 0) return -1;
    frl_lend_code(span, (frl_code)((frl_object *)pointer)->address);
    return 0;
}

/* Pointer[float] in an annotation. */
static PyObject *frl_class_getitem(PyObject *python_type, PyObject *item) {
    return Py_GenericAlias(python_type, item);
}

/* It is a base type only for the sake of Array. */
static PyObject *frl_refuse_subclass(PyObject *python_type FRL_UNUSED, PyObject *unused FRL_UNUSED) {
    return PyErr_Format(PyExc_TypeError, "type 'ferrule.Pointer' is not an acceptable base type");
}

static PyMethodDef frl_pointer_methods[] = {
    {"view", FRL_METHOD(frl_pointer_view), METH_O,
     "view($self, n, /)\n--\n\nThe first n elements (bytes, for void) as an Array over the same memory."},
    {"__class_getitem__", FRL_METHOD(frl_class_getitem), METH_O | METH_CLASS, NULL},
    {"__init_subclass__", frl_refuse_subclass, METH_NOARGS | METH_CLASS, NULL},
    FRL_CLOSING_METHODS,
    FRL_NO_PICKLING_METHOD,
    {0},
};

static PyGetSetDef frl_pointer_properties[] = {
    {"type", (getter)frl_pointer_type_name, NULL, "What it points to, as C spells it.", NULL}, {0}};

static PyTypeObject *frl_make_pointer_type(void) {
    PyType_Slot slots[] = {
        FRL_OBJECT_SLOTS,
        {Py_tp_dealloc, frl_pointer_dealloc},
        {Py_tp_doc, "A typed C pointer."},
        {Py_tp_methods, frl_pointer_methods},
        {Py_tp_getset, frl_pointer_properties},
        {Py_tp_repr, frl_pointer_repr},
        {Py_tp_richcompare, frl_pointer_compare},
        {Py_tp_hash, frl_hash_address},
        {Py_tp_iter, frl_pointer_iterate},
        {Py_tp_call, frl_pointer_call},
        {Py_nb_bool, frl_pointer_bool},
        {Py_nb_add, frl_pointer_add},
        {Py_mp_subscript, frl_pointer_subscript},
        {Py_mp_ass_subscript, frl_pointer_assign},
        {0, NULL},
    };
    return frl_make_type("ferrule.Pointer", sizeof(frl_object), FRL_INTERNAL_TYPE | Py_TPFLAGS_BASETYPE, slots,
                         frl_shared->object_type);
}
