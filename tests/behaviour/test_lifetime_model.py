"""Random sequences of operations on objects, checked against a model and a C library that audits its own memory.

FERRULE_TEST_SEEDS sets how many sequences run.
"""

import gc
import os
import random
from dataclasses import dataclass, field

import pytest

SEEDS = int(os.environ.get("FERRULE_TEST_SEEDS", "300"))
STEPS = 120

HEADER = """
typedef struct Tree Tree;
typedef struct Lens Lens;
typedef struct { int id; Tree *peer; } Info;

Tree *tree_new(void);
Tree *tree_new_child(Tree *parent);
void tree_attach(Tree *parent, Tree *child);
void tree_swallow(Tree *parent, Tree *child);
Tree *tree_first(Tree *tree);
Info *tree_info(Tree *tree);
int tree_id(const Tree *tree);
void tree_prune(Tree *tree);
void tree_listen(Tree *tree, void (*listener)(void *user), void *user);
void tree_visit(Tree *tree, void (*visit)(void *user), void *user);
void tree_free(Tree *tree);
void tree_destroy_at(Tree **tree);
Lens *lens_new(const Tree *tree);
void lens_free(Lens *lens);
int is_live(int id);
int live(void);
int faults(void);
void start_again(void);
"""
SOURCE = """
#include <stdlib.h>
/* A freed block is only marked until start_again(), so that every later use of it can be counted. */
struct Tree { int is_live; Info info; Tree *parent, *first, *next; };
struct Lens { Tree tree; };
static Tree *all[1000];
static int made, count, fault_count;
static int check(const Tree *t) { fault_count += !t->is_live; return t->is_live; }
Tree *tree_new(void) {
    Tree *t = all[made] = calloc(1, sizeof *t);
    t->is_live = 1; t->info.id = made++; count++;
    return t;
}
void tree_attach(Tree *p, Tree *c) { check(p); check(c); c->parent = p; c->next = p->first; p->first = c; }
void tree_swallow(Tree *p, Tree *c) { tree_attach(p, c); }
Tree *tree_new_child(Tree *p) { tree_attach(p, tree_new()); return p->first; }
Tree *tree_first(Tree *t) { check(t); return t->first; }
Info *tree_info(Tree *t) { check(t); return &t->info; }
int tree_id(const Tree *t) { check(t); if (t->info.peer) check(t->info.peer); return t->info.id; }
void tree_prune(Tree *t) { check(t); while (t->first) tree_free(t->first); }
void tree_listen(Tree *t, void (*listener)(void *), void *user) { check(t); listener(user); }
void tree_visit(Tree *t, void (*visit)(void *), void *user) { visit(user); check(t); }
void tree_free(Tree *t) {
    if (!check(t)) return;
    tree_prune(t);
    Tree **link = t->parent ? &t->parent->first : 0;
    while (link && *link != t) link = &(*link)->next;
    if (link) *link = t->next;
    t->is_live = 0;
    count--;
}
void tree_destroy_at(Tree **t) { tree_free(*t); *t = 0; }
Lens *lens_new(const Tree *t) { check(t); return (Lens *)tree_new(); }
void lens_free(Lens *lens) { tree_free(&lens->tree); }
int is_live(int id) { return all[id]->is_live; }
int live(void) { return count; }
int faults(void) { return fault_count; }
void start_again(void) { while (made) free(all[--made]); count = fault_count = 0; }
"""
TOML = """
[function.tree_swallow]
params.child.consumed = true
[function.tree_prune]
invalidates = "tree"
"""


@dataclass(eq=False)
class Expected:
    """What the model knows of one Python object. It holds no reference to that object."""

    id: int
    owner: "Expected | None" = None
    is_handed_over: bool = False
    is_closed: bool = False
    holds: bool = False  # a pointer field or a callback

    def lineage(self):
        return [self, *self.owner.lineage()] if self.owner else [self]

    def is_open(self):
        return not any(each.is_closed for each in self.lineage())


