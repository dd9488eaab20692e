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
F int unpack(const char *src, char *dst, int packedSize, int dstCapacity) {
    return src[packedSize - 1] + !dst * dstCapacity;
}
F int open_sized(const char *path, int mode, size_t size) { return path[0] + mode + (int)size; }
F double total(double *x, int n) { return n ? x[0] : 0; }
F void halve(int whole, int *half) { *half = whole / 2; }
typedef struct { size_t body_len; const char *body; } Line;
typedef struct { char *ptr; int len, size; } Slice;
typedef struct { char name[8]; unsigned char name_length; } Entry;
typedef struct { const char *name; size_t size; const char *font; int font_size; } Label;
typedef struct { const char *text; size_t text_length, wide_length; } Note;
F Note note_of(size_t length) { Note note = {"one two", length, 7}; return note; }
F int key_of(const unsigned char *data, int mode, int length) { return data[0] + mode + length; }
F Line line_of(size_t length) { Line line = {length, "one two"}; return line; }
F Slice slice_of(int length) { static char text[] = "one two"; Slice slice = {text, length, 1}; return slice; }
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
    with pytest.raises(TypeError, match=rf"positional.*(guess|derived).*set {override} = .* under \[function.{name}\]"):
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


def test_data_may_hold_a_nul_if_a_length_comes_further_on(m):
    assert m.unpack(b"a\0b", bytearray(4), 3, 4) == ord("b")
    assert m.key_of("a", 0, 0) == ord("a")
    with pytest.raises(ValueError, match='null character.*as = "bytes"'):
        m.open_sized(b"a\0b", 0, 3)


def test_a_text_field_ends_at_the_length_beside_it(m):
    assert [m.line_of(length).body for length in (3, 0, 8)] == ["one", "", "one two"]
    assert [m.slice_of(length).ptr for length in (3, -1)] == ["one", "one two"]
    assert m.Entry("one two", 3).name == "one"
    assert "two" not in repr(m.line_of(3))


def test_a_zero_cuts_no_text_if_another_length_may_hold_instead(m):
    assert [m.note_of(length).text for length in (3, 0)] == ["one", "one two"]


def test_text_that_python_stored_needs_no_length(m):
    assert (m.Line(body="one").body, m.Line(99, "one").body, m.Entry("one").name) == ("one", "one", "one")


def test_the_size_of_something_else_does_not_cut_text(m):
    label = m.Label("notes.txt", 2, "Courier", 3)
    assert (label.name, label.font) == ("notes.txt", "Courier")


def test_a_refused_value_names_the_direction_to_set(m):
    with pytest.raises(TypeError, match='only reads it, declare it const, or set dir = "in"'):
        m.total([1.0])
    with pytest.raises(TypeError, match='set dir = "out"'):
        m.halve(4, 0)


def test_inspect_offers_an_output_for_a_pointer_to_one_number(ferrule, tmp_path):
    (tmp_path / "a.h").write_text("static inline void halve(int whole, int *half) { *half = whole / 2; }")
    report = ferrule("inspect", tmp_path / "a.h").stdout
    assert 'params.half.dir = "out"' in report and "shape" not in report
