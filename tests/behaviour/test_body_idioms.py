"""What function bodies show, in a running module. The names say nothing, so only the bodies can."""

import gc

import numpy as np
import pytest

HEADER = """
#include <stddef.h>
typedef struct node node;
typedef struct shared shared;
typedef struct shelf shelf;
typedef struct { int kind; } shape;
int blocks(void);
void hooks(void *(*get)(size_t), void (*put)(void *));
void giveback(void *memory);
char *greeting(const char *name);
node *sprout(int value);
void wither(node *n);
void graft(node *parent, node *child);
node *offshoot(node *parent);
node *fallback(void);
node *longer(node *n, int extra);
int worth(const node *n);
shared *first(void);
shared *again(shared *s);
void enough(shared *s);
int users(const shared *s);
shelf *wood(void);
void burn(shelf *s);
void place(shelf *s, shared *item);
shared *peek(shelf *s);
shape *circle(int radius);
void erase(shape *s);
int size(const shape *s);
double trace(const double *a, int n);
"""
SOURCE = """
#include <stdlib.h>
#include <string.h>
struct node { node *child; int value; };
struct shared { int count; };
struct shelf { shared *item; };
struct round { shape base; int radius; };
static int live;
static void *counted_malloc(size_t size) { live++; return malloc(size); }
static void counted_free(void *memory) { if (memory) live--; free(memory); }
static struct { void *(*get)(size_t); void (*put)(void *); } heap = {counted_malloc, counted_free};
int blocks(void) { return live; }
void hooks(void *(*get)(size_t), void (*put)(void *)) { heap.get = get; heap.put = put; }
void giveback(void *memory) { heap.put(memory); }
char *greeting(const char *name) { char *text = heap.get(strlen(name) + 1); return text ? strcpy(text, name) : NULL; }
node *sprout(int value) { node *n = heap.get(sizeof *n); if (n) { n->child = NULL; n->value = value; } return n; }
void wither(node *n) { if (!n) return; wither(n->child); heap.put(n); }
void graft(node *parent, node *child) { parent->child = child; }
node *offshoot(node *parent) { return parent->child; }
node *fallback(void) { static node only = {NULL, 9}; return &only; }
node *longer(node *n, int extra) { return realloc(n, sizeof *n + (extra & 0xffff)); }
int worth(const node *n) { return n->value; }
shared *first(void) { shared *s = heap.get(sizeof *s); if (s) s->count = 1; return s; }
shared *again(shared *s) { s->count++; return s; }
void enough(shared *s) { if (s && --s->count == 0) heap.put(s); }
int users(const shared *s) { return s->count; }
shelf *wood(void) { shelf *s = heap.get(sizeof *s); if (s) s->item = NULL; return s; }
void burn(shelf *s) { enough(s->item); heap.put(s); }
void place(shelf *s, shared *item) { enough(s->item); s->item = item; }
shared *peek(shelf *s) { return s->item; }
shape *circle(int radius) {
    struct round *r = heap.get(sizeof *r);
    if (!r) return NULL;
    r->base.kind = 0;
    r->radius = radius;
    return &r->base;
}
void erase(shape *s) { heap.put(s); }
int size(const shape *s) { return s->kind ? 0 : ((const struct round *)s)->radius; }
double trace(const double *a, int n) { double sum = 0; for (int i = 0; i < n; i++) sum += a[i * n + i]; return sum; }
"""
CPP_HEADER = """
#include <memory>
int blocks();
struct Part {
    Part();
    ~Part();
    int value() const;
    void finish();
private:
    int stored = 7;
};
struct Machine {
    void fit(Part *part);
    Part *look();
private:
    std::unique_ptr<Part> fitted;
};
Part *spare();
int melt(Part *part);
"""
CPP_SOURCE = """
static int live;
int blocks() { return live; }
Part::Part() { live++; }
Part::~Part() { live--; }
int Part::value() const { return stored; }
void Part::finish() { delete this; }
void Machine::fit(Part *part) { fitted.reset(part); }
Part *Machine::look() { return fitted.get(); }
Part *spare() { return new Part; }
int melt(Part *part) { std::unique_ptr<Part> own(part); return own->value(); }
"""


