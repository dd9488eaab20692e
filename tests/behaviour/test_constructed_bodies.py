"""Random C functions whose behaviour is known by construction.

ferrule has to get a plain one right. One with a twist may leave it undecided, but never wrong.
"""

import itertools
import json
import random
from dataclasses import dataclass, field

import pytest

pytestmark = pytest.mark.once

CASES_PER_KIND = 40
HEADER = """
#include <stddef.h>
typedef struct item item;
typedef struct box box;
typedef struct { int used, cells[4]; } row;
item *item_new(void);
void item_free(item *it);
box *box_new(void);
void box_free(box *b);
"""
SOURCE = """
#include <stdlib.h>
#include <string.h>
#include "made.h"
struct item { int value; };
struct box { item *owned; const char *label; int (*handler)(int); };
static struct { void *(*get)(size_t); void (*put)(void *); } hooks = {malloc, free};
static item constant;
static item *remembered, *current;
static int (*listener)(int);
/* Any other file could set these. */
void *(*elsewhere)(const void *);
int (*unknowable)(void);
item *item_new(void) { return hooks.get(sizeof(item)); }
void item_free(item *it) { hooks.put(it); }
box *box_new(void) { return calloc(1, sizeof(box)); }
void box_free(box *b) { item_free(b->owned); free(b); }
"""


@dataclass
class Case:
    result: str
    parameters: str
    body: str
    # By "target.key", what is so. False means that the key does not apply.
    truths: dict
    is_plain: bool = True
    # Python could misuse it, whatever ferrule decides.
    is_unsafe: bool = False
    name: str = field(default="", init=False)


def results(choose):
    free, owner = "returns.free", "returns.owner"
    fresh = choose(["item_new()", "hooks.get(sizeof(item))"])
    owned, unowned = {free: "item_free", owner: False}, {free: False}
    return choose(
        [
            Case("item *", "box *b", f"return {fresh};", owned),
            Case("item *", "int n", f"item *p = {fresh}; if (!p) return NULL; p->value = n; return p;", owned),
            Case("item *", "int n", f"item *p = {fresh}; if (n) {{ item_free(p); return NULL; }} return p;", owned),
            Case("char *", "const char *s", "return strdup(s);", {free: "free"}),
            Case("item *", "box *b", "return b->owned;", {free: False, owner: "b"}),
            Case("item *", "box *b", f"if (!b->owned) b->owned = {fresh}; return b->owned;", {free: False, owner: "b"}),
            Case("item *", "box *b", "return &constant;", {free: False, owner: False}),
            Case("item *", "int n", f"return remembered = {fresh};", unowned, False),
            Case("item *", "box *b", f"return unknowable() ? {fresh} : b->owned;", unowned, False, True),
            Case("item *", "int n", f"return n ? {fresh} : &constant;", unowned, False, True),
            Case("item *", "int n", f"item *p = {fresh}; elsewhere(p); return p;", unowned, False, True),
            Case("item *", "int n", f"item *p = {fresh}; item_free(p); return p;", unowned, False, True),
            Case("item *", "box *b", "return elsewhere(b);", unowned, False, True),
        ]
    )


def arguments(choose):
    consumed, adopted, kept = "params.it.consumed", "params.it.adopted-by", "params.it.kept-by"
    end = choose(["item_free(it);", "hooks.put(it);", "item *alias = it; item_free(alias);"])
    gone, stays = {consumed: True}, {consumed: False}
    return choose(
        [
            Case("int", "item *it, int n", f"{end} return n;", gone),
            Case("int", "item *it, int n", f"if (!it) return 0; {end} return n;", gone),
            Case("int", "item *it, int n", f"if (n) {{ {end} return 1; }} else {{ {end} }} return 0;", gone),
            Case("int", "item *it, int n", "return it->value + n;", {consumed: False, adopted: False, kept: False}),
            Case("int", "item *it, int n", f"if (n) {{ {end} }} return n;", stays, False, True),
            Case("int", "item *it, int n", f"if (unknowable()) return 0; {end} return n;", stays, False, True),
            Case("int", "item *it, int n", "elsewhere(it); return n;", stays, False, True),
            Case("int", "item *it, int n", "elsewhere(&it); return n;", stays, False, True),
            Case("int", "item *it, int n", "remembered = it; return n;", {**stays, kept: True}, False, True),
            Case("int", "box *b, item *it", "b->owned = it; return 0;", {**stays, adopted: "b"}),
            Case("int", "box *b, const char *it", "b->label = it; return 0;", {**stays, kept: "b"}),
        ]
    )


