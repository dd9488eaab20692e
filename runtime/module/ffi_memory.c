/* The functions of `ffi` that make, convert and own pointers. */

static PyObject *fr_ffi_new(PyObject *self FR_UNUSED, PyObject *args, PyObject *keywords) {
    static char *names[] = {"", "n", NULL};
    PyObject *value;
    Py_ssize_t count = 1;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "O|n:new", names, &value, &count)) return NULL;
    const fr_type *type = fr_resolve_sized_type(value);
    if (type && count < 0) fr_fail(PyExc_ValueError, "new() cannot make %zd elements", count);
    return type && count >= 0 ? (PyObject *)fr_new_array(type, count) : NULL;
}

/* Any value that has an address. The span holds the value, if that is what keeps the memory alive. */
static int fr_locate(PyObject *value, fr_span *span) {
    const fr_function *function = fr_bound_function(value);
    if (function && function->native) {
        fr_lend_raw(span, (void *)function->native);
        return 0;
    }
    if (value == Py_None || fr_is_object(value)) return fr_get_pointer(value, span, &fr_void_type, FR_NULLABLE);
    /* NumPy's integers are buffers as well, and its arrays have __index__. */
    if (PyIndex_Check(value) && !PySequence_Check(value)) return fr_get_address(value, span);

    void *address = NULL;
    int found = fr_foreign_address(value, &address);
    if (found) {
        fr_lend_raw(span, address);
        span->source = value;
        return found < 0 ? -1 : 0;
    }
    if (!PyObject_CheckBuffer(value)) return fr_expected(value, "a pointer, a struct, a buffer or an address");
    fr_strided array;
    int status = fr_open_buffer(value, span, &array);
    if (status == 0 && !fr_is_contiguous(&array, 0) && !fr_is_contiguous(&array, 1))
        status = fr_fail(PyExc_ValueError, "expected contiguous memory");
    if (status < 0) {
        fr_release(span);
        return -1;
    }
    span->data = array.data;
    span->size = fr_item_count(&array) * array.item_size;
    span->traits = array.is_read_only ? FR_SPAN_READ_ONLY : 0;
    return 0;
}

static PyObject *fr_ffi_address(PyObject *self FR_UNUSED, PyObject *value) {
    fr_span span;
    fr_prepare(&span);
    if (fr_locate(value, &span) < 0) return NULL;
    fr_release(&span);
    return PyLong_FromVoidPtr(span.data);
}

static PyObject *fr_cast_span(fr_span *span, const fr_type *target, unsigned flags) {
    if (!span->data || !span->source) return fr_from_pointer(span->data, target, flags, NULL, NULL);
    if (span->size >= 0 && (size_t)span->size < target->size && target->kind == FR_RECORD) {
        fr_fail(PyExc_ValueError, "%s needs %zu bytes, but the memory has %zd", target->name, target->size, span->size);
        return NULL;
    }
    fr_make make = target->kind == FR_RECORD ? FR_MAKE_INSTANCE : FR_MAKE_POINTER;
    fr_object *owned = fr_find_owned(span->data), *source = fr_object_in(span);
    if (owned && make == FR_MAKE_INSTANCE && !((flags | owned->flags) & FR_CONST) && fr_stands_for(owned, make, target))
        return Py_NewRef(owned);
    PyObject *owner = source ? Py_NewRef(source) : (PyObject *)fr_keeper_of(span);
    /* Another binding's pointer is only kept alive: the memory behind it may well be C's to free. */
    if (source || span->size >= 0) flags |= FR_VIEW;
    if (span->traits & FR_SPAN_READ_ONLY) flags |= FR_CONST | FR_FROZEN;
    fr_object *result = owner ? fr_wrap(make, target, span->data, span->size, flags, owner) : NULL;
    Py_XDECREF(owner);
    return (PyObject *)result;
}

