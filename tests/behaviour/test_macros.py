"""Macros that compute, macros that are lists, and macros that hide an enum's member, in C and in C++."""

import json
import os
import stat
import sys

import pytest

HEADER = r"""
    #include <limits.h>
    #include <stddef.h>
    #include <stdint.h>

    typedef enum { CALM, WINDY = 3, WEATHER_COUNT, GUST = 7, STORM = 8 } Weather;
    #define WEATHER_COUNT (WEATHER_COUNT - 2)
    #define GUST STORM
    enum { FLOOR = 5 };
    #define FLOOR (FLOOR + 1)
    typedef struct { int w, h; } Box;
    static inline Weather strongest(void) { return (Weather)7; }
    static inline int twice(int x) { return 2 * x; }
    static inline double half(double x) { return x / 2; }
    static inline int width(const Box *box) { return box->w; }
    static inline int letters(const char *text) { int n = 0; while (text[n]) n++; return n; }
    static inline int letter_at(const char *text, int at) { return text[at]; }
    static inline int discard(Box *box) { return box->w; }
    extern int counter;

    /** Joins two halves. */
    #define JOIN(high, low) ((uint64_t)(high) << 32 | (uint32_t)(low))
    #define JOIN_TOO JOIN
    #define LOW_BYTE(word) ((uint8_t)(word))
    #define HIGH_BYTE(word) ((unsigned char)((word) >> 8))
    #define MEAN(a, b) (((double)(a) + (double)b) / 2)
    #define RATIO(a, b) ((double)(a) / (double)(b))
    #define TENTH(n) ((int)(n) / 10)
    #define ODD_SUM(x, y) (twice(x) + twice((y)) + 1)
    #define EIGHTH(x) (half(half(x)) / 2)
    #define PADDED(box, text) (width(box) + letters(text) + letters("ab"))
    #define FAHRENHEIT(celsius) ((celsius) * 1.8 + 32)
    #define HALF_SQUARE(x) half((double)(x) * (x))
    #define FIELD(word) (((word) >> 4) & 0xf)
    #define HAS(flags, bit) (((flags) & (bit)) != 0 ? 1 : 0)
    #define IS_KIND(mode) (((mode) & 0170000) == 0040000)
    #define SWAP(v) ((((v) & 0xff) << 8) | (((v) >> 8) & 0xff))
    #define BIT(n) (1u << (n))
    #define NEXT(w) ((Weather)((int)(w) + 3))
    #define COUNTED(n) (counter + (int)(n) * (int)sizeof(Box))
    #define ANSWER() (6 * 7)

    #define SQUARE(x) ((x) * (x))
    #define KINETIC(v) ((v) * (v) * 0.5)
    #define ROUGHLY(x) ((x) * 0.1f)
    #define LARGER(a, b) ((a) > (b) ? (a) : (b))
    #define LATE_CAST(x) ((long)((x) + 1))
    #define WRAPS(x) (((x) & 0xff) - 1)
    #define SHIFTS_OUT(x) (((x) & 0xff) << 24)
    #define FLIPPED(x) (~((x) & 1))
    #define BELOW(x) (((x) >> 1) < 5u)
    #define TWO_TYPES(x) (twice(x) + half(x))
    #define SIZED(x) (sizeof((x) & 1))
    #define PASTED(x) ((int)(x) + x##0)
    #define UNUSED(x, y) ((int)(x))
    #define QUOTIENT(a, b) ((int)(a) / (int)(b))
    #define REST(a, b) ((unsigned)(a) % ((b) & 7))
    #define NEGATED(a) ((int)(a) / -1)
    #define PEEK(address) (*(int *)(uintptr_t)(address))
    #define TEXT_AT(address) ((const char *)(uintptr_t)(address))
    #define DIGIT(n) ("0123456789"[(int)(n)])
    #define HEIGHT(box) (((const Box *)(box))->h)
    #define AFTER(text, n) (letter_at(text, n) + 1)
    #define DISCARDED(box) (discard(box) + 1)
    #define SET(n) (counter = (int)(n))
    #define BUMP(n) ((int)(n) + counter++)

    #define SIDE 4
    #define SIZES {1, SIDE, SIDE << 2, -3,}
    #define LIMITS {INT_MIN, ULLONG_MAX, 0.1f, 0.1, sizeof(Box)}
    #define NAMES {"one", "t" "wo", "a\0b", L"wé", NULL}
    #define TABLE {{1, 0.5}, SIZES, {{"deep"}}, WINDY}
    #define MANY {0, 1, 2, 3, 4, 5, 6, 7, 8, 9.5}
    #define CHANGING {1, counter}
    #define DESIGNATED {.w = 1}
"""
SOURCE = "int counter = 100;"
ONLY_C = """
    #define BOX_OF(side) ((Box){.w = (int)(side), .h = 2})
    #define Box(side) ((int)(side))
"""
ONLY_CPP = """
    namespace lib {
    enum Depth { SHALLOW, DEEP = 9 };
    enum class Side { LEFT, RIGHT };
    struct Tank { enum { VOLUME = 20 }; };
    inline int thrice(int x) { return 3 * x; }
    inline int either(int) { return 1; }
    inline int either(double) { return 2; }
    }
    #define DEEP 8
    #define LEFT RIGHT
    #define VOLUME 30
    #define SCALED(x, by) (static_cast<double>(x) * float(by))
    #define THRICE(x) lib::thrice(x)
    #define EITHER(x) (lib::either(x) + 1)
"""
SKIPPED = {
    "no one type": "SQUARE KINETIC ROUGHLY LARGER LATE_CAST WRAPS SHIFTS_OUT FLIPPED BELOW",
    "gives its parameter": "TWO_TYPES SIZED PASTED UNUSED",
    "may be zero": "QUOTIENT REST NEGATED",
    "cannot check": "PEEK TEXT_AT DIGIT HEIGHT AFTER DISCARDED",
    "assigns": "SET BUMP",
    "not a constant": "CHANGING",
    "initializer": "DESIGNATED",
}


