/* Results, from Python objects to memory that starts as zeros. */

/* Where a value goes. */
typedef struct {
    char *address;
    frl_block *parent; /* the block that holds that address, if any */
    int is_unshared;   /* nothing but this call can reach whatever holds the value */
} frl_destination;

static inline int frl_from_python(frl_crossing *crossing, frl_value_form *form, PyObject *value, frl_destination to);

static int frl_copy_out(frl_crossing *crossing, const void *bytes, size_t size, frl_destination to) {
    frl_block *block = frl_new_block(crossing, to.parent, size, NULL);
    if (!block) return -1;
    *(void **)to.address = memcpy(block->bytes, bytes, size);
    return 0;
}

static int frl_text_from_python(frl_crossing *crossing, PyObject *value, frl_destination to) {
    if (!PyUnicode_Check(value)) return frl_expected(value, "str");
    int is_ascii = PyUnicode_IS_COMPACT_ASCII(value);
    PyObject *encoded = is_ascii ? Py_NewRef(value) : PyUnicode_AsEncodedString(value, "utf-8", "surrogateescape");
    if (!encoded) return -1;
    const char *text = is_ascii ? PyUnicode_DATA(value) : PyBytes_AS_STRING(encoded);
    size_t size = (size_t)(is_ascii ? PyUnicode_GET_LENGTH(value) : PyBytes_GET_SIZE(encoded));
    int status = strlen(text) == size
                     ? frl_copy_out(crossing, text, size, to)
                     : frl_fail(PyExc_ValueError, "the str holds a NUL, at which C would take it to end; return bytes");
    Py_DECREF(encoded);
    return status;
}

static int frl_bytes_from_python(frl_crossing *crossing, PyObject *value, frl_destination to) {
    if (!PyBytes_Check(value) && !PyByteArray_Check(value) && !PyMemoryView_Check(value))
        return frl_expected(value, "bytes");
    PyObject *bytes = PyBytes_FromObject(value);
    if (!bytes) return -1;
    size_t size = ((frl_list_form *)to.address)->count = (size_t)PyBytes_GET_SIZE(bytes);
    int status = frl_copy_out(crossing, PyBytes_AS_STRING(bytes), size, to);
    Py_DECREF(bytes);
    return status;
}

/* A tuple, since converting an item may run code that changes a list. */
static PyObject *frl_items_of(PyObject *value, const char *wanted) {
    int is_iterable = Py_TYPE(value)->tp_iter || PySequence_Check(value);
    if (is_iterable && !PyUnicode_Check(value) && !PyBytes_Check(value) && !PyDict_Check(value))
        return PySequence_Tuple(value);
    frl_expected(value, "%s", wanted);
    return NULL;
}

static int frl_list_from_python(frl_crossing *crossing, frl_value_form *item, PyObject *value, frl_destination to) {
    PyObject *items = frl_items_of(value, "a list");
    if (!items) return -1;
    size_t count = (size_t)PyTuple_GET_SIZE(items);
    frl_block *block = frl_new_block(crossing, to.parent, count * item->size, NULL);
    int status = block ? 0 : -1;
    if (block) *(frl_list_form *)to.address = (frl_list_form){block->bytes, count};
    for (size_t index = 0; status == 0 && index < count; index++) {
        frl_destination slot = {(char *)block->bytes + index * item->size, block, 0};
        if (frl_from_python(crossing, item, PyTuple_GET_ITEM(items, (Py_ssize_t)index), slot) < 0)
            status = frl_within(crossing, "item %zu", index);
    }
    Py_DECREF(items);
    return status;
}

