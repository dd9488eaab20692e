/* What a C++ module has beyond a C one. A path such as "util.Table.size" leads through submodules and classes. */

typedef struct {
    const char *path;
    const char *doc;
    frl_wrapper wrapper; /* NULL sets the attribute to None, which turns off a protocol */
    int is_method;
} frl_callable;

/* A data member that the runtime cannot read from its description, such as a std::string. */
typedef struct {
    const char *path;
    const char *doc;
    frl_wrapper get;
    frl_wrapper set;  /* may be NULL */
    int owns_objects; /* through unique_ptrs */
} frl_property;

/* A static member or a namespace's variable. It has either a description or functions. */
typedef struct {
    const char *path;
    int is_const;
    const frl_variable *variable;
    frl_wrapper get;
    frl_wrapper set;
} frl_static;

typedef struct frl_scopes {
    const char *const *submodules; /* each after the one that it is in */
    size_t submodule_count;
    const frl_callable *callables;
    size_t callable_count;
    const frl_property *properties;
    size_t property_count;
    const frl_static *statics;
    size_t static_count;
} frl_scopes;

FRL_API PyObject *frl_define_cpp_module(const frl_module *module, const frl_scopes *scopes);
