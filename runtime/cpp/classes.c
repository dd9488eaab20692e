/* The Python class of a C++ class. Its methods, operators and static members are added afterwards, by path. */

/* A field belongs to one class, which may lie anywhere inside the object. */
typedef struct {
    const frl_type *owner;
    const frl_field *field;
} frl_member;

static frl_object *frl_part_for(frl_object *object, const frl_member *member) {
    if (frl_class_of(object->type) == frl_class_of(member->owner)) return (frl_object *)Py_NewRef(object);
    if (frl_check_open(object) < 0) return NULL;
    if (frl_derives_from(object, member->owner))
        return (frl_object *)frl_view(FRL_MAKE_INSTANCE, member->owner, frl_address_as(object, member->owner), -1, 0,
                                      object);
    frl_expected((PyObject *)object, "%s", frl_class_of(member->owner)->name);
    return NULL;
}

static PyObject *frl_get_member(frl_object *object, const frl_member *member) {
    frl_object *part = frl_part_for(object, member);
    PyObject *value = part ? frl_get_field(part, member->field) : NULL;
    Py_XDECREF(part);
    return value;
}

static int frl_set_member(frl_object *object, PyObject *value, const frl_member *member) {
    frl_object *part = frl_part_for(object, member);
    int status = part ? frl_set_field(part, value, member->field) : -1;
    Py_XDECREF(part);
    return status;
}

/* A copy by the copy constructor, with a subclass's attributes. */
static PyObject *frl_cpp_copy(frl_object *object, PyObject *unused FRL_UNUSED) {
    const frl_overloads *constructors = frl_cpp_of(object->type)->constructors;
    PyObject *bound[UCHAR_MAX], *original = (PyObject *)object, *attributes;
    const frl_overload *chosen = constructors ? frl_select(constructors, original, &original, 1, NULL, bound) : NULL;
    if (!chosen || chosen->patterns[0]->kind != FRL_MATCH_POINTER || chosen->patterns[0]->flags & FRL_WRITABLE ||
        !frl_same_type(chosen->patterns[0]->type, object->type)) {
        frl_fail(PyExc_TypeError, "cannot copy a %s: it has no copy constructor", frl_short_name(Py_TYPE(object)));
        return NULL;
    }
    PyObject *copy = frl_cpp_new(Py_TYPE(object), NULL, NULL);
    int found = !copy || frl_construct((frl_object *)copy, &original, 1, NULL) < 0
                    ? -1
                    : frl_find_attribute(original, "__dict__", &attributes);
    if (found > 0) {
        PyObject *own = PyDict_Copy(attributes);
        found = own ? PyObject_SetAttrString(copy, "__dict__", own) : -1;
        Py_XDECREF(own);
        Py_DECREF(attributes);
    }
    if (found < 0) Py_CLEAR(copy);
    return copy;
}

/* With no operator==, two objects are equal if they are the same C++ object. */
static PyObject *frl_cpp_compare(frl_object *object, PyObject *value, int operation) {
    const frl_object *other = (frl_object *)value;
    if ((operation != Py_EQ && operation != Py_NE) || !frl_is_object(value) || !frl_is_instance(other) ||
        !frl_same_type(object->type, other->type))
        Py_RETURN_NOTIMPLEMENTED;
    int is_same = (object->flags | other->flags) & FRL_CLOSED ? object == other : object->address == other->address;
    return frl_from_bool(is_same == (operation == Py_EQ));
}

/* A subclass may put itself in a set before it has called the constructor. */
static Py_hash_t frl_cpp_hash(frl_object *object) {
    return frl_is_subclassed((PyObject *)object) ? (Py_hash_t)((uintptr_t)object >> 4) : frl_hash_address(object);
}

