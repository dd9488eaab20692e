import { describe, expect, test } from "vitest";
import { compilerObjections } from "./compiler-check.js";
import { attributeTexts, folderWith, named, names, read, toolchain } from "./support.js";

const declaring = (name: string, ...includes: string[]): string =>
  `#pragma once\n${includes.map((each) => `#include ${each}\n`).join("")}int ${name}(void);\n`;

describe("local headers", () => {
  const path = folderWith({
    "lib/main.h": declaring("top", "<lib/sub/part.h>", '"../quoted.h"', "<other/dep.h>", '"stdio.h"'),
    "lib/sub/part.h": declaring("part"),
    "quoted.h": declaring("quoted"),
    "other/dep.h": declaring("dep", '"more.h"'),
    "other/more.h": declaring("more"),
  });
  const request = { headers: [path("lib/main.h")], includeDirs: [path()] };

  test("those under the same folder or in quotes are the library's", () => {
    expect(names(read(request).model.functions).sort()).toEqual(["part", "quoted", "top"]);
  });

  test("follow adds more, and warns of a pattern that matches nothing", () => {
    const { model, warnings } = read({ ...request, follow: ["other/d*.h", "nothing/*.h"] });
    expect(names(model.functions).sort()).toEqual(["dep", "more", "part", "quoted", "top"]);
    expect(warnings).toMatchObject([{ code: "follow-matches-nothing", cause: expect.stringContaining("nothing/*.h") }]);
  });
});

describe("installed headers", () => {
  const path = folderWith({
    "pack.h": declaring("pack", '"pconf.h"', "<pack_io.h>", "<unrelated.h>", "<paths.h>", '"stdlib.h"'),
    "pconf.h": declaring("pconf"),
    "pack_io.h": declaring("pack_io"),
    "unrelated.h": declaring("unrelated"),
    "sci/a.h": declaring("a", "<sci/b.h>", "<unrelated.h>"),
    "sci/b.h": declaring("b"),
    "sys/one.h": declaring("one", "<sys/two.h>", "<bits/one-part.h>"),
    "sys/two.h": declaring("two"),
    "bits/one-part.h": declaring("one_part"),
  });
  const compiler = { ...toolchain.compiler, includeDirs: [...toolchain.compiler.includeDirs, path()] };

  test.each([
    ["pack.h", ["pack", "pack_io", "pconf"]],
    ["sci/a.h", ["a", "b"]],
    ["sys/one.h", ["one", "one_part"]],
  ])("%s", (header, expected) => {
    expect(names(read({ headers: [header], compiler }).model.functions).sort()).toEqual(expected);
  });
});

describe("the C library", () => {
  test.each([
    ["math.h", "hypot", "malloc"],
    ["errno.h", "ENOENT", "NULL"],
    ["stdlib.h", "atoi", "select"],
    ["ctype.h", "tolower", "printf"],
    ["stdio.h", "stdout", "va_start"],
    ["sys/stat.h", "fstat", "time"],
    ["signal.h", "SIGINT", "malloc"],
    ["stdint.h", "INT32_MAX", "NULL"],
    ["poll.h", "poll", "malloc"],
  ])("%s gives %s and not %s, as the compiler sees them", (header, present, absent) => {
    const { model } = read({ headers: [header] });
    const bound = names([...model.functions, ...model.constants, ...model.variables]);
    expect(bound).toContain(present);
    expect(bound).not.toContain(absent);
    const exported = names(model.functions.filter(({ origin }) => origin === "library"));
    expect(bound.filter((name) => name.startsWith("__") && !exported.includes(name))).toEqual([]);
    expect(bound).not.toContain("__sin");
    expect(compilerObjections(model)).toBe("");
  });

  test("GCC's own floating types keep their names", () => {
    const { model } = read({ headers: ["math.h"], macros: [{ kind: "define", name: "_GNU_SOURCE", value: "1" }] });
    expect(compilerObjections(model)).toBe("");
  });

  test.runIf(Number.parseInt(toolchain.compiler.gnuVersion, 10) >= 11)("attributes that are kept for GCC show", () => {
    expect(attributeTexts(named(read({ headers: ["stdio.h"] }).model.functions, "fopen"))).toContain(
      "malloc(fclose, 1)",
    );
  });
});
