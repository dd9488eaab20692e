/* Descriptions of C types. The compiler supplies every size, offset and sign in them. */

typedef enum {
    FRL_VOID,
    FRL_BOOL,
    FRL_CHAR,
    FRL_SIGNED,
    FRL_UNSIGNED,
    FRL_REAL,
    FRL_COMPLEX,
    FRL_RECORD,
    FRL_POINTER,
    FRL_ARRAY,
    FRL_FUNCTION,
    FRL_OBJECT, /* PyObject * */
    FRL_UNSUPPORTED
} frl_kind;

enum { FRL_CONST_TARGET = 1, FRL_WIDE_CHAR = 2 };

/* Any function. A cast through this type draws no warning. */
typedef void (*frl_code)(void);

/* Wide enough that arithmetic on two C integers cannot wrap. */
#if defined(__SIZEOF_INT128__) && !defined(_MSC_VER)
#define FRL_HAS_INT128 1
__extension__ typedef __int128 frl_wide;
__extension__ typedef unsigned __int128 frl_unsigned_wide;
#else
typedef long long frl_wide;
typedef unsigned long long frl_unsigned_wide;
#endif

typedef struct frl_type {
    const char *name; /* as C spells it, without qualifiers of its own */
    unsigned char kind;
    unsigned char traits;
    unsigned alignment;
    size_t size;                   /* 0 if it has none */
    const struct frl_type *target; /* of a pointer or an array */
    void *detail;                  /* its frl_class, frl_enum or frl_prototype */
} frl_type;

#define FRL_LAYOUT(...) FRL_ALIGNOF(__VA_ARGS__), sizeof(__VA_ARGS__)
#define FRL_NO_LAYOUT 0, 0
#ifndef __cplusplus
#define FRL_INTEGER_KIND(frl_t) ((frl_t)(-1) < (frl_t)1 ? FRL_SIGNED : FRL_UNSIGNED)
#endif

/* What Python gets for memory that a pointer leads to. */
typedef enum {
    FRL_AS_DEFAULT,
    FRL_AS_VIEW,
    FRL_AS_NDARRAY,
    FRL_AS_LIST,
    FRL_AS_BYTES,
    FRL_AS_STR,
    FRL_AS_INT,
    FRL_AS_BOOL,
    FRL_AS_POINTER,
    FRL_AS_OBJECT
} frl_form;

/* C cannot take the address of a bit-field, so generated code reads and writes it. */
typedef struct {
    unsigned long long (*get)(const void *record);
    void (*set)(void *record, unsigned long long value);
    int width;
} frl_bits;

FRL_API void frl_set_const_bits(void *record, size_t size, unsigned long long (*get)(const void *),
                                unsigned long long value);

/* How far a pointer field reaches. */
typedef struct {
    int rank;
    void (*measure)(const void *record, frl_wide *extents);
    const int *length_fields; /* for each axis, the sibling that alone is its extent, or -1 */
    size_t next_offset;       /* with FRL_FIELD_LINKED */
} frl_field_shape;

enum {
    FRL_FIELD_CONST = 1,
    FRL_FIELD_OVERLAPS = 2,
    FRL_FIELD_BITS = 4,        /* detail is an frl_bits */
    FRL_FIELD_SHAPED = 8,      /* detail is an frl_field_shape */
    FRL_FIELD_LINKED = 16,     /* likewise */
    FRL_FIELD_CALLBACK = 32,   /* detail is an frl_callback */
    FRL_FIELD_TERMINATED = 64, /* ends at zero or NULL */
    FRL_FIELD_FORTRAN = 128,
    FRL_FIELD_MEASURES = 256, /* a sibling's shape depends on it */
    FRL_FIELD_ATOMIC = 512,
    FRL_FIELD_LIMITED = 1024 /* text that ends at a length, if no NUL comes first; detail is an frl_field_shape */
};

typedef struct {
    const char *name;
    const char *doc;
    const frl_type *type;
    size_t offset;
    unsigned short flags;
    unsigned short form;
    const void *detail;
} frl_field;

typedef void (*frl_destructor)(void *address);

typedef struct {
    const char *name;
    const char *signature; /* "name($self, ...)"; the function's own docstring follows it */
    const struct frl_function *function;
} frl_method;

enum {
    FRL_CLASS_INCOMPLETE = 1,
    FRL_CLASS_HOLDS_POINTERS = 2,
    FRL_CLASS_FLEXIBLE = 4,     /* it ends in a flexible array member */
    FRL_CLASS_HIDES_FIELDS = 8, /* some fields have no Python form */
    FRL_CLASS_FREES_CONST = 16  /* its destructor takes a pointer to const */
};

typedef struct {
    const char *name;
    const char *doc;
    const char *identity; /* the C name, by which other modules know the type */
    const char *header;   /* tells apart incomplete types of one name */
    const frl_type *type;
    unsigned flags;
    const frl_field *fields;
    size_t field_count;
    const frl_method *methods;
    size_t method_count;
    frl_destructor destructor;
    struct frl_class_state *state;
    size_t shortcut_count;           /* entries after the fields: members that a macro names, as st_mtime does */
    const struct frl_cpp_class *cpp; /* NULL for a struct as C has them */
    const char *way_to_fields;       /* for an incomplete type that one of the sources defines */
} frl_class;

typedef struct {
    const char *name;
    unsigned long long bits;
    int is_negative;
} frl_integer;

#ifndef __cplusplus
/* Written so that an unsigned value draws no warning. */
#define FRL_INTEGER(frl_name, frl_value)                                                                               \
    {frl_name, (unsigned long long)(frl_value), (frl_value) < 1 && (frl_value) != 0}
#endif

typedef struct {
    const char *name;
    const char *doc;
    const frl_integer *members;
    size_t member_count;
    int is_scoped; /* its members are not in the scope around it */
    PyObject *python_class;
    PyObject *by_value;
} frl_enum;

typedef struct {
    const char *signature;             /* with no typedefs or qualifiers: equal texts can be called alike */
    const struct frl_function *caller; /* calls a pointer to such a function, if Python can */
} frl_prototype;
