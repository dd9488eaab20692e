"""C++ classes: construction, members, special members, inheritance and operators."""

import copy
import gc
import inspect
import pickle

import pytest

HEADER = """
    #include <memory>
    #include <mutex>
    #include <ostream>
    #include <stdexcept>
    #include <string>
    #include <vector>

    namespace zoo {

    struct Vec {
        double x = 0, y = 0;
        Vec() = default;
        Vec(double x, double y) : x(x), y(y) {}
        Vec operator+(const Vec &other) const { return {x + other.x, y + other.y}; }
        Vec operator-() const { return {-x, -y}; }
        Vec &operator+=(const Vec &other) { x += other.x; y += other.y; return *this; }
        Vec operator*(double factor) const { return {x * factor, y * factor}; }
        bool operator==(const Vec &other) const { return x == other.x && y == other.y; }
        bool operator<(const Vec &other) const { return x < other.x; }
        double operator()(double t) const { return x + t * y; }
        explicit operator bool() const { return x != 0 || y != 0; }
        friend Vec operator-(const Vec &a, const Vec &b) { return {a.x - b.x, a.y - b.y}; }
    };
    inline Vec operator*(double factor, const Vec &v) { return v * factor; }
    inline std::ostream &operator<<(std::ostream &out, const Vec &v) { return out << v.x << "|" << v.y; }

    /// Counts things.
    class Counter {
      public:
        enum Mode { Up, Down };
        enum class Unit : char { Piece = 'p', Dozen = 'd' };
        struct Limits;
        struct Rule { Limits *limits; };
        struct Limits { int low, high; };
        using Range = Limits;
        static constexpr int most = 99;
        static inline int live = 0;
        static inline std::string motto = "count";

        explicit Counter(int start = 0) : value_(start) { if (start < 0) throw std::domain_error("negative"); ++live; }
        Counter(const Counter &other) : label(other.label), value_(other.value_) { ++live; }
        Counter &operator=(const Counter &) = default;
        ~Counter() { --live; }
        /// Moves on.
        int step(int by = 1, Mode mode = Up) { return value_ += mode == Up ? by : -by; }
        int value() const { return value_; }
        const char *which() { return "mutable"; }
        const char *which() const { return "const"; }
        static Counter from_text(const std::string &text) { return Counter(std::stoi(text)); }
        const Counter &frozen() const { return *this; }
        std::mutex &awkward() { static std::mutex lock; return lock; }
        void never_defined();

        std::string label = "none";
        Limits limits{1, 2};
        Vec place;
        static const int serial = 7;

      protected:
        int hidden() { return 1; }

      private:
        int value_;
    };
    inline const Counter &constant() { static const Counter one(1); return one; }
    inline void bump(Counter &counter) { counter.step(); }
    inline int bump_copy(Counter counter) { return counter.step(); }

    struct Options { std::string title = "untitled"; int width = 80; std::vector<int> tabs; };
    inline std::string summary(const Options &options) { return options.title + std::to_string(options.width); }

    struct Left { virtual ~Left() = default; int left = 1; int get_left() const { return left; } };
    struct Right { virtual ~Right() = default; int right = 2; std::string tag = "r";
                   int get_right() const { return right; } };
    inline bool operator==(const Right &a, const Right &b) { return a.right == b.right; }
    struct Both : Left, Right { int both = 3; };
    struct Root { virtual ~Root() = default; int root = 4; };
    struct Upper : virtual Root { int upper = 5; };
    struct Lower : virtual Root { int lower = 6; };
    struct Diamond : Upper, Lower {};
    struct Flat { int flat = 8; };
    struct Raised : Flat { virtual ~Raised() = default; };
    inline int read_right(const Right *object) { return object->right; }
    inline int read_root(const Root &object) { return object.root; }
    inline int read_flat(Flat object) { return object.flat; }
    inline Right *same_right(Right *object) { return object; }
    inline Right &some_both() { static Both both; return both; }
    inline Root *some_unbound() { static struct : Diamond {} hidden; return &hidden; }
    struct Link { Right *target = nullptr; int read() const { return target->right; } };

    class Singleton {
        Singleton() = default;
        ~Singleton() = default;
      public:
        Singleton(const Singleton &) = delete;
        static Singleton &instance() { static Singleton one; return one; }
        int answer() const { return 42; }
    };
    struct Pinned {
        explicit Pinned(int n) : n(n) {}
        Pinned(Pinned &&) = delete;
        Pinned(double) = delete;
        int n;
    };
    inline Pinned make_pinned() { return Pinned(5); }
    struct Token {
        explicit Token(int n) : n(std::make_unique<int>(n)) {}
        int get() const { return *n; }
      private:
        std::unique_ptr<int> n;
    };
    inline int spend(Token token) { return token.get(); }
    struct Wallet {
        void add(Token &&token) { tokens.push_back(std::make_unique<Token>(std::move(token))); }
        size_t count() const { return tokens.size(); }
        std::vector<std::unique_ptr<Token>> tokens;
    };
    struct Careless { Careless() : data(new int(1)) {} ~Careless() { delete data; } int *data; };

    class Row {
      public:
        explicit Row(size_t n) : cells(n) {}
        size_t size() const { return cells.size(); }
        int &operator[](size_t at) { return cells[at]; }
        std::vector<int>::const_iterator begin() const { return cells.begin(); }
        std::vector<int>::const_iterator end() const { return cells.end(); }
      private:
        std::vector<int> cells;
    };

    namespace util {
    inline int verbosity = 1;
    inline int get_verbosity() { return verbosity; }
    struct Tool { struct Grip; struct Use { Grip *grip; }; struct Grip { int size; }; Vec tip; };
    namespace deep { inline Tool make() { return {{1, 2}}; } constexpr double ratio = 1.5; }
    }
    inline namespace v2 { inline int version() { return 2; } }
    }
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, cpp=True)


def test_the_stub_agrees(m, stubtest):
    stubtest(m)


def test_construction_and_methods(m):
    counter = m.Counter(5)
    assert (counter.step(), counter.step(2), counter.step(mode=m.Counter.Down), counter.value()) == (6, 8, 7, 7)
    assert m.Counter.from_text("12").value() == counter.from_text("12").value() == 12
    assert not hasattr(counter, "hidden")


def test_docstrings_and_signatures(m):
    assert "Counts things." in m.Counter.__doc__
    assert "Moves on." in m.Counter.step.__doc__
    assert list(inspect.signature(m.Counter(1).step).parameters) == ["by", "mode"]
    assert list(inspect.signature(m.Counter.from_text).parameters) == ["text"]


def test_each_object_is_destroyed_once(m):
    before = m.Counter.live
    with m.Counter(1) as counter:
        other = copy.copy(counter)
        assert m.Counter.live == before + 2
    counter.close()
    with pytest.raises(ValueError, match="closed"):
        counter.value()
    assert other.value() == 1
    del other
    assert m.Counter.live == before


def test_a_constructor_that_throws_leaves_nothing(m):
    before = m.Counter.live
    with pytest.raises(ValueError, match="negative"):
        m.Counter(-1)
    gc.collect()
    assert m.Counter.live == before


def test_an_object_is_constructed_once(m):
    with pytest.raises(TypeError, match="already"):
        m.Counter(1).__init__(2)
    with pytest.raises(ValueError, match="has not been constructed"):
        m.Counter.__new__(m.Counter).value()


def test_fields(m):
    counter = m.Counter()
    counter.label = "é"
    counter.limits.high = 9
    counter.place = m.Vec(1, 2)
    counter.place.y = 5
    assert (counter.label, counter.limits, counter.place) == ("é", m.Counter.Limits(1, 9), m.Vec(1, 5))
    with pytest.raises(TypeError):
        counter.label = 3
    with pytest.raises(AttributeError):
        counter.lable = "typo"


def test_static_members(m):
    assert (m.Counter.most, m.Counter.serial, m.Counter.motto) == (99, 7, "count")
    m.Counter.motto = "tally"
    assert m.Counter().motto == "tally"


def test_a_class_cannot_be_changed(m):
    if ".abi3." in m.__file__:
        pytest.skip("the stable ABI cannot freeze a class")
    with pytest.raises(TypeError):
        m.Counter.most = 1


def test_nested_types(m):
    assert m.Counter.Range is m.Counter.Limits
    assert m.Counter.Down is m.Counter.Mode.Down
    assert (m.Counter.Unit.Dozen, hasattr(m.Counter, "Dozen")) == (ord("d"), False)
    values = [m.Counter.Limits(3, 4), m.Counter.Down, m.Vec(1, 2)]
    assert pickle.loads(pickle.dumps(values)) == values
    with pytest.raises(TypeError, match="pickle"):
        pickle.dumps(m.Counter())


def test_namespaces(m, run_python):
    m.util.vars.verbosity = 3
    assert (m.util.get_verbosity(), m.util.deep.make().tip.y, m.util.deep.ratio, m.version()) == (3, 2, 1.5, 2)
    assert run_python(f"from {m.__name__}.util.deep import make; print(make().tip.x)", m).stdout == "1.0\n"


def test_an_aggregate_takes_its_fields(m):
    assert m.summary(m.Options()) == "untitled80"
    assert m.summary(m.Options("a", width=3)) == "a3"
    assert m.Options(tabs=[4, 8]).tabs == [4, 8]
    with pytest.raises(TypeError, match="no field 'height'"):
        m.Options(height=1)


def test_a_const_object_cannot_be_changed(m):
    constant = m.constant()
    assert (constant.value(), constant.which(), m.Counter().which()) == (1, "const", "mutable")
    changes = [
        constant.step,
        lambda: m.bump(constant),
        lambda: setattr(constant, "label", "x"),
        lambda: setattr(constant, "limits", m.Counter.Limits()),
        lambda: setattr(constant.limits, "low", 0),
        lambda: constant.place.__iadd__(m.Vec(1, 1)) is NotImplemented and constant.step(),
        lambda: memoryview(constant.place).cast("B").__setitem__(0, 1),
    ]
    for change in changes:
        with pytest.raises(TypeError):
            change()
    assert (m.bump_copy(constant), copy.copy(constant).step(), constant.value()) == (2, 2, 1)


def test_an_awkward_member_leaves_the_rest(m):
    assert not hasattr(m.Counter, "awkward")
    assert not hasattr(m.Counter, "never_defined")


def test_a_base_at_an_offset(m):
    both = m.Both()
    both.right, both.tag = 20, "t"
    assert (both.get_left(), both.get_right(), m.read_right(both), both.tag, both.both) == (1, 20, 20, "t", 3)
    assert m.same_right(both) is both
    assert m.read_flat(m.Raised()) == m.Raised().flat == 8
    link = m.Link()
    link.target = both
    assert (link.read(), link.target.both) == (20, 3)


def test_virtual_bases(m):
    diamond = m.Diamond()
    diamond.root = 40
    assert (m.read_root(diamond), diamond.upper, diamond.lower) == (40, 5, 6)
    assert isinstance(diamond, m.Root)


def test_a_result_has_its_most_derived_bound_type(m):
    assert (type(m.some_both()), m.some_both().left) == (m.Both, 1)
    assert (type(m.some_unbound()), m.some_unbound().lower) == (m.Diamond, 6)


def test_private_and_deleted_special_members(m):
    assert m.Singleton.instance().answer() == 42
    assert m.Singleton.instance() == m.Singleton.instance()
    with pytest.raises(TypeError, match="cannot be constructed"):
        m.Singleton()
    assert (m.Pinned(3).n, m.make_pinned().n) == (3, 5)
    with pytest.raises(TypeError):
        m.Pinned(1.5)


def test_a_move_only_argument_is_closed(m):
    token = m.Token(4)
    assert m.spend(token) == 4
    with pytest.raises(ValueError):
        token.get()
    wallet = m.Wallet()
    wallet.add(m.Token(6))
    assert (wallet.count(), wallet.tokens[0].get()) == (1, 6)


@pytest.mark.parametrize("name", ["Wallet", "Careless"])
def test_a_class_that_only_claims_to_be_copyable(m, name):
    with pytest.raises(TypeError, match="no copy constructor"):
        copy.copy(getattr(m, name)())


def test_operators(m):
    one, other = m.Vec(1, 2), m.Vec(3, 5)
    assert [one + other, other - one, -one, one * 2, 2 * one] == [
        m.Vec(*xy) for xy in [(4, 7), (2, 3), (-1, -2), (2, 4), (2, 4)]
    ]
    assert (one < other, one > other, one != other, one == "text") == (True, False, True, False)
    assert (one(10), bool(one), bool(m.Vec()), str(one)) == (21, True, False, "1|2")
    alias = one
    one += other
    assert one is alias
    assert one == m.Vec(4, 7)
    with pytest.raises(TypeError, match="unsupported operand"):
        one + 1
    with pytest.raises(TypeError, match="unhashable"):
        hash(one)


def test_inequality_follows_an_inherited_equality(m):
    assert (m.Both() == m.Both(), m.Both() != m.Both(), m.Vec(1, 2) != m.Vec(1, 2)) == (True, False, False)
    assert m.Left() != m.Left()


def test_indexing_and_iteration(m):
    row = m.Row(3)
    row[1] = 5
    assert (len(row), row[1], list(row), 5 in row) == (3, 5, [0, 5, 0], True)
    with pytest.raises(IndexError):
        row[3]
    with pytest.raises(IndexError):
        row[3] = 1
