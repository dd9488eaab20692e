import { expect, test } from "vitest";
import { fieldDecisions, summarise } from "./summary.js";
import { ruleTable } from "./table.js";

const prelude = `#include <stddef.h>
#define WIDTH 4
#define _In_opt_
#define _In_reads_(n)
#define _In_reads_bytes_(n)
#define _Out_writes_bytes_(n)
#define _Out_
#define _Inout_
#define _Outptr_
typedef struct Stream Stream;
typedef struct { int sign; } Big;
typedef Big big_t[1];
struct Packet { int n; double values[] __attribute__((counted_by(n))); };
struct Slice { size_t bytes; int *plain; void *start __attribute__((sized_by(bytes))); };
int shut(Stream *s);
int shut_pipe(Stream *s);
void *again(void *p, size_t n);`;

const library = ruleTable(prelude, [
  ["void vla(int k, const double x[k])", "x.shape=[k]"],
  ["void fixed(double a[static 3], int b[WIDTH])", "a.shape=[3] b.shape=[4]"],
  ["void computed(int k, double x[2 * k + 1])", "x.shape=[2 * k + 1]"],
  ["void grid(int r, int c, double m[r][c], double p[r][3])", "m.shape=[r,c] p.shape=[r]"],
  ["void beats_guess(const double x[3], size_t n)", "x.shape=[3]"],
  ["void by_reference(big_t b)", ""],
  ["void limited(const char name[16], char out[16])", "out.shape=[16]"],
  ["void indirect(int *k, char x[*k])", ""],

  ["void some(int *a, int *b) __attribute__((nonnull(2)))", "b.nullable=false"],
  ["int *every(int *a, int k, int *b) __attribute__((nonnull))", "a.nullable=false b.nullable=false"],
  ["void marked(int *_Nullable a, int *_Nonnull b)", "a.nullable b.nullable=false"],

  ["void written(int k, int flags, int *p) __attribute__((access(write_only, 3, 1)))", "p.shape=[k]"],
  ["void one(int *p) __attribute__((access(write_only, 1)))", ""],
  ["void untouched(int *p, int k) __attribute__((access(none, 1, 2)))", ""],

  ["int shut(Stream *s)", "s.consumed"],
  ["Stream *piped(void) __attribute__((malloc(shut_pipe)))", "returns.free=shut_pipe"],
  ["Stream *first(void) __attribute__((malloc(shut, 1)))", "returns.free=shut"],
  ["Stream *second(Stream *s) __attribute__((malloc(shut)))", "returns.free=shut"],
  ["void *block(size_t n) __attribute__((malloc(again, 1), malloc(__builtin_free, 1)))", "returns.free=free"],
  ["void *again(void *p, size_t n)", "p.consumed"],
  ["int *inside(Big *a, int *b __attribute__((lifetimebound)))", "returns.owner=b"],
  ["void now(Big *b, __attribute__((noescape)) void (*f)(int))", "f.scope=call"],

  ["void sal_in(_In_opt_ const int *a, _In_reads_(k) const int *b, int k)", "a.nullable b.shape=[k]"],
  ["void sal_bytes(_Out_writes_bytes_(k) void *a, _In_reads_bytes_(k) const int *b, int k)", "a.shape=[k]"],
  ["void sal_out(_Out_ int *a, _Inout_ long *b, _Outptr_ Big **c)", "a.dir=out b.dir=inout c.dir=out"],
  ["void sal_text(_Out_ char *text, _Out_ void *raw)", ""],
]);

test.each([
  ["struct Packet", "values.shape=[n]"],
  ["struct Slice", "start.shape=[bytes]"],
])("the fields of %s: %s", (id, expected) => {
  expect(summarise(fieldDecisions(library.model, library.annotations, id))).toBe(expected);
});

test("the deallocator that most functions name is the type's destructor", () => {
  const destructor = library.annotations.records.get("struct Stream")?.destructor;
  expect(destructor).toMatchObject({ value: { name: "shut" }, source: "attribute" });
});
