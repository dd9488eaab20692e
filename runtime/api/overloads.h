/* Choosing among C++ overloads, and among the alternatives of a variant, without converting anything. */

typedef enum {
    FRL_MATCH_ANYTHING,
    FRL_MATCH_NONE,
    FRL_MATCH_SCALAR,
    FRL_MATCH_STRING,
    FRL_MATCH_PATH,
    FRL_MATCH_POINTER, /* `type` is its target, and `flags` are the argument's */
    FRL_MATCH_CALLABLE,
    FRL_MATCH_DURATION,
    FRL_MATCH_TIME,
    FRL_MATCH_STREAM,
    FRL_MATCH_ONE_OF,
    FRL_MATCH_SEQUENCE,
    FRL_MATCH_SET,
    FRL_MATCH_MAP,
    FRL_MATCH_PAIRS, /* a map whose keys cannot be hashed, as a list of tuples */
    FRL_MATCH_TUPLE
} frl_match;

/* The Python values that a parameter takes. */
typedef struct frl_pattern {
    frl_match kind;
    unsigned flags;
    int count; /* of `parts`; a callable's arity; the length of a sequence, or -1 for any */
    const frl_type *type;
    const struct frl_pattern *const *parts;
} frl_pattern;

typedef struct {
    frl_function *function;
    const frl_pattern *const *patterns; /* one for each parameter */
    const char *signature;              /* to list when nothing fits */
    int is_conversion;                  /* a constructor that C++ would apply to an argument by itself */
} frl_overload;

enum { FRL_REMEMBERED_ARGUMENTS = 5, FRL_REMEMBERED_CHOICES = 2 };

/* The overload that was chosen for arguments of these kinds, the first of which is self. */
typedef struct {
    frl_wrapper chosen;
    ptrdiff_t count;
    size_t kinds[FRL_REMEMBERED_ARGUMENTS];
} frl_choice;

typedef struct {
    const char *name;
    int is_operator; /* when nothing fits, Python is to try the other operand */
    int has_methods; /* so that self is an object */
    const frl_overload *items;
    size_t count;
    frl_choice *recent; /* FRL_REMEMBERED_CHOICES of them, the latest first */
} frl_overloads;

/* `self` goes to the overloads that are methods or constructors. */
FRL_API PyObject *frl_dispatch(const frl_overloads *overloads, PyObject *self, PyObject *const *args, ptrdiff_t count,
                               PyObject *keywords);

/* The index of the part that suits the value best, or -1. `expected` describes them all. */
FRL_API int frl_choose(PyObject *value, const frl_pattern *one_of, const char *expected);

/* For a call that gives an argument, but leaves out an earlier one whose default only C++ can name. */
FRL_API FRL_COLD PyObject *frl_refuse_gap(const frl_function *function, int index);
