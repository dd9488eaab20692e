/* The Python class of a C++ class. Its methods, operators and static members are added afterwards, by path. */

/* A field belongs to one class, which may lie anywhere inside the object. */
typedef struct {
    const fr_type *owner;
    const fr_field *field;
} fr_member;

static fr_object *fr_part_for(fr_object *object, const fr_member *member) {
    if (fr_class_of(object->type) == fr_class_of(member->owner)) return (fr_object *)Py_NewRef(object);
    if (fr_check_open(object) < 0) return NULL;
    if (fr_derives_from(object, member->owner))
        return (fr_object *)fr_view(FR_MAKE_INSTANCE, member->owner, fr_address_as(object, member->owner), -1, 0,
                                    object);
    fr_expected((PyObject *)object, "%s", fr_class_of(member->owner)->name);
    return NULL;
}

static PyObject *fr_get_member(fr_object *object, const fr_member *member) {
    fr_object *part = fr_part_for(object, member);
    PyObject *value = part ? fr_get_field(part, member->field) : NULL;
    Py_XDECREF(part);
    return value;
}

static int fr_set_member(fr_object *object, PyObject *value, const fr_member *member) {
    fr_object *part = fr_part_for(object, member);
    int status = part ? fr_set_field(part, value, member->field) : -1;
    Py_XDECREF(part);
    return status;
}