static PyObject *frl_cpp_repr(frl_object *object) {
    const frl_class *record = frl_class_of(object->type);
    if (record->cpp->flags & FRL_CPP_VALUE && record->field_count && !(object->flags & FRL_UNBUILT))
        return frl_record_repr(object);
    const char *state = object->flags & FRL_UNBUILT  ? "unconstructed "
                        : object->flags & FRL_CLOSED ? "closed "
                        : object->flags & FRL_CONST  ? "const "
                                                     : "";
    return PyUnicode_FromFormat("<%s%s at %p>", state, frl_short_name(Py_TYPE(object)), object->address);
}

static PyObject *frl_refuse_cpp_pickle(frl_object *object, PyObject *unused FRL_UNUSED) {
    frl_fail(PyExc_TypeError, "cannot pickle a %s: only C++ knows what it consists of",
             frl_short_name(Py_TYPE(object)));
    return NULL;
}

static PyMethodDef *frl_make_cpp_methods(const frl_class *record, const char *init_doc) {
    static const PyMethodDef closing[] = {FRL_CLOSING_METHODS};
    static const PyMethodDef copying[] = {
        {"__copy__", FRL_METHOD(frl_cpp_copy), METH_NOARGS, "__copy__($self, /)\n--\n\n"},
        {"__deepcopy__", FRL_METHOD(frl_cpp_copy), METH_O, "__deepcopy__($self, memo, /)\n--\n\n"},
        {"__reduce__", FRL_METHOD(frl_refuse_cpp_pickle), METH_NOARGS, NULL},
    };
    size_t room = FRL_COUNT(closing) + FRL_COUNT(copying) + FRL_COUNT(frl_plain_data_methods) + 2;
    PyMethodDef *methods = frl_allocate_table(room * sizeof *methods), *next = methods;
    if (!methods) return NULL;
    int is_plain_data = record->cpp->flags & FRL_CPP_VALUE && !(record->flags & FRL_CLASS_HOLDS_POINTERS);
    *next++ = (PyMethodDef){"__init__", FRL_METHOD(frl_cpp_init_method), FRL_WRAPPER_FLAGS | METH_METHOD, init_doc};
    if (record->destructor || record->cpp->flags & FRL_CPP_CLOSABLE)
        frl_add_methods(&next, closing, FRL_COUNT(closing), record);
    if (is_plain_data)
        frl_add_methods(&next, frl_plain_data_methods, FRL_COUNT(frl_plain_data_methods) - 1, record);
    else
        frl_add_methods(&next, copying, FRL_COUNT(copying), record);
    return methods;
}

static int frl_route_fields(const frl_class *record, PyGetSetDef *definitions) {
    if (!record->field_count) return 0;
    frl_member *members = frl_allocate_table(record->field_count * sizeof *members);
    for (size_t index = 0; members && index < record->field_count; index++) {
        members[index] = (frl_member){record->type, &record->fields[index]};
        definitions[index].get = (getter)frl_get_member;
        definitions[index].set = (setter)frl_set_member;
        definitions[index].closure = &members[index];
    }
    return members ? 0 : -1;
}

/* The defaults lie above every class, so that those of one base cannot hide another's operators. */
static PyTypeObject *frl_cpp_root(void) {
    static PyTypeObject *root;
    if (root) return root;
    PyType_Slot slots[] = {FRL_OBJECT_SLOTS,
                           {Py_tp_repr, frl_cpp_repr},
                           {Py_tp_richcompare, frl_cpp_compare},
                           {Py_tp_hash, frl_cpp_hash},
                           {0, NULL}};
    root = frl_make_type("ferrule.CppObject", sizeof(frl_object), FRL_BASE_TYPE | frl_immutability(), slots,
                         frl_shared->object_type);
    if (root && frl_keep_only_equality(root) < 0) Py_CLEAR(root);
    return root;
}

