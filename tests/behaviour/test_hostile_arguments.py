"""Any object, given to any kind of parameter, field or ffi function, works or raises. hostile.py makes the attempts."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

# Each function touches all the memory that it was promised, and allows for ffi.NULL.
HEADER = """
    #include <stdbool.h>
    #include <stdlib.h>
    #include <string.h>
    #include <wchar.h>
    #define F static inline
    typedef enum { OFF, ON } Mode;
    typedef struct { int x; double y; } Point;
    typedef struct {
        signed char tiny; unsigned long large; __int128 huge; float real; long double exact; double _Complex wave;
        bool flag; char letter; Mode mode; int bits : 3; _Atomic int shared; Point inner, pair[2]; short grid[2][3];
        char name[4], words[2][3]; wchar_t wide[3]; union { int whole; float part; };
    } Plain;
    typedef struct {
        const char *text; void *any; Point *point; int (*hook)(int); char **names; double *values; size_t count;
    } Linked;
    typedef struct Box Box;
    int level; const char *title; Point origin; double weights[3];

    F Point new_point(void) { return (Point){1, 2}; }
    F Plain new_plain(void) { return (Plain){.tiny = 1}; }
    F Linked new_linked(void) { return (Linked){.count = 0}; }
    F Box *new_box(void) { return calloc(1, 8); }
    F void box_free(Box *box) { free(box); }
    F int box_poke(Box *box, int value) { return box ? *(int *)box = value : 0; }
    F int box_visit(Box *box, int (*visit)(int)) { return box && visit ? visit(1) + *(int *)box : 0; }

    F double integers(unsigned char a, __int128 b) { return a + (double)b; }
    F double reals(float a, double _Complex b) { return a + __real__ b; }
    F int small(bool a, char b) { return a + b; }
    F Mode mode(Mode a) { return a; }
    F size_t text(const char *a, int other) { return a ? strlen(a) + !other : 0; }
    F size_t wide(const wchar_t *a) { return a ? wcslen(a) : 0; }
    F void scribble(char *buffer, size_t buffer_len) { if (buffer) memset(buffer, 1, buffer_len); }
    F int last(const unsigned char *data, size_t size) { return data && size ? data[size - 1] : 0; }
    F size_t untouched(const void *data, size_t size) { return data ? size : 0; }
    F bool is_null(void *any) { return !any; }
    F int by_value(Point p, int other) { return p.x ^ other; }
    F int by_address(Point *p, int other) { return p ? p->x = other : 0; }
    F double sum(const double *x, size_t n) { double s = 0; while (x && n--) s += x[n]; return s; }
    F void assign(const double *x, double *y, size_t n) { while (x && y && n--) y[n] = x[n]; }
    F int points(const Point *items, size_t n) { return items && n ? items[n - 1].x : 0; }
    F double corner(const double *a, int rows, int cols) { return a && rows && cols ? a[rows * cols - 1] : 0; }
    F double third(const double v[3]) { return v ? v[2] : 0; }
    F size_t names(const char **list, int n) { return list && n && list[n - 1] ? strlen(list[n - 1]) : 0; }
    F double table(const double **rows, int n) { return rows && n && rows[n - 1] ? rows[n - 1][1] : 0; }
    F void ramp(int *out, short n) { while (n-- > 0) out[n] = n; }
    F void twice(unsigned *value) { *value *= 2; }
    F double ask_real(double (*f)(int, void *), void *user) { return f ? f(1, user) : 0; }
    F int ask_point(Point (*f)(const char *)) { return f ? f("a").x : 0; }
    F size_t ask_text(const char *(*f)(void)) { const char *s = f ? f() : 0; return s ? strlen(s) : 0; }
    F double scaled(double x, int factor) { return x * factor; }
"""
TOML = """
    [function]
    names.params.list.shape = ["n"]
    table.params.rows.shape = ["n", "2"]
    ramp.params.out = { dir = "out", shape = ["n"] }
    twice.params.value.dir = "inout"
    scaled.vectorize = true
    [type.Linked]
    fields.values.shape = ["count"]
"""
CPP_HEADER = """
    #include <array>
    #include <functional>
    #include <map>
    #include <memory>
    #include <optional>
    #include <set>
    #include <string>
    #include <variant>
    #include <vector>
    struct Item {
        Item(int size = 1) : numbers(size & 7) {}
        virtual ~Item() = default;
        virtual size_t grow(int by) { numbers.push_back(by); return numbers.size(); }
        std::string label;
        std::vector<int> numbers;
    };
    inline std::unique_ptr<Item> new_item() { return std::make_unique<Item>(); }
    inline std::shared_ptr<Item> new_shared() { return std::make_shared<Item>(); }
    inline size_t consume(std::unique_ptr<Item> item, int by) { return item ? item->grow(by) : 0; }
    inline size_t share(std::shared_ptr<Item> item, int by) { return item ? item->grow(by) : 0; }
    inline size_t refer(Item &item, int by) { return item.grow(by); }
    inline std::string view(std::string_view text, int) { return std::string(text); }
    inline size_t items(std::vector<Item> all) { return all.size(); }
    inline void append(std::vector<double> &all, double x) { all.push_back(x); }
    inline size_t nested(const std::vector<std::vector<double>> &all) { return all.size(); }
    inline size_t keyed(const std::map<std::string, int> &all) { return all.size(); }
    inline size_t distinct(const std::set<int> &all) { return all.size(); }
    inline int fixed(std::array<int, 2> a) { return a[1]; }
    inline int paired(std::pair<int, int> p) { return p.second; }
    inline size_t either(std::variant<int, std::string, std::vector<int>> v, std::optional<double>) {
        return v.index();
    }
    inline std::string ask(std::function<std::string(int)> f) { return f ? f(1) : ""; }
    inline int pick(double) { return 0; }
    inline int pick(const std::vector<std::string> &) { return 1; }
    inline int pick(const Item &item) { return (int)item.numbers.size(); }
"""


@pytest.fixture(scope="module")
def c(bind):
    return bind(HEADER, toml=TOML)


@pytest.fixture(scope="module")
def cpp(bind):
    return bind(CPP_HEADER, cpp=True)


@pytest.mark.parametrize("language", ["c", "cpp"])
def test_every_attempt_works_or_raises(request, language, seed):
    m = request.getfixturevalue(language)
    argv = [sys.executable, "-X", "faulthandler", Path(__file__).with_name("hostile.py"), m.__name__, str(seed), "400"]
    env = {**os.environ, "PYTHONPATH": str(Path(m.__file__).parent), "PYTHONHASHSEED": "0"}
    done = subprocess.run(argv, env=env, capture_output=True, text=True, errors="replace", timeout=600, check=False)
    assert done.returncode == 0 and "unraisable" not in done.stdout, done.stdout + done.stderr
    attempted, never_worked = done.stderr.splitlines(), done.stdout.splitlines()
    assert len(never_worked) < len(attempted) / 4, never_worked


def test_numpy_values_where_text_is_wanted(c):
    unterminated = np.full(4, ord("a"), np.uint16 if sys.platform == "win32" else np.int32)[:2]
    assert [c.wide(unterminated), c.wide(unterminated)] == [2, 2]
    with pytest.raises(TypeError):
        c.ffi.string(np.int64(2))
