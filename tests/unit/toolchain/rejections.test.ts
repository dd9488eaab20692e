import { expect, test } from "vitest";
import type { Origin } from "../../../src/emit/source.js";
import { rejectedKeys, untracedFailure } from "../../../src/pipeline/rejections.js";
import { compile } from "../../../src/toolchain/compile.js";
import { findCompiler } from "../../../src/toolchain/compiler.js";
import { Workspace } from "../../../src/toolchain/workspace.js";
import { useSandbox } from "./sandbox.js";

const { path, write } = useSandbox();

/** Line 1 of the unit includes the header; each later line is the origin `lineN`. */
async function compileLines(header: string, ...lines: string[]) {
  write("user.h", header);
  const source = { name: "m_module.c", text: ['#include "user.h"', ...lines].join("\n") };
  const origins = lines.map((_, index) => ({ firstLine: index + 2, lastLine: index + 2, key: `line${index + 2}` }));
  const workspace = new Workspace();
  try {
    const flags = ["-O1", "-iquote", path(".")];
    const { ok, messages } = await compile(workspace, { compiler: await findCompiler("c"), flags, source });
    expect(ok).toBe(false);
    return { messages, keys: (more: Origin[] = []) => rejectedKeys(messages, source.name, [...origins, ...more]) };
  } finally {
    workspace.close();
  }
}

test("an error belongs to the lines that hold it", async () => {
  const { keys } = await compileLines("", "int a(void) { return 1; }", "int b(void) { return nothing; }");
  expect([...keys()]).toEqual([["line3", expect.stringContaining("nothing")]]);
});

test("an error inside a header's macro belongs to its use", async () => {
  const { keys } = await compileLines("#define BAD (nothing + 1)\n", "int a;", "int b(void) { return BAD; }");
  expect([...keys().keys()]).toEqual(["line3"]);
});

test("an error inside an inlined function belongs to its caller", async () => {
  const header = `__attribute__((error("never"))) void never(void);
    static inline __attribute__((always_inline)) void calls(void) { never(); }\n`;
  const { keys } = await compileLines(header, "int a;", "void b(void) { calls(); }");
  expect([...keys().keys()]).toEqual(["line3"]);
});

test("an error in a configured expression is reported at its line of TOML", async () => {
  const { keys } = await compileLines("", "int b(void) {", "return nothing;", "}");
  const expression = { text: "nothing", place: { file: "ferrule.toml", line: 7 } };
  expect(() => keys([{ firstLine: 3, lastLine: 3, key: "function:b", expression }])).toThrow(
    /ferrule.toml:7: .*nothing/,
  );
});

test("nothing is dropped for an error in the header itself", async () => {
  const { keys, messages } = await compileLines("\nmystery_t x;\n", "int b(void) { return nothing; }");
  expect(keys().size).toBe(0);
  expect(untracedFailure(messages, "m_module.c").place).toMatchObject({ file: path("user.h"), line: 2 });
});
