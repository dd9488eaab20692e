/* What expands differently in each version's headers, and under the limited API. It uses only that API. */
#include <Python.h>

typedef struct {
    PyObject_VAR_HEAD
    PyObject *payload;
} Item;

static void item_dealloc(PyObject *self) {
    PyTypeObject *type = Py_TYPE(self);
    PyObject_GC_UnTrack(self);
    Py_CLEAR(((Item *)self)->payload);
    ((freefunc)PyType_GetSlot(type, Py_tp_free))(self);
    Py_DECREF((PyObject *)type);
}

static int item_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(((Item *)self)->payload);
    return 0;
}

static PyObject *item_compare(PyObject *self, PyObject *other, int operation) {
    if (!Py_IS_TYPE(other, Py_TYPE(self))) Py_RETURN_NOTIMPLEMENTED;
    Py_RETURN_RICHCOMPARE(Py_SIZE(self), Py_SIZE(other), operation);
}

static PyObject *item_add(PyObject *self, PyObject *other) {
    Py_INCREF(Py_NotImplemented);
    return Py_NotImplemented;
}

static Py_ssize_t item_length(PyObject *self) {
    return Py_SIZE(self);
}

static PyObject *item_subscript(PyObject *self, PyObject *key) {
    return Py_Ellipsis; // borrowed-return
}

static PyType_Slot slots[] = {
    {Py_tp_dealloc, item_dealloc}, {Py_tp_traverse, item_traverse}, {Py_tp_richcompare, item_compare},
    {Py_nb_add, item_add},         {Py_mp_length, item_length},     {Py_mp_subscript, item_subscript},
    {0, NULL},
};

static PyObject *none(PyObject *self, PyObject *value) {
    Py_INCREF(Py_None);
    return Py_None;
}

static PyObject *forgotten_none(PyObject *self, PyObject *value) {
    return Py_None; // borrowed-return
}

static PyObject *truth(PyObject *self, PyObject *value) {
    if (Py_IsNone(value) || Py_IsFalse(value)) Py_RETURN_FALSE;
    PyObject *answer = Py_IsTrue(value) ? Py_True : Py_Ellipsis;
    Py_INCREF(answer);
    return answer;
}

static PyObject *wrong_truth(PyObject *self, PyObject *value) {
    Py_INCREF(Py_False);
    return Py_NewRef(Py_True); // leak
}

static PyObject *padded(PyObject *self, PyObject *value) {
    PyObject *pair = PyTuple_New(1);
    if (!pair) return NULL;
    Py_INCREF(Py_None);
    PyTuple_SetItem(pair, 0, Py_None);
    return pair;
}

static PyObject *released_unless_none(PyObject *self, PyObject *value) {
    PyObject *result = PyObject_CallNoArgs(value);
    if (!result) return NULL;
    if (result != Py_None) return result;
    Py_DECREF(Py_None);
    Py_RETURN_NONE;
}

static PyObject *header(PyObject *self, PyObject *value) {
    Py_SET_SIZE((PyVarObject *)self, Py_SIZE(value) + Py_REFCNT(value));
    if (PyTraceBack_Check(value) || PySeqIter_Check(value)) return Py_NewRef(PyExceptionInstance_Class(value));
    Py_INCREF((PyObject *)Py_TYPE(value));
    return (PyObject *)Py_TYPE(value);
}

static PyObject *measured_and_lost(PyObject *self, PyObject *value) {
    PyObject *items = PySequence_Tuple(value);
    if (!items) return NULL;
    return PyLong_FromSsize_t(Py_IS_TYPE(items, &PyTuple_Type) ? Py_SIZE(items) : 0); // leak
}

static PyObject *locked(PyObject *self, PyObject *value) {
    PyObject *text;
#ifdef Py_BEGIN_CRITICAL_SECTION
    Py_BEGIN_CRITICAL_SECTION(value);
    text = PyObject_Str(value);
    Py_END_CRITICAL_SECTION();
#else
    text = PyObject_Str(value);
#endif
    return text;
}
