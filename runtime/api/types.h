/* Descriptions of C types. The compiler supplies every size, offset and sign in them. */

typedef enum {
    FR_VOID,
    FR_BOOL,
    FR_CHAR,
    FR_SIGNED,
    FR_UNSIGNED,
    FR_REAL,
    FR_COMPLEX,
    FR_RECORD,
    FR_POINTER,
    FR_ARRAY,
    FR_FUNCTION,
    FR_OBJECT, /* PyObject * */
    FR_UNSUPPORTED
} fr_kind;

enum { FR_CONST_TARGET = 1, FR_WIDE_CHAR = 2 };

/* Any function. A cast through this type draws no warning. */
typedef void (*fr_code)(void);

/* Wide enough that arithmetic on two C integers cannot wrap. */
#ifdef __SIZEOF_INT128__
__extension__ typedef __int128 fr_wide;
__extension__ typedef unsigned __int128 fr_unsigned_wide;
#else
typedef long long fr_wide;
typedef unsigned long long fr_unsigned_wide;
#endif

typedef struct fr_type {
    const char *name; /* as C spells it, without qualifiers of its own */
    unsigned char kind;
    unsigned char traits;
    unsigned alignment;
    size_t size;                  /* 0 if it has none */
    const struct fr_type *target; /* of a pointer or an array */
    void *detail;                 /* its fr_class, fr_enum or fr_prototype */
} fr_type;

#define FR_LAYOUT(...) __alignof__(__VA_ARGS__), sizeof(__VA_ARGS__)
#define FR_NO_LAYOUT 0, 0
#ifndef __cplusplus
#define FR_INTEGER_KIND(fr_t) ((fr_t)(-1) < (fr_t)1 ? FR_SIGNED : FR_UNSIGNED)
#endif

/* What Python gets for memory that a pointer leads to. */
typedef enum {
    FR_AS_DEFAULT,
    FR_AS_VIEW,
    FR_AS_NDARRAY,
    FR_AS_LIST,
    FR_AS_BYTES,
    FR_AS_STR,
    FR_AS_INT,
    FR_AS_BOOL,
    FR_AS_POINTER,
    FR_AS_OBJECT
} fr_form;

/* C cannot take the address of a bit-field, so generated code reads and writes it. */
typedef struct {
    unsigned long long (*get)(const void *record);
    void (*set)(void *record, unsigned long long value);
    int width;
} fr_bits;

FR_API void fr_set_const_bits(void *record, size_t size, unsigned long long (*get)(const void *),
                              unsigned long long value);

/* How far a pointer field reaches. */
typedef struct {
    int rank;
    void (*measure)(const void *record, fr_wide *extents);
    const int *length_fields; /* for each axis, the sibling that alone is its extent, or -1 */
    size_t next_offset;       /* with FR_FIELD_LINKED */
} fr_field_shape;

enum {
    FR_FIELD_CONST = 1,
    FR_FIELD_OVERLAPS = 2,
    FR_FIELD_BITS = 4,        /* detail is an fr_bits */
    FR_FIELD_SHAPED = 8,      /* detail is an fr_field_shape */
    FR_FIELD_LINKED = 16,     /* likewise */
    FR_FIELD_CALLBACK = 32,   /* detail is an fr_callback */
    FR_FIELD_TERMINATED = 64, /* ends at zero or NULL */
    FR_FIELD_FORTRAN = 128,
    FR_FIELD_MEASURES = 256 /* a sibling's shape depends on it */
};

typedef struct {
    const char *name;
    const char *doc;
    const fr_type *type;
    size_t offset;
    unsigned short flags;
    unsigned short form;
    const void *detail;
} fr_field;

typedef void (*fr_destructor)(void *address);

typedef struct {
    const char *name;
    const char *signature; /* "name($self, ...)"; the function's own docstring follows it */
    const struct fr_function *function;
} fr_method;

enum {
    FR_CLASS_INCOMPLETE = 1,
    FR_CLASS_HOLDS_POINTERS = 2,
    FR_CLASS_FLEXIBLE = 4,    /* it ends in a flexible array member */
    FR_CLASS_HIDES_FIELDS = 8 /* some fields have no Python form */
};

typedef struct {
    const char *name;
    const char *doc;
    const char *identity; /* the C name, by which other modules know the type */
    const char *header;   /* tells apart incomplete types of one name */
    const fr_type *type;
    unsigned flags;
    const fr_field *fields;
    size_t field_count;
    const fr_method *methods;
    size_t method_count;
    fr_destructor destructor;
    struct fr_class_state *state;
    size_t shortcut_count;          /* entries after the fields: members that a macro names, as st_mtime does */
    const struct fr_cpp_class *cpp; /* NULL for a struct as C has them */
} fr_class;

typedef struct {
    const char *name;
    unsigned long long bits;
    int is_negative;
} fr_integer;

#ifndef __cplusplus
/* Written so that an unsigned value draws no warning. */
#define FR_INTEGER(fr_name, fr_value) {fr_name, (unsigned long long)(fr_value), (fr_value) < 1 && (fr_value) != 0}
#endif

typedef struct {
    const char *name;
    const char *doc;
    const fr_integer *members;
    size_t member_count;
    int is_scoped; /* its members are not in the scope around it */
    PyObject *python_class;
    PyObject *by_value;
} fr_enum;

typedef struct {
    const char *signature;            /* with no typedefs or qualifiers: equal texts can be called alike */
    const struct fr_function *caller; /* calls a pointer to such a function, if Python can */
} fr_prototype;