/* Python refuses a base that another one already has, and bases in orders that contradict each other. */
static PyTypeObject *frl_make_derived_type(PyType_Spec *spec, const frl_cpp_class *cpp) {
    for (size_t count = cpp->base_count;; count--) {
        PyObject *bases = PyList_New(0);
        for (size_t index = 0; bases && index < count; index++) {
            int is_implied = 0;
            for (size_t other = 0; other < count; other++)
                is_implied |= frl_find_base(cpp->bases[other].type, cpp->bases[index].type, NULL) > 0;
            if (!is_implied &&
                PyList_Append(bases, (PyObject *)frl_class_of(cpp->bases[index].type)->state->python_type) < 0)
                Py_CLEAR(bases);
        }
        if (bases) Py_SETREF(bases, count ? PyList_AsTuple(bases) : Py_BuildValue("(O)", frl_cpp_root()));
        PyObject *made = bases ? PyType_FromSpecWithBases(spec, bases) : NULL;
        Py_XDECREF(bases);
        if (made || count <= 1 || !PyErr_ExceptionMatches(PyExc_TypeError)) return (PyTypeObject *)made;
        PyErr_Clear();
    }
}

static int frl_set_on_class(PyTypeObject *python_type, const char *name, PyObject *value) {
    PyObject *key = PyUnicode_InternFromString(name);
    int status = key ? frl_change_class(python_type, key, value) : -1;
    Py_XDECREF(key);
    return status;
}

/* A method from a spec fills no slot until it is set again. */
static int frl_activate_init(PyTypeObject *python_type) {
    PyObject *method = PyObject_GetAttrString((PyObject *)python_type, "__init__");
    int status = method ? frl_set_on_class(python_type, "__init__", method) : -1;
    Py_XDECREF(method);
    return status;
}

static int frl_join_hierarchy(const frl_class *record) {
    for (const frl_base *base = record->cpp->bases; base < record->cpp->bases + record->cpp->base_count; base++) {
        if (!base->downcast) continue;
        frl_class_state *state = frl_class_of(base->type)->state;
        frl_descendant *entry = frl_allocate_table(sizeof *entry);
        if (!entry) return -1;
        *entry = (frl_descendant){record->type, base->downcast, state->descendants};
        state->descendants = entry;
    }
    return 0;
}

/* Its bases have been created. `accessors` and `name` are as for any struct. */
static int frl_create_cpp_class(frl_class *record, PyGetSetDef *accessors, const char *name) {
    const frl_cpp_class *cpp = record->cpp;
    int is_value = cpp->flags & FRL_CPP_VALUE, compares_fields = cpp->flags & FRL_CPP_COMPARES_FIELDS;
    PyMethodDef *methods = frl_make_cpp_methods(record, cpp->init_doc);
    if (!methods || !frl_cpp_root() || (!is_value && frl_route_fields(record, accessors) < 0)) return -1;
    PyType_Slot slots[] = {
        FRL_OBJECT_SLOTS,
        {Py_tp_dealloc, frl_instance_dealloc},
        {Py_tp_new, frl_cpp_new},
        {Py_tp_doc, (void *)record->doc},
        {Py_tp_getset, accessors},
        {Py_tp_methods, methods},
        /* Only a value has the rest. */
        {is_value ? Py_tp_setattro : 0, frl_record_setattro},
        FRL_BUFFER_SLOTS,
        {compares_fields ? Py_tp_richcompare : 0, frl_record_compare},
        {Py_tp_hash, PyObject_HashNotImplemented},
        {0, NULL},
    };
    /* All the others have one size, which is what lets Python derive a class from several. */
    record->state->is_inline &= !!is_value;
    PyType_Spec spec = {name, (int)(is_value ? frl_instance_size(record) : sizeof(frl_object)), 0,
                        FRL_COLLECTED_TYPE | frl_immutability() | Py_TPFLAGS_BASETYPE, slots};
    PyTypeObject *python_type = record->state->python_type = frl_make_derived_type(&spec, cpp);
    if (!python_type || frl_activate_init(python_type) < 0 ||
        frl_map_put(&frl_shared->classes, (uintptr_t)python_type, record) < 0)
        return -1;
#ifndef Py_LIMITED_API
    python_type->tp_vectorcall = (vectorcallfunc)frl_cpp_vectorcall;
#endif

    return frl_join_hierarchy(record);
}
