/* NumPy dtypes for C types, and whether a record array has a struct's layout. */

/* Takes over `description`. */
static PyObject *frl_call_dtype(PyObject *description) {
    PyObject *constructor = description ? frl_import_from("numpy", "dtype") : NULL;
    PyObject *dtype = constructor ? PyObject_CallOneArg(constructor, description) : NULL;
    Py_XDECREF(constructor);
    Py_XDECREF(description);
    return dtype;
}

/* Takes over `item`. */
static int frl_append_item(PyObject *list, PyObject *item) {
    int status = list && item ? PyList_Append(list, item) : -1;
    Py_XDECREF(item);
    return status;
}

static PyObject *frl_record_dtype(const frl_type *type) {
    const frl_class *record = frl_class_of(type);
    PyObject *names = PyList_New(0), *formats = PyList_New(0), *offsets = PyList_New(0), *dtype = NULL;
    size_t end = 0;
    for (const frl_field *field = record->fields; field < record->fields + record->field_count; field++) {
        if (!frl_is_laid_out(field, end)) continue;
        if (frl_append_item(names, PyUnicode_FromString(field->name)) < 0 ||
            frl_append_item(formats, frl_dtype(field->type)) < 0 ||
            frl_append_item(offsets, PyLong_FromSize_t(field->offset)) < 0)
            goto done;
        end = field->offset + field->type->size;
    }
    dtype = frl_call_dtype(Py_BuildValue("{sOsOsOsn}", "names", names, "formats", formats, "offsets", offsets,
                                         "itemsize", (Py_ssize_t)type->size));
done:
    Py_XDECREF(names);
    Py_XDECREF(formats);
    Py_XDECREF(offsets);
    return dtype;
}

static PyObject *frl_array_dtype(const frl_type *type) {
    Py_ssize_t shape[FRL_MAX_RANK];
    int rank = 0;
    const frl_type *leaf = frl_leaf_type(type, shape, &rank);
    PyObject *element =
        leaf->kind == FRL_CHAR ? frl_call_dtype(PyUnicode_FromFormat("S%zd", shape[--rank])) : frl_dtype(leaf);
    if (!element || !rank) return element;
    return frl_call_dtype(Py_BuildValue("NN", element, frl_shape_tuple(rank, shape)));
}

static PyObject *frl_dtype(const frl_type *type) {
    if (frl_check_plain_bytes(type) < 0) return NULL;
    if (!frl_numpy.array_type && frl_load_numpy() < 0) return NULL;
    if (frl_scalar_dtype(type)) return Py_NewRef(frl_scalar_dtype(type));
    if (type->kind == FRL_POINTER || type->kind == FRL_OBJECT)
        return Py_NewRef(frl_numpy.dtypes[FRL_UNSIGNED][type->size]);
    if (!type->size) {
        frl_fail(PyExc_TypeError, "%s has no size, and so no dtype", type->name);
        return NULL;
    }
    if (type->kind == FRL_ARRAY) return frl_array_dtype(type);
    if (type->kind != FRL_RECORD) return frl_call_dtype(PyUnicode_FromFormat("V%zu", type->size));
    frl_class_state *state = frl_class_of(type)->state;
    if (!state->dtype) state->dtype = frl_record_dtype(type);
    return Py_XNewRef(state->dtype);
}

/* An integer attribute, or -1 on failure. */
static Py_ssize_t frl_size_attribute(PyObject *object, const char *name) {
    PyObject *value = PyObject_GetAttrString(object, name);
    Py_ssize_t size = value ? PyLong_AsSsize_t(value) : -1;
    Py_XDECREF(value);
    return size;
}

static int frl_dtype_fits(PyObject *dtype, const frl_type *type);

/* `entry` is (dtype, offset). It has to fit the C field of its name, or if there is none, a field at its offset. */
static int frl_member_fits(PyObject *name, PyObject *entry, const frl_class *record) {
    size_t offset = PyLong_AsSize_t(PyTuple_GET_ITEM(entry, 1));
    Py_ssize_t named = frl_find_name(record->state->field_names, (Py_ssize_t)record->field_count, name);
    for (size_t index = 0; index < record->field_count; index++) {
        const frl_field *field = &record->fields[index];
        if ((named >= 0 && (size_t)named != index) || field->offset != offset || field->flags & FRL_FIELD_BITS)
            continue;
        int fits = frl_dtype_fits(PyTuple_GET_ITEM(entry, 0), field->type);
        if (fits) return fits;
    }
    return 0;
}

