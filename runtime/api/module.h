/* The tables from which a module is made. */

/* A constant of any type. A string literal has `length`, so that a NUL inside it survives. */
typedef struct {
    const char *name;
    const fr_type *type;
    const void *address;
    size_t length;
} fr_constant;

/* A function finds the address, because a global may be thread-local or hide behind a macro. */
typedef struct {
    fr_field field;
    void *(*locate)(void);
} fr_variable;

/* Another name for a type. Each is known to ffi; some are attributes of the module too. */
typedef struct {
    const char *c_name;
    const char *attribute;
    const fr_type *type;
} fr_alias;

typedef struct {
    const char *name;
    const char *doc;
    int uses_c_api; /* its functions may let go of the GIL by themselves */
    const fr_type *types;
    size_t type_count;
    fr_function *functions;
    size_t function_count;
    fr_class *classes;
    size_t class_count;
    fr_enum *enums;
    size_t enum_count;
    const fr_integer *integers;
    size_t integer_count;
    const fr_constant *constants;
    size_t constant_count;
    const fr_variable *variables; /* the const ones become attributes of the module, the others of `vars` */
    size_t variable_count;
    const fr_alias *aliases;
    size_t alias_count;
} fr_module;

/* Entries of the generated tables, by name. Pasting keeps a macro of that name from expanding. */
#define FR_TYPE(fr_name) (&ferrule_types[ferrule_type_##fr_name])
#define FR_FUNCTION(fr_name) (&ferrule_functions[ferrule_function_##fr_name])

#define FR_TABLE(fr_array) fr_array, FR_COUNT(fr_array)
#define FR_NO_TABLE NULL, 0
#define FR_EXPORT __attribute__((__visibility__("default")))

FR_API PyObject *fr_define_module(const fr_module *module);
