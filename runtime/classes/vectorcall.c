/* Constructs a struct in one step, with no tuple of arguments. The stable ABI of 3.11 has no such call. */

static inline frl_class *frl_class_of_exact_type(const PyTypeObject *python_type) {
    return ((frl_accessors *)((char *)python_type->tp_getset - offsetof(frl_accessors, definitions)))->record;
}

static FRL_NOINLINE PyObject *frl_construct_record(const frl_class *record, PyObject *const *args, size_t count,
                                                   PyObject *keywords) {
    frl_object *object = frl_new_record(record);
    if (!object) return NULL;
    size_t stored = 0;
    if (!keywords && count <= record->field_count)
        while (stored < count && frl_store_quickly(record->state->quick_fields[stored], object->address, args[stored]))
            stored++;
    if ((keywords || stored < count) && frl_initialize(object, args, (Py_ssize_t)count, keywords) < 0) Py_CLEAR(object);
    return (PyObject *)object;
}

/* Fills a spare object while it is still on its list, so there is nothing to undo if a value needs the general path. */
static FRL_NOINLINE PyObject *frl_record_vectorcall(PyTypeObject *python_type, PyObject *const *args,
                                                    size_t flagged_count, PyObject *keywords) {
    const frl_class *record = frl_class_of_exact_type(python_type);
    frl_class_state *state = record->state;
    size_t count = (size_t)PyVectorcall_NARGS(flagged_count);
    if (FRL_UNLIKELY(keywords || count > record->field_count || !frl_has_spare_record(state)))
        return frl_construct_record(record, args, count, keywords);
    frl_object *object = state->spare.first;
    const frl_quick_field *fields = state->quick_fields;
    frl_clear_inline_storage(object, record->type->size);
    for (size_t index = 0; index < count; index++)
        if (FRL_UNLIKELY(!frl_store_quickly(fields[index], frl_inline_storage(object), args[index])))
            return frl_construct_record(record, args, count, NULL);
    return frl_take_spare_record(state, record->type);
}

/* For points, colours and the like, which need neither zeroing nor a look at each field. */
static PyObject *frl_doubles_vectorcall(PyTypeObject *python_type, PyObject *const *args, size_t flagged_count,
                                        PyObject *keywords) {
    const frl_class *record = frl_class_of_exact_type(python_type);
    frl_class_state *state = record->state;
    size_t count = (size_t)PyVectorcall_NARGS(flagged_count), index = 0;
    if (FRL_UNLIKELY(keywords || count != state->double_count || !state->spare.first))
        return frl_record_vectorcall(python_type, args, flagged_count, keywords);
    double *fields = (double *)frl_inline_storage(state->spare.first);
    do {
        if (FRL_UNLIKELY(!PyFloat_CheckExact(args[index])))
            return frl_record_vectorcall(python_type, args, flagged_count, NULL);
        fields[index] = PyFloat_AS_DOUBLE(args[index]);
    } while (++index < count);
    return frl_take_spare_record(state, record->type);
}
