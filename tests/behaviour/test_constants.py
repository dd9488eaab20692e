"""Enums, macros and globals."""

import enum
import math
import pickle
import threading

import pytest

HEADER = r"""
    #include <math.h>
    #include <stdbool.h>
    #include <stddef.h>

    /** What a lamp does. */
    typedef enum { OFF, ON = 4, LIT = ON, BROKEN = -1 } Lamp;
    enum wide { HUGE_ONE = 0xffffffffffffffffull };
    enum { LOOSE = 7 };
    typedef struct { int x; } Spot;
    static inline Lamp same_lamp(Lamp lamp) { return lamp; }

    #define ALL_ONES (~0ull)
    #define LEAST (-9223372036854775807LL - 1)
    #define BEYOND ((__int128)1 << 100)
    #define THIRD (1.0f / 3)
    #define ENDLESS INFINITY
    #define LETTER 'a'
    #define YES ((bool)1)
    #define SPOT_SIZE sizeof(Spot)
    #define UNBRACKETED 1 | 2 & 3
    #define MAGIC 'abcd'
    #define DEFAULT_LAMP ON
    #define ORIGIN ((Spot){3})
    #define JOINED "a\0b" "\xff"
    #define WIDE L"wé"
    #define NOT_TEXT L"\x7fffffff"
    #define NOWHERE ((void *)0)
    #define FAILED ((void *)-1)
    #define POISON ((const char *)0xdeadbeefdeadbeef)
    #define GREETING ((const char *)"hello")
    static inline bool is_failed(void *p) { return p == FAILED; }

    static inline int scale(int value, int factor) { return value * factor; }
    #define multiply scale
    #define triple(x) scale((x), 3)
    #define is_third(x) (triple(x) == 9)

    extern const double ratio;
    extern const char label[];
    extern const int primes[3];
    extern const Spot home;
    extern const char *const names[2];
    extern const char *const marker;
    extern const wchar_t code_points[2];

    extern int count, from, from_;
    extern Spot here;
    extern char title[6];
    extern const char *motto;
    extern _Thread_local int depth;
    int total(void);
"""
SOURCE = """
    const double ratio = 1.5;
    const char label[] = "label";
    const int primes[3] = {2, 3, 5};
    const Spot home = {4};
    const char *const names[2] = {"first", NULL};
    const char *const marker = (const char *)1;
    const wchar_t code_points[2] = {(wchar_t)0x7fffffff, 0};
    int count = 1, from = 2, from_ = 3;
    Spot here;
    char title[6];
    const char *motto;
    _Thread_local int depth;
    int total(void) { return count + here.x + title[0] + (motto ? motto[0] : 0); }
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, SOURCE)


def test_enums(m):
    assert issubclass(m.Lamp, enum.IntEnum)
    assert m.Lamp.__doc__ == "What a lamp does."
    assert m.same_lamp(4) is m.ON is m.LIT is m.Lamp.ON is m.DEFAULT_LAMP
    assert m.same_lamp(-1) is m.BROKEN
    assert (m.same_lamp(9), type(m.same_lamp(9))) == (9, int)
    assert (m.HUGE_ONE, m.LOOSE, type(m.LOOSE)) == (2**64 - 1, 7, int)
    assert pickle.loads(pickle.dumps(m.ON)) is m.ON
    with pytest.raises(OverflowError):
        m.same_lamp(2**31)


def test_macros_have_the_value_that_c_sees(m):
    assert (m.ALL_ONES, m.LEAST, m.BEYOND) == (2**64 - 1, -(2**63), 2**100)
    assert (0.3333333432674408, math.inf) == (m.THIRD, m.ENDLESS)
    assert (m.LETTER, m.SPOT_SIZE, m.UNBRACKETED, m.MAGIC) == (97, 4, 3, 0x61626364)
    assert m.YES is True
    assert ("a\0b\udcff", "wé", "hello", m.Spot(3)) == (m.JOINED, m.WIDE, m.GREETING, m.ORIGIN)


def test_pointer_constants(m):
    assert m.NOWHERE is m.ffi.NULL
    assert m.is_failed(m.FAILED) and not m.is_failed(m.NOWHERE)


def test_what_is_not_text_stays_a_pointer(m):
    assert (m.ffi.address(m.POISON), m.ffi.address(m.marker)) == (0xDEADBEEFDEADBEEF, 1)
    if m.ffi.sizeof("wchar_t") == 4:  # any 16 bits are text
        assert m.code_points[0] == m.NOT_TEXT[0] == 0x7FFFFFFF


def test_macros_as_functions(m):
    assert (m.multiply(2, factor=4), m.triple(x=5), m.is_third(3), m.is_third(4)) == (8, 15, 1, 0)


def test_const_globals_are_attributes_that_cannot_be_written(m):
    assert (m.ratio, m.label, list(m.primes), m.home.x, list(m.names)) == (1.5, "label", [2, 3, 5], 4, ["first", None])
    for write in (
        lambda: setattr(m.home, "x", 1),
        lambda: m.primes.__setitem__(0, 1),
        lambda: setattr(m.ORIGIN, "x", 1),
    ):
        with pytest.raises((TypeError, AttributeError), match="const"):
            write()
    assert memoryview(m.primes).readonly


def test_other_globals_are_live(m):
    m.vars.count, m.vars.here.x, m.vars.title, m.vars.motto = 1000, 100, "\x0a", "".join(["\x01", "é"])
    assert m.total() == 1111
    assert (m.vars.motto, m.vars.from_, m.vars.from__) == ("\x01é", 3, 2)
    assert not hasattr(m, "count")
    with pytest.raises(OverflowError, match=r"vars\.count"):
        m.vars.count = 2**31
    with pytest.raises(AttributeError):
        m.vars.cuont = 1
    with pytest.raises(AttributeError):
        del m.vars.count


def test_a_thread_local_global_is_the_calling_threads(m):
    m.vars.depth, seen = 5, []
    thread = threading.Thread(target=lambda: seen.append(m.vars.depth))
    thread.start()
    thread.join()
    assert (seen, m.vars.depth) == ([0], 5)
