import { describe, expect, test } from "vitest";
import { calleeOf } from "../../../src/model/types.js";
import { compilerObjections } from "./compiler-check.js";
import { named, names, prototype, readHeader } from "./support.js";

describe("signatures", () => {
  const same = (text: string): [string, string] => [text, text];
  test.each([
    same("int f(int a, unsigned long long b)"),
    same("const char *f(void)"),
    same("void f(char *const *argv, volatile int *flag)"),
    same("long double f(float _Complex z, _Bool b, signed char c, unsigned __int128 wide)"),
    same("int f(const char *format, ...)"),
    same("int f()"),
    same("void (*f(int sig, void (*handler)(int)))(double)"),
    same("void f(int (*rows)[3])"),
    ["void f(const double x[3], int g(void), char *restrict s)", "void f(const double *x, int (*g)(void), char *s)"],
    ["__typeof__(1L) f(__int128_t x)", "long f(__int128 x)"],
    ["typedef int fn(int count); fn f", "int f(int count)"],
    ["#include <stddef.h>\nwchar_t *f(size_t n)", "wchar_t *f(size_t n)"],
    ["typedef unsigned char id[16]; void f(const id x)", "void f(const unsigned char *x)"],
    ["#define API(type, name, args) extern type name args\nAPI(int, f, (int x))", "int f(int x)"],
    ["typedef unsigned char flag;\n#define flag int\nflag f(flag x)", "int f(int x)"],
  ])("%s", (declaration, expected) => {
    const model = readHeader(`${declaration};`);
    expect(prototype(model, "f")).toBe(expected);
    expect(compilerObjections(model)).toBe("");
  });

  test("a function that the compiler has built in keeps the header's typedefs", () => {
    const model = readHeader("#include <stddef.h>\nwchar_t *wcschr(const wchar_t *s, wchar_t c);");
    expect(prototype(model, "wcschr")).toBe("wchar_t *wcschr(const wchar_t *s, wchar_t c)");
  });

  test("empty parentheses are a prototype only in a definition", () => {
    const { functions } = readHeader("int declared(); static inline int defined_here() { return 1; }");
    expect(functions.map(({ hasPrototype, isVariadic }) => [hasPrototype, isVariadic])).toEqual([
      [false, false],
      [true, false],
    ]);
  });

  test("typedef chains and their qualifiers", () => {
    const model = readHeader("typedef const long a; typedef a b; void f(b *p, const a *q);");
    const target = { kind: "integer", name: "long", isConst: true, typedefs: ["b", "a"], qualifiedByTypedef: true };
    expect(named(model.functions, "f").params[0]?.type).toMatchObject({ target });
  });

  test("types with no Python form", () => {
    const model = readHeader(`#include <stdarg.h>
      typedef float v4 __attribute__((vector_size(16)));
      void f(va_list args, v4 v, _Atomic long double n);`);
    const types = named(model.functions, "f").params.map(({ type }) => type);
    expect(types.map(({ kind }) => kind)).toEqual(["unsupported", "unsupported", "unsupported"]);
    expect(types[0]).toMatchObject({ spelling: "va_list" });
    expect(model.records).toEqual([]);
  });

  test("extents", () => {
    const model = readHeader(
      "typedef char id[16]; void f(int n, int a[2 + 1], int b[static 4], int c[n], int d[], id e, int m[n][n + 1]);",
    );
    const { params } = named(model.functions, "f");
    expect(params.map(({ extent }) => extent && [extent.text, extent.isConstant, extent.isStatic])).toEqual([
      undefined,
      ["3", true, false],
      ["4", true, true],
      ["n", false, false],
      undefined,
      ["16", true, false],
      ["n", false, false],
    ]);
    expect(params[6]?.type).toMatchObject({ target: { kind: "array", variableLength: "n + 1" } });
  });

  test("callbacks keep the names of their parameters", () => {
    const model = readHeader(
      "typedef void visit(int depth); void (*f(visit *a, int (*b)(char *text, int len)))(int c);",
    );
    const { params, result } = named(model.functions, "f");
    const callbacks = [...params.map(({ type }) => type), result].map((type) => calleeOf(type)?.params);
    expect(callbacks.map((list) => list?.map(({ name }) => name))).toEqual([["depth"], ["text", "len"], ["c"]]);
  });

  test("a transparent union is its first member", () => {
    const model = readHeader(
      "typedef union { int *a; long *b; } any __attribute__((transparent_union)); void f(any p);",
    );
    expect(prototype(model, "f")).toBe("void f(int *p)");
  });

  test("redeclarations merge", () => {
    const model = readHeader("int f();\nint f(int a, int *);\n/** Doc. */\nint f(int, int b[2]);");
    expect(names(model.functions)).toEqual(["f"]);
    expect(prototype(model, "f")).toBe("int f(int a, int *b)");
    expect(model.functions[0]).toMatchObject({
      doc: "Doc.",
      place: { line: 1 },
      params: [{}, { extent: { text: "2" } }],
    });
  });
});

describe("origins and symbols", () => {
  const model = readHeader(`
    int plain(void);
    int labelled(void) __asm__("other_name");
    extern int shared;
    extern __thread int per_thread;
    int tentative;
    static const int limit = 3;
    extern int table[];
    extern int table[4];
    static inline int inner(int n) { return n ? inner(n - 1) + labelled() : shared + tentative + limit; }
    static inline int outer(void) { return inner(2) + __builtin_popcount(3) + __sync_fetch_and_add(&tentative, 1); }
    int defined_here(void) { return plain(); }
    inline int c99(void) { return 1; }
    inline int emitted(void) { return 1; }
    extern int emitted(void);
    int gnu(void);
    extern inline __attribute__((gnu_inline)) int gnu(void) { return plain(); }
    extern inline __attribute__((gnu_inline, always_inline)) int intrinsic(void) { return 1; }
    static int never(void);
    int gone(void) __attribute__((unavailable));
    int wrong(void) __attribute__((error("no")));`);

  test.each([
    ["plain", "library", ["plain"]],
    ["labelled", "library", ["other_name"]],
    ["outer", "static", ["other_name", "shared"]],
    ["defined_here", "defined", ["plain"]],
    ["c99", "inline", []],
    ["emitted", "defined", []],
    ["gnu", "library", ["gnu", "plain"]],
    ["intrinsic", "library", []],
  ])("%s", (name, origin, symbols) => {
    expect(named(model.functions, name)).toMatchObject({ origin, symbols, hasAddress: name !== "intrinsic" });
  });

  test("globals", () => {
    expect(model.variables.map(({ name, symbols, isThreadLocal }) => [name, symbols, isThreadLocal])).toEqual([
      ["shared", ["shared"], false],
      ["per_thread", ["per_thread"], true],
      ["tentative", [], false],
      ["limit", [], false],
      ["table", ["table"], false],
    ]);
    expect(named(model.variables, "table").type).toMatchObject({ length: 4 });
  });

  test("what cannot be called is skipped", () => {
    expect(names(model.skipped)).toEqual(["never", "gone", "wrong"]);
  });
});