def without_leaks(module):
    before = module.blocks()
    yield module
    gc.collect()
    assert module.blocks() == before


@pytest.fixture(scope="module")
def c_module(bind):
    return bind(HEADER, SOURCE, args=["-O0"])


@pytest.fixture(scope="module")
def cpp_module(bind):
    return bind(CPP_HEADER, CPP_SOURCE, args=["-O0"], cpp=True)


@pytest.fixture
def m(c_module):
    yield from without_leaks(c_module)


@pytest.fixture
def cpp(cpp_module):
    yield from without_leaks(cpp_module)


def test_text_from_an_allocator_hook_goes_back_to_it(m):
    assert (m.greeting("hello"), m.blocks()) == ("hello", 0)


def test_an_owned_result_is_freed_once_by_hand_or_not(m):
    by_hand, dropped = m.sprout(1), m.sprout(2)
    assert m.blocks() == 2
    m.wither(by_hand)
    with pytest.raises(ValueError, match="closed"):
        m.worth(by_hand)
    del by_hand, dropped
    assert m.blocks() == 0


def test_an_adopted_argument_stays_usable_and_keeps_its_owner(m):
    parent, child = m.sprout(1), m.sprout(2)
    m.graft(parent, child)
    del parent
    assert (m.worth(child), m.blocks()) == (2, 2)


def test_an_adopted_argument_ends_with_its_owner(m):
    parent, child = m.sprout(1), m.sprout(2)
    m.graft(parent, child)
    m.wither(parent)
    with pytest.raises(ValueError, match="closed"):
        m.worth(child)


def test_what_is_lent_cannot_be_freed_or_given_away(m):
    parent, other = m.sprout(1), m.sprout(2)
    m.graft(parent, m.sprout(3))
    for lent in m.offshoot(parent), m.fallback():
        with pytest.raises(ValueError, match="belongs to"):
            m.wither(lent)
        with pytest.raises(ValueError, match="belongs to"):
            m.graft(other, lent)


def test_an_object_cannot_adopt_itself(m):
    node = m.sprout(1)
    with pytest.raises(ValueError, match="into itself"):
        m.graft(node, node)


def test_realloc_closes_the_old_object(m):
    old = m.sprout(5)
    new = m.longer(old, 60000)
    assert m.worth(new) == 5
    with pytest.raises(ValueError, match="closed"):
        m.worth(old)


def test_each_reference_is_given_up_once(m):
    item = m.first()
    m.again(item)
    assert m.users(item) == 2
    m.enough(item)
    assert m.users(item) == 1
    m.again(item)


def test_a_stolen_reference_is_not_pythons_own(m):
    shelf, item = m.wood(), m.first()
    m.place(shelf, item)
    m.burn(shelf)
    assert m.users(item) == 1


def test_a_borrowed_counted_object_outlives_its_place(m):
    shelf = m.wood()
    m.place(shelf, m.first())
    item = m.peek(shelf)
    m.place(shelf, m.first())
    assert m.users(item) == 1


def test_a_struct_with_a_hidden_tail_has_to_come_from_c(m):
    assert m.size(m.circle(4)) == 4
    with pytest.raises(ValueError, match="made by Python"):
        m.size(m.shape())


def test_a_square_extent_is_checked(m):
    assert m.trace(np.eye(3).ravel(), 3) == 3
    with pytest.raises(ValueError, match=r"\(3, 3\)"):
        m.trace(np.ones(3), 3)


def test_a_result_from_new_is_deleted(cpp):
    assert (cpp.spare().value(), cpp.blocks()) == (7, 0)


def test_a_member_unique_ptr_adopts_its_argument(cpp):
    machine, part = cpp.Machine(), cpp.spare()
    machine.fit(part)
    with pytest.raises(ValueError, match="belongs to"):
        cpp.Machine().fit(part)
    del part
    assert (machine.look().value(), cpp.blocks()) == (7, 1)


@pytest.mark.parametrize("end", [lambda cpp, part: cpp.melt(part), lambda cpp, part: part.finish()])
def test_a_local_unique_ptr_or_delete_this_closes_the_object(cpp, end):
    part = cpp.spare()
    end(cpp, part)
    assert cpp.blocks() == 0
    with pytest.raises(ValueError, match="closed"):
        part.value()
