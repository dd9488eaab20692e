"""Memory that C still points to stays alive and in place: pointer fields, `kept-by`, and results."""

import gc
import weakref

import numpy as np
import pytest

HEADER = """
#include <stddef.h>
typedef struct Link { struct Link *next; unsigned char *data; const char *name; void *any; } Link;
typedef struct Reader Reader;

Link *link_new(void);
Link *link_static(void);
void link_free(Link *link);
Reader *reader_open(const void *buf, size_t len);
Reader *reader_open_text(const char *text);
void reader_use(Reader *reader, const unsigned char *data);
int reader_get(Reader *reader);
void reader_close(Reader *reader);
double *largest(double *x, size_t n);
void with_bytes(unsigned char *buf, size_t len, void (*during)(void));
int byte_plus(unsigned char *buf, int more);
const char *freed(void);
"""
SOURCE = """
#include <stdlib.h>
#include <string.h>
struct Reader { const unsigned char *at; };
static char order[64], copy[64];
Link *link_new(void) { return calloc(1, sizeof(Link)); }
Link *link_static(void) { static Link link; return &link; }
void link_free(Link *link) { if (link->name) strcat(order, link->name); free(link); }
const char *freed(void) { strcpy(copy, order); order[0] = 0; return copy; }
Reader *reader_open(const void *buf, size_t len) { (void)len; return reader_open_text(buf); }
Reader *reader_open_text(const char *text) { Reader *r = malloc(sizeof *r); r->at = (const void *)text; return r; }
void reader_use(Reader *r, const unsigned char *data) { r->at = data; }
int reader_get(Reader *r) { return *r->at++; }
void reader_close(Reader *r) { free(r); }
double *largest(double *x, size_t n) { return x + n - 1; }
void with_bytes(unsigned char *buf, size_t len, void (*during)(void)) { during(); buf[len - 1] = 1; }
int byte_plus(unsigned char *buf, int more) { return *buf + more; }
"""
TOML = """
[function.reader_use]
params.data.kept-by = "reader"
[function.with_bytes]
params.during.scope = "call"
"""


class Bytes(bytearray):
    """Unlike a bytearray, it takes attributes and weak references."""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, SOURCE, TOML)


def assert_unresizable(data):
    with pytest.raises(BufferError):
        data.extend(bytes(1000))


def named_links(m, names):
    links = [m.link_new() for _ in names]
    for link, name in zip(links, names, strict=True):
        link.name = name
    return links


@pytest.mark.parametrize("make", ["Link", "link_new", "link_static"])
def test_a_field_holds_its_buffer_until_it_is_replaced(m, make):
    link, data = getattr(m, make)(), Bytes(b"abc")
    link.data = data
    assert_unresizable(data)
    alive = weakref.ref(data)
    del data
    assert link.data[2] == ord("c")
    link.data = None
    assert alive() is None


def test_a_field_of_the_librarys_struct_outlasts_the_wrapper(m):
    m.link_static().name = "".join(["kept"] * 20)
    gc.collect()
    assert m.link_static().name == "kept" * 20


def test_a_pointer_read_from_a_field_outlasts_the_field(m):
    link = m.Link(data=bytearray(b"abc"))
    pointer = link.data
    link.data = None
    assert pointer[1] == ord("b")


def test_an_object_in_a_field_cannot_be_closed(m):
    holder, held = m.link_new(), m.link_new()
    holder.next = held
    assert holder.next is held
    with pytest.raises(BufferError):
        held.close()
    holder.close()
    held.close()


def test_an_object_that_points_to_itself_can_be_closed(m):
    (link,) = named_links(m, "a")
    link.next = link
    link.close()
    assert m.freed() == "a"


@pytest.mark.parametrize("head", ["link_new", "Link"])
def test_garbage_is_freed_holder_first(m, head):
    c, b, a = named_links(m, "cba")
    cycle = [getattr(m, head)()]
    cycle[0].next, a.next, b.next = a, b, c
    cycle.append(cycle)
    del a, b, c, cycle
    gc.collect()
    assert m.freed() == "abc"


@pytest.mark.parametrize("size", [1, 2, 20])
def test_a_ring_is_collected(m, size):
    links = named_links(m, "x" * size)
    for index in range(size):
        links[index - 1].next = links[index]
    del links
    gc.collect()
    assert m.freed() == "x" * size


def test_a_cycle_through_a_buffer_is_collected(m):
    data = Bytes(4)
    data.link = m.Link(data=data)
    alive = weakref.ref(data)
    del data
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize("make", ["Link", "link_new"])
@pytest.mark.parametrize("is_ring", [False, True])
def test_a_very_long_list(m, make, is_ring):
    head = last = getattr(m, make)()
    for _ in range(100_000):
        link = getattr(m, make)()
        link.next, head = head, link
    last.next = head if is_ring else None
    last.data = data = bytearray(1)
    del head, last, link
    gc.collect()
    data.append(1)
    assert data == b"\0\1"


def test_a_result_keeps_its_calls_buffer_until_it_is_closed(m):
    data = bytearray(b"xy")
    with m.reader_open(data) as reader:
        assert_unresizable(data)
        assert reader.get() == ord("x")
    data.extend(bytes(1000))


def test_a_result_keeps_its_calls_copies(m):
    reader = m.reader_open_text("".join(["\udcff"] * 100))
    assert [bytes(101) for _ in range(100)] and reader.get() == 0xFF


def test_a_pointer_into_an_argument_keeps_it_and_knows_its_end(m):
    array = np.arange(4.0)
    pointer, alive = m.largest(array), weakref.ref(array)
    del array
    assert (alive() is not None, pointer[0]) == (True, 3)
    with pytest.raises(IndexError):
        pointer[1]
    del pointer
    assert alive() is None


def test_kept_by(m):
    reader, data = m.reader_open(b""), bytearray(b"z")
    reader.use(data)
    assert_unresizable(data)
    assert reader.get() == ord("z")
    del reader
    data.extend(bytes(1000))


def test_no_resizing_under_a_call(m):
    data, array = bytearray(4), np.zeros(4, np.uint8)

    class Resizer:
        def __index__(self):
            data.clear()
            return 0

    with pytest.raises(BufferError):
        m.with_bytes(data, data.clear)
    with pytest.raises(BufferError):
        m.byte_plus(data, Resizer())
    with pytest.raises(ValueError, match="resize"):
        m.with_bytes(array, lambda: array.resize(100_000))
    assert (data[3], array[3]) == (1, 1)
