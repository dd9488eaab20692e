/* The functions of `ffi` that make, convert and own pointers. */

static PyObject *frl_ffi_new(PyObject *self FRL_UNUSED, PyObject *args, PyObject *keywords) {
    static char *names[] = {"", "n", NULL};
    PyObject *value;
    Py_ssize_t count = 1;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "O|n:new", names, &value, &count)) return NULL;
    const frl_type *type = frl_resolve_sized_type(value);
    if (type && count < 0) frl_fail(PyExc_ValueError, "new() cannot make %zd elements", count);
    return type && count >= 0 ? (PyObject *)frl_new_array(type, count) : NULL;
}

/* NumPy's integers are buffers as well, and its arrays have __index__. */
static int frl_is_whole_number(PyObject *value) {
    return PyIndex_Check(value) && !PySequence_Check(value);
}

/* Any value that has an address. The span holds the value, if that is what keeps the memory alive. */
static int frl_locate(PyObject *value, frl_span *span) {
    const frl_function *function = frl_bound_function(value);
    if (function && function->native) {
        frl_lend_raw(span, (void *)function->native);
        return 0;
    }
    if (value == Py_None || frl_is_object(value))
        return frl_get_pointer(value, span, &frl_void_type, FRL_NULLABLE | FRL_LET_GO);
    if (frl_is_whole_number(value)) return frl_get_address(value, span);

    void *address = NULL;
    int found = frl_foreign_address(value, &address);
    if (found) {
        frl_lend_raw(span, address);
        span->source = value;
        return found < 0 ? -1 : 0;
    }
    if (!PyObject_CheckBuffer(value)) return frl_expected(value, "a pointer, a struct, a buffer or an address");
    frl_strided array;
    int status = frl_open_buffer(value, span, &array);
    if (status == 0 && !frl_is_contiguous(&array, 0) && !frl_is_contiguous(&array, 1))
        status = frl_fail(PyExc_ValueError, "expected contiguous memory");
    if (status < 0) {
        frl_release(span);
        return -1;
    }
    span->data = array.data;
    span->size = frl_item_count(&array) * array.item_size;
    span->traits = array.is_read_only ? FRL_SPAN_READ_ONLY : 0;
    return 0;
}

static PyObject *frl_ffi_address(PyObject *self FRL_UNUSED, PyObject *value) {
    if (frl_is_object(value)) frl_expose((frl_object *)value);
    frl_span span;
    frl_prepare(&span);
    if (frl_locate(value, &span) < 0) return NULL;
    frl_release(&span);
    return PyLong_FromVoidPtr(span.data);
}

static PyObject *frl_cast_span(frl_span *span, const frl_type *target, unsigned flags) {
    if (!span->data || !span->source) return frl_from_pointer(span->data, target, flags, NULL, NULL);
    if (span->size >= 0 && (size_t)span->size < target->size && target->kind == FRL_RECORD) {
        frl_fail(PyExc_ValueError, "%s needs %zu bytes, but the memory has %zd", target->name, target->size,
                 span->size);
        return NULL;
    }
    frl_make make = target->kind == FRL_RECORD ? FRL_MAKE_INSTANCE : FRL_MAKE_POINTER;
    frl_object *owned = frl_find_owned(span->data), *source = frl_object_in(span);
    if (owned && make == FRL_MAKE_INSTANCE && !((flags | owned->flags) & FRL_CONST) &&
        frl_stands_for(owned, make, target))
        return Py_NewRef(owned);
    PyObject *owner = source ? Py_NewRef(source) : (PyObject *)frl_keeper_of(span);
    /* Another binding's pointer is only kept alive: the memory behind it may well be C's to free. */
    if (source || span->size >= 0) flags |= FRL_VIEW;
    if (span->traits & FRL_SPAN_READ_ONLY) flags |= FRL_CONST | FRL_FROZEN;
    frl_object *result = owner ? frl_wrap(make, target, span->data, span->size, flags, owner) : NULL;
    Py_XDECREF(owner);
    return (PyObject *)result;
}

