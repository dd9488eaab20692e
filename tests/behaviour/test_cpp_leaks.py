"""Each kind of C++ call, repeated 100,000 times, leaves reference counts, Python's allocator and C's heap flat."""

import datetime
import functools
import gc
import io
from copy import copy

import pytest

HEADER = """
    #include <chrono>
    #include <functional>
    #include <map>
    #include <memory>
    #include <optional>
    #include <ostream>
    #include <set>
    #include <stdexcept>
    #include <string>
    #include <variant>
    #include <vector>
    using Text = std::string;

    struct Item {
        Item(int n = 0) : n(n) { if (n < 0) throw std::invalid_argument("negative"); }
        Item operator+(const Item &other) const { return n + other.n; }
        int n;
        Text name = Text(40, 'x');
    };
    struct Bag {
        Item &at(int index) { return items.at(index); }
        void grow() { items.resize(items.capacity() + 1); }
        auto begin() { return items.begin(); }
        auto end() { return items.end(); }
        std::vector<Item> items{1};
        std::unique_ptr<Item> only;
        std::function<int(int)> hook;
    };
    struct Viewer { Viewer(Item &item, const Text &, const int &) : item(&item) {} Item *item; Text own; };
    struct Node : std::enable_shared_from_this<Node> {};
    struct Failure : std::runtime_error { Failure() : runtime_error("failure") {} };

    struct Base {
        virtual ~Base() = default;
        virtual Text name(const Item &, std::vector<int> &) { return ""; }
        virtual std::unique_ptr<Item> make() = 0;
        virtual Item *find() { return nullptr; }
        virtual void print(std::ostream &) {}
    };
    inline void use(Base &base) { std::vector<int> all; base.name(1, all); base.make(); base.find(); }
    inline void print(Base &base, std::ostream &out) { base.print(out); }
    inline void sink(std::unique_ptr<Base>) {}
    inline auto share(std::shared_ptr<Base> base) { return base; }

    using Nested = std::map<Text, std::vector<std::optional<std::variant<int, Text, std::pair<int, std::set<int>>>>>>;
    inline Nested echo(const Nested &value) { return value; }
    inline auto echo(std::chrono::seconds value) { return value; }
    inline auto echo(std::function<int(int)> value) { return value; }
    inline auto echo(std::vector<std::unique_ptr<Item>> value) { return value; }
    inline void change(std::vector<Text> &all) { all[0] += "!"; }
    inline int value_of(const Item &item) { return item.n; }
    inline void fail(int how) { if (how) throw Failure(); throw Text(40, 'x'); }
"""
SUCCEEDING = {
    "objects": "(m.Item(1) + item).name = text; copy(item).close()",
    "conversions": "m.value_of(3)",
    "elements": "b = m.Bag(); e = b.at(0); b.grow(); list(b); b.items = b.items",
    "fields": "bag.only = m.Item(); e = bag.only; bag.hook = function; bag.hook(1)",
    "kept arguments": "viewer = copy(m.Viewer(item, text, 1))",
    "copies of copies": "viewers[0] = copy(viewers[0])",
    "containers": "m.echo(nested); m.echo([m.Item()]); m.change([text]); m.echo(second)",
    "functions": "m.echo(function)(1)",
    "shared from this": "m.Node().shared_from_this()",
    "subclasses": "m.use(Derived()); m.sink(Derived()); m.share(Derived())",
    "overrides": "m.use(derived); m.print(derived, io.StringIO())",
}
FAILING = {
    "constructors": (ValueError, "m.Item(-1)"),
    "overloads": (TypeError, "m.echo(text)"),
    "items": (OverflowError, "m.echo({text: [text, 2**70]})"),
    "classes": (RuntimeError, "m.fail(1)"),
    "other types": (RuntimeError, "m.fail(0)"),
    "write-back": (TypeError, "m.change((text,))"),
    "functions": (ZeroDivisionError, "m.echo(lambda x: x // 0)(1)"),
    "pure functions": (NotImplementedError, "m.use(Lazy())"),
    "results of overrides": (TypeError, "m.use(wrong)"),
}


@pytest.fixture(scope="module")
def growth(bind, measure_growth):
    m = bind(HEADER, cpp=True)
    text, item = "grüße" * 9, m.Item()

    class Lazy(m.Base):
        pass

    class Wrong(m.Base):
        def make(self):
            return text

    class Derived(m.Base):
        def name(self, item, numbers):
            numbers.append(item.n)
            return text

        def make(self):
            return m.Item()

        def find(self):
            return item

        def print(self, out):
            out.write(text)

    names = {"m": m, "io": io, "copy": copy, "text": text, "item": item, "Lazy": Lazy, "Derived": Derived}
    names |= {"bag": m.Bag(), "derived": Derived(), "wrong": Wrong(), "viewers": [m.Viewer(item, text, 1)]}
    names |= {"nested": {text: [None, 1, text, (1, {2})]}, "second": datetime.timedelta(seconds=1), "function": abs}
    gc.freeze()
    yield functools.partial(measure_growth, names, [m.Item, m.Bag, m.Base, m.Failure, m.Node])
    gc.unfreeze()


@pytest.mark.parametrize("kind", SUCCEEDING)
def test_calls_that_succeed(growth, kind):
    assert growth(SUCCEEDING[kind]) == {}


@pytest.mark.parametrize("kind", FAILING)
def test_calls_that_fail(growth, kind):
    error, statement = FAILING[kind]
    assert growth(statement, error) == {}
