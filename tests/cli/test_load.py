"""`ferrule.load`, from the checkout."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def script(calc, run_python):
    return lambda code: run_python(code, calc.path, env={"PYTHONPATH": ROOT / "python"})


def test_files_are_built_again_only_after_a_change(calc, script):
    script("""
        import ferrule, pathlib, sys

        source = pathlib.Path("calc.c")
        first = ferrule.load("calc.h", source)
        assert first.add(1, 2) == 3 and ferrule.load("calc.h", "calc.c") is first
        source.write_text(source.read_text().replace("a + b", "a * b"))
        second = ferrule.load("calc.h", "calc.c")
        assert (first.add(3, 4), second.add(3, 4)) == (7, 12) and sys.modules["calc"] is second
    """)
    assert calc.names() == ["calc.c", "calc.h"]


def test_text(script):
    script("""
        import ferrule, pickle, sys

        text = "typedef struct { int x; } P; double cos(double); int get(P p) { return p.x + BIAS; }"
        m = ferrule.load(text, defines={"BIAS": 1}, libraries="m")
        assert (m.get(pickle.loads(pickle.dumps(m.P(2)))), m.cos(0)) == (3, 1)

        m = ferrule.load("calc.h", '#include "calc.h"\\nint add(int a, int b) { return 9; }', module="json")
        assert m.add(1, 2) == 9 and hasattr(sys.modules["json"], "dumps")
    """)


def test_errors_and_warnings(script):
    script("""
        import ferrule, pytest

        with pytest.raises(ferrule.BuildError, match=r"(?s)text.h:2:.*remedy"):
            ferrule.load("int fine(void);\\nint broken(;")
        with pytest.raises(ferrule.BuildError, match="source-not-found"):
            ferrule.load("calc.h", "absent.c")
        with pytest.warns(ferrule.BuildWarning, match="nothing-bound"):
            ferrule.load("calc.h", "calc.c", only="nothing")
    """)


def test_flags(script):
    script("""
        import ferrule, pathlib

        text = "static inline int is_signed(void) { return (char)-1 < 0; }"
        assert ferrule.load(text, cflags="-funsigned-char -fsigned-char").is_signed() == 1
        module = ferrule.load(text, cflags=["-funsigned-char"], ldflags="-Wl,-rpath,/marked/by/flag")
        assert module.is_signed() == 0 and b"/marked/by/flag" in pathlib.Path(module.__file__).read_bytes()
    """)
