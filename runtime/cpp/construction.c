/* Making C++ objects. __new__ gives an empty shell, and __init__ runs the constructor, so a subclass can choose one. */

static PyObject *frl_cpp_new(PyTypeObject *python_type, PyObject *args FRL_UNUSED, PyObject *keywords FRL_UNUSED) {
    const frl_class *record = frl_class_of_type(python_type);
    int is_exact = python_type == record->state->python_type;
    frl_object *object = is_exact ? frl_new_object(python_type, &record->state->spare)
                                  : (frl_object *)FRL_SLOT(python_type, alloc)(python_type, 0);
    if (!object) return NULL;
    object->type = record->type;
    object->address = NULL;
    object->extent = -1;
    object->flags = FRL_CLOSED | FRL_UNBUILT | (is_exact ? 0 : FRL_TRACKED);
    int status = record->cpp->flags & FRL_CPP_VALUE ? frl_give_storage(object, record) : frl_extras_of(object) ? 0 : -1;
    if (status < 0) Py_CLEAR(object);
    return (PyObject *)object;
}

int frl_is_subclassed(PyObject *self) {
    return Py_TYPE(self) != frl_class_of(((frl_object *)self)->type)->state->python_type;
}

int frl_require_subclass(PyObject *self, const char *why) {
    if (frl_is_subclassed(self)) return 0;
    return frl_fail(PyExc_TypeError, "%s %s, so only a subclass can be constructed", frl_short_name(Py_TYPE(self)),
                    why);
}

void *frl_storage_of(PyObject *self) {
    return ((frl_object *)self)->address;
}

PyObject *frl_constructed(PyObject *self, void *address, frl_destructor destructor) {
    frl_object *object = (frl_object *)self;
    object->flags &= ~(FRL_CLOSED | FRL_UNBUILT);
    if (object->flags & FRL_STORAGE) return Py_NewRef(self);
    object->address = address;
    object->extras->destructor = destructor;
    object->flags |= destructor ? FRL_DELETABLE : 0;
    return frl_register(object) < 0 ? NULL : Py_NewRef(self);
}

PyObject *frl_keeping_for_new(PyObject *object, frl_span *span) {
    if (object && frl_keep_once(frl_kept_list((frl_object *)object), span, ((frl_object *)object)->address) < 0)
        Py_CLEAR(object);
    return object;
}

PyObject *frl_keeping_alike(PyObject *copy, const frl_span *original) {
    if (copy && frl_object_in(original) && frl_keep_alike((frl_object *)copy, frl_object_in(original)) < 0)
        Py_CLEAR(copy);
    return copy;
}

/* Sets an aggregate's fields from a constructor's arguments. */
static int frl_set_aggregate(PyObject *self, const char *names, PyObject *const *args, Py_ssize_t count,
                             PyObject *keywords) {
    PyObject *text = PyUnicode_FromString(names), *fields = text ? PyUnicode_Split(text, NULL, -1) : NULL;
    if (fields) Py_SETREF(fields, PyList_AsTuple(fields));
    const char *class_name = frl_short_name(Py_TYPE(self));
    int status = fields ? 0 : -1;
    if (fields && count > PyTuple_GET_SIZE(fields))
        status = frl_fail(PyExc_TypeError, "%s() takes at most %zd positional arguments, got %zd", class_name,
                          PyTuple_GET_SIZE(fields), count);
    for (Py_ssize_t index = 0; status == 0 && index < count + (keywords ? PyTuple_GET_SIZE(keywords) : 0); index++) {
        PyObject *name = index < count ? PyTuple_GET_ITEM(fields, index) : PyTuple_GET_ITEM(keywords, index - count);
        Py_ssize_t position = index < count ? index : frl_find_name_in(fields, name);
        if (index >= count && position < count)
            status = frl_fail(PyExc_TypeError,
                              position < 0 ? "%s() has no field '%S'" : "%s() got multiple values for field '%S'",
                              class_name, name);
        else
            status = PyObject_SetAttr(self, name, args[index]);
    }
    Py_XDECREF(fields);
    Py_XDECREF(text);
    return status;
}

static int frl_construct(frl_object *object, PyObject *const *args, Py_ssize_t count, PyObject *keywords) {
    const frl_class *record = frl_class_of(object->type);
    const frl_cpp_class *cpp = record->cpp;
    if (!cpp->constructors)
        return frl_fail(PyExc_TypeError, "%s cannot be constructed: %s", record->name, cpp->no_constructor);
    /* Converting an argument can run Python code, which could call __init__ again. */
    if (!(object->flags & FRL_UNBUILT) || object->pins)
        return frl_fail(PyExc_TypeError, "this %s has been constructed already", record->name);
    int is_copy =
        count == 1 && !keywords && frl_is_object(args[0]) && frl_derives_from((frl_object *)args[0], object->type);
    int is_by_field = cpp->aggregate_fields && !is_copy && (count || keywords);
    frl_pin(object);
    PyObject *result = frl_dispatch(cpp->constructors, (PyObject *)object, args, is_by_field ? 0 : count,
                                    is_by_field ? NULL : keywords);
    frl_unpin(object);
    if (!result) return -1;
    Py_DECREF(result);
    return is_by_field ? frl_set_aggregate((PyObject *)object, cpp->aggregate_fields, args, count, keywords) : 0;
}

#ifndef Py_LIMITED_API
static PyObject *frl_cpp_vectorcall(PyTypeObject *python_type, PyObject *const *args, size_t count,
                                    PyObject *keywords) {
    PyObject *object = frl_cpp_new(python_type, NULL, NULL);
    if (object && frl_construct((frl_object *)object, args, PyVectorcall_NARGS(count), keywords) < 0) Py_CLEAR(object);
    return object;
}
#endif

static PyObject *frl_cpp_init_method(frl_object *object, PyTypeObject *defining_class, PyObject *const *args,
                                     size_t count, PyObject *keywords) {
    /* A Python class can derive from several C++ classes, but its object is only ever one of them. */
    if (frl_class_of_type(defining_class) != frl_class_of(object->type)) {
        frl_fail(PyExc_TypeError, "the C++ part of this %s is a %s, which %s.__init__() cannot construct",
                 frl_short_name(Py_TYPE(object)), frl_class_of(object->type)->name, frl_short_name(defining_class));
        return NULL;
    }
    return frl_construct(object, args, (Py_ssize_t)count, keywords) < 0 ? NULL : frl_none();
}
