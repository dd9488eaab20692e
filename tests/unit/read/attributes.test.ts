import { expect, test } from "vitest";
import { calleeOf } from "../../../src/model/types.js";
import { attributeTexts, named, readHeader } from "./support.js";

test.each([
  ["void *f(char *p) __attribute__((nonnull, returns_nonnull));", ["nonnull", "returns_nonnull"]],
  ["__attribute__((__access__(__read_only__, 1, 2))) void f(const char *p, int n);", ["access(read_only, 1, 2)"]],
  [
    "void drop(void *); void *f(int n) __attribute((malloc(drop, 1), alloc_size(1)));",
    ["malloc(drop, 1)", "alloc_size(1)"],
  ],
  ["#define AT 1\n#define NN(x) __attribute__((nonnull x))\nvoid f(char *p) NN((AT));", ["nonnull(1)"]],
  ["void f(char *p) __attribute__((nonnull(1))); void f(char *p) __attribute__((cold));", ["nonnull(1)", "cold"]],
  ["[[gnu::nonnull(1)]] void f(char *p);", ["nonnull(1)"]],
  [
    "#if __has_attribute(access) && __has_attribute(__nonnull__)\n__attribute__((access(none, 1)))\n#endif\nvoid f(char *p);",
    ["access(none, 1)"],
  ],
  ["#define _Ret_maybenull_\nint g(void);\n_Ret_maybenull_ char *f(void);", ["_Ret_maybenull_"]],
])("%s", (text, expected) => {
  expect(attributeTexts(named(readHeader(text).functions, "f")).sort()).toEqual(expected.toSorted());
});

test("parameters and fields", () => {
  const model = readHeader(`
    struct list { int count; int *items __attribute__((counted_by(count))); };
    char *f(char *a __attribute__((lifetimebound)), char *b);`);
  expect(model.records[0]?.fields?.map(attributeTexts)).toEqual([[], ["counted_by(count)"]]);
  expect(model.records[0]?.fields?.[1]?.type).toMatchObject({ kind: "pointer", target: { name: "int" } });
  expect(named(model.functions, "f").params.map(attributeTexts)).toEqual([["lifetimebound"], []]);
});

test("SAL, which expands to nothing", () => {
  const model = readHeader(`#define _In_reads_(n)
    #define _Out_
    #define _In_opt_
    #define _Out_writes_to_(a, b)
    #define _Field_size_(n)
    struct s { int n; _Field_size_(n) int *p; };
    void f(_In_reads_(n * 2) const int *a, int n, /* _Out_ */ int *b, _Out_ int *,
           _Out_writes_to_(n, *b) char *c, _In_opt_ void (*g)(_Out_ int *result));`);
  const { params } = named(model.functions, "f");
  expect(params.map(attributeTexts)).toEqual([
    ["_In_reads_(n*2)"],
    [],
    [],
    ["_Out_"],
    ["_Out_writes_to_(n, *b)"],
    ["_In_opt_"],
  ]);
  expect(params.flatMap(({ type }) => calleeOf(type)?.params ?? []).map(attributeTexts)).toEqual([["_Out_"]]);
  expect(model.records[0]?.fields?.map(attributeTexts)).toEqual([[], ["_Field_size_(n)"]]);
});

test("nullability", () => {
  const model = readHeader("typedef int *ref; char *_Nullable f(int *_Nonnull a, ref _Nullable b, int *c);");
  const { result, params } = named(model.functions, "f");
  const types = [result, ...params.map(({ type }) => type)];
  expect(types.map((type) => type.kind === "pointer" && type.nullability)).toEqual([
    "nullable",
    "nonnull",
    "nullable",
    undefined,
  ]);
  expect(types[2]?.typedefs).toEqual(["ref"]);
});

test("deprecation", () => {
  const model = readHeader(
    'void a(void) __attribute__((deprecated("use b"))); [[deprecated]] void b(void); void c(void);',
  );
  expect(model.functions.map(({ deprecation }) => deprecation)).toEqual(["use b", "", undefined]);
});

test("attributes where an annotation would not parse do no harm", () => {
  const model = readHeader(`
    static inline int f(int x) { switch (x) { case 0: x++; __attribute__((fallthrough)); default: return x; } }
    enum { SIZE = sizeof(int __attribute__((vector_size(16)))) };
    void *__attribute__((aligned(8))) g(char *p) __attribute__((nonnull));`);
  expect(model.enums[0]?.members[0]?.value).toBe(16n);
  expect(attributeTexts(named(model.functions, "g"))).toContain("nonnull");
});