@pytest.fixture(scope="module")
def c(bind):
    return bind(HEADER + ONLY_C, SOURCE, "")


@pytest.fixture(scope="module")
def cpp(bind):
    return bind(HEADER + ONLY_CPP, SOURCE, "", cpp=True)


@pytest.fixture(scope="module", params=["c", "cpp"])
def m(request):
    return request.getfixturevalue(request.param)


def test_casts_give_the_types(m):
    assert m.JOIN(high=1, low=2) == m.JOIN_TOO(1, 2) == 2**32 + 2
    assert "Joins two halves." in m.JOIN.__doc__
    assert (m.MEAN(1, 2.5), m.RATIO(1, 0), m.TENTH(-25), m.ANSWER()) == (1.75, float("inf"), -2, 42)
    assert m.NEXT(0) is m.WINDY
    assert m.COUNTED(2) == 116
    with pytest.raises(OverflowError):
        m.JOIN(1, -1)
    with pytest.raises(TypeError):
        m.TENTH(2.5)


def test_a_narrow_cast_cuts_as_it_does_in_c(m):
    assert (m.LOW_BYTE(0x1234), m.HIGH_BYTE(0x1234), m.LOW_BYTE(-1), m.HIGH_BYTE(-1)) == (0x34, 0x12, 255, 255)


def test_calls_give_the_types(m):
    assert (m.ODD_SUM(1, 2), m.EIGHTH(1), m.PADDED(m.Box(10, 1), "abc")) == (7, 0.125, 15)


def test_arithmetic_with_a_double_takes_any_real(m):
    assert (m.FAHRENHEIT(100), m.FAHRENHEIT(2.5), m.HALF_SQUARE(1.5)) == (212, 36.5, 1.125)


def test_bit_operations_take_any_integer(m):
    assert (m.FIELD(0xABCD), m.FIELD(-1), m.FIELD(2**40 + 0x30), m.SWAP(0x1234)) == (0xC, 15, 3, 0x3412)
    assert (m.IS_KIND(0o40755), m.IS_KIND(0o100644), m.BIT(31)) == (1, 0, 2**31)
    assert (m.HAS(2**40 + 1, 2**40), m.HAS(5, 2)) == (1, 0)


def test_what_is_unclear_or_could_crash_is_skipped_with_its_reason(m, ferrule):
    report = json.loads(ferrule("inspect", "--json", "ferrule.toml", cwd=os.path.dirname(m.__file__)).stdout)
    outcomes = {each["name"]: json.dumps(each) for each in report["declarations"]}
    for reason, names in SKIPPED.items():
        for name in names.split():
            assert not hasattr(m, name)
            assert reason in outcomes[name] and "`code`" in outcomes[name]


def test_lists_are_tuples_whose_items_keep_their_own_types(m):
    assert m.SIZES == (1, 4, 16, -3)
    assert m.LIMITS == (-(2**31), 2**64 - 1, 0.10000000149011612, 0.1, 8)
    assert m.NAMES == ("one", "two", "a\0b", "wé", m.ffi.NULL)
    assert m.TABLE == ((1, 0.5), m.SIZES, (("deep",),), 3)
    assert m.TABLE[3] is m.WINDY
    assert [type(item) for item in m.MANY] == [int] * 9 + [float]


def test_a_macro_has_the_modules_name_and_the_member_keeps_its_value(m):
    assert (m.WEATHER_COUNT, m.Weather.WEATHER_COUNT) == (2, 4)
    assert (m.GUST, m.Weather.GUST, m.strongest().name) == (8, 7, "GUST")
    assert m.FLOOR == 6


def test_in_c_a_formula_may_give_a_struct_but_takes_no_types_name(c):
    assert c.Box(3, 2) == c.BOX_OF(3)


def test_cpp_casts_functions_and_scopes(cpp):
    assert (cpp.SCALED(3, 0.5), cpp.THRICE(2), hasattr(cpp, "EITHER")) == (1.5, 6, False)
    assert (cpp.DEEP, cpp.Depth.DEEP, cpp.Side.LEFT, cpp.VOLUME, cpp.Tank.VOLUME) == (8, 9, 0, 30, 20)


def test_the_stub_agrees(m, stubtest):
    stubtest(m)


@pytest.mark.once
@pytest.mark.skipif(sys.platform != "linux", reason="NOT TESTED: other C libraries write these macros differently")
def test_the_c_librarys_predicates(ferrule, load, tmp_path):
    ferrule("build", "sys/stat.h", "sys/wait.h", "--only", "S_IS*", "--only", "W*", "-m", "predicates", cwd=tmp_path)
    libc = load(tmp_path, "predicates")
    for mode in (0o40755, 0o100644, 0o120777):
        assert (libc.S_ISDIR(mode), libc.S_ISLNK(mode)) == (stat.S_ISDIR(mode), stat.S_ISLNK(mode))
    for status in (0, 9, 0x300, 0x137F):
        for name in ("WIFEXITED", "WEXITSTATUS", "WIFSIGNALED", "WTERMSIG", "WIFSTOPPED"):
            assert getattr(libc, name)(status) == getattr(os, name)(status)