static PyObject *frl_ffi_cast(PyObject *self FRL_UNUSED, PyObject *args) {
    PyObject *name, *value;
    int is_const;
    const frl_type *target =
        PyArg_ParseTuple(args, "OO:cast", &name, &value) ? frl_resolve_type(name, &is_const) : NULL;
    if (!target) return NULL;
    /* A function type usually has a name only as a pointer. */
    if (target->kind == FRL_POINTER && target->target->kind == FRL_FUNCTION) target = target->target;
    frl_span span;
    frl_prepare(&span);
    PyObject *result = frl_locate(value, &span) < 0 ? NULL : frl_cast_span(&span, target, is_const ? FRL_CONST : 0);
    frl_release(&span);
    return result;
}

static PyObject *frl_ffi_string(PyObject *self FRL_UNUSED, PyObject *args, PyObject *keywords) {
    static char *names[] = {"", "n", NULL};
    PyObject *value, *length = Py_None;
    Py_ssize_t count = 0;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "O|O:string", names, &value, &length)) return NULL;
    if (length != Py_None && frl_get_index(length, &count) < 0) return NULL;
    const frl_type *unit = frl_is_object(value) ? frl_element_type(((frl_object *)value)->type) : &frl_byte_type;
    if (frl_is_whole_number(value) || (!frl_is_byte(unit) && !frl_is_text_unit(unit))) {
        frl_expected(value, "a pointer to characters");
        return NULL;
    }
    frl_span span;
    frl_prepare(&span);
    if (frl_locate(value, &span) < 0) return NULL;
    PyObject *text = NULL;
    if (!span.data)
        frl_fail(PyExc_ValueError, "NULL points to nothing");
    else if (count < 0 || (span.size >= 0 && count > span.size / (Py_ssize_t)unit->size))
        frl_fail(PyExc_ValueError, "the memory does not hold %zd characters", count);
    else
        text = length == Py_None ? frl_load_text(unit, span.data, span.size) : frl_decode(unit, span.data, count);
    frl_release(&span);
    return text;
}

static PyObject *frl_ffi_errno(PyObject *self FRL_UNUSED, PyObject *unused FRL_UNUSED) {
    return PyLong_FromLong(frl_this_thread()->last_errno);
}

#ifdef _WIN32
static PyObject *frl_ffi_winerror(PyObject *self FRL_UNUSED, PyObject *unused FRL_UNUSED) {
    return PyLong_FromUnsignedLong(frl_this_thread()->last_winerror);
}
#endif

static int frl_take_ownership(frl_object *object, PyObject *free_callable) {
    if (!PyCallable_Check(free_callable)) return frl_expected(free_callable, "a function that frees it");
    if (frl_check_arity(free_callable, 1) < 0 || frl_check_open(object) < 0) return -1;
    frl_object *allocation = frl_allocation_of(object);
    if (!allocation) return -1;
    if (frl_is_owned(allocation) && !(allocation->flags & FRL_GUESSED))
        return frl_fail(PyExc_ValueError, "this %s is owned already", frl_short_name(Py_TYPE(object)));
    /* A cast of it, or of an alias, must not free it as well. */
    frl_object *rival = frl_find_owned(object->address);
    if (rival && rival != object) {
        if (!(rival->flags & FRL_GUESSED))
            return frl_fail(PyExc_ValueError, "another object owns this address already");
        frl_give_up_ownership(rival);
        /* As an alias that its own cast pins, it would stop that from ever being freed. */
        if (rival->flags & FRL_BARE) frl_unregister(rival);
    }
    if (!frl_extras_of(object)) return -1;
    /* It may now outlive the object that has kept things on its behalf. */
    frl_gather_keepers(object);
    object->extras->destructor = frl_free;
    Py_XSETREF(object->extras->free_callable, Py_NewRef(free_callable));
    object->flags &= ~(FRL_GUESSED | FRL_MANUAL | FRL_DISOWNED | FRL_TENTATIVE | FRL_BARE);
    frl_track(object);
    return frl_register(object);
}

static PyObject *frl_ffi_own(PyObject *self FRL_UNUSED, PyObject *args) {
    PyObject *value, *free_callable;
    if (!PyArg_ParseTuple(args, "OO:own", &value, &free_callable)) return NULL;
    if (value == Py_None) Py_RETURN_NONE;
    if (!frl_is_object(value) || value == frl_shared->null) {
        frl_expected(value, "a pointer that C returned");
        return NULL;
    }
    return frl_take_ownership((frl_object *)value, free_callable) < 0 ? NULL : Py_NewRef(value);
}
