"""Who owns a C++ object, and what keeps it alive."""

import gc
import weakref

import pytest

HEADER = """
    #include <memory>
    #include <string>
    #include <string_view>
    #include <vector>

    struct Tracked {
        static inline int live = 0;
        Tracked() { ++live; }
        Tracked(const Tracked &) { ++live; }
        Tracked &operator=(const Tracked &) = default;
        virtual ~Tracked() { --live; }
    };
    struct Item : Tracked {
        explicit Item(int n = 0) : n(n) {}
        int n;
    };
    struct Special : Item { using Item::Item; };

    inline std::unique_ptr<Item> unique(int n) { return n < 0 ? nullptr : std::make_unique<Special>(n); }
    inline std::shared_ptr<Item> shared(int n) { return std::make_shared<Item>(n); }
    inline int sink(std::unique_ptr<Item> item, int) { return item->n; }
    inline int sink_two(std::unique_ptr<Item>, std::unique_ptr<Item>) { return 0; }
    inline int peek(const std::unique_ptr<Item> &item) { return item->n; }
    inline Item *raw(int n) { return new Item(n); }

    class Store : Tracked {
      public:
        void put(std::unique_ptr<Item> item) { one = std::move(item); }
        std::unique_ptr<Item> pop() { return std::move(one); }
        Item *look() { return one.get(); }
        void share(std::shared_ptr<Item> item) { many.push_back(std::move(item)); }
        std::shared_ptr<Item> first() const { return many.at(0); }
        std::vector<std::shared_ptr<Item>> all() const { return many; }
        void forget() { many.clear(); }
      private:
        std::unique_ptr<Item> one;
        std::vector<std::shared_ptr<Item>> many;
    };

    struct Node : Tracked, std::enable_shared_from_this<Node> {
        std::shared_ptr<Node> self() { return shared_from_this(); }
        long owners() { return shared_from_this().use_count() - 1; }
    };

    class Shelf : Tracked {
      public:
        void push(int n) { items.emplace_back(n); }
        void stock(int n) { items.resize(items.size() + n); }
        Item &at(size_t index) { return items.at(index); }
        void touch() {}
        auto begin() { return items.begin(); }
        auto end() { return items.end(); }
        std::vector<Item> items;
    };

    inline void restock(Shelf &shelf) { shelf.items.resize(shelf.items.capacity() + 1); }
    struct Shop {
        Item &far(size_t index) { return aisles[0].at(index); }
        void addFar() { aisles[0].emplace_back(); }
        void trim() { shelf.items.pop_back(); }
        Shelf shelf;
      private:
        std::vector<std::vector<Item>> aisles{1};
    };

    struct Viewer {
        explicit Viewer(const Item &item) : item(&item) {}
        Viewer(Item *first, Item *second) : item(first->n > second->n ? first : second) {}
        int read() const { return item->n; }
      private:
        const Item *item;
    };
    struct Quote {
        explicit Quote(const std::string &text) : text(text) {}
        std::string read() const { return text; }
      private:
        const std::string &text;
    };
    struct Slice { explicit Slice(std::string_view text) : text(text) {} std::string_view text; };

    class Document : Tracked {
        std::unique_ptr<int> value = std::make_unique<int>(3);
      public:
        class Handle {
            friend Document;
            explicit Handle(int *value) : value(value) {}
            int *value;
          public:
            int read() const { return *value; }
            Handle next() const { return *this; }
        };
        Handle root() { return Handle(value.get()); }
        std::vector<Handle> children() { return {root(), root()}; }
        void setObserver(Item *item) { observer = item; }
        int observed() const { return observer->n; }
        Item *createItem() { return new Item(4); }
        void destroyItem(Item *item) { delete item; }
      private:
        Item *observer = nullptr;
    };
"""
TOML = """
    [function.raw]
    returns.free = "delete"
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML, cpp=True)


@pytest.fixture(autouse=True)
def nothing_is_left(m):
    yield
    gc.collect()
    assert m.Tracked.live == 0


def test_the_stub_agrees(m, stubtest):
    stubtest(m)


def test_a_unique_result_is_owned(m):
    item = m.unique(2)
    assert (type(item), item.n, m.unique(-1), m.peek(item), m.Tracked.live) == (m.Special, 2, None, 2, 1)


def test_a_unique_argument_is_consumed(m):
    for item in (m.unique(2), m.Item(2), m.raw(2)):
        assert m.sink(item, 0) == 2
        with pytest.raises(ValueError, match="taken over"):
            item.n


def test_a_failed_call_consumes_nothing(m):
    item = m.Item(1)
    with pytest.raises(TypeError):
        m.sink(item, "wrong")
    with pytest.raises((ValueError, BufferError)):
        m.sink_two(item, item)
    assert item.n == 1


def test_only_an_owned_object_can_be_given_away(m):
    store = m.Store()
    store.put(m.Item(1))
    for item in (store.look(), m.shared(1)):
        with pytest.raises(ValueError, match=r"borrowed|shared"):
            m.sink(item, 0)
    with pytest.raises(TypeError):
        m.sink(None, 0)


def test_ownership_comes_back(m):
    store = m.Store()
    store.put(m.Item(1))
    borrowed = store.look()
    item = store.pop()
    del store
    assert (item.n, borrowed.n) == (1, 1)


def test_sharing(m):
    store, item = m.Store(), m.Item(5)
    store.share(item)
    store.share(m.shared(6))
    assert store.first() is item
    del item
    assert [each.n for each in store.all()] == [5, 6]
    kept = store.first()
    store.forget()
    assert (kept.n, m.Tracked.live) == (5, 2)


def test_shared_from_this(m):
    node = m.Node()
    assert (node.self() is node, node.owners()) == (True, 1)


def test_a_raw_result_keeps_its_object(m):
    store = m.Store()
    store.put(m.Item(1))
    item, watch = store.look(), weakref.ref(store)
    del store
    assert item.n == 1
    watch().close()
    with pytest.raises(ValueError, match="borrowed from an object that has been closed"):
        item.n


@pytest.mark.parametrize("grow", ["push", "stock"])
def test_an_element_cannot_dangle(m, grow):
    shelf = m.Shelf()
    shelf.push(1)
    element, listed, iterated = shelf.at(0), shelf.items[0], next(iter(shelf))
    element.n = 2
    shelf.touch()
    assert (element.n, shelf.at(0).n) == (2, 2)
    for _ in range(100):
        getattr(shelf, grow)(1)
    assert (listed.n, iterated.n, shelf.at(0).n) == (1, 1, 2)
    with pytest.raises(ValueError, match="invalidated"):
        element.n


def test_an_element_is_closed_whichever_way_its_vector_changes(m):
    shop = m.Shop()
    shop.shelf.stock(2)
    first, last = shop.shelf.at(0), shop.shelf.at(1)
    shop.trim()
    assert (first.n, "closed" in repr(last)) == (0, True)
    m.restock(shop.shelf)
    assert "closed" in repr(first)
    shop.addFar()
    far = shop.far(0)
    shop.addFar()
    assert "closed" in repr(far)


def test_a_vector_does_not_grow_under_a_kept_element(m):
    shelf = m.Shelf()
    shelf.push(1)
    viewer = m.Viewer(shelf.at(0))
    with pytest.raises(BufferError):
        shelf.push(2)
    assert viewer.read() == 1


def test_assigning_a_vector_closes_its_elements(m):
    shelf = m.Shelf()
    shelf.push(1)
    element = shelf.at(0)
    shelf.items = [m.Item(7)] * 50
    with pytest.raises(ValueError, match="invalidated"):
        element.n


def test_a_constructor_keeps_what_it_is_given(m):
    viewers = [m.Viewer(m.Item(4)), m.Viewer(m.Item(1), m.Item(4))]
    quote, part = m.Quote("long enough for the heap " * 2), m.Slice("ab" * 40)
    gc.collect()
    assert ([each.read() for each in viewers], m.Tracked.live) == ([4, 4], 3)
    assert (quote.read(), part.text) == ("long enough for the heap " * 2, "ab" * 40)


def test_a_handle_keeps_its_document(m):
    handles = [m.Document().root().next(), m.Document().children()[1]]
    gc.collect()
    assert ([each.read() for each in handles], m.Tracked.live) == ([3, 3], 2)


def test_a_setter_keeps_its_argument(m):
    document = m.Document()
    document.setObserver(m.Item(8))
    gc.collect()
    assert document.observed() == 8


def test_a_method_that_destroys_closes(m):
    document = m.Document()
    item = document.createItem()
    document.destroyItem(item)
    with pytest.raises(ValueError):
        item.n
