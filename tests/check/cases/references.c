#define PY_SSIZE_T_CLEAN
#include <Python.h>

#define METHOD(name) PyObject *name(PyObject *self, PyObject *args)

METHOD(append_fresh) {
    if (PyList_Append(args, PyLong_FromLong(1)) < 0) return NULL; // leak
    Py_RETURN_NONE;
}

METHOD(build_with_o) {
    PyObject *list = PyList_New(0);
    if (!list) return NULL;
    return Py_BuildValue("(Oi)", list, 1); // leak
}

METHOD(build_with_n) {
    return Py_BuildValue("(NO)", PyList_New(0), args);
}

METHOD(build_borrowed_with_n) {
    return Py_BuildValue("(N)", args); // over-release
}

METHOD(call_for_effect) {
    if (!PyObject_CallMethod(args, "close", NULL)) return NULL; // leak
    Py_RETURN_NONE;
}

METHOD(continue_in_loop) {
    PyObject *item, *iterator = PyObject_GetIter(args);
    if (!iterator) return NULL;
    while ((item = PyIter_Next(iterator))) { // leak
        if (item == Py_None) continue;
        Py_DECREF(item);
    }
    Py_DECREF(iterator);
    if (PyErr_Occurred()) return NULL;
    Py_RETURN_NONE;
}

METHOD(overwritten) {
    PyObject *text = PyObject_Str(args);
    if (!text) return NULL;
    text = PyUnicode_AsUTF8String(text); // leak
    return text;
}

METHOD(replaced) {
    PyObject *text = PyObject_Str(args);
    if (!text) return NULL;
    Py_SETREF(text, PyUnicode_AsUTF8String(text));
    return text;
}

METHOD(needless_incref) {
    PyObject *list = PyList_New(0);
    if (!list) return NULL;
    Py_INCREF(list);
    return list; // leak
}

METHOD(none_without_incref) {
    return Py_None; // borrowed-return
}

METHOD(bool_without_incref) {
    return PyList_Check(args) ? Py_True : Py_False; // borrowed-return
}

METHOD(comparison) {
    Py_RETURN_RICHCOMPARE(1, 2, (int)PyTuple_Size(args));
}

METHOD(none_into_tuple) {
    PyObject *pair = PyTuple_New(2);
    if (!pair) return NULL;
    PyTuple_SET_ITEM(pair, 0, args);
    Py_INCREF(args);
    PyTuple_SET_ITEM(pair, 1, Py_None); // over-release
    return pair;
}

METHOD(copied_items) {
    Py_ssize_t size = PyTuple_GET_SIZE(args);
    PyObject *copy = PyTuple_New(size);
    if (!copy) return NULL;
    for (Py_ssize_t i = 1; i < size; i++) {
        Py_INCREF(PyTuple_GET_ITEM(args, i));
        PyTuple_SET_ITEM(copy, i - 1, PyTuple_GET_ITEM(args, i));
    }
    return copy;
}

METHOD(overwrites_item) {
    Py_DECREF(PyList_GET_ITEM(args, 0));
    PyList_SET_ITEM(args, 0, Py_NewRef(Py_None));
    Py_RETURN_NONE;
}

METHOD(released_at_shared_label) {
    PyObject *text = PyObject_Str(args), *result = NULL;
    if (!text) goto done;
    result = PyObject_Repr(text);
    if (!result) Py_DECREF(text);
done:
    Py_XDECREF(text); // over-release
    return result;
}

METHOD(jump_before_set) {
    PyObject *first, *second;
    if (!(first = PyObject_Str(args))) goto fail;
    if (!(second = PyObject_Repr(args))) goto fail;
    return Py_BuildValue("NN", first, second);
fail:
    Py_XDECREF(first);
    Py_XDECREF(second); // null-deref
    return NULL;
}

METHOD(decref_of_null) {
    PyObject *text = NULL;
    if (PyObject_IsTrue(args) < 0) goto fail;
    if ((text = PyObject_Str(args))) return text;
    return NULL;
fail:
    Py_DECREF(text); // null-deref
    return NULL;
}

METHOD(item_after_container) {
    PyObject *list = PySequence_List(args);
    if (!list) return NULL;
    PyObject *item = PyList_GetItem(list, 0);
    Py_DECREF(list);
    return Py_XNewRef(item); // use-after-release
}

METHOD(item_after_deletion) {
    PyObject *item = PyDict_GetItem(self, args);
    if (!item) Py_RETURN_NONE;
    if (PyDict_DelItem(self, args) < 0) return NULL;
    return Py_NewRef(item); // use-after-release
}

METHOD(text_after_object) {
    PyObject *bytes = PyUnicode_AsUTF8String(args);
    if (!bytes) return NULL;
    const char *text = PyBytes_AS_STRING(bytes);
    Py_DECREF(bytes);
    return PyLong_FromSize_t(strlen(text)); // use-after-release
}

