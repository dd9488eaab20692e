"""The stable ABI. `npm run test:abi3` runs the behaviour tests on it."""

import json
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.version_info < (3, 11), reason="--abi3 needs CPython 3.11")


def audit(path):
    command = [sys.executable, "-m", "abi3audit", "--strict", "--assume-minimum-abi3", "3.11", "--report", path]
    [report] = json.loads(subprocess.check_output(command))["specs"].values()
    [result] = [each["result"] for each in report.get("wheel") or [report["object"]]]
    return result["is_abi3"] and result["is_abi3_baseline_compatible"] and not result["non_abi3_symbols"]


def test_it_replaces_an_ordinary_module_which_would_hide_it(calc):
    calc.build("calc.h", "calc.c")
    assert calc.build("calc.h", "calc.c", "--abi3", env={"CFLAGS": "-Wall -Wextra -Werror"}).stderr == ""
    assert calc.names() == ["calc.abi3.so", "calc.c", "calc.h", "calc.pyi"]
    assert calc.evaluate("calc", "m.add(1, 2)") == "3"
    assert audit(calc.path / "calc.abi3.so")


def test_a_cpp_wheel_from_the_configuration(here, need):
    need("c++")
    here.write("pet.hpp", "struct Pet { virtual ~Pet() {} virtual int legs() { return 4; } static inline int n; };")
    here.ferrule("init", "pet.hpp", "--abi3")
    here.build("--wheel")
    [wheel] = here.path.glob("*.whl")
    assert wheel.name.startswith("pet-0.1.0-cp311-abi3-")
    assert audit(wheel)


@pytest.mark.parametrize("order", ["stable, direct", "direct, stable"])
def test_both_kinds_of_module_take_each_others_objects(here, run_python, order):
    here.write("point.h", "typedef struct { int x; } Point;\nstatic inline int get(const Point *p) { return p->x; }")
    here.build("point.h", "-m", "direct")
    here.build("point.h", "-m", "stable", "--abi3")
    code = f"import {order}; print(direct.get(stable.Point(1)), stable.get(direct.ffi.new(direct.Point, 99)))"
    assert run_python(code, here.path, env={"PYTHONMALLOC": "debug"}).stdout == "1 0\n"


def test_the_users_own_code_is_held_to_it(here):
    here.write("first.h", "#include <Python.h>\nPyObject *first(PyObject *items);")
    here.write("first.c", '#include "first.h"\nPyObject *first(PyObject *o) { return *((PyListObject *)o)->ob_item; }')
    assert "PyListObject" in here.error("first.h", "first.c", "--abi3")


def test_generated_source_asks_for_it_by_itself(calc):
    recipe = json.loads(calc.ferrule("generate", "calc.h", "calc.c", "--abi3", "--json").stdout)["recipe"]
    flags = [*recipe["cflags"], "-O0", *recipe["ldflags"]]
    calc.run("cc", "calc_module.c", "calc.c", *flags, "-o", "calc.abi3.so")
    assert calc.evaluate("calc", "m.add(1, 2)") == "3"
    assert audit(calc.path / "calc.abi3.so")
