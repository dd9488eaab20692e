import { describe, expect, test } from "vitest";
import { compilerObjections } from "./compiler-check.js";
import { constantType, named, names, readHeader } from "./support.js";

const DECLARATIONS = `#include <stdint.h>
typedef void (*destructor)(void *);
typedef struct { int r, g; } Color;
typedef enum { RED } Hue;
enum { LOOSE = 2 };
extern int global;
extern int list[3];
int call(void);
#define TWICE(x) (2 * (x))
#define HERE __LINE__
#define OPEN (
#define PASTE(a, b) a##b
`;

describe("constant macros", () => {
  const cases = [
    ["7", "int"],
    ["((uint32_t)1 << 31)", "uint32_t"],
    ["-1LL", "long long"],
    ["0.5f", "float"],
    ["1e3L", "long double"],
    ["'a'", "int"],
    ["((char)'a')", "char"],
    ['"ab" "c"', "char[4]"],
    ['("a;b, {")', "char[7]"],
    ['L"ab"', "wchar_t[3]"],
    ["RED", "Hue"],
    ["(1 << LOOSE)", "int"],
    ["TWICE(4) /* comment */ + \\\n 1", "int"],
    ["sizeof(Color)", "unsigned long"],
    ["((void *)-1)", "void *"],
    ["((destructor)0)", "destructor"],
    ["((Color){1, 2})", "Color"],
    ["(&global)", "int *"],
  ];
  const model = readHeader(DECLARATIONS + cases.map(([body], at) => `#define M${at} ${body}\n`).join(""));

  test.each(cases.map(([body, type], at) => [body, type, at]))("%s is %s", (_, type, at) => {
    expect(constantType(model, `M${at}`)).toBe(type);
  });

  test("the compiler agrees", () => expect(compilerObjections(model)).toBe(""));

  test("an address needs its symbol", () => {
    expect(model.constants.flatMap(({ symbols }) => symbols)).toEqual(["global"]);
  });
});

describe("other macros are skipped, and do not harm those after them", () => {
  const cases: [string, RegExp][] = [
    ["", /no value/],
    ["{", /balance/],
    [")", /balance/],
    [") (", /balance/],
    ["OPEN 1", /balance/],
    ["PASTE(OP, EN)", /balance/],
    ["TWICE(", /balance/],
    ["'", /./],
    ["1, 2", /list/],
    ["{.x = 1}", /list/],
    ["((int[]){1, 2})", /list/],
    ["1; int x", /statement/],
    ["do { } while (0)", /statement/],
    ["(HERE + 1)", /where or when/],
    ["__DATE__", /where or when/],
    ['_Pragma("once") 1', /where or when/],
    ["unsigned long", /type/],
    ["__attribute__((unused))", /attribute/],
    ["call()", /not a constant/],
    ["(global + 1)", /not a constant/],
    ["undeclared", /not a constant/],
    ["1 +", /not a constant/],
    ["(1 / 0)", /not a constant/],
    [`${"(".repeat(300)}1${")".repeat(300)}`, /too large or too deeply/],
  ];
  const model = readHeader(
    DECLARATIONS + cases.map(([body], at) => `#define M${at} ${body}\n#define OK${at} 1\n`).join(""),
  );

  test.each(cases.map(([body, reason], at) => [body.slice(0, 30), reason, at] as const))("%s", (_, reason, at) => {
    expect(named(model.skipped, `M${at}`).reason).toMatch(reason);
    expect(constantType(model, `OK${at}`)).toBe("int");
  });
});

test("macros in a cycle", () => {
  expect(names(readHeader("#define A B\n#define B A\n").skipped)).toEqual(["A", "B"]);
});

test("a macro that would expand without end is refused unexpanded", () => {
  const doublings = Array.from({ length: 40 }, (_, at) => `#define D${at + 1} (D${at} + D${at})\n`).join("");
  const model = readHeader(`#define D0 1\n${doublings}`);
  expect(constantType(model, "D3")).toBe("int");
  expect(named(model.skipped, "D40").reason).toMatch(/too large/);
});

test("only the definition that holds at the end counts", () => {
  const model = readHeader("#define GONE 1\n#undef GONE\n#define X 1\n#undef X\n#define X 2.0\n");
  expect(names([...model.constants, ...model.skipped])).toEqual(["X"]);
  expect(constantType(model, "X")).toBe("double");
  expect(model.macroNames).toContain("X");
  expect(model.macroNames).not.toContain("GONE");
});

test("an include guard is told from a default", () => {
  expect(readHeader("/* c */\n#ifndef G\n#define G 1\nint f(void);\n#endif\n").skipped[0]?.reason).toMatch(/guard/);
  expect(names(readHeader("#ifndef N\n#define N 1\n#endif\n").constants)).toEqual(["N"]);
});

test("a macro for a global is a variable", () => {
  const model = readHeader("extern int real;\n#define real real\n#define alias (real)\n");
  expect(model.variables.map(({ name, symbols }) => [name, symbols])).toEqual([
    ["real", ["real"]],
    ["alias", ["real"]],
  ]);
  expect(model.skipped).toEqual([]);
});

test("-D is bound where it overrides the header's default, and not otherwise", () => {
  const macros = ["SIZE", "FEATURE"].map((name) => ({ kind: "define", name, value: "8L" }) as const);
  const model = readHeader("#ifndef SIZE\n#define SIZE 4\n#endif\n#ifdef FEATURE\nint f(void);\n#endif\n", { macros });
  expect(names([...model.constants, ...model.functions, ...model.skipped])).toEqual(["SIZE", "f"]);
  expect(constantType(model, "SIZE")).toBe("long");
});
