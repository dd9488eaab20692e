/* Builds a module from its tables. Classes are made once, and serve again if the module is imported anew. */

static struct {
    PyMethodDef *functions;
    PyObject *ffi, *vars;
} frl_made;

static int frl_is_path(const char *name) {
    return frl_cpp.add_by_path && strchr(name, '.');
}

/* Takes over `value`. In a C++ module, the name may be a path. */
static int frl_add(PyObject *module, const char *name, PyObject *value) {
    if (frl_is_path(name)) return frl_cpp.add_by_path(module, name, value, 0);
    int status = value ? PyDict_SetItemString(PyModule_GetDict(module), name, value) : -1;
    Py_XDECREF(value);
    return status;
}

static int frl_create_functions(const frl_module *tables) {
    PyMethodDef *definitions = frl_allocate_table((tables->function_count + 1) * sizeof *definitions);
    frl_function_table *table = definitions ? frl_allocate_table(sizeof *table) : NULL;
    if (!table) {
        free(definitions);
        return -1;
    }
    for (size_t index = 0; index < tables->function_count; index++) {
        const frl_function *function = &tables->functions[index];
        definitions[index] =
            (PyMethodDef){function->name, FRL_METHOD(function->wrapper), FRL_WRAPPER_FLAGS, function->doc};
    }
    *table = (frl_function_table){definitions, tables->functions, tables->function_count, frl_shared->function_tables};
    frl_shared->function_tables = table;
    frl_made.functions = definitions;
    return 0;
}

static int frl_create_once(const frl_module *tables, PyObject *name) {
    const char *text = PyUnicode_AsUTF8(name);
    if (!text || frl_init_integers() < 0 || frl_create_functions(tables) < 0) return -1;
    frl_shared->any_uses_c_api |= tables->uses_c_api;
    for (size_t index = 0; index < tables->enum_count; index++)
        if (frl_create_enum(&tables->enums[index], name) < 0) return -1;
    for (size_t index = 0; index < tables->class_count; index++)
        if (frl_create_class(&tables->classes[index], text) < 0) return -1;
    if (!(frl_made.ffi = frl_make_ffi(text))) return -1;
    return (frl_made.vars = frl_make_vars(tables, text)) ? 0 : -1;
}

static PyObject *frl_python_class_of(const frl_type *type) {
    if (type->kind == FRL_POINTER || type->kind == FRL_ARRAY) type = type->target;
    if (type->kind == FRL_RECORD) return Py_NewRef(frl_class_of(type)->state->python_type);
    return Py_NewRef(((frl_enum *)type->detail)->python_class);
}

static int frl_add_class(PyObject *module, const char *name, PyObject *value) {
    return frl_cpp.add_by_path ? frl_cpp.add_by_path(module, name, value, 1) : frl_add(module, name, value);
}

/* The members of an unscoped enum are beside it too. */
static int frl_add_enum(PyObject *module, const frl_enum *description) {
    if (frl_add_class(module, description->name, Py_NewRef(description->python_class)) < 0) return -1;
    if (description->is_scoped) return 0;
    PyObject *members = PyObject_GetAttrString(description->python_class, "__members__");
    int status = members ? 0 : -1, scope_length = (int)(frl_last_name(description->name) - description->name);
    if (members && !scope_length) status = PyDict_Update(PyModule_GetDict(module), members);
    for (size_t index = 0; status == 0 && scope_length && index < description->member_count; index++) {
        const char *name = description->members[index].name;
        char *path = frl_join(description->name, "", name);
        if (path) strcpy(path + scope_length, name);
        status = path ? frl_add(module, path, PyMapping_GetItemString(members, name)) : -1;
        free(path);
    }
    Py_XDECREF(members);
    return status;
}

static int frl_add_types(PyObject *module, const frl_module *tables) {
    if (frl_cpp.add_submodules && frl_cpp.add_submodules(module) < 0) return -1;
    for (const frl_class *record = tables->classes; record < tables->classes + tables->class_count; record++)
        if (frl_add_class(module, record->name, frl_python_class_of(record->type)) < 0) return -1;
    for (const frl_enum *each = tables->enums; each < tables->enums + tables->enum_count; each++)
        if (frl_add_enum(module, each) < 0) return -1;
    for (const frl_alias *alias = tables->aliases; alias < tables->aliases + tables->alias_count; alias++)
        if (alias->attribute && frl_add(module, alias->attribute, frl_python_class_of(alias->type)) < 0) return -1;
    return 0;
}

/* Constants lie in read-only memory, so not even a cast may write to them. */
static PyObject *frl_freeze(PyObject *value) {
    if (value && frl_is_object(value) && ((frl_object *)value)->extent >= 0)
        ((frl_object *)value)->flags |= FRL_CONST | FRL_FROZEN;
    return value;
}

/* `(char *)-1` and `(char *)0xdeadbeef` are markers, and reading them as text would crash the import. */
static int frl_is_marker(const frl_type *type, const char *address) {
    if (type->kind != FRL_POINTER || !frl_is_text_unit(type->target)) return 0;
    uintptr_t target = FRL_READ(uintptr_t, address);
    return target && frl_is_unmapped(target);
}