/* A copy by the copy constructor, with a subclass's attributes. */
static PyObject *fr_cpp_copy(fr_object *object, PyObject *unused FR_UNUSED) {
    const fr_overloads *constructors = fr_cpp_of(object->type)->constructors;
    PyObject *bound[UCHAR_MAX], *original = (PyObject *)object, *attributes;
    const fr_overload *chosen = constructors ? fr_select(constructors, original, &original, 1, NULL, bound) : NULL;
    if (!chosen || chosen->patterns[0]->kind != FR_MATCH_POINTER || chosen->patterns[0]->flags & FR_WRITABLE ||
        !fr_same_type(chosen->patterns[0]->type, object->type)) {
        fr_fail(PyExc_TypeError, "cannot copy a %s: it has no copy constructor", fr_short_name(Py_TYPE(object)));
        return NULL;
    }
    PyObject *copy = fr_cpp_new(Py_TYPE(object), NULL, NULL);
    int found = !copy || fr_construct((fr_object *)copy, &original, 1, NULL) < 0
                    ? -1
                    : fr_find_attribute(original, "__dict__", &attributes);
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
static PyObject *fr_cpp_compare(fr_object *object, PyObject *value, int operation) {
    const fr_object *other = (fr_object *)value;
    if ((operation != Py_EQ && operation != Py_NE) || !fr_is_object(value) || !fr_is_instance(other) ||
        !fr_same_type(object->type, other->type))
        Py_RETURN_NOTIMPLEMENTED;
    int is_same = (object->flags | other->flags) & FR_CLOSED ? object == other : object->address == other->address;
    return fr_from_bool(is_same == (operation == Py_EQ));
}

/* A subclass may put itself in a set before it has called the constructor. */
static Py_hash_t fr_cpp_hash(fr_object *object) {
    return fr_is_subclassed((PyObject *)object) ? (Py_hash_t)((uintptr_t)object >> 4) : fr_hash_address(object);
}

static PyObject *fr_cpp_repr(fr_object *object) {
    const fr_class *record = fr_class_of(object->type);
    if (record->cpp->flags & FR_CPP_VALUE && record->field_count && !(object->flags & FR_UNBUILT))
        return fr_record_repr(object);
    const char *state = object->flags & FR_UNBUILT  ? "unconstructed "
                        : object->flags & FR_CLOSED ? "closed "
                        : object->flags & FR_CONST  ? "const "
                                                    : "";
    return PyUnicode_FromFormat("<%s%s at %p>", state, fr_short_name(Py_TYPE(object)), object->address);
}

static PyObject *fr_refuse_cpp_pickle(fr_object *object, PyObject *unused FR_UNUSED) {
    fr_fail(PyExc_TypeError, "cannot pickle a %s: only C++ knows what it consists of", fr_short_name(Py_TYPE(object)));
    return NULL;
}

static PyMethodDef *fr_make_cpp_methods(const fr_class *record, const char *init_doc) {
    static const PyMethodDef closing[] = {FR_CLOSING_METHODS};
    static const PyMethodDef copying[] = {
        {"__copy__", FR_METHOD(fr_cpp_copy), METH_NOARGS, "__copy__($self, /)\n--\n\n"},
        {"__deepcopy__", FR_METHOD(fr_cpp_copy), METH_O, "__deepcopy__($self, memo, /)\n--\n\n"},
        {"__reduce__", FR_METHOD(fr_refuse_cpp_pickle), METH_NOARGS, NULL},
    };
    size_t room = FR_COUNT(closing) + FR_COUNT(copying) + FR_COUNT(fr_plain_data_methods) + 2;
    PyMethodDef *methods = fr_allocate_table(room * sizeof *methods), *next = methods;
    if (!methods) return NULL;
    int is_plain_data = record->cpp->flags & FR_CPP_VALUE && !(record->flags & FR_CLASS_HOLDS_POINTERS);
    *next++ = (PyMethodDef){"__init__", FR_METHOD(fr_cpp_init_method), FR_WRAPPER_FLAGS | METH_METHOD, init_doc};
    if (record->destructor || record->cpp->flags & FR_CPP_CLOSABLE)
        fr_add_methods(&next, closing, FR_COUNT(closing), record);
    if (is_plain_data)
        fr_add_methods(&next, fr_plain_data_methods, FR_COUNT(fr_plain_data_methods), record);
    else
        fr_add_methods(&next, copying, FR_COUNT(copying), record);
    return methods;
}

static int fr_route_fields(const fr_class *record, PyGetSetDef *definitions) {
    fr_member *members = fr_allocate_table(record->field_count * sizeof *members);
    for (size_t index = 0; members && index < record->field_count; index++) {
        members[index] = (fr_member){record->type, &record->fields[index]};
        definitions[index].get = (getter)fr_get_member;
        definitions[index].set = (setter)fr_set_member;
        definitions[index].closure = &members[index];
    }
    return members ? 0 : -1;
}

/* One C function serves all six comparisons. Its other five entries would hide what follows from a C++ operator. */
static int fr_keep_only_equality(PyTypeObject *python_type) {
    static const char *const others[] = {"__ne__", "__lt__", "__le__", "__gt__", "__ge__"};
    for (size_t index = 0; index < FR_COUNT(others); index++) {
        PyObject *entry = PyDict_GetItemString(python_type->tp_dict, others[index]);
        if (entry && Py_IS_TYPE(entry, &PyWrapperDescr_Type) &&
            PyDict_DelItemString(python_type->tp_dict, others[index]) < 0)
            return -1;
    }
    PyType_Modified(python_type);
    return 0;
}

/* The defaults lie above every class, so that those of one base cannot hide another's operators. */
static PyTypeObject *fr_cpp_root(void) {
    static PyTypeObject *root;
    if (root) return root;
    PyType_Slot slots[] = {FR_OBJECT_SLOTS,
                           {Py_tp_repr, fr_cpp_repr},
                           {Py_tp_richcompare, fr_cpp_compare},
                           {Py_tp_hash, fr_cpp_hash},
                           {0, NULL}};
    root = fr_make_type("ferrule.CppObject", sizeof(fr_object), FR_INTERNAL_TYPE | Py_TPFLAGS_BASETYPE, slots,
                        fr_shared->object_type);
    if (root && fr_keep_only_equality(root) < 0) Py_CLEAR(root);
    return root;
}

/* Python refuses a base that another one already has, and bases in orders that contradict each other. */
static PyTypeObject *fr_make_derived_type(PyType_Spec *spec, const fr_cpp_class *cpp) {
    for (size_t count = cpp->base_count;; count--) {
        PyObject *bases = PyList_New(0);
        for (size_t index = 0; bases && index < count; index++) {
            int is_implied = 0;
            for (size_t other = 0; other < count; other++)
                is_implied |= fr_find_base(cpp->bases[other].type, cpp->bases[index].type, NULL) > 0;
            if (!is_implied &&
                PyList_Append(bases, (PyObject *)fr_class_of(cpp->bases[index].type)->state->python_type) < 0)
                Py_CLEAR(bases);
        }
        if (bases) Py_SETREF(bases, count ? PyList_AsTuple(bases) : PyTuple_Pack(1, fr_cpp_root()));
        PyObject *made = bases ? PyType_FromSpecWithBases(spec, bases) : NULL;
        Py_XDECREF(bases);
        if (made || count <= 1 || !PyErr_ExceptionMatches(PyExc_TypeError)) return (PyTypeObject *)made;
        PyErr_Clear();
    }
}

/* A bound class is immutable to its users, but setting an attribute is what makes Python fill in an operator's slot. */
static int fr_set_on_class(PyTypeObject *python_type, const char *name, PyObject *value) {
    PyObject *key = PyUnicode_InternFromString(name);
    python_type->tp_flags &= ~Py_TPFLAGS_IMMUTABLETYPE;
    int status = key ? PyType_Type.tp_setattro((PyObject *)python_type, key, value) : -1;
    python_type->tp_flags |= Py_TPFLAGS_IMMUTABLETYPE;
    Py_XDECREF(key);
    return status;
}

static int fr_join_hierarchy(const fr_class *record) {
    for (const fr_base *base = record->cpp->bases; base < record->cpp->bases + record->cpp->base_count; base++) {
        if (!base->downcast) continue;
        fr_class_state *state = fr_class_of(base->type)->state;
        fr_descendant *entry = fr_allocate_table(sizeof *entry);
        if (!entry) return -1;
        *entry = (fr_descendant){record->type, base->downcast, state->descendants};
        state->descendants = entry;
    }
    return 0;
}

/* Its bases have been created. `accessors` and `name` are as for any struct. */
static int fr_create_cpp_class(fr_class *record, PyGetSetDef *accessors, const char *name) {
    const fr_cpp_class *cpp = record->cpp;
    int is_value = cpp->flags & FR_CPP_VALUE, compares_fields = cpp->flags & FR_CPP_COMPARES_FIELDS;
    PyMethodDef *methods = fr_make_cpp_methods(record, cpp->init_doc);
    if (!methods || !fr_cpp_root() || (!is_value && fr_route_fields(record, accessors) < 0)) return -1;
    PyType_Slot slots[] = {
        FR_OBJECT_SLOTS,
        {Py_tp_dealloc, fr_instance_dealloc},
        {Py_tp_new, fr_cpp_new},
        {Py_tp_doc, (void *)record->doc},
        {Py_tp_getset, accessors},
        {Py_tp_methods, methods},
        /* Only a value has the rest. */
        {is_value ? Py_tp_setattro : 0, fr_record_setattro},
        FR_BUFFER_SLOTS,
        {compares_fields ? Py_tp_richcompare : 0, fr_record_compare},
        {Py_tp_hash, PyObject_HashNotImplemented},
        {0, NULL},
    };
    /* All the others have one size, which is what lets Python derive a class from several. */
    record->state->is_inline &= !!is_value;
    PyType_Spec spec = {name, (int)(is_value ? fr_instance_size(record) : sizeof(fr_object)), 0,
                        FR_FIXED_TYPE | Py_TPFLAGS_BASETYPE, slots};
    PyTypeObject *python_type = record->state->python_type = fr_make_derived_type(&spec, cpp);
    if (!python_type ||
        fr_set_on_class(python_type, "__init__", PyDict_GetItemString(python_type->tp_dict, "__init__")) < 0)
        return -1;
    python_type->tp_vectorcall = (vectorcallfunc)fr_cpp_vectorcall;
    return fr_join_hierarchy(record);
}
