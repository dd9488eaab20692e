"""Bad input and a machine that lacks something get a cause and a remedy."""

import json
import shutil
import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("args", "expected"),
    [
        ([], "error[no-input]"),
        (["absent.h"], "absent.h"),
        (["./absent.h"], "error[header-not-found]"),
        (["calc.h", "absent.c"], 'cannot find the source "absent.c"'),
        (["calc.h", "notes.txt"], "error[unknown-input]"),
        (["calc.h", "-lno_such_library"], "cannot find the library -lno_such_library"),
        (["calc.h", "-m", "not-a-name"], '"not_a_name"'),
        (["calc.h", "-D", "1=2"], "error[bad-macro]"),
        (["calc.h", "--python", "no-such-python"], "error[python-not-found]"),
        (["calc.h", "--python", "false"], "error[python-failed]"),
        (["calc.h", "--std", "c1000"], "c1000"),
        (["calc.h", "calc.c", "-o", "calc.h/out"], "error[output-unwritable]"),
    ],
)
def test_bad_arguments(calc, args, expected):
    assert expected in calc.error(*args)
    assert calc.names() == ["calc.c", "calc.h"]


def test_a_near_miss_is_pointed_out(calc, need):
    calc.library("lib/libadder-1.7.so", "int add(int a, int b) { return a + b; }")
    calc.write("include/adder-1/adder/api.h", "int add(int a, int b);")
    calc.write("lib/libadder.pc", "Name: adder\nDescription: adds\nVersion: 1")
    for name in ("libadder-1.7", "adder", "ader-1.7"):
        assert "did you mean -ladder-1.7?" in calc.error("calc.h", "-Llib", "-l", name)
    assert f"-I {calc.path}/include/adder-1," in calc.error("adder/api.h", "-Iinclude")
    need("pkg-config")
    assert 'did you mean "libadder"?' in calc.error("calc.h", "--pkg", "adder", env={"PKG_CONFIG_PATH": "lib"})


@pytest.mark.parametrize(
    ("env", "expected"),
    [
        ({"CC": "no-such-compiler"}, "error[compiler-not-found]"),
        ({"CC": "false"}, "error[compiler-failed]"),
        ({"CFLAGS": "'-O2"}, "CFLAGS ends inside a quote"),
        ({"CFLAGS": "-fno-such-flag"}, "-fno-such-flag"),
        ({"LDFLAGS": "-Wl,--no-such-flag"}, "--no-such-flag"),
        ({"FERRULE_LIBCLANG": "calc.so"}, "error[libclang-not-found]"),
        ({"FERRULE_LIBCLANG": "calc.h"}, "error[libclang-"),
        ({"TMPDIR": "calc.h/tmp"}, "error[temp-unwritable]"),
    ],
)
def test_bad_environment(calc, env, expected):
    assert expected in calc.error("calc.h", "calc.c", env=env)


@pytest.mark.parametrize("args", [["--no-such-option"], ["-I"], ["-x", "fortran"]])
def test_wrong_usage_is_status_2(here, args):
    assert "--help" in here.build("calc.h", *args, status=2).stderr


def test_help_version_and_unknown_commands(ferrule_argv):
    def run(*args):
        return subprocess.run([*ferrule_argv("build")[:2], *args], capture_output=True, text=True, check=False)

    assert [run(*args).returncode for args in (["--help"], ["--version"], [], ["bulid"])] == [0, 0, 2, 2]
    assert "Did you mean build?" in run("bulid").stderr


def test_a_broken_header_is_blamed_by_line(here):
    here.write("broken.h", "int fine(void);\nmystery_t broken(int;")
    assert here.error("broken.h").startswith("broken.h:2:")


def test_a_broken_source_is_blamed_by_line(calc):
    calc.write("calc.c", '#include "calc.h"\nint add(int a, int b) { return a + c; }')
    assert calc.error("calc.h", "calc.c").startswith("calc.c:2:36: error[compile-failed]: ")


def test_a_missing_source_in_the_configuration_is_blamed_by_line(calc):
    calc.write("ferrule.toml", '[module]\nheaders = ["calc.h"]\nsources = ["absent.c"]')
    assert calc.error().startswith("ferrule.toml:3:")


def test_an_expression_that_does_not_compile_is_blamed_by_line(calc):
    config = '[module]\nheaders = ["calc.h"]\nsources = ["calc.c"]\n[function.add]\nparams.b.value = "a +* 2"'
    calc.write("ferrule.toml", config)
    assert calc.error().startswith("ferrule.toml:5:")


def test_a_missing_package(calc, need):
    need("pkg-config")
    assert 'the package "no-such-package"' in calc.error("calc.h", "--pkg", "no-such-package")


def test_no_pkg_config(calc):
    assert "error[pkg-config-not-found]" in calc.error("calc.h", "--pkg", "zlib", env={"PKG_CONFIG": "absent"})


def test_python_without_its_headers(calc):
    answer = {
        "executable": sys.executable,
        "implementation": "CPython",
        "version": [3, 12, 0],
        "includeDirs": [str(calc.path)],
        "extensionSuffix": ".so",
        "standardModules": [],
    }
    python = calc.write("python", f"#!/bin/sh\necho '{json.dumps(answer)}'", executable=True)
    assert "python3.12-dev" in calc.error("calc.h", "calc.c", "--python", python)


def test_a_binding_that_only_the_compiler_rejects_is_skipped(here):
    here.write(
        "picky.h",
        """
        static inline int fine(void) { return 1; }
        #ifndef __clang__
        __attribute__((error("not for you"), noinline))
        #endif
        static int refused(void) { return 2; }
        """,
    )
    assert "warning[binding-rejected]" in here.build("picky.h").stderr
    assert here.evaluate("picky", "m.fine(), hasattr(m, 'refused')") == "(1, False)"
    assert "not for you" in here.ferrule("inspect", "picky.h").stdout


def test_no_compiler_at_all(calc):
    (calc.path / "node").symlink_to(shutil.which("node"))
    assert "there is no C compiler on PATH" in calc.error("calc.h", env={"PATH": calc.path})
