"""Owned, borrowed and consumed objects: who frees what, when, and what is refused afterwards."""

import gc
import threading

import pytest

HEADER = """
typedef struct Node Node;
typedef struct Cursor Cursor;
typedef struct { int id; int weight; } Info;
typedef struct { int size; } Box;

Node *node_new(int weight);
int node_open(int weight, Node **out);
Node *node_new_child(Node *parent, int weight);
Node *node_clone(const Node *node);
void node_attach(Node *parent, Node *child);
void node_set_item(Node *parent, void *item);
void node_adopt(Node *parent, Node *child);
Node *node_take_first(Node *parent);
Node *node_first(Node *node);
Node *node_parent(Node *node);
void *node_as_void(Node *node);
Info *node_info(Node *node);
int node_weight(const Node *node);
int node_plus(const Node *node, int n);
void node_prune(Node *node, Node *position);
void node_each(Node *node, void (*visit)(Node *node));
void node_watch(Node *node, void (*on_free)(Node *node));
void node_wait(Node *node);
void node_free(Node *node);
void node_close_now(Node *node, int flags);
void node_destroy_both(Node **node, Node **child);
void node_dispose_quietly(Node **node);
void lib_free(void *node);
int is_waiting(void);
void stop_waiting(void);

Cursor *cursor_new(const Node *node);
void cursor_free(Cursor *cursor);
Box *box_new(void);
void box_free(Box *box);
void box_destroy_at(Box **box);
int live(void);
int freed_out_of_order(void);
"""
SOURCE = """
#include <stdlib.h>
#include <unistd.h>
struct Node { Node *parent, *first, *next; Info info; void (*on_free)(Node *); int cursors; };
struct Cursor { Node *node; };
static int count, disorder;
static _Atomic int waiting;
int live(void) { return count; }
int freed_out_of_order(void) { int seen = disorder; disorder = 0; return seen; }
Node *node_new(int weight) { Node *n = calloc(1, sizeof *n); n->info.weight = weight; count++; return n; }
int node_open(int weight, Node **out) { *out = node_new(weight); return weight < 0; }
void node_attach(Node *p, Node *c) { c->parent = p; c->next = p->first; p->first = c; }
void node_set_item(Node *p, void *item) { node_attach(p, item); }
void node_adopt(Node *p, Node *c) { node_attach(p, c); }
Node *node_new_child(Node *p, int weight) { node_attach(p, node_new(weight)); return p->first; }
Node *node_clone(const Node *n) { return node_new(n->info.weight); }
Node *node_take_first(Node *p) { Node *c = p->first; p->first = c->next; c->parent = c->next = 0; return c; }
Node *node_first(Node *n) { return n->first; }
Node *node_parent(Node *n) { return n->parent; }
void *node_as_void(Node *n) { return n; }
Info *node_info(Node *n) { return &n->info; }
int node_weight(const Node *n) { return n->info.weight; }
int node_plus(const Node *n, int more) { return n->info.weight + more; }
void node_prune(Node *n, Node *position) { (void)position; while (n->first) node_free(n->first); }
void node_each(Node *n, void (*visit)(Node *)) { visit(n); n->info.id++; }
void node_watch(Node *n, void (*on_free)(Node *)) { n->on_free = on_free; }
void node_wait(Node *n) { for (waiting = 1; waiting;) usleep(100); n->info.id++; }
int is_waiting(void) { return waiting; }
void stop_waiting(void) { waiting = 0; }
void node_free(Node *top) {
    if (top->on_free) top->on_free(top);
    for (Node *n = top, *up; n; n = up) {
        while (n->first) n = n->first;
        Node **link = n->parent ? &n->parent->first : 0;
        while (link && *link != n) link = &(*link)->next;
        if (link) *link = n->next;
        up = n == top ? 0 : n->parent;
        disorder += n->cursors;
        if (!n->cursors) free(n);
        count--;
    }
}
void node_close_now(Node *n, int flags) { (void)flags; node_free(n); }
void node_destroy_both(Node **n, Node **child) { node_free(*n); *n = *child = 0; }
void node_dispose_quietly(Node **n) { node_free(*n); }
void lib_free(void *n) { node_free(n); }
Cursor *cursor_new(const Node *n) {
    Cursor *c = malloc(sizeof *c);
    c->node = (Node *)n; c->node->cursors++; count++;
    return c;
}
void cursor_free(Cursor *c) { c->node->cursors--; free(c); count--; }
Box *box_new(void) { count++; return calloc(1, sizeof(Box)); }
void box_free(Box *box) { count--; free(box); }
void box_destroy_at(Box **box) { box_free(*box); *box = 0; }
"""
TOML = """
[function.node_open]
error.when = "result != 0"
returns.drop = true
[function.node_adopt]
params.child.consumed = true
[function.node_take_first]
returns.free = "node_free"
[function.node_prune]
invalidates = "node"
[function.node_wait]
nogil = true
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, SOURCE, TOML)


@pytest.fixture(autouse=True)
def everything_is_freed_once(m):
    before = m.live()
    yield
    gc.collect()
    assert (m.live(), m.freed_out_of_order()) == (before, 0)


def assert_closed(*nodes):
    for node in nodes:
        with pytest.raises(ValueError, match="closed"):
            node.weight()


def test_an_owned_object_is_freed_with_its_last_reference(m):
    node = m.node_new(1)
    clone, opened = node.clone(), m.node_open(2)
    del node
    assert (m.live(), clone.weight(), opened.weight()) == (2, 1, 2)


def test_an_output_is_freed_when_the_call_raises(m):
    with pytest.raises(m.ffi.Error):
        m.node_open(-1)
    assert m.live() == 0


def test_a_borrowed_object_keeps_its_owner(m):
    info = m.node_new(1).new_child(2).info()
    gc.collect()
    assert (m.live(), info.weight) == (2, 2)


@pytest.mark.parametrize("end", ["close", "free"])
def test_ending_an_object_closes_what_was_borrowed(m, end):
    root = m.node_new(1)
    child = root.new_child(2)
    info = child.info()
    getattr(root, end)()
    root.close()
    assert m.live() == 0
    assert_closed(root, child)
    for use in (lambda: info.weight, lambda: memoryview(info), root.free, root.__enter__):
        with pytest.raises(ValueError):
            use()


def test_with_closes_on_an_exception(m):
    with pytest.raises(KeyError), m.node_new(1) as node:
        raise KeyError
    assert_closed(node)


def test_closing_a_borrowed_object_frees_it_and_closes_its_aliases(m):
    root = m.node_new(0)
    child = root.new_child(1)
    alias = child.new_child(2).parent()
    alias.close()
    assert (m.live(), root.first()) == (1, None)
    assert_closed(child, alias)


def test_a_live_owned_pointer_comes_back_as_the_same_object(m):
    root, seen = m.node_new(0), []
    root.each(seen.append)
    assert seen[0] is root.new_child(1).parent() is m.ffi.cast(m.Node, root.as_void()) is root


def test_python_memory_is_never_given_to_a_destructor(m):
    for free in (m.box_free, m.Box.close, m.box_destroy_at):
        for box in (m.Box(), m.ffi.new(m.Box, 2)[0], m.ffi.cast(m.Box, bytearray(8))):
            with pytest.raises(ValueError, match="Python allocated"):
                free(box)
            assert box.size == 0


def test_an_export_blocks_every_way_of_freeing(m):
    box = m.box_new()
    with memoryview(box):
        for free in (m.box_free, m.Box.close, m.box_destroy_at):
            with pytest.raises(BufferError):
                free(box)
    m.box_destroy_at(box)
    with pytest.raises(ValueError):
        box.size


def test_a_destructor_may_be_given_what_is_borrowed_from_its_object(m):
    root = m.node_new(0)
    child = root.new_child(1)
    m.node_destroy_both(root, child)
    assert_closed(root, child)


def test_one_object_cannot_be_freed_twice_in_a_call(m):
    node = m.node_new(0)
    with pytest.raises(BufferError):
        m.node_destroy_both(node, node)


@pytest.mark.parametrize("name, args", [("node_close_now", [0]), ("node_dispose_quietly", []), ("lib_free", [])])
def test_any_function_that_may_free_ends_a_guess(m, name, args):
    with m.node_new(0) as node:
        getattr(m, name)(node, *args)
    assert m.live() == 0


@pytest.mark.parametrize("method", ["attach", "set_item"])
def test_a_child_that_was_handed_over_is_borrowed(m, method):
    parent, child = m.node_new(1), m.node_new(2)
    getattr(parent, method)(child)
    del parent
    assert (m.live(), child.weight()) == (2, 2)
    child.parent().close()
    assert_closed(child)


def test_closing_what_was_handed_over_does_not_free_it(m):
    parent = m.node_new(1)
    with pytest.warns(RuntimeWarning, match="node_attach"), m.node_new(2) as child:
        parent.attach(child)
    assert parent.first().weight() == 2


def test_a_consumed_argument_is_closed(m):
    parent, child = m.node_new(1), m.node_new(2)
    parent.adopt(child)
    assert_closed(child)
    assert parent.first().weight() == 2


def test_an_older_alias_does_not_outlive_the_new_owner(m):
    root = m.node_new(0)
    alias = root.new_child(1)
    root.take_first()
    assert m.live() == 1
    assert_closed(alias)


def test_a_child_that_moves_keeps_its_new_parent(m):
    old, new, child = m.node_new(0), m.node_new(1), m.node_new(2)
    old.attach(child)
    new.attach(child)
    # The library does not unlink it, so do that by hand: a node's second pointer is its first child.
    m.ffi.cast("void *", old)[1] = None
    del new
    assert child.parent().weight() == 1


def test_invalidates(m):
    root = m.node_new(0)
    child = root.new_child(1)
    with memoryview(child.info()), pytest.raises(BufferError):
        root.prune(child)
    root.prune(child)
    assert_closed(child)
    assert root.new_child(2).weight() == 2


def test_no_closing_from_a_callback(m):
    root = m.node_new(0)
    child = root.new_child(1)
    for close in (lambda node: node.close(), lambda node: node.free(), lambda _: root.close()):
        with pytest.raises(BufferError):
            child.each(close)
    root.close()


def test_no_closing_from_an_index_method(m):
    node = m.node_new(0)

    class Closer:
        def __index__(self):
            node.close()
            return 0

    with pytest.raises(BufferError):
        node.plus(Closer())
    with pytest.raises(BufferError):
        node.info().weight = Closer()


def test_no_closing_from_another_thread(m):
    node = m.node_new(0)
    thread = threading.Thread(target=node.wait)
    thread.start()
    while not m.is_waiting():
        pass
    try:
        with pytest.raises(BufferError):
            node.close()
    finally:
        m.stop_waiting()
        thread.join()
    node.close()


@pytest.mark.parametrize("end", ["close", "free", None])
def test_a_handle_that_the_destructor_shows_to_a_callback_is_closed(m, end):
    node, seen = m.node_new(7), []
    node.watch(lambda dying: seen.append((dying.weight(), dying)))
    if end:
        getattr(node, end)()
    del node
    assert seen[0][0] == 7
    assert_closed(seen[0][1])


def test_a_cycle_through_a_callback_is_collected_with_the_callback_whole(m):
    seen = []

    def make_cycle():
        node = m.node_new(0)
        node.watch(lambda _: seen.append(type(node)))

    make_cycle()
    gc.collect()
    assert (seen, m.live()) == ([m.Node], 0)


@pytest.mark.parametrize("on_child", [False, True])
def test_garbage_is_freed_before_what_it_was_made_from(m, on_child):
    root = m.node_new(0)
    cycle = [m.cursor_new(root.new_child(1) if on_child else root)]
    cycle.append(cycle)
    del root, cycle
    gc.collect()
    assert (m.live(), m.freed_out_of_order()) == (0, 0)


@pytest.mark.parametrize("end", ["drop", "close", "collect"])
def test_a_very_long_chain(m, end):
    root = node = m.node_new(0)
    for weight in range(200_000):
        node = node.new_child(weight)
    holder = [node]
    if end == "close":
        root.close()
        assert_closed(node)
    elif end == "collect":
        holder.append(holder)
    del root, node, holder
    gc.collect()
    assert m.live() == 0


def test_without_auto_free_only_close_frees_a_guess(bind):
    m = bind(HEADER, SOURCE, "auto-free = false\n" + TOML)
    with m.node_new(0) as root:
        root.new_child(1)
        root.take_first()
        assert m.live() == 1
    m.node_new(0)
    gc.collect()
    assert m.live() == 1
