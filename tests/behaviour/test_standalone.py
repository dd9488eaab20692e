"""The file that `generate` writes compiles by itself, whatever the headers call things, and is reproducible."""

import os
import shlex
import subprocess
import sysconfig

import pytest

# Python.h, the C library or the runtime has a use for each of these names.
HEADER = """
    #include <limits.h>
    #include <stdio.h>
    #include <sys/mman.h>
    #include <time.h>
    typedef struct { int numerator; } digit;
    typedef int destructor, getter;
    enum token { T_INT, T_STRING, READONLY };
    struct timeval { char mine; };
    #define size 3
    #define flags 4
    static inline int index(int y1) { return y1 + size; }
    static inline int read(digit d) { return d.numerator; }
    static inline int frl_add(destructor a, getter b) { return a + b; }
    static inline int format(int (*visit)(int)) { return visit(flags); }
"""


def generate(ferrule, folder, *args):
    folder.mkdir(exist_ok=True)
    (folder / "clash.h").write_text(HEADER)
    ferrule("generate", "clash.h", *args, cwd=folder)
    return [(folder / name).read_bytes() for name in ("clash_module.c", "clash.pyi")]


@pytest.mark.parametrize("standard", ["c99", "c11"])
def test_it_compiles_under_a_strict_standard(ferrule, run_python, tmp_path, standard):
    generate(ferrule, tmp_path, "--std", standard)
    compiler = shlex.split(os.environ.get("CC", "cc"))
    flags = [f"-std={standard}", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-I", sysconfig.get_path("include")]
    subprocess.run([*compiler, *flags, "clash_module.c", "-o", "clash.so"], cwd=tmp_path, check=True)
    code = "from clash import *; print(index(1), read(digit(2)), frl_add(1, 2), format(abs), int(READONLY))"
    assert run_python(code, tmp_path).stdout == "4 2 3 4 2\n"


def test_the_output_does_not_depend_on_the_folder(ferrule, tmp_path):
    first, second = (generate(ferrule, tmp_path / name, "--std", "c11") for name in ("one", "another one"))
    assert first == second
