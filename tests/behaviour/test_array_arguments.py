"""Arrays as arguments: what is used in place, what is copied, what is refused, and paired lengths."""

import array
import ctypes
import inspect

import numpy as np
import pytest

HEADER = """
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#define F static inline
typedef enum { RED, GREEN, BLUE } Color;

F size_t where(const double *x, size_t n) { (void)n; return (size_t)x; }
F void copy(const double *x, double *y, size_t n) { for (size_t i = 0; i < n; i++) y[i] = x[i]; }
F void twice(double *x, int n) { for (int i = 0; i < n; i++) x[i] *= 2; }
F double total(const double *x, size_t n) { double s = 0; while (n--) s += x[n]; return s; }
F float total_f(const float *x, size_t n) { float s = 0; while (n--) s += x[n]; return s; }
F long total_i(const int *x, size_t n) { long s = 0; while (n--) s += x[n]; return s; }
F long total_u8(const uint8_t *x, size_t n) { long s = 0; while (n--) s += x[n]; return s; }
F long total_i8(const int8_t *x, size_t n) { long s = 0; while (n--) s += x[n]; return s; }
typedef double _Complex Z;
F Z total_z(const Z *x, size_t n) { Z s = 0; while (n--) s += x[n]; return s; }
F int last_color(const Color *colors, size_t n) { return (int)colors[n - 1]; }
F size_t byte_count(const void *buf, size_t len) { (void)buf; return len; }
F size_t text_bytes(const void *buf, size_t len) { (void)buf; return len; }
F int pixel_rows(const void *pixels, int h, int w) { (void)pixels; (void)w; return h; }
F int leading(int n, const double *x) { (void)x; return n; }
F int middle(const double *x, int n, double scale) { (void)x; return (int)(n * scale); }
F int tiny(const double *x, unsigned char n) { (void)x; return n; }
F double third(const double x[static 3]) { return x[2]; }
F double last_z(const double points[][3], size_t n) { return points[n - 1][2]; }
F void conjugate(double (*z)[2], size_t n) { while (n--) z[n][1] *= -1; }
F char last_initial(const char names[][4], size_t n) { return names[n - 1][0]; }
F double at(const double *m, int rows, int cols, int i) { (void)rows; (void)cols; return m[i]; }
F double at_f(const double *m, int rows, int cols, int i) { (void)rows; (void)cols; return m[i]; }
F void mark_f(double *m, int rows, int cols) { (void)rows; (void)cols; m[1] = 9; }
F double trace(int n, const double m[n][n]) { double s = 0; for (int i = 0; i < n; i++) s += m[i][i]; return s; }
F double area(const double *x, int w, int h) { return x[w * h - 1]; }
F double peek(double *x, size_t n) { return x[n - 1]; }
F int until_zero(const int *codes) { int n = 0; while (codes[n]) n++; return n; }
F int or_none(const double *x, size_t n) { return x ? (int)n : -1; }

typedef struct { char kind; double mass; } Padded;
typedef struct __attribute__((packed)) { char kind; double mass; } Packed;
typedef struct { Color color; struct { double x; char flag; } inner; float v[2]; char name[4]; } Nested;
F double padded_mass(const Padded *items, size_t n) { return items[n - 1].mass; }
F double packed_mass(const Packed *items, size_t n) { return items[n - 1].mass; }
F void weigh(Padded *items, size_t n) { while (n--) items[n].mass = (double)n; }
F double nested_sum(const Nested *items, size_t n) {
    items += n - 1;
    return items->color + items->inner.x + items->v[1];
}

F double rows_sum(const double *const *grid, int n, int m) {
    double s = 0;
    for (int i = 0; i < n; i++) for (int j = 0; j < m; j++) s += grid[i][j];
    return s;
}
F void rows_fill(double **grid, int n, int m) { for (int i = 0; i < n * m; i++) grid[i / m][i % m] = i; }
F int cube_fill(double ***cube, int a, int b, int c) {
    for (int i = 0; i < a * b * c; i++) cube[i / (b * c)][i / c % b][i % c] = i;
    return a * b * c;
}
F size_t letters(int argc, char **argv) { size_t s = 0; while (argc--) s += strlen(argv[argc]); return s; }
F int words(const char **list) { int n = 0; while (list[n]) n++; return n; }
typedef struct Token Token;
F Token *token(size_t id) { return (Token *)id; }
F size_t last_token(Token **tokens, int n) { return (size_t)tokens[n - 1]; }
"""
TOML = """
[function.text_bytes]
params.buf = { as = "str", shape = ["len"] }
[function.pixel_rows]
params.pixels.shape = ["h", "w"]
[function.at_f]
params.m.order = "F"
[function.mark_f]
params.m.order = "F"
[function.area]
params.x.shape = ["w * h"]
[function.peek]
params.x.dir = "in"
[function.until_zero]
params.codes.terminated = true
[function.or_none]
params.x.nullable = true
[function."rows_*"]
params.grid.shape = ["n", "m"]
[function.cube_fill]
params.cube.shape = ["a", "b", "c"]
[function.words]
params.list.terminated = true
[function.last_token]
params.tokens.shape = ["n"]
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML)


def unaligned(count):
    return np.zeros(count * 8 + 1, np.uint8)[1:].view(np.float64)


def read_only(values):
    values.flags.writeable = False
    return values


@pytest.mark.parametrize(
    "make",
    [
        lambda: np.ones(3),
        lambda: np.ones((1, 3)),
        lambda: np.ones(3).view(np.recarray),
        lambda: array.array("d", [1, 1, 1]),
        lambda: (ctypes.c_double * 3)(1, 1, 1),
        lambda: memoryview(bytearray(np.ones(3))).cast("d"),
    ],
)
def test_a_buffer_is_used_in_place(m, make):
    values = make()
    assert m.where(values) == np.frombuffer(values).ctypes.data
    m.twice(values)
    assert m.total(values) == 6


@pytest.mark.parametrize("dtype", ["?", "i1", "u2", "i4", "i8", "u8", "f2", "f4", "f8", ">f8", ">i2", ">f4", ">i8"])
def test_const_data_is_converted_from_any_layout(m, dtype):
    block = np.arange(24).astype(dtype).reshape(2, 3, 4)
    for source in (block, block.T, block[:, ::-1, ::2], block[1, 1, 1, ...], np.broadcast_to(block[0, 0], (2, 4))):
        out = np.empty(source.size)
        m.copy(source, out)
        assert out.tolist() == source.astype(float).ravel().tolist()


def test_other_sources_of_const_data(m):
    assert m.total([1, 2.5]) == m.total((1, 2.5)) == 3.5
    assert m.total(range(4)) == m.total([[0, 1], [2, 3]]) == 6
    assert m.total([]) == m.total(np.empty((0, 3))) == m.total(unaligned(2)) == 0
    assert m.total_f(np.arange(6, dtype="f4")[::2]) == 6
    assert m.total_z(np.array([1j, 2], ">c8")) == m.total_z([1j, 2]) == 2 + 1j
    floats = m.ffi.new("float", 2)
    floats[1] = 1.5
    assert m.total(floats) == 1.5


def test_unsafe_conversions_are_refused(m):
    class Pair(ctypes.Union):
        _fields_ = (("x", ctypes.c_char * 24),)

    for function, values in [
        (m.total, np.ones(2, complex)),
        (m.total, np.ones(2, object)),
        (m.total, bytes(16)),
        (m.total, (Pair * 2)()),
        (m.total, "12"),
        (m.total, 1.0),
        (m.total, None),
        (m.total_f, np.ones(2)),
        (m.total_i, np.ones(2, np.int64)),
        (m.total_i, [1.5]),
        (m.total_u8, np.array([-1], np.int8)),
        (m.total_i8, np.array([200], np.uint8)),
    ]:
        with pytest.raises(TypeError, match=rf"{function.__name__}\(\) argument 'x'"):
            function(values)
    with pytest.raises(OverflowError, match="item 1"):
        m.total_i([1, 2**31])
    with pytest.raises(ValueError, match="item 1"):
        m.total([[1, 2], [3]])


def test_plain_bytes_and_enums_have_no_sign(m):
    assert m.total_i8(b"\xff") == m.total_i8(bytearray(b"\xff")) == -1
    assert m.last_color(np.array([0, 2], np.int32)) == m.last_color(np.array([0, 2], np.uint32)) == m.BLUE


@pytest.mark.parametrize(
    ("values", "error", "text"),
    [
        ([1.0], TypeError, "writable array of double"),
        (np.ones(2, "f4"), TypeError, "float32"),
        (np.ones(2, ">f8"), TypeError, "byte-swapped"),
        (read_only(np.ones(2)), TypeError, "read-only"),
        (np.ones(4)[::2], ValueError, "contiguous"),
        (np.ones((2, 2), order="F"), ValueError, "contiguous"),
        (unaligned(2), ValueError, "aligned"),
    ],
)
def test_writable_data_is_never_copied(m, values, error, text):
    with pytest.raises(error, match=text):
        m.twice(values)


def test_dir_in_allows_a_copy(m):
    assert m.peek([1, 2]) == m.peek(read_only(np.array([1.0, 2]))) == 2


def test_void_is_measured_in_bytes(m):
    assert m.byte_count(np.ones((2, 3))) == 48
    assert m.text_bytes("é") == 2
    assert m.pixel_rows(np.zeros((4, 3), np.uint8)) == 4


def test_where_a_length_goes(m):
    assert str(inspect.signature(m.total)) == "(x, n=None)"
    assert str(inspect.signature(m.leading)) == "(x, *, n=None)"
    assert str(inspect.signature(m.middle)) == "(x, scale, *, n=None)"
    assert (m.leading([1, 2, 3]), m.leading([1, 2, 3], n=2), m.middle([1, 2], 10)) == (3, 2, 20)
    assert (m.total([1, 2, 4], 2), m.total([1, 2, 4], None), m.total([1], n=0)) == (3, 7, 0)


def test_lengths_are_checked(m):
    with pytest.raises(
        ValueError, match=r"at least 3 elements, got 2.*params\.x\.shape = \[\] under \[function\.total\]"
    ):
        m.total([1, 2], 3)
    for size in (1, 3):
        with pytest.raises(ValueError, match=f"argument 'y': expected 2 elements, got {size}"):
            m.copy([1, 2], np.zeros(size))
    longer = np.zeros(3)
    m.copy([1, 2], longer, 2)
    assert longer.tolist() == [1, 2, 0]
    with pytest.raises(ValueError, match="negative"):
        m.twice(longer, -1)
    assert m.tiny(np.zeros(255)) == 255
    with pytest.raises(OverflowError, match="256, does not fit in unsigned char"):
        m.tiny(np.zeros(256))


def test_a_pointer_has_no_length_and_null_has_zero(m):
    values = np.ones(2)
    pointer = m.ffi.cast("double", values.ctypes.data)
    assert m.total(pointer, 2) == 2
    with pytest.raises(TypeError, match="has to be given"):
        m.total(pointer)
    assert (m.or_none(None), m.or_none([]), m.total(m.ffi.NULL)) == (-1, 0, 0)


def test_a_complex_array_serves_for_pairs(m):
    values = np.array([1 + 2j, 3 - 4j])
    m.conjugate(values)
    assert values.tolist() == [1 - 2j, 3 + 4j]
    for function, wrong in [(m.conjugate, values.astype(np.complex64)), (m.last_z, values)]:
        with pytest.raises(TypeError, match="expected an array of double"):
            function(wrong)


def test_extents_in_the_type(m):
    assert m.third([1, 2, 3, 4]) == 3
    assert m.last_z(np.arange(6.0).reshape(2, 3)) == m.last_z([[0, 1, 2], [3, 4, 5]]) == 5
    assert m.trace(np.eye(3)) == 3
    assert m.last_initial(["ab", "cd"]) == m.last_initial(np.array([b"ab", b"cd"], "S4")) == "c"
    for function, values in [(m.third, [1, 2]), (m.last_z, np.ones((3, 2))), (m.trace, np.ones((2, 3)))]:
        with pytest.raises(ValueError, match="expected"):
            function(values)


def test_a_product_of_extents_cannot_wrap(m):
    assert m.area([1, 2, 3, 4], 2, 2) == 4
    with pytest.raises(ValueError, match="4294967296 elements"):
        m.area([1], 65536, 65536)


def test_matrices_in_both_orders(m):
    matrix = np.arange(6.0).reshape(2, 3)
    for source in (matrix, np.asfortranarray(matrix), matrix.tolist()):
        assert (m.at(source, 1), m.at_f(source, 1)) == (1, 3)
    assert m.at(matrix.ravel(), 5, rows=2, cols=3) == m.at(matrix, 2, rows=1) + 3
    with pytest.raises(ValueError, match=r"expected shape \(2, 2\), got \(2, 3\)"):
        m.at(matrix, 0, cols=2)
    with pytest.raises(ValueError, match=r"got \(2, 3, 1\)"):
        m.at(matrix[..., None], 0)
    with pytest.raises(ValueError, match="Fortran order"):
        m.mark_f(matrix)
    m.mark_f(matrix.T)
    assert matrix[0, 1] == 9


def test_a_terminator_is_appended(m):
    assert m.until_zero([4, 5]) == m.until_zero(np.array([4, 5, 6], np.intc)[:2]) == 2


def test_record_arrays(m):
    fields = [("kind", "i1"), ("mass", "f8")]
    padded, packed = np.zeros(3, np.dtype(fields, align=True)), np.ones(3, fields)
    m.weigh(padded)
    assert padded["mass"].tolist() == [0, 1, 2]
    assert (m.padded_mass(padded), m.padded_mass(padded[::-1]), m.packed_mass(packed)) == (2, 0, 1)
    assert m.padded_mass([m.Padded(), m.Padded(mass=4)]) == m.padded_mass(m.Padded(mass=4)) == 4

    inner = np.dtype([("x", "f8"), ("flag", "i1")], align=True)
    written = np.dtype([("color", "i4"), ("inner", inner), ("v", "f4", 2), ("name", "S4")], align=True)
    for dtype in (written, m.ffi.dtype(m.Nested)):
        items = np.zeros(2, dtype)
        items["color"], items["inner"]["x"], items["v"] = 1, 10, (0, 100)
        assert m.nested_sum(items) == 111


@pytest.mark.parametrize(
    "dtype",
    [
        [("kind", "i1"), ("mass", "f8")],
        {"names": ["kind", "mass"], "formats": ["i1", "f8"], "offsets": [0, 4], "itemsize": 16},
        {"names": ["kind", "mass"], "formats": ["i1", ">f8"], "offsets": [0, 8]},
        {"names": ["kind", "mass"], "formats": ["i1", "i8"], "offsets": [0, 8]},
        {"names": ["mass"], "formats": ["f8"], "offsets": [8]},
        "c16",
    ],
)
def test_a_record_array_of_another_layout_is_refused(m, dtype):
    with pytest.raises(TypeError, match=r"ffi\.dtype\(Padded\)"):
        m.padded_mass(np.zeros(2, dtype))


def test_lists_of_arrays(m):
    assert m.rows_sum([[1, 2], np.array([3, 4])]) == m.rows_sum(np.array([[1.0, 2], [3, 4]])) == 10
    assert m.rows_sum([]) == 0
    assert m.rows_sum([[1, 2], [3]], m=1) == 4
    with pytest.raises(ValueError, match="different lengths"):
        m.rows_sum([[1, 2], [3]])
    rows = [np.zeros(2), array.array("d", [0, 0])]
    m.rows_fill(rows)
    assert [list(row) for row in rows] == [[0, 1], [2, 3]]
    with pytest.raises(TypeError, match="item 1"):
        m.rows_fill([np.zeros(2), [0.0, 0.0]])


def test_three_levels(m):
    cube = np.zeros((2, 3, 4))
    assert m.cube_fill(cube) == 24
    assert cube.ravel().tolist() == list(range(24))
    assert m.cube_fill([[]]) == 0
    with pytest.raises(ValueError, match="different lengths"):
        m.cube_fill([[np.zeros(2)], [np.zeros(1)]])


def test_lists_of_strings_and_handles(m):
    assert (m.letters(["ab", b"c", "é"]), m.words(("a", "b")), m.words([])) == (5, 2, 0)
    for wrong in ("abc", ["a", None]):
        with pytest.raises(TypeError, match="argument 'argv'"):
            m.letters(wrong)
    assert m.last_token([m.token(8), m.token(16)]) == 16


def test_the_stub(m, stubtest):
    stubtest(m)
