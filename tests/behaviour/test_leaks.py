"""Each kind of call, repeated 100,000 times, leaves reference counts, Python's allocator and C's heap flat."""

import ctypes
import functools
import gc
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

HEADER = """
#include <stddef.h>
#include <wchar.h>
typedef enum { RED, GREEN } Colour;
typedef struct { double x, y; } Point;
typedef int (*Unary)(int x);
typedef int (*Closure)(int x, void *user);
typedef struct Bag {
    Point at; int tags[3]; char label[8]; const char *name; double *data; int n; Unary f; struct Bag *next;
} Bag;
typedef struct Node Node;

double scalars(long long a, double b, char c, double _Complex d);
Colour next_colour(Colour colour);
int divide(int a, int b, int *rest);
int fail_with_errno(void);
const char *echo(const char *text);
size_t wide_length(const wchar_t *text);
char *edit(char *text);
char *copy_text(const char *text);
Point mirror(Point p);
double total(const double *x, size_t n);
double dot(const double *x, const double *y, size_t n);
void scale(double *x, size_t n);
double first_x(const Point *points, size_t n);
void ramp(int n, double *out);
int fill(char *out, int n);
double corner(const double *const *rows, int n);
size_t first_length(int argc, char **argv);
double *adopt(int n);
int *adopt_list(int n);
double *end_of(double *x, size_t n);
double square(double x);

Node *node_new(const char *name);
int node_open(int fails, Node **out);
Node *node_new_child(Node *parent);
void node_attach(Node *parent, Node *child);
void node_clear(Node *node);
void node_use(Node *node, const double *data);
void node_listen(Node *node, Closure f, void *user);
void node_free(Node *node);
void node_destroy_at(Node **node);

int call(Closure f, void *user);
int call_plain(Unary f);
int call_nogil(Closure f, void *user);
int call_once(Closure f, void *user);
int call_hooked(Closure f, void *user, void (*destroy)(void *));
int call_kept(Unary f);
int call_again(void);
size_t visit(const char *(*f)(Point *p, double *x, size_t n));
int negate(int x);
Unary pick(void);
void *pass(void *item);
void relay(void *(*make)(void), void (*drop)(void *item));
void *grab(void);
void give_back(void *block);
"""
SOURCE = """
#include <errno.h>
#include <stdlib.h>
#include <string.h>
struct Node { Node *child; };
static Closure stored;
static void *stored_user;
double scalars(long long a, double b, char c, double _Complex d) { return a + b + c + __real__ d; }
Colour next_colour(Colour colour) { return colour + 1; }
int divide(int a, int b, int *rest) { *rest = b ? a % b : 0; return b ? a / b : -1000; }
int fail_with_errno(void) { errno = ENOENT; return -1; }
const char *echo(const char *text) { return text; }
size_t wide_length(const wchar_t *text) { return wcslen(text); }
char *edit(char *text) { *text = 'x'; return text; }
char *copy_text(const char *text) { return strdup(text); }
Point mirror(Point p) { return (Point){p.y, p.x}; }
double total(const double *x, size_t n) { return x[n - 1]; }
double dot(const double *x, const double *y, size_t n) { return x[n - 1] * y[n - 1]; }
void scale(double *x, size_t n) { x[n - 1] *= 1; }
double first_x(const Point *points, size_t n) { return points[n - 1].x; }
void ramp(int n, double *out) { out[n - 1] = n; }
int fill(char *out, int n) { *out = 1; return n == 4 ? 2 : n + 1; }
double corner(const double *const *rows, int n) { return rows[n - 1][0]; }
size_t first_length(int argc, char **argv) { return strlen(argv[argc - 1]); }
double *adopt(int n) { return calloc(n > 0 ? n : 1, sizeof(double)); }
int *adopt_list(int n) { return calloc(n, sizeof(int)); }
double *end_of(double *x, size_t n) { return x + n - 1; }
double square(double x) { return x * x; }
Node *node_new(const char *name) { (void)name; return calloc(1, sizeof(Node)); }
int node_open(int fails, Node **out) { *out = node_new(""); return fails; }
Node *node_new_child(Node *parent) { return parent->child = node_new(""); }
void node_attach(Node *parent, Node *child) { parent->child = child; }
void node_clear(Node *node) { if (node->child) node_free(node->child); node->child = 0; }
void node_use(Node *node, const double *data) { (void)node; (void)data; }
void node_listen(Node *node, Closure f, void *user) { (void)node; f(1, user); }
void node_free(Node *node) { node_clear(node); free(node); }
void node_destroy_at(Node **node) { node_free(*node); *node = 0; }
int call(Closure f, void *user) { stored = f; stored_user = user; return f(1000, user) + f(1000, user); }
int call_plain(Unary f) { return f(1000); }
int call_nogil(Closure f, void *user) { return f(1000, user); }
int call_once(Closure f, void *user) { return f(1000, user); }
int call_hooked(Closure f, void *user, void (*destroy)(void *)) { int r = f(1000, user); destroy(user); return r; }
int call_kept(Unary f) { return f(1000); }
int call_again(void) { return stored(1, stored_user); }
size_t visit(const char *(*f)(Point *, double *, size_t)) { Point p = {0}; double x[2] = {0}; return !f(&p, x, 2); }
int negate(int x) { return -x; }
Unary pick(void) { return negate; }
void *pass(void *item) { return item; }
void relay(void *(*make)(void), void (*drop)(void *)) { drop(make()); }
void *grab(void) { return malloc(8); }
void give_back(void *block) { free(block); }
"""
TOML = """
[type.Bag]
fields.data.shape = ["n"]
[function]
divide = { params.rest.dir = "out", error = { when = "result == -1000", message = '"by zero"' } }
fail_with_errno.error = { when = "result < 0", errno = true }
copy_text.returns.free = "free"
grab.derive = false
ramp.params.out = { dir = "out", shape = ["n"] }
fill.params.out = { dir = "out", shape = ["n"], used = "result", as = "bytes" }
corner.params.rows.shape = ["n"]
adopt.returns = { shape = ["n"], free = "free" }
adopt_list.returns = { shape = ["n"], free = "free", as = "list" }
square.vectorize = true
node_open.error.when = "result != 0"
node_clear.invalidates = "node"
node_use.params.data.kept-by = "node"
call.params.f.scope = "call"
call_plain.params.f.scope = "call"
call_nogil = { nogil = true, params.f.scope = "call" }
call_once.params.f.scope = "once"
pass = { name = "pass_object", params.item.as = "object", returns.as = "object" }
relay.params.make = { scope = "call", returns.as = "object" }
relay.params.drop = { scope = "call", params.item = { as = "object", consumed = true } }
"""

