/*
 * Objects in reference cycles. The collector visits garbage in no useful order, but a holder's destructor has to run
 * while what it holds is still whole.
 */

static int fr_has_dependents(const fr_object *top) {
    for (const fr_object *object = top; object; object = fr_walk(top, object))
        if (object->extras && object->extras->dependents) return 1;
    return 0;
}

static int fr_is_needed(fr_object *object) {
    return fr_is_in_use(object) || fr_has_dependents(object);
}

static int fr_is_freed_automatically(const fr_object *object) {
    return fr_is_owned(object) && !(object->flags & (FR_MANUAL | FR_CLOSED));
}

static void fr_close_garbage(fr_object *object) {
    PyObject *pending = fr_take_exception();
    if (fr_close_with(object, object->extras->destructor) < 0) PyErr_WriteUnraisable((PyObject *)Py_TYPE(object));
    fr_restore_exception(pending);
}

/* The collector calls this before it clears anything, so destructors still find their callbacks whole. */
static void fr_object_finalize(fr_object *object) {
    if (!fr_is_freed_automatically(object)) return;
    if (fr_is_needed(object)) {
        object->flags |= FR_DEFERRED;
        return;
    }
    fr_shared->finalizing++;
    fr_close_garbage(object);
    fr_shared->finalizing--;
}

/* A holder has let go of the object. Garbage that had to wait for that holder's destructor goes straight after it. */
static void fr_resume_finalizing(fr_object *object) {
    if (!fr_shared->finalizing || object->pins || (object->extras && object->extras->dependents)) return;
    fr_object *root = fr_root(object, 1);
    if (root && root->flags & FR_DEFERRED) fr_object_finalize(root);
}

typedef struct {
    PyObject *start;
    int steps_left;
} fr_cycle_search;

/* Follows only ferrule's own references. The limit keeps a long chain from costing quadratic time. */
static int fr_may_lead_back(PyObject *value, void *state) {
    fr_cycle_search *search = state;
    PyTypeObject *type = Py_TYPE(value);
    if (!fr_is_object(value) && type != fr_shared->keeper_type && type != fr_shared->closure_type) return 0;
    return value == search->start || --search->steps_left < 0 || type->tp_traverse(value, fr_may_lead_back, search);
}

enum { FR_CYCLE_SEARCH_STEPS = 128 };

static int fr_may_hold_itself(fr_object *object) {
    fr_cycle_search search = {(PyObject *)object, FR_CYCLE_SEARCH_STEPS};
    return fr_object_traverse(object, fr_may_lead_back, &search);
}

/*
 * Owners form no cycle, so every cycle runs through a list of keepers. An object that is needed is left for its
 * holders to release, unless they hold each other: then no order is right, and one has to go first.
 */
static int fr_object_clear(fr_object *object) {
    if (!object->extras) return 0;
    if (fr_is_owned(object)) object->flags |= FR_DEFERRED;
    if (!fr_may_hold_itself(object) && fr_is_needed(object)) return 0;
    if (fr_is_freed_automatically(object)) fr_close_garbage(object);
    fr_abandon(object);
    return 0;
}