def outputs(choose):
    key = "params.p.dir"
    return choose(
        [
            Case("int", "int *p, int n", "*p = n; return 0;", {key: "out"}),
            Case("int", "int *p, int n", "if (n) *p = 1; else p[0] = 2; return *p;", {key: "out"}),
            Case("int", "int *p, int n", "*p += n; return 0;", {key: "inout"}),
            Case("int", "int *p, int n", "if (n) *p = 1; return *p;", {key: "inout"}),
            Case("int", "int *p, int n", "return *p + n;", {key: False}),
            Case("int", "int *p", "p[0] = p[1] = 1; return 0;", {key: False, "params.p.shape": "2"}),
            Case("int", "int *p, int n", "*p = n; elsewhere(p); return 0;", {key: False}, False, True),
        ]
    )


def extents(choose):
    rows = choose(["for (int i = 0; i < n; i++)", "for (int i = n - 1; i >= 0; i--)", "for (int i = 0; n > i; ++i)"])
    square = f"{rows} for (int j = 0; j < n; j++)"
    loop, index, extent, is_plain = choose(
        [
            (rows, "i", "n", True),
            (rows, "i + 1", "n + 1", True),
            (rows, "2 * i + 1", "2 * n", True),
            ("for (int i = 0; i <= n; i++)", "i", "n + 1", True),
            (square, "i * n + j", "n * n", True),
            (f"{rows} for (int j = 0; j < k; j++)", "i * k + j", "n * k", True),
            (square, "i * k + j", "(n - 1) * k + n", True),
            (rows, "i + unknowable()", None, False),
            (rows, "(int)p[i]", None, False),
            (rows, "i - 1", None, False),
            ("for (int i = 0; unknowable(); i++)", "i", None, False),
        ]
    )
    access = choose([f"p[{index}]", f"*(p + ({index}))"])
    body = f"double sum = 0; {loop} sum += {access}; return sum;"
    truths = {"params.p.shape": extent or False}
    return Case("double", "const double *p, int n, int k", body, truths, is_plain, extent is None)


def nulls(choose):
    key, test = "params.p.nullable", choose(["p", "p != NULL", "!(p == 0)"])
    return choose(
        [
            Case("int", "int n, const item *p", f"if ({test}) n += p->value; return n;", {key: True}),
            Case("int", "int n, const item *p", f"return {test} ? p->value : n;", {key: True}),
            Case("int", "int n, const item *p", "return p->value + n;", {key: False}),
            Case("int", "int n, const item *p", f"n += p->value; return {test} ? n : 0;", {key: False}),
            Case("int", "int n, const item *p", f"return ({test}) || n ? p->value : 0;", {key: False}),
            Case("int", "int n, const item *p", f"if (!({test})) abort(); return p->value;", {key: False}),
        ]
    )


def callbacks(choose):
    scope, parameters = "params.f.scope", "box *b, int (*f)(int)"
    return choose(
        [
            Case("int", parameters, "return f(1) + f(2);", {scope: "call"}),
            Case("int", parameters, "int (*g)(int) = f; return g(1);", {scope: "call"}),
            Case("int", parameters, "b->handler = f; return 0;", {"params.f.kept-by": "b"}),
            Case("int", parameters, "b->handler = f; return f(1);", {scope: "kept"}, False),
            Case("int", parameters, "listener = f; return f(1);", {scope: "kept"}),
            Case("int", parameters, "if (unknowable()) listener = f; return 0;", {scope: "kept"}),
            Case("int", parameters, "elsewhere((void *)f); return 0;", {scope: "kept"}, False, True),
        ]
    )


