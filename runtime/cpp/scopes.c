/* Fills submodules and classes with what their paths say belongs there. */

static const frl_scopes *frl_these_scopes;

/* The module or class that holds the path's last name. */
static PyObject *frl_scope_of(PyObject *module, const char *path) {
    PyObject *scope = Py_NewRef(module);
    for (const char *dot; scope && (dot = strchr(path, '.')); path = dot + 1) {
        PyObject *name = PyUnicode_FromStringAndSize(path, dot - path);
        Py_SETREF(scope, name ? PyObject_GetAttr(scope, name) : NULL);
        Py_XDECREF(name);
    }
    return scope;
}

/* Pickle finds a class by these two. */
static int frl_name_nested_class(PyObject *scope, PyTypeObject *nested, const char *name) {
    int is_in_class = PyType_Check(scope);
    PyObject *module_name = PyObject_GetAttrString(scope, is_in_class ? "__module__" : "__name__");
    PyObject *outer = !module_name  ? NULL
                      : is_in_class ? PyObject_GetAttrString(scope, "__qualname__")
                                    : PyUnicode_FromString("");
    PyObject *qualified = outer ? PyUnicode_FromFormat("%U%s%s", outer, is_in_class ? "." : "", name) : NULL;
    int status = !qualified || frl_set_on_class(nested, "__module__", module_name) < 0
                     ? -1
                     : frl_set_on_class(nested, "__qualname__", qualified);
    Py_XDECREF(qualified);
    Py_XDECREF(outer);
    Py_XDECREF(module_name);
    return status;
}

static int frl_set_in_scope(PyObject *scope, const char *name, PyObject *value) {
    if (!value) return -1;
    return PyType_Check(scope) ? frl_set_on_class((PyTypeObject *)scope, name, value)
                               : PyObject_SetAttrString(scope, name, value);
}

/* Takes over `value`. With `is_home`, it is a class, and this is its own place and not that of an alias. */
static int frl_add_by_path(PyObject *module, const char *path, PyObject *value, int is_home) {
    PyObject *scope = value ? frl_scope_of(module, path) : NULL;
    int status = scope ? frl_set_in_scope(scope, frl_last_name(path), value) : -1;
    if (status == 0 && is_home) status = frl_keep_only_equality((PyTypeObject *)value);
    if (status == 0 && is_home) status = frl_name_nested_class(scope, (PyTypeObject *)value, frl_last_name(path));
    Py_XDECREF(scope);
    Py_XDECREF(value);
    return status;
}

/* Each is entered in sys.modules, so that `from module.inner import name` works. */
static int frl_add_submodules(PyObject *module) {
    const frl_scopes *scopes = frl_these_scopes;
    for (size_t index = 0; index < scopes->submodule_count; index++) {
        const char *module_name = PyModule_GetName(module);
        PyObject *name = module_name ? PyUnicode_FromFormat("%s.%s", module_name, scopes->submodules[index]) : NULL;
        PyObject *submodule = name ? PyModule_NewObject(name) : NULL;
        if (submodule && PyDict_SetItem(PyImport_GetModuleDict(), name, submodule) < 0) Py_CLEAR(submodule);
        Py_XDECREF(name);
        if (frl_add_by_path(module, scopes->submodules[index], submodule, 0) < 0) return -1;
    }
    return 0;
}

static PyMethodDef *frl_new_definition(const char *name, frl_wrapper wrapper, const char *doc) {
    PyMethodDef *definition = frl_allocate_table(sizeof *definition);
    if (definition) *definition = (PyMethodDef){name, FRL_METHOD(wrapper), FRL_WRAPPER_FLAGS, doc};
    return definition;
}

static PyObject *frl_new_callable(PyObject *scope, const frl_callable *entry) {
    if (!entry->wrapper) Py_RETURN_NONE;
    PyMethodDef *definition = frl_new_definition(frl_last_name(entry->path), entry->wrapper, entry->doc);
    if (!definition) return NULL;
    if (entry->is_method) return PyDescr_NewMethod((PyTypeObject *)scope, definition);
    if (PyType_Check(scope)) definition->ml_flags |= METH_STATIC;
    PyObject *module_name = PyObject_GetAttrString(scope, PyType_Check(scope) ? "__module__" : "__name__");
    if (!module_name) return frl_discard_table(definition);
    PyObject *function = PyCFunction_NewEx(definition, scope, module_name);
    Py_DECREF(module_name);
    if (function && PyType_Check(scope)) Py_SETREF(function, frl_new_static_method(function));
    return function;
}

