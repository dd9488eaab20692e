"""What comments and annotations make a module do. The library is compiled apart, so no body is there to read."""

import gc
import os
import subprocess
from array import array
from pathlib import Path

import pytest

HEADER = """
#include <stddef.h>
typedef struct Part Part;
typedef struct Whole Whole;
typedef struct { float x, y; } Corner;
int lib_live(void);
void lib_free(void *block);
extern void (*lib_hook_free)(void *block);
extern void (*lib_missing_free)(void *block);

/** Returns a part. Free it with part_destroy(). */
Part *part_from_text(const char *text);
void part_destroy(Part *part);
/** Prints and frees the part. */
int part_print(Part *part);

/**
 * @param parts the ownership of the contained parts is transferred
 * @param k the number of elements in @p parts
 * @return a whole, which the caller must free
 */
Whole *whole_of(Part *const *parts, int k);
void whole_destroy(Whole *whole);
/** @return a part that is owned by the whole */
Part *whole_create_view(Whole *whole);

char *lib_twice(const char *text) __attribute__((malloc, returns_nonnull));
/** @return a word. Free it with lib_hook_free(). */
char *lib_word(void);
/** @return a word. Free it with lib_missing_free(). */
char *lib_constant(void);
/** @return three numbers. The caller must free them with lib_free(). */
int *lib_numbers(void);
/** @param label may be NULL */
int lib_width(const char *label);
/** @param a an n x n matrix */
double lib_trace(const double *a, int n);
/** @param[out] corners an array of 4 corners */
void lib_square(Corner *corners);
void lib_outline(const Corner corners[]);
/**
 * lib_tags:
 * @count: (inout): how many
 * @tags: (out) (array length=count): the tags
 */
void lib_tags(unsigned *count, int *tags);
"""
SOURCE = """
#include <stdlib.h>
#include <string.h>
static int live;
static void *take(size_t size) { live++; return calloc(1, size); }
int lib_live(void) { return live; }
void lib_free(void *block) { live -= block != NULL; free(block); }
void (*lib_hook_free)(void *block) = lib_free;
struct Part { int references; };
struct Whole { int count; Part *parts[4]; };
Part *part_from_text(const char *text) { Part *part = take(sizeof *part); part->references = 1; return part; }
void part_destroy(Part *part) { if (--part->references == 0) lib_free(part); }
int part_print(Part *part) { part_destroy(part); return 0; }
Whole *whole_of(Part *const *parts, int k) {
    Whole *whole = take(sizeof *whole);
    for (; whole->count < k; whole->count++) whole->parts[whole->count] = parts[whole->count];
    return whole;
}
void whole_destroy(Whole *whole) { while (whole->count) part_destroy(whole->parts[--whole->count]); lib_free(whole); }
Part *whole_create_view(Whole *whole) { return whole->parts[0]; }
char *lib_twice(const char *text) { return strcat(strcpy(take(2 * strlen(text) + 1), text), text); }
char *lib_word(void) { return lib_twice("na"); }
char *lib_constant(void) { return "same"; }
int *lib_numbers(void) { return take(3 * sizeof(int)); }
int lib_width(const char *label) { return label ? (int)strlen(label) : 0; }
double lib_trace(const double *a, int n) { double s = 0; for (int i = 0; i < n; i++) s += a[i * n + i]; return s; }
void lib_square(Corner *corners) { memset(corners, 0, 4 * sizeof *corners); }
void lib_outline(const Corner corners[]) {}
void lib_tags(unsigned *count, int *tags) { tags[0] = 7; *count = 1; }
"""


@pytest.fixture(scope="module")
def m(bind, tmp_path_factory):
    folder = tmp_path_factory.mktemp("documented")
    (folder / "library.c").write_text(HEADER + SOURCE)
    compiler = os.environ.get("CC", "cc").split()
    subprocess.run([*compiler, "-w", "-fPIC", "-c", "library.c"], cwd=folder, check=True)
    return bind(HEADER, args=[str(folder / "library.o")])


@pytest.fixture(autouse=True)
def everything_is_freed_once(m):
    before = m.lib_live()
    yield
    gc.collect()
    assert m.lib_live() == before


def test_owned_text_is_freed(m):
    assert (m.lib_twice("ab"), m.lib_word()) == ("abab", "nana")


def test_a_deallocator_that_is_not_linked_is_not_called(m):
    assert m.lib_constant() == "same"


def test_what_python_owns_can_still_be_freed_by_hand(m):
    m.lib_numbers()
    m.lib_free(m.lib_numbers())
    m.part_from_text("a")
    m.part_destroy(m.part_from_text("a"))


def test_a_freed_argument_is_closed(m):
    part = m.part_from_text("a")
    m.part_print(part)
    with pytest.raises(ValueError, match="closed"):
        m.part_print(part)


def test_the_objects_of_a_list_are_adopted(m):
    parts = [m.part_from_text("a"), m.part_from_text("b")]
    whole = m.whole_of(parts, 2)
    m.whole_create_view(whole)
    del parts
    gc.collect()
    assert m.lib_live() == 3


def test_so_are_those_of_a_table(m):
    part = m.part_from_text("a")
    table = m.ffi.new("Part *", 1)
    table[0] = part
    m.whole_of(table, 1)


def test_null_is_accepted(m):
    assert m.lib_width(None) == 0


def test_lengths_are_checked(m):
    assert m.lib_trace(array("d", [1, 0, 0, 1]), 2) == 2
    m.lib_square(m.ffi.new(m.Corner, 4))
    with pytest.raises(ValueError):
        m.lib_trace(array("d", [1, 0]), 2)
    with pytest.raises(ValueError):
        m.lib_square(m.Corner())


def test_an_array_of_unknown_length_is_unchecked(m):
    assert "Unchecked: `corners`" in m.lib_outline.__doc__


def test_outputs_keep_their_signature(m):
    count, tags = array("I", [2]), array("i", [0, 0])
    m.lib_tags(count, tags)
    assert (count[0], tags[0]) == (1, 7)


def test_a_result_that_is_never_null_has_no_none_in_the_stub(m):
    stub = next(Path(m.__file__).parent.glob("*.pyi")).read_text()
    hints = {name: stub.split(f"def {name}(")[1].split("-> ")[1].split(":")[0] for name in ("lib_twice", "lib_word")}
    assert hints == {"lib_twice": "str", "lib_word": "str | None"}
