import { describe } from "vitest";
import { commentTable } from "./documented.js";

describe("attributes and types", () =>
  commentTable([
    ["", "char *f(const char *s) __attribute__((malloc))", "returns.free=lib_free"],
    ["", "int *f(int n) __attribute__((malloc))", "returns.free=lib_free"],
    ["Free the result with free().", "char *f(const char *s) __attribute__((malloc))", "returns.free=free"],
    ["", "char *f(Doc *doc, const char *s) __attribute__((malloc))", ""],
    ["", "char **f(const char *s) __attribute__((malloc))", ""],
    ["", "void *f_alloc(size_t n) __attribute__((malloc))", ""],
    ["", "const char *f(void) __attribute__((returns_nonnull))", "returns.nullable=false"],
    ["", "const char *_Nonnull f(void)", "returns.nullable=false"],
  ]));

describe("gtk-doc", () =>
  commentTable([
    ["Returns: (transfer full): a page", "Page *f(Doc *doc)", "returns.free=page_free"],
    ["Returns: (transfer none): a page", "Page *f_new(void)", "returns.free=never"],
    ["Returns: (transfer full): a page. Do not free it.", "Page *f(Doc *doc)", "returns.free=never"],
    [
      "Returns: (array zero-terminated=1) (transfer full): x",
      "char **f(void)",
      "returns.free=lib_free_strings returns.terminated",
    ],
    ["Returns: (transfer container): x", "char **f(void)", "returns.free=lib_free"],
    ["@page: (transfer full): x", "void f(Doc *doc, Page *page)", "page.adoptedBy=doc"],
    ["@page: (transfer none): x", "void f(Doc *doc, Page *page)", ""],
    ["@w: (out) (optional): x\n@h: (inout): x", "void f(int *w, int *h)", "w.dir=out w.nullable h.dir=inout"],
    ["@s: (out) (nullable) (transfer full): x", "void f(char **s)", "s.dir=out s.free=lib_free"],
    ["@s: (out): x", "void f(char *s)", ""],
    [
      "@s: (allow-none): x\n@t: (not nullable): x",
      "void f(const char *s, const char *t)",
      "s.nullable t.nullable=false",
    ],
    ["@s: (optional) in some cases", "void f(int s)", ""],
    ["@p: (array length=k): x", "void f(const Corner *p, int k)", "p.shape=[k]"],
    ["@p: (out) (array fixed-size=3): x", "void f(float *p)", "p.dir=out p.shape=[3]"],
    ["@p: (out) (array): x", "void f(float *p)", ""],
    [
      "@p: (out) (array length=k) (transfer full): x\n@k: (out): x",
      "void f(int **p, int *k)",
      "p.dir=out p.free=lib_free p.shape=[k] k.dir=out",
    ],
    ["@go: (scope call): x", "void f(Doc *doc, void (*go)(int))", "go.keptBy=no go.scope=call"],
    ["@go: (scope async): x", "void f(Doc *doc, void (*go)(int))", "go.keptBy=no go.scope=once"],
    [
      "@go: (scope notified) (closure a) (destroy b): x",
      "void f(void (*go)(void *), int k, void *a, void (*b)(void *))",
      "go.destroy=b go.userData=a>$1",
    ],
  ]));

describe("Doxygen", () =>
  commentTable([
    ["@param[out] w x\n\\param[in,out] h x", "void f(int *w, int *h)", "w.dir=out h.dir=inout"],
    ["@param[out] p an array of 4 corners", "void f(Corner *p)", "p.dir=out p.shape=[4]"],
    ["@param[in] page x", "void f(Page **page)", "page.dir=in"],
    ["@param[out] p an array of corners", "void f(Corner *p)", ""],
    ["@param[out] p x", "void f(double p[])", ""],
    ["@param[out] name x", "void f(char *name)", ""],
    ["@param[in] w return location", "void f(int *w)", ""],
  ]));
