"""The keys that reshape a call: outputs, defaults, fixed values, forms, error rules and names."""

import errno
import inspect

import pytest

HEADER = """
#include <errno.h>
#include <stddef.h>
#include <string.h>
#define F static inline
typedef enum { SLOW, FAST } Mode;
typedef struct { int x, y; } Point;
F int divide(int a, int b, int *rest, double *exact) { *rest = a % b; *exact = (double)a / b; return a / b; }
F void only_one(int *kept, int *ignored) { *kept = 1; *ignored = 2; }
F void bump(long *counter) { ++*counter; }
F int bump_if(long *counter) { if (counter) ++*counter; return counter != NULL; }
F void from_ten(int *counter) { ++*counter; }
F void corner(Point *p) { *p = (Point){1, 2}; }
F void move(Point *p) { p->x++; }
F void inspect_mode(Mode *mode, int *is_fast, const char **name) { *mode = FAST; *is_fast = 7; *name = "fast"; }
F int compact(double *x, size_t *n) { x[0] = x[*n - 1]; *n = 1; return 0; }
F int span(int start, int stop, int step) { return (stop - start) / step; }
F int early(int flags, int x) { return flags * 100 + x; }
F int open_as(const char *how, Mode mode, const Point *origin) { return how[0] + (int)mode + (origin ? origin->x : 0); }
F size_t measured(const char *text, size_t width, void *reserved) { (void)text; return reserved ? 0 : width; }
F int unnamed(int, int);
F int unnamed(int a, int b) { return a - b; }
F double median(const double *x, size_t n, double *work) { memcpy(work, x, n * sizeof *x); return work[n / 2]; }
F int truthy(int flag) { return flag * 5; }
F char letter(char c) { return c; }
F Mode mode_number(void) { return FAST; }
F void *address(void *p) { return p; }
F const char *raw_text(void) { return "\\xff"; }
F const char *text_pointer(void) { return "ab"; }
F const unsigned char *unsigned_text(void) { return (const unsigned char *)"ab"; }
F const char *explain(int code) { return code == 1 ? "too cold" : NULL; }
F int heat(int code) { return code; }
F int sys_call(int code) { errno = code; return code ? -1 : 5; }
F const char *lookup(int key) { return key ? "found" : NULL; }
F void with_status(int x, int *status) { *status = x; }
F int old_name(void) { return 1; }
F int hidden(void) { return 2; }
"""
TOML = """
[function.divide]
params.rest.dir = "out"
params.exact.dir = "out"
[function.only_one]
params.kept.dir = "out"
params.ignored = { dir = "out", drop = true }
[function."bump*"]
params.counter.dir = "inout"
[function.bump_if]
params.counter.nullable = true
[function.from_ten]
params.counter = { dir = "inout", value = 10 }
[function.corner]
params.p.dir = "out"
[function.move]
params.p.dir = "inout"
[function.inspect_mode]
params = { mode.dir = "out", is_fast = { dir = "out", as = "bool" }, name.dir = "out" }
[function.compact]
params = { x.shape = ["n"], n.dir = "inout" }
returns.drop = true
[function.span]
params = { stop.default = "start - 10", step.default = -1 }
[function.early]
params.flags.default = 3
[function.open_as]
params = { how.default = '"r"', mode.default = "FAST", origin.default = "NULL" }
[function.measured]
params = { width.value = "strlen(text)", reserved.value = "NULL" }
[function.unnamed]
params.2.value = "$1 * 3"
[function.median]
params.work = { scratch = true, shape = ["n"] }
[function.truthy]
params.flag.as = "bool"
returns.as = "bool"
[function.letter]
returns.as = "int"
[function.mode_number]
returns.as = "int"
[function.address]
params.p.as = "int"
returns.as = "int"
[function.raw_text]
returns.as = "bytes"
[function.text_pointer]
returns.as = "pointer"
[function.unsigned_text]
returns.as = "str"
[function.heat]
error = { when = "result != 0", message = "explain(result)" }
returns.drop = true
[function.sys_call]
error = { when = "result < 0", errno = true }
[function.lookup]
error.when = "!result"
[function.with_status]
params.status = { dir = "out", drop = true }
error = { when = "status", message = "explain(status)" }
[function.old_name]
name = "new_name"
[function.hidden]
skip = true
[type.Mode]
name = "Speed"
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML)


def test_outputs_follow_the_result(m):
    assert m.divide(7, 2) == (3, 1, 3.5)
    assert m.only_one() == 1
    assert m.corner() == m.Point(1, 2)
    assert repr(m.inspect_mode()) == repr((m.Speed.FAST, True, "fast"))


def test_inout(m):
    assert (m.bump(1), m.from_ten()) == (2, 11)
    assert (m.bump_if(1), m.bump_if(None)) == ((1, 2), (0, None))
    with pytest.raises(TypeError):
        m.bump(None)
    point = m.Point()
    assert m.move(point) is point
    assert point.x == 1


def test_an_inout_length(m):
    values = m.ffi.new("double", 3)
    values[2] = 4
    assert (m.compact(values), values[0]) == (1, 4)


def test_defaults(m):
    assert (m.span(5), m.span(5, 0), m.span(5, step=-2)) == (10, 5, 5)
    assert str(inspect.signature(m.span)).endswith("step=-1)")
    assert (m.early(1), m.early(1, flags=2)) == (301, 201)
    assert m.open_as() == m.open_as(origin=None) == m.open_as("r", m.SLOW, m.Point(1)) == ord("s")


def test_fixed_values_and_scratch_are_hidden(m):
    assert (m.measured("four"), m.unnamed(2), m.median([1, 2, 3])) == (4, -4, 2)
    assert list(inspect.signature(m.measured).parameters) == ["text"]


def test_forms(m):
    assert m.truthy(True) is True
    assert (m.letter("a"), type(m.mode_number())) == (97, int)
    assert (m.address(4096), m.address(0)) == (4096, 0)
    assert (m.raw_text(), m.unsigned_text(), m.text_pointer()[1]) == (b"\xff", "ab", "b")


def test_error_rules(m):
    assert (m.heat(0), m.sys_call(0), m.lookup(1), m.with_status(0)) == (None, 5, "found", None)
    for call, text, code in [
        (lambda: m.heat(1), "heat.*too cold", 1),
        (lambda: m.heat(2), "failed with 2", 2),
        (lambda: m.lookup(0), "lookup", None),
        (lambda: m.with_status(1), "too cold", 1),
    ]:
        with pytest.raises(m.ffi.Error, match=text) as caught:
            call()
        assert caught.value.code == code
    with pytest.raises(PermissionError):
        m.sys_call(errno.EACCES)


def test_name_and_skip(m):
    assert (m.new_name(), m.new_name.__name__) == (1, "new_name")
    assert not {"old_name", "hidden"} & set(dir(m))


def test_the_stub(m, stubtest):
    stubtest(m)


def test_each_expression_that_does_not_compile_is_blamed_on_its_line(ferrule, tmp_path):
    settings = [
        ("function.f1", 'params.x.shape = ["n.size"]'),
        ("function.f2", 'params.n.default = "x"'),
        ("function.f3", 'params.n.value = "f1()"'),
        ("function.f4", 'error.when = "result->bad"'),
        ("function.f5", 'error.when = "result"\nerror.message = "result"'),
        ("function.f6", 'params.x.used = "result"\nparams.x.dir = "out"\nparams.x.shape = ["*n"]'),
        ("function.f7", 'params.x.dir = "out"\nparams.x.shape = ["n"]\nparams.x.used = "result[0]"'),
        ("function.f8", 'vectorize = true\nparams.x.scratch = true\nparams.x.shape = ["x0 + n->size"]'),
        ("type.S", 'fields.x.shape = ["n(1)"]'),
    ]
    functions = "".join(f"static inline int f{i}(double *x, int n) {{ return n + !x; }}\n" for i in range(1, 9))
    (tmp_path / "bad.h").write_text("enum { x0 };\ntypedef struct { double *x; int n; } S;\n" + functions)
    text, lines = '[module]\nheaders = ["bad.h"]\n', []
    for table, keys in settings:
        text += f"[{table}]\n{keys}\n"
        lines.append(text.count("\n"))
    (tmp_path / "ferrule.toml").write_text(text)
    errors = ferrule("build", cwd=tmp_path, status=1).stderr
    assert sorted({int(line.split(":")[1]) for line in errors.splitlines() if "ferrule.toml:" in line}) == lines, errors