SUCCEEDING = {
    "scalars": "m.scalars(big, real, 'c', 1j); m.scalars(d=real, c=65, b=big, a=numpy_int)",
    "enums": "m.next_colour(m.RED); m.next_colour(m.GREEN)",
    "outputs": "m.divide(100_000, 7)",
    "strings": "m.echo(text); m.echo(raw); m.echo('\\udcff' + text); m.wide_length(text)",
    "paths": "m.echo(path)",
    "writable and owned strings": "m.edit(text); m.edit(buffer); m.copy_text(text)",
    "structs": "m.mirror(m.Point(real, y=real)) == point; repr(point); m.Point.from_bytes(bytes(point))",
    "fields": "bag.at = point; bag.at.x; bag.tags = (1, 2, 3); bag.tags[1]; bag.label = 'abc'; bag.label",
    "pointer fields": "b = m.Bag(name=text, data=array, f=function); b.name, b.data[0], b.f; b.data = array[1:]",
    "arrays in": "m.total(array); m.scale(array); m.total(memoryview(array)); m.first_x(records)",
    "copied arrays": "m.total(array[::2]); m.total(integers)",
    "arrays out": "m.ramp(4); m.fill(4); m.end_of(array)",
    "lists": "m.total(numbers); m.first_x([point]); m.adopt_list(3)",
    "DLPack": "m.scale(tensor)",
    "rows": "m.corner([array, numbers]); m.first_length([text, raw])",
    "adopted memory": "m.adopt(4)[1:]",
    "handles": "m.node_new(text).new_child().new_child(); m.node_open(0)",
    "closing": "m.node_new(text).close(); m.node_new(text).free(); m.node_destroy_at(m.node_new(text))",
    "handing over": "n = m.node_new(text); n.attach(m.node_new(text)); n.use(array); n.clear()",
    "cycles": "b = m.Bag(); b.next = b; n = m.node_new(text); n.listen(lambda x, n=n: x)",
    "callbacks for the call": "m.call(lambda x: x); m.call_plain(lambda x: x); m.call_nogil(function)",
    "callbacks for once": "m.call_once(lambda x: x)",
    "callbacks with a hook": "m.call_hooked(lambda x: x)",
    "kept callbacks": "m.call_kept(function); node.listen(function); m.node_new(text).listen(lambda x: x)",
    "released callbacks": "m.call(function); m.call_again()",
    "arguments of callbacks": "m.visit(lambda p, x, n: text)",
    "native callbacks": "m.call_plain(m.negate); m.call_kept(m.pick()); m.pick()(1000)",
    "objects": "m.pass_object(numbers); m.relay(lambda: [numbers], len)",
    "vectorize": "m.square(real); m.square(array, out=array); m.square(numbers)",
    "ffi layout": "ffi.sizeof('Point'); ffi.alignof(m.Bag); ffi.offsetof(m.Bag, 'at.y'); ffi.fields(m.Point)",
    "ffi descriptions": "ffi.format(m.Point); ffi.dtype(m.Point); ffi.asdict(point); ffi.errno()",
    "ffi memory": "ffi.string(ffi.new('char', 4)); ffi.address(array); ffi.own(m.grab(), m.give_back)",
    "ffi casts": "ffi.cast(m.Point, array).x; ffi.cast('int', big); ffi.cast('int', foreign)",
}
FAILING = {
    "binding": (TypeError, "m.scalars(big, real, wrong=text)"),
    "scalars": (OverflowError, "m.negate(big)"),
    "error rules": (RuntimeError, "m.divide(1, 0)"),
    "errno": (OSError, "m.fail_with_errno()"),
    "strings": (ValueError, "m.wide_length(text + '\\0')"),
    "structs": (TypeError, "m.Bag(name=text, data=array, at=text)"),
    "fields": (TypeError, "bag.tags = (1, big % 1000, text)"),
    "arrays in": (ValueError, "m.dot(integers, numbers[1:])"),
    "writable arrays": (TypeError, "m.scale(integers)"),
    "arrays out": (ValueError, "m.fill(5)"),
    "lists": (TypeError, "m.total([real, text])"),
    "DLPack": (TypeError, "m.first_x(tensor)"),
    "rows": (TypeError, "m.corner([array, numbers, text])"),
    "adopted memory": (ValueError, "m.adopt(-1)"),
    "handles": (RuntimeError, "m.node_open(1)"),
    "closed handles": (ValueError, "n = m.node_new(text); c = n.new_child(); n.close(); c.use(array)"),
    "handles in use": (BufferError, "n = m.node_new(text); n.listen(lambda x: n.close()); n = None"),
    "callbacks for the call": (ZeroDivisionError, "m.call(lambda x: x // 0)"),
    "callbacks for once": (ZeroDivisionError, "m.call_once(lambda x: x // 0)"),
    "callbacks with a hook": (TypeError, "m.call_hooked(lambda x: text)"),
    "kept callbacks": (TypeError, "m.call_kept(len)"),
    "arity": (TypeError, "m.call_plain(lambda: 0)"),
    "objects": (ZeroDivisionError, "m.relay(lambda: [numbers], lambda item: 1 // 0)"),
    "vectorize": (ValueError, "m.square(numbers, out=array[1:])"),
    "ffi": (ValueError, "ffi.cast(m.Bag, buffer)"),
}


