"""Numbers, characters and strings as arguments and results, and how arguments are bound."""

import fractions
import inspect
import math
import os
import pathlib
import sys
import warnings

import numpy as np
import pytest

RANGES = {
    "int8_t": (-(2**7), 2**7 - 1),
    "uint8_t": (0, 2**8 - 1),
    "int16_t": (-(2**15), 2**15 - 1),
    "uint16_t": (0, 2**16 - 1),
    "int32_t": (-(2**31), 2**31 - 1),
    "uint32_t": (0, 2**32 - 1),
    "int64_t": (-(2**63), 2**63 - 1),
    "uint64_t": (0, 2**64 - 1),
    "i128": (-(2**127), 2**127 - 1),
    "u128": (0, 2**128 - 1),
}
OTHERS = ["bool", "char", "float", "double", "ldouble", "cfloat", "cdouble", "cldouble", "text", "wide"]
HEADER = """
    #include <Python.h>
    #include <stdbool.h>
    #include <string.h>
    typedef __int128 i128;
    typedef unsigned __int128 u128;
    typedef long double ldouble;
    typedef float _Complex cfloat;
    typedef double _Complex cdouble;
    typedef long double _Complex cldouble;
    typedef const char *text;
    typedef const wchar_t *wide;

    static inline size_t byte_count(const char *s) { return s ? strlen(s) : 99; }
    static inline size_t wide_count(const wchar_t *s) { return wcslen(s); }
    static inline size_t counted(const char *text, size_t text_len) { return text ? text_len : 0; }
    static inline int first_octet(const unsigned char *s) { return s[0]; }
    static inline char *capitalize(char *s) { s[0] &= ~32; return s; }
    static inline void blank(char *buffer, size_t size) { memset(buffer, '-', size); }

    /** Joins three digits. */
    static inline int digits(int __first, int _second, int third) { return __first * 100 + _second * 10 + third; }
    int partly_named(int, int b);
    __attribute__((deprecated("use \\"digits\\" at 100%s"))) static inline int outdated(void) { return 1; }

    static inline PyObject *pair_of(PyObject *item) { return PyTuple_Pack(2, item, item); }
    static inline PyObject *length_of(PyObject *item) {
        Py_ssize_t length = PyObject_Length(item);
        return length < 0 ? NULL : PyLong_FromSsize_t(length);
    }
"""


@pytest.fixture(scope="module")
def m(bind):
    echoes = "".join(f"static inline {t} same_{t}({t} value) {{ return value; }}\n" for t in [*RANGES, *OTHERS])
    return bind(HEADER + echoes, "int partly_named(int a, int b) { return a - b; }")


@pytest.mark.parametrize("name", RANGES)
def test_integers_keep_to_their_range(m, name):
    same, (least, most) = getattr(m, f"same_{name}"), RANGES[name]
    assert [same(least), same(most), same(np.uint8(7)), same(True)] == [least, most, 7, 1]
    for outside in (least - 1, most + 1, 2**200, -(2**200)):
        with pytest.raises(OverflowError, match=rf"same_{name}\(\) argument 'value'"):
            same(outside)
    for wrong in (1.0, "1", None, np.float32(1)):
        with pytest.raises(TypeError, match="argument 'value': expected int, got"):
            same(wrong)


def test_an_exception_from_index_arrives_as_it_was_raised(m):
    class Broken:
        def __index__(self):
            raise ValueError("mine")

    with pytest.raises(ValueError, match=r"^mine$"):
        m.same_int32_t(Broken())


def test_bool(m):
    assert [m.same_bool(value) for value in (True, False, 1, 0, np.True_)] == [True, False, True, False, True]
    assert m.same_bool(1) is True
    for wrong in ("no", None, 0.5):
        with pytest.raises(TypeError):
            m.same_bool(wrong)


def test_char(m):
    assert [m.same_char("a"), m.same_char(98), m.same_char("\0")] == ["a", "b", "\0"]
    high = m.same_char(200)
    assert m.same_char(high) == high == "\udcc8"
    for wrong in ("", "ab", "é", 256, 1.0):
        with pytest.raises((TypeError, ValueError, OverflowError), match="same_char"):
            m.same_char(wrong)


@pytest.mark.parametrize("name", ["float", "double", "ldouble"])
def test_reals(m, name):
    same = getattr(m, f"same_{name}")
    given = [0.5, 3, np.float32(1.5), fractions.Fraction(1, 4), -math.inf]
    assert [same(value) for value in given] == given
    assert type(same(3)) is float
    assert math.isnan(same(math.nan))
    for wrong in ("1.0", 1j, np.complex64(1), None):
        with pytest.raises(TypeError, match="expected float"):
            same(wrong)
    with pytest.raises(OverflowError):
        same(10**400)


def test_a_float_does_not_overflow_silently(m):
    with pytest.raises(OverflowError):
        m.same_float(1e39)


