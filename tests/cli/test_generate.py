"""Generated source compiles by hand, with the flags that ferrule prints and nothing of ferrule's."""

import shlex
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def compile_by_hand(here, name, printed, *more):
    recipe = dict(line.split(": ", 1) for line in printed.splitlines() if ": " in line)
    labels = ["cflags", "cflags for those sources", "sources", "ldflags"]
    words = [word for label in labels for word in shlex.split(recipe.get(label, ""))]
    assert str(ROOT / "runtime") not in printed
    here.run("cc", "-Wall", "-Wextra", "-Werror", f"out/{name}_module.c", *words, *more, "-o", here.module_file(name))


def test_with_its_sources_and_libraries(here):
    here.write(
        "my lib/calc.h", "int add(int a, int b);\nint negate(int a);\nint absent(void);\n#define HALF (BIAS / 2)"
    )
    here.write("calc.c", "int add(int a, int b) { return a + b + BIAS; }")
    here.library("my lib/libminus.so", "int negate(int a) { return -a; }")
    done = here.ferrule("generate", "my lib/calc.h", "calc.c", "-DBIAS=10", "-Lmy lib", "-lminus", "-o", "out")
    assert sorted(file.name for file in (here.path / "out").iterdir()) == ["calc.pyi", "calc_module.c"]
    compile_by_hand(here, "calc", done.stdout)
    assert here.evaluate("calc", "m.add(2, 3), m.negate(1), m.HALF, hasattr(m, 'absent')") == "(15, -1, 5, False)"


def test_with_nothing_to_link_no_function_is_dropped(calc):
    done = calc.ferrule("generate", "calc.h", "-o", "out")
    assert ("2 bound" in done.stdout, done.stderr) == (True, "")
    source = (calc.path / "out/calc_module.c").read_text()
    assert str(calc.path) not in source and str(ROOT) not in source
    compile_by_hand(calc, "calc", done.stdout, "calc.c", "-O0")
    assert calc.evaluate("calc", "m.add(2, 3)") == "5"
