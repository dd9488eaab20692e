/* What a C++ module has beyond a C one. A path such as "util.Table.size" leads through submodules and classes. */

typedef struct {
    const char *path;
    const char *doc;
    fr_wrapper wrapper; /* NULL sets the attribute to None, which turns off a protocol */
    int is_method;
} fr_callable;

/* A data member that the runtime cannot read from its description, such as a std::string. */
typedef struct {
    const char *path;
    const char *doc;
    fr_wrapper get;
    fr_wrapper set; /* may be NULL */
} fr_property;

/* A static member or a namespace's variable. It has either a description or functions. */
typedef struct {
    const char *path;
    int is_const;
    const fr_variable *variable;
    fr_wrapper get;
    fr_wrapper set;
} fr_static;

typedef struct fr_scopes {
    const char *const *submodules; /* each after the one that it is in */
    size_t submodule_count;
    const fr_callable *callables;
    size_t callable_count;
    const fr_property *properties;
    size_t property_count;
    const fr_static *statics;
    size_t static_count;
} fr_scopes;

FR_API PyObject *fr_define_cpp_module(const fr_module *module, const fr_scopes *scopes);
