/* The host's arrays, which Python has for the length of a call. */

static PyObject *frl_lend_to_python(frl_crossing *crossing, const frl_value_form *form, const frl_array_form *given) {
    PyObject *dtype = frl_element_dtype(form);
    if (!dtype) return NULL;
    if (given->rank < 0 || given->rank > FRL_MAX_RANK)
        return PyErr_Format(PyExc_ValueError, "ndim is %d, and must be from 0 to %d", given->rank, FRL_MAX_RANK);
    if (given->rank > 0 && !given->shape) return PyErr_Format(PyExc_ValueError, "the shape is NULL");
    if (frl_check_ndim(form, given->rank) < 0) return NULL;
    size_t size = form->item->size;
    for (int axis = 0; axis < given->rank; axis++)
        size *= given->shape[axis];
    if (!given->data && size) return PyErr_Format(PyExc_ValueError, "the data is NULL");

    /* NumPy would allocate for NULL. It also refuses a shape whose size overflows. */
    static max_align_t nothing;
    PyObject *array = frl_numpy.new_array(frl_numpy.array_type, Py_NewRef(dtype), given->rank,
                                          (const Py_ssize_t *)given->shape, NULL, given->data ? given->data : &nothing,
                                          form->kind == FRL_FORM_ARRAY ? FRL_NPY_WRITABLE : 0, NULL);
    if (!array) return NULL;
    /* With no base at all, NumPy would let Python make a read-only array writable. */
    ((frl_ndarray *)array)->base = Py_NewRef(Py_None);
    if (frl_add_word(&crossing->loans, size) == 0 && frl_add_word(&crossing->loans, (uintptr_t)array) == 0)
        return Py_NewRef(array);
    Py_DECREF(array);
    return NULL;
}

/* Moves a kept array and its views to a copy, so that using them later does not touch what the host may have freed. */
static void frl_move_off_host(frl_ndarray *array, size_t size) {
    PyObject *copy = PyByteArray_FromStringAndSize(array->data, (Py_ssize_t)size);
    PyObject *views = copy ? frl_ask_loader("views_of", "(O)", array) : NULL;
    for (Py_ssize_t index = 0; views && index < PyList_GET_SIZE(views); index++) {
        frl_ndarray *view = (frl_ndarray *)PyList_GET_ITEM(views, index);
        view->data = PyByteArray_AS_STRING(copy) + (view->data - array->data);
    }
    if (copy) {
        array->data = PyByteArray_AS_STRING(copy);
        Py_SETREF(array->base, copy);
    }
    Py_XDECREF(views);
    PyErr_Clear();
}

/* A cycle may be all that holds the array. The young generations are quick to search, and it is usually there. */
static FRL_COLD void frl_collect_garbage(PyObject *array) {
    PyObject *collect = frl_import_from("gc", "collect");
    for (int generation = 1; collect && generation <= 2 && Py_REFCNT(array) > 1; generation++) {
        Py_XDECREF(PyObject_CallFunction(collect, "i", generation));
        PyErr_Clear();
    }
    Py_XDECREF(collect);
    PyErr_Clear();
}

/* Returns whether Python has kept any. A view refers to the array that it is of, so that counts too. */
static inline int frl_end_loans(frl_crossing *crossing) {
    int is_any_kept = 0;
    for (size_t index = 1; index < crossing->loans.count; index += 2) {
        PyObject *array = (PyObject *)frl_word_at(&crossing->loans, index);
        if (FRL_UNLIKELY(Py_REFCNT(array) > 1) && !is_any_kept) frl_collect_garbage(array);
        if (FRL_UNLIKELY(Py_REFCNT(array) > 1)) {
            frl_move_off_host((frl_ndarray *)array, frl_word_at(&crossing->loans, index - 1));
            is_any_kept = 1;
        }
        Py_DECREF(array);
    }
    frl_free_words(&crossing->loans);
    return is_any_kept;
}