static PyObject *fr_ffi_cast(PyObject *self FR_UNUSED, PyObject *args) {
    PyObject *name, *value;
    int is_const;
    const fr_type *target = PyArg_ParseTuple(args, "OO:cast", &name, &value) ? fr_resolve_type(name, &is_const) : NULL;
    if (!target) return NULL;
    /* A function type usually has a name only as a pointer. */
    if (target->kind == FR_POINTER && target->target->kind == FR_FUNCTION) target = target->target;
    fr_span span;
    fr_prepare(&span);
    PyObject *result = fr_locate(value, &span) < 0 ? NULL : fr_cast_span(&span, target, is_const ? FR_CONST : 0);
    fr_release(&span);
    return result;
}

static PyObject *fr_ffi_string(PyObject *self FR_UNUSED, PyObject *args, PyObject *keywords) {
    static char *names[] = {"", "n", NULL};
    PyObject *value, *length = Py_None;
    Py_ssize_t count = 0;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "O|O:string", names, &value, &length)) return NULL;
    if (length != Py_None && fr_get_index(length, &count) < 0) return NULL;
    const fr_type *unit = fr_is_object(value) ? fr_element_type(((fr_object *)value)->type) : &fr_byte_type;
    if (PyLong_Check(value) || (!fr_is_byte(unit) && !fr_is_text_unit(unit))) {
        fr_expected(value, "a pointer to characters");
        return NULL;
    }
    fr_span span;
    fr_prepare(&span);
    if (fr_locate(value, &span) < 0) return NULL;
    PyObject *text = NULL;
    if (!span.data)
        fr_fail(PyExc_ValueError, "NULL points to nothing");
    else if (count < 0 || (span.size >= 0 && count > span.size / (Py_ssize_t)unit->size))
        fr_fail(PyExc_ValueError, "the memory does not hold %zd characters", count);
    else
        text = length == Py_None ? fr_load_text(unit, span.data, span.size) : fr_decode(unit, span.data, count);
    fr_release(&span);
    return text;
}

static PyObject *fr_ffi_errno(PyObject *self FR_UNUSED, PyObject *unused FR_UNUSED) {
    return PyLong_FromLong(fr_this_thread()->last_errno);
}

static int fr_take_ownership(fr_object *object, PyObject *free_callable) {
    if (!PyCallable_Check(free_callable)) return fr_expected(free_callable, "a function that frees it");
    if (fr_check_arity(free_callable, 1) < 0 || fr_check_open(object) < 0) return -1;
    fr_object *allocation = fr_allocation_of(object);
    if (!allocation) return -1;
    if (fr_is_owned(allocation) && !(allocation->flags & FR_GUESSED))
        return fr_fail(PyExc_ValueError, "this %s is owned already", fr_short_name(Py_TYPE(object)));
    /* A cast of it, or of an alias, must not free it as well. */
    fr_object *rival = fr_find_owned(object->address);
    if (rival && rival != object) {
        if (!(rival->flags & FR_GUESSED)) return fr_fail(PyExc_ValueError, "another object owns this address already");
        fr_give_up_ownership(rival);
    }
    if (!fr_extras_of(object)) return -1;
    /* It may now outlive the object that has kept things on its behalf. */
    fr_gather_keepers(object);
    object->extras->destructor = fr_free;
    Py_XSETREF(object->extras->free_callable, Py_NewRef(free_callable));
    object->flags &= ~(FR_GUESSED | FR_MANUAL | FR_DISOWNED);
    fr_track(object);
    return fr_register(object);
}

static PyObject *fr_ffi_own(PyObject *self FR_UNUSED, PyObject *args) {
    PyObject *value, *free_callable;
    if (!PyArg_ParseTuple(args, "OO:own", &value, &free_callable)) return NULL;
    if (value == Py_None) Py_RETURN_NONE;
    if (!fr_is_object(value) || value == fr_shared->null) {
        fr_expected(value, "a pointer that C returned");
        return NULL;
    }
    return fr_take_ownership((fr_object *)value, free_callable) < 0 ? NULL : Py_NewRef(value);
}
