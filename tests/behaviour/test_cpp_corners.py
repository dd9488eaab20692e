"""Idioms of real C++ libraries, and the less direct ways in which memory can go away."""

import array
import copy
import gc
import io
import sys
import weakref

import pytest

HEADER = """
    #include <compare>
    #include <functional>
    #include <map>
    #include <memory>
    #include <set>
    #include <span>
    #include <sstream>
    #include <stdexcept>
    #include <string>
    #include <vector>
    typedef struct _object PyObject;

    namespace lib {
    struct Item { std::string name = std::string(40, 'x'); int n = 0; };
    struct Labelled { const char *label = "bag"; };
    struct Stock { std::vector<Item> items{1}; };
    struct Bag : Labelled, Stock {
        std::vector<int> numbers{7};
        void more() { items.resize(99); numbers.resize(99); }
        void push() { more(); }
        void touch() {}
        Item &first() { return items[0]; }
        int *data() { return numbers.data(); }
        std::span<int> view() { return numbers; }
        struct Cursor { Item *at; int n() const { return at->n; } };
        Cursor cursor() { return {&items[0]}; }
    };
    struct Owner { Bag bag; std::unique_ptr<Item> left{new Item}, right{new Item}; std::string names[2]; };

    struct Keeper {
        Keeper(std::vector<int> &all, const int &one, Item *item) : all(all), one(one), item(item) { all.push_back(2); }
        size_t total() const { return all.back() + one + item->name.size(); }
      private:
        std::vector<int> &all;
        const int &one;
        Item *item;
        std::string label;
    };
    struct Pairing { const Item &item; int n; };
    struct Document {
        struct Handle {
            const Document *document;
            std::string path;
            size_t read() const { return document->title.size(); }
            Handle next() const { return *this; }
        };
        Handle root() const { return {this, "/"}; }
        std::vector<Handle> all() const { return {root()}; }
        std::string toString() const { return title; }
        std::string title = std::string(40, 'x');
    };
    struct Counting {
        struct Iterator {
            Item current;
            Item &operator*() { return current; }
            void operator++() { current.n++; }
            bool operator!=(const Iterator &other) const { return current.n != other.current.n; }
        };
        Iterator begin() const { return {}; }
        Iterator end() const { return {{"", 3}}; }
    };

    struct Node : std::enable_shared_from_this<Node> { int n = 1; };
    inline Node make_node() { return Node(); }
    inline int sink(std::unique_ptr<Node> node) { return node->n; }
    inline std::weak_ptr<Node> weak(std::weak_ptr<Node> node) { return node; }

    struct Failure : std::invalid_argument { Failure(int code) : invalid_argument("bad"), code(code) {} int code; };
    struct ParseError { const char *message() const { return "unexpected"; } };
    inline void fail(bool is_standard) { if (is_standard) throw Failure(7); throw ParseError(); }
    inline double root(double x) { if (x < 0) throw std::domain_error("negative"); return x; }

    struct Path : std::vector<Item> {};
    struct Table : std::map<std::string, int> {};
    struct Entry : std::pair<int, std::string> { Entry() : pair(1, "one") {} };
    inline auto pairs(std::multimap<int, std::string> all) { return all; }
    inline auto repeats(std::multiset<std::string> all) { return all; }
    inline auto wrapped(std::vector<std::reference_wrapper<Item>> all) { all[0].get().n++; return all[0]; }
    inline auto boxed(std::shared_ptr<const int> n, std::nullptr_t) { return std::make_unique<std::string>(*n, 'x'); }

    struct Printer {
        virtual ~Printer() = default;
        virtual void print(std::ostream &out) const = 0;
        virtual void decorate(std::string &) {}
        virtual int finish() && { return 0; }
        std::string run() {
            std::ostringstream out;
            print(out << width());
            std::string text = out.str();
            decorate(text);
            return text;
        }
        static bool open(Printer **printer) { *printer = nullptr; return true; }
      protected:
        virtual int width() { return 1; }
    };

    struct Journal {
        explicit Journal(std::ostream &out) : out(&out) {}
        ~Journal() { *out << "."; }
        void set_output(std::ostream *other) { out = other; }
        bool log(const std::string &text) { for (char each : text) out->put(each); return out->good(); }
      private:
        std::ostream *out;
    };
    struct Lexer {
        explicit Lexer(std::istream &in) : in(in) {}
        int next() { int n = 0; in >> n; return n; }
      private:
        std::istream &in;
    };
    struct Window {
        void set(const double *values, size_t n) { last = values + n - 1; }
        void set_title(std::string_view text) { title = text; }
        void attach(std::vector<int> &all) { numbers = &all; }
        void set_flags(int *flags) { *flags = 1; }
        void parse_in_place(char *text, size_t size) { title = {text, size}; }
        std::string show() const { return std::string(title) + std::to_string(int(*last) + numbers->at(0)); }
      private:
        const double *last;
        std::string_view title;
        std::vector<int> *numbers;
    };

    struct Layer : Labelled {
        virtual ~Layer() = default;
        Layer &add() { return *layers.emplace_back(new Layer); }
        Layer &deepest() { return layers.empty() ? *this : layers.back()->deepest(); }
        void remove(int index) { layers.erase(layers.begin() + index); }
      private:
        std::vector<std::unique_ptr<Layer>> layers;
    };
    struct Catalog : Layer {
        Item &get(const std::string &name) { return items[name]; }
        void erase(const std::string &name) { items.erase(name); }
      private:
        std::map<std::string, Item> items;
    };

    struct Slice {
        const char *data() const { return "a\\0bcd"; }
        size_t size() const { return 3; }
    };

    struct Cart {
        void select(const Item &item) { items.push_back(&item); }
        void set_all(const std::vector<const Item *> &all) { items = all; }
        void add_copy(const Bag &) {}
        size_t total() const { return items.front()->name.size() + items.back()->n; }
      private:
        std::vector<const Item *> items;
    };

    struct Settings {
        template <class Key> std::string operator[](const Key &key) const {
            std::ostringstream out;
            out << key << "!";
            return out.str();
        }
    };

    class Flag {
        using Test = void (*)(Flag ***);
        static void yes(Flag ***) {}
        bool is_set;
      public:
        explicit Flag(bool is_set) : is_set(is_set) {}
        operator Test() const { return is_set ? yes : nullptr; }
    };
    struct Name {
        explicit Name(std::string text) : text(text) {}
        friend std::strong_ordering operator<=>(const Name &, const Name &) = default;
        std::string text;
    };
    template <class T> struct Vec { T x; };
    template <class T> Vec<T> operator*(T factor, const Vec<T> &v) { return {factor * v.x}; }
    using Vecf = Vec<float>;
    template <class T = double> T half() { return T(1) / 2; }
    namespace detail {
    struct Part { int n; };
    inline int size_of(Part *part) { return part->n; }
    namespace deeper { inline int depth() { return 2; } }
    }
    using detail::Part, detail::size_of;
    inline bool is_object(PyObject *object) { return object; }
    }
"""
TOML = """
    std = "c++20"
    [function."lib::root"]
    vectorize = true
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML, cpp=True)


def test_the_stub_agrees(m, stubtest):
    stubtest(m)


def test_whatever_points_into_a_vector_is_closed_when_it_moves(m):
    bag = m.Bag()
    data, cursor = bag.data(), bag.cursor()
    bag.touch()
    assert (data[0], cursor.n()) == (7, 0)
    bag.more()
    for use in (lambda: data[0], cursor.n):
        with pytest.raises(ValueError, match="invalidated"):
            use()


def test_a_vector_does_not_grow_under_an_array(m):
    bag = m.Bag()
    view = bag.view()
    with pytest.raises(BufferError):
        bag.push()
    assert view[0] == 7


def test_assigning_a_field_closes_what_it_held(m):
    owner, bigger = m.Owner(), m.Bag()
    bigger.more()
    element, left, right = owner.bag.first(), owner.left, owner.right
    owner.bag, owner.left, owner.names = bigger, m.Item(), ["a", "b"]
    assert ["closed" in repr(each) for each in (element, left, right)] == [True, True, False]
    assert owner.names == ["a", "b"]


def test_only_what_a_call_removes_is_closed(m):
    catalog = m.Catalog()
    first, second, a, b = catalog.add(), catalog.add(), catalog.get("a"), catalog.get("b")
    second.add()
    borrowed = [first, second, catalog.deepest(), a, b]
    catalog.erase("a")
    catalog.erase("missing")
    assert ["closed" in repr(each) for each in borrowed] == [False, False, False, True, False]
    catalog.remove(1)
    assert ["closed" in repr(each) for each in borrowed] == [False, True, True, True, False]
    assert (first.label, b.name) == ("bag", "x" * 40)


def test_a_constructor_and_its_copies_keep_every_reference(m):
    numbers = [1]
    keeper, pairing = copy.copy(copy.copy(m.Keeper(numbers, 100, m.Item()))), m.Pairing(m.Item(n=3), n=4)
    gc.collect()
    assert (keeper.total(), numbers, pairing.item.n, pairing.n) == (142, [1, 2], 3, 4)


def test_a_handle_with_a_destructor_keeps_its_document(m):
    handles = [m.Document().root().next().next(), m.Document().all()[0]]
    gc.collect()
    assert [each.read() for each in handles] == [40, 40]


def test_an_element_inside_its_iterator_is_copied(m):
    assert [each.n for each in list(m.Counting())] == [0, 1, 2]


def test_sharing_begins_and_ends(m):
    node = m.make_node()
    assert (node.shared_from_this() is node, m.weak(node) is node, m.sink(node)) == (True, True, 1)


def test_what_was_thrown_can_be_read(m):
    with pytest.raises(ValueError, match="bad") as caught:
        m.fail(True)
    assert (caught.value.thrown.code, caught.value.thrown.what()) == (7, "bad")
    with pytest.raises(RuntimeError, match="unexpected"):
        m.fail(False)
    with pytest.raises(ValueError, match="negative"):
        m.root([1.0, -1.0])


def test_members_of_standard_bases(m):
    path, table = m.Path(), m.Table()
    path.push_back(m.Item(n=2))
    table["a"] = 1
    assert (len(path), path[0].n, list(table), "a" in table, m.Entry().second) == (1, 2, [("a", 1)], True, "one")


def test_rarer_standard_types(m):
    item = m.Item()
    assert (m.pairs([(1, "a"), (1, "b")]), m.repeats(["a", "a"])) == ([(1, "a"), (1, "b")], ["a", "a"])
    assert (m.wrapped([item]) is item, item.n, m.boxed(2, None)) == (True, 1, "xx")


def test_overrides_with_a_stream_a_string_and_a_protected_base(m):
    class Mine(m.Printer):
        def print(self, out):
            out.write("é")

        def decorate(self, text):
            return f"<{text}>"

        def width(self):
            return super().width() + 1

    assert (Mine().run(), m.Printer.open()) == ("<2é>", (True, None))


def test_a_kept_stream_lasts_as_long_as_its_object(m):
    first, second, lexer = io.StringIO(), io.BytesIO(), m.Lexer(io.StringIO("4 5"))
    journal = m.Journal(first)
    journal.log("é€")
    journal.set_output(second)
    journal.log("é")
    watched = weakref.ref(first)
    assert (first.getvalue(), lexer.next(), lexer.next()) == ("é€", 4, 5)
    del first, journal
    assert (watched(), second.getvalue()) == (None, "é.".encode())


def test_a_kept_stream_fails_with_its_file(m, monkeypatch):
    reports, file = [], io.StringIO()
    monkeypatch.setattr(sys, "unraisablehook", lambda report: reports.append(report.exc_type))
    with m.Journal(file) as journal:
        file.close()
        assert not journal.log("lost")
    assert reports == [ValueError]


def test_a_setter_keeps_what_a_field_can_point_to(m):
    window, flags, text = m.Window(), array.array("i", [0]), bytearray(b"in place ")
    window.set([1.0, 20.0])
    window.set_title("x" * len(text))
    window.attach([3])
    window.set_flags(flags)
    flags.append(0)
    assert window.show() == "xxxxxxxxx23"
    window.parse_in_place(text)
    with pytest.raises(BufferError):
        text.clear()
    assert window.show() == "in place 23"


def test_a_setter_keeps_the_objects_that_a_field_can_point_to(m):
    cart, item, bag = m.Cart(), m.Item(n=2), m.Bag()
    cart.set_all([m.Item()])
    cart.select(item)
    cart.add_copy(bag)
    bag.close()
    with pytest.raises(BufferError):
        item.close()
    assert cart.total() == 42


def test_operators_in_other_guises(m):
    assert (bool(m.Flag(True)), bool(m.Flag(False))) == (True, False)
    assert (m.Name("a") < m.Name("b"), m.Name("a") == m.Name("a"), (2 * m.Vecf(3)).x) == (True, True, 6)


def test_data_is_as_long_as_size_says(m):
    assert m.Slice().data() == "a\0b"


def test_closing_what_is_borrowed_says_how_to_own_it(m):
    with pytest.raises(ValueError, match='free = "delete"'):
        m.Catalog().add().close()


def test_a_subscript_template_takes_text_and_numbers(m):
    assert (m.Settings()["a"], m.Settings()[3]) == ("a!", "3!")


def test_names(m):
    assert (m.half(), m.size_of(m.Part(3)), m.is_object([]), m.Document().toString()) == (0.5, 3, True, "x" * 40)
