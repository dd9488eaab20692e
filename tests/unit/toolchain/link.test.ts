import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { compile } from "../../../src/toolchain/compile.js";
import { findCompiler } from "../../../src/toolchain/compiler.js";
import { readBinary } from "../../../src/toolchain/elf.js";
import { probeExports } from "../../../src/toolchain/exports.js";
import type { Libraries } from "../../../src/toolchain/libraries.js";
import { linkModule } from "../../../src/toolchain/link.js";
import { findExecutable } from "../../../src/toolchain/process.js";
import type { LinkInputs } from "../../../src/toolchain/types.js";
import { Workspace } from "../../../src/toolchain/workspace.js";
import { failure, useSandbox } from "./sandbox.js";

const { path, write } = useSandbox();
let workspace: Workspace;
beforeEach(() => {
  workspace = new Workspace();
});
afterEach(() => workspace.close());

async function object(text: string): Promise<string> {
  const source = { name: "unit.c", text };
  const compiled = await compile(workspace, { compiler: await findCompiler("c"), flags: ["-fPIC"], source });
  expect(compiled.messages).toBe("");
  return compiled.object;
}

function sharedLibrary(name: string, text: string, ...flags: string[]): string {
  execFileSync("cc", ["-shared", "-fPIC", write("library.c", text), "-o", write(name), ...flags]);
  return path(name);
}

for (const linker of ["bfd", "gold", "lld"]) {
  const isInstalled = findExecutable(`ld.${linker}`) !== undefined;
  if (!isInstalled) console.warn(`SKIPPED: the tests with ld.${linker}, which is not installed`);

  describe.runIf(isInstalled)(`with ld.${linker}`, () => {
    async function inputs(sources: string[], libraries: Partial<Libraries> = {}): Promise<LinkInputs> {
      return {
        workspace,
        driver: await findCompiler("c"),
        cflags: [],
        objects: await Promise.all(sources.map(object)),
        libraries: { files: [], names: [], folders: [], flags: [[`-fuse-ld=${linker}`]], ...libraries },
      };
    }
    const link = async (unit: string, given: LinkInputs) => linkModule(given, await object(unit), await object(""));

    test("the probe tells what is missing, however many and whatever else there is", async () => {
      const library = sharedLibrary("lib/libthing.so", "int thing; __thread int each, other;");
      const source = "int mine(void), lacking(void); int mine(void) { return lacking(); } static int quiet;";
      const absent = ["quiet", "Pyramid", ...Array.from({ length: 50 }, (_, index) => `absent${index}`)];
      const present = ["mine", "thing", "each", "other", "cos", "strlen", "PyLong_FromLong"];
      const given = await inputs([source], { names: ["thing"], folders: [path("lib")] });
      const { missing, dependencies } = await probeExports(given, [...present, ...absent]);
      expect([...missing].sort()).toEqual(absent.sort());
      expect(dependencies).toContain(library);
    });

    test("the probe sees into objects made for link-time optimisation", async () => {
      execFileSync("cc", ["-flto", "-ffat-lto-objects", "-fPIC", "-c", write("a.c", "int a(void) { return 1; }")]);
      const given = { ...(await inputs([])), cflags: ["-flto"], objects: [path("a.o")] };
      expect([...(await probeExports(given, ["a", "b"])).missing]).toEqual(["b"]);
    });

    test("a shared library's own lack is a warning", async () => {
      const library = sharedLibrary("libx.so", "int base(void); int x(void) { return base(); }");
      const { warnings } = await link(
        "int x(void); int f(void) { return x(); }",
        await inputs([], { files: [library] }),
      );
      expect(warnings[0]?.cause).toContain("uses base");
    });

    test("a missing library is named", async () => {
      const diagnostic = await failure(probeExports(await inputs([], { names: ["no-such"] }), ["f"]));
      expect(diagnostic).toMatchObject({ code: "library-not-found", cause: expect.stringMatching(/ -lno-such$/) });
    });

    test("only Python's symbols and weak ones may stay undefined", async () => {
      const calls = (name: string) => `int ${name}(void); int f(void) { return ${name}(); }`;
      const weak = "__attribute__((weak)) int maybe(void); int g(void) { return maybe(); }";
      await link(calls("Py_IsInitialized"), await inputs([weak]));
      const diagnostic = await failure(link("", await inputs([calls("nowhere")])));
      expect(diagnostic).toMatchObject({ code: "undefined-symbol", cause: expect.stringContaining("nowhere") });
    });

    test("a header's definition may repeat, but two sources may not clash", async () => {
      const definition = "int twice(void) { return 2; }";
      await link(definition, await inputs([definition, definition]));
      const diagnostic = await failure(link("", await inputs([definition, definition])));
      expect(diagnostic).toMatchObject({ code: "duplicate-symbol", cause: expect.stringContaining("twice") });
    });

    test.each([
      ["no soname", "a, b", []],
      ["its own name as soname", "a, b", ["-Wl,-soname,libx.so"]],
      ["a soname that no file has", "a, b", ["-Wl,-soname,libx.so.7"]],
      ["a colon in its folder", "a:b", ["-Wl,-soname,libx.so"]],
    ])("a library file with %s is found at load time", async (_, folder, flags) => {
      const library = sharedLibrary(`${folder}/libx.so`, "int x(void) { return 42; }", ...flags);
      const unit = "int x(void); int call(void) { return x(); }";
      writeFileSync(path("m.so"), (await link(unit, await inputs([], { files: [library] }))).content);
      const script = "import ctypes; print(ctypes.CDLL('./m.so').call())";
      expect(execFileSync("python3", ["-c", script], { encoding: "utf8" })).toBe("42\n");
    });
  });
}

test("a binary's soname and symbols are read, and other files are passed over", () => {
  const text = "int needed(void); static int s; int given(void) { return needed() + s; }";
  const binary = readBinary(sharedLibrary("liba.so", text, "-Wl,-soname,liba.so.1"));
  expect(binary).toMatchObject({ soname: "liba.so.1", required: ["needed"] });
  expect([binary?.defined.has("given"), binary?.defined.has("s")]).toEqual([true, false]);
  expect(readBinary(write("script.so", "GROUP ( liba.so )"))).toBeUndefined();
  expect(readBinary(write("cut.so", "\x7fELF\x02\x01"))).toBeUndefined();
});
