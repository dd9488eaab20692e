"""The spellings that CPython's versions have for complex numbers in a buffer's format."""

import ctypes as c
import struct

import pytest

HEADER = """
#include <stddef.h>
static inline double last_f(const float _Complex *x, size_t n) { return __imag__ x[n - 1]; }
static inline double last_d(const double _Complex *x, size_t n) { return __imag__ x[n - 1]; }
static inline double last_g(const long double _Complex *x, size_t n) { return (double)__imag__ x[n - 1]; }
static inline void negate(double _Complex *x, size_t n) { while (n--) x[n] = -x[n]; }
"""
PARTS = {"f": c.c_float, "d": c.c_double, "g": c.c_longdouble}


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER)


def view_of(parts, code):
    """A memoryview of pairs of parts, with any format. `parts` and `code` have to outlive it."""
    count = c.c_ssize_t(len(parts) // 2)
    code_address = c.cast(code, c.c_void_p).value
    size = c.sizeof(parts)
    fields = (c.addressof(parts), 0, size, size // count.value, 0, 1, code_address, c.addressof(count), 0, 0, 0)
    from_buffer = c.PYFUNCTYPE(c.py_object, c.c_char_p)(("PyMemoryView_FromBuffer", c.pythonapi))
    return from_buffer(struct.pack("PPnniiPPPPP", *fields))


@pytest.mark.parametrize("code", [b"F", b"D", b"G", b"=D", b"Zf", b"Zd", b"Zg"])
def test_each_spelling(m, code):
    letter = code.decode()[-1].lower()
    parts = (PARTS[letter] * 4)(1, 2, 3, 4)
    assert getattr(m, f"last_{letter}")(view_of(parts, code)) == 4
    assert m.last_g(view_of(parts, code)) == 4


@pytest.mark.skipif(not hasattr(c, "c_double_complex"), reason="ctypes has complex numbers from Python 3.14")
def test_the_complex_arrays_of_ctypes(m):
    values = (c.c_double_complex * 2)(1j, 2 + 3j)
    m.negate(values)
    assert list(values) == [-1j, -2 - 3j]
    assert m.last_d((c.c_float_complex * 1)(5j)) == m.last_g((c.c_longdouble_complex * 1)(5j)) == 5
