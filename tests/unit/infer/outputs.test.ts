import { describe } from "vitest";
import { ruleTable } from "./table.js";

describe("pointers to handles", () => {
  ruleTable("#include <stddef.h>\ntypedef struct Db Db; typedef struct Query Query; typedef struct { int x; } Info;", [
    ["int db_open(const char *, Db **)", "$2.dir=out"],
    ["int db_sized_create(size_t size, Db **db)", "db.dir=out"],
    [
      "int prepare(Db *db, const char *sql, int nByte, Query **ppQuery, const char **tail)",
      "ppQuery.dir=out ppQuery.owner=db",
    ],
    ["int column(Query *q, int i, const Db **db)", "db.dir=out db.owner=q"],
    ["void merge(Db **db, size_t n)", ""],
    ["void join(int count, Db **db)", ""],
    ["void call(int, Db **)", ""],
    ["void all(Db **databases)", ""],
    ["void pair(Db *db[2])", "db.shape=[2]"],
    ["void fixed(Db *const *db)", ""],
    ["void db_append(Db **head, int x)", ""],
    ["Db *decode(Db **reuse, int x)", ""],
    ["void info(Info **out)", ""],
    ["void number(int *out)", ""],
    ["void destroy_read_struct(Db **db, Query **query)", "db.cleared query.cleared"],
    ["int db_flags(Db **db)", ""],
    ["int query_default(Query **query)", "query.dir=out"],
    ["int db_connect(Db **db)", "db.dir=out"],
    ["void relink(Query **, Query **)", ""],
    ["int Init_FreeForm(Query **query)", "query.dir=out"],
    ["void free_all(Db **db, int n)", ""],
  ]);
});

describe("text that may have no terminator", () => {
  ruleTable("#include <stddef.h>", [
    ["char *pool_alloc(size_t n)", "returns.as=pointer"],
    ["char *grab(size_t n) __attribute__((malloc))", "returns.as=pointer"],
    ["char *buffer_new(size_t n)", "returns.as=pointer"],
    ["char *pack(int *length)", "returns.as=pointer"],
    ["const char *contents(int fd, size_t *)", "returns.as=pointer"],
    ["char *duplicate(const char *s) __attribute__((malloc))", "returns.free=free"],
    ["char *current_dir_name(void) __attribute__((malloc))", "returns.free=free"],
    ["char *digits(double x, int *sign)", ""],
    ["const char *allocator_name(void)", ""],
  ]);
});
