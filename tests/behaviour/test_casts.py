"""ffi.cast and ffi.own, with the real pointers of other bindings."""

import ctypes
import gc
import weakref

import cffi
import pytest

HEADER = """
#include <stddef.h>
typedef struct { int x, y; } Pair;
typedef struct { size_t type; } TypeClass;
typedef struct { TypeClass *g_class; unsigned ref_count; } Instance;
typedef struct { char *str; size_t len; } String;
typedef int (*Unary)(int);
typedef struct { Unary run; } Ops;
void *grab(size_t size);
void give_back(void *block);
int live(void);
int apply(Unary f, int x);
"""
SOURCE = """
#include <stdlib.h>
static int count;
void *grab(size_t size) { count++; return calloc(1, size); }
void give_back(void *block) { count--; free(block); }
int live(void) { return count; }
int apply(Unary f, int x) { return f(x); }
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, SOURCE)


@pytest.fixture
def gi():
    return pytest.importorskip("gi.repository", reason="PyGObject is not installed for this Python (python3-gi)")


def test_an_integer(m):
    pair = m.Pair(1, 2)
    m.ffi.cast(m.Pair, m.ffi.address(pair)).y = 5
    assert (pair.y, m.ffi.cast("int", m.ffi.address(pair))[1]) == (5, 5)
    assert m.ffi.cast(m.Pair, 0) is m.ffi.cast(m.Pair, m.ffi.NULL) is None


@pytest.mark.parametrize("value", [1.5, "text", object()])
def test_what_is_no_pointer_is_refused(m, value):
    with pytest.raises(TypeError):
        m.ffi.cast(m.Pair, value)


def test_memory_that_is_too_small_or_read_only(m):
    with pytest.raises(ValueError, match="8 bytes"):
        m.ffi.cast(m.Pair, bytearray(7))
    with pytest.raises(TypeError, match="const"):
        m.ffi.cast(m.Pair, bytes(8)).x = 1


@pytest.mark.parametrize(
    "point", [ctypes.pointer, ctypes.byref, lambda x: ctypes.cast(x, ctypes.c_void_p), lambda x: x]
)
def test_ctypes(m, point):
    numbers = (ctypes.c_int * 2)(3, 4)
    pair, alive = m.ffi.cast(m.Pair, point(numbers)), weakref.ref(numbers)
    del numbers
    gc.collect()
    assert (alive() is not None, pair.x, pair.y) == (True, 3, 4)


def test_null_from_other_bindings(m):
    for null in (ctypes.c_void_p(), ctypes.POINTER(ctypes.c_int)(), cffi.FFI().NULL):
        assert m.ffi.cast(m.Pair, null) is None


def test_cffi(m):
    ffi = cffi.FFI()
    ffi.cdef("typedef struct { int x, y; } Pair;")
    pairs = [m.ffi.cast(m.Pair, ffi.new(kind, [3, 4])) for kind in ("Pair *", "int[]")]
    pairs.append(m.ffi.cast(m.Pair, ffi.new("Pair *", [3, 4])[0]))
    gc.collect()
    assert pairs == [m.Pair(3, 4)] * 3


@pytest.mark.parametrize("name", [None, b"some.name"])
def test_a_capsule(m, name):
    signature = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p)
    pair = m.Pair(3, 4)
    capsule = signature(("PyCapsule_New", ctypes.pythonapi))(m.ffi.address(pair), name, None)
    assert m.ffi.cast(m.Pair, capsule) == pair


def test_a_gobject(m, gi):
    from gi.repository import GObject

    instance = m.ffi.cast(m.Instance, GObject.Object())
    gc.collect()
    assert (instance.ref_count, instance.g_class.type) == (1, hash(GObject.TYPE_OBJECT))


def test_a_boxed_struct(m, gi):
    from gi.repository import GLib

    boxed = GLib.String()
    boxed.append("boxed")
    string = m.ffi.cast(m.String, boxed)
    del boxed
    assert (string.str, string.len) == ("boxed", 5)


def test_a_foreign_function_lives_as_long_as_the_field_that_holds_it(m):
    function = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int)(lambda x: x + 1)
    ops, alive = m.Ops(run=m.ffi.cast("Unary", function)), weakref.ref(function)
    del function
    gc.collect()
    assert alive() is not None
    assert m.apply(ops.run, 1) == 2
    del ops
    gc.collect()
    assert alive() is None


def test_own_frees_after_the_last_view(m):
    view = m.ffi.cast("int", m.ffi.own(m.grab(8), m.give_back)).view(2)
    assert (m.live(), list(view)) == (1, [0, 0])
    del view
    assert m.live() == 0


def test_own_with_a_python_function(m):
    seen = []
    with m.ffi.own(m.ffi.cast("int", m.grab(8)), lambda p: seen.append(p[0]) or m.give_back(p)) as block:
        block[0] = 7
    block.close()
    assert (seen, m.live()) == ([7], 0)


def test_own_refuses_what_would_be_freed_twice(m):
    block = m.ffi.own(m.grab(8), m.give_back)
    for value in (block, m.ffi.cast(m.Pair, block), block + 1, m.Pair(), m.ffi.new("int")):
        with pytest.raises(ValueError):
            m.ffi.own(value, m.give_back)
    with pytest.raises(TypeError):
        m.ffi.own(block, lambda: None)
    block.close()
    assert m.live() == 0
