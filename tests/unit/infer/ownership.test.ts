import { expect, test } from "vitest";
import { annotateWith } from "./header.js";
import { functionDecisions, summarise } from "./summary.js";
import { ruleTable } from "./table.js";

const handles = "Stack ZSTD_CCtx sqlite3 sqlite3_stmt Tree Ref File Conn Mutex Orphan Hash Backup Thread".split(" ");
const prelude = `#include <stddef.h>
${handles.map((name) => `typedef struct ${name} ${name};`).join("\n")}
typedef Hash Entities;
typedef struct gzFile_s *gzFile;
typedef struct cJSON { int type; struct cJSON *child; } cJSON;
typedef struct { unsigned char id[20]; } Oid;
typedef struct { char **strings; size_t count; } Names;
typedef struct { unsigned char opaque[64]; } Sealed;
typedef struct { struct { void *items[4]; } inner; } Box;
typedef struct { char *next; } Arena;
typedef struct { int type; size_t refcount; } Counted;
typedef struct { int used; } regex_t;`;

const library = ruleTable(`${prelude}\nvoid stack_free(Stack *s);\n#define stack_done(s) stack_free(s)`, [
  // Destructors.
  ["void stack_free(Stack *s)", "s.consumed"],
  ["int ZSTD_freeCCtx(ZSTD_CCtx *c)", "c.consumed"],
  ["int sqlite3_close(sqlite3 *db)", "db.consumed"],
  ["int sqlite3_close_v2(sqlite3 *db)", "db.consumed"],
  ["int sqlite3_finalize(sqlite3_stmt *s)", "s.consumed"],
  ["void cJSON_Delete(cJSON *item)", "item.consumed"],
  ["int gzclose(gzFile file)", "file.consumed"],
  ["void tree_destroy(Tree *t)", "t.consumed"],
  ["void net_close(Conn *c)", "c.consumed"],
  ["void fclose_like(int fd)", ""],
  ["void file_close(File *f)", "f.consumed"],
  ["void ref_close(Ref *r)", "r.disowned"],
  ["void ref_free(Ref *r)", "r.consumed"],
  ["void ref_unref(Ref *r)", "r.consumed"],
  ["int sqlite3_db_release_memory(sqlite3 *db)", "db.disowned"],
  ["void regfree(regex_t *r)", ""],
  ["regex_t *regex_init(regex_t *r)", "returns.owner=r"],
  ["void orphan_free(Orphan *o)", ""],
  ["void mutex_acquire(Mutex *m)", ""],
  ["void mutex_release(Mutex *m)", ""],

  // Constructors.
  ["Stack *stack_new(void)", "returns.free=stack_free"],
  ["Stack *clone(const Stack *s)", "returns.free=stack_free"],
  ["Stack *stack_load(const char *path)", "returns.free=stack_free"],
  ["Stack *stack_of(int x) __attribute__((malloc))", "returns.free=stack_free"],
  ["ZSTD_CCtx *ZSTD_createCCtx(void)", "returns.free=ZSTD_freeCCtx"],
  ["cJSON *cJSON_Parse(const char *text)", "returns.free=cJSON_Delete"],
  ["gzFile gzdopen(int fd)", "returns.free=gzclose"],
  ["int sqlite3_open16(const void *path, sqlite3 **db)", "db.dir=out db.free=sqlite3_close_v2"],
  ["Ref *ref_create(void)", "returns.free=ref_unref"],
  ["Conn *net_connect(int port)", "returns.free=net_close"],
  ["Tree *tree_new(void)", "returns.free=tree_destroy"],
  ["File *file_open(const char *path)", "returns.free=file_close"],
  ["Mutex *mutex_new(void)", ""],
  ["File *pipe_open(const char *command)", "returns.free=pipe_close"],
  ["void pipe_close(File *f)", "f.consumed"],
  ["Tree *create_forest(void)", ""],
  ["void free_forest(Tree *t)", "t.disowned"],
  ["Hash *lib_hash_create(void)", ""],
  ["void lib_free_entities(Entities *table)", ""],
  ["Backup *backup_init(sqlite3 *db)", "returns.owner=db"],
  ["int backup_finish(Backup *b)", "b.consumed"],
  ["const Stack *stack_new_frozen(void)", ""],
  ["Stack *stack_default(void)", ""],
  ["Stack *last_open_stack(void)", ""],
  ["Stack *stack_open_shared(void)", ""],
  ["Stack *stack_sparse(void)", ""],
  ["File *file_open_as(const char *path, Oid *id)", "returns.free=file_close"],

  // Destructors with a context.
  ["void stack_destroy_r(Conn *c, Stack *s)", "s.consumed"],
  ["void stack_destroy(Stack *s, void *context)", "s.consumed context.disowned"],
  ["void stack_unref(Conn *c, Stack *s)", "c.disowned s.disowned"],
  ["void stack_delete(Stack *s, Tree *item)", "s.disowned item.disowned"],

  // Borrowing.
  ["Tree *tree_alloc(Arena *arena)", "returns.owner=arena"],
  ["Tree *tree_new_child(Tree *parent)", "returns.owner=parent"],
  ["Tree *tree_copy_into(const Stack *from, Tree *parent)", "returns.owner=parent"],
  ["int sqlite3_prepare_v2(sqlite3 *db, sqlite3_stmt **stmt)", "stmt.dir=out stmt.owner=db"],
  ["cJSON *cJSON_GetItem(const cJSON *array, int i)", "returns.owner=array"],
  ["Stack *tree_load_stack(const Tree *t)", "returns.owner=t"],
  ["double *stack_data(Stack *s)", "returns.owner=s"],
  ["const char *stack_name(Stack *s)", ""],

  // Handing over.
  ["int gzclose_r(gzFile file)", "file.disowned"],
  ["void tree_attach(Tree *parent, Tree *child)", "child.disowned=parent"],
  ["void cJSON_AddItemToObject(cJSON *object, const char *key, cJSON *item)", "item.disowned=object"],
  ["void tree_replace(Tree *parent, int i, Tree *child)", "child.disowned=parent"],
  ["void tree_assign(Tree *tree, void *key)", "key.disowned=tree key.retained=tree"],
  ["Stack *stack_convert(Stack *s)", "s.disowned returns.owner=s"],
  ["Tree *tree_wrap_stack(Stack *s)", "s.disowned returns.owner=s"],
  ["void forest_push(Stack **head, Tree *t)", "t.disowned"],
  ["void propagate(cJSON **dest, cJSON *src)", "src.disowned"],
  ["void window_add(void *window, Tree *t)", "t.disowned"],
  ["void dump(void *out, Tree *t)", ""],
  ["Thread *thread_new(void)", "returns.free=thread_unref"],
  ["void thread_unref(Thread *t)", "t.consumed"],
  ["void thread_join(Thread *t)", "t.disowned"],
  ["void tree_merge(Tree *a, Tree *b)", "b.disowned"],
  ["void tree_swap(Tree *a, Tree *b)", ""],
  ["int tree_compare(Tree *a, Tree *b)", ""],
  ["void tree_find_or_take(Tree *a, Tree *b)", "b.disowned"],
  ["void tree_save(Tree *t, File *file)", ""],
  ["void conn_write(Conn *c, Tree *message)", "message.disowned"],
  ["void tree_show(const Tree *t, Stack *s)", ""],
  ["void tree_graft(const Stack *s, Tree *a, Tree *b)", "b.disowned"],
  ["Tree *tree_create_on(const Conn *c, Stack *s)", "s.disowned returns.owner=s"],
  ["void tree_hash(Oid *out, Tree *t)", ""],
  ["void oid_set(Oid *out, Tree *t)", ""],
  ["void tree_list(Names *out, Tree *t)", ""],
  ["void sealed_run(Sealed *s, Tree *t)", "t.disowned"],
  ["void counted_run(Counted *c, Tree *t)", "t.disowned"],
  ["void box_run(Box *b, Tree *t)", "t.disowned"],
  ["Backup *backup_create(sqlite3 *to, sqlite3 *from)", "returns.owner=to"],
  ["void tree_delete_entry(Tree *t, const char *key)", ""],
  ["void tree_delete_deeply(Tree *t, int flags)", "t.disowned"],
  ["void file_set_close(File *f, int on)", ""],
  ["Stack *stack_resize(Stack *s, int n)", "s.disowned returns.owner=s"],
  ["void tree_add_copy(Tree *parent, const Tree *child)", ""],
  ["void tree_match(Tree *t, regex_t *r)", ""],
  ["int tree_is_closed(Tree *t)", ""],
  ["void tree_freeze(Tree *t)", ""],
]);

