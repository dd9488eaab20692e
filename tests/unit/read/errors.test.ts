import { expect, test } from "vitest";
import { failure, folderWith, read, readHeader, toolchain } from "./support.js";

test.each([
  ["int ok(void);\nint f(int a b);", "invalid-c", 2],
  ["\n\nwidget *f(void);", "unknown-name", 3],
  ["#include <no/such.h>", "header-not-found", 1],
  ['#error "include all.h instead"', "error-directive", 1],
  ["namespace n { class C {}; }", "cpp-read-as-c", 1],
  ["#include <vector>\nstd::vector<int> f();", "cpp-read-as-c", 1],
  ["bool f(int &x);", "cpp-read-as-c", 1],
  [`int x = ${"(".repeat(3000)}1${")".repeat(3000)};`, "nested-too-deeply", 1],
])("case %#", (text, code, line) => {
  const [first] = failure(() => readHeader(text));
  expect(first).toMatchObject({ code, place: { file: expect.stringMatching(/lib\.h$/), line } });
});

test("what a header leaves open is reported in that header", () => {
  const [first] = failure(() => readHeader("int ok(void);\nstruct s {\n  int a;\n"));
  expect(first?.place?.file).toMatch(/lib\.h$/);
});

test("only the first few errors are shown", () => {
  expect(failure(() => readHeader("int f(int a b);\n".repeat(50)))).toHaveLength(3);
});

test("a missing input says where it was looked for", () => {
  const folder = folderWith({})();
  const [first] = failure(() => read({ headers: ["no-such.h"], includeDirs: [folder] }));
  expect(first).toMatchObject({ code: "header-not-found", detail: expect.stringContaining(folder) });
  expect(first?.remedy).toMatch(/-I.*--pkg.*-dev/);
});

test("an error in code points into the configuration", () => {
  const code = { text: "int ok(void);\nint f(int a b);", place: { file: "/project/ferrule.toml", line: 7 } };
  expect(failure(() => read({ code }))[0]?.place).toEqual({ file: "/project/ferrule.toml", line: 8, column: 13 });
});

test("a C++ extension", () => {
  const headers = [folderWith({ "lib.hpp": "int f();" })("lib.hpp")];
  expect(failure(() => read({ headers }))).toMatchObject([{ code: "cpp-read-as-c" }]);
});

test("UTF-16", () => {
  const [first] = failure(() => readHeader(Buffer.from("\ufeffint f(void);", "utf16le")));
  expect(first).toMatchObject({ code: "unsupported-encoding", place: { file: expect.stringMatching(/lib\.h$/) } });
});

test.each(['a"b.h', "a\nb.h", "a\\b.h"])("the path %j", (name) => {
  const headers = [folderWith({ [name]: "" })(name)];
  expect(failure(() => read({ headers }))).toMatchObject([{ code: "unwritable-path" }]);
});

test.each([
  ["1X", "1", "bad-macro"],
  ["A B", "1", "bad-macro"],
  ["A", "1\nint x;", "bad-macro"],
  ["A", "1 \\", "bad-macro"],
  ["A", "1 /* open", "bad-macro"],
])("-D %s=%j", (name, value, code) => {
  expect(failure(() => readHeader("", { macros: [{ kind: "define", name, value }] }))).toMatchObject([{ code }]);
});

test("an unknown standard", () => {
  const [first] = failure(() => readHeader("", { std: "c3000" }));
  expect(first).toMatchObject({ code: "clang-refused-options", cause: expect.stringContaining("-std=c3000") });
});

test("a missing Python.h", () => {
  const diagnostics = failure(() => readHeader("PyObject *f(void);", { pythonIncludeDirs: [] }));
  expect(diagnostics).toMatchObject([{ code: "python-header-not-found" }]);
});

test("a library that is not libclang", () => {
  const libclang = { ...toolchain.libclang, library: folderWith({ "libclang.so": "text" })("libclang.so") };
  expect(failure(() => readHeader("", { libclang }))).toMatchObject([{ code: "libclang-unusable" }]);
});
