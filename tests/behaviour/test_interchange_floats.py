"""`_Float32`, `_Float64`, `_Float32x` and `_Float64x`, which GCC tells from the types that they are laid out as."""

import platform

import numpy as np
import pytest

pytestmark = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="NOT TESTED: Clang has these only from glibc")

HEADER = """
    #include <stdlib.h>
    typedef _Float32 real;
    typedef struct { _Float32 gain; _Float64 range[2]; _Float32 (*curve)(_Float32); } Dial;
    static inline _Float64x sum(_Float32 a, _Float64 b, _Float32x c, _Float64x d, real e) { return a + b + c + d + e; }
    static inline _Float64 narrowed(_Float32 x) { return x; }
    static inline _Float32 total(const _Float32 *x, size_t n) { _Float32 s = 0; while (n--) s += x[n]; return s; }
    static inline void unit(_Float64 *out) { *out = 1; }
    static inline _Float64 *stored(void) { static _Float64 x = 3; return &x; }
    static inline _Float64 apply(_Float64 (*f)(_Float32), _Float32 x) { return f(x); }
    static inline _Float32 turn(const Dial *dial) { return dial->curve(dial->gain); }
    static inline _Float32 halve(_Float32 x) { return x / 2; }
    #define QUARTER ((_Float32)0.25)
"""
TOML = """
    [function.unit]
    params.out.dir = "out"
    [function.halve]
    vectorize = true
"""


@pytest.fixture(scope="module", params=["c", "c++"])
def m(bind, request):
    return bind(HEADER, toml=TOML, cpp=request.param == "c++")


def test_parameters_and_results(m):
    assert (m.sum(0.5, 1, 2, 4, 8), m.narrowed(0.1), m.QUARTER) == (15.5, float(np.float32(0.1)), 0.25)
    with pytest.raises(OverflowError):
        m.narrowed(1e300)


def test_pointers_and_arrays(m):
    assert (m.total(np.ones(3, np.float32)), m.total([1, 2]), m.unit(), m.stored()[0]) == (3, 3, 1, 3)
    assert m.halve(np.array([1, 3], np.float32)).tolist() == [0.5, 1.5]


def test_fields_and_callbacks(m):
    dial = m.Dial(1.5, [0, 2], lambda x: 3 * x)
    assert (m.turn(dial), list(dial.range), m.apply(lambda x: x + 1, 2)) == (4.5, [0, 2], 3)
