import { describe, expect, test } from "vitest";
import { preambleText } from "../../../src/model/preamble.js";
import { compilerObjections } from "./compiler-check.js";
import { constantType, folderWith, named, names, prototype, read, readHeader } from "./support.js";

describe("the preamble", () => {
  test("quotes paths relative to their common folder, so that it is the same anywhere", () => {
    const path = folderWith({ "é a/one.h": "", "b's/two.h": "" });
    const macros = [
      { kind: "define", name: "F(x)", value: '"/*"' },
      { kind: "undef", name: "G" },
    ] as const;
    const { model, files } = read({ headers: [path("é a/one.h"), path("b's/two.h"), path("b's/two.h")], macros });
    expect(preambleText(model.preamble.lines)).toBe(
      '#define F(x) "/*"\n#undef G\n#include "é a/one.h"\n#include "b\'s/two.h"\n',
    );
    expect(model.preamble.quoteDirs).toEqual([path()]);
    expect(files).toEqual([path("é a/one.h"), path("b's/two.h")]);
  });

  test("uses angle brackets only where the search finds that very file", () => {
    const path = folderWith({ "a/lib/x.h": "", "a/y.h": "", "b/y.h": "int f(void);" });
    const { model } = read({ headers: [path("a/lib/x.h"), path("b/y.h")], includeDirs: [path("a"), path("b")] });
    expect(preambleText(model.preamble.lines)).toBe('#include <lib/x.h>\n#include "y.h"\n');
    expect(names(model.functions)).toEqual(["f"]);
  });

  test.each([
    ["int f(FILE *out, uint8_t x, bool y);", "#include <stdint.h>\n#include <stdbool.h>\n#include <stdio.h>\n"],
    ["int f(size_t);", "#include <stddef.h>\n"],
    ["int f(const size_t);", "#include <stddef.h>\n"],
    ["PyObject *f(size_t n, FILE *out);", "#include <Python.h>\n"],
    ["int f(struct later *p);", "struct later;\n"],
    ["typedef int bool; int f(bool b);", ""],
  ])("supplies what %s needs", (text, prelude) => {
    const model = readHeader(text);
    expect(preambleText(model.preamble.lines)).toBe(`${prelude}#include "lib.h"\n`);
    expect(model.preamble.includesPython).toBe(prelude.includes("Python"));
    expect(names(model.functions)).toEqual(["f"]);
    expect(compilerObjections(model)).toBe("");
  });

  test("notices a header that includes Python.h", () => {
    expect(readHeader('#include "Python.h"\nint f(void);')).toMatchObject({
      preamble: { includesPython: true },
      functions: [{ name: "f" }],
      constants: [],
    });
  });
});

describe("flags", () => {
  test("the module's own optimisation and the standard show", () => {
    const text = "#if __OPTIMIZE__ && __PIC__ && __STDC_VERSION__ == 199901L\nint f(void);\n#endif";
    expect(names(readHeader(text, { std: "c99" }).functions)).toEqual(["f"]);
    expect(readHeader(text, { std: "c99", cflags: ["-O0"] }).functions).toEqual([]);
  });

  test("those that change a header count, and those that Clang lacks are dropped", () => {
    const path = folderWith({ "inc/extra.h": "typedef int extra;" });
    const cflags = ["-fshort-enums", "-D", "T=long", `-I${path("inc")}`, "-Werror", "-fipa-pta", "-mno-such-flag"];
    const model = readHeader("#include <extra.h>\nenum e { A }; T f(extra x);", { cflags });
    expect(prototype(model, "f")).toBe("long f(extra x)");
    expect(model.enums[0]?.integer.size).toBe(1);
  });

  test("a header that does not parse while Clang poses as GCC is read as plain Clang", () => {
    expect(names(readHeader("#if __GNUC__ > 4\nonly_gcc_has_this x;\n#endif\nint f(void);").functions)).toEqual(["f"]);
  });

  test.runIf(process.arch === "x64")("intrinsics and atomics parse, and need no symbols", () => {
    const model = readHeader(
      "#include <immintrin.h>\n#include <stdatomic.h>\nstatic inline void f(void) { _Atomic int n; atomic_store(&n, __atomic_load_n(&n, 0)); _mm_sfence(); }",
    );
    expect(model.functions).toMatchObject([{ name: "f", symbols: [] }]);
  });
});

test("code is bound like a header, at its place in the configuration", () => {
  const path = folderWith({ "near.h": "int near(void);" });
  const text =
    '#include <stdlib.h>\n#include "near.h"\n/** Doc. */\nstatic inline int f(void) { return rand(); }\n#define N 2u';
  const { model } = read({ code: { text, place: { file: path("ferrule.toml"), line: 10 } } });
  expect(names(model.functions)).toEqual(["near", "f"]);
  expect(model.functions[1]).toMatchObject({
    doc: "Doc.",
    symbols: ["rand"],
    place: { file: path("ferrule.toml"), line: 13 },
  });
  expect(constantType(model, "N")).toBe("unsigned int");
});

describe("sources", () => {
  const path = folderWith({
    "shared.h": "#pragma once\nint one(void);",
    "a.c": `#include "shared.h"
      #define LIMIT 1
      typedef struct { int a; } State;
      int total;
      int abs(int);
      static int helper(void) { return abs(LIMIT); }
      int one(void) { return helper(); }
      int main(void) { return one(); }`,
    "b.c": `#include "shared.h"
      #define LIMIT 2.0
      typedef struct { double b; } State;
      static double helper(void) { return LIMIT; }
      double two(State *s) { return helper() + one() + s->b; }
      int main(void) { return 0; }`,
  });
  const sources = [path("a.c"), path("b.c")];

  test("with no header, their external names are bound and their private ones kept apart", () => {
    const { model } = read({ sources });
    expect(model.functions.map(({ name, origin, symbols }) => [name, origin, symbols])).toEqual([
      ["one", "defined", ["abs"]],
      ["two", "defined", ["abs"]],
    ]);
    expect(names(model.variables)).toEqual(["total"]);
    expect(names(model.skipped).sort()).toEqual(["abs", "helper", "main"]);
    expect(named(model.skipped, "main").reason).toMatch(/entry point/);
    expect(model.globalNames).not.toContain("main");
    expect(model.preamble.includedSources).toEqual(sources);
    expect(compilerObjections(model)).toBe("");
  });

  test("with a header, they are not read", () => {
    const { model } = read({ headers: [path("shared.h")], sources });
    expect(model.functions).toMatchObject([{ name: "one", origin: "library" }]);
    expect(model.preamble.includedSources).toEqual([]);
  });
});

test("names that could clash with Python.h", () => {
  const model = readHeader("#include <stdio.h>\n#define MINE 1\nstruct tag { enum { MEMBER } e; }; typedef int digit;");
  expect(model.userNames.toSorted()).toEqual(["MEMBER", "MINE", "digit", "tag"]);
  expect(model.globalNames).toEqual(expect.arrayContaining(["printf", "FILE", "MEMBER"]));
  expect(model.macroNames).toEqual(expect.arrayContaining(["EOF", "MINE"]));
});
