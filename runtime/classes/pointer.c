/* ffi.Pointer: a typed address. It checks an index where it knows how far its memory reaches. */

static int fr_check_has_elements(const fr_object *pointer) {
    if (fr_check_open(pointer) < 0) return -1;
    if (!pointer->address) return fr_fail(PyExc_ValueError, "NULL points to nothing");
    if (pointer->type->size) return 0;
    return fr_fail(PyExc_TypeError, "a Pointer to %s has no elements; ffi.cast() can give it another type",
                   pointer->type->name);
}

/* The address `index` elements on. With `may_be_end` it may lie just past the last. */
static char *fr_element_address(const fr_object *pointer, Py_ssize_t index, size_t size, int may_be_end) {
    Py_ssize_t offset;
    int is_outside = __builtin_mul_overflow(index, (Py_ssize_t)size, &offset);
    if (pointer->extent >= 0)
        is_outside |= offset < 0 || offset > pointer->extent - (may_be_end ? 0 : (Py_ssize_t)size);
    if (!is_outside) return (char *)((uintptr_t)pointer->address + (uintptr_t)offset);
    if (pointer->extent < 0)
        fr_fail(PyExc_IndexError, "index %zd is out of range", index);
    else
        fr_fail(PyExc_IndexError, "index %zd is out of range for %zd elements", index,
                pointer->extent / (Py_ssize_t)size);
    return NULL;
}

static PyObject *fr_load_element(fr_object *pointer, Py_ssize_t index) {
    char *address =
        fr_check_has_elements(pointer) < 0 ? NULL : fr_element_address(pointer, index, pointer->type->size, 0);
    if (!address) return NULL;
    pointer->pins++;
    PyObject *value = fr_load(pointer->type, address, pointer);
    pointer->pins--;
    return value;
}

static int fr_store_element(fr_object *pointer, Py_ssize_t index, PyObject *value) {
    if (!value) return fr_fail(PyExc_TypeError, "an element of C memory cannot be deleted");
    if (fr_check_has_elements(pointer) < 0 || fr_check_writable(pointer) < 0) return -1;
    char *address = fr_element_address(pointer, index, pointer->type->size, 0);
    if (!address) return -1;
    pointer->pins++;
    int status = fr_store(pointer->type, address, value, pointer);
    pointer->pins--;
    return status;
}

static int fr_get_index(PyObject *key, Py_ssize_t *index) {
    if (!PyIndex_Check(key)) return fr_expected(key, "an integer index");
    *index = PyNumber_AsSsize_t(key, PyExc_IndexError);
    return *index == -1 && PyErr_Occurred() ? -1 : 0;
}

static PyObject *fr_pointer_subscript(fr_object *pointer, PyObject *key) {
    Py_ssize_t index = 0;
    return fr_get_index(key, &index) < 0 ? NULL : fr_load_element(pointer, index);
}

static int fr_pointer_assign(fr_object *pointer, PyObject *key, PyObject *value) {
    Py_ssize_t index = 0;
    return fr_get_index(key, &index) < 0 ? -1 : fr_store_element(pointer, index, value);
}

/* Without this, Python would index upwards until the process crashed. */
static PyObject *fr_pointer_iterate(fr_object *pointer FR_UNUSED) {
    fr_fail(PyExc_TypeError, "a Pointer has no length to iterate over; use view(n)");
    return NULL;
}

static PyObject *fr_pointer_view(fr_object *pointer, PyObject *length) {
    Py_ssize_t count = 0;
    if (fr_get_index(length, &count) < 0) return NULL;
    int is_bytes = pointer->type->kind == FR_VOID && pointer->address;
    if ((is_bytes ? fr_check_open(pointer) : fr_check_has_elements(pointer)) < 0) return NULL;
    PyObject *view = fr_shaped(Py_NewRef(pointer), 1, &(fr_wide){count}, FR_AS_VIEW, 0);
    if (!view) fr_prefix_error("view(%zd): ", count);
    return view;
}

static PyObject *fr_pointer_add(PyObject *left, PyObject *right) {
    if (PyIndex_Check(left) && !PyIndex_Check(right)) return fr_pointer_add(right, left);
    if (!PyObject_TypeCheck(left, fr_shared->pointer_type) || !PyIndex_Check(right)) Py_RETURN_NOTIMPLEMENTED;
    fr_object *pointer = (fr_object *)left;
    Py_ssize_t index = 0;
    if (fr_get_index(right, &index) < 0) return NULL;
    int is_bytes = pointer->type->kind == FR_VOID && pointer->address;
    if ((is_bytes ? fr_check_open(pointer) : fr_check_has_elements(pointer)) < 0) return NULL;
    char *address = fr_element_address(pointer, index, fr_element_type(pointer->type)->size, 1);
    return address ? fr_view(FR_MAKE_POINTER, pointer->type, address, fr_room_after(address, pointer), 0, pointer)
                   : NULL;
}

