"""Arrays and lists that come back: those that Python allocates for C to fill, and those that C allocates."""

import gc
import sys
from pathlib import Path

import numpy as np
import pytest

HEADER = """
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define F static inline
static int live, queued;
F int live_blocks(void) { return live; }
F void *grab(size_t size) { live++; return calloc(1, size + 1); }
F void give_back(void *block) { live--; free(block); }

F void doubled(const double *x, double *y, size_t n) { while (n--) y[n] = 2 * x[n]; }
F void count_c(double *grid, int a, int b) { for (int i = 0; i < a * b; i++) grid[i] = i; }
F void count_f(double *grid, int a, int b) { count_c(grid, a, b); }
F void count_list(double *grid, int a, int b) { count_c(grid, a, b); }
F int evens(int *out, int room, int claimed) { for (int i = 0; i < room; i++) out[i] = 2 * i; return claimed; }
F void greet(char *buf, size_t size) { snprintf(buf, size, "hi"); }
F void receive(unsigned char *buf, size_t *len) { if (*len > 3) *len = 3; memcpy(buf, "a\\0b", *len); }
F void enqueue(int n) { queued = n; }
F int pending(void) { return queued; }
F void drain(int *items) { for (int i = 0; queued; i++) items[i] = queued--; }
F int side(int n) { return n; }
F void square(char *cells, int n) { (void)cells; (void)n; }
F void raw(unsigned char *bytes, int n) { (void)bytes; (void)n; }
F int names(const char **table, int room) { (void)room; table[0] = "x"; table[1] = "y"; return 2; }
F void halves(const char *parts[2]) { parts[0] = "l"; parts[1] = "r"; }
typedef struct { int id; double x; } Item;
F void items(Item *out, int n) { while (n--) out[n].id = n; }
F void unit(double axis[3]) { axis[2] = 1; }

F double *ramp(int n) { double *x = grab(8 * (size_t)abs(n)); for (int i = 0; i < n; i++) x[i] = i; return x; }
F int pair(int **a, float **b, size_t *n, int status) {
    *a = grab(8), *b = grab(8), *n = 2;
    (*a)[1] = 7;
    return status;
}
F const int *constants(void) { static const int table[] = {3, 5, 0}; return table; }
F const int *primes(void) { return constants(); }
F int *prefixed(int n) { if (n < 0) return NULL; int *x = grab(4 * (size_t)n + 4); x[0] = n; return x; }
F char *blob(int *size) { char *x = grab(3); x[0] = x[2] = 'z'; *size = 3; return x; }
F void give_rows(double **rows) { for (double **row = rows; *row; row++) give_back(*row); give_back(rows); }
F double **make_rows(int a, int b) {
    double **rows = grab(8 * (size_t)a + 8);
    while (a--) rows[a] = ramp(b);
    return rows;
}
F void make_cube(double ****cube) {
    static double x[] = {1, 2}, y[] = {3, 4}, *rows[] = {x, y}, **planes[] = {rows};
    *cube = planes;
}
F const char **labels(void) { static const char *table[] = {"a", "é", NULL}; return table; }
F const char ***sheet(void) { static const char **table[1]; table[0] = labels(); return table; }
typedef struct Node { int value; struct Node *next; } Node;
F void give_nodes(Node *node) { while (node) { Node *next = node->next; give_back(node); node = next; } }
F Node *chain(int n) {
    Node *head = NULL;
    while (n--) { Node *node = grab(sizeof *node); *node = (Node){n, head}; head = node; }
    return head;
}
"""
TOML = """
[function.doubled]
params.y.dir = "out"
[function."count_*"]
params.grid = { dir = "out", shape = ["a", "b"] }
[function.count_f]
params.grid.order = "F"
[function.count_list]
params.grid = { as = "list", order = "F" }
[function.evens]
params.out = { dir = "out", shape = ["room"], used = "result" }
returns.drop = true
[function.greet]
params.buf.dir = "out"
params.size.default = 16
[function.receive]
params.buf = { dir = "out", shape = ["len"], as = "bytes" }
params.len.dir = "inout"
[function.drain]
params.items = { dir = "out", shape = ["pending()"], as = "list" }
[function.square]
params.cells = { dir = "out", shape = ["side(n) * side(n) * side(n) * side(n)"], as = "bytes" }
[function.raw]
params.bytes = { dir = "out", shape = ["sizeof(n) * n"], as = "bytes" }
[function.names]
params.table = { dir = "out", shape = ["room"], used = "result" }
returns.drop = true
[function.halves]
params.parts.dir = "out"
[function.items]
params.out = { dir = "out", shape = ["n"] }
[function.unit]
params.axis.dir = "out"
[function.ramp]
returns = { shape = ["n"], free = "give_back" }
[function.pair]
params.a = { dir = "out", shape = ["n"], free = "give_back" }
params.b = { dir = "out", shape = ["n"], free = "give_back" }
params.n.dir = "out"
error.when = "result"
returns.drop = true
[function.constants]
returns.shape = [2]
[function.primes]
returns.terminated = true
[function.prefixed]
returns = { shape = ["result[0] + 1"], free = "give_back" }
[function.blob]
params.size.dir = "out"
returns = { shape = ["size"], free = "give_back", as = "bytes" }
[function.make_rows]
returns = { shape = ["a", "b"], free = "give_rows" }
[function.make_cube]
params.cube = { dir = "out", shape = [1, 2, 2], as = "list" }
[function.labels]
returns.terminated = true
[function.sheet]
returns.shape = [1, 2]
[function.chain]
returns = { next = "next", free = "give_nodes" }
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML)


@pytest.fixture(autouse=True)
def nothing_leaks(m):
    yield
    gc.collect()
    assert m.live_blocks() == 0


def test_an_output_takes_its_size_from_an_input(m):
    result = m.doubled([1, 2])
    assert (result.dtype, result.tolist(), result.flags.writeable) == (np.float64, [2, 4], True)
    assert m.doubled([]).shape == (0,)
    assert m.unit().tolist() == [0, 0, 1]
    assert m.items(3)["id"].tolist() == [0, 1, 2]


def test_orders(m):
    assert m.count_c(2, 3).tolist() == [[0, 1, 2], [3, 4, 5]]
    assert m.count_f(2, 3).tolist() == m.count_list(2, 3) == [[0, 2, 4], [1, 3, 5]]
    assert m.count_c(0, 3).shape == (0, 3)


def test_impossible_extents_are_refused_before_the_call(m):
    with pytest.raises(ValueError, match=r"count_c\(\) parameter 'grid'.*negative"):
        m.count_c(-1, -1)
    with pytest.raises(OverflowError):
        m.count_c(2**31 - 1, 2**31 - 1)
    with pytest.raises(OverflowError):
        m.square(65536)
    assert (len(m.square(2)), len(m.raw(3))) == (16, 12)


def test_only_what_was_written_is_returned(m):
    assert m.evens(5, 2).tolist() == [0, 2]
    for claimed in (-1, 6):
        with pytest.raises(ValueError, match=f"reports {claimed} elements"):
            m.evens(5, claimed)
    assert (m.greet(), m.greet(2)) == ("hi", "h")
    assert (m.receive(10), m.receive(2)) == (b"a\0b", b"a\0")


def test_c_fills_a_table_of_pointers(m):
    assert (m.names(8), m.halves()) == (["x", "y"], ["l", "r"])


def test_the_shape_of_an_output_is_computed_once(m):
    m.enqueue(3)
    assert m.drain() == [3, 2, 1]


def test_memory_from_c_is_freed_with_its_last_view(m):
    whole = m.ramp(4)
    assert not whole.flags.owndata
    part = memoryview(whole[2:])
    del whole
    assert (m.live_blocks(), part.tolist()) == (1, [2, 3])
    assert m.ramp(0).shape == (0,)


def test_two_arrays_at_once(m):
    a, b = m.pair(0)
    assert (a.tolist(), b.dtype) == ([0, 7], np.float32)
    del a
    assert m.live_blocks() == 1


def test_a_failure_frees_what_c_allocated(m):
    with pytest.raises(m.ffi.Error):
        m.pair(1)
    with pytest.raises(ValueError, match="negative"):
        m.ramp(-1)


def test_const_memory_is_read_only(m):
    assert not m.constants().flags.writeable
    with pytest.raises(ValueError, match="WRITEABLE"):
        m.constants().flags.writeable = True
    assert m.constants().tolist() == m.primes() == [3, 5]


def test_the_shape_of_null_is_not_computed(m):
    assert m.prefixed(2).tolist() == [2, 0, 0]
    assert m.prefixed(-1) is None


def test_bytes_with_a_length(m):
    assert m.blob() == b"z\0z"


def test_rows_keep_their_table(m):
    row = m.make_rows(2, 3)[1]
    assert (row.tolist(), m.live_blocks()) == ([0, 1, 2], 3)
    assert m.make_cube() == [[[1, 2], [3, 4]]]


def test_strings(m):
    assert m.labels() == ["a", "é"]
    assert m.sheet() == [["a", "é"]]


def test_a_linked_list(m):
    assert [node.value for node in m.chain(3)] == [0, 1, 2]
    assert m.chain(0) == []
    last = m.chain(3)[-1]
    assert (last.value, m.live_blocks()) == (2, 3)


def test_numpy_is_needed_only_for_an_ndarray(m, run_python):
    code = f"""
        import sys
        sys.modules["numpy"] = None
        import {m.__name__} as m
        assert m.count_list(1, 2) == [[0, 1]] and m.blob() == b"z\\0z"
        for call in (lambda: m.ramp(2), lambda: m.doubled([1])):
            try:
                call()
            except ImportError as error:
                print(error)
        assert m.live_blocks() == 0
    """
    assert run_python(code, Path(m.__file__).parent).stdout.count('as = "list"') == 2


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="NumPy 1 does not support this Python")
@pytest.mark.skipif(sys.platform == "win32", reason="NumPy 2 does not start under Wine 8")
def test_one_build_serves_numpy_1_and_2(m, run_python, tmp_path):
    other = "2.2.6" if np.__version__.startswith("1.") else "1.26.4"
    options = ["--quiet", "--no-compile", "--only-binary=:all:", "--target", str(tmp_path), f"numpy=={other}"]
    install = (
        f"import subprocess, sys; subprocess.run([sys.executable, '-m', 'pip', 'install', *{options}], check=True)"
    )
    run_python(install, tmp_path, env={"LD_PRELOAD": None})
    code = f"""
        import numpy as np
        assert np.__version__ == "{other}"
        for _ in range(2):
            assert m.doubled(np.ones(2)).tolist() == m.doubled(np.ones(4, "f4")[::2]).tolist() == [2, 2]
        assert m.count_f(2, 3).flags.f_contiguous and m.items(2)["id"].tolist() == [0, 1]
        assert m.ramp(2).tolist() == [0, 1] and m.live_blocks() == 0
    """
    run_python(code, m, env={"PYTHONPATH": tmp_path})


def test_the_stub(m, stubtest):
    stubtest(m)
    stub = Path(m.__file__).with_name(f"{m.__name__}.pyi").read_text()
    [pair] = (line for line in stub.splitlines() if line.startswith("def pair("))
    assert all(part in pair for part in ("tuple[", "NDArray[", "float32] | None"))