function decided(name: string, toml = ""): string {
  return summarise(functionDecisions(library.model, annotateWith(library.model, toml), name));
}

function destructorOf(tag: string, toml = "") {
  return annotateWith(library.model, toml).records.get(`struct ${tag}`)?.destructor;
}

test("a macro that forwards to a destructor consumes too", () => {
  expect(decided("stack_done")).toBe("s.consumed");
});

test("a record's destructor is undone by its override, with all that followed from it", () => {
  const destructor = destructorOf("Stack");
  expect(destructor).toMatchObject({ value: { kind: "function", name: "stack_free" }, certainty: "guessed" });
  const toml = `[type.Stack]\n${destructor?.override}`;
  expect([destructorOf("Stack", toml), decided("stack_new", toml), decided("stack_free", toml)]).toEqual([
    undefined,
    "",
    "",
  ]);
});

test.each(["params.s.consumed = false", "infer = false"])("a function with %s is no destructor", (line) => {
  expect(destructorOf("Stack", `[function.stack_free]\n${line}`)).toBeUndefined();
});

test("a configured destructor consumes, and makes constructors' results owned", () => {
  const toml = '[type.Mutex]\nfree = "mutex_release"';
  expect(destructorOf("Mutex", toml)).toMatchObject({ source: "configuration" });
  expect([decided("mutex_release", toml), decided("mutex_new", toml)]).toEqual([
    "m.consumed",
    "returns.free=mutex_release",
  ]);
});

test("auto-free = false keeps the destructor", () => {
  const { autoFree, records } = annotateWith(library.model, "module.auto-free = false");
  expect([autoFree, records.get("struct Stack")?.destructor?.value.kind]).toEqual([false, "function"]);
});

test.each([
  ["clone", "returns.free = false", "returns.free=never returns.owner=s"],
  ["clone", 'returns.owner = "s"', "returns.owner=s"],
  ["tree_new_child", 'returns.free = "tree_destroy"', "returns.free=tree_destroy"],
  ["sqlite3_open16", 'params.db.dir = "in"', "db.dir=in"],
  ["tree_attach", "params.child.consumed = true", "child.consumed"],
  ["tree_attach", 'params.child.kept-by = "parent"', "child.keptBy=parent"],
])("%s with %s", (name, line, expected) => {
  expect(decided(name, `[function.${name}]\n${line}`)).toBe(expected);
});
