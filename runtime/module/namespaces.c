/* A module's `ffi` and `vars`. */

#define FRL_FFI_FUNCTION(name, convention, parameters, doc)                                                            \
    {#name, FRL_METHOD(frl_ffi_##name), convention | METH_STATIC, #name "(" parameters ")\n--\n\n" doc}

static PyMethodDef frl_ffi_functions[] = {
    FRL_FFI_FUNCTION(sizeof, METH_O, "T, /", "The size of a type, in bytes."),
    FRL_FFI_FUNCTION(alignof, METH_O, "T, /", "The alignment of a type, in bytes."),
    FRL_FFI_FUNCTION(offsetof, METH_VARARGS, "T, path, /", "The offset of a member such as \"a.b[2]\", in bytes."),
    FRL_FFI_FUNCTION(fields, METH_O, "T, /", "The name, type and offset of each field."),
    FRL_FFI_FUNCTION(format, METH_O, "T, /", "A type's PEP 3118 format."),
    FRL_FFI_FUNCTION(dtype, METH_O, "T, /", "A type's NumPy dtype."),
    FRL_FFI_FUNCTION(asdict, METH_O, "value, /", "A struct as nested dicts and lists."),
    FRL_FFI_FUNCTION(new, METH_VARARGS | METH_KEYWORDS, "T, /, n=1", "A zeroed array that Python owns."),
    FRL_FFI_FUNCTION(address, METH_O, "value, /", "The address of a struct, pointer, buffer or bound function."),
    FRL_FFI_FUNCTION(string, METH_VARARGS | METH_KEYWORDS, "pointer, /, n=None",
                     "The text at a pointer: n characters, or up to a NUL."),
    FRL_FFI_FUNCTION(errno, METH_NOARGS, "", "errno as this thread's last call into C left it."),
#ifdef _WIN32
    FRL_FFI_FUNCTION(winerror, METH_NOARGS, "", "GetLastError() as this thread's last call into C left it."),
#endif
    FRL_FFI_FUNCTION(own, METH_VARARGS, "pointer, free, /", "Have Python call free(pointer) once it is done with it."),
    FRL_FFI_FUNCTION(cast, METH_VARARGS, "T, pointer, /", "A pointer to T, from an address or any binding's pointer."),
    {0},
};

/* Each module has its own, under a name that pickle can find, so that one can be raised across processes. */
static PyObject *frl_make_error_class(const char *module_name) {
    const char *doc = "A C function reported a failure. `code` is what it returned.";
    return PyObject_CallFunction((PyObject *)&PyType_Type, "s(O){sOssssss}", "Error", PyExc_RuntimeError, "code",
                                 Py_None, "__module__", module_name, "__qualname__", "ffi.Error", "__doc__", doc);
}

/* A class and not a module, so that a stub can describe it. */
static PyObject *frl_make_ffi(const char *module_name) {
    PyType_Slot slots[] = {
        {Py_tp_methods, frl_ffi_functions}, {Py_tp_doc, "Tools for C types and pointers."}, {0, NULL}};
    frl_error_class = frl_make_error_class(module_name);
    char *name = frl_error_class ? frl_join(module_name, ".", "ffi") : NULL;
    unsigned flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_DISALLOW_INSTANTIATION;
    PyObject *ffi = name ? (PyObject *)frl_make_type(name, sizeof(PyObject), flags, slots, NULL) : NULL;
    if (ffi && (PyObject_SetAttrString(ffi, "NULL", frl_shared->null) < 0 ||
                PyObject_SetAttrString(ffi, "Error", frl_error_class) < 0 ||
                PyObject_SetAttrString(ffi, "Pointer", (PyObject *)frl_shared->pointer_type) < 0 ||
                PyObject_SetAttrString(ffi, "Array", (PyObject *)frl_shared->array_type) < 0))
        Py_CLEAR(ffi);
    return ffi;
}

static PyObject *frl_get_variable(PyObject *self FRL_UNUSED, const frl_variable *variable) {
    return frl_load_field(&variable->field, variable->locate(), NULL);
}

static int frl_set_variable(PyObject *self FRL_UNUSED, PyObject *value, const frl_variable *variable) {
    if (!value) return frl_fail(PyExc_AttributeError, "vars.%s cannot be deleted", variable->field.name);
    if (frl_store_plain_field(&variable->field, variable->locate(), value, NULL) == 0) return 0;
    return frl_prefix_error("vars.%s: ", variable->field.name);
}

static PyObject *frl_make_vars(const frl_module *module, const char *module_name) {
    PyGetSetDef *properties = frl_allocate_table((module->variable_count + 1) * sizeof *properties), *next = properties;
    char *name = properties ? frl_join(module_name, ".", "_Vars") : NULL;
    if (!name) return frl_discard_table(properties);
    for (const frl_variable *variable = module->variables; variable < module->variables + module->variable_count;
         variable++)
        if (!(variable->field.flags & FRL_FIELD_CONST))
            *next++ = (PyGetSetDef){variable->field.name, (getter)frl_get_variable, (setter)frl_set_variable,
                                    variable->field.doc, (void *)variable};
    PyType_Slot slots[] = {{Py_tp_getset, properties}, {Py_tp_doc, "The library's global variables."}, {0, NULL}};
    unsigned flags = Py_TPFLAGS_DEFAULT | frl_immutability() | Py_TPFLAGS_DISALLOW_INSTANTIATION;
    PyTypeObject *python_type = frl_make_type(name, sizeof(PyObject), flags, slots, NULL);
    PyObject *vars = python_type ? PyObject_New(PyObject, python_type) : NULL;
    Py_XDECREF(python_type);
    return vars;
}