class Tensor:
    """Offers DLPack and nothing else."""

    def __init__(self, array):
        self.__dlpack__, self.__dlpack_device__ = array.__dlpack__, array.__dlpack_device__


@pytest.fixture(scope="module")
def values(bind):
    m = bind(HEADER, SOURCE, TOML)
    array = np.zeros(4)
    # Collections then pass over the rest of the test session's objects.
    gc.freeze()
    yield SimpleNamespace(
        m=m,
        ffi=m.ffi,
        big=2**40,
        real=1.5,
        numpy_int=np.int64(3),
        text="grüße",
        raw=b"bytes",
        path=Path("some/file"),
        buffer=bytearray(8),
        array=array,
        integers=np.zeros(4, np.int32),
        records=np.zeros(2, m.ffi.dtype(m.Point)),
        numbers=[1.5, 2.5, 3.5, 4.5],
        tensor=Tensor(array),
        point=m.Point(),
        bag=m.Bag(),
        node=m.node_new(""),
        function=lambda x: x,
        foreign=ctypes.pointer(ctypes.c_int()),
    )
    gc.unfreeze()


@pytest.fixture(scope="module")
def growth(values, measure_growth):
    m = values.m
    watched = [*values.numbers, m.RED, m.GREEN, m.ffi.NULL, m.Point, m.Bag, m.Node, m.ffi.Pointer, m.ffi.Error]
    return functools.partial(measure_growth, vars(values), [*watched, m.negate, m.give_back, values.array.dtype])


@pytest.mark.parametrize("kind", SUCCEEDING)
def test_calls_that_succeed(growth, kind):
    assert growth(SUCCEEDING[kind]) == {}


@pytest.mark.parametrize("kind", FAILING)
def test_calls_that_fail(growth, kind):
    error, statement = FAILING[kind]
    assert growth(statement, error) == {}


@pytest.mark.parametrize("statement", ["m.grab()", "vars(tensor)[object()] = text"])
def test_the_measure_sees_a_leak(growth, statement):
    if sys.platform == "win32" and "grab" in statement:
        pytest.skip("NOT TESTED: C's heap is not measured on Windows")
    assert growth(statement)
