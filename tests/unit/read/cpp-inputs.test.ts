import { expect, test } from "vitest";
import { NeedsCpp } from "../../../src/read/read.js";
import { compilerObjections, readCpp, readCppHeader } from "./cpp-support.js";
import { failure, folderWith, names, readHeader } from "./support.js";

test("a header that only parses as C++ asks for it", () => {
  expect(() => readHeader("#include <string>\nstd::string f();")).toThrow(NeedsCpp);
  expect(() => readHeader("int f(int a b);")).not.toThrow(NeedsCpp);
});

test("C++20 is tried when the default fails, unless a standard is chosen", () => {
  const path = folderWith({ "new.hpp": "template <class T> concept Any = true;", "old.hpp": "int f();" });
  expect(readCpp({ headers: [path("new.hpp")] }).std).toBe("gnu++20");
  expect(readCpp({ headers: [path("old.hpp")] }).std).toBeUndefined();
  expect(failure(() => readCpp({ headers: [path("new.hpp")], std: "c++17" }))[0]?.place?.line).toBe(1);
});

test("an error has its place", () => {
  expect(failure(() => readCppHeader("class A {};\nB f();"))).toMatchObject([
    { code: "unknown-name", place: { line: 2 } },
  ]);
});

test("sources without a header share their namespaces, and keep their own helpers", () => {
  const path = folderWith({
    "a.cpp": "static int helper() { return 1; }\nnamespace lib { int first() { return helper(); } int elsewhere(); }",
    "b.cpp": `static int helper() { return 2; }
      namespace { struct Local {}; }
      namespace lib { struct Counter { int next(); }; }
      int lib::Counter::next() { return helper(); }`,
  });
  const { model } = readCpp({ sources: [path("a.cpp"), path("b.cpp")] });
  expect(names(model.functions.filter(({ cpp }) => !cpp?.isImplicit))).toEqual(["lib::first", "lib::Counter::next"]);
  expect(model.records.map(({ id }) => id)).toEqual(["lib::Counter"]);
  expect(names(model.skipped)).toEqual(expect.arrayContaining(["helper", "lib::elsewhere"]));
  expect(compilerObjections(model)).toBe("");
});

test("a class from a forced include is foreign, but its virtual functions count", () => {
  const path = folderWith({
    "other.hpp": "#pragma once\nstruct Other { virtual int id(); int field; };",
    "lib.hpp": "struct Mine : Other {};",
  });
  const { model } = readCpp({ headers: [path("lib.hpp")], forcedIncludes: [path("other.hpp")] });
  expect(model.records).toMatchObject([
    { id: "Other", isOwn: false, fields: [] },
    { id: "Mine", cpp: { bases: [{ id: "Other" }], virtuals: [{ simpleName: "id", functionName: undefined }] } },
  ]);
});
