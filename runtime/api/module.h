/* The tables from which a module is made. */

/* A constant of any type. A string literal has `length`, so that a NUL inside it survives. A tuple has `item_count`.
 * With a `type`, its items are an array at `address`. Without one, they are the entries that follow. */
typedef struct {
    const char *name;
    const frl_type *type;
    const void *address;
    size_t length;
    size_t item_count;
} frl_constant;

/* A function finds the address, because a global may be thread-local or hide behind a macro. */
typedef struct {
    frl_field field;
    void *(*locate)(void);
} frl_variable;

/* Another name for a type. Each is known to ffi; some are attributes of the module too. */
typedef struct {
    const char *c_name;
    const char *attribute;
    const frl_type *type;
} frl_alias;

typedef struct {
    const char *name;
    const char *doc;
    int uses_c_api; /* its functions may let go of the GIL by themselves */
    const frl_type *types;
    size_t type_count;
    frl_function *functions;
    size_t function_count;
    frl_class *classes;
    size_t class_count;
    frl_enum *enums;
    size_t enum_count;
    const frl_integer *integers;
    size_t integer_count;
    const frl_constant *constants;
    size_t constant_count;
    const frl_variable *variables; /* the const ones become attributes of the module, the others of `vars` */
    size_t variable_count;
    const frl_alias *aliases;
    size_t alias_count;
} frl_module;

/* Entries of the generated tables, by name. Pasting keeps a macro of that name from expanding. */
#define FRL_TYPE(frl_name) (&ferrule_types[ferrule_type_##frl_name])
#define FRL_FUNCTION(frl_name) (&ferrule_functions[ferrule_function_##frl_name])

#define FRL_TABLE(frl_array) frl_array, FRL_COUNT(frl_array)
#define FRL_NO_TABLE NULL, 0

FRL_API PyObject *frl_define_module(const frl_module *module);
