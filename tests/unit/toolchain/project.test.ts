import { expect, test, vi } from "vitest";
import type { Options } from "../../../src/project/options.js";
import { resolveProject } from "../../../src/project/project.js";
import { failure, useSandbox } from "./sandbox.js";

const { path, write } = useSandbox();
const resolve = (options: Options) => resolveProject(options, ["zlib", "math"]);

test.each([
  ["zlib.h", "zlib_c"],
  ["gsl/gsl_sf.h", "gsl_sf"],
  ["my-lib.v2.h", "my_lib_v2"],
  ["3d.h", "_3d"],
  ["class.h", "class_"],
  ["größe.h", "gr__e"],
])("%s gives the module %s", async (header, name) => {
  expect((await resolve({ inputs: [header] })).name).toBe(name);
});

test("a configuration with only code is named after its folder", async () => {
  const config = write("atomics/ferrule.toml", '[module]\ncode = "int f(void);"\n');
  expect((await resolve({ inputs: [config] })).name).toBe("atomics");
});

test("inputs are sorted by kind, and files become absolute", async () => {
  const files = ["-a.h", "@b.c", "c.cpp", "libd.so.1.2", "e.a", "f.o"];
  for (const file of files) write(file);
  expect(await resolve({ inputs: [...files, "zlib.h", "@b.c"] })).toMatchObject({
    headers: [path("-a.h"), "zlib.h"],
    sources: [path("@b.c"), path("c.cpp")],
    libraries: { files: [path("libd.so.1.2"), path("e.a"), path("f.o")] },
  });
});

test("options add to the configuration and override it, and its paths are its own", async () => {
  write("sub/a.h");
  const config = write(
    "sub/ferrule.toml",
    `[module]
     name = "configured"
     headers = ["a.h"]
     include-dirs = ["inc"]
     defines = ["LEVEL=1", "KEPT"]
     libraries = ["z"]
     std = "c99"
     cflags = ["-I", "more", "-O3"]
     ldflags = ["-Llib"]`,
  );
  vi.stubEnv("CFLAGS", `-DLEVEL=2 '-DTEXT="a b"' -Ienv -std=c11 -include stdio.h -Wall`);
  const options = { module: "chosen", includeDirs: ["cli"], macros: [{ define: "LEVEL=3" }], libraries: ["m"] };
  expect(await resolve({ inputs: [config], ...options })).toMatchObject({
    name: "chosen",
    headers: [path("sub/a.h")],
    includeDirs: ["cli", "env", "sub/inc", "sub/more"].map(path),
    macros: [
      { name: "KEPT", value: "1" },
      { name: "TEXT", value: '"a b"' },
      { name: "LEVEL", value: "3" },
    ],
    forcedIncludes: ["stdio.h"],
    std: "c11",
    cflags: ["-O3", "-Wall"],
    libraries: { names: ["z", "m"], flags: [[], [`-L${path("sub/lib")}`], [], [], []] },
  });
});

test.each<[string, Options]>([
  ["no-input", {}],
  ["header-not-found", { inputs: ["./absent.h"] }],
  ["source-not-found", { inputs: ["absent.c"] }],
  ["library-not-found", { inputs: ["a.h", "libabsent.so"] }],
  ["config-not-found", { inputs: ["absent.toml"] }],
  ["unknown-input", { inputs: ["notes.txt"] }],
  ["unknown-input", { inputs: ["."] }],
  ["bad-module-name", { inputs: ["a.h"], module: "a-b" }],
  ["bad-module-name", { inputs: ["a.h"], module: "import" }],
  ["bad-module-name", { inputs: ["a.h"], module: "" }],
  ["bad-macro", { inputs: ["a.h"], macros: [{ define: "A=1\n#include <x>" }] }],
  ["bad-macro", { inputs: ["a.h"], macros: [{ define: "A=\\" }] }],
  ["bad-macro", { inputs: ["a.h"], macros: [{ undefine: "A B" }] }],
  ["bad-module-name", { inputs: ["a.h"], module: "a..b" }],
])("%s for %j", async (code, options) => {
  expect((await failure(resolve(options))).code).toBe(code);
});
