"""What C++23 adds to classes: subscripts with several indexes, static operators, and an explicit `this`."""

import os
import shlex
import subprocess

import pytest

GRID = """
    #include <string>
    struct Cell { int weight; };
    class Grid {
        double values[2][3] = {};
        Cell cells[2] = {{1}, {2}};
      public:
        int size() const { return 6; }
        double &operator[](int row, int column) { return values[row][column]; }
        double operator[](int row, int column) const { return values[row][column]; }
        double operator[](int flat) const { return values[flat / 3][flat % 3]; }
        Cell &operator[](const std::string &name, const Cell &like, bool) { return cells[name == "b" && like.weight]; }
    };
    struct Table { int operator[](int i, int j) const { return i * j; } };
"""
STATIC = """
    struct Product {
        static int operator[](int i, int j) { return i * j; }
        static int operator()(int x) { return -x; }
    };
    struct Square { static int operator[](int i) { return i * i; } };
"""
COUNTER = """
    class Counter {
      public:
        int count = 0;
        static constexpr int kind = 1;
        int kind_of(this const auto &self) { return self.kind; }
        int get(this const Counter &self) { return self.count; }
        void add(this Counter &self, int step = 1) { self.count += step; }
        int ahead(this Counter copy, int by) { return copy.count += by; }
        int last(this Counter &&self) { return self.count; }
        int which(this Counter &) { return 1; }
        int which(this const Counter &) { return 2; }
        template <class Self> int twice(this Self &&self) { return 2 * self.count; }
        auto &&operator[](this auto &&self, int, int) { return self.count; }
        bool operator==(this const Counter &self, const Counter &other) { return self.count == other.count; }
        explicit operator bool(this const Counter &self) { return self.count != 0; }
    };
    struct Stepper : Counter { static constexpr int kind = 2; };
    inline const Counter &frozen() { static const Counter counter; return counter; }
"""


def bind_if_supported(bind, header, feature):
    argv = [*shlex.split(os.environ.get("CXX", "c++")), "-std=c++23", "-fsyntax-only", "-x", "c++", "-"]
    try:
        is_supported = subprocess.run(argv, input=header.encode(), capture_output=True, check=False).returncode == 0
    except FileNotFoundError:
        is_supported = False
    if not is_supported:
        pytest.skip(f"NOT TESTED: the C++ compiler lacks {feature}")
    return bind(header, args=["--std", "c++23"], cpp=True)


def test_a_subscript_with_several_indexes(bind, stubtest):
    m = bind_if_supported(bind, GRID, "operator[](i, j), which came with GCC 12 and Clang 15")
    grid = m.Grid()
    grid[1, 2] = 4.5
    grid[1, 2] += 1
    assert (grid[1, 2], grid[0, 2], grid[5]) == (5.5, 0, 5.5)
    grid["b", m.Cell(1), True].weight = 7
    grid["a", m.Cell(1), True] = m.Cell(3)
    assert [grid[name, m.Cell(1), True].weight for name in "ab"] == [3, 7]
    assert m.Table()[2, 3] == 6
    with pytest.raises(TypeError):
        grid[1, 2, 3, 4]
    stubtest(m)


def test_static_operators_are_used_on_an_object(bind):
    m = bind_if_supported(bind, STATIC, "static operators, which came with GCC 13 and Clang 16")
    assert (m.Product()[2, 3], m.Product()(4), m.Square()[5]) == (6, -4, 25)


def test_an_explicit_this_is_self(bind, stubtest):
    m = bind_if_supported(bind, COUNTER, "an explicit this, which came with GCC 14 and Clang 18")
    counter = m.Stepper()
    assert not counter and counter == m.frozen()
    counter.add()
    counter.add(step=2)
    assert (counter.ahead(10), counter.get(), counter.last(), counter.twice(), bool(counter)) == (13, 3, 3, 6, True)
    assert (m.Counter().kind_of(), counter.kind_of()) == (1, 2)
    counter[0, 0] = 8
    assert counter[0, 0] == 8
    assert (counter.which(), m.frozen().which(), m.frozen().twice(), m.frozen().ahead(1)) == (1, 2, 0, 1)
    with pytest.raises(TypeError):
        m.frozen().add()
    stubtest(m)
