/* Each way in which an object is owned, handed over or kept. */
#include <stddef.h>

typedef struct Tree Tree;
typedef struct Log Log;

Tree *tree_new(void);
Tree *tree_new_child(Tree *parent);
int tree_open(const char *path, Tree **opened);
void tree_free(Tree *tree);
void tree_destroy_and_clear(Tree **tree);
void tree_attach(Tree *parent, Tree *child);
void tree_set_buffer(Tree *tree, char *buffer, size_t size);
void tree_bind_text(Tree *tree, const char *text, void (*release)(void *));

void log_end(Log *log);
__attribute__((malloc(log_end))) Log *log_start(void);
