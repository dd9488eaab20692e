/* Choosing among C++ overloads, and among the alternatives of a variant, without converting anything. */

typedef enum {
    FR_MATCH_ANYTHING,
    FR_MATCH_NONE,
    FR_MATCH_SCALAR,
    FR_MATCH_STRING,
    FR_MATCH_PATH,
    FR_MATCH_POINTER, /* `type` is its target, and `flags` are the argument's */
    FR_MATCH_CALLABLE,
    FR_MATCH_DURATION,
    FR_MATCH_TIME,
    FR_MATCH_STREAM,
    FR_MATCH_ONE_OF,
    FR_MATCH_SEQUENCE,
    FR_MATCH_SET,
    FR_MATCH_MAP,
    FR_MATCH_TUPLE
} fr_match;

/* The Python values that a parameter takes. */
typedef struct fr_pattern {
    fr_match kind;
    unsigned flags;
    int count; /* of `parts`; a callable's arity; the length of a sequence, or -1 for any */
    const fr_type *type;
    const struct fr_pattern *const *parts;
} fr_pattern;

typedef struct {
    fr_function *function;
    const fr_pattern *const *patterns; /* one for each parameter */
    const char *signature;             /* to list when nothing fits */
    int is_conversion;                 /* a constructor that C++ would apply to an argument by itself */
} fr_overload;

typedef struct {
    const char *name;
    int is_operator; /* when nothing fits, Python is to try the other operand */
    const fr_overload *items;
    size_t count;
} fr_overloads;

/* `self` goes to the overloads that are methods or constructors. */
FR_API PyObject *fr_dispatch(const fr_overloads *overloads, PyObject *self, PyObject *const *args, ptrdiff_t count,
                             PyObject *keywords);

/* The index of the part that suits the value best, or -1. `expected` describes them all. */
FR_API int fr_choose(PyObject *value, const fr_pattern *one_of, const char *expected);

/* For a call that gives an argument, but leaves out an earlier one whose default only C++ can name. */
FR_API FR_COLD PyObject *fr_refuse_gap(const fr_function *function, int index);
