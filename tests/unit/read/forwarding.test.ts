import { describe, expect, test } from "vitest";
import { compilerObjections } from "./compiler-check.js";
import { attributeTexts, folderWith, named, names, prototype, readHeader } from "./support.js";

const CALLEES = `#include <stddef.h>
typedef struct s stream;
int scale(int x, int factor);
long control(stream *s, int command, long number, void *pointer);
void *item(const void *list, int at);
static inline const void *checked(const stream *s) { return s; }
size_t length(const char *text);
int put(const void *data, size_t size);
int print(const char *format, ...);
void each(double values[3], void visit(int));
#define inner(a, b) scale(b, a)
`;

describe("a macro that forwards to one call is a function", () => {
  test.each([
    ["m(x) scale((x), 10)", "int m(int x)"],
    ["m() (scale(1, (int)sizeof(stream *)))", "int m(void)"],
    ["m(v) inner(2, v)", "int m(int v)"],
    ["m inner", "int m(int a, int b)"],
    ["m(s, n) control(s, 1, n, NULL)", "long m(stream *s, long n)"],
    ["m(s, out) (int)control((s), 2, 0, (void *)(size_t *)(out))", "int m(stream *s, size_t *out)"],
    ["m(s, any) control(s, 2, 0, (char *)(any))", "long m(stream *s, void *any)"],
    ["m(s, i) ((stream *)item(checked(s), (i)))", "stream *m(const stream *s, int i)"],
    ["m(text) put((const char *)text, length(text))", "int m(const char *text)"],
    ["m(x) scale((x) + 1, __LINE__)", "int m(int x)"],
    ['m(n) print("%d", (int)(n))', "int m(int n)"],
    ["m(v, f) each(v, f)", "void m(double *v, void (*f)(int))"],
    ["m(text) (length(text) == 0)", "int m(const char *text)"],
    ["m(s, n) ((control(s, 1, (n), NULL)) >= (-1))", "int m(stream *s, long n)"],
    ["m(x) (!scale(x, 1))", "int m(int x)"],
    ["m(x) (scale)(x, x)", "int m(int x)"],
  ])("%s", (definition, expected) => {
    const model = readHeader(`${CALLEES}#define ${definition}\n`);
    expect(prototype(model, "m")).toBe(expected);
    expect(named(model.functions, "m")).toMatchObject({ origin: "macro", hasAddress: false, isVariadic: false });
    expect(compilerObjections(model)).toBe("");
  });
});

describe("any other is skipped", () => {
  const cases = [
    "(x) ((x) * 2)",
    "(x) scale(x, 1) + (x)",
    "(x) (scale(x, 1) == (x))",
    "(x) (scale(x, 1), length(x))",
    "(x, unused) scale(x, 1)",
    '(x) print("%d", x)',
    "(...) print(__VA_ARGS__)",
    "(x) put(x, sizeof(x))",
    "(x) put(&(x), length(x))",
    "(x) put(x, length(#x))",
    "(x) scale(x, x++)",
    "(x) scale(x)",
    "(x) control(x, x, 0, 0)",
    "(x) undeclared(x)",
    "(x) scale(x, 1);",
  ];
  const model = readHeader(CALLEES + cases.map((text, at) => `#define m${at}${text}\n`).join(""));
  test.each(cases.map((text, at) => [text, at]))("%s", (_, at) => {
    expect(named(model.skipped, `m${at}`).remedy).toMatch(/static inline function in `code`/);
    expect(names(model.functions)).not.toContain(`m${at}`);
  });
});

test("attributes, extents, symbols and the comment carry over", () => {
  const model = readHeader(`/** Fills. */
    int fill(int mode, char *to, int n, int size, const int from[n], const char *name)
      __attribute__((nonnull(2, 6), access(write_only, 2, 3), alloc_size(4), deprecated("old")));
    int count(void);
    #define m(len, in, out) fill(count(), out, len, 4, in, "x")`);
  const macro = named(model.functions, "m");
  expect(attributeTexts(macro)).toEqual(["nonnull(3)", "access(write_only, 3, 1)", 'deprecated("old")']);
  expect(macro).toMatchObject({ doc: "Fills.", deprecation: "old", forwardsTo: "fill", symbols: ["fill", "count"] });
  expect(macro.params[1]?.extent?.text).toBe("len");
});

test("a renaming macro wins over the function of its name", () => {
  const model = readHeader("int width(void);\nlong width_v2(int unit);\n#define width width_v2\n");
  expect(names(model.functions)).toEqual(["width", "width_v2"]);
  expect(prototype(model, "width")).toBe("long width(int unit)");
  expect(model.functions[0]).toMatchObject({ origin: "macro", hasAddress: true, symbols: ["width_v2"] });
});

test("a rename through -D or a forced include keeps the old name", () => {
  const forcedIncludes = [folderWith({ "f.h": "#define two new_two\nint unrelated(void);\n#define OTHER 1\n" })("f.h")];
  const macros = [{ kind: "define", name: "one", value: "new_one" }] as const;
  const model = readHeader("int one(void); int two(void);", { macros, forcedIncludes });
  expect(names(model.functions).sort()).toEqual(["new_one", "new_two", "one", "two"]);
  expect([...model.constants, ...model.skipped]).toEqual([]);
});

test("a macro that only shadows a function leaves the function", () => {
  const model = readHeader("int peek(int *p);\n#define peek(p) (*(p) ? *(p) : (peek)(p))\n#define look peek\n");
  expect(model.functions).toMatchObject([
    { name: "peek", origin: "library", isShadowedByMacro: true },
    { name: "look", origin: "macro", isShadowedByMacro: true },
  ]);
  expect(model.skipped).toEqual([]);
});

test("a macro that is gone by the end plays no part", () => {
  const model = readHeader("int a(int x); int b(char *s);\n#define a b\n#undef a\n#define m(x) a(x)\n");
  expect(prototype(model, "m")).toBe("int m(int x)");
});

test("a function that a macro hides is reported", () => {
  const model = readHeader("int f(void);\n#define f broken.field\n");
  expect(model.functions).toEqual([]);
  expect(model.skipped).toMatchObject([{ name: "f", kind: "function", reason: expect.stringMatching(/hides/) }]);
});