METHOD(kept_by_container) {
    PyObject *list = PyList_New(0);
    if (!list) return NULL;
    int status = PyDict_SetItemString(args, "list", list);
    Py_DECREF(list);
    if (status < 0 || PyList_Append(list, Py_None) < 0) return NULL;
    Py_RETURN_NONE;
}

METHOD(add_object) {
    PyObject *value = PyLong_FromLong(1);
    if (PyModule_AddObject(self, "a", value) < 0) return NULL; // leak
    value = PyLong_FromLong(2);
    if (PyModule_AddObject(self, "b", value) < 0) {
        Py_XDECREF(value);
        return NULL;
    }
    Py_RETURN_NONE;
}

METHOD(switch_cases) {
    PyObject *text = PyObject_Str(args);
    if (!text) return NULL;
    switch (PyUnicode_GET_LENGTH(text)) {
    case 0:
        Py_RETURN_FALSE; // leak
    case 1:
        Py_CLEAR(text);
    default:
        Py_XDECREF(text);
    }
    Py_RETURN_TRUE;
}

METHOD(type_tested_twice) {
    PyObject *text = args;
    if (!PyUnicode_Check(args) && !(text = PyObject_Str(args))) return NULL;
    PyObject *result = PyObject_Repr(text);
    if (!PyUnicode_Check(args)) Py_DECREF(text);
    return result;
}

METHOD(array_of_references) {
    PyObject *parts[3] = {NULL}, *result = NULL;
    for (int i = 0; i < 3; i++)
        if (!(parts[i] = PyLong_FromLong(i))) goto done;
    result = PyObject_Vectorcall(args, parts, 3, NULL);
done:
    for (int i = 3; i--;) Py_XDECREF(parts[i]);
    return result;
}

METHOD(memory) {
    char *block = PyMem_Malloc(8);
    if (!block) return NULL; // error-protocol
    if (PyObject_IsTrue(args) < 0) return NULL; // leak
    PyMem_Free(block);
    Py_RETURN_NONE;
}

static int fetch(PyObject *owner, PyObject **out, int *is_new) {
    *is_new = !PyUnicode_Check(owner);
    *out = *is_new ? PyObject_Str(owner) : owner;
    return *out ? 0 : -1;
}

METHOD(output_and_flag) {
    PyObject *text;
    int is_new;
    if (fetch(args, &text, &is_new) < 0) return NULL;
    if (is_new) Py_DECREF(text);
    Py_RETURN_NONE;
}

METHOD(output_forgotten) {
    PyObject *text;
    int is_new;
    if (fetch(args, &text, &is_new) < 0) return NULL;
    Py_RETURN_NONE; // leak
}

static PyObject *text_or_none(const char *text) {
    if (!text) return Py_None; // borrowed-return
    return PyUnicode_FromString(text);
}

METHOD(blames_helper) {
    return text_or_none(getenv("HOME"));
}

extern int unknown(PyObject *);

METHOD(may_be_stolen) {
    PyObject *text = PyObject_Str(args);
    if (!text || unknown(text) < 0) return NULL;
    Py_RETURN_NONE;
}

METHOD(evidently_not_stolen) {
    PyObject *text = PyObject_Str(args);
    if (!text || unknown(text) < 0) return NULL; // leak
    Py_DECREF(text);
    Py_RETURN_NONE;
}

METHOD(silenced) {
    PyObject_Str(args); /* ferrule: ignore[leak, error-protocol] */
    PyErr_Clear();
    // ferrule: ignore[borrowed-return]
    return Py_None;
}

int inspect_elsewhere(PyObject *value);

/* One path releases it after the unknown call, so that call does not take it. */
PyObject *early_success(PyObject *self, PyObject *value) {
    PyObject *text = PyObject_Str(value);
    if (!text) return NULL;
    if (inspect_elsewhere(text)) return PyLong_FromLong(1); // leak
    Py_DECREF(text);
    return PyLong_FromLong(0);
}

void log_object(PyObject *value);
PyObject *raise_library_error(void);

METHOD(only_logged) {
    PyObject *text = PyObject_Str(args);
    if (!text) return NULL;
    if (args == Py_None) {
        log_object(text);
        raise_library_error();
        return NULL; // leak
    }
    Py_DECREF(text);
    return raise_library_error();
}

int consume(PyObject *value, int status) {
    if (status < 0) Py_DECREF(value);
    Py_DECREF(value); // over-release
    return status;
}

PyObject *Point_FromLong(long value), *point_lookup(long value);

METHOD(made_elsewhere) {
    PyObject *found = point_lookup(1), *made = found ? Point_FromLong(1) : NULL;
    if (!made) return NULL;
    return PyObject_RichCompare(found, made, Py_EQ); // leak
}