static PyObject *fr_pointer_type_name(fr_object *pointer, void *unused FR_UNUSED) {
    const char *name = pointer->type->name;
    if (!(pointer->flags & FR_CONST)) return PyUnicode_FromString(name);
    return PyUnicode_FromFormat(name[strlen(name) - 1] == '*' ? "%sconst" : "const %s", name);
}

static PyObject *fr_pointer_repr(fr_object *pointer) {
    if (!pointer->address) return PyUnicode_FromString("NULL");
    PyObject *name = fr_pointer_type_name(pointer, NULL);
    const char *format = pointer->flags & FR_CLOSED ? "<closed Pointer to %U>" : "<Pointer to %U at %p>";
    PyObject *text = name ? PyUnicode_FromFormat(format, name, pointer->address) : NULL;
    Py_XDECREF(name);
    return text;
}

static PyObject *fr_pointer_compare(fr_object *pointer, PyObject *value, int operation) {
    if ((operation != Py_EQ && operation != Py_NE) || !PyObject_TypeCheck(value, fr_shared->pointer_type))
        Py_RETURN_NOTIMPLEMENTED;
    return fr_from_bool((pointer->address == ((fr_object *)value)->address) == (operation == Py_EQ));
}

static int fr_pointer_bool(fr_object *pointer) {
    return pointer->address != NULL;
}

static PyObject *fr_call_with_tuple(PyObject *self, const fr_function *caller, PyObject *args, PyObject *keywords) {
    if (keywords && PyDict_GET_SIZE(keywords)) {
        fr_fail(PyExc_TypeError, "a function pointer takes its arguments by position");
        return NULL;
    }
    return caller->wrapper(self, ((PyTupleObject *)args)->ob_item, PyTuple_GET_SIZE(args), NULL);
}

static PyObject *fr_pointer_call(fr_object *pointer, PyObject *args, PyObject *keywords) {
    const fr_prototype *prototype = pointer->type->kind == FR_FUNCTION ? pointer->type->detail : NULL;
    if (prototype && prototype->caller)
        return fr_call_with_tuple((PyObject *)pointer, prototype->caller, args, keywords);
    fr_fail(PyExc_TypeError, "a Pointer to %s cannot be called", pointer->type->name);
    return NULL;
}

int fr_get_callee(PyObject *pointer, fr_span *span) {
    if (fr_check_open((fr_object *)pointer) < 0) return -1;
    fr_lend_code(span, (fr_code)((fr_object *)pointer)->address);
    return 0;
}

/* Pointer[float] in an annotation. */
static PyObject *fr_class_getitem(PyObject *python_type, PyObject *item) {
    return Py_GenericAlias(python_type, item);
}

static PyMethodDef fr_pointer_methods[] = {
    {"view", FR_METHOD(fr_pointer_view), METH_O,
     "view($self, n, /)\n--\n\nThe first n elements (bytes, for void) as an Array over the same memory."},
    {"__class_getitem__", FR_METHOD(fr_class_getitem), METH_O | METH_CLASS, NULL},
    FR_CLOSING_METHODS,
    FR_NO_PICKLING_METHOD,
    {0},
};

static PyGetSetDef fr_pointer_properties[] = {
    {"type", (getter)fr_pointer_type_name, NULL, "What it points to, as C spells it.", NULL}, {0}};

static PyTypeObject *fr_make_pointer_type(void) {
    PyType_Slot slots[] = {
        FR_OBJECT_SLOTS,
        {Py_tp_dealloc, fr_pointer_dealloc},
        {Py_tp_doc, "A typed C pointer."},
        {Py_tp_methods, fr_pointer_methods},
        {Py_tp_getset, fr_pointer_properties},
        {Py_tp_repr, fr_pointer_repr},
        {Py_tp_richcompare, fr_pointer_compare},
        {Py_tp_hash, fr_hash_address},
        {Py_tp_iter, fr_pointer_iterate},
        {Py_tp_call, fr_pointer_call},
        {Py_nb_bool, fr_pointer_bool},
        {Py_nb_add, fr_pointer_add},
        {Py_mp_subscript, fr_pointer_subscript},
        {Py_mp_ass_subscript, fr_pointer_assign},
        {0, NULL},
    };
    return fr_make_type("ferrule.Pointer", sizeof(fr_object), FR_INTERNAL_TYPE | Py_TPFLAGS_BASETYPE, slots,
                        fr_shared->object_type);
}
