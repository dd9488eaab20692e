import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { CulpritSearch } from "../../../src/pipeline/culprits.js";
import type { Options } from "../../../src/project/options.js";
import { resolveProject } from "../../../src/project/project.js";
import { findCompiler } from "../../../src/toolchain/compiler.js";
import { probeExports } from "../../../src/toolchain/exports.js";
import { linkModule } from "../../../src/toolchain/link.js";
import { compilerErrors } from "../../../src/toolchain/messages.js";
import { externalSymbols, ownersNeeding } from "../../../src/toolchain/references.js";
import { readSections } from "../../../src/toolchain/sections.js";
import { removeStaleStubs } from "../../../src/toolchain/stale-stubs.js";
import { Workspace } from "../../../src/toolchain/workspace.js";
import { useSandbox } from "./sandbox.js";

const { path, write } = useSandbox();

function compiled(name: string, text: string, ...flags: string[]): string {
  const common = ["-std=gnu++17", "-fPIC", "-ffunction-sections", "-fdata-sections"];
  execFileSync("c++", [...common, ...flags, write(`${name}.cpp`, text), "-o", name]);
  return path(name);
}

async function linkInputs(files: string[] = []) {
  const libraries = { files, names: [], folders: [], flags: [] };
  return {
    workspace: new Workspace(),
    driver: await findCompiler("c++"),
    cflags: [],
    objects: [],
    libraries,
    isCpp: true,
  };
}

test.each<[Options, string | undefined]>([
  [{ inputs: ["a.h"] }, undefined],
  [{ inputs: ["a.hpp"] }, "c++"],
  [{ inputs: ["a.cpp"] }, "c++"],
  [{ inputs: ["a.h"], std: "c++20" }, "c++"],
  [{ inputs: ["a.h"], language: "c++" }, "c++"],
  [{ inputs: ["a.h", "a.cpp"], std: "c++20" }, undefined],
  [{ inputs: ["a.h"], std: "c++20", language: "c" }, "c"],
])("the language of %j is %s", async (options, language) => {
  write("a.cpp");
  expect((await resolveProject(options, [])).language).toBe(language);
});

test("C++ gets CXXFLAGS, and no flag that is only for C", async () => {
  vi.stubEnv("CFLAGS", "-std=c11 -Wall -Werror=strict-prototypes -fno-rtti");
  vi.stubEnv("CXXFLAGS", "-std=c++20 -DN=2 -Wno-reorder");
  expect(await resolveProject({ inputs: ["a.hpp"] }, [])).toMatchObject({
    ...{ std: "c11", cflags: ["-Wall", "-Werror=strict-prototypes", "-fno-rtti"] },
    ...{ cppStd: "c++20", cppFlags: ["-Wall", "-Wno-reorder"], macros: [{ name: "N" }] },
  });
  expect((await resolveProject({ inputs: ["a.h"] }, [])).macros).toEqual([]);
});

test.each(["-O0", "-O1", "-O2 -g"])(
  "missing symbols lead to their nearest owners at %s",
  async (flags) => {
    const text = `#include <string>
    #include <typeinfo>
    int absent(int);
    struct Keyed { virtual ~Keyed(); };
    struct Shape { virtual int area(); virtual int sides() { return 3; } static int count; };
    [[gnu::noinline]] inline int indirect(int n) { return absent(n) + 1; }
    namespace { struct ferrule_peer_Shape : Shape { int sides() override { return 4; } }; }
    static long ferrule_wrap_f(int n) { return indirect(n); }
    static long ferrule_wrap_f2(int n) { return std::to_string(n).size(); }
    static long ferrule_wrap_count(int n) { if (__builtin_expect(n, 0)) throw Shape::count; return 0; }
    static long ferrule_wrap_catch(int n) { try { return std::stoi(std::to_string(n)); } catch (Keyed &) { return 1; } }
    static long ferrule_wrap_new(int) { return (long)new ferrule_peer_Shape; }
    static long (*ferrule_functions[])(int) = {ferrule_wrap_f, ferrule_wrap_f2, ferrule_wrap_count, ferrule_wrap_catch, ferrule_wrap_new};
    void *ferrule_wrap_table() { return ferrule_functions; }`;
    const graph = readSections(compiled("unit.o", text, "-c", ...flags.split(" ")));
    if (!graph) throw new Error("the object was not read");
    const { missing } = await probeExports(await linkInputs(), externalSymbols(graph));
    const wrappers = ["f", "f2", "count", "catch", "new", "table"].map((key) => [`ferrule_wrap_${key}`, key] as const);
    const needs = ownersNeeding(graph, missing, new Map([...wrappers, ["ferrule_peer_Shape", "peer"]]));
    expect(needs.get("f")).toEqual(["_Z6absenti"]);
    expect([...needs.keys()].sort()).toEqual(["catch", "count", "f", "peer"]);
  },
  60_000,
);

