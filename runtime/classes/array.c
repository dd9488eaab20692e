/* ffi.Array: a Pointer that knows its length, and so is a sequence and a buffer. */

static Py_ssize_t fr_element_count(const fr_object *array) {
    return array->type->size ? array->extent / (Py_ssize_t)array->type->size : 0;
}

static Py_ssize_t fr_array_len(fr_object *array) {
    return fr_check_open(array) < 0 ? -1 : fr_element_count(array);
}

static int fr_array_bool(fr_object *array) {
    return fr_element_count(array) != 0;
}

static PyObject *fr_elements_as_list(fr_object *array, Py_ssize_t start, Py_ssize_t count, Py_ssize_t step) {
    if (fr_check_open(array) < 0) return NULL;
    Py_ssize_t size = (Py_ssize_t)array->type->size, stride = count > 1 ? step * size : 0;
    array->pins++;
    PyObject *list = fr_list_of(array->type, array->address + (count ? start * size : 0), 1, &count, &stride, array);
    array->pins--;
    return list;
}

static PyObject *fr_array_tolist(fr_object *array, PyObject *unused FR_UNUSED) {
    return fr_elements_as_list(array, 0, fr_element_count(array), 1);
}

/* Gives the slice's length, or -1. */
static Py_ssize_t fr_resolve_slice(const fr_object *array, PyObject *slice, Py_ssize_t *start, Py_ssize_t *step) {
    Py_ssize_t stop;
    if (PySlice_Unpack(slice, start, &stop, step) < 0 || fr_check_open(array) < 0) return -1;
    return PySlice_AdjustIndices(fr_element_count(array), start, &stop, *step);
}

static int fr_get_array_index(const fr_object *array, PyObject *key, Py_ssize_t *index) {
    if (fr_get_index(key, index) < 0) return -1;
    if (*index < 0 && *index >= -fr_element_count(array)) *index += fr_element_count(array);
    return 0;
}

/* A slice is a view of the same memory. One with a step cannot be, and is a list. */
static PyObject *fr_array_subscript(fr_object *array, PyObject *key) {
    Py_ssize_t start = 0, step, size = (Py_ssize_t)array->type->size;
    if (!PySlice_Check(key)) return fr_get_array_index(array, key, &start) < 0 ? NULL : fr_load_element(array, start);
    Py_ssize_t count = fr_resolve_slice(array, key, &start, &step);
    if (count < 0) return NULL;
    if (step != 1) return fr_elements_as_list(array, start, count, step);
    return fr_view(FR_MAKE_ARRAY, array->type, array->address + start * size, count * size, 0, array);
}

static int fr_assign_slice(fr_object *array, PyObject *slice, PyObject *value) {
    Py_ssize_t start, step, size = (Py_ssize_t)array->type->size, count = fr_resolve_slice(array, slice, &start, &step);
    if (count < 0 || fr_check_writable(array) < 0) return -1;
    array->pins++;
    /* The copy also makes it safe for the value to overlap the slice. */
    fr_object *copy = fr_new_array(array->type, count);
    PyObject *items = !copy ? NULL : PyBytes_Check(value) ? PySequence_List(value) : Py_NewRef(value);
    int status = items ? fr_scatter(items, 1, &count, &size, array->type, copy->address, copy) : -1;
    for (Py_ssize_t index = 0; status == 0 && index < count; index++)
        status = fr_copy_value(array->type, array->address + (start + index * step) * size,
                               copy->address + index * size, array);
    Py_XDECREF(items);
    Py_XDECREF(copy);
    array->pins--;
    return status;
}

static int fr_array_assign(fr_object *array, PyObject *key, PyObject *value) {
    Py_ssize_t index = 0;
    if (value && PySlice_Check(key)) return fr_assign_slice(array, key, value);
    return fr_get_array_index(array, key, &index) < 0 ? -1 : fr_store_element(array, index, value);
}

/* Equal to an Array, list or tuple with equal elements. */
static PyObject *fr_array_compare(fr_object *array, PyObject *value, int operation) {
    int is_array = Py_TYPE(value) == fr_shared->array_type;
    if ((operation != Py_EQ && operation != Py_NE) || !(is_array || PyList_Check(value) || PyTuple_Check(value)))
        Py_RETURN_NOTIMPLEMENTED;
    PyObject *own = fr_array_tolist(array, NULL);
    PyObject *other = !own ? NULL : is_array ? fr_array_tolist((fr_object *)value, NULL) : PySequence_List(value);
    PyObject *answer = other ? PyObject_RichCompare(own, other, operation) : NULL;
    Py_XDECREF(own);
    Py_XDECREF(other);
    return answer;
}

enum { FR_MAX_SHOWN = 32 };

static PyObject *fr_array_repr(fr_object *array) {
    if (array->flags & FR_CLOSED) return PyUnicode_FromFormat("<closed Array of %s>", array->type->name);
    Py_ssize_t count = fr_element_count(array);
    if (count > FR_MAX_SHOWN || !fr_is_scalar(fr_leaf_type(array->type, NULL, NULL)))
        return PyUnicode_FromFormat("<Array of %zd %s at %p>", count, array->type->name, array->address);
    PyObject *list = fr_array_tolist(array, NULL);
    PyObject *text = list ? PyUnicode_FromFormat("<Array of %s %R>", array->type->name, list) : NULL;
    Py_XDECREF(list);
    return text;
}

static PyMethodDef fr_array_methods[] = {
    {"tolist", FR_METHOD(fr_array_tolist), METH_NOARGS, "tolist($self, /)\n--\n\nThe elements as a list."}, {0}};

static PyTypeObject *fr_make_array_type(void) {
    PyType_Slot slots[] = {
        FR_OBJECT_SLOTS,
        FR_BUFFER_SLOTS,
        {Py_tp_dealloc, fr_pointer_dealloc},
        {Py_tp_doc, "C memory of a known length: a sequence and a buffer, with no copy."},
        {Py_tp_methods, fr_array_methods},
        {Py_tp_repr, fr_array_repr},
        {Py_tp_richcompare, fr_array_compare},
        {Py_tp_hash, PyObject_HashNotImplemented},
        {Py_tp_iter, PySeqIter_New},
        {Py_nb_bool, fr_array_bool},
        {Py_sq_length, fr_array_len},
        {Py_sq_item, fr_load_element},
        {Py_mp_subscript, fr_array_subscript},
        {Py_mp_ass_subscript, fr_array_assign},
        {0, NULL},
    };
    return fr_make_type("ferrule.Array", sizeof(fr_object), FR_INTERNAL_TYPE, slots, fr_shared->pointer_type);
}
