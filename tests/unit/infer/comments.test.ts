import { describe, expect, test } from "vitest";
import { annotate } from "../../../src/infer/annotate.js";
import { commentTable, PRELUDE, unguessed } from "./documented.js";
import { annotateWith, readHeader } from "./header.js";

describe("results", () => {
  const [text, page] = ["char *f(Doc *doc)", "Page *f(Doc *doc)"];
  const [freed, closed, never] = ["lib_free", "page_free", "never"].map((name) => `returns.free=${name}`) as [
    string,
    string,
    string,
  ];
  commentTable([
    ["The caller must release the result with lib_free().", text, freed],
    ["@return a newly allocated title, or NULL if there is none", text, freed],
    ["@return the title. Free it with free().", text, "returns.free=free"],
    ["Returns a title that must be lib_free()ed.", text, freed],
    ["Takes the last page out. The caller owns the result.", page, closed],
    ["The page must be freed once it is no longer needed.", page, closed],
    ["Finds a page. Call page_free() when you are done.", page, closed],
    ["@param out the page, which the caller has to free", "int f(Page **out)", "out.dir=out out.free=page_free"],
    ["The returned pointer must be freed with lib_free().", "int f(char **part)", "part.dir=out part.free=lib_free"],
    [
      "@return a NULL-terminated array. Use lib_free_strings() to free it.",
      "char **f(void)",
      "returns.free=lib_free_strings returns.terminated",
    ],
    ["@return a new page", "Page *f(int number)", closed],

    ["The result must not be freed.", text, never],
    ["@return the title. Don't free it.", text, never],
    ["@return a page that is owned by the document", page, never],
    ["Returns a static string.", text, never],
    ["@return the title. The caller is not responsible for freeing it.", text, never],
    ["@return a newly allocated title, which is freed when the document is", text, never],
    ["If @p copy is set, the caller must free the result.", "char *f(int copy)", "returns.free=no"],
    ["If copy is set, it is duplicated. The caller must then free the result.", "char *f(int copy)", "returns.free=no"],

    ["@return a new page", page, ""],
    ["There is no reason to call lib_free() to free the result.", text, ""],
    ["@return a newly allocated title, or the same pointer", text, ""],
    ["Takes it from the pool.\n@return a newly allocated title", text, ""],
    ["@return a newly allocated array of titles", "char **f(void)", ""],
    ["@return the title. Free it with unknown_release().", text, ""],
    ["@return the title. Free it with page_free().", text, ""],
    ["@return a newly allocated title", "const char *f(void)", ""],
    ["The document must be freed with doc_free() afterwards.", text, ""],
    ["The string returned by other_title() must be freed with lib_free().", text, ""],
    ["other_title() returns a copy. The caller must free it.", text, ""],
    ["These functions give titles. The result must be freed.", text, ""],
    ["Unlike other_title(), whose result must be freed, it is quick.", text, ""],
    ["@code\n// The caller must free the result.\n@endcode", text, ""],
    ["@return newly allocated memory", "void *f_alloc(size_t size)", ""],
  ]);
});

describe("a library's own allocator", () => {
  const fresh = "@return a newly allocated title";
  describe("none", () => commentTable([[fresh, "char *f(void)", "returns.free=free"]], ""));
  describe("a variable", () =>
    commentTable(
      [
        [fresh, "char *f(void)", ""],
        ["@return a title. Free it with libFree().", "char *f(void)", "returns.free=libFree"],
        ["@return some bytes. Free them with libFree().", "unsigned char *f(void)", ""],
      ],
      "extern void (*libFree)(void *);",
    ));
  describe("a macro", () => commentTable([[fresh, "char *f(void)", ""]], "#define LIB_FREE(p) do { } while (0)\n"));
  describe("one with a context", () =>
    commentTable([[fresh, "char *f(void)", ""]], "struct Heap; void lib_free(struct Heap *heap, void *block);"));
  describe("one for each family", () =>
    commentTable([[fresh, "char *lib_atom_make(void)", ""]], "void lib_free(void *); void lib_atom_release(char *);"));
});

describe("arguments", () => {
  const [pair, named] = ["void f(Doc *doc, Page *page)", "void f(Doc *doc, const char *name)"];
  commentTable([
    ["Takes ownership of the page.", pair, "page.adoptedBy=doc"],
    ["@param page a page, whose ownership passes to the result", "Doc *f(Page *page)", "page.adoptedBy=returns"],
    ["If the page is blank, the document takes ownership of it.\n@param page x", pair, ""],
    ["If @p page is blank, the document takes ownership of @p page.", pair, "page.adoptedBy=global"],
    ["The ownership of the contained pages is transferred.", "Doc *f(Page **pages, int n)", "pages.adoptedBy=returns"],
    ["Prints and frees the page.", "int f(Page *page)", "page.consumed"],
    ["The name is not copied.", named, "name.keptBy=doc"],
    ["@param name a name, which must remain valid until the end", named, "name.keptBy=doc"],
    ["The string must outlive every document.", "void f(const char *s)", "s.keptForGood"],
    ["The name is copied.", named, "name.disowned=no name.keptBy=no"],

    ["Does not take ownership of the page.", pair, ""],
    ["Never takes ownership of the page.", pair, ""],
    ["@param page the caller retains ownership", pair, ""],
    ["Frees the contents of the page.", "int f(Page *page)", ""],
    ["Frees the page if it is blank.", "int f(Page *page)", ""],
    ["The page is not freed.", "int f(Page *page)", ""],
    ["Frees the corner.", "int f(Corner *corner)", ""],
    ["The name must remain valid for the duration of the call.", named, ""],
    ["If it is short, the name is copied.", named, ""],
    ["The string is copied.", "void f(Doc *doc, const char *a, const char *b)", ""],
  ]);
});

