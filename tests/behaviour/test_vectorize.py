"""`vectorize`: broadcasting, outputs, threads, scratch memory and failures."""

import errno
import threading
from pathlib import Path

import numpy as np
import pytest

HEADER = """
#include <errno.h>
#include <stddef.h>
#include <unistd.h>
#define F static inline
F double v_add(double a, double b) { return a + b; }
F int v_shift(unsigned char x, int by) { return x << by; }
F int v_divide(int a, int b, int *rest) { *rest = a % b; return a / b; }
F void v_next(int *state) { ++*state; }
F int v_is_odd(int x) { return x & 1; }
F double v_poly(double x, const double *c, int n) { double y = 0; while (n--) y = y * x + c[n]; return y; }
typedef struct { double gain; } Filter;
F double v_apply(const Filter *filter, double x) { return filter->gain * x; }
F double v_by_value(Filter filter, double x) { return filter.gain * x; }
F int v_checked(int x, int *out) { *out = x; return x < 0 ? x : 0; }
F int v_system(int x) { errno = x; return x ? -1 : 0; }
F int v_stale(int x) { if (x == 1) errno = EDOM; return x; }
typedef struct { int failed; char text[200]; } Report;
F Report v_report(int x) { return (Report){x, "no good"}; }

/* Returns the workspace's address once `parties` calls are running at once, or 0 if they never are. */
static int arrived;
F void reset(void) { arrived = 0; }
F int arrivals(void) { return __atomic_load_n(&arrived, __ATOMIC_SEQ_CST); }
F void arrive(void) { __atomic_fetch_add(&arrived, 1, __ATOMIC_SEQ_CST); }
F size_t v_meet(int parties, double *work) {
    arrive();
    for (int tries = 0; tries < 20000 && arrivals() < parties; tries++) usleep(1000);
    return arrivals() >= parties ? (size_t)work : 0;
}
F long v_triangle(int n, long *work) {
    for (int i = 0; i < n; i++) work[i] = i + 1 + (i ? work[i - 1] : 0);
    return n ? work[n - 1] : 0;
}
"""
TOML = """
[function."v_*"]
vectorize = true
[function.v_shift]
params.by.default = 1
[function.v_divide]
params.rest.dir = "out"
[function.v_next]
params.state.dir = "inout"
[function.v_is_odd]
returns.as = "bool"
[function.v_checked]
params.out.dir = "out"
error = { when = "result != 0", message = '"below zero"' }
returns.drop = true
[function.v_system]
error = { when = "result < 0", errno = true }
[function.v_stale]
error.when = "result == 2 && errno != 0"
[function.v_report]
error = { when = "result.failed", message = "result.text" }
returns.drop = true
[function.v_meet]
params.work = { scratch = true, shape = [4] }
[function.v_triangle]
params.work = { scratch = true, shape = ["n"] }
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML)


@pytest.mark.parametrize("threads", [None, 3])
@pytest.mark.parametrize(
    "shapes", [((5,), ()), ((4, 1), (3,)), ((2, 3, 4), (2, 3, 4)), ((7, 1, 5), (9, 1)), ((0, 3), (3,)), ((1,), (1, 1))]
)
def test_broadcasting_follows_numpy(m, shapes, threads):
    a, b = (np.random.default_rng(seed).random(shape) for seed, shape in enumerate(shapes))
    for left, right in ((a, b), (b, a[::-1])):
        result = m.v_add(left, right, threads=threads)
        assert result.shape == (left + right).shape
        assert np.array_equal(result, left + right)


def test_numbers_give_numbers(m):
    assert type(m.v_add(1, np.float32(2))) is float
    assert m.v_divide(7, 2) == (3, 1)
    assert m.v_is_odd(3) is True


def test_operands_follow_the_rules_of_a_single_argument(m):
    assert m.v_shift(np.arange(3)).tolist() == [0, 2, 4]
    assert m.v_shift(1, [1, 2]).tolist() == [2, 4]
    with pytest.raises(OverflowError, match="argument 'x'"):
        m.v_shift(np.array([256]))
    with pytest.raises(TypeError, match="argument 'x'"):
        m.v_shift(np.ones(2))
    with pytest.raises(ValueError, match="cannot be broadcast"):
        m.v_add([1, 2], [1, 2, 3])
    with pytest.raises(ValueError, match="argument 'threads'"):
        m.v_add(1, 2, threads=0)


def test_several_outputs(m):
    assert [each.tolist() for each in m.v_divide([7, 9], 4)] == [[1, 2], [3, 1]]
    out = (np.zeros(2, np.intc), np.zeros(2, np.intc))
    assert m.v_divide([7, 9], 4, out=out)[1] is out[1]
    assert out[1].tolist() == [3, 1]
    assert m.v_next([1, 2]).tolist() == [2, 3]
    assert m.v_is_odd([1, 2]).dtype == bool


def test_out(m):
    x = np.arange(4.0)
    assert m.v_add(x, 1, out=x) is x
    m.v_add(x[:-1], 0, out=x[1:])
    assert x.tolist() == [1, 1, 2, 3]
    assert m.v_add(1, 2, out=x).tolist() == [3] * 4
    for wrong in (np.zeros(3), np.zeros(1), np.zeros(4, "f4"), np.zeros(8)[::2], [0.0] * 4):
        with pytest.raises((TypeError, ValueError), match="argument 'out'"):
            m.v_add(x, 1, out=wrong)


def test_what_every_call_shares(m):
    assert m.v_poly([0, 1, 2], [1, 0, 1]).tolist() == [1, 2, 5]
    gain = m.Filter(3)
    assert m.v_apply(gain, [1, 2]).tolist() == m.v_by_value(gain, [1, 2]).tolist() == [3, 6]


def test_threads_run_at_once_with_scratch_of_their_own(m):
    m.reset()
    addresses = m.v_meet([4] * 4, threads=4).tolist()
    assert 0 not in addresses
    assert len(set(addresses)) == 4


def test_the_gil_is_released(m):
    def join_in():
        while not m.arrivals():
            pass
        m.arrive()

    m.reset()
    thread = threading.Thread(target=join_in)
    thread.start()
    assert m.v_meet([2]).all()
    thread.join()


def test_scratch_grows(m):
    n = np.arange(300)
    assert np.array_equal(m.v_triangle(n, threads=2), n * (n + 1) // 2)
    with pytest.raises(ValueError, match="scratch"):
        m.v_triangle([1, -1])


def test_the_first_failure_is_raised(m):
    assert m.v_checked([1, 2]).tolist() == [1, 2]
    with pytest.raises(m.ffi.Error, match="below zero") as caught:
        m.v_checked(np.arange(100_000, -100_000, -1), threads=4)
    assert caught.value.code == -1
    with pytest.raises(FileNotFoundError):
        m.v_system([0, errno.ENOENT], threads=2)
    with pytest.raises(m.ffi.Error, match="no good"):
        m.v_report([0, 1])


def test_each_call_starts_with_errno_clear(m):
    assert m.v_stale([1, 2]).tolist() == [1, 2]


def test_without_numpy(m, run_python):
    code = f"""
        import array, sys
        sys.modules["numpy"] = None
        import {m.__name__} as m
        print(m.v_add(1, 2), m.v_add([1, 2], 1, out=array.array("d", [0, 0])).tolist())
    """
    assert run_python(code, Path(m.__file__).parent).stdout == "3.0 [2.0, 3.0]\n"


def test_the_stub(m, stubtest):
    stubtest(m)
