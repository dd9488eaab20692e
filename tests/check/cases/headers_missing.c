#include "absent/project.h"

API_EXPORT PyObject *lookup(Database *database, PyObject *args) {
    db_key_t key;
    if (!PyArg_ParseTuple(args, "k", &key)) return NULL;
    PyObject *rows = PyList_New(0);
    if (!rows) return NULL;
    BEGIN_WITHOUT_GIL
    db_cursor *cursor = db_find(database->handle, key, DB_FORWARD);
    END_WITHOUT_GIL
    switch (cursor->state.code) {
    case DB_CLOSED:
        return raise_closed(database); // leak
    case DB_EMPTY:
        return rows;
    }
    PyObject *row = PyUnicode_FromString(cursor->row->text);
    if (!row) FAIL_WITH(rows);
    PyList_Append(rows, row);
    return rows; // leak
}

PyObject *unknown_result(Database *database, PyObject *args) {
    PyObject *first = db_object(database), *second = db_other(database);
    if (!first) return NULL;
    if (PyObject_IsTrue(second) < 0) return NULL; // leak
    Py_DECREF(first);
    Py_RETURN_NONE;
}

PyObject *known_from_elsewhere(Database *self, PyObject *args) {
    PyObject *object = db_object(self);
    if (!object || PyList_Append(args, object) < 0) return NULL; // leak
    Py_DECREF(object);
    return self->last_result; // borrowed-return
}

PyObject *through_unknown_arrays(Database *self, PyObject *args) {
    PyObject *text = PyObject_Bytes(args);
    if (!text) return NULL;
    self->slots[0]->size = self->pages[1].size = PyBytes_Size(text);
    return raise_closed(self); // leak
}

typedef struct {
    PyObject_HEAD
    enum db_mode mode;
} Cursor;

PyObject *unknown_enum(Cursor *self, PyObject *args) {
    return Py_BuildValue("i", self->mode);
}