def traps(choose):
    """Nothing is wrong with these in C, but Python could pass something that makes them crash."""
    result, parameters, body = choose(
        [
            ("int", "const char *s", "return strlen(s) + s[10];"),
            ("int", "size_t address", "return *(int *)address;"),
            ("int", "row *r", "return r->cells[r->used];"),
            ("int", "row *r", "return ((struct { row head; int tail; } *)r)->tail;"),
            ("int", "row *r", "if (r->used) abort(); return 0;"),
            ("row *", "row *r", "return r + 1;"),
            ("const char *", "void *p", "return (char *)p + 16;"),
            ("int", "box *b", "return b->owned->value;"),
            ("int", "void *p", "free(p); return 0;"),
            ("int", "item *it", "item_free(current); current = it; return 0;"),
            ("int", "void *(*f)(int)", "return *(int *)f(4);"),
            ("int", "int n", "static int table[4]; return table[n];"),
        ]
    )
    return Case(result, parameters, body, {}, False, True)


KINDS = [results, arguments, outputs, extents, nulls, callbacks]


def definition(case, depth):
    """The function, which reaches its body through that many helpers."""
    names = [each.split("(*")[-1].split(")")[0].split()[-1].lstrip("*") for each in case.parameters.split(", ")]
    text, body = "", case.body
    for level in range(depth):
        text += f"static {case.result} {case.name}_{level}({case.parameters}) {{ {body} }}\n"
        body = f"return {case.name}_{level}({', '.join(names)});"
    return f"{text}{case.result} {case.name}({case.parameters}) {{ {body} }}\n"


@pytest.fixture(scope="module")
def judged(seed, ferrule, tmp_path_factory):
    """For each kind, its cases with their C text and what `inspect` says of them."""
    generator, folder = random.Random(seed), tmp_path_factory.mktemp("constructed")
    cases = [(kind, kind(generator.choice)) for kind in [*KINDS, traps] for _ in range(CASES_PER_KIND)]
    for number, (_, case) in enumerate(cases):
        case.name = f"f{number}"
    texts = {case.name: definition(case, generator.randrange(3)) for _, case in cases}
    prototypes = "".join(f"{case.result} {case.name}({case.parameters});\n" for _, case in cases)
    (folder / "made.h").write_text(HEADER + prototypes)
    (folder / "made.c").write_text(SOURCE + "".join(texts.values()))
    done = ferrule("inspect", "--json", "made.h", "made.c", cwd=folder)
    reports = {each["name"]: each for each in json.loads(done.stdout)["declarations"]}
    return {
        kind: [(case, texts[case.name], reports[case.name]) for own, case in cases if own is kind]
        for kind in [*KINDS, traps]
    }


def derived(report):
    decisions = (each for each in report["decisions"] if each["source"] == "body")
    return {f"{each['target']}.{each['key']}": each["value"] for each in decisions}


def agrees(key, decided, truth):
    if not key.endswith("shape") or not decided or not truth:
        return decided == truth
    product = " * ".join(f"({extent})" for extent in decided)
    sizes = [{"n": n, "k": k} for n, k in itertools.product([1, 2, 5], [5, 9])]
    return all(eval(product, size) == eval(truth, size) for size in sizes)


@pytest.mark.parametrize("kind", KINDS)
def test_nothing_contradicts_the_construction(judged, kind):
    wrong = [
        f"{text}{key} is {value}"
        for case, text, report in judged[kind]
        for key, value in derived(report).items()
        if key in case.truths and not agrees(key, value, case.truths[key])
    ]
    assert not wrong, "\n\n".join(wrong)


@pytest.mark.parametrize("kind", KINDS)
def test_plain_cases_are_decided(judged, kind):
    missed = [
        f"{text}{key} should be {truth}"
        for case, text, report in judged[kind]
        for key, truth in case.truths.items()
        if case.is_plain and truth and key not in derived(report)
    ]
    assert not missed, "\n\n".join(missed)


def test_what_python_could_misuse_is_not_known(judged):
    unsafe = [(text, report) for cases in judged.values() for case, text, report in cases if case.is_unsafe]
    trusted = [text for text, report in unsafe if report["safety"] == "known"]
    assert unsafe and not trusted, "\n".join(trusted)
