"""Python callables that C calls: their arguments, results, exceptions and lifetimes."""

import functools
import gc
import weakref

import numpy as np
import pytest

HEADER = """
#include <stddef.h>
typedef int (*Unary)(int x);
typedef int (*Closure)(int x, void *user);
typedef struct { double x, y; } Point;
typedef struct { long a, b, c, d; const char *name; } Big;
typedef struct { Unary run; } Ops;
typedef struct Timer Timer;

int sum_each(Closure f, void *user, int n);
int sum_plain(Unary f, int n);
int last_result(void);
int both(Unary first, Unary second);
int add_listener(Unary f);
int find_listener(Unary f);
int notify(int index, int x);
void for_call(Closure f, void *user);
void for_once(Closure f, void *user);
void with_hook(Closure f, void *user, void (*destroy)(void *));
int fire(int x);
void run_hook(void);
void name_later(const char *(*name)(void));
const char *ask_name(void);
Timer *timer_new(void);
void timer_set(Timer *timer, Closure f, void *user);
void timer_free(Timer *timer);

int negate(int x);
int twice(int x, void *user);
int is_negate(Unary f);
Unary pick(void);
int ops_call(const Ops *ops, int x);

double many(double (*f)(char, short, int, long, long, long, long, unsigned char, float, double, double, double, double,
                        double, double, double, double, long double, Point, Big));
Point map_point(Point (*f)(Point));
size_t big_name_length(Big (*f)(int), void (*between)(void));
double edit_point(void (*f)(Point *point));
double edit_array(void (*f)(double *x, size_t n));
void texts(void (*f)(const char *name, const char *text, int len), void (*g)(const void *buf, size_t len));
int outputs(int (*f)(int *total, double *ratio));

void put(void *item);
void *peek(void);
void take(void (*f)(void *item));
void *echo(void *item);
"""
SOURCE = """
#include <string.h>
#include <stdlib.h>
static int last, listener_count;
static Unary listeners[10000];
static Closure stored;
static void *stored_user, *held, (*hook)(void *);
static const char *(*namer)(void);
int sum_each(Closure f, void *user, int n) { int s = 0; for (int i = 0; i < n; i++) s += f(i, user); return last = s; }
int sum_plain(Unary f, int n) { int s = 0; for (int i = 0; i < n; i++) s += f(i); return last = s; }
int last_result(void) { return last; }
int both(Unary first, Unary second) { int a = first(1); return a + second(2); }
int add_listener(Unary f) { listeners[listener_count] = f; return listener_count++; }
int find_listener(Unary f) { for (int i = 0; i < listener_count; i++) if (listeners[i] == f) return i; return -1; }
int notify(int index, int x) { return listeners[index](x); }
void for_call(Closure f, void *user) { stored = f; stored_user = user; }
void for_once(Closure f, void *user) { for_call(f, user); }
void with_hook(Closure f, void *user, void (*destroy)(void *)) { for_call(f, user); hook = destroy; }
int fire(int x) { return stored(x, stored_user); }
void run_hook(void) { hook(stored_user); }
void name_later(const char *(*name)(void)) { namer = name; }
const char *ask_name(void) { return namer(); }
Timer *timer_new(void) { return malloc(1); }
void timer_set(Timer *timer, Closure f, void *user) { (void)timer; for_call(f, user); }
void timer_free(Timer *timer) { free(timer); }
int negate(int x) { return -x; }
int twice(int x, void *user) { (void)user; return 2 * x; }
int is_negate(Unary f) { return f == negate; }
Unary pick(void) { return negate; }
int ops_call(const Ops *ops, int x) { return ops->run(x); }
double many(double (*f)(char, short, int, long, long, long, long, unsigned char, float, double, double, double, double,
                        double, double, double, double, long double, Point, Big)) {
    return f('a', -2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, (Point){19, 20}, (Big){1, 2, 3, 21, 0});
}
Point map_point(Point (*f)(Point)) { return f((Point){1, 2}); }
size_t big_name_length(Big (*f)(int), void (*between)(void)) { Big big = f(90); between(); return strlen(big.name); }
double edit_point(void (*f)(Point *)) { Point p = {1, 2}; f(&p); return p.x; }
double edit_array(void (*f)(double *, size_t)) { double x[] = {1, 2, 3}; f(x, 3); return x[2]; }
void texts(void (*f)(const char *, const char *, int), void (*g)(const void *, size_t)) {
    f(0, "abcdef", 3);
    g("a\\0b", 3);
}
int outputs(int (*f)(int *, double *)) { int t = 10; double r = 0; int s = f(&t, &r); return s + t + (int)(r * 100); }
void put(void *item) { held = item; }
void *peek(void) { return held; }
void take(void (*f)(void *)) { f(held); }
void *echo(void *item) { return item; }
"""
TOML = """
[function.sum_plain]
params.f = { scope = "call", on-error = -7 }
[function.for_call]
params.f.scope = "call"
[function.timer_set]
derive = false
[function.for_once]
params.f.scope = "once"
[function.name_later]
params.name.scope = "once"
[function.outputs]
params.f.params = { total.dir = "inout", ratio.dir = "out" }
[function.put]
params.item = { as = "object", consumed = true }
[function.peek]
returns.as = "object"
[function.take]
params.f.params.item = { as = "object", consumed = true }
params.f.scope = "call"
[function.echo]
params.item.as = "object"
returns.as = "object"
"""


