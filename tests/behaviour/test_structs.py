"""Structs and unions as values: fields, views, layout, copies, pickles, subclasses and other modules."""

import copy
import gc
import inspect
import pickle
import struct
import sys
import weakref
from pathlib import Path

import numpy as np
import pytest

SHARED = """
    #include <stdbool.h>
    #include <stddef.h>
    #include <stdint.h>
    typedef struct { int32_t x; float y; } Point;
    typedef struct Handle Handle;
    static inline float point_sum(const Point *p) { return p->x + p->y; }
    static inline Point point_moved(Point p, int dx) { p.x += dx; return p; }
    static inline Handle *handle_at(size_t address) { return (Handle *)address; }
    static inline size_t handle_address(Handle *h) { return (size_t)h; }
"""
HEADER = f"""{SHARED}
    typedef enum {{ LOW, HIGH }} Level;
    typedef struct {{
        Point corners[2];
        short grid[2][3];
        char name[6];
        wchar_t wide[3];
        char words[2][4];
        union {{ uint32_t word; uint8_t octets[4]; }};
        struct {{ char grade; long double exact; }} inner;
        const int fixed;
    }} Shape;
    #define shape_grade inner.grade
    typedef struct {{
        int small : 3; uint64_t all : 64; bool flag : 1; Level level : 1; char gap; const int seal : 2;
    }} Bits;
    typedef struct __attribute__((packed)) {{ char tag; Point point; }} Packed;
    typedef struct {{ _Alignas(64) char byte; }} Line;
    typedef struct page {{ char byte; }} Page __attribute__((aligned(256)));
    typedef struct {{ char tag; double value; }} Padded;
    typedef struct {{ char big[100000]; }} Big;
    typedef struct {{}} Empty;
    typedef struct {{ const char *text; }} Note;
    typedef struct {{ int length; int items[]; }} Flexible;
    typedef struct {{ int limbs; }} Number[1];
    typedef struct {{ int only; }} Twin;
    static inline Line line_next(Line line) {{ line.byte++; return line; }}
    static inline int number_limbs(Number n) {{ return n->limbs; }}
    static inline int twin_get(Twin *t) {{ return t->only; }}
"""
# Point(1, 2.5) as version 1 of the format has it on a little-endian machine. Every later ferrule has to load this.
STORED = (
    b"\x80\x04\x953\x00\x00\x00\x00\x00\x00\x00\x8c\x06shapes\x94\x8c\x05Point\x94\x93\x94)"
    b"\x81\x94(K\x01\x8a\x08^\x94\xd2_\xc2\x92\xeerC\x08\x01\x00\x00\x00\x00\x00 @\x94Nt\x94b."
)


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, name="shapes")


@pytest.fixture(scope="module")
def other(bind):
    """Has the same Point, and another Twin."""
    return bind(SHARED + "typedef struct { float only; } Twin;", name="shapes_too")


def test_construction(m):
    assert (m.Point().x, m.Point(1).y, m.Point(y=2).y) == (0, 0, 2)
    assert bytes(m.Big()) == bytes(100000)
    assert repr(m.Point(1, y=2)) == "Point(x=1, y=2.0)"
    assert str(inspect.signature(m.Point)) == "(x=0, y=0.0)"
    assert (repr(m.Empty()), bytes(m.Empty())) == ("Empty()", b"")
    for args, keywords in (((1, 2, 3), {}), ((1,), {"x": 1}), ((), {"z": 1})):
        with pytest.raises(TypeError, match=r"Point\(\)"):
            m.Point(*args, **keywords)
    with pytest.raises(TypeError, match=r"Point\.x: expected int, got str"):
        m.Point("1")
    with pytest.raises(TypeError, match="incomplete"):
        m.Handle()


def test_equality_ignores_padding(m):
    noisy = m.Padded.from_bytes(b"a" + b"\xff" * 7 + struct.pack("d", 2))
    assert noisy == m.Padded("a", 2) != m.Padded("a", 3)
    assert m.Point() != m.Padded()
    with pytest.raises(TypeError):
        hash(noisy)


