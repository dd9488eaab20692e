"""A program that frees in its own way what a body shows to be owned keeps working, and frees it once."""

import gc
import json
from pathlib import Path

import numpy
import pytest

HEADER = """
#include <stddef.h>
typedef struct { int x; } Point;
typedef struct Part { int size; } Part;
typedef struct { int *numbers; Point *point; Part *part; } Holder;

int live(void);
int *numbers(int count);
double *ramp(int count);
Point *origin(void);
Part *part_from_size(int size);
void part_destroy(Part *part);
void *marked(size_t size) __attribute__((malloc));
void give_back(void *block);
void free(void *block);
int first(const int *values);
void holder_empty(Holder *holder);

void unseen_end(int *block);
void unseen_end_of_point(Point *point, int flags);
void unseen_note(const int *values);
int noted(void);
"""
SOURCE = """
#include <stdlib.h>
static int count_live;
static const int *note;
static void *counted(size_t size) { count_live++; return calloc(1, size); }
int live(void) { return count_live; }
int *numbers(int count) { int *made = counted(sizeof(int) * (size_t)count); if (made) made[0] = 7; return made; }
double *ramp(int count) { return counted(sizeof(double) * (size_t)count); }
Point *origin(void) { return counted(sizeof(Point)); }
Part *part_from_size(int size) { Part *part = counted(sizeof *part); if (part) part->size = size; return part; }
void part_destroy(Part *part) { count_live--; free(part); }
void *marked(size_t size) { return malloc(size); }
void give_back(void *block) { count_live -= block != NULL; free(block); }
int first(const int *values) { return values[0]; }
void holder_empty(Holder *holder) {
    give_back(holder->numbers);
    give_back(holder->point);
    give_back(holder->part);
}
void unseen_end(int *block) { give_back(block); }
void unseen_end_of_point(Point *point, int flags) { (void)flags; give_back(point); }
void unseen_note(const int *values) { note = values; }
int noted(void) { return note[0]; }
"""
TOML = """
[function."unseen_*"]
derive = false
[function.ramp]
returns.shape = ["count"]
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, SOURCE, TOML)


@pytest.fixture
def live(m):
    """How many more blocks there are than when the test began."""
    gc.collect()
    before = m.live()
    return lambda: m.live() - before


def test_what_is_only_read_is_freed_by_python(m, live):
    made = [m.numbers(2), m.origin(), m.part_from_size(1), m.ramp(2)]
    assert m.first(made[0]) == 7 and live() == 4
    del made
    assert live() == 0


def test_what_is_stored_in_a_field_is_left_to_the_struct(m, live):
    holder = m.Holder()
    holder.numbers, holder.point, holder.part = m.numbers(2), m.origin(), m.part_from_size(1)
    assert live() == 3
    m.holder_empty(holder)
    del holder
    assert live() == 0


def test_a_function_that_was_not_read_may_free_it(m, live):
    m.unseen_end(m.numbers(2))
    m.unseen_end(m.ffi.cast("int", m.origin()))
    m.unseen_end_of_point(m.origin(), 0)
    assert live() == 0


def test_a_function_that_was_not_read_may_keep_it(m, live):
    m.unseen_note(m.numbers(2))
    assert (live(), m.noted()) == (1, 7)


def test_closing_frees_it_even_then(m, live):
    with m.numbers(2) as block:
        m.unseen_note(block)
    assert live() == 0


def test_the_free_of_the_c_library(m, live, bind):
    libc = bind("void free(void *block);")
    for free in (m.free, libc.free):
        free(m.numbers(2))
    assert live() == 2  # `give_back` would have counted them down


def test_a_deallocator_waits_for_what_still_refers_to_the_memory(m, live):
    holder, block, array = m.Holder(), m.numbers(2), m.ramp(3)
    holder.numbers = block
    m.give_back(block)
    m.give_back(array)
    assert isinstance(array, numpy.ndarray) and (holder.numbers[0], array.sum(), live()) == (7, 0, 2)
    del holder, block, array
    assert live() == 0


def test_ffi_own_replaces_the_derived_deallocator(m, live):
    ended = []

    def end(block):
        ended.append(m.first(block))
        m.give_back(block)

    m.ffi.own(m.numbers(2), end)
    m.ffi.own(m.ffi.cast("int", m.numbers(2)), end)
    m.ffi.own(m.origin(), m.give_back)
    assert (ended, live()) == ([7, 7], 0)
    m.ffi.own(m.marked(8), lambda block: ended.append(m.free(block)))
    assert ended == [7, 7, None]


def test_a_finding_that_rules_out_two_keys_is_listed_once(m, ferrule):
    report = ferrule("inspect", "ferrule.toml", "--json", cwd=Path(m.__file__).parent).stdout
    (emptying,) = (each for each in json.loads(report)["declarations"] if each["name"] == "holder_empty")
    denied = {each["key"] for each in emptying["decisions"] if "neither keeps nor frees" in each["reason"]}
    assert denied == {"kept-by", "adopted-by"}
    assert sum("neither keeps nor frees" in reason for reason in emptying["reasons"]) == 1
