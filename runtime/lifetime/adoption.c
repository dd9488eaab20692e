/* Objects that C is known to adopt, lend or count references to. ownership.c has what rests on a guess. */

int frl_check_not_lent(const frl_span *span) {
    frl_object *object = frl_object_in(span);
    /* A field that lies at the start of a struct stands for that struct. */
    while (object && object->flags & FRL_VIEW && frl_parent(object) && frl_parent(object)->address == object->address)
        object = frl_parent(object);
    return object ? frl_refuse_if_lent(object) : 0;
}

int frl_check_made_by_c(const frl_span *span) {
    const frl_object *object = frl_object_in(span);
    if (!object || !(object->flags & FRL_STORAGE)) return 0;
    return frl_fail(PyExc_ValueError, "this %s was made by Python, and the call needs one that the library has made",
                    frl_short_name(Py_TYPE(object)));
}

void frl_unsettle(const frl_span *span) {
    if (frl_object_in(span)) frl_object_in(span)->flags |= FRL_UNSETTLED;
}

int frl_check_adoptable(frl_span *span, const frl_type *target, const frl_span *adopter) {
    if (!span->source) return 0;
    if (span->traits & FRL_SPAN_TEXT) return frl_check_text_gift(span, target);
    frl_object *object = frl_object_in(span), *parent = frl_object_in(adopter);
    if (!object) return frl_expected(span->source, "memory that C allocated, since the call takes it over");
    frl_object *allocation = frl_allocation_of(object);
    if (!allocation) return -1;
    if (!parent || !frl_descends_from(parent, allocation)) return 0;
    return frl_fail(PyExc_ValueError, "this %s cannot be put into itself, or into one of its own parts",
                    frl_short_name(Py_TYPE(object)));
}

/* What the object keeps alive has to last as long as C holds the object, which may be after Python has dropped it. */
static void frl_pass_keepers_to(frl_object *object, frl_object *holder) {
    frl_object *root = frl_root(holder, 1);
    if (object->extras && object->extras->kept && root != object)
        frl_move_keepers(&object->extras->kept, frl_kept_list_or_leak(root));
}

static void frl_adopt_into(const frl_span *span, frl_object *parent, unsigned flags) {
    frl_object *object = frl_object_in(span);
    if (!object || object->flags & FRL_CLOSED) return;
    object = frl_allocation_of(object); /* it has passed frl_check_adoptable, so this cannot fail */
    if (parent && (parent->flags & FRL_CLOSED || frl_descends_from(parent, object))) parent = NULL;
    if (span->traits & FRL_SPAN_SPARE && object->extras->spare_references) {
        object->extras->spare_references--;
        frl_pass_keepers_to(object, parent);
        return;
    }
    if (parent && frl_parent(object) && frl_parent(object) != parent) frl_keep_owner_instead(object);
    if (object->extras) {
        frl_give_up_ownership(object);
        object->flags |= FRL_DISOWNED | FRL_ADOPTED;
    }
    object->flags = (object->flags & ~(FRL_UNSETTLED | FRL_DELETABLE)) | flags;
    if (parent && !object->owner) frl_set_owner(object, (PyObject *)parent);
    frl_pass_keepers_to(object, parent);
    /* The overrides of a Python subclass live in the Python object, so that has to outlast its C++ half. */
    if (object->flags & FRL_PEER) {
        frl_keeper *keeper = frl_new_loose_keeper(object);
        if (keeper)
            frl_push_keeper(frl_kept_list_or_leak(frl_root(parent, 1)), keeper);
        else
            PyErr_Clear();
    }
}

void frl_adopt(const frl_span *span, const frl_span *adopter, unsigned flags) {
    frl_adopt_into(span, frl_object_in(adopter), flags);
}

PyObject *frl_adopting(PyObject *result, const frl_span *span, unsigned flags) {
    PyObject *pending = frl_take_exception();
    int has_holder = result && frl_is_object(result);
    /* A constructor that failed may have freed the argument or not, so Python neither frees nor uses it again. */
    frl_adopt_into(span, has_holder ? (frl_object *)result : NULL, flags);
    frl_object *object = frl_object_in(span);
    if (!has_holder && object && !frl_is_owned(object) && !(object->flags & FRL_CLOSED)) {
        frl_start_closing(object);
        frl_finish_closing(object, &frl_shared->kept_for_c);
    }
    frl_restore_exception(pending);
    return result;
}

/* A table keeps the objects that Python has put into it, whether it was made from a list or by ffi.new. */
static frl_keeper *frl_first_element_keeper(const frl_span *table) {
    frl_object *memory = table->traits & FRL_SPAN_NESTED ? (frl_object *)table->source : frl_object_in(table);
    frl_object *root = memory ? frl_root(memory, 0) : NULL;
    return root && root->extras ? root->extras->kept : NULL;
}

