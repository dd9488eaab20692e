/** Comments on definitions, and `.gir` files. */
import { describe, expect, test } from "vitest";
import type { Diagnostic } from "../../../src/diagnostics/diagnostic.js";
import { writingsIn } from "../../../src/evidence/comments/scan.js";
import { NOTHING_STUDIED } from "../../../src/evidence/studies.js";
import { annotate } from "../../../src/infer/annotate.js";
import { studyProse } from "../../../src/pipeline/study/prose.js";
import { folderWith, read } from "../read/support.js";
import { PRELUDE, unguessed } from "./documented.js";
import { functionDecisions } from "./summary.js";

async function studied(header: string, name: string, text: string) {
  const path = folderWith({ "lib.h": PRELUDE + header, [name]: text });
  const { model } = read({ headers: [path("lib.h")] });
  const warnings: Diagnostic[] = [];
  const [sources, girs] = name.endsWith(".gir") ? [[], [path(name)]] : [[path(name)], []];
  const { prose, found } = await studyProse({ warnings }, model, { sources, headers: [], girs }, []);
  const annotations = annotate(model, undefined, { ...NOTHING_STUDIED, prose });
  return {
    found: [...found],
    warnings: warnings.map(({ code, cause }) => `${code}: ${cause}`),
    about: (each: string) => unguessed(model, annotations, each),
    reason: (each: string) => functionDecisions(model, annotations, each).at(-1)?.decision.reason,
  };
}

describe("a source", () => {
  const header =
    "int a(const char *); char *lib_b(void); int c(int *p, int *q); char *d(void); char *e(int); char *g(void);";
  const source = `/**
 * lib_b:
 *
 * Returns: (transfer full): a title
 */
static const char *quoted = "/* The caller must free the result. */ char *g(void) {";

// Counts letters.
// @param label may be NULL
int
a (const char *label) { return lib_b() != 0; }

int c(int *one, /* OUT */
      int *two) { return 0; }

/* The caller must free the result. */
static char *d(void) { return 0; }

/* The caller must free the result. */
char *e(int one, int two) { return 0; }
`;

  test("gives the comments of definitions, under their own names for the parameters", async () => {
    const { about, reason, found } = await studied(header, "lib.c", source);
    expect(["a", "lib_b", "c"].map(about)).toEqual(["$1.nullable", "returns.free=lib_free", "p.dir=out"]);
    expect(reason("a")).toBe('lib.c:11 says "may be NULL"');
    expect(found).toEqual(["a", "lib_b", "c"]);
    expect(["d", "e", "g"].map(about)).toEqual(["", "", ""]);
  });

  test.each(["/* ", '"', "f(", "int f(a, ", "// x\n", "/**\n * f:", "*", "#/*"])(
    "of nothing but %j is scanned quickly",
    (piece) => {
      const before = process.cpuUsage();
      writingsIn(`${piece.repeat(200_000 / piece.length)}\nint f(void) {}`, "lib.c", (name) => name === "f");
      expect(process.cpuUsage(before).user / 1e6).toBeLessThan(3);
    },
  );
});

describe("a .gir file", () => {
  const typed = (cType: string) => `<type c:type="${cType}"/>`;
  const result = (transfer: string, cType: string, doc = "") =>
    `<return-value transfer-ownership="${transfer}"><doc>${doc}</doc>${typed(cType)}</return-value>`;
  const self = `<instance-parameter name="doc" transfer-ownership="none">${typed("Doc*")}</instance-parameter>`;
  const method = (name: string, returns: string, params = "", more = "") =>
    `<method c:identifier="${name}" ${more}>${returns}<parameters>${self}${params}</parameters></method>`;
  const nothing = result("none", "void");
  const gir = `<repository><namespace><record>${[
    method("last", result("full", "Page*")),
    method(
      "plot",
      nothing,
      `<parameter name="p"><array length="1" c:type="Corner*"/></parameter><parameter name="k">${typed("int")}</parameter>`,
    ),
    method(
      "tag",
      nothing,
      `<parameter name="p" nullable="1" transfer-ownership="none">${typed("gpointer")}</parameter>`,
    ),
    method("load", nothing, "", 'throws="1"'),
    method("lib_search", result("full", "char*", "a pointer to the match")),
    method("lib_spell", result("full", "char*", "a newly allocated word")),
    method("grown", result("full", "Page*")),
    method("changed", result("full", "Doc*")),
  ].join("")}</record></namespace></repository>`;
  const header = `Page *last(Doc *doc); void plot(Doc *doc, Corner *p, int k); void tag(Doc *doc, void *p);
void load(Doc *doc, Corner **error); char *lib_search(Doc *doc); char *lib_spell(Doc *doc);
Page *grown(Doc *doc, int more); Page *changed(Doc *doc);`;

  test("states what is not a mere default, of the functions that match", async () => {
    const { about, reason, warnings } = await studied(header, "Lib-1.0.gir", gir);
    expect(["last", "plot", "load", "lib_spell"].map(about)).toEqual([
      "returns.free=page_free",
      "p.shape=[k]",
      "error.dir=out error.nullable",
      "returns.free=lib_free",
    ]);
    expect(["tag", "lib_search", "grown", "changed"].map(about)).toEqual(["", "", "", ""]);
    expect(reason("last")).toContain("Lib-1.0.gir");
    expect(warnings).toEqual([expect.stringMatching(/^evidence-lost: .*`grown`, `changed`/)]);
  });

  test.each([gir.slice(0, 300), "<html/>", "", "<a>".repeat(100_000)])(
    "that is malformed costs only its facts (%#)",
    async (text) => {
      const { warnings, found } = await studied(header, "Lib-1.0.gir", text);
      expect(warnings).toEqual([expect.stringMatching(/^evidence-lost: .*malformed/)]);
      expect(found).toEqual([]);
    },
  );
});