static int frl_members_fit(PyObject *dtype, const frl_class *record) {
    PyObject *fields = PyObject_GetAttrString(dtype, "fields");
    PyObject *items = fields && fields != Py_None ? PyMapping_Items(fields) : NULL;
    int fits = items ? 1 : PyErr_Occurred() ? -1 : 0;
    for (Py_ssize_t index = 0; fits > 0 && index < PyList_GET_SIZE(items); index++) {
        PyObject *item = PyList_GET_ITEM(items, index);
        fits = frl_member_fits(PyTuple_GET_ITEM(item, 0), PyTuple_GET_ITEM(item, 1), record);
    }
    /* A field that the dtype lacks would be read from its padding. */
    Py_ssize_t needed = 0;
    size_t end = 0;
    for (const frl_field *field = record->fields; field < record->fields + record->field_count; field++) {
        if (!frl_is_laid_out(field, end)) continue;
        end = field->offset + field->type->size;
        needed++;
    }
    if (fits > 0 && PyList_GET_SIZE(items) < needed) fits = 0;
    Py_XDECREF(items);
    Py_XDECREF(fields);
    return fits;
}

/* Whether a plain char or an enum has a sign is the compiler's choice, which a user need not know. */
static int frl_takes_either_sign(const frl_type *type) {
    return type->kind == FRL_CHAR || ((type->kind == FRL_SIGNED || type->kind == FRL_UNSIGNED) && type->detail);
}

/* For a dtype with no fields or dimensions. Strings and raw bytes stand for any run of bytes. */
static int frl_leaf_fits(PyObject *dtype, const frl_type *leaf) {
    PyObject *kind = PyObject_GetAttrString(dtype, "kind"), *expected = kind ? frl_dtype(leaf) : NULL;
    int fits = expected ? PyObject_RichCompareBool(dtype, expected, Py_EQ) : -1;
    Py_UCS4 letter = fits == 0 ? PyUnicode_ReadChar(kind, 0) : 0;
    if (letter == 'S' || letter == 'V') {
        fits = frl_is_byte(leaf) || !frl_scalar_format(leaf);
    } else if ((letter == 'i' || letter == 'u') && frl_takes_either_sign(leaf)) {
        PyObject *same_size = frl_numpy.dtypes[letter == 'i' ? FRL_SIGNED : FRL_UNSIGNED][leaf->size];
        fits = same_size ? PyObject_RichCompareBool(dtype, same_size, Py_EQ) : 0;
    }
    Py_XDECREF(expected);
    Py_XDECREF(kind);
    return fits;
}

/* 1 if it has the type's layout, 0 if not, -1 on failure. */
static int frl_dtype_fits(PyObject *dtype, const frl_type *type) {
    Py_ssize_t size = frl_size_attribute(dtype, "itemsize");
    if (size < 0) return -1;
    if ((size_t)size != type->size) return 0;
    const frl_type *leaf = frl_leaf_type(type, NULL, NULL);
    PyObject *element = PyObject_GetAttrString(dtype, "base");
    if (!element) return -1;
    int fits = leaf->kind != FRL_RECORD ? frl_leaf_fits(element, leaf)
               : frl_size_attribute(element, "itemsize") != (Py_ssize_t)leaf->size
                   ? 0
                   : frl_members_fit(element, frl_class_of(leaf));
    Py_DECREF(element);
    return fits;
}

/* Checks that the items of `value`, which has exported `array`, are structs of this type. */
static int frl_check_record_items(PyObject *value, const frl_strided *array, const frl_type *type) {
    PyObject *source = PyMemoryView_Check(value) && array->kind == FRL_RECORD ? frl_memoryview_source(value) : NULL;
    if (source) value = source;
    if (frl_is_object(value) && frl_same_type(frl_leaf_type(((frl_object *)value)->type, NULL, NULL), type)) return 0;
    if (!frl_is_ndarray(value) || !type->size) return frl_expected(value, "%s", frl_class_of(type)->name);

    /* NumPy's own format string leaves out the padding at the end of a nested struct, so the dtype decides. */
    frl_class_state *state = frl_class_of(type)->state;
    PyObject *dtype = ((frl_ndarray *)value)->dtype;
    if (dtype == state->dtype || dtype == state->accepted_dtype) return 0;
    int fits = frl_dtype_fits(dtype, type);
    if (fits > 0) Py_XSETREF(state->accepted_dtype, Py_NewRef(dtype));
    if (fits) return fits > 0 ? 0 : -1;
    return frl_fail(PyExc_TypeError,
                    "expected an array of %s, got dtype %S, whose types, offsets or size differ; "
                    "ffi.dtype(%s) gives the right one",
                    frl_class_of(type)->name, dtype, frl_class_of(type)->name);
}