def test_views_are_live_and_keep_their_parent(m):
    shape = m.Shape()
    corner, row, parent = shape.corners[1], shape.grid[1], weakref.ref(shape)
    corner.x, row[2] = 5, -7
    assert (shape.corners[-1].x, shape.grid) == (5, [[0, 0, 0], [0, 0, -7]])
    del shape
    gc.collect()
    assert parent().corners[1] == corner
    del corner, row
    assert parent() is None


def test_assignment_copies_all_or_nothing(m):
    shape, point = m.Shape(grid=np.arange(6).reshape(2, 3)), m.Point(1, 2)
    shape.corners = [point, {"x": 3}]
    point.x = 9
    assert shape.corners == [m.Point(1, 2), m.Point(3)]
    for wrong in ([[9, 9, 9], [9, 9, "9"]], [[9, 9, 9]], [[9, 9, 9], [9, 9, 2**15]]):
        with pytest.raises((TypeError, ValueError, OverflowError), match=r"Shape\.grid"):
            shape.grid = wrong
    assert shape.grid.tolist() == [[0, 1, 2], [3, 4, 5]]


def test_character_arrays(m):
    wide = "🐍" if sys.platform == "win32" else "🐍é"
    shape = m.Shape(name="Zoë", wide=wide, words=["ab", "c"])
    assert (shape.name, shape.wide, list(shape.words)) == ("Zoë", wide, ["ab", "c"])
    shape.name = b"sixsix"
    assert shape.name == "sixsix"
    for wrong in ("sixsix", "ééé", "a\0b"):
        with pytest.raises(ValueError, match=r"Shape\.name"):
            shape.name = wrong


def test_anonymous_members_are_flattened(m):
    assert bytes(m.Shape(word=0x01020304).octets) == struct.pack("I", 0x01020304)


def test_a_macro_for_a_member_is_an_attribute(m):
    shape = m.Shape()
    shape.shape_grade = "A"
    assert shape.inner.grade == shape.shape_grade == "A"
    assert m.ffi.offsetof(m.Shape, "shape_grade") == m.ffi.offsetof(m.Shape, "inner.grade")
    assert "shape_grade" not in m.ffi.asdict(shape)


def test_a_const_field_is_set_only_by_the_constructor(m):
    shape = m.Shape(fixed=3)
    with pytest.raises(AttributeError, match="const"):
        shape.fixed = 4
    assert shape.fixed == 3
    with pytest.raises(AttributeError, match="const"):
        m.Bits().seal = 1
    assert [(bits.small, bits.seal) for bits in (m.Bits(3, seal=1), m.Bits(-1, seal=-2))] == [(3, 1), (-1, -2)]


def test_bit_fields(m):
    bits = m.Bits(-4, 2**64 - 1, True, m.HIGH)
    assert (bits.small, bits.all) == (-4, 2**64 - 1)
    assert bits.flag is True and bits.level is m.HIGH
    for name, value in (("small", 4), ("small", -5), ("all", -1), ("level", 2)):
        with pytest.raises(OverflowError, match=f"Bits.{name}"):
            setattr(bits, name, value)
    # On Windows, bit-fields of different types share no unit.
    offsets = [0, 8, 16, 20, 24, 28] if sys.platform == "win32" else [0, 8, 16, 16, 17, 18]
    assert [field.offset for field in m.ffi.fields(m.Bits)] == offsets


def test_packed(m):
    packed = m.Packed("t", m.Point(1, 2))
    assert bytes(packed) == struct.pack("=cif", b"t", 1, 2)
    assert m.point_moved(packed.point, 1) == m.Point(2, 2)
    with pytest.raises(ValueError, match="aligned"):
        m.point_sum(packed.point)


def test_over_aligned(m):
    class Sub(m.Line):
        pass

    lines = [m.Line(), Sub(), m.line_next(m.Line()), copy.copy(m.Line()), m.ffi.new(m.Line, 3)]
    assert [m.ffi.address(line) % 64 for line in lines] == [0] * 5
    assert {m.ffi.address(page) % 256 for page in [m.Page() for _ in range(9)]} == {0}


