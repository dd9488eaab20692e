"""The members of `ffi` that describe types, and raw Pointers and Arrays."""

import errno
import pickle
import struct

import numpy as np
import pytest

HEADER = """
    #include <errno.h>
    #include <stddef.h>
    #include <stdint.h>
    typedef enum __attribute__((packed)) mode { SLOW, FAST } Mode;
    typedef struct Hidden Hidden;
    typedef unsigned long Count;
    struct entry {
        char tag; union { int16_t pair[2]; double real; } value; char name[3]; int class; unsigned bit : 1;
    };
    enum { REAL_AT = offsetof(struct entry, value.real), ENTRY_SIZE = sizeof(struct entry) };

    static inline double *numbers(void) { static double values[3]; return values; }
    static inline const double *const_numbers(void) { return numbers(); }
    static inline void *untyped(void) { return numbers(); }
    static inline double first(const double *p) { return *p; }
    static inline void increment(Count *counter) { ++*counter; }
    static inline void name_into(const char **out) { *out = "named"; }
    static inline int negate(int value) { return -value; }
    static inline int (*negation(void))(int) { return negate; }
    static inline int fail_with(int code) { errno = code; return -1; }
    static inline int refuse(void) { return 5; }
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml='[function.refuse]\nerror.when = "result != 0"')


@pytest.fixture
def ffi(m):
    return m.ffi


def test_type_names(m, ffi):
    long = struct.calcsize("l")
    sizes = {"char": 1, "long unsigned int": long, "const Count": long, "double complex": 16, "unsigned __int128": 16}
    sizes |= {"Hidden *": 8, "char *[3]": 24, "int16_t[2][3]": 12, "Mode": 1, "enum mode": 1, "mode": 1, m.Mode: 1}
    sizes |= dict.fromkeys(["struct entry", "entry", m.entry], m.ENTRY_SIZE)
    assert {name: ffi.sizeof(name) for name in sizes} == sizes
    assert (ffi.alignof(m.entry), ffi.sizeof(m.entry()), ffi.sizeof(ffi.new("int", 3))) == (8, m.ENTRY_SIZE, 12)


@pytest.mark.parametrize("name", ["", "nonsense", "int[", "int[-1]", "int x", "long long long", "int\0", "x" * 999])
def test_unknown_type_names(ffi, name):
    with pytest.raises(ValueError):
        ffi.sizeof(name)


def test_types_with_no_size(m, ffi):
    for unsized in (m.Hidden, "void", int, 5):
        with pytest.raises(TypeError):
            ffi.new(unsized)


def test_offsetof(m, ffi):
    assert ffi.offsetof(m.entry, "value.real") == ffi.offsetof("struct entry", "value.pair[1]") - 2 == m.REAL_AT
    assert ffi.offsetof(m.entry, "class") == ffi.offsetof(m.entry, "class_")
    for path in ("", "nothing", "value.pair[2]", "tag.x", "bit", "value."):
        with pytest.raises(ValueError):
            ffi.offsetof(m.entry, path)


def test_descriptions_agree(m, ffi):
    fields = ffi.fields(m.entry)
    assert [(field.name, field.type, field.offset) for field in fields[2:4]] == [
        ("name", "char[3]", 16),
        ("class_", "int", 20),
    ]
    assert ffi.format(m.entry) == memoryview(m.entry()).format
    assert ffi.format("uint16_t") == "H"
    for dtype in (ffi.dtype(m.entry), np.asarray(m.entry()).dtype):
        assert dtype.itemsize == m.ENTRY_SIZE
        assert [dtype.fields[field.name][1] for field in fields[:4]] == [field.offset for field in fields[:4]]


def test_asdict(m, ffi):
    entry = m.entry("t", {"real": 0.0}, "ab", 3, 1)
    plain = {"tag": "t", "value": {"pair": [0, 0], "real": 0.0}, "name": "ab", "class_": 3, "bit": 1}
    assert ffi.asdict(entry) == plain
    assert m.entry(**plain) == entry


def test_pointers(m, ffi):
    pointer = m.numbers()
    pointer[0], pointer[2] = 1.5, 3
    assert (pointer.type, m.const_numbers().type, m.untyped().type) == ("double", "const double", "void")
    assert (m.first(pointer), m.first(pointer + 2), (2 + pointer)[-2]) == (1.5, 3, 1.5)
    assert pointer.view(3) == [1.5, 0, 3]
    assert len(m.untyped().view(24)) == 24
    assert isinstance(pointer, ffi.Pointer) and pointer and not ffi.NULL
    assert len({pointer, m.numbers(), pointer + 1}) == 2
    assert m.negation()(4) == -4


def test_what_a_pointer_refuses(m, ffi):
    attempts = [
        lambda: list(m.numbers()),
        lambda: len(m.numbers()),
        lambda: m.untyped()[0],
        lambda: m.first(m.untyped()),
        lambda: m.increment(m.numbers()),
        lambda: m.const_numbers().__setitem__(0, 1),
        lambda: m.numbers()(),
        lambda: m.numbers() + m.numbers(),
        ffi.Pointer,
    ]
    for attempt in attempts:
        with pytest.raises(TypeError):
            attempt()
    for attempt in (lambda: ffi.NULL[0], lambda: ffi.NULL.view(1), lambda: m.numbers().view(-1)):
        with pytest.raises(ValueError):
            attempt()


def test_new_serves_as_an_output(m, ffi):
    counter, name = ffi.new("Count"), ffi.new("const char *")
    m.increment(counter)
    assert name[0] is None
    m.name_into(name)
    assert (counter[0], name[0]) == (1, "named")


def test_arrays(ffi):
    array = ffi.new("int16_t", 5)
    array[:] = range(5)
    array[1:3][0] = 9
    array[1:] = array[:-1]
    assert (list(array), array[-1], array[::-2], 9 in array) == ([0, 0, 9, 2, 3], 3, [3, 9, 0], True)
    assert np.asarray(array).ctypes.data == ffi.address(array)
    assert repr(array) == "<Array of int16_t [0, 0, 9, 2, 3]>"
    for outside in (lambda: array[5], lambda: array[-6], lambda: (array + 4)[1], lambda: array + 6):
        with pytest.raises(IndexError):
            outside()
    for attempt in (lambda: array.view(6), lambda: array.__setitem__(slice(2), [1]), lambda: ffi.new("int", -1)):
        with pytest.raises(ValueError):
            attempt()
    with pytest.raises((MemoryError, OverflowError)):
        ffi.new("double", 2**62)


def test_string(ffi):
    text = ffi.new("char", 4)
    text[:] = b"a\0bc"
    assert (ffi.string(text), ffi.string(text, 3), ffi.string(text + 2)) == ("a", "a\0b", "bc")
    with pytest.raises(ValueError):
        ffi.string(text, 5)


def test_errno(m, ffi):
    m.fail_with(errno.EDOM)
    with pytest.raises(FileNotFoundError), open("/no/such/file"):
        pass
    assert ffi.errno() == errno.EDOM


def test_an_error_can_cross_processes(m, ffi):
    with pytest.raises(ffi.Error) as raised:
        m.refuse()
    loaded = pickle.loads(pickle.dumps(raised.value))
    assert (type(loaded), loaded.code, str(loaded)) == (ffi.Error, 5, "refuse() failed with 5")
