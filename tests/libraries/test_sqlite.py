"""SQLite, against Python's sqlite3."""

import contextlib
import gc
import sqlite3
import sys

import pytest

LIBRARY = dict(title="SQLite", headers=["sqlite3.h"], package="sqlite3", own=r"/sqlite3\.h", exports=["libsqlite3.so"])


def prepare(m, db, sql):
    status, statement = m.sqlite3_prepare_v2(db, sql, -1, m.ffi.NULL)
    assert status == m.SQLITE_OK, m.sqlite3_errmsg(db)
    return statement


@pytest.fixture
def db(m, tmp_path):
    with m.sqlite3_open(tmp_path / "shop.db")[1] as opened:
        yield opened


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_writes_what_python_reads(m, db, tmp_path):
    rows = [(f"thé {number}" * 20, number / 4, bytes([number, 0, 1])) for number in range(20)]
    assert m.sqlite3_exec(db, "create table item(name, price, code)", m.ffi.NULL, m.ffi.NULL) == m.SQLITE_OK
    with prepare(m, db, "insert into item values(?, ?, ?)") as insert:
        for name, price, code in rows:
            # SQLITE_STATIC tells SQLite not to copy these two temporaries.
            m.sqlite3_bind_text(insert, 1, name.encode(), -1, m.SQLITE_STATIC)
            m.sqlite3_bind_blob(insert, 3, bytearray(code), m.SQLITE_STATIC)
            m.sqlite3_bind_double(insert, 2, price)
            gc.collect()
            assert (insert.step(), insert.reset()) == (m.SQLITE_DONE, m.SQLITE_OK)
    with contextlib.closing(sqlite3.connect(tmp_path / "shop.db")) as connection:
        assert connection.execute("select * from item").fetchall() == rows


def test_text_that_sqlite_copies_is_not_kept(m, db):
    text = b"tea" * 20
    references = sys.getrefcount(text)
    with prepare(m, db, "select length(?)") as query:
        m.sqlite3_bind_text(query, 1, text, len(text), m.SQLITE_TRANSIENT)
        assert (query.step(), query.column_int(0), sys.getrefcount(text)) == (m.SQLITE_ROW, 60, references)


def test_sql_calls_a_python_function(m, db):
    def hypotenuse(context, count, values):
        m.sqlite3_result_double(context, sum(m.sqlite3_value_double(values[i]) ** 2 for i in range(count)) ** 0.5)

    null = m.ffi.NULL
    assert m.sqlite3_create_function(db, "hypotenuse", -1, m.SQLITE_UTF8, null, hypotenuse, null, null) == m.SQLITE_OK
    del hypotenuse
    with prepare(m, db, "select hypotenuse(2, 3, 6)") as query:
        assert (query.step(), query.column_double(0)) == (m.SQLITE_ROW, 7)
    with pytest.raises(ValueError, match="closed"):
        query.step()


def test_a_filename_is_more_than_its_text(m):
    name = m.sqlite3_create_filename("a.db", "a.db-journal", "a.db-wal", 0, m.ffi.NULL)
    assert m.sqlite3_filename_wal(name) == "a.db-wal"
    m.sqlite3_free_filename(name)
    with pytest.raises(TypeError, match="Pointer"):
        m.sqlite3_filename_wal("a.db")
