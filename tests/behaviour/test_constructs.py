"""Constructs that are known to break binding generators, and that no other file is about."""

import json
import platform
import struct
from pathlib import Path

import pytest

HEADER = """
    #include <stdatomic.h>
    #ifdef __x86_64__
    #include <immintrin.h>
    static inline __m128 lanes_doubled(__m128 v) { return _mm_add_ps(v, v); }
    static inline float lanes_first(float x) { return _mm_cvtss_f32(lanes_doubled(_mm_set1_ps(x))); }
    struct lanes { char tag; __m256d wide; int after; };
    #endif

    struct __attribute__((packed, aligned(32))) tight { char tag; double value; short last; };
    static inline double tight_sum(struct tight t) { return t.tag + t.value + t.last; }

    enum phase { IDLE, BUSY };
    struct shared {
        atomic_int count; atomic_bool flag; _Atomic(double) level; _Atomic(short) small; _Atomic(enum phase) phase;
        _Atomic(const char *) name; _Atomic(struct shared *) next; _Atomic(int (*)(int)) hook; atomic_long slots[2];
    };
    extern atomic_ullong total;
    static inline int shared_bump(struct shared *s) { return atomic_fetch_add(&s->count, 1); }
    static inline int shared_run(struct shared *s) { return atomic_load(&s->hook)(atomic_load(&s->small)); }
    static inline int bump(volatile atomic_int *counter) { return ++*counter; }
    static inline long swap(_Atomic long *slot, _Atomic long value) { return atomic_exchange(slot, value + 0); }
    static inline atomic_ullong *total_place(void) { return &total; }
    static inline int observe(int (*see)(_Atomic int *)) { _Atomic int seen = 6; return see(&seen); }

    struct device { volatile int status; volatile char label[4]; int *volatile restrict cursor; };
    static inline int poll_once(const volatile int *restrict status, volatile int mask) { return *status & mask; }

    static inline int negated(int x) { return -x; }
    static inline int (*chooser(int wanted))(int) { return wanted ? negated : 0; }
    struct table { int (*first)(int); double (*second)(double, double); };
    static inline double table_run(struct table *t) { return t->second(t->first(2), 0.5); }
    int unprototyped();
    int unnamed(int, double);

    enum wide { WIDE = 1LL << 40, BELOW = -5, TWIN = -5 };
    enum flags { READ = 1, WRITE = 2 };
    static inline enum wide same_wide(enum wide w) { return w; }
    static inline enum flags with_secret(enum flags f) { return f | 64; }

    #define PING PONG
    #define PONG PING
    #define CALLED negated(3)

    /* Python.h, or the C library that it includes, has each of these. */
    typedef struct { int refs; } PyTypeObject;
    enum { METH_O = 70, T_INT, READONLY };
    static inline int PyLong_FromLong(int destructor) { return destructor + 1; }
    static inline int getter(int y1) { return y1; }
    #define Py_None 9

    static inline size_t is_stream(FILE *stream) { return stream != 0; }
    static inline int vars(void) { return 8; }
"""
DEFINITIONS = """
    atomic_ullong total = 5;
    int unprototyped(void) { return 11; }
    int unnamed(int a, double b) { return a + (int)b; }
"""
on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="NOT TESTED: immintrin.h is x86's")


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER + DEFINITIONS, name="constructs")


@pytest.fixture(scope="module")
def skipped(m, ferrule):
    done = ferrule("inspect", "constructs.h", "--json", cwd=Path(m.__file__).parent)
    entries = json.loads(done.stdout)["declarations"]
    return {entry["name"]: entry["reasons"][0] for entry in entries if entry["status"] == "skipped"}


@on_x86
def test_intrinsics_build_and_only_vectors_are_skipped(m, skipped):
    assert (m.lanes_first(1.5), m.lanes(after=3).after, m.ffi.offsetof(m.lanes, "after")) == (3, 3, 64)
    assert "no Python form" in skipped["lanes_doubled"] and "no Python form" in skipped["lanes.wide"]
    assert not [name for name in dir(m) if name.startswith("_mm")]


def test_packed_and_over_aligned_together(m):
    tight = m.tight("\x01", 2.5, 4)
    assert (m.tight_sum(tight), m.ffi.address(tight) % 32) == (7.5, 0)
    assert bytes(tight) == struct.pack("=bdh21x", 1, 2.5, 4)


def test_atomic_fields(m):
    shared = m.shared(count=-2, flag=True, level=0.5, small=7, phase=m.BUSY, name="first", slots=[3, 4])
    shared.next, shared.hook = m.shared(count=9), lambda small: small * 2
    assert (shared.bump(), shared.count, shared.flag, shared.level, shared.phase) == (-2, -1, True, 0.5, m.BUSY)
    assert (shared.name, shared.next.count, shared.run(), shared.slots) == ("first", 9, 14, [3, 4])
    with pytest.raises(OverflowError):
        shared.small = 1 << 15


def test_atomic_parameters_and_globals(m):
    counter, slot = m.ffi.new("atomic_int"), m.ffi.new("long")
    assert (m.bump(counter), counter[0], m.swap(slot, 4), slot[0]) == (1, 1, 0, 4)
    m.vars.total += 1 << 63
    assert m.vars.total == m.total_place()[0] == (1 << 63) + 5
    assert m.observe(lambda seen: seen[0]) == 6


def test_volatile_and_restrict(m):
    status = m.ffi.new("int")
    status[0] = 6
    device = m.device(3, "abc", status)
    assert (device.status, device.label, device.cursor[0], m.poll_once(status, 3)) == (3, "abc", 6, 2)


def test_function_pointers_as_results_and_fields(m):
    assert (m.chooser(1)(4), m.chooser(0)) == (-4, None)
    assert m.table(m.chooser(1), lambda a, b: a * b).run() == -1


def test_missing_prototypes_and_names(m):
    assert (m.unprototyped(), m.unnamed(1, 2.0)) == (11, 3)
    with pytest.raises(TypeError):
        m.unprototyped(1)


def test_odd_enums(m):
    assert (m.same_wide(1 << 40), m.same_wide(-5), m.TWIN) == (m.WIDE, m.BELOW, -5)
    assert m.with_secret(m.READ | m.WRITE) == 67


def test_macros_with_no_value_are_skipped_with_a_reason(skipped):
    assert "not a constant" in skipped["CALLED"] and skipped["PING"] and skipped["PONG"]


def test_names_that_python_or_the_module_also_has(m):
    assert (m.PyTypeObject(2).refs, m.METH_O, m.PyLong_FromLong(1), m.getter(y1=3), m.Py_None) == (2, 70, 2, 3, 9)
    assert m.vars_() == 8


def test_a_header_that_includes_too_little(m):
    assert m.is_stream(m.ffi.NULL) == 0
