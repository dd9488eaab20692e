/* Builds a module from its tables. Classes are made once, and serve again if the module is imported anew. */

static struct {
    PyMethodDef *functions;
    PyObject *ffi, *vars;
} fr_made;

static int fr_is_path(const char *name) {
    return fr_cpp.add_by_path && strchr(name, '.');
}

/* Takes over `value`. In a C++ module, the name may be a path. */
static int fr_add(PyObject *module, const char *name, PyObject *value) {
    if (fr_is_path(name)) return fr_cpp.add_by_path(module, name, value, 0);
    int status = value ? PyDict_SetItemString(PyModule_GetDict(module), name, value) : -1;
    Py_XDECREF(value);
    return status;
}

static int fr_create_functions(const fr_module *tables) {
    PyMethodDef *definitions = fr_allocate_table((tables->function_count + 1) * sizeof *definitions);
    fr_function_table *table = definitions ? fr_allocate_table(sizeof *table) : NULL;
    if (!table) return -1;
    for (size_t index = 0; index < tables->function_count; index++) {
        const fr_function *function = &tables->functions[index];
        definitions[index] =
            (PyMethodDef){function->name, FR_METHOD(function->wrapper), FR_WRAPPER_FLAGS, function->doc};
    }
    *table = (fr_function_table){definitions, tables->functions, tables->function_count, fr_shared->function_tables};
    fr_shared->function_tables = table;
    fr_made.functions = definitions;
    return 0;
}

static int fr_create_once(const fr_module *tables, PyObject *name) {
    const char *text = PyUnicode_AsUTF8(name);
    if (!text || fr_init_integers() < 0 || fr_create_functions(tables) < 0) return -1;
    fr_shared->any_uses_c_api |= tables->uses_c_api;
    for (size_t index = 0; index < tables->enum_count; index++)
        if (fr_create_enum(&tables->enums[index], name) < 0) return -1;
    for (size_t index = 0; index < tables->class_count; index++)
        if (fr_create_class(&tables->classes[index], text) < 0) return -1;
    if (!(fr_made.ffi = fr_make_ffi(text))) return -1;
    return (fr_made.vars = fr_make_vars(tables, text)) ? 0 : -1;
}

static PyObject *fr_python_class_of(const fr_type *type) {
    if (type->kind == FR_POINTER || type->kind == FR_ARRAY) type = type->target;
    if (type->kind == FR_RECORD) return Py_NewRef(fr_class_of(type)->state->python_type);
    return Py_NewRef(((fr_enum *)type->detail)->python_class);
}

static int fr_add_class(PyObject *module, const char *name, PyObject *value) {
    return fr_cpp.add_by_path ? fr_cpp.add_by_path(module, name, value, 1) : fr_add(module, name, value);
}

/* The members of an unscoped enum are beside it too. */
static int fr_add_enum(PyObject *module, const fr_enum *description) {
    if (fr_add_class(module, description->name, Py_NewRef(description->python_class)) < 0) return -1;
    if (description->is_scoped) return 0;
    PyObject *members = PyObject_GetAttrString(description->python_class, "__members__");
    int status = members ? 0 : -1, scope_length = (int)(fr_last_name(description->name) - description->name);
    if (members && !scope_length) status = PyDict_Update(PyModule_GetDict(module), members);
    for (size_t index = 0; status == 0 && scope_length && index < description->member_count; index++) {
        const char *name = description->members[index].name;
        char *path = fr_join(description->name, "", name);
        if (path) strcpy(path + scope_length, name);
        status = path ? fr_add(module, path, PyMapping_GetItemString(members, name)) : -1;
        PyMem_RawFree(path);
    }
    Py_XDECREF(members);
    return status;
}

static int fr_add_types(PyObject *module, const fr_module *tables) {
    if (fr_cpp.add_submodules && fr_cpp.add_submodules(module) < 0) return -1;
    for (const fr_class *record = tables->classes; record < tables->classes + tables->class_count; record++)
        if (fr_add_class(module, record->name, fr_python_class_of(record->type)) < 0) return -1;
    for (const fr_enum *each = tables->enums; each < tables->enums + tables->enum_count; each++)
        if (fr_add_enum(module, each) < 0) return -1;
    for (const fr_alias *alias = tables->aliases; alias < tables->aliases + tables->alias_count; alias++)
        if (alias->attribute && fr_add(module, alias->attribute, fr_python_class_of(alias->type)) < 0) return -1;
    return 0;
}

