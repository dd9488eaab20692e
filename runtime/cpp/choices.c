/* Remembers which overload was chosen, for arguments whose kind is all that the choice can depend on. */

enum { FRL_UNTELLABLE, FRL_FLOAT_KIND, FRL_BOOL_KIND, FRL_NONE_KIND, FRL_TEXT_KIND, FRL_LETTER_KIND, FRL_INT_KINDS };

static FRL_NOINLINE size_t frl_rarer_kind_of(PyObject *value) {
    if (value == Py_None) return FRL_NONE_KIND;
    if (PyBool_Check(value)) return FRL_BOOL_KIND;
    if (PyUnicode_CheckExact(value)) return PyUnicode_GET_LENGTH(value) == 1 ? FRL_LETTER_KIND : FRL_TEXT_KIND;
    /* A Python subclass can gain methods, or be freed and have its address used again. */
    if (!frl_bound_class(Py_TYPE(value))) return FRL_UNTELLABLE;
    return (size_t)Py_TYPE(value) + (((frl_object *)value)->flags & FRL_CONST);
}

/* Ints of one sign and one number of bits fit the same types. */
FRL_INLINE size_t frl_kind_of(PyObject *value) {
    long small;
    if (PyFloat_CheckExact(value)) return FRL_FLOAT_KIND;
    if (!frl_unbox_small(value, &small)) return frl_rarer_kind_of(value);
    return FRL_INT_KINDS + 2 * (size_t)__builtin_clzl((unsigned long)(small < 0 ? ~small : small) | 0x7F) + (small < 0);
}

static inline frl_wrapper frl_entry_of(const frl_function *function) {
    return function->method ? function->method : function->wrapper;
}

/* Among methods, whether self is const counts too. */
static inline size_t frl_kind_of_self(const frl_overloads *overloads, PyObject *self) {
    return overloads->has_methods ? ((frl_object *)self)->flags & FRL_CONST : 0;
}

static void frl_remember_choice(const frl_overloads *overloads, const frl_function *function, PyObject *self,
                                PyObject *const *args, ptrdiff_t count) {
    if (count >= FRL_REMEMBERED_ARGUMENTS) return;
    frl_choice choice = {frl_entry_of(function), count, {frl_kind_of_self(overloads, self)}};
    for (ptrdiff_t index = 0; index < count; index++)
        if ((choice.kinds[index + 1] = frl_kind_of(args[index])) == FRL_UNTELLABLE) return;
    memmove(overloads->recent + 1, overloads->recent, (FRL_REMEMBERED_CHOICES - 1) * sizeof choice);
    overloads->recent[0] = choice;
}

/* NULL if it does not know. */
FRL_INLINE frl_wrapper frl_recall_choice(const frl_overloads *overloads, PyObject *self, PyObject *const *args,
                                         ptrdiff_t count) {
    for (const frl_choice *choice = overloads->recent; choice < overloads->recent + FRL_REMEMBERED_CHOICES; choice++) {
        if (choice->count != count || choice->kinds[0] != frl_kind_of_self(overloads, self)) continue;
        ptrdiff_t index = 0;
        while (index < count && choice->kinds[index + 1] == frl_kind_of(args[index]))
            index++;
        if (index == count) return choice->chosen;
    }
    return NULL;
}