static PyObject *frl_get_property(PyObject *self, const frl_property *entry) {
    return entry->get(self, NULL, 0, NULL);
}

static int frl_set_property(PyObject *self, PyObject *value, const frl_property *entry) {
    if (!value) return frl_fail(PyExc_AttributeError, "%s cannot be deleted", entry->path);
    PyObject *result = entry->owns_objects && frl_topmost((frl_object *)self)->first_child
                           ? frl_replace_owned((frl_object *)self, value, entry)
                           : entry->set(self, &value, 1, NULL);
    Py_XDECREF(result);
    return result ? 0 : -1;
}

static PyObject *frl_new_property(PyObject *scope, const frl_property *entry) {
    PyGetSetDef *definition = frl_allocate_table(sizeof *definition);
    if (!definition) return NULL;
    *definition = (PyGetSetDef){frl_last_name(entry->path), (getter)frl_get_property,
                                entry->set ? (setter)frl_set_property : NULL, entry->doc, (void *)entry};
    return PyDescr_NewGetSet((PyTypeObject *)scope, definition);
}

/* The class of a module's `vars`, which a submodule gets when it first needs one. */
static PyObject *frl_vars_class(PyObject *module) {
    static const frl_module no_variables = {0};
    PyObject *vars;
    int found = frl_find_attribute(module, "vars", &vars);
    if (found == 0) vars = frl_make_vars(&no_variables, PyModule_GetName(module));
    PyObject *python_type = vars && PyObject_SetAttrString(module, "vars", vars) == 0 ? Py_NewRef(Py_TYPE(vars)) : NULL;
    Py_XDECREF(vars);
    return python_type;
}

static int frl_add_static(PyObject *module, const frl_static *entry) {
    if (entry->is_const)
        return frl_add_by_path(module, entry->path,
                               entry->variable ? frl_const_global_value(entry->variable) : frl_read_static(entry), 0);
    PyObject *scope = frl_scope_of(module, entry->path);
    int is_member = scope && PyType_Check(scope);
    if (scope && !is_member) Py_SETREF(scope, frl_vars_class(scope));
    PyObject *descriptor = scope ? frl_new_static(entry) : NULL;
    int status = descriptor ? frl_set_in_scope(scope, frl_last_name(entry->path), descriptor) : -1;
    if (status == 0 && is_member) frl_make_statics_writable((PyTypeObject *)scope);
    Py_XDECREF(descriptor);
    Py_XDECREF(scope);
    return status;
}

static int frl_fill_scopes(PyObject *module) {
    const frl_scopes *scopes = frl_these_scopes;
    for (size_t index = 0; index < scopes->callable_count + scopes->property_count; index++) {
        const frl_callable *callable = index < scopes->callable_count ? &scopes->callables[index] : NULL;
        const frl_property *property = callable ? NULL : &scopes->properties[index - scopes->callable_count];
        const char *path = callable ? callable->path : property->path;
        PyObject *scope = frl_scope_of(module, path);
        PyObject *value = !scope     ? NULL
                          : callable ? frl_new_callable(scope, callable)
                                     : frl_new_property(scope, property);
        int status = frl_set_in_scope(scope, frl_last_name(path), value);
        Py_XDECREF(value);
        Py_XDECREF(scope);
        if (status < 0) return -1;
    }
    for (size_t index = 0; index < scopes->static_count; index++)
        if (frl_add_static(module, &scopes->statics[index]) < 0) return -1;
    return 0;
}

PyObject *frl_define_cpp_module(const frl_module *module, const frl_scopes *scopes) {
    frl_these_scopes = scopes;
    frl_cpp.create_class = frl_create_cpp_class;
    frl_cpp.add_by_path = frl_add_by_path;
    frl_cpp.add_submodules = frl_add_submodules;
    frl_cpp.fill_scopes = frl_fill_scopes;
    frl_cpp.assign_object = frl_assign_object;
    return frl_define_module(module);
}