/* Constants lie in read-only memory, so not even a cast may write to them. */
static PyObject *fr_freeze(PyObject *value) {
    if (value && fr_is_object(value) && ((fr_object *)value)->extent >= 0)
        ((fr_object *)value)->flags |= FR_CONST | FR_FROZEN;
    return value;
}

/* `(char *)-1` and `(char *)0xdeadbeef` are markers, and reading them as text would crash the import. */
static int fr_is_marker(const fr_type *type, const char *address) {
    if (type->kind != FR_POINTER || !fr_is_text_unit(type->target)) return 0;
    uintptr_t target = FR_READ(uintptr_t, address), page_size = (uintptr_t)sysconf(_SC_PAGESIZE);
    return target && msync((void *)(target - target % page_size), 1, MS_ASYNC) < 0 && errno == ENOMEM;
}

/* Takes over `value`. A table of wchar_t need not be valid text, and then stays a Pointer. */
static PyObject *fr_or_raw(PyObject *value, const fr_type *type, char *address) {
    if (value || !type->target || !PyErr_ExceptionMatches(PyExc_ValueError)) return fr_freeze(value);
    PyErr_Clear();
    if (type->kind == FR_POINTER) return fr_load_raw_pointer(type, address, NULL);
    return fr_freeze(fr_point_at_array(type, address, NULL, 0));
}

static PyObject *fr_constant_value(const fr_constant *constant) {
    const fr_type *type = constant->type;
    char *address = (char *)constant->address;
    if (constant->length) {
        PyObject *text = fr_decode(type, address, (Py_ssize_t)(constant->length / type->size) - 1);
        if (text || !PyErr_ExceptionMatches(PyExc_ValueError)) return text;
        PyErr_Clear();
        return fr_freeze(fr_view(FR_MAKE_POINTER, type, address, (Py_ssize_t)constant->length, 0, NULL));
    }
    /* A null constant has to be accepted where C takes it, which None is not. */
    if (type->kind == FR_POINTER && !FR_READ(void *, address)) return Py_NewRef(fr_shared->null);
    if (fr_is_marker(type, address)) return fr_load_raw_pointer(type, address, NULL);
    return fr_or_raw(fr_load(type, address, NULL), type, address);
}

static PyObject *fr_const_global_value(const fr_variable *variable) {
    const fr_type *type = variable->field.type;
    char *address = variable->locate();
    if (fr_is_marker(type, address)) return fr_load_raw_pointer(type, address, NULL);
    return fr_or_raw(fr_get_variable(NULL, variable), type, address);
}

static int fr_add_values(PyObject *module, const fr_module *tables) {
    for (const fr_integer *integer = tables->integers; integer < tables->integers + tables->integer_count; integer++)
        if (fr_add(module, integer->name, fr_from_integer_entry(integer)) < 0) return -1;
    for (const fr_constant *constant = tables->constants; constant < tables->constants + tables->constant_count;
         constant++)
        if (fr_add(module, constant->name, fr_constant_value(constant)) < 0) return -1;
    for (const fr_variable *variable = tables->variables; variable < tables->variables + tables->variable_count;
         variable++)
        if (variable->field.flags & FR_FIELD_CONST &&
            fr_add(module, variable->field.name, fr_const_global_value(variable)) < 0)
            return -1;
    return 0;
}

static int fr_execute_module(PyObject *module) {
    const fr_module *tables = fr_this_module;
    PyObject *name = fr_join_shared_state() < 0 ? NULL : PyModule_GetNameObject(module);
    int status = !name ? -1 : fr_made.vars ? 0 : fr_create_once(tables, name);
    Py_XDECREF(name);
    if (status < 0 || fr_add(module, "ffi", Py_NewRef(fr_made.ffi)) < 0 ||
        fr_add(module, "vars", Py_NewRef(fr_made.vars)) < 0)
        return -1;
    if (PyModule_AddFunctions(module, fr_made.functions) < 0 || fr_add_types(module, tables) < 0) return -1;
    if (fr_add_values(module, tables) < 0) return -1;
    return fr_cpp.fill_scopes ? fr_cpp.fill_scopes(module) : 0;
}

PyObject *fr_define_module(const fr_module *module) {
    static PyModuleDef_Slot slots[] = {{Py_mod_exec, fr_execute_module}, {0, NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_slots = slots};
    fr_this_module = module;
    definition.m_name = module->name;
    definition.m_doc = module->doc;
    return PyModuleDef_Init(&definition);
}
