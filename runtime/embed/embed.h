/* What the generated source of an embedded library sees: tables that describe its functions, and the way to call one.
 */

#include <stddef.h>

#define FRL_EMBED_API extern __attribute__((__visibility__("hidden")))
#define FRL_EMBED_EXPORT __attribute__((__visibility__("default")))

/* src/embed/header.ts gives them their public names. */
enum { FRL_OK, FRL_RAISED, FRL_BAD_ARGUMENT, FRL_BAD_RESULT, FRL_MEMORY_KEPT, FRL_NOT_STARTED };

/* How a value lies in memory. Consecutive members of a struct can stand for an frl_list_form or an frl_array_form. */
typedef enum {
    FRL_FORM_BOOL,
    FRL_FORM_SIGNED,
    FRL_FORM_UNSIGNED,
    FRL_FORM_REAL,
    FRL_FORM_COMPLEX,
    FRL_FORM_TEXT,
    FRL_FORM_BYTES,
    FRL_FORM_LIST,
    FRL_FORM_ARRAY,
    FRL_FORM_CONST_ARRAY,
    FRL_FORM_HANDLE,
    FRL_FORM_STRUCT,   /* a tuple in Python */
    FRL_FORM_NULLABLE, /* the item, whose first pointer is NULL for None */
    FRL_FORM_FLAGGED,  /* the item, then a bool that is false for None */
    FRL_FORM_INDIRECT  /* a pointer to the item, or NULL for None */
} frl_form_kind;

typedef struct {
    void *items;
    size_t count;
} frl_list_form;

typedef struct {
    void *data;
    int rank;
    const size_t *shape;
} frl_array_form;

typedef struct {
    const char *label; /* for messages */
    size_t offset;
    struct frl_value_form *form;
} frl_form_member;

typedef struct frl_value_form {
    frl_form_kind kind;
    size_t size;
    struct frl_value_form *item;
    const frl_form_member *members;
    int count;           /* of the members; of an array's axes, or 0 for any number */
    const char *adapter; /* a recipe for python/ferrule_loader.py */
    struct _object *converters;
} frl_value_form;

typedef struct {
    const char *name;
    const char *recipe;
    const frl_form_member *parameters;
    int parameter_count;
    const char *keywords; /* of the last parameters, one on each line */
    frl_value_form *result;
    struct _object *target, *keyword_names;
} frl_export;

/* The generated source defines this. A list of folders has one on each line. */
typedef struct {
    const char *python;
    const char *loader;
    const char *file; /* relative to `folder` */
    const char *folder;
    const char *python_path;
    const char *package_folders; /* of `python`, for an interpreter that something else has started */
} frl_embedding;

FRL_EMBED_API const frl_embedding frl_this_embedding;

/* `result` starts as zeros, and is zeros after a failure. */
FRL_EMBED_API int frl_embed_call(frl_export *function, const void *arguments, void *result);
/* For a caller that will not be on this thread when it reads the message, and frees that with free(). */
FRL_EMBED_API int frl_embed_call_from_afar(frl_export *function, const void *arguments, void *result, char **message);
FRL_EMBED_API int frl_embed_refuse_null(const frl_export *function, const char *parameter);
FRL_EMBED_API const char *frl_embed_last_error(void);
FRL_EMBED_API void frl_embed_release(const void *result);