describe("NULL", () => {
  const named = "void f(const char *name)";
  commentTable([
    ["@param name may be NULL", named, "name.nullable"],
    ["@param name a name, or NULL for the default", named, "name.nullable"],
    ["If name is NULL, the default is used.", named, "name.nullable"],
    ["@param name an optional name", named, "name.nullable"],

    ["@param name must not be NULL", named, ""],
    ["@param name may not be NULL", named, ""],
    ["@param name a NULL-terminated name", named, ""],
    ["@param name a name or NULL-terminated list", named, ""],
    ["@param name may be NULL if the document has a title", named, ""],
    ["If name is NULL, the behaviour is undefined.", named, ""],
    ["@param names each entry may be NULL", "void f(const char **names)", ""],
    ["@param make a function that returns a page or NULL", "void f(Page *(*make)(void))", ""],
    ["@param name on return, the name or NULL", "void f(char **name)", "name.dir=out"],
  ]);
});

describe("outputs", () =>
  commentTable([
    ["@param width return location for the width", "void f(int *width)", "width.dir=out"],
    ["@param at where to store the corner", "void f(Corner *at)", ""],
    ["@param at return location for the corner", "void f(Corner *at)", "at.dir=out"],
    ["@param n on input the limit, on output the count", "void f(int *n)", "n.dir=inout"],
    ["@param n the length of the result", "int *f(size_t *n)", "n.dir=out returns.shape=[n]"],

    ["@param out where to store the name", "void f(char *out)", ""],
    ["@param out return location for an array of widths", "void f(int *out)", ""],
    ["@param widths location to store them", "void f(int *widths)", ""],
    ["@param out receives the width of each page", "void f(int *out)", ""],
    ["@param total location to store the sum, which is added to it", "void f(int *total)", ""],
    ["@param len receives the length", "void f(char *buf, size_t *len)", ""],
    ["@param at the corner to be written", "void f(Corner *at)", ""],
  ]));

describe("lengths", () =>
  commentTable([
    ["@param a an n x n matrix", "void f(const double *a, int n)", "a.shape=[n,n]"],
    ["@param at an array of four corners", "void f(Corner *at)", "at.shape=[4]"],
    ["@param k the number of elements in @p p", "void f(const double *p, int k)", "p.shape=[k]"],
    [
      "@param k the size of the buffer in bytes",
      "void f(short *p, int k)",
      "p.shape=[(k + (ptrdiff_t)sizeof(short) - 1) / (ptrdiff_t)sizeof(short)]",
    ],
    ["@param out a buffer of at least 20 bytes", "void f(unsigned char *out)", "out.shape=[20]"],
    ["@param all a NULL-terminated list of names", "void f(const char **all)", "all.terminated"],

    ["@param xy an array of 4 points", "void f(const float *xy)", ""],
    ["@param k the number of points in @p xy", "void f(const float *xy, int k)", ""],
    ["@param k the length of @p key in bits", "void f(const unsigned char *key, int k)", ""],
    ["@param k the maximum length of @p s", "void f(const char *s, int k)", ""],
    ["@param k the length of @p s, or -1", "void f(const char *s, size_t k)", ""],
    ["@param k the size of each element of @p p", "void f(void *p, int k)", ""],
    ["@param a an n x n matrix", "void f(const double *a, int n, int lda)", ""],
    ["@param a an n x n matrix in packed form", "void f(const double *a, int n)", ""],
    ["@param m a 4x4 matrix", "void f(const Corner *m)", ""],
    ["@param all an array of NULL-terminated strings", "void f(const char **all)", ""],
  ]));

describe("callbacks", () => {
  const call = "void f(Doc *doc, void (*go)(int))";
  commentTable([
    ["The callback is only used during this call.", call, "go.keptBy=no go.scope=call"],
    ["@param go is called later", call, "go.scope=kept"],
    ["Unless it is slow, the callback is only used during this call.", call, ""],
    ["The callback is not only used during this call.", call, ""],
  ]);
});

test("a twin with a context takes its comment from the function that it refers to", async () => {
  const model = await readHeader(`${PRELUDE}
/** @param page ownership passes to the result */
Doc *bind(Page *page);
/** \\see bind */
Doc *bind_r(void *context, Page *page);`);
  expect(unguessed(model, annotate(model, undefined), "bind_r")).toBe("page.adoptedBy=returns");
  expect(unguessed(model, annotateWith(model, "module.derive = false"), "bind_r")).toBe("");
});

test("a hostile comment takes time in proportion to its size", async () => {
  const pieces = [
    "* ",
    "*",
    " ",
    "if ",
    "(in ",
    "@param ",
    "a",
    "must be ",
    "the number of ",
    "@x: (out) ",
    "NULL if ",
  ];
  const comments = pieces.flatMap((piece) => [
    piece.repeat(60_000 / piece.length),
    `${piece.repeat(490 / piece.length)}x. `.repeat(120),
  ]);
  const header = comments.map((comment, index) => `/** a\n@param x ${comment}x\n */\nchar *f${index}(int *x, int n);`);
  const model = await readHeader(header.join("\n"));
  const before = process.cpuUsage();
  annotate(model, undefined);
  expect(process.cpuUsage(before).user / 1e6).toBeLessThan(3);
}, 60_000);
