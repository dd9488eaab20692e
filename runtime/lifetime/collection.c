/*
 * Objects in reference cycles. The collector visits garbage in no useful order, but a holder's destructor has to run
 * while what it holds is still whole.
 */

static int frl_has_dependents(const frl_object *top) {
    for (const frl_object *object = top; object; object = frl_walk(top, object))
        if (object->extras && object->extras->dependents) return 1;
    return 0;
}

static int frl_is_needed(frl_object *object) {
    return frl_is_in_use(object) || frl_has_dependents(object);
}

static int frl_is_freed_automatically(const frl_object *object) {
    return frl_is_owned(object) && !(object->flags & (FRL_MANUAL | FRL_CLOSED));
}

static void frl_close_garbage(frl_object *object) {
    PyObject *pending = frl_take_exception();
    if (frl_close_with(object, object->extras->destructor) < 0) PyErr_WriteUnraisable((PyObject *)Py_TYPE(object));
    frl_restore_exception(pending);
}

/* The collector calls this before it clears anything, so destructors still find their callbacks whole. */
static void frl_object_finalize(frl_object *object) {
    if (!frl_is_freed_automatically(object)) return;
    if (frl_is_needed(object)) {
        object->flags |= FRL_DEFERRED;
        return;
    }
    frl_shared->finalizing++;
    frl_close_garbage(object);
    frl_shared->finalizing--;
}

/* A holder has let go of the object. Garbage that had to wait for that holder's destructor goes straight after it. */
static void frl_resume_finalizing(frl_object *object) {
    if (!frl_shared->finalizing || object->pins || (object->extras && object->extras->dependents)) return;
    frl_object *root = frl_root(object, 1);
    if (root && root->flags & FRL_DEFERRED) frl_object_finalize(root);
}

typedef struct {
    PyObject *start;
    int steps_left;
} frl_cycle_search;

/* Follows only ferrule's own references. The limit keeps a long chain from costing quadratic time. */
static int frl_may_lead_back(PyObject *value, void *state) {
    frl_cycle_search *search = state;
    PyTypeObject *type = Py_TYPE(value);
    if (!frl_is_object(value) && type != frl_shared->keeper_type && type != frl_shared->closure_type) return 0;
    return value == search->start || --search->steps_left < 0 ||
           FRL_SLOT(type, traverse)(value, frl_may_lead_back, search);
}

enum { FRL_CYCLE_SEARCH_STEPS = 128 };

static int frl_may_hold_itself(frl_object *object) {
    frl_cycle_search search = {(PyObject *)object, FRL_CYCLE_SEARCH_STEPS};
    return frl_object_traverse(object, frl_may_lead_back, &search);
}

/*
 * Owners form no cycle, so every cycle runs through a list of keepers. An object that is needed is left for its
 * holders to release, unless they hold each other: then no order is right, and one has to go first.
 */
static int frl_object_clear(frl_object *object) {
    if (!object->extras) return 0;
    if (frl_is_owned(object)) object->flags |= FRL_DEFERRED;
    if (!frl_may_hold_itself(object) && frl_is_needed(object)) return 0;
    if (frl_is_freed_automatically(object)) frl_close_garbage(object);
    frl_abandon(object);
    return 0;
}
