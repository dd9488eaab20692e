/* Fills submodules and classes with what their paths say belongs there. */

static const fr_scopes *fr_these_scopes;

/* The module or class that holds the path's last name. */
static PyObject *fr_scope_of(PyObject *module, const char *path) {
    PyObject *scope = Py_NewRef(module);
    for (const char *dot; scope && (dot = strchr(path, '.')); path = dot + 1) {
        PyObject *name = PyUnicode_FromStringAndSize(path, dot - path);
        Py_SETREF(scope, name ? PyObject_GetAttr(scope, name) : NULL);
        Py_XDECREF(name);
    }
    return scope;
}

/* Pickle finds a class by these two. */
static int fr_name_nested_class(PyObject *scope, PyTypeObject *nested, const char *name) {
    int is_in_class = PyType_Check(scope), is_immutable = !!(nested->tp_flags & Py_TPFLAGS_IMMUTABLETYPE);
    PyObject *module_name = PyObject_GetAttrString(scope, is_in_class ? "__module__" : "__name__");
    PyObject *outer = is_in_class ? ((PyHeapTypeObject *)scope)->ht_qualname : NULL;
    PyObject *qualified = module_name ? PyUnicode_FromFormat("%V%s%s", outer, "", outer ? "." : "", name) : NULL;
    nested->tp_flags &= ~Py_TPFLAGS_IMMUTABLETYPE;
    int status = !qualified || PyObject_SetAttrString((PyObject *)nested, "__module__", module_name) < 0
                     ? -1
                     : PyObject_SetAttrString((PyObject *)nested, "__qualname__", qualified);
    if (is_immutable) nested->tp_flags |= Py_TPFLAGS_IMMUTABLETYPE;
    Py_XDECREF(qualified);
    Py_XDECREF(module_name);
    return status;
}

static int fr_set_in_scope(PyObject *scope, const char *name, PyObject *value) {
    if (!value) return -1;
    return PyType_Check(scope) ? fr_set_on_class((PyTypeObject *)scope, name, value)
                               : PyObject_SetAttrString(scope, name, value);
}

/* Takes over `value`. With `is_home`, it is a class, and this is its own place and not that of an alias. */
static int fr_add_by_path(PyObject *module, const char *path, PyObject *value, int is_home) {
    PyObject *scope = value ? fr_scope_of(module, path) : NULL;
    int status = scope ? fr_set_in_scope(scope, fr_last_name(path), value) : -1;
    if (status == 0 && is_home) status = fr_keep_only_equality((PyTypeObject *)value);
    if (status == 0 && is_home) status = fr_name_nested_class(scope, (PyTypeObject *)value, fr_last_name(path));
    Py_XDECREF(scope);
    Py_XDECREF(value);
    return status;
}

/* Each is entered in sys.modules, so that `from module.inner import name` works. */
static int fr_add_submodules(PyObject *module) {
    const fr_scopes *scopes = fr_these_scopes;
    for (size_t index = 0; index < scopes->submodule_count; index++) {
        const char *module_name = PyModule_GetName(module);
        PyObject *name = module_name ? PyUnicode_FromFormat("%s.%s", module_name, scopes->submodules[index]) : NULL;
        PyObject *submodule = name ? PyModule_NewObject(name) : NULL;
        if (submodule && PyDict_SetItem(PyImport_GetModuleDict(), name, submodule) < 0) Py_CLEAR(submodule);
        Py_XDECREF(name);
        if (fr_add_by_path(module, scopes->submodules[index], submodule, 0) < 0) return -1;
    }
    return 0;
}

static PyMethodDef *fr_new_definition(const char *name, fr_wrapper wrapper, const char *doc) {
    PyMethodDef *definition = fr_allocate_table(sizeof *definition);
    if (definition) *definition = (PyMethodDef){name, FR_METHOD(wrapper), FR_WRAPPER_FLAGS, doc};
    return definition;
}