static int frl_struct_from_python(frl_crossing *crossing, const frl_value_form *form, PyObject *value,
                                  frl_destination to) {
    int is_unshared = to.is_unshared && PyTuple_CheckExact(value) && Py_REFCNT(value) == 1;
    PyObject *items = PyAnySet_Check(value) ? (frl_expected(value, "a tuple"), NULL) : frl_items_of(value, "a tuple");
    if (!items) return -1;
    int status = PyTuple_GET_SIZE(items) == form->count
                     ? 0
                     : frl_fail(PyExc_ValueError, "expected %d values, got %zd", form->count, PyTuple_GET_SIZE(items));
    for (int index = 0; status == 0 && index < form->count; index++) {
        const frl_form_member *member = &form->members[index];
        frl_destination slot = {to.address + member->offset, to.parent, is_unshared};
        if (frl_from_python(crossing, member->form, PyTuple_GET_ITEM(items, index), slot) < 0)
            status = frl_within(crossing, "%s", member->label);
    }
    Py_DECREF(items);
    return status;
}

/* An array that Python has made for this result alone goes to the host as it is. Any other is copied. */
static int frl_array_from_python(frl_crossing *crossing, const frl_value_form *form, PyObject *value,
                                 frl_destination to) {
    enum { OWNS_DATA = 4, NEEDED = OWNS_DATA | FRL_NPY_C_ORDER | FRL_NPY_ALIGNED | FRL_NPY_WRITABLE };
    PyObject *dtype = frl_element_dtype(form);
    if (!dtype) return -1;
    const frl_ndarray *array = (frl_ndarray *)value;
    int is_free = to.is_unshared && Py_REFCNT(value) == 1 && Py_IS_TYPE(value, frl_numpy.array_type) &&
                  array->dtype == dtype && (array->flags & NEEDED) == NEEDED;
    PyObject *owned = is_free ? Py_NewRef(value) : frl_ask_loader("own_array", "(OO)", value, dtype);
    if (!owned) return -1;
    array = (frl_ndarray *)owned;
    int is_held = frl_check_ndim(form, array->rank) == 0 && frl_new_block(crossing, to.parent, 0, owned);
    static const size_t no_shape[1];
    if (is_held) {
        frl_array_form *out = (frl_array_form *)to.address;
        out->data = array->data;
        out->rank = array->rank;
        out->shape = array->rank ? (const size_t *)array->shape : no_shape;
    }
    Py_DECREF(owned);
    return is_held ? 0 : -1;
}

static int frl_plain_from_python(frl_crossing *crossing, const frl_value_form *form, PyObject *value,
                                 frl_destination to) {
    switch (form->kind) {
    case FRL_FORM_TEXT:
        return frl_text_from_python(crossing, value, to);
    case FRL_FORM_BYTES:
        return frl_bytes_from_python(crossing, value, to);
    case FRL_FORM_LIST:
        return frl_list_from_python(crossing, form->item, value, to);
    case FRL_FORM_ARRAY:
    case FRL_FORM_CONST_ARRAY:
        return frl_array_from_python(crossing, form, value, to);
    case FRL_FORM_HANDLE:
        return frl_new_handle(crossing, value, to.address);
    case FRL_FORM_STRUCT:
        return frl_struct_from_python(crossing, form, value, to);
    case FRL_FORM_NULLABLE:
    case FRL_FORM_FLAGGED:
        if (value == Py_None) return 0;
        if (form->kind == FRL_FORM_FLAGGED) to.address[form->item->size] = 1;
        return frl_from_python(crossing, form->item, value, to);
    default: {
        frl_type number = frl_number_type(form);
        return frl_get_scalar(value, &number, to.address);
    }
    }
}

static inline int frl_from_python(frl_crossing *crossing, frl_value_form *form, PyObject *value, frl_destination to) {
    if (FRL_UNLIKELY(form->adapter)) {
        PyObject *plain = frl_adapt(form, FRL_OUTWARD, value);
        int status = plain ? frl_plain_from_python(crossing, form, plain, to) : -1;
        Py_XDECREF(plain);
        return status;
    }
    if (form->kind == FRL_FORM_REAL && form->size == 8) return frl_get_double(value, (double *)to.address);
    if (form->kind == FRL_FORM_SIGNED && form->size == 8) return frl_get_llong(value, (long long *)to.address);
    return frl_plain_from_python(crossing, form, value, to);
}
