/* Enums, as IntEnum classes. */

static PyObject *frl_from_integer_entry(const frl_integer *entry) {
    return entry->is_negative ? frl_from_signed((long long)entry->bits) : frl_from_unsigned(entry->bits);
}

PyObject *frl_from_enum(const frl_type *type, PyObject *number) {
    const frl_enum *description = type->detail;
    if (!number || !description) return number;
    PyObject *member = PyDict_GetItem(description->by_value, number);
    if (!member) return number;
    Py_DECREF(number);
    return Py_NewRef(member);
}

static PyObject *frl_enum_pairs(const frl_enum *description) {
    PyObject *pairs = PyList_New((Py_ssize_t)description->member_count);
    for (size_t index = 0; pairs && index < description->member_count; index++) {
        const frl_integer *member = &description->members[index];
        PyObject *pair = Py_BuildValue("sN", member->name, frl_from_integer_entry(member));
        if (pair)
            PyList_SET_ITEM(pairs, (Py_ssize_t)index, pair);
        else
            Py_CLEAR(pairs);
    }
    return pairs;
}

static PyObject *frl_new_enum_class(const frl_enum *description, PyObject *module_name) {
    PyObject *base = frl_import_from("enum", "IntEnum");
    PyObject *args = base ? Py_BuildValue("sN", frl_last_name(description->name), frl_enum_pairs(description)) : NULL;
    PyObject *options = args ? Py_BuildValue("{sO}", "module", module_name) : NULL;
    PyObject *made = options ? PyObject_Call(base, args, options) : NULL;
    if (made && description->doc) {
        PyObject *doc = PyUnicode_FromString(description->doc);
        if (!doc || PyObject_SetAttrString(made, "__doc__", doc) < 0) Py_CLEAR(made);
        Py_XDECREF(doc);
    }
    Py_XDECREF(options);
    Py_XDECREF(args);
    Py_XDECREF(base);
    return made;
}

static int frl_create_enum(frl_enum *description, PyObject *module_name) {
    description->python_class = frl_new_enum_class(description, module_name);
    description->by_value = description->python_class ? PyDict_New() : NULL;
    PyObject *members = description->by_value ? PySequence_List(description->python_class) : NULL;
    int status = members ? 0 : -1;
    for (Py_ssize_t index = 0; status == 0 && index < PyList_GET_SIZE(members); index++) {
        PyObject *member = PyList_GET_ITEM(members, index), *number = PyNumber_Index(member);
        status = number ? PyDict_SetItem(description->by_value, number, member) : -1;
        Py_XDECREF(number);
    }
    Py_XDECREF(members);
    return status;
}
