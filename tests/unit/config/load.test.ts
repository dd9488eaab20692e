import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { loadConfig, parseConfig } from "../../../src/config/load.js";
import { faultsOf, oneLine } from "./faults.js";

const folder = mkdtempSync(join(tmpdir(), "ferrule é config "));
afterAll(() => rmSync(folder, { recursive: true }));

function load(content: string | Buffer) {
  writeFileSync(join(folder, "ferrule.toml"), content);
  return loadConfig(join(folder, "ferrule.toml"));
}

describe("[module]", () => {
  test("an empty file has the defaults", () => {
    expect(load("")).toMatchObject({ module: { headers: [], infer: true, autoFree: true }, functions: [], types: [] });
  });

  test("paths are resolved against the file, and names that are not files stay names", () => {
    mkdirSync(join(folder, "lib"));
    for (const name of ["here.h", "libhere.a", "z"]) writeFileSync(join(folder, name), "");
    const { module } = load(`[module]
      headers = ["here.h", "sys/stat.h", "./absent.h"]
      sources = ["src/a.c"]
      libraries = ["libhere.a", "z", "lib", "python3.11", "lib/libabsent.so"]
      include-dirs = [".", "/opt/include"]
      library-dirs = ["lib"]`);
    expect(module.headers).toEqual([join(folder, "here.h"), "sys/stat.h", join(folder, "absent.h")]);
    expect(module.sources).toEqual([join(folder, "src/a.c")]);
    expect(module.libraries).toEqual([
      join(folder, "libhere.a"),
      "z",
      "lib",
      "python3.11",
      join(folder, "lib/libabsent.so"),
    ]);
    expect([module.includeDirs, module.libraryDirs]).toEqual([[folder, "/opt/include"], [join(folder, "lib")]]);
  });

  test("the remaining keys arrive as written", () => {
    const { module, modulePlaces } = load(`[module]
name = "demo"
packages = ["zlib"]
language = "c"
std = "c11"
only = ["a*"]
exclude = ["ab*"]
follow = ["sub/*.h"]
infer = false
auto-free = false`);
    expect(module).toMatchObject({ name: "demo", packages: ["zlib"], language: "c", std: "c11", only: ["a*"] });
    expect(module).toMatchObject({ exclude: ["ab*"], follow: ["sub/*.h"], infer: false, autoFree: false });
    expect(modulePlaces.packages).toMatchObject({ line: 3, column: 1 });
  });

  test("defines and flags have two spellings each", () => {
    const listed = load(`module = { defines = ["A=1", "B=x y"], cflags = ["-O2", "-DC=a b"] }`).module;
    const other = load(`module = { defines = { A = true, B = "x y" }, cflags = "-O2 '-DC=a b'" }`).module;
    expect(listed).toMatchObject({ defines: ["A=1", "B=x y"], cflags: ["-O2", "-DC=a b"] });
    expect(other).toEqual(listed);
  });

  test.each([
    ['code = """\nint a;\n"""', { line: 3, column: 1 }],
    ["code = '''int a;\n'''", { line: 2, column: 11 }],
    ['code = "int a;\\n"', { line: 2, column: 9 }],
  ])("code knows where its text starts: %j", (line, place) => {
    expect(load(`[module]\n${line}`).module.code).toMatchObject({ text: "int a;\n", place });
  });
});

describe("tables", () => {
  test("dotted keys, inline tables and headers say the same", () => {
    const forms = [
      '[function.f]\nparams.x.dir = "out"',
      '[function.f]\nparams = { x = { dir = "out" } }',
      '[function."f".params.x]\ndir = "out"',
    ];
    for (const form of forms) {
      const settings = { dir: { value: "out", place: { line: 2 } } };
      expect(load(form).functions).toMatchObject([{ key: "f", params: [{ key: "x", settings }] }]);
    }
  });

  test.each([
    ["0x10", "16"],
    ["-9_007_199_254_740_993", "-9007199254740993"],
    ["1.0", "1.0"],
    ["1_0.5e-3", "10.5e-3"],
    ["true", "1"],
    ["-inf", "-FRL_INFINITY"],
    ["nan", "FRL_NAN"],
  ])("the TOML value %s is the C expression %s", (toml, c) => {
    expect(load(`[function.f]\nparams.x.default = ${toml}`).functions[0]?.params[0]?.settings.default?.value).toBe(c);
  });

  test("a parameter may have the name of a key, or of a JavaScript property", () => {
    const { functions } = load("[function.constructor]\nparams.value.value = 1\nparams.__proto__.shape = [2]");
    expect(functions[0]?.params).toMatchObject([
      { key: "value", settings: { value: { value: "1" } } },
      { key: "__proto__", settings: { shape: { value: ["2"] } } },
    ]);
  });
});

describe("files as people save them", () => {
  const text = '# é\n[module]\nname = "demo"\ncode = """\nint a;\n"""';

  test.each([
    ["a byte-order mark", `\uFEFF${text}`],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["CR", text.replaceAll("\n", "\r")],
  ])("%s changes nothing", (_, variant) => {
    expect(load(variant)).toEqual(load(text));
  });

  test.each([
    [Buffer.from(`\uFEFF${text}`, "utf16le"), /^1:1 .*UTF-16.*UTF-8/],
    [Buffer.from(text, "utf16le").swap16(), /^1:1 .*UTF-16/],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x23, 0, 0, 0]), /^1:1 .*UTF-32/],
    [Buffer.from("[module]\r\n# café\r\n", "latin1"), /^2:6 byte 0xE9 .*code page/],
  ])("another encoding is named (%#)", (bytes, expected) => {
    expect(faultsOf(() => load(bytes)).map(oneLine)).toEqual([expect.stringMatching(expected)]);
  });

  test("a missing file and a folder are explained", () => {
    expect(faultsOf(() => loadConfig(join(folder, "absent.toml")))[0]?.cause).toMatch(/no such file/);
    expect(faultsOf(() => loadConfig(folder))[0]?.cause).toMatch(/is a folder/);
  });
});

test("places spell the path as it was given", () => {
  expect(() => parseConfig("\n  modul = 1", "sub/ferrule.toml")).toThrow(/^sub\/ferrule\.toml:2:3: /);
});
