"""A rebuild comes from the cache exactly when nothing that matters has changed."""

import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def is_cached(done):
    return "from the cache" in done.stdout


@pytest.fixture
def value(here):
    """A header whose one function returns what second/number.h says."""
    here.write("value.h", '#include "number.h"\nstatic inline int value(void) { return NUMBER; }')
    here.write("second/number.h", "#define NUMBER 1")
    (here.path / "first").mkdir()

    def rebuild(**options):
        here.build("value.h", "-Ifirst", "-Isecond", **options)
        return here.evaluate("value", "m.value()")

    return rebuild


@pytest.fixture
def own_cache(tmp_path):
    """The environment for an empty cache that does not install libclang again."""
    script = """
        const { findPython } = await import("./dist/toolchain/python.js");
        const { findLibclang } = await import("./dist/toolchain/libclang.js");
        console.log((await findLibclang(await findPython())).library);
    """
    libclang = subprocess.check_output(["node", "--input-type=module", "-e", script], cwd=ROOT, text=True).strip()
    return {"FERRULE_CACHE_DIR": tmp_path / "cache", "FERRULE_LIBCLANG": libclang}


def test_an_unchanged_rebuild_repeats_the_counts_and_warnings(calc):
    calc.write("calc.h", "#define LIMIT 7\nint add(int a, int b);")
    first, second = calc.build("calc.h"), calc.build("calc.h")
    assert (is_cached(first), is_cached(second)) == (False, True)
    assert first.stdout.splitlines()[0] == second.stdout.splitlines()[0]
    assert "nothing-exported" in first.stderr and first.stderr == second.stderr


def test_outputs_are_restored_and_nothing_else_is_left(calc):
    calc.build("calc.h", "calc.c")
    calc.module_file("calc").unlink()
    (calc.path / "calc.h").touch()
    assert is_cached(calc.build("calc.h", "calc.c"))
    assert calc.evaluate("calc", "m.add(2, 3)") == "5"
    assert calc.names() == sorted(["calc.c", "calc.h", "calc.pyi", calc.module_file("calc").name])


def test_an_included_header_that_changes_or_is_shadowed(here, value):
    assert value() == "1"
    for number, file in enumerate(["second/number.h", "first/number.h", "number.h"], start=2):
        here.write(file, f"#define NUMBER {number}")
        assert value() == str(number)


def test_an_optional_header_that_appears(here, value):
    here.write("second/number.h", "#if __has_include(<extra.h>)\n#define NUMBER 2\n#else\n#define NUMBER 1\n#endif")
    assert value() == "1"
    here.write("first/extra.h")
    assert value() == "2"


def test_the_environment(here, value):
    here.write("second/number.h", "#include <outside.h>")
    # Each search path has a runtime of its own, which is quicker to compile without optimisation.
    for number in "12":
        here.write(f"path{number}/outside.h", f"#ifndef NUMBER\n#define NUMBER {number}\n#endif")
        assert value(env={"CPATH": f"path{number}", "CFLAGS": "-O0"}) == number
    assert value(env={"CPATH": "path2", "CFLAGS": "-O0 -DNUMBER=3"}) == "3"


def test_a_source_its_private_header_and_the_configuration(calc):
    config = '[module]\nheaders = ["calc.h"]\nsources = ["calc.c"]'
    source = '#include "bias.h"\nint add(int a, int b) { return a + b + BIAS; }'
    calc.write("ferrule.toml", config)
    calc.write("bias.h", "#define BIAS 0")
    for file, text, expected in [
        ("calc.c", source, "5"),
        ("bias.h", "#define BIAS ONE\n#ifndef ONE\n#define ONE 1\n#endif", "6"),
        ("calc.c", source.replace("a + b", "a * b"), "7"),
        ("ferrule.toml", f'{config}\ndefines = ["ONE=10"]', "16"),
    ]:
        calc.write(file, text)
        calc.build()
        assert calc.evaluate("calc", "m.add(2, 3)") == expected


def test_a_library_that_changes_or_is_shadowed(calc):
    (calc.path / "first").mkdir()
    for file, result in [
        ("second/libsum.a", 1),
        ("second/libsum.a", 2),
        ("second/libsum.so", 3),
        ("first/libsum.a", 4),
    ]:
        calc.library(file, f"int add(int a, int b) {{ return {result}; }}")
        calc.build("calc.h", "-Lfirst", "-Lsecond", "-lsum")
        assert calc.evaluate("calc", "m.add(0, 0)") == str(result)


def test_a_compiler_that_changes(here):
    here.write("made.h", "int f(void);")
    here.write("made.c", "int NAME(void) { return 1; }")
    for name in ("f", "g"):
        compiler = here.write("mycc", f'#!/bin/sh\nexec cc -DNAME={name} "$@"', executable=True)
        report = here.ferrule("inspect", "made.h", "made.c", env={"CC": compiler}).stdout
        assert ("function f: bound" in report) == (name == "f")


@pytest.mark.parametrize("file", ["dist/emit/source.js", "runtime/ferrule.h"])
def test_an_edit_to_ferrule_itself(calc, ferrule_argv, tmp_path, file):
    copy = tmp_path / "ferrule"
    for folder in ("dist", "runtime"):
        shutil.copytree(ROOT / folder, copy / folder)
    shutil.copy(ROOT / "package.json", copy)
    (copy / "node_modules").symlink_to(ROOT / "node_modules")
    argv = ["node", copy / "dist/cli/main.js", *ferrule_argv("generate", "calc.h")[2:]]

    def generate():
        return subprocess.run(argv, cwd=calc.path, capture_output=True, text=True, check=True)

    assert [is_cached(generate()), is_cached(generate())] == [False, True]
    with (copy / file).open("a") as edited:
        edited.write("/* edited */\n")
    assert not is_cached(generate())


def test_a_damaged_or_unwritable_cache_only_costs_time(calc, own_cache):
    calc.ferrule("generate", "calc.h", env=own_cache)
    expected = (calc.path / "calc_module.c").read_bytes()
    for entry in (own_cache["FERRULE_CACHE_DIR"] / "entries").iterdir():
        os.truncate(entry, entry.stat().st_size // 2)
    for env in (own_cache, {**own_cache, "FERRULE_CACHE_DIR": "calc.h/cache"}):
        assert not is_cached(calc.ferrule("generate", "calc.h", env=env))
        assert (calc.path / "calc_module.c").read_bytes() == expected


def test_builds_are_reproducible_and_may_run_at_once(calc, own_cache):
    calc.build("calc.h", "calc.c", "-o", "usual")
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: calc.build("calc.h", "calc.c", env=own_cache), range(2)))
    for name in (calc.module_file("calc").name, "calc.pyi"):
        assert (calc.path / name).read_bytes() == (calc.path / "usual" / name).read_bytes()