/* Describes the kept object as an argument, if the table points to it. */
static int frl_is_element(const frl_span *table, const frl_keeper *keeper, frl_span *element) {
    frl_prepare(element);
    element->source = keeper->source;
    element->traits = keeper->traits & FRL_SPAN_OBJECT;
    if (table->traits & FRL_SPAN_NESTED) return 1; /* it was made for this call, and keeps nothing else */
    for (ptrdiff_t index = 0; index < table->count; index++)
        if (((char **)table->data)[index] == keeper->data) return 1;
    return 0;
}

int frl_check_adoptable_elements(const frl_span *table, const frl_span *adopter) {
    frl_span element;
    for (frl_keeper *keeper = frl_first_element_keeper(table); keeper; keeper = keeper->next)
        if (frl_is_element(table, keeper, &element) && frl_check_adoptable(&element, NULL, adopter) < 0) return -1;
    return 0;
}

void frl_adopt_elements(const frl_span *table, const frl_span *adopter, unsigned flags) {
    frl_span element;
    for (frl_keeper *keeper = frl_first_element_keeper(table); keeper; keeper = keeper->next)
        if (frl_is_element(table, keeper, &element)) frl_adopt(&element, adopter, flags);
}

PyObject *frl_adopting_elements(PyObject *result, const frl_span *table, unsigned flags) {
    frl_span element;
    for (frl_keeper *keeper = frl_first_element_keeper(table); keeper; keeper = keeper->next)
        if (frl_is_element(table, keeper, &element)) frl_adopting(result, &element, flags);
    return result;
}

void frl_offer_spare_reference(frl_span *span) {
    const frl_object *object = frl_object_in(span);
    if (object && frl_is_owned(object) && object->extras->spare_references) span->traits |= FRL_SPAN_SPARE;
}

void frl_share_reference(const frl_span *span, const frl_span *holder, frl_destructor take) {
    if (take && span->data) take(span->data);
    if (frl_object_in(span)) frl_pass_keepers_to(frl_object_in(span), frl_object_in(holder));
}

/* Makes Python the owner of a borrowed object that has extras. */
static void frl_make_owned(frl_object *object, frl_destructor destructor, unsigned flags) {
    object->extras->destructor = destructor;
    object->extras->allocation = NULL;
    object->flags = (object->flags & ~(FRL_LENT | FRL_DISOWNED | FRL_ADOPTED | FRL_PARENTLESS)) | flags;
    /* Registering again only moves it to the head of its ring. If memory runs out, it has lost its aliases. */
    if (frl_register(object) < 0) PyErr_Clear();
}

PyObject *frl_with_reference(PyObject *result, frl_destructor take, frl_destructor release) {
    frl_object *object = result && frl_is_object(result) ? (frl_object *)result : NULL;
    if (!object || frl_is_owned(object) || object->flags & (FRL_VIEW | FRL_STORAGE) || !object->extras) return result;
    take(object->address);
    frl_make_owned(object, release, FRL_GUESSED | FRL_COUNTS_REFERENCES);
    return result;
}

/*
 * C has given the caller an object that Python may know already. Returns the Python object that now owns it, or NULL
 * if there is none. An alias that is merely borrowed may be stale, so it has to be lent or be an argument of this call.
 */
static frl_object *frl_regained(const char *address, const frl_type *target, unsigned flags,
                                frl_destructor destructor) {
    frl_object *first = frl_first_alias(address);
    flags &= FRL_GUESSED | FRL_MANUAL | FRL_COUNTS_REFERENCES | FRL_TENTATIVE;
    for (frl_object *alias = first; alias; alias = frl_next_alias(first, alias)) {
        if (!frl_is_instance(alias) || !frl_same_type(alias->type, target) || alias->flags & FRL_CONST) continue;
        int is_counted = flags & FRL_COUNTS_REFERENCES;
        if (frl_is_owned(alias)) {
            if (is_counted && !alias->extras->free_callable) alias->extras->spare_references++;
            return alias;
        }
        int is_lent = alias->flags & (FRL_LENT | FRL_ADOPTED) && frl_parent(alias) && frl_is_settled(alias);
        if (!is_lent && !(is_counted && alias->pins)) continue;
        if (!is_counted) frl_gather_keepers(alias);
        frl_make_owned(alias, destructor, flags);
        /* A counted object still has its old owner. Any other has just been taken out of that. */
        if (!is_counted) frl_drop_owner(alias);
        return alias;
    }
    return NULL;
}