@pytest.mark.parametrize("name", ["cfloat", "cdouble", "cldouble"])
def test_complex(m, name):
    same = getattr(m, f"same_{name}")
    assert [same(1 - 2j), same(2), same(np.complex64(3j))] == [1 - 2j, 2, 3j]
    with pytest.raises(TypeError, match="expected complex"):
        same("1j")


@pytest.mark.parametrize("name", ["text", "wide"])
def test_strings(m, name):
    same = getattr(m, f"same_{name}")
    given = ["", "Zoë 🐍", "Zoë".encode(), pathlib.Path("a/é"), b"\xff", "\udcff", m.ffi.NULL]
    assert [same(value) for value in given] == ["", "Zoë 🐍", "Zoë", os.path.join("a", "é"), "\udcff", "\udcff", None]
    for cut in ("a\0b", "é\0", b"a\0b", pathlib.Path("a\0b")):
        with pytest.raises(ValueError, match="argument 'value'.*null"):
            same(cut)
    for wrong in (None, 5):
        with pytest.raises(TypeError, match="expected str, bytes or a path"):
            same(wrong)


def test_what_c_sees_of_a_string(m):
    assert (m.byte_count("é🐍"), m.wide_count("é🐍")) == (6, 3 if sys.platform == "win32" else 2)
    assert m.byte_count(memoryview(b"abcdef")[:2]) == 2
    assert m.counted(b"a\0b") == 3
    assert m.first_octet("é") == 0xC3


def test_writable_text(m):
    frozen, buffer = bytes([97, 98]), bytearray(b"ab\0")
    assert m.capitalize(frozen) == m.capitalize("ab") == m.capitalize(buffer) == "Ab"
    assert (list(frozen), buffer) == ([97, 98], b"Ab\0")
    m.blank(buffer)
    assert buffer == b"---"
    for immutable in ("ab", b"ab"):
        with pytest.raises((TypeError, ValueError, BufferError), match="blank"):
            m.blank(immutable)


def test_arguments_go_by_position_or_keyword(m):
    assert (
        m.digits(1, 2, 3) == m.digits(1, third=3, second=2) == m.digits(**{"fir" + "st": 1}, second=2, third=3) == 123
    )
    assert m.partly_named(5, b=2) == 3
    assert str(inspect.signature(m.digits)) == "(first, second, third)"
    assert str(inspect.signature(m.partly_named)) == "(arg1, /, b)"
    assert m.digits.__doc__ == "Joins three digits.\n\nC: int digits(int __first, int _second, int third)"


@pytest.mark.parametrize(
    ("args", "keywords", "message"),
    [
        ((1,), {}, "missing required argument 'b'"),
        ((1, 2, 3), {}, "takes 2 positional arguments, got 3"),
        ((1, 2), {"b": 2}, "got multiple values for argument 'b'"),
        ((1,), {"c": 2}, "got an unexpected keyword argument 'c'"),
        ((), {"arg1": 1, "b": 2}, "takes argument 'arg1' by position only"),
        ((1,), {"b": []}, "argument 'b': expected int, got list"),
    ],
)
def test_a_wrong_call_is_explained(m, args, keywords, message):
    with pytest.raises(TypeError) as raised:
        m.partly_named(*args, **keywords)
    assert str(raised.value) == f"partly_named() {message}"


def test_deprecation(m):
    with pytest.warns(DeprecationWarning, match='outdated.*use "digits" at 100%s') as caught:
        assert m.outdated() == 1
    assert caught[0].filename == __file__
    with warnings.catch_warnings(), pytest.raises(DeprecationWarning):
        warnings.simplefilter("error")
        m.outdated()


def test_python_objects_pass_through(m):
    item = object()
    before = sys.getrefcount(item)
    assert m.pair_of(item) == (item, item)
    assert sys.getrefcount(item) == before
    assert (m.pair_of(None), m.length_of("abc")) == ((None, None), 3)
    with pytest.raises(TypeError, match="has no len"):
        m.length_of(5)


def test_functions_that_share_a_wrapper_keep_their_own_names_and_results(bind):
    m = bind(
        "int plus(int a, int b); int minus(int x, int y); int twice(int a, int a2); "
        "long long wider(long long a, long long b);",
        """
        int plus(int a, int b) { return a + b; }
        int minus(int x, int y) { return x - y; }
        int twice(int a, int a2) { return 2 * a + a2; }
        long long wider(long long a, long long b) { return a + b; }
        """,
    )
    assert (m.plus(3, 2), m.minus(y=2, x=3), m.twice(3, a2=2), m.wider(2**40, 1)) == (5, 1, 8, 2**40 + 1)
    with pytest.raises(OverflowError, match=r"minus\(\) argument 'y'"):
        m.minus(1, 2**40)
    # A result's object is used again only once it has been dropped.
    values = [0, -1, -300, 257, 1000, 2**30 - 1, 2**30, 300]
    assert [m.plus(value, 0) for value in values] == [m.minus(value, 0) + 0 for value in values] == values
