"""Pointer fields as arrays, the fields that measure them, and flexible array members."""

import array
import gc

import numpy as np
import pytest

HEADER = """
#include <stdlib.h>
#define F static inline
#if defined(__has_attribute) && __has_attribute(counted_by)
#define COUNTED_BY(n) __attribute__((counted_by(n)))
#else
#define COUNTED_BY(n)
#endif
typedef struct { double *data; unsigned char n; } Vec;
F double vec_last(const Vec *v) { return v->data[v->n - 1]; }
typedef struct { int n; const double *x, *y; } Curve;
typedef struct { int n; const int *starts; const double *diagonal; } Sparse;
typedef struct { int rows, cols; double *c, *f; } Matrix;
typedef struct { int rows, cols; double **cells; } Grid;
typedef struct { int argc; char **argv; const char **env; const void *payload; size_t size; } Command;
typedef struct { int n; } Header;
typedef struct { Header *header; int *values; } Indirect;
typedef struct Link { int value; struct Link *next; } Link;
typedef struct { Link *head; } Chain;
typedef struct { int count; short items[] COUNTED_BY(count); } Packet;
F Packet *packet_new(int count) {
    Packet *p = malloc(sizeof *p + sizeof(short) * (size_t)count);
    for (p->count = count; count--;) p->items[count] = (short)count;
    return p;
}
F void packet_free(Packet *p) { free(p); }
"""
TOML = """
[type.Vec]
fields.data.shape = ["n"]
[type.Curve]
fields.x.shape = ["n"]
fields.y = { shape = ["n"], as = "list" }
[type.Sparse]
fields.starts.shape = ["n + 1"]
fields.diagonal.shape = ["n"]
[type.Matrix]
fields.c = { shape = ["rows", "cols"], as = "array" }
fields.f = { shape = ["rows", "cols"], order = "F" }
[type.Grid]
fields.cells.shape = ["rows", "cols"]
[type.Command]
fields.argv.shape = ["argc"]
fields.env.terminated = true
fields.payload = { shape = ["size"], as = "bytes" }
[type.Indirect]
fields.values.shape = ["header->n"]
[type.Chain]
fields.head.next = "next"
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML)


def test_storing_an_array_sets_its_length(m):
    values = np.arange(3.0)
    vec = m.Vec(data=values)
    assert (vec.n, m.vec_last(vec)) == (3, 2)
    vec.data[0] = 5
    np.asarray(vec.data)[1] = 6
    assert values.tolist() == [5, 6, 2]
    vec.data = None
    assert (vec.n, vec.data) == (0, None)


def test_a_view_outlasts_what_the_field_held(m):
    vec = m.Vec(array.array("d", [1, 2]))
    view = vec.data
    vec.data = np.zeros(1)
    del vec
    gc.collect()
    assert list(view) == [1, 2]


def test_a_length_cannot_outgrow_its_array(m):
    vec = m.Vec(np.arange(3.0), 2)
    assert list(vec.data) == [0, 1]
    with pytest.raises(ValueError, match=r"Vec\.n: 'data' would need 4 elements, but holds 3"):
        vec.n = 4
    with pytest.raises(OverflowError):
        vec.data = np.zeros(256)
    assert (vec.n, list(vec.data)) == (2, [0, 1])


def test_arrays_that_share_a_length(m):
    curve = m.Curve(x=[1, 2], y=[3, 4, 5])
    assert (curve.n, curve.y) == (2, [3, 4])
    with pytest.raises(ValueError, match="at least 2"):
        curve.x = [1]
    with pytest.raises(TypeError):
        curve.x[0] = 0


def test_a_new_length_must_suit_the_other_arrays(m):
    sparse = m.Sparse(starts=[0, 1, 2], diagonal=[1, 2])
    with pytest.raises(ValueError, match="'starts' would need 4"):
        sparse.diagonal = [1, 2, 3]
    assert (sparse.n, list(sparse.diagonal)) == (2, [1, 2])


def test_matrices(m):
    values = np.arange(6.0).reshape(2, 3)
    matrix = m.Matrix(c=values, f=np.asfortranarray(values))
    assert (matrix.rows, matrix.cols) == (2, 3)
    assert np.shares_memory(matrix.c, values)
    assert matrix.c.tolist() == matrix.f.tolist() == values.tolist()


def test_rows(m):
    rows = [np.zeros(2), np.ones(2)]
    grid = m.Grid(cells=rows)
    grid.cells[0][1] = 7
    assert (grid.rows, grid.cols, rows[0][1]) == (2, 2, 7)
    for name in ("rows", "cols"):
        with pytest.raises(ValueError, match="would need 3"):
            setattr(grid, name, 3)


def test_strings_and_bytes(m):
    command = m.Command(argv=["ls", "é"], env=["A=1"], payload=b"a\0b")
    gc.collect()
    assert (command.argc, command.argv, command.env) == (2, ["ls", "é"], ["A=1"])
    assert (command.size, command.payload) == (3, b"a\0b")


def test_the_shape_of_null_is_not_computed(m):
    assert m.Indirect().values is None
    assert list(m.Indirect(m.Header(1), array.array("i", [4, 5])).values) == [4]


def test_a_linked_list(m):
    assert [link.value for link in m.Chain(m.Link(1, m.Link(2))).head] == [1, 2]
    assert m.Chain().head == []


def test_a_flexible_array_member(m):
    with m.packet_new(3) as packet:
        items = packet.items
        assert list(items) == [0, 1, 2]
    with pytest.raises(ValueError, match="closed"):
        items[0]
    assert len(m.Packet().items) == 0
    with pytest.raises(ValueError, match="would need"):
        m.Packet(count=100)


def test_the_stub(m, stubtest):
    stubtest(m)
