"""What follows from a guess about a parameter, or from declining to make one."""

import pytest

HEADER = """
#include <stddef.h>
#define F static inline
typedef struct Db Db;
F int db_open(const char *path, Db **db) { *db = NULL; return *path; }
F double scaled(const double *x, size_t n, double factor) { return n ? *x * factor : 0; }
F double stated(const double *x, size_t n, double factor) { return n ? *x * factor : 0; }
F int each(int (*visit)(void *), void *user) { return visit(user); }
F int prepare(const char *zSql, int nByte) { return zSql[nByte - 1]; }
F int first(const char *text, int mode) { return text[0] + mode; }
"""
TOML = """
[function.stated]
params.x.shape = ["n"]
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML)


@pytest.mark.parametrize(
    ("name", "count", "override"),
    [("db_open", 2, "params.db.dir"), ("scaled", 3, "params.x.shape"), ("each", 2, "params.visit.user-data")],
)
def test_a_call_in_the_c_form_says_how_to_override_the_guess(m, name, count, override):
    with pytest.raises(TypeError, match=rf"positional.*guess.*set {override} = .* under \[function.{name}\]"):
        getattr(m, name)(*[None] * count)


def test_there_is_no_hint_without_a_guess(m):
    for function in (m.stated, m.first):
        with pytest.raises(TypeError, match=r"got 3$"):
            function(None, None, None)


def test_bytes_beside_an_unpaired_length_may_hold_a_nul(m):
    assert m.prepare(b"a\0b", 3) == ord("b")
    for function, text in ((m.prepare, "a\0b"), (m.first, b"a\0b")):
        with pytest.raises(ValueError, match="null character"):
            function(text, 3)


def test_a_buffer_beside_an_unpaired_length_still_gets_a_terminator(m):
    assert m.prepare(memoryview(b"abc")[:2], 3) == 0
