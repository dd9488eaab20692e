import { describe, expect, test } from "vitest";
import { Lookup } from "../../../src/model/lookup.js";
import { isPyObjectPointer } from "../../../src/model/types.js";
import { compilerObjections } from "./compiler-check.js";
import { named, names, readHeader } from "./support.js";

describe("records", () => {
  test.each([
    "struct __attribute__((packed)) s { char a; double b; };",
    "struct s { char a; int b __attribute__((aligned(32))); } __attribute__((packed, aligned(64)));",
    "#pragma pack(push, 2)\nstruct s { char a; long b; };\n#pragma pack(pop)",
    "typedef int wide __attribute__((mode(DI))); struct s { char a; wide b; };",
    "struct s { int n; double items[]; };",
    "struct s { char a : 3; long : 0; unsigned b : 9; short c; };",
    "struct s { void (*open)(const char *path); struct s *(*next[2])(void); };",
    "struct s { const int a[2][3]; volatile char b; };",
    "#include <stddef.h>\nstruct s { max_align_t a; };",
  ])("the compiler agrees about %s", (text) => {
    const model = readHeader(text);
    expect(new Lookup(model).record("struct s").fields?.length).toBeGreaterThan(0);
    expect(compilerObjections(model)).toBe("");
  });

  test("anonymous members are flattened", () => {
    const model = readHeader("struct s { int a; union { int b; struct { short c, d : 3; }; }; int : 4; char e; };");
    expect(model.records).toHaveLength(1);
    expect(model.records[0]?.fields?.map((f) => [f.name, f.bitOffset, f.bitWidth, f.overlaps])).toEqual([
      ["a", 0, undefined, false],
      ["b", 32, undefined, true],
      ["c", 32, undefined, true],
      ["d", 48, 3, true],
      ["e", 72, undefined, false],
    ]);
  });

  test("tags, typedefs and pointer typedefs", () => {
    const model = readHeader(`typedef struct db_s db, *db_ref; typedef db database; typedef const db frozen;
      typedef union { int a; } value; struct stat { int size; }; int stat(struct stat *s);`);
    expect(model.records).toMatchObject([
      { id: "struct db_s", tag: "db_s", typedefs: ["db", "database"], pointerTypedefs: ["db_ref"], isOwn: true },
      { id: "value", spelling: "value", typedefs: ["value"], isUnion: true, size: 4 },
      { id: "struct stat" },
    ]);
    expect(model.records[0]?.fields).toBeUndefined();
    expect(model.records[1]?.tag).toBeUndefined();
  });

  test("a type with no name is spelled through what has it", () => {
    const model = readHeader(`
      struct s {
        struct { struct { int x; } *deep; } items[2];
        const struct { int y; } fixed[1];
        union { struct { int z; } inner; };
        enum { ON, OFF } state;
        enum { LOW, HIGH } level : 1;
      };
      typedef struct { int a; } *handle;
      typedef const struct { int b; } frozen;
      extern volatile struct { int c; } settings;`);
    expect([...model.records, ...model.enums].map(({ namedAfter }) => namedAfter)).toEqual([
      undefined,
      { parent: "struct s", name: "items" },
      { parent: "struct s.items", name: "deep" },
      { parent: "struct s", name: "fixed" },
      { parent: "struct s", name: "inner" },
      { name: "handle" },
      { name: "frozen" },
      { name: "settings" },
      { parent: "struct s", name: "state" },
      { parent: "struct s", name: "level" },
    ]);
    expect(compilerObjections(model)).toBe("");
  });

  test("types from outside come only when they are mentioned", () => {
    const model = readHeader("#include <stdio.h>\n#include <time.h>\nvoid f(const struct timespec *t);");
    expect(model.records).toMatchObject([{ id: "struct timespec", isOwn: false }]);
    const mentioned = model.records[0]?.fields?.flatMap(({ type }) => type.typedefs);
    expect(names(model.typedefs).sort()).toEqual([...new Set(mentioned)].sort());
    expect(names(model.functions)).toEqual(["f"]);
  });

  test("PyObject is not followed", () => {
    const model = readHeader("#include <Python.h>\nPyObject *f(void);");
    expect(isPyObjectPointer(named(model.functions, "f").result)).toBe(true);
    expect(model.records.map(({ id, fields }) => [id, fields])).toEqual([["struct _object", undefined]]);
  });

  test("a long chain of records does not overflow the stack", () => {
    const text = Array.from({ length: 3000 }, (_, at) => `struct s${at} { struct s${at + 1} *next; };`).join("\n");
    expect(readHeader(text).records).toHaveLength(3001);
  });
});

describe("enums", () => {
  test("values and integer types", () => {
    const model = readHeader(`enum a { NEGATIVE = -2, NEXT, SAME = -1 };
      typedef enum { HUGE_VALUE = 0xffffffffffffffffULL } b;
      enum __attribute__((packed)) c { SMALL };
      enum { LOOSE = 3 };`);
    expect(model.enums.map((e) => [e.spelling, e.integer.name, e.members.map(({ value }) => value)])).toEqual([
      ["enum a", "int", [-2n, -1n, -1n]],
      ["b", "unsigned long", [2n ** 64n - 1n]],
      ["enum c", "unsigned char", [0n]],
      ["int", "unsigned int", [3n]],
    ]);
    expect(compilerObjections(model)).toBe("");
  });

  test("a macro that repeats a member is not a second declaration, and one that differs wins", () => {
    const model = readHeader("enum e { A, B, END };\n#define A A\n#define B 1\n#define END (END - 1)\n");
    expect(names(model.enums[0]?.members ?? [])).toEqual(["A", "B", "END"]);
    expect(names(model.constants)).toEqual(["END"]);
    expect(model.skipped).toEqual([]);
  });
});
