/* Making C++ objects. __new__ gives an empty shell, and __init__ runs the constructor, so a subclass can choose one. */

static PyObject *fr_cpp_new(PyTypeObject *python_type, PyObject *args FR_UNUSED, PyObject *keywords FR_UNUSED) {
    const fr_class *record = fr_class_of_type(python_type);
    int is_exact = python_type == record->state->python_type;
    fr_object *object = is_exact ? fr_new_object(python_type, &record->state->spare)
                                 : (fr_object *)python_type->tp_alloc(python_type, 0);
    if (!object) return NULL;
    object->type = record->type;
    object->address = NULL;
    object->extent = -1;
    object->flags = FR_CLOSED | FR_UNBUILT | (is_exact ? 0 : FR_TRACKED);
    int status = record->cpp->flags & FR_CPP_VALUE ? fr_give_storage(object, record) : fr_extras_of(object) ? 0 : -1;
    if (status < 0) Py_CLEAR(object);
    return (PyObject *)object;
}

int fr_is_subclassed(PyObject *self) {
    return Py_TYPE(self) != fr_class_of(((fr_object *)self)->type)->state->python_type;
}

int fr_require_subclass(PyObject *self, const char *why) {
    if (fr_is_subclassed(self)) return 0;
    return fr_fail(PyExc_TypeError, "%s %s, so only a subclass can be constructed", fr_short_name(Py_TYPE(self)), why);
}

void *fr_storage_of(PyObject *self) {
    return ((fr_object *)self)->address;
}

PyObject *fr_constructed(PyObject *self, void *address, fr_destructor destructor) {
    fr_object *object = (fr_object *)self;
    object->flags &= ~(FR_CLOSED | FR_UNBUILT);
    if (object->flags & FR_STORAGE) return Py_NewRef(self);
    object->address = address;
    object->extras->destructor = destructor;
    object->flags |= destructor ? FR_DELETABLE : 0;
    return fr_register(object) < 0 ? NULL : Py_NewRef(self);
}

PyObject *fr_keeping_for_new(PyObject *object, fr_span *span) {
    if (object && fr_keep_once(fr_kept_list((fr_object *)object), span, ((fr_object *)object)->address) < 0)
        Py_CLEAR(object);
    return object;
}

/* Sets an aggregate's fields from a constructor's arguments. */
static int fr_set_aggregate(PyObject *self, const char *names, PyObject *const *args, Py_ssize_t count,
                            PyObject *keywords) {
    PyObject *text = PyUnicode_FromString(names), *fields = text ? PyUnicode_Split(text, NULL, -1) : NULL;
    const char *class_name = fr_short_name(Py_TYPE(self));
    int status = fields ? 0 : -1;
    if (fields && count > PyList_GET_SIZE(fields))
        status = fr_fail(PyExc_TypeError, "%s() takes at most %zd positional arguments, got %zd", class_name,
                         PyList_GET_SIZE(fields), count);
    for (Py_ssize_t index = 0; status == 0 && index < count + (keywords ? PyTuple_GET_SIZE(keywords) : 0); index++) {
        PyObject *name = index < count ? PyList_GET_ITEM(fields, index) : PyTuple_GET_ITEM(keywords, index - count);
        Py_ssize_t position =
            index < count ? index : fr_find_name(PySequence_Fast_ITEMS(fields), PyList_GET_SIZE(fields), name);
        if (index >= count && position < count)
            status = fr_fail(PyExc_TypeError,
                             position < 0 ? "%s() has no field '%S'" : "%s() got multiple values for field '%S'",
                             class_name, name);
        else
            status = PyObject_SetAttr(self, name, args[index]);
    }
    Py_XDECREF(fields);
    Py_XDECREF(text);
    return status;
}

static int fr_construct(fr_object *object, PyObject *const *args, Py_ssize_t count, PyObject *keywords) {
    const fr_class *record = fr_class_of(object->type);
    const fr_cpp_class *cpp = record->cpp;
    if (!cpp->constructors)
        return fr_fail(PyExc_TypeError, "%s cannot be constructed: %s", record->name, cpp->no_constructor);
    /* Converting an argument can run Python code, which could call __init__ again. */
    if (!(object->flags & FR_UNBUILT) || object->pins)
        return fr_fail(PyExc_TypeError, "this %s has been constructed already", record->name);
    int is_copy =
        count == 1 && !keywords && fr_is_object(args[0]) && fr_derives_from((fr_object *)args[0], object->type);
    int is_by_field = cpp->aggregate_fields && !is_copy && (count || keywords);
    object->pins++;
    PyObject *result = fr_dispatch(cpp->constructors, (PyObject *)object, args, is_by_field ? 0 : count,
                                   is_by_field ? NULL : keywords);
    object->pins--;
    if (!result) return -1;
    Py_DECREF(result);
    return is_by_field ? fr_set_aggregate((PyObject *)object, cpp->aggregate_fields, args, count, keywords) : 0;
}

static PyObject *fr_cpp_vectorcall(PyTypeObject *python_type, PyObject *const *args, size_t count, PyObject *keywords) {
    PyObject *object = fr_cpp_new(python_type, NULL, NULL);
    if (object && fr_construct((fr_object *)object, args, PyVectorcall_NARGS(count), keywords) < 0) Py_CLEAR(object);
    return object;
}

static PyObject *fr_cpp_init_method(fr_object *object, PyTypeObject *defining_class, PyObject *const *args,
                                    size_t count, PyObject *keywords) {
    /* A Python class can derive from several C++ classes, but its object is only ever one of them. */
    if (fr_class_of_type(defining_class) != fr_class_of(object->type)) {
        fr_fail(PyExc_TypeError, "the C++ part of this %s is a %s, which %s.__init__() cannot construct",
                fr_short_name(Py_TYPE(object)), fr_class_of(object->type)->name, fr_short_name(defining_class));
        return NULL;
    }
    return fr_construct(object, args, PyVectorcall_NARGS(count), keywords) < 0 ? NULL : fr_none();
}
