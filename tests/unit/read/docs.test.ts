import { expect, test } from "vitest";
import { named, readHeader } from "./support.js";

test.each<[string, string | undefined]>([
  ["/** One. */\nint f(void);", "One."],
  ["/*\n * First.\n *\n *   Indented.\n */\nint f(void);", "First.\n\n  Indented."],
  ["/*\n** Double gutter.\n*/\nint f(void);", "Double gutter."],
  ["/* Starts here\n   and goes on.  */\nint f(void);", "Starts here\nand goes on."],
  ["/// Line one\n/// line two\nint f(void);", "Line one\nline two"],
  ["/* Row one */\n/* row two */\nint f(void);", "Row one\nrow two"],
  ["/*********\n * Boxed *\n *********/\nint f(void);", "Boxed"],
  ["#define API\n/* Above a macro. */\nAPI\nint\nf(void);", "Above a macro."],
  ["/* Above a condition. */\n#if 1\nint f(void);\n#endif", "Above a condition."],
  ["int f(void); // Trailing.\nint g(void);", "Trailing."],
  ["#define PURE(x)\nint f(void) PURE(1); /**< Trailing. */", "Trailing."],
  ["int f(void);\n/*\n   Following.\n*/\n\nint g(void);", "Following."],
  ["/** Set apart. */\n\nint f(void);", "Set apart."],
  ["/* A heading. */\n\nint f(void);", undefined],
  ["/* Copyright (c) 2020 Someone */\nint f(void);", undefined],
  ["/** @file lib.h */\n\nint f(void);", undefined],
  ["/* Of g. */\nint g(void);\nint f(void);", undefined],
  ["int g(void); /* Of g. */\nint f(void);", undefined],
  ["int g(void); // Of g,\n             // still.\nint f(void);", undefined],
  ["int f(void);\n/* Of g. */\nint g(void);", undefined],
  ["int f(void); int g(void); // Of g.", undefined],
  ["#define DECLARE(n) int n(void);\n/* Of g. */\nDECLARE(g)\nint f(void);", undefined],
  ['static const char *s = "/* no */";\nint f(void);', undefined],
  ["\ufeff/** Café.\r\n * Next.\r\n */\r\nint f(void);\r\n", "Café.\nNext."],
])("%j", (text, doc) => {
  expect(named(readHeader(text).functions, "f").doc).toBe(doc);
});

test("a comment that is not UTF-8 is read as Latin-1", () => {
  expect(readHeader(Buffer.from("/* Caf\xe9 */\nint f(void);", "latin1")).functions[0]?.doc).toBe("Café");
});

test("a stray Latin-1 byte leaves the UTF-8 around it whole", () => {
  const header = Buffer.from("/* Caf\xe9 na\xc3\xafve */\nint f(void);", "latin1");
  expect(readHeader(header).functions[0]?.doc).toBe("Café naïve");
});

test("lines may end in a lone CR", () => {
  const { functions } = readHeader(Buffer.from("/// One.\rint f(void);\r/// Two.\rint g(void);\r"));
  expect(functions.map(({ doc }) => doc)).toEqual(["One.", "Two."]);
});

test("records, fields, members, macros and globals", () => {
  const model = readHeader(`
    /** A point. */
    typedef struct {
      int x; /**< Across. */
      /** Down. */
      int y;
      int z;
    } Point;
    /** A mode. */
    enum mode { FAST, // Quick.
                SLOW };
    /** Takes a handle. */
    typedef void use(int);
    #define A 1 /* First. */
    /* Second. */
    #define B 2
    #define C 3
    /* All three. */

    /** How many. */
    extern int count;`);
  const docs = (list: readonly { readonly doc?: string | undefined }[] = []) => list.map(({ doc }) => doc);
  expect(docs([...model.records, ...model.enums, ...model.variables])).toEqual(["A point.", "A mode.", "How many."]);
  expect(docs(model.records[0]?.fields)).toEqual(["Across.", "Down.", undefined]);
  expect(docs(model.enums[0]?.members)).toEqual(["Quick.", undefined]);
  expect(docs(model.constants)).toEqual(["First.", "Second.", undefined]);
  expect(docs(model.typedefs)).toEqual(["A point.", "Takes a handle."]);
});
