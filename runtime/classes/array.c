/* ffi.Array: a Pointer that knows its length, and so is a sequence and a buffer. */

static Py_ssize_t frl_element_count(const frl_object *array) {
    return array->type->size ? array->extent / (Py_ssize_t)array->type->size : 0;
}

static Py_ssize_t frl_array_len(frl_object *array) {
    return frl_check_open(array) < 0 ? -1 : frl_element_count(array);
}

static int frl_array_bool(frl_object *array) {
    return frl_element_count(array) != 0;
}

static PyObject *frl_elements_as_list(frl_object *array, Py_ssize_t start, Py_ssize_t count, Py_ssize_t step) {
    if (frl_check_open(array) < 0) return NULL;
    Py_ssize_t size = (Py_ssize_t)array->type->size, stride = count > 1 ? step * size : 0;
    frl_pin(array);
    PyObject *list = frl_list_of(array->type, array->address + (count ? start * size : 0), 1, &count, &stride, array);
    frl_unpin(array);
    return list;
}

static PyObject *frl_array_tolist(frl_object *array, PyObject *unused FRL_UNUSED) {
    return frl_elements_as_list(array, 0, frl_element_count(array), 1);
}

/* Gives the slice's length, or -1. */
static Py_ssize_t frl_resolve_slice(const frl_object *array, PyObject *slice, Py_ssize_t *start, Py_ssize_t *step) {
    Py_ssize_t stop;
    if (PySlice_Unpack(slice, start, &stop, step) < 0 || frl_check_open(array) < 0) return -1;
    return PySlice_AdjustIndices(frl_element_count(array), start, &stop, *step);
}

static int frl_get_array_index(const frl_object *array, PyObject *key, Py_ssize_t *index) {
    if (frl_get_index(key, index) < 0) return -1;
    if (*index < 0 && *index >= -frl_element_count(array)) *index += frl_element_count(array);
    return 0;
}

/* A slice is a view of the same memory. One with a step cannot be, and is a list. */
static PyObject *frl_array_subscript(frl_object *array, PyObject *key) {
    Py_ssize_t start = 0, step, size = (Py_ssize_t)array->type->size;
    if (!PySlice_Check(key)) return frl_get_array_index(array, key, &start) < 0 ? NULL : frl_load_element(array, start);
    Py_ssize_t count = frl_resolve_slice(array, key, &start, &step);
    if (count < 0) return NULL;
    if (step != 1) return frl_elements_as_list(array, start, count, step);
    return frl_view(FRL_MAKE_ARRAY, array->type, array->address + start * size, count * size, 0, array);
}

static int frl_assign_slice(frl_object *array, PyObject *slice, PyObject *value) {
    Py_ssize_t start, step, size = (Py_ssize_t)array->type->size,
                            count = frl_resolve_slice(array, slice, &start, &step);
    if (count < 0 || frl_check_writable(array) < 0) return -1;
    frl_pin(array);
    /* The copy also makes it safe for the value to overlap the slice. */
    frl_object *copy = frl_new_array(array->type, count);
    PyObject *items = !copy ? NULL : PyBytes_Check(value) ? PySequence_List(value) : Py_NewRef(value);
    int status = items ? frl_scatter(items, 1, &count, &size, array->type, copy->address, copy) : -1;
    for (Py_ssize_t index = 0; status == 0 && index < count; index++)
        status = frl_copy_value(array->type, array->address + (start + index * step) * size,
                                copy->address + index * size, array);
    Py_XDECREF(items);
    Py_XDECREF(copy);
    frl_unpin(array);
    return status;
}

static int frl_array_assign(frl_object *array, PyObject *key, PyObject *value) {
    Py_ssize_t index = 0;
    if (value && PySlice_Check(key)) return frl_assign_slice(array, key, value);
    return frl_get_array_index(array, key, &index) < 0 ? -1 : frl_store_element(array, index, value);
}

/* Equal to an Array, list or tuple with equal elements. */
static PyObject *frl_array_compare(frl_object *array, PyObject *value, int operation) {
    int is_array = Py_TYPE(value) == frl_shared->array_type;
    if ((operation != Py_EQ && operation != Py_NE) || !(is_array || PyList_Check(value) || PyTuple_Check(value)))
        Py_RETURN_NOTIMPLEMENTED;
    PyObject *own = frl_array_tolist(array, NULL);
    PyObject *other = !own ? NULL : is_array ? frl_array_tolist((frl_object *)value, NULL) : PySequence_List(value);
    PyObject *answer = other ? PyObject_RichCompare(own, other, operation) : NULL;
    Py_XDECREF(own);
    Py_XDECREF(other);
    return answer;
}

enum { FRL_MAX_SHOWN = 32 };

static PyObject *frl_array_repr(frl_object *array) {
    if (array->flags & FRL_CLOSED) return PyUnicode_FromFormat("<closed Array of %s>", array->type->name);
    Py_ssize_t count = frl_element_count(array);
    if (count > FRL_MAX_SHOWN || !frl_is_scalar(frl_leaf_type(array->type, NULL, NULL)))
        return PyUnicode_FromFormat("<Array of %zd %s at %p>", count, array->type->name, array->address);
    PyObject *list = frl_array_tolist(array, NULL);
    PyObject *text = list ? PyUnicode_FromFormat("<Array of %s %R>", array->type->name, list) : NULL;
    Py_XDECREF(list);
    return text;
}

static PyMethodDef frl_array_methods[] = {
    {"tolist", FRL_METHOD(frl_array_tolist), METH_NOARGS, "tolist($self, /)\n--\n\nThe elements as a list."}, {0}};

static PyTypeObject *frl_make_array_type(void) {
    PyType_Slot slots[] = {
        FRL_OBJECT_SLOTS,
        FRL_BUFFER_SLOTS,
        {Py_tp_dealloc, frl_pointer_dealloc},
        {Py_tp_doc, "C memory of a known length: a sequence and a buffer, with no copy."},
        {Py_tp_methods, frl_array_methods},
        {Py_tp_repr, frl_array_repr},
        {Py_tp_richcompare, frl_array_compare},
        {Py_tp_hash, PyObject_HashNotImplemented},
        {Py_tp_iter, PySeqIter_New},
        {Py_nb_bool, frl_array_bool},
        {Py_sq_length, frl_array_len},
        {Py_sq_item, frl_load_element},
        {Py_mp_subscript, frl_array_subscript},
        {Py_mp_ass_subscript, frl_array_assign},
        {0, NULL},
    };
    return frl_make_type("ferrule.Array", sizeof(frl_object), FRL_INTERNAL_TYPE, slots, frl_shared->pointer_type);
}