@dataclass
class Machine:
    m: object
    random: random.Random
    trees: list = field(default_factory=list)  # (object, Expected)
    history: list = field(default_factory=list)  # every Expected
    exports: list = field(default_factory=list)  # (memoryview, Expected)
    others: list = field(default_factory=list)
    peer_ids: set = field(default_factory=set)  # that a pointer field has held, and may still hold

    def hold(self, tree, owner=None):
        known = next((expected for other, expected in self.trees if other is tree), None)
        known = known or next((e for e in self.history if e.id == tree.id() and e.owner is owner and e.is_open()), None)
        self.trees.append((tree, known or Expected(tree.id(), owner)))
        self.history.append(self.trees[-1][1])

    def pick(self, condition=Expected.is_open):
        suitable = [pair for pair in self.trees if condition(pair[1])]
        if not suitable:
            self.create()
        return self.random.choice(suitable or self.trees[-1:])

    def pick_root(self, other_than):
        return self.pick(lambda each: each.is_open() and not each.owner and each is not other_than.lineage()[-1])

    def attempt(self, action, doomed):
        """Runs what would close `doomed` and all under it. Gives whether it was allowed."""
        is_exported = any(doomed in each.lineage() for _, each in self.exports)
        try:
            action()
        except BufferError:
            under = {each.id for each in self.history if doomed in each.lineage()}
            assert is_exported or under & self.peer_ids, "it refused to close an object that nothing uses"
            return False
        assert not is_exported, "it closed an object with an exported buffer"
        return True

    def create(self):
        self.hold(self.m.tree_new())

    def create_child(self):
        tree, expected = self.pick()
        self.hold(tree.new_child(), expected)

    def borrow(self):
        tree, expected = self.pick()
        if child := tree.first():
            self.hold(child, expected)

    def hand_over(self):
        parent, expected_parent = self.pick()
        child, expected = self.pick_root(expected_parent)
        parent.attach(child)
        expected.owner, expected.is_handed_over = expected_parent, True

    def consume(self):
        parent, expected_parent = self.pick()
        child, expected = self.pick_root(expected_parent)
        if expected.id not in self.peer_ids and not self.may_point(expected):
            expected.is_closed = self.attempt(lambda: parent.swallow(child), expected)

    def may_point(self, expected):
        """What a consumed object points to is kept for good, which would be a leak by design."""
        return any(expected in each.lineage() for each in self.history if each.holds)

    def close(self):
        tree, expected = self.pick()
        action = self.random.choice([self.m.Tree.close, self.m.tree_free, self.m.tree_destroy_at])
        if expected.is_handed_over:
            action = self.m.tree_free
        if self.attempt(lambda: action(tree), expected):
            expected.is_closed = True
            assert not self.m.is_live(expected.id)

    def invalidate(self):
        tree, expected = self.pick()
        if self.attempt(tree.prune, expected):
            for each in self.history:
                each.is_closed |= each.owner is expected

    def close_under_a_call(self):
        tree, expected = self.pick()
        victim, _ = self.pick(lambda each: each in expected.lineage())
        with pytest.raises(BufferError):
            tree.visit(lambda: victim.free())

    def export(self):
        tree, expected = self.pick()
        self.exports.append((memoryview(tree.info()), expected))

    def point(self):
        (holder, expected_holder), (peer, expected) = self.pick(), self.pick()
        holder.info().peer = peer
        expected_holder.holds = True
        self.peer_ids.add(expected.id)

    def listen(self):
        (holder, expected), (captured, _) = self.pick(), self.pick()
        if not expected.owner:
            holder.listen(lambda: captured)
            expected.holds = True

    def depend(self):
        self.others.append(self.m.lens_new(self.pick()[0]))

    def make_garbage(self):
        cycle = [self.pick()[0], self.others.pop() if self.others else None]
        cycle.append(cycle)

    def drop(self):
        held = self.random.choice([self.trees, self.trees, self.exports, self.others])
        if held:
            del held[self.random.randrange(len(held))]

    def collect(self):
        gc.collect()

    def check(self):
        for tree, expected in self.trees:
            if expected.is_open():
                assert tree.id() == expected.id
            else:
                assert repr(tree) == "<closed Tree>"
        assert all(self.m.is_live(expected.id) for _, expected in self.exports)
        assert self.m.faults() == 0


WEIGHTS = {
    Machine.create: 3,
    Machine.create_child: 3,
    Machine.borrow: 3,
    Machine.hand_over: 3,
    Machine.consume: 1,
    Machine.close: 3,
    Machine.invalidate: 1,
    Machine.close_under_a_call: 1,
    Machine.export: 1,
    Machine.point: 2,
    Machine.listen: 2,
    Machine.depend: 1,
    Machine.make_garbage: 1,
    Machine.drop: 10,
    Machine.collect: 1,
}


def run_sequence(m, seed):
    machine = Machine(m, random.Random(seed))
    for operation in machine.random.choices(list(WEIGHTS), list(WEIGHTS.values()), k=STEPS):
        operation(machine)
        machine.check()


@pytest.fixture
def quick_collections():
    """Hides the rest of the test session's objects from the collector."""
    gc.freeze()
    yield
    gc.unfreeze()


def test_no_crash_no_double_free_and_nothing_left(bind, quick_collections):
    m = bind(HEADER, SOURCE, TOML)
    for seed in range(SEEDS):
        try:
            run_sequence(m, seed)
        except Exception as failure:
            raise AssertionError(f"seed {seed}") from failure
        gc.collect()
        assert (m.live(), m.faults()) == (0, 0), f"seed {seed}"
        m.start_again()