test("a static is shared with the module's library, and with no other module", async () => {
  const header = "inline int &shared() { static int n; return n; }\ninline int &own() { static int n; return n; }\n";
  const library = compiled("libcount.so", `${header}int bump() { return ++shared(); }`, "-shared");
  const runtime = compiled("runtime.o", "", "-c");
  const unit = compiled(
    "unit.o",
    `${header}int bump();\nextern "C" int PyInit_m() { bump(); return 10 * shared() + ++own(); }`,
    "-c",
  );
  const { content } = await linkModule(await linkInputs([library]), unit, runtime);
  for (const name of ["a.so", "b.so"]) writeFileSync(name, content);
  const code =
    "from ctypes import CDLL; CDLL('./libcount.so'); print(CDLL('./a.so').PyInit_m(), CDLL('./b.so').PyInit_m())";
  expect(execFileSync("python3", ["-c", code]).toString()).toBe("11 21\n");
}, 60_000);

/** Compiles one line for each key, and drops what is blamed until that passes or nothing is. */
async function dropped(header: string, lines: Record<string, string>): Promise<string[]> {
  write("library.hpp", header);
  const gone: string[] = [];
  const attempt = async (without: readonly string[]) => {
    const kept = Object.entries(lines).map(([key, line]) => ([...gone, ...without].includes(key) ? "" : line));
    write("m.cpp", ['#include "library.hpp"', ...kept].join("\n"));
    const { status, stderr } = spawnSync("c++", ["-fsyntax-only", "m.cpp"], { env: { ...process.env, LC_ALL: "C" } });
    return status === 0 ? undefined : stderr.toString();
  };
  const origins = Object.keys(lines).map((key, index) => ({ key, firstLine: index + 2, lastLine: index + 2 }));
  const search = new CulpritSearch("m.cpp", attempt);
  for (let messages = await attempt([]); messages !== undefined; messages = await attempt([])) {
    const blamed = await search.blame(
      messages,
      origins.filter(({ key }) => !gone.includes(key)),
    );
    if (blamed.size === 0) break;
    gone.push(...blamed.keys());
  }
  return gone.sort();
}

test("errors in templates are traced, even through an implicit copy constructor", async () => {
  const header = `template <class T> struct Box { T t; int size() { return t.size() + t.more(); } int use() { return size(); } };
    template <class T> struct List { List() {} List(const List &) { T::copy(); } };
    struct Holder { List<int> list; };`;
  const lines = {
    first: "int a(Box<int> &box) { return box.use(); }",
    sound: "int b(Box<int> &box) { return box.t; }",
    copy: "Holder *c(Holder &holder) { return new Holder(holder); }",
    second: "int d(Box<int> &box) { return box.size(); }",
    last: "Holder *e() { return new Holder; }",
  };
  expect(await dropped(header, lines)).toEqual(["copy", "first", "second"]);
}, 60_000);

test("no declaration is blamed for a header that does not compile", async () => {
  expect(await dropped("Absent f();", { f: "void g() { f(); }" })).toEqual([]);
});

test("Clang's back-trace follows its error", () => {
  const output = `a.hpp:1:9: error: no member named 'size'
a.hpp:2:3: note: in instantiation of member function 'Box<int>::size' requested here
m.cpp:7:5: note: in implicit copy constructor for 'Holder' first required here`;
  expect(compilerErrors(output)[0]?.places.map(({ line }) => line)).toEqual([1, 2, 7]);
});

test("only generated stubs that belong to no module are stale", () => {
  const stubs = ["geo/util.pyi", "geo/old/deep.pyi", "geo/other.pyi"].map((name) =>
    write(name, "# Generated by ferrule"),
  );
  const others = [write("geo/own.pyi", "x: int"), write("geo/other.cpython-311-x86_64-linux-gnu.so"), path("geo/old")];
  removeStaleStubs(path("geo"), new Set(stubs.slice(0, 1)));
  expect([...stubs, ...others].map((file) => existsSync(file))).toEqual([true, false, true, true, true, false]);
});
