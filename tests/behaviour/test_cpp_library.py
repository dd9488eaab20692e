"""The types of the C++ standard library."""

import array
import datetime
import io
import pathlib

import numpy as np
import pytest

HEADER = """
    #include <array>
    #include <bitset>
    #include <chrono>
    #include <complex>
    #include <deque>
    #include <filesystem>
    #include <functional>
    #include <iostream>
    #include <list>
    #include <map>
    #include <numeric>
    #include <optional>
    #include <set>
    #include <span>
    #include <string>
    #include <string_view>
    #include <tuple>
    #include <unordered_map>
    #include <unordered_set>
    #include <variant>
    #include <vector>

    #define ECHO(name, ...) inline __VA_ARGS__ name(const __VA_ARGS__ &value) { return value; }
    struct Point { int x, y; };
    struct Person { std::string name; };
    enum class Color { Red, Green };

    struct Word { std::string text; bool operator==(const Word &) const = default; };
    template <> struct std::hash<Word> { size_t operator()(const Word &word) const { return ~word.text.size(); } };
    inline bool operator<(Point a, Point b) { return a.x < b.x; }
    class Grid {
        std::vector<std::vector<double>> rows;
      public:
        Grid(std::initializer_list<std::initializer_list<double>> all) : rows(all.begin(), all.end()) {}
        double &operator()(size_t row, size_t column) { return rows.at(row).at(column); }
    };
    inline double corner(Grid grid) { return grid(0, 0); }
    inline std::string joined(std::initializer_list<std::string_view> parts, std::initializer_list<bool> shown = {}) {
        std::string all;
        for (size_t at = 0; at < parts.size(); at++) if (!shown.size() || shown.begin()[at]) all += parts.begin()[at];
        return all;
    }
    inline void pad(std::vector<char> &data) { data.push_back('\\xff'); }
    inline void fetch(std::optional<int> &value, bool is_found) { if (is_found) value = 1; }

    ECHO(letters, std::vector<char>)
    ECHO(by_word, std::unordered_map<Word, int>)
    ECHO(by_point, std::map<Point, int>)
    ECHO(corners, std::set<Point>)
    ECHO(text, std::string)
    ECHO(wide, std::wstring)
    ECHO(view, std::string_view)
    ECHO(path, std::filesystem::path)
    ECHO(number, std::complex<float>)
    ECHO(mask, std::bitset<12>)
    ECHO(masks, std::vector<std::bitset<64>>)
    ECHO(wide_mask, std::bitset<65>)
    ECHO(maybe, std::optional<int>)
    ECHO(either, std::variant<std::monostate, double, int, bool, std::string, std::vector<int>>)
    ECHO(pair, std::pair<int, std::string>)
    ECHO(triple, std::tuple<bool, char, Color>)
    ECHO(three, std::array<double, 3>)
    ECHO(names, std::vector<std::string>)
    ECHO(bits, std::vector<bool>)
    ECHO(points, std::vector<Point>)
    ECHO(people, std::vector<Person>)
    ECHO(waves, std::vector<std::complex<double>>)
    ECHO(small, std::vector<unsigned char>)
    ECHO(queue, std::deque<int>)
    ECHO(chain, std::list<Color>)
    ECHO(ordered, std::set<std::pair<int, int>>)
    ECHO(unordered, std::unordered_set<std::string>)
    ECHO(table, std::unordered_map<std::string, int>)
    ECHO(by_row, std::map<std::vector<int>, double>)
    ECHO(nested, std::map<std::string, std::vector<std::optional<std::pair<int, std::set<long>>>>>)
    ECHO(delay, std::chrono::milliseconds)
    ECHO(moment, std::chrono::system_clock::time_point)

    inline size_t length(std::string_view text) { return text.size(); }
    inline int or_zero(std::optional<int> value = std::nullopt) { return value.value_or(0); }
    inline void twice(std::span<double> values) { for (double &value : values) value *= 2; }
    inline int total(std::span<const int> values) { return std::accumulate(values.begin(), values.end(), 0); }
    inline std::vector<double> ramp(size_t n)
        { std::vector<double> all(n); std::iota(all.begin(), all.end(), 0.); return all; }
    inline std::vector<float> listed() { return {1, 2}; }

    inline void grow(std::vector<int> &values) { values.push_back(9); }
    inline void negate(std::vector<double> &values) { for (double &value : values) value = -value; }
    inline void clear_corner(std::vector<std::vector<double>> &rows) { rows[0][0] = 0; }
    inline void shift(std::vector<Point> &all) { for (Point &each : all) each.x++; }
    inline void tally(std::map<std::string, int> &counts, const std::string &word) { counts[word]++; }
    inline size_t shout(std::string &text, bool changes) { if (changes) text += "!"; return text.size(); }
    inline bool explain(int code, std::string &why) { why = "code " + std::to_string(code); return true; }
    inline bool halve(int &value) { return (value /= 2) > 0; }

    inline void greet(std::ostream &out, const std::string &name) { out << "hi " << name; }
    inline int read_sum(std::istream &in) { int sum = 0; for (int each; in >> each;) sum += each; return sum; }

    inline std::function<int(int)> adder(int n) { return [n](int x) { return x + n; }; }
    inline std::string apply(std::function<std::string(const std::vector<int> &, Color)> f)
        { return f({1, 2}, Color::Green); }
    inline bool is_set(const std::function<void()> &f = nullptr) { return bool(f); }
    inline size_t fill_with(const std::function<void(std::vector<int> &)> &f)
        { std::vector<int> all; f(all); return all.size(); }

    inline long distance(const char *begin, const char *end) { return end - begin; }
    inline double last_of(const double *first, const double *last) { return first == last ? 0 : last[-1]; }
"""
TOML = """
    std = "c++20"
    [function.ramp]
    returns.as = "array"
    [function.explain]
    params.why.dir = "out"
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML, cpp=True)


def test_the_stub_agrees(m, stubtest):
    stubtest(m)


ROUND_TRIPS = [
    ("text", "a\0é\udcff"),
    ("wide", "a\U0001f600"),
    ("view", "héllo"),
    ("path", pathlib.Path("/tmp/é")),
    ("number", 1 + 2j),
    ("maybe", None),
    ("maybe", 3),
    *[("either", value) for value in (None, 1.5, 2, True, "x", [1])],
    ("pair", (1, "a")),
    ("three", [1.0, 2.0, 3.0]),
    ("names", ["a", "b"]),
    ("names", []),
    ("bits", [True, False]),
    ("waves", [1j, 2 + 0j]),
    ("small", [0, 255]),
    ("queue", [1, 2]),
    ("ordered", {(1, 2), (3, 4)}),
    ("unordered", {"a", "b"}),
    ("table", {"a": 1}),
    ("by_row", {(1, 2): 0.5}),
    ("nested", {"k": [None, (1, {2, 3})]}),
    ("delay", datetime.timedelta(days=-2, milliseconds=5)),
    ("moment", datetime.datetime(2024, 5, 6, 7, 8, 9, 123456)),
]


@pytest.mark.parametrize(("name", "value"), ROUND_TRIPS)
def test_a_value_comes_back_as_it_went(m, name, value):
    result = getattr(m, name)(value)
    assert (type(result), result) == (type(value), value)


def test_a_bitset_is_an_int(m):
    assert (m.mask(0xABC), m.masks([2**64 - 1])) == (0xABC, [2**64 - 1])
    with pytest.raises(OverflowError, match="at most 12 bits"):
        m.mask(0x1000)
    assert not hasattr(m, "wide_mask")


def test_bound_types_inside_containers(m):
    assert m.triple((True, "c", m.Color.Green)) == (True, "c", m.Color.Green)
    assert m.chain([m.Color.Red])[0] is m.Color.Red
    assert m.points([m.Point(1, 2)]) == [m.Point(1, 2)]
    assert [each.name for each in m.people([m.Person("a"), m.Person("b")])] == ["a", "b"]


def test_other_forms_of_an_argument(m):
    assert (m.text(b"ab"), m.length("é"), m.path("a/b"), m.number(2)) == ("ab", 2, pathlib.Path("a/b"), 2)
    assert m.three(np.arange(6)[::2]) == m.three((0, 2, 4)) == m.three(range(0, 6, 2)) == [0, 2, 4]
    assert (m.small(b"\x01"), m.unordered(["a"]), m.pair([1, "a"])) == ([1], {"a"}, (1, "a"))
    assert (m.or_zero(), m.or_zero(None), m.or_zero(4)) == (0, 0, 4)


@pytest.mark.parametrize(
    ("name", "value", "error", "message"),
    [
        ("text", None, TypeError, "expected str or bytes"),
        ("names", "abc", TypeError, "expected a sequence"),
        ("names", ["a", 1], TypeError, "item 1"),
        ("three", [1, 2], ValueError, "expected 3 items, got 2"),
        ("pair", (1,), ValueError, "expected 2 items"),
        ("small", [256], OverflowError, "256"),
        ("small", np.array([256]), OverflowError, "256"),
        ("queue", [1.5], TypeError, "float"),
        ("queue", np.array([1.5]), TypeError, "float"),
        ("either", {}, TypeError, "got dict"),
        ("table", [("a", 1)], TypeError, "expected a dict"),
        ("delay", 5, TypeError, "timedelta"),
        ("moment", datetime.datetime(2900, 1, 1), OverflowError, "does not fit"),
    ],
)
def test_a_wrong_value_is_refused(m, name, value, error, message):
    with pytest.raises(error, match=message):
        getattr(m, name)(value)


def test_a_span_is_the_array_itself(m):
    values = np.array([1.0, 2.0])
    m.twice(values)
    assert values.tolist() == [2, 4]
    assert m.total([1, 2]) == m.total(array.array("i", [1, 2])) == 3
    with pytest.raises(TypeError):
        m.twice(np.array([1, 2]))


def test_a_vector_as_an_array(m):
    ramp = m.ramp(4)
    assert (type(ramp), ramp.tolist(), ramp.flags.owndata, m.ramp(0).shape) == (np.ndarray, [0, 1, 2, 3], False, (0,))
    assert m.listed() == [1, 2]


def test_changes_are_written_back(m):
    values, numbers, counts, text = [1], np.array([1.0, 2.0]), {"a": 1}, bytearray(b"hi")
    m.grow(values)
    m.negate(numbers)
    m.tally(counts, "b")
    m.shout(text, True)
    assert (values, numbers.tolist(), counts, text) == ([1, 9], [-1, -2], {"a": 1, "b": 1}, b"hi!")


def test_rows_and_objects_are_changed_in_place(m):
    row, grid, point = [1.0, 2.0], np.ones((2, 2)), m.Point(1, 2)
    m.clear_corner([row])
    m.clear_corner(grid)
    m.shift([point])
    assert (row, grid.tolist(), point.x) == ([0, 2], [[0, 1], [1, 1]], 2)


def test_a_change_that_cannot_go_back_is_an_error(m):
    frozen = np.array([1.0])
    frozen.flags.writeable = False
    calls = [lambda: m.grow((1,)), lambda: m.grow(np.array([1])), lambda: m.negate(frozen), lambda: m.shout("a", True)]
    for call in calls:
        with pytest.raises(TypeError, match="cannot take the change"):
            call()
    assert m.shout("abc", False) == 3


def test_references_as_results(m):
    assert m.explain(4) == (True, "code 4")
    assert m.halve(9) == (True, 4)


def test_streams(m):
    text, binary = io.StringIO(), io.BytesIO()
    m.greet(text, "é")
    m.greet(binary, "x")
    assert (text.getvalue(), binary.getvalue()) == ("hi é", b"hi x")
    assert m.read_sum(io.StringIO("1 2")) == m.read_sum("3") == 3


def test_functions(m):
    assert m.adder(2)(3) == 5
    assert m.apply(lambda values, color: f"{values}{color.name}") == "[1, 2]Green"
    assert (m.is_set(), m.is_set(None), m.is_set(lambda: None)) == (False, False, True)
    assert m.fill_with(lambda values: values.extend([1, 2])) == 2
    with pytest.raises(TypeError, match="expected str"):
        m.apply(lambda values, color: 1)
    with pytest.raises(TypeError, match="argument"):
        m.apply(lambda: "")


def test_the_ends_of_a_range_are_one_argument(m):
    assert (m.distance("éab"), m.distance(b"\0"), m.last_of([1, 2.5]), m.last_of(np.arange(3.0))) == (4, 1, 2.5, 2)
    with pytest.raises(TypeError):
        m.distance("a", "b")
    with pytest.raises((TypeError, ValueError)):
        m.last_of(m.ffi.cast("double", 8))


def test_an_initializer_list_takes_a_sequence(m):
    assert (m.Grid([[1, 2], [3, 4]])(1, 0), m.corner([[5]])) == (3, 5)
    assert (m.joined([]), m.joined(["a", "é"]), m.joined(("a", "b", "c"), [True, False, True])) == ("", "aé", "ac")
    with pytest.raises(TypeError, match="item 1"):
        m.joined(["a", 1])


def test_a_call_that_refers_to_an_element_is_a_subscript_too(m):
    grid = m.Grid([[1, 2], [3, 4]])
    grid[0, 1] += 5
    assert (grid(0, 1), grid[1, 0]) == (7, 3)


def test_a_vector_of_char_takes_bytes(m):
    data = bytearray("é".encode())
    m.pad(data)
    assert (m.letters(b"a\0"), data) == (["a", "\0"], b"\xc3\xa9\xff")


def test_classes_as_keys(m):
    near, far = m.Point(1, 2), m.Point(3, 4)
    assert m.by_word({m.Word("a"): 1, m.Word("b"): 2})[m.Word("b")] == 2
    assert (m.by_point([(far, 1), (near, 2)]), m.corners([far, near])) == ([(near, 2), (far, 1)], [near, far])
    with pytest.raises(TypeError, match="a key and a value"):
        m.by_point([(near, 1, 2)])


def test_none_cannot_take_a_change(m):
    m.fetch(None, False)
    with pytest.raises(TypeError, match="cannot take the change"):
        m.fetch(None, True)
