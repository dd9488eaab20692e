import { expect, test } from "vitest";
import { fieldDecisions, summarise } from "./summary.js";
import { ruleTable } from "./table.js";

const prelude = `#include <stddef.h>
typedef struct Db Db;
typedef int (*visit_fn)(int x, void *user);
typedef int (*plain_fn)(int x);
typedef void (*deallocator)(void *payload, int x);
struct Handlers { void (*text)(void *user, const char *s, int len); };`;

const library = ruleTable(prelude, [
  // User data.
  ["void listen(visit_fn f, void *user)", "f.userData=user>$2"],
  ["void listen_before(void *user, visit_fn f)", "f.userData=user>$2"],
  ["void spawn(void (*start)(void *), void *arg)", "start.userData=arg>$1"],
  ["void defer(void *data, void (*callback)(void *))", "callback.userData=data>$1"],
  ["void pump(visit_fn in, void *a, visit_fn out, void *b)", "in.userData=a>$2 out.userData=b>$2"],
  ["void pump_before(void *a, visit_fn in, void *b, visit_fn out)", "in.userData=a>$2 out.userData=b>$2"],
  ["void rank(int (*by)(const void *, const void *, void *), void *arg)", "by.userData=arg>$3"],
  ["void tour(int (*f)(int x, void *payload), void *payload)", "f.userData=payload>$2"],
  ["void post(visit_fn f, void *payload)", ""],
  ["void constant(int (*f)(const void *), void *user)", ""],
  ["void constant_carrier(visit_fn f, const void *user)", ""],
  ["void apart(visit_fn f, int flags, void *user)", ""],
  ["void several(int (*f)(void *, void *), void *user)", ""],
  ["void shared(visit_fn read, visit_fn close, void *user)", ""],
  ["void lone(void *data, void (*destroy)(void *))", "data.retained"],
  ["void lone_unnamed(void *, void (*)(void *))", "$1.retained"],
  ["void store(void *userdata, deallocator f)", ""],
  ["void transform(int (*f)(void *item), void *base)", ""],
  ["void stream(void (*sink)(void *data, size_t len), void *user)", "sink.data.shape=[len]"],

  // Destroy hooks.
  ["void watch(Db *db, visit_fn f, void *user, void (*destroy)(void *))", "f.destroy=destroy f.userData=user>$2"],
  ["void collate(void *arg, visit_fn f, void (*)(void *))", "f.destroy=$3 f.userData=arg>$2"],
  ["void finish(visit_fn f, void *user, void (*on_done)(void *))", "user.retained"],

  // How long it lives.
  ["void remember(plain_fn f)", ""],
  ["void db_on_change(Db *db, plain_fn f)", "f.keptBy=db"],
  ["void describe(const Db *db, plain_fn f)", ""],
  ["void qsort_like(plain_fn f)", "f.scope=call"],
  ["void db_foreach(Db *db, plain_fn f)", "f.scope=call"],
  ["void walkTree(plain_fn f)", "f.scope=call"],
  ["void db_set_sort(Db *db, plain_fn f)", "f.keptBy=db"],
  ["void search_async(plain_fn f)", ""],
  ["void reach(plain_fn f)", ""],

  // Inside the callback.
  ["void on_text(void (*f)(void *userData, const char *s, int len))", "f.s.shape=[len]"],
  ["void on_row(void (*f)(int argc, char **argv))", "f.argv.shape=[argc]"],
  ["void on_data(size_t (*f)(char *buffer, size_t size, size_t nitems))", "f.buffer.as=pointer"],
  ["void on_chunk(void (*f)(const char *, size_t))", "f.$1.as=pointer"],
  ["void on_file(void (*f)(const char *name, size_t size))", "f.name.as=pointer"],
  ["void on_event(void (*f)(int kind, const char *argp, size_t len))", "f.argp.as=pointer"],
  ["void on_plan(void (*f)(const char *plan, int argc, Db **argv))", ""],
  ["void on_line(void (*f)(const char *text, int line))", ""],
  ["void on_grow(void *(*f)(void *ptr, size_t size))", ""],
  ["void on_make(void (*f)(void *opaque, size_t size))", ""],
  ["void on_open(void (*f)(Db **db))", ""],
]);

test("a function-pointer field has notes of its own", () => {
  expect(summarise(fieldDecisions(library.model, library.annotations, "struct Handlers"))).toBe("text.s.shape=[len]");
});

test("a callback about which nothing is known still has one entry for each parameter", () => {
  expect(library.annotations.functions.get("remember")?.params).toEqual([{ callback: { params: [{}], returns: {} } }]);
});