class Increment:
    def __call__(self, x):
        return x + 1

    def method(self, x):
        return x + 2


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, SOURCE, TOML)


def lend(function, *args):
    """Passes a new callable, and gives a weak reference to it."""
    callback = Increment()
    function(*args, callback)
    return weakref.ref(callback)


def assert_released(m):
    with pytest.warns(RuntimeWarning, match="released"):
        assert m.fire(1) == 0


@pytest.mark.parametrize("name", ["sum_each", "sum_plain"])
def test_any_callable_and_nested_calls(m, name):
    total = getattr(m, name)
    callables = [Increment(), Increment().method, abs, int, functools.partial(max, 1), lambda *args, k=1: k]
    assert [total(f, 3) for f in callables] == [6, 9, 3, 3, 4, 3]
    assert total(lambda x: total(lambda y: x * y, 3), 3) == 9


@pytest.mark.parametrize(
    "f", [lambda: 0, lambda x, y: 0, lambda x, *, k: 0, Increment.method, [].clear, divmod, 5, None]
)
def test_a_wrong_callable_is_refused_when_it_is_passed(m, f):
    with pytest.raises(TypeError, match="sum_each.*'f'"):
        m.sum_each(f, 0)


def test_an_exception_stops_the_callback_for_that_call(m):
    seen = []

    def failing(x):
        seen.append(x)
        return 10 // (1 - x)

    for total, expected in ((m.sum_each, 10), (m.sum_plain, 10 - 3 * 7)):
        with pytest.raises(ZeroDivisionError) as caught:
            total(failing, 4)
        assert (m.last_result(), caught.traceback[-1].name) == (expected, "failing")
    assert seen == [0, 1, 0, 1]