/* Takes over `value`. A table of wchar_t need not be valid text, and then stays a Pointer. */
static PyObject *frl_or_raw(PyObject *value, const frl_type *type, char *address) {
    if (value || !type->target || !PyErr_ExceptionMatches(PyExc_ValueError)) return frl_freeze(value);
    PyErr_Clear();
    if (type->kind == FRL_POINTER) return frl_load_raw_pointer(type, address, NULL);
    return frl_freeze(frl_point_at_array(type, address, NULL, 0));
}

static PyObject *frl_constant_value(const frl_constant *constant) {
    const frl_type *type = constant->type;
    char *address = (char *)constant->address;
    if (constant->length) {
        PyObject *text = frl_decode(type, address, (Py_ssize_t)(constant->length / type->size) - 1);
        if (text || !PyErr_ExceptionMatches(PyExc_ValueError)) return text;
        PyErr_Clear();
        return frl_freeze(frl_view(FRL_MAKE_POINTER, type, address, (Py_ssize_t)constant->length, 0, NULL));
    }
    /* A null constant has to be accepted where C takes it, which None is not. */
    if (type->kind == FRL_POINTER && !FRL_READ(void *, address)) return Py_NewRef(frl_shared->null);
    if (frl_is_marker(type, address)) return frl_load_raw_pointer(type, address, NULL);
    return frl_or_raw(frl_load(type, address, NULL), type, address);
}

/* Makes the value that starts at the entry `*next`, and moves past all the entries that it takes. */
static PyObject *frl_take_constant(const frl_constant **next) {
    const frl_constant *constant = (*next)++;
    if (!constant->item_count) return frl_constant_value(constant);
    const frl_type *type = constant->type;
    PyObject *tuple = PyTuple_New((Py_ssize_t)constant->item_count);
    for (size_t index = 0; tuple && index < constant->item_count; index++) {
        PyObject *item =
            type ? frl_load(type, (char *)constant->address + index * type->size, NULL) : frl_take_constant(next);
        if (!item || PyTuple_SetItem(tuple, (Py_ssize_t)index, item) < 0) Py_CLEAR(tuple);
    }
    return tuple;
}

static PyObject *frl_const_global_value(const frl_variable *variable) {
    const frl_type *type = variable->field.type;
    char *address = variable->locate();
    if (frl_is_marker(type, address)) return frl_load_raw_pointer(type, address, NULL);
    return frl_or_raw(frl_get_variable(NULL, variable), type, address);
}

static int frl_add_values(PyObject *module, const frl_module *tables) {
    for (const frl_integer *integer = tables->integers; integer < tables->integers + tables->integer_count; integer++)
        if (frl_add(module, integer->name, frl_from_integer_entry(integer)) < 0) return -1;
    for (const frl_constant *next = tables->constants; next < tables->constants + tables->constant_count;) {
        const char *name = next->name;
        if (frl_add(module, name, frl_take_constant(&next)) < 0) return -1;
    }
    for (const frl_variable *variable = tables->variables; variable < tables->variables + tables->variable_count;
         variable++)
        if (variable->field.flags & FRL_FIELD_CONST &&
            frl_add(module, variable->field.name, frl_const_global_value(variable)) < 0)
            return -1;
    return 0;
}

/* As PyModule_AddFunctions does, without its detour through setattr. */
static int frl_add_functions(PyObject *module) {
    PyObject *name = PyModule_GetNameObject(module);
    int status = name ? 0 : -1;
    for (PyMethodDef *each = frl_made.functions; status == 0 && each->ml_name; each++)
        status = frl_add(module, each->ml_name, PyCFunction_NewEx(each, module, name));
    Py_XDECREF(name);
    return status;
}

static int frl_fill_module(PyObject *module) {
    const frl_module *tables = frl_this_module;
    PyObject *name = frl_join_shared_state() < 0 ? NULL : PyModule_GetNameObject(module);
    int status = !name ? -1 : frl_made.vars ? 0 : frl_create_once(tables, name);
    Py_XDECREF(name);
    if (status < 0 || frl_add(module, "ffi", Py_NewRef(frl_made.ffi)) < 0 ||
        frl_add(module, "vars", Py_NewRef(frl_made.vars)) < 0)
        return -1;
    if (frl_add_functions(module) < 0 || frl_add_types(module, tables) < 0) return -1;
    if (frl_add_values(module, tables) < 0) return -1;
    return frl_cpp.fill_scopes ? frl_cpp.fill_scopes(module) : 0;
}

/* All that it makes is there to stay, so a collection along the way would find nothing. */
static int frl_execute_module(PyObject *module) {
    int was_collecting = PyGC_Disable(), status = frl_fill_module(module);
    if (was_collecting) PyGC_Enable();
    return status;
}

PyObject *frl_define_module(const frl_module *module) {
    static PyModuleDef_Slot slots[] = {{Py_mod_exec, frl_execute_module}, {0, NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_slots = slots};
    frl_this_module = module;
    frl_none_object = Py_None;
    definition.m_name = module->name;
    definition.m_doc = module->doc;
    return PyModuleDef_Init(&definition);
}
