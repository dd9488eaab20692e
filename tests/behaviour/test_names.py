"""Names in Python, awkward declarations, hostile text, and the report of what became of each."""

import ast
import inspect
import json
import re
from pathlib import Path

import pytest

HOSTILE = 'Ends """ and \\N{x} \\x ??) %s é \'\'\' "'
HEADER = f"""
    #include <stdarg.h>
    #include <stddef.h>
    /** {HOSTILE} */
    static inline int lambda(int from, int self) {{ return from - self; }}
    // A line comment can hold */ #error and /*
    static inline int repeated(int a, int _a, int __a) {{ return a * 100 + _a * 10 + __a; }}
    static inline int ffi(int args, int result, int PyObject) {{ return args + result + PyObject; }}
    static inline int __getattr__(void) {{ return 1; }}
    static inline int größe(void) {{ return 2; }}
    static inline int cost$(void) {{ return 3; }}
    #define True 4
    #define count 5
    enum odd {{ None, name, value, real, mro, _sunder_, __mangled, _odd__private }};

    /* Each of these hides something that a stub needs. */
    static inline int str(const char *s) {{ return s[0]; }}
    static inline int Any(void *p) {{ return !p || !((char *)p)[*(int *)p]; }}
    static inline int _T(void) {{ return 0; }}
    typedef struct Final {{ int x; }} _Struct;
    struct hiding {{
        int self, class, class_, property, __pad, from_bytes, Sequence; float ffi[2]; _Struct _Struct, next;
    }};

    struct probe {{ int size; }};
    static inline int probe(struct probe *p) {{ return p->size; }}
    static inline int probe_size(struct probe *p) {{ return p->size + 1; }}
    static inline int probe_import(struct probe *p, int self) {{ return p->size + self; }}
    static inline int probe_r(struct probe *p) {{ return p->size; }}
    typedef struct {{ int n; }} RingBuffer, *RingRef;
    static inline int rb_length(RingRef r) {{ return r->n; }}
    static inline int RingBufferPeek(const RingBuffer *r) {{ return r->n; }}
    typedef struct {{ int n; }} Settings;
    static inline void set_volume(Settings *s, int n) {{ s->n = n; }}

    typedef float Lanes __attribute__((vector_size(16)));
    struct partly {{ Lanes lanes; _Atomic(_Struct) shared; int plain; }};
    static inline Lanes same_lanes(Lanes v) {{ return v; }}
    static inline int say(const char *format, ...) {{ return format[0]; }}
    static inline int vsay(va_list list) {{ return va_arg(list, int); }}
    int absent(void);
    extern int absent_global;
    #define BLOCK do {{ }} while (0)
    #define UNBALANCED (
    #define DIVIDED (1 / 0)
    #define SQUARE(x) ((x) * (x))
"""
SKIPPED = "Lanes partly.lanes partly.shared same_lanes say vsay absent absent_global BLOCK UNBALANCED DIVIDED SQUARE"


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, name="awkward")


@pytest.fixture(scope="module")
def report(m, ferrule):
    def entries(*args):
        done = ferrule("inspect", Path(m.__file__).with_name("awkward.h"), "--json", *args)
        return {entry["name"]: entry for entry in json.loads(done.stdout)["declarations"]}, done.stderr

    return entries


def methods(cls):
    return {name for name, value in vars(cls).items() if inspect.ismethoddescriptor(value) and name[:2] != "__"}


def test_reserved_names_gain_an_underscore(m):
    assert (m.lambda_(from_=3, self=1), m.ffi_(1, 2, 3), m.__getattr___(), m.True_, m.count) == (2, 6, 1, 4, 5)
    assert (m.repeated(a=1, a_=2, a__=3), m.größe(), m.cost_()) == (123, 2, 3)
    assert list(m.odd.__members__)[:6] == ["None_", "name", "value", "real", "mro_", "_sunder__"]
    assert m._odd__private__ is m.odd(7)
    hiding = m.hiding(1, 2, 3, from_bytes=4)
    assert (hiding.self, hiding.class__, hiding.class_, hiding.from_bytes) == (1, 2, 3, 4)


def test_a_tag_gives_way_to_a_function(m):
    assert m.probe(m.struct_probe(3)) == 3


def test_method_names(m):
    assert methods(m.struct_probe) - {"from_bytes"} == {"probe", "probe_size", "import_", "probe_r"}
    assert methods(m.RingBuffer) - {"from_bytes"} == {"length", "Peek"}
    assert methods(m.Settings) - {"from_bytes"} == {"set_volume"}
    assert m.struct_probe(1).import_(self=2) == 3
    assert str(inspect.signature(m.struct_probe().import_)) == "(self)"


def test_comments_stay_text(m):
    stub = ast.parse(Path(m.__file__).with_name("awkward.pyi").read_text(encoding="utf-8"))
    documented = {node.name: ast.get_docstring(node) for node in stub.body if isinstance(node, ast.FunctionDef)}
    assert m.lambda_.__doc__.startswith(HOSTILE)
    assert m.repeated.__doc__.startswith("A line comment can hold */ #error and /*")
    assert [documented[name].strip() for name in ("lambda_", "repeated")] == [m.lambda_.__doc__, m.repeated.__doc__]


def test_the_stub_survives_the_names(m, stubtest):
    stubtest(m)


def test_a_struct_keeps_the_fields_that_have_a_form(m):
    assert (m.partly(plain=2).plain, m.ffi.sizeof(m.partly)) == (2, 32)


def test_nothing_vanishes_silently(report):
    entries, _ = report()
    skipped = {name: entry for name, entry in entries.items() if entry["status"] == "skipped"}
    assert sorted(skipped) == sorted(SKIPPED.split())
    for entry in skipped.values():
        reason, remedy = entry["reasons"][0].rsplit("; ", 1)
        assert reason and remedy
    declared = re.findall(r"#define (\w+)|static inline \w+ ([\w$]+)\(", HEADER)
    assert {macro or function for macro, function in declared} <= set(entries)


def test_the_report_shows_python_signatures(report):
    entries, _ = report()
    assert entries["str"]["signature"] == "str(s: str | Buffer | PathLike) -> int"
    assert entries["odd"]["signature"].startswith("class odd(IntEnum): None_, name, ")
    assert (entries["Any"]["unchecked"], entries["str"]["unchecked"]) == (True, False)


def test_only_and_exclude(m, ferrule, load, report, tmp_path):
    selection = ["--only", "rb_*", "--only", "probe*", "--exclude", "*_r", "--exclude", "typo"]
    entries, warnings = report(*selection)
    assert "typo" in warnings
    assert '"*_r"' in entries["probe_r"]["reasons"][0]
    ferrule("build", Path(m.__file__).with_name("awkward.h"), *selection, "-m", "selected", "-o", tmp_path)
    selected = load(tmp_path, "selected")
    assert {name for name in vars(selected) if name[:2] != "__"} == {
        *("rb_length", "probe", "probe_size", "probe_import"),
        *("RingBuffer", "struct_probe", "ffi", "vars"),
    }
