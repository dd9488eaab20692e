"""`generate` under make and CMake."""

import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def test_make_follows_the_depfile(here, need):
    need("make")
    here.write("calc.h", '#include "odd $name #1.h"')
    included = here.write("odd $name #1.h", "#define N 1")
    here.write("Makefile", "out/pkg/calc_module.c:\n\tfalse\n-include out/calc.d")

    def is_current():
        status = subprocess.run(["make", "-q", "out/pkg/calc_module.c"], cwd=here.path, check=False).returncode
        assert status in (0, 1)
        return status == 0

    def generate():
        done = here.ferrule("generate", "calc.h", "-m", "pkg.calc", "-o", "out", "--depfile", "out/calc.d", "--json")
        assert json.loads(done.stdout)["stubPath"] == str(here.path / "out/pkg/calc.pyi")

    generate()
    assert is_current()
    time.sleep(0.03)
    included.touch()
    assert not is_current()
    generate()
    assert is_current()
    included.unlink()
    assert not is_current()


@pytest.mark.parametrize(("generator", "program"), [("Ninja", "ninja"), ("Unix Makefiles", "make")])
def test_cmake(here, need, generator, program):
    need("cmake")
    need(program)
    here.write("my api/calc.h", '#include "more.h"\nint add(int a, int b);\nint minus(int a);\nint twice(int a);')
    here.write(
        "my api/more.h", "#define SUM (FROM_TOML + FROM_TARGET)\n#ifndef NDEBUG\nint only_in_debug(void);\n#endif"
    )
    here.write("add.c", "int add(int a, int b) { return a + b + FROM_TOML; }")
    here.write("twice.c", "int twice(int a) { return 2 * a; }")
    here.library("my lib/libminus.so", "int minus(int a) { return -a; }")
    config = """
        [module]
        name = "calc"
        headers = ["my api/calc.h"]
        sources = ["add.c"]
        defines = ["FROM_TOML=10"]
        libraries = ["minus"]
        library-dirs = ["my lib"]
    """
    here.write("ferrule.toml", config)
    lists = """
        cmake_minimum_required(VERSION 3.20)
        project(calc LANGUAGES C)
        set(CMAKE_C_STANDARD 11)
        add_library(twice SHARED twice.c)
        target_compile_definitions(twice PUBLIC FROM_TARGET=5)
        find_package(ferrule CONFIG REQUIRED)
        ferrule_add_module(bindings CONFIG ferrule.toml)
        target_link_libraries(bindings PRIVATE twice)
    """
    here.write("CMakeLists.txt", lists)
    folder = subprocess.check_output(["node", ROOT / "dist/cli/main.js", "cmake-dir"], text=True).strip()
    settings = [f"-Dferrule_DIR={folder}", f"-DPython_EXECUTABLE={sys.executable}", "-DCMAKE_BUILD_TYPE=Quick"]
    here.run("cmake", "-G", generator, "-B", "my build", "-DCMAKE_C_FLAGS_QUICK=-O0 -DNDEBUG", *settings)

    def build():
        return subprocess.check_output(["cmake", "--build", "my build"], cwd=here.path, text=True)

    assert "Generating the bindings of calc" in build()
    assert here.evaluate("calc", "m.add(1, 2), m.minus(1), m.twice(4), m.SUM", "my build") == "(13, -1, 8, 15)"
    assert "Generating" not in build()
    here.write("my api/more.h", "#define ADDED 1")
    build()
    assert here.evaluate("calc", "m.ADDED", "my build") == "1"
