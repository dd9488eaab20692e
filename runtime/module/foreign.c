/* The address behind another binding's pointer. None of those packages is imported unless its object is here. */

static int frl_has_base_named(PyObject *value, const char *name) {
    for (PyTypeObject *type = Py_TYPE(value); type; type = FRL_SLOT(type, base))
        if (strcmp(frl_type_name(type), name) == 0) return 1;
    return 0;
}

/* Takes over `number`, which is an int, None or NULL. */
static int frl_address_from_number(PyObject *number, void **address) {
    *address = number && number != Py_None ? PyLong_AsVoidPtr(number) : NULL;
    Py_XDECREF(number);
    return PyErr_Occurred() ? -1 : 1;
}

/* A ctypes array, struct or number is memory itself, and goes as a buffer. */
static int frl_is_ctypes_pointer(PyObject *value) {
    if (frl_has_base_named(value, "_ctypes._Pointer") || frl_has_base_named(value, "_ctypes.CFuncPtr") ||
        frl_has_base_named(value, "_ctypes.PyCFuncPtr") || strcmp(frl_short_name(Py_TYPE(value)), "CArgObject") == 0)
        return 1;
    PyObject *code = frl_has_base_named(value, "_ctypes._SimpleCData") ? PyObject_GetAttrString(value, "_type_") : NULL;
    const char *letter = code && PyUnicode_Check(code) ? PyUnicode_AsUTF8(code) : NULL;
    int is_pointer = letter && strchr("PzZ", *letter);
    Py_XDECREF(code);
    PyErr_Clear();
    return is_pointer;
}

static int frl_ctypes_address(PyObject *value, void **address) {
    PyObject *cast = frl_import_from("ctypes", "cast"),
             *void_pointer = cast ? frl_import_from("ctypes", "c_void_p") : NULL;
    PyObject *converted = void_pointer ? PyObject_CallFunctionObjArgs(cast, value, void_pointer, NULL) : NULL;
    PyObject *number = converted ? PyObject_GetAttrString(converted, "value") : NULL;
    Py_XDECREF(converted);
    Py_XDECREF(void_pointer);
    Py_XDECREF(cast);
    return frl_address_from_number(number, address);
}

static int frl_cffi_address(PyObject *value, void **address) {
    PyObject *maker = frl_import_from("_cffi_backend", "FFI"), *ffi = maker ? PyObject_CallNoArgs(maker) : NULL;
    PyObject *type = ffi ? PyObject_CallMethod(ffi, "typeof", "O", value) : NULL;
    PyObject *kind = type ? PyObject_GetAttrString(type, "kind") : NULL, *pointer = NULL;
    if (kind) {
        int is_record =
            !PyUnicode_CompareWithASCIIString(kind, "struct") || !PyUnicode_CompareWithASCIIString(kind, "union");
        pointer = is_record ? PyObject_CallMethod(ffi, "addressof", "O", value) : Py_NewRef(value);
    }
    PyObject *integer = pointer ? PyObject_CallMethod(ffi, "cast", "sO", "uintptr_t", pointer) : NULL;
    PyObject *number = integer ? PyNumber_Long(integer) : NULL;
    PyObject *temporaries[] = {integer, pointer, kind, type, ffi, maker};
    frl_discard(temporaries, FRL_COUNT(temporaries));
    return frl_address_from_number(number, address);
}

static int frl_capsule_address(PyObject *capsule, void **address) {
    *address = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule));
    return *address ? 1 : -1;
}

/* PyGObject's public structs for boxed and plain pointers both start like this. */
typedef struct {
    PyObject_HEAD
    void *pointer;
} frl_gobject_wrapper;

static int frl_is_gobject_struct(PyObject *value) {
    return frl_has_base_named(value, "gobject.GBoxed") || frl_has_base_named(value, "gobject.GPointer");
}

/* 1 with the address, 0 if the value is no such pointer, -1 on failure. */
static int frl_foreign_address(PyObject *value, void **address) {
    if (PyCapsule_CheckExact(value)) return frl_capsule_address(value, address);
    if (frl_is_ctypes_pointer(value)) return frl_ctypes_address(value, address);
    if (frl_has_base_named(value, "_cffi_backend._CDataBase")) return frl_cffi_address(value, address);
    if (frl_is_gobject_struct(value)) {
        *address = ((frl_gobject_wrapper *)value)->pointer;
        return 1;
    }
    PyObject *capsule;
    int found = frl_find_attribute(value, "__gpointer__", &capsule);
    if (found <= 0) return found;
    found = frl_capsule_address(capsule, address);
    Py_DECREF(capsule);
    return found;
}
