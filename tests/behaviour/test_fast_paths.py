"""The shortcuts for common values give what the general paths give, and refuse what those refuse."""

import weakref

import pytest

HEADER = """
#include <string.h>
#define F static inline
typedef struct { double x; int n; float f; char rest[20]; } Mixed;
typedef struct { double x, y; } Point;
typedef struct __attribute__((packed)) { char tag; Point at; } Packed;
typedef struct { const int id; double x; } Fixed;
typedef struct { double cells[100]; } Large;
typedef struct { _Alignas(64) double x; } Aligned;
static const Point ORIGIN = {1, 2};
F size_t measure(const char *text) { return strlen(text); }
F Point plus(Point a, Point b) { return (Point){a.x + b.x, a.y + b.y}; }
F double offset(Point a, int more) { return a.x + more; }
F double optional(Point a) { return a.y; }
F double along(double t, Point a) { return t * a.x; }
F double made_by(Point (*make)(void)) { return make().y; }
F Fixed same_fixed(Fixed value) { return value; }
F Large same_large(Large value) { return value; }
F Aligned same_aligned(Aligned value) { return value; }
F double point_shift(Point *point, int by) { return point->x += by; }
"""
OWNED = """
#include <stdlib.h>
static inline Point *point_new(void) { return calloc(1, sizeof(Point)); }
static inline void point_free(Point *point) { free(point); }
"""
TOML = """
[function.optional]
params.a.default = "ORIGIN"
[function.along]
vectorize = true
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER + OWNED, toml=TOML)


def test_a_nul_is_found_anywhere_in_text_of_any_length(m):
    for size in range(40):
        assert m.measure("\x01" * size) == m.measure("\x7f" * size) == size
        for position in range(size):
            with pytest.raises(ValueError, match="null character"):
                m.measure("a" * position + "\0" + "a" * (size - position - 1))


def test_a_reused_object_keeps_nothing_of_its_last_life(m):
    for _ in range(3):
        old = m.Mixed(1.5, 2, 3.5, b"x" * 20)
        reference = weakref.ref(old)
        del old
        assert reference() is None
        assert bytes(m.Mixed()) == bytes(m.ffi.sizeof(m.Mixed))
        with pytest.raises(OverflowError):
            m.Mixed(1.5, 2**40)
        assert m.Mixed(2, True, 0.5) == m.Mixed(x=2.0, n=1, f=0.5)


def test_an_object_that_was_a_view_gets_storage_of_its_own(m):
    packed = m.Packed(at=m.Point(1, 2))
    for make in (lambda: m.Point(5.0, 6.0), lambda: m.plus(m.Point(), m.Point(5, 6))):
        assert packed.at.x == 1
        assert make() == m.Point(5, 6)
        assert packed.at == m.Point(1, 2)


def test_any_instance_goes_by_value(m):
    class Child(m.Point):
        pass

    for point in (m.Point(1, 2), Child(1, 2), m.ORIGIN, m.Packed(at=m.Point(1, 2)).at):
        assert m.plus(point, point) == m.Point(2, 4)
        assert m.made_by(lambda point=point: point) == m.optional(point) == m.optional() == 2
        assert m.along([2.0, 3.0], point).tolist() == [2, 3]
    for _ in range(2):
        assert m.same_fixed(m.Fixed(3, 4.0)).id == 3
        assert m.same_large(m.Large(range(100))).cells[99] == 99
        assert m.same_aligned(m.Aligned(7.0)).x == 7


def test_wrong_closed_and_const_objects_are_refused(m):
    closed = m.point_new()
    closed.close()
    for function in (m.offset, m.point_shift):
        with pytest.raises(ValueError, match="closed"):
            function(closed, 1)
        for wrong in (None, 1.0, m.Mixed()):
            with pytest.raises(TypeError, match="expected Point"):
                function(wrong, 1)
    with pytest.raises(TypeError, match="may write to"):
        m.ORIGIN.shift(1)


def test_self_is_pinned_for_the_call_and_no_longer(m):
    point = m.point_new()

    class Closing:
        def __index__(self):
            point.close()
            return 1

    with pytest.raises(BufferError):
        point.shift(Closing())
    assert point.shift(2) == 2
    # A copy has been taken by the time that the next argument is converted.
    assert m.offset(point, Closing()) == 3
    assert "closed" in repr(point)
