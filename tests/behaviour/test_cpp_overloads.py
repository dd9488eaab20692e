"""Overloads, default arguments and templates."""

import numpy as np
import pytest

HEADER = """
    #include <cstdint>
    #include <functional>
    #include <map>
    #include <string>
    #include <vector>

    namespace lib {
    using Name = const char *;
    enum Level { Low, High };
    struct Base { virtual ~Base() = default; };
    struct Derived : Base {};
    struct Metres { Metres(double value) : value(value) {} double value; };
    struct Strict { explicit Strict(double) {} };

    inline Name pick(const Base &) { return "base"; }
    inline Name pick(double) { return "double"; }
    inline Name pick(float) { return "float"; }
    inline Name pick(std::int64_t) { return "int64"; }
    inline Name pick(std::uint64_t) { return "uint64"; }
    inline Name pick(int) { return "int"; }
    inline Name pick(bool) { return "bool"; }
    inline Name pick(Level) { return "enum"; }
    inline Name pick(char) { return "char"; }
    inline Name pick(const std::string &) { return "string"; }
    inline Name pick(const Derived &) { return "derived"; }
    inline Name pick(const std::vector<double> &) { return "doubles"; }
    inline Name pick(const std::vector<int> &) { return "ints"; }
    inline Name pick(const std::vector<std::string> &) { return "strings"; }
    inline Name pick(const std::map<int, int> &) { return "map"; }
    inline Name pick(std::function<void()>) { return "thunk"; }
    inline Name pick(std::function<void(int)>) { return "visitor"; }

    inline char narrow(signed char) { return 's'; }
    inline char narrow(unsigned char) { return 'u'; }
    inline double area(double side) { return side * side; }
    inline double area(double width, double height) { return width * height; }
    inline double length(const Metres &distance) { return distance.value; }
    inline void strictly(const Strict &) {}

    inline int next_id() { static int id = 0; return ++id; }
    inline int stamp(int id = next_id()) { return id; }
    inline std::string join(std::string a = "x", const std::vector<int> &b = {1, 2}, const Metres &c = Metres(3),
                            Level d = High, const Base *e = nullptr) {
        return a + std::to_string(b.size()) + std::to_string(int(c.value)) + std::to_string(d) + (e ? "!" : "");
    }
    class Guarded {
        static int secret() { return 5; }
        enum Hidden { Seven = 7 };
      public:
        struct Style { int width = 3; };
        template <class T> T scaled(T factor) const { return factor * secret(); }
        int sum(int a = secret(), int b = Seven) const { return 10 * a + b; }
        int styled(Style style = Style{4}, int extra = 0) const { return style.width + extra; }
    };

    template <class T, int N = 2> struct Box {
        T items[N] = {};
        T first() const { return items[0]; }
        // It only compiles for some T.
        T halved() const { return items[0] >> 1; }
        static int capacity() { return N; }
    };
    using IntBox = Box<int>;
    template struct Box<short, 3>;
    inline Box<long, 4> used() { return {{7}}; }
    template <class T> T biggest(T a, T b) { return a > b ? a : b; }
    template int biggest<int>(int, int);
    template double biggest<double>(double, double);
    template <class T> Name width();
    template <> inline Name width<char>() { return "narrow"; }
    template <> inline Name width<long>() { return "wide"; }
    struct Any { template <class T> T as() const; };
    template <> inline Level Any::as<Level>() const { return High; }
    template <> inline bool Any::as<bool>() const { return true; }
    }
"""
TOML = """
    instantiate.FloatBox = "Box<float>"
    instantiate.biggest_text = "lib::biggest<std::string>"
    instantiate.times = "Guarded::scaled<double>"
    exclude = ["lib::Box<float>::halved"]
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML, cpp=True)


def test_the_stub_agrees(m, stubtest):
    stubtest(m)


@pytest.mark.parametrize(
    ("value", "chosen"),
    [
        (1, "int"),
        (2**40, "int64"),
        (2**63, "uint64"),
        (2**70, "double"),
        (1.0, "double"),
        (np.float32(1), "float"),
        (np.int16(1), "int"),
        (True, "bool"),
        ("a", "string"),
        ([1, 2], "ints"),
        ([1, 2.5], "doubles"),
        (["a"], "strings"),
        (np.zeros(2), "doubles"),
        (np.zeros(2, np.int32), "ints"),
        ({1: 2}, "map"),
        (lambda: None, "thunk"),
        (lambda x: None, "visitor"),
    ],
)
def test_the_best_match_wins(m, value, chosen):
    assert m.pick(value) == chosen


def test_the_closest_class_wins(m):
    assert [m.pick(value) for value in (m.Derived(), m.Base(), m.High)] == ["derived", "base", "enum"]


def test_keywords_choose_too(m):
    assert (m.area(3), m.area(side=2), m.area(2, height=4)) == (9, 4, 8)


def test_a_failure_lists_the_candidates(m):
    with pytest.raises(TypeError) as failure:
        m.area("wide", depth=1)
    assert str(failure.value).splitlines() == [
        "no overload of area() takes (str, depth=int); the candidates are:",
        "  area(side: float) -> float",
        "  area(width: float, height: float) -> float",
    ]


def test_a_converting_constructor_is_applied(m):
    assert m.length(2) == m.length(m.Metres(2)) == 2
    with pytest.raises(TypeError, match="expected Strict"):
        m.strictly(2)


def test_a_default_is_evaluated_on_each_call(m):
    first = m.stamp()
    assert (m.stamp(), m.stamp(0)) == (first + 1, 0)


def test_defaults_before_a_given_argument(m):
    assert (m.join(), m.join(d=m.Low), m.join(e=m.Base()), m.join("y", c=5, e=None)) == (
        "x231",
        "x230",
        "x231!",
        "y251",
    )
    assert m.Guarded().styled(extra=1) == 5


def test_defaults_that_name_private_things(m):
    assert (m.Guarded().sum(), m.Guarded().sum(1)) == (57, 17)
    with pytest.raises(TypeError, match="argument 'a'.*only C.. can evaluate"):
        m.Guarded().sum(b=1)


def test_class_templates(m):
    assert (m.IntBox([6, 0]).halved(), m.Box_short_3.capacity(), m.FloatBox([0.5, 0]).first()) == (3, 3, 0.5)
    assert (type(m.used()), m.used().first()) == (m.Box_long_4, 7)


def test_function_templates(m):
    assert (m.biggest(1, 2), m.biggest(1, 2.5), m.biggest_text("a", "b")) == (2, 2.5, "b")
    assert (m.width_char(), m.width_long(), m.Any().as_Level(), m.Any().as_bool()) == ("narrow", "wide", m.High, True)


def test_an_earlier_choice_does_not_decide_a_later_one(m):
    values = {1: "int", 1.5: "double", "ab": "string", False: "bool", 2**40: "int64", -7: "int"}
    for value in [*values, *values, 1, 1, 1.5, 1.5, 1]:
        assert m.pick(value) == values[value]
    assert [m.narrow(value) for value in (1, 127, 128, 255, -1, -128, 128)] == list("ssuussu")


def test_a_requested_instance_of_a_member_template_is_a_method(m):
    assert m.Guarded().times(0.5) == 2.5