def test_a_flexible_member_reaches_as_far_as_its_memory(m):
    with pytest.raises(IndexError):
        m.Flexible().items[0]
    roomy = m.ffi.cast(m.Flexible, bytearray(12))
    roomy.items[1] = 5
    assert list(roomy.items.view(2)) == [0, 5]


def test_an_array_of_one_struct_names_its_class(m):
    assert m.number_limbs(m.Number(3)) == m.Number(3).limbs == 3


def test_buffer(m):
    point = m.Point(1, 2)
    np.asarray(point)["y"] = 4
    memoryview(point).cast("B")[:4] = struct.pack("i", 3)
    assert point == m.Point(3, 4) == m.Point.from_bytes(bytearray(point))


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickle(m, protocol):
    shape = m.Shape(name="box", word=7, fixed=1, inner={"exact": 0.5})
    assert pickle.loads(pickle.dumps([shape, shape.inner], protocol)) == [shape, shape.inner]


def test_a_stored_pickle_still_loads(m):
    assert pickle.loads(STORED) == m.Point(1, 2.5)
    assert pickle.dumps(m.Point(1, 2.5), 4) == STORED


def test_a_pickle_of_another_layout_is_refused(m, other):
    state = other.Twin(1).__reduce__()[2]
    with pytest.raises(ValueError, match="another layout"):
        m.Twin().__setstate__(state)
    for damaged in (None, (2, *state[1:]), (*state[:3], "attributes")):
        with pytest.raises(ValueError, match="damaged"):
            other.Twin().__setstate__(damaged)


def test_a_copy_of_a_view_is_independent(m):
    shape = m.Shape()
    for duplicate in (copy.copy, copy.deepcopy):
        duplicate(shape.corners[0]).x = 1
    assert shape == m.Shape()


def test_pointers_are_not_copied_or_pickled(m):
    assert not hasattr(m.Note, "from_bytes")
    for value in (m.Note("a"), m.handle_at(8), m.ffi.new("int")):
        for attempt in (copy.copy, pickle.dumps):
            with pytest.raises(TypeError, match="pointer"):
                attempt(value)


def test_subclasses(m):
    class Named(m.Point):
        def __init__(self, name):
            super().__init__(y=len(name))
            self.name = name

    class Slotted(m.Point):
        __slots__ = ("tags", "unset")

    named, slotted = copy.deepcopy(Named("abc")), Slotted(1)
    assert (type(named), named.name, named.sum(), repr(named)) == (Named, "abc", 3, "Named(x=0, y=3.0)")
    slotted.tags = ["a"]
    assert copy.copy(slotted).tags is slotted.tags
    assert (copy.deepcopy(slotted).tags, hasattr(copy.copy(slotted), "unset")) == (["a"], False)
    assert type(Slotted.from_bytes(bytes(8))) is Slotted
    for bases in ((m.Point, m.Padded), (m.Handle,)):
        with pytest.raises(TypeError):
            type("Impossible", bases, {})


def test_handles_are_equal_by_address(m):
    assert len({m.handle_at(8), m.handle_at(8), m.handle_at(16)}) == 2
    assert m.handle_at(0) is None


def test_modules_share_equal_types(m, other):
    assert other.point_sum(m.Point(1, 2)) == 3
    assert other.point_moved(m.Point(), 1) == m.Point(1)
    assert m.Packed(point=other.Point(4)).point.x == 4
    with pytest.raises(TypeError, match=r"expected Twin, got shapes_too\.Twin"):
        m.twin_get(other.Twin())


def test_modules_from_one_header_share_handles(m, ferrule, load, tmp_path):
    ferrule("build", Path(m.__file__).with_name("shapes.h"), "-m", "shapes_again", "--only", "handle_*", "-o", tmp_path)
    assert load(tmp_path, "shapes_again").handle_address(m.handle_at(8)) == 8
