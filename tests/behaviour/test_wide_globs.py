"""A glob in ferrule.toml also reaches functions that its author did not have in mind."""

import json

import pytest

HEADER = """
#include <stdlib.h>
#include <string.h>
#define F static inline
typedef struct Db Db;
typedef struct { int n; } cell_s;
typedef cell_s cell_t[1];
static int count;
F int live(void) { return count; }
F Db *db_open(void) { count++; return malloc(1); }
F void db_free(Db *db) { count--; free(db); }
F int db_size(Db *db) { return db != NULL; }
F void id_count(int *out) { *out = 7; }
F void id_first(unsigned char *out) { *out = 8; }
F void id_last(unsigned char *out) { *out = 9; }
F void id_format(char *out, int id) { memset(out, id, 40); }
"""
TOML = """
[function."db_*"]
params.db.consumed = false
[function."id_*"]
params.out.dir = "out"
[function.id_last]
params.out.shape = []
[type.cell_t]
name = "Cell"
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML)


def test_a_glob_leaves_the_destructor(m):
    with m.db_open():
        assert m.live() == 1
    assert m.live() == 0


def test_one_character_is_an_output_but_a_string_raises(m):
    assert (m.id_count(), m.id_first(), m.id_last()) == (7, 8, 9)
    with pytest.raises(BufferError, match=r"params.out.shape = .* under \[function.id_format\]"):
        m.id_format(65)


def test_both_are_reported(ferrule, tmp_path):
    (tmp_path / "a.h").write_text(HEADER)
    (tmp_path / "ferrule.toml").write_text(TOML)
    done = ferrule("inspect", "--json", "a.h", "ferrule.toml", cwd=tmp_path)
    unchecked = {each["name"] for each in json.loads(done.stdout)["declarations"] if each["unchecked"]}
    assert unchecked == {"id_first", "id_format"}
    assert done.stderr.count("config-glob-too-wide") == 3
    assert all(name in done.stderr for name in ("db_free", "id_first", "id_format"))


def test_a_typedef_of_an_array_of_one_names_its_struct(m):
    assert m.Cell(3).n == 3