def test_an_exception_reaches_the_innermost_call(m):
    failing = m.add_listener(lambda x: 1 // x)

    def outer(x):
        with pytest.raises(ZeroDivisionError):
            m.notify(failing, 0)
        return m.notify(failing, 1)

    assert m.sum_each(outer, 3) == 3


def test_other_callbacks_of_the_call_still_run(m):
    seen = []
    with pytest.raises(ZeroDivisionError):
        m.both(lambda x: x // 0, lambda x: seen.append(x) or 0)
    assert seen == [2]


@pytest.mark.parametrize("value, error", [(None, TypeError), (1.5, TypeError), (2**40, OverflowError)])
def test_a_wrong_result(m, value, error):
    with pytest.raises(error, match="result of the callback"):
        m.sum_each(lambda x: value, 1)


def test_runaway_recursion_is_an_exception(m):
    def again(x):
        return m.sum_each(again, 1)

    with pytest.raises(RecursionError):
        again(0)


def test_scope_call(m):
    assert lend(m.for_call)() is None
    assert_released(m)


def test_scope_once(m):
    alive = lend(m.for_once)
    assert (m.fire(1), alive()) == (2, None)
    assert_released(m)


def test_text_from_a_once_callback_outlasts_it(m):
    m.name_later(lambda: "".join(["name"] * 100_000))
    assert m.ask_name() == "name" * 100_000


def test_a_destroy_hook_releases(m):
    alive = lend(m.with_hook)
    assert m.fire(1) == m.fire(1) == 2
    m.run_hook()
    assert alive() is None
    assert_released(m)


def test_a_callback_may_release_itself(m):
    m.with_hook(lambda x: m.run_hook() or x)
    assert m.fire(5) == 5
    assert_released(m)


def test_a_callback_is_kept_by_the_first_object(m):
    with m.timer_new() as timer:
        alive = lend(timer.set)
        gc.collect()
        assert m.fire(1) == 2
    assert alive() is None


def test_thousands_are_kept_for_good(m):
    indices = [m.add_listener(lambda x, k=k: x + k) for k in range(5000)]
    gc.collect()
    assert [m.notify(index, 0) for index in indices] == list(range(5000))


def test_c_can_compare_callbacks(m):
    target = Increment()
    assert m.add_listener(target.method) == m.find_listener(target.method)
    assert m.find_listener(Increment().method) == -1


def test_a_c_function_goes_as_itself(m):
    assert (m.is_negate(m.negate), m.is_negate(m.pick()), m.is_negate(lambda x: -x)) == (1, 1, 0)
    assert (m.pick()(3), m.sum_each(m.twice, 3)) == (-3, 6)
    # With another signature, it is a Python callable like any other.
    assert m.sum_each(m.negate, 3) == -3


def test_a_c_function_gets_a_destroy_hook_too(m):
    m.with_hook(m.twice)
    m.run_hook()
    assert m.fire(2) == 4


def test_a_function_pointer_field(m):
    ops = m.Ops(run=Increment())
    alive = weakref.ref(ops.run)
    assert (m.ops_call(ops, 1), ops.run(1)) == (2, 2)
    ops.run = m.negate
    assert (alive(), m.is_negate(ops.run), ops.run(1)) == (None, 1, -1)
    ops.run = None
    assert ops.run is None


def test_arguments_in_registers_and_on_the_stack(m):
    seen = []
    assert m.many(lambda *args: seen.extend(args) or 0.5) == 0.5
    assert seen == ["a", -2, *range(3, 19), m.Point(19, 20), m.Big(1, 2, 3, 21)]


def test_struct_results(m):
    assert m.map_point(lambda p: m.Point(p.y, p.x)) == m.Point(2, 1)
    litter = []
    assert m.big_name_length(lambda n: m.Big(name="x" * n), lambda: litter.extend(f"{k:099}" for k in range(99))) == 90


def test_a_struct_argument_is_live_and_then_expires(m):
    seen = []
    assert m.edit_point(lambda p: seen.append(p) or setattr(p, "x", 5)) == 5
    with pytest.raises(ValueError, match="only during the callback"):
        seen[0].x


def test_an_array_argument_is_live_and_then_expires(m):
    seen = []
    assert m.edit_array(lambda x, n: seen.append(x) or np.asarray(x).fill(n * 2)) == 6
    with pytest.raises(ValueError, match="only during the callback"):
        seen[0][0]
    with pytest.raises(BufferError, match="keep a copy"):
        m.edit_array(lambda x, n: seen.append(np.asarray(x)))
    seen.clear()


def test_text_and_bytes_arguments(m):
    seen = []
    m.texts(lambda *args: seen.append(args), lambda *args: seen.append(args))
    assert seen == [(None, "abc", 3), (b"a\0b", 3)]


def test_outputs(m):
    assert m.outputs(lambda total: (1, total * 2, 3.0)) == 321
    with pytest.raises(TypeError, match="tuple of 3"):
        m.outputs(lambda total: 1)


def test_objects_as_void_pointers(m):
    alive = lend(m.put)
    assert m.peek() is alive() is m.echo(alive())
    m.take(lambda item: None)
    assert (alive(), m.echo(None)) == (None, None)
    with pytest.raises(ValueError, match="not a Python object"):
        m.peek()