static PyObject *fr_new_callable(PyObject *scope, const fr_callable *entry) {
    if (!entry->wrapper) Py_RETURN_NONE;
    PyMethodDef *definition = fr_new_definition(fr_last_name(entry->path), entry->wrapper, entry->doc);
    if (!definition) return NULL;
    if (entry->is_method) return PyDescr_NewMethod((PyTypeObject *)scope, definition);
    if (PyType_Check(scope)) definition->ml_flags |= METH_STATIC;
    PyObject *module_name = PyObject_GetAttrString(scope, PyType_Check(scope) ? "__module__" : "__name__");
    PyObject *function = module_name ? PyCFunction_NewEx(definition, scope, module_name) : NULL;
    Py_XDECREF(module_name);
    if (function && PyType_Check(scope)) Py_SETREF(function, PyStaticMethod_New(function));
    return function;
}

static PyObject *fr_get_property(PyObject *self, const fr_property *entry) {
    return entry->get(self, NULL, 0, NULL);
}

static int fr_set_property(PyObject *self, PyObject *value, const fr_property *entry) {
    if (!value) return fr_fail(PyExc_AttributeError, "%s cannot be deleted", entry->path);
    PyObject *result = entry->set(self, &value, 1, NULL);
    Py_XDECREF(result);
    return result ? 0 : -1;
}

static PyObject *fr_new_property(PyObject *scope, const fr_property *entry) {
    PyGetSetDef *definition = fr_allocate_table(sizeof *definition);
    if (!definition) return NULL;
    *definition = (PyGetSetDef){fr_last_name(entry->path), (getter)fr_get_property,
                                entry->set ? (setter)fr_set_property : NULL, entry->doc, (void *)entry};
    return PyDescr_NewGetSet((PyTypeObject *)scope, definition);
}

/* The class of a module's `vars`, which a submodule gets when it first needs one. */
static PyObject *fr_vars_class(PyObject *module) {
    static const fr_module no_variables = {0};
    PyObject *vars;
    int found = fr_find_attribute(module, "vars", &vars);
    if (found == 0) vars = fr_make_vars(&no_variables, PyModule_GetName(module));
    PyObject *python_type = vars && PyObject_SetAttrString(module, "vars", vars) == 0 ? Py_NewRef(Py_TYPE(vars)) : NULL;
    Py_XDECREF(vars);
    return python_type;
}

static int fr_add_static(PyObject *module, const fr_static *entry) {
    if (entry->is_const)
        return fr_add_by_path(module, entry->path,
                              entry->variable ? fr_const_global_value(entry->variable) : fr_read_static(entry), 0);
    PyObject *scope = fr_scope_of(module, entry->path);
    int is_member = scope && PyType_Check(scope);
    if (scope && !is_member) Py_SETREF(scope, fr_vars_class(scope));
    PyObject *descriptor = scope ? fr_new_static(entry) : NULL;
    int status = descriptor ? fr_set_in_scope(scope, fr_last_name(entry->path), descriptor) : -1;
    if (status == 0 && is_member) fr_make_statics_writable((PyTypeObject *)scope);
    Py_XDECREF(descriptor);
    Py_XDECREF(scope);
    return status;
}

static int fr_fill_scopes(PyObject *module) {
    const fr_scopes *scopes = fr_these_scopes;
    for (size_t index = 0; index < scopes->callable_count + scopes->property_count; index++) {
        const fr_callable *callable = index < scopes->callable_count ? &scopes->callables[index] : NULL;
        const fr_property *property = callable ? NULL : &scopes->properties[index - scopes->callable_count];
        const char *path = callable ? callable->path : property->path;
        PyObject *scope = fr_scope_of(module, path);
        PyObject *value = !scope     ? NULL
                          : callable ? fr_new_callable(scope, callable)
                                     : fr_new_property(scope, property);
        int status = fr_set_in_scope(scope, fr_last_name(path), value);
        Py_XDECREF(value);
        Py_XDECREF(scope);
        if (status < 0) return -1;
    }
    for (size_t index = 0; index < scopes->static_count; index++)
        if (fr_add_static(module, &scopes->statics[index]) < 0) return -1;
    return 0;
}

PyObject *fr_define_cpp_module(const fr_module *module, const fr_scopes *scopes) {
    fr_these_scopes = scopes;
    fr_cpp.create_class = fr_create_cpp_class;
    fr_cpp.add_by_path = fr_add_by_path;
    fr_cpp.add_submodules = fr_add_submodules;
    fr_cpp.fill_scopes = fr_fill_scopes;
    return fr_define_module(module);
}
