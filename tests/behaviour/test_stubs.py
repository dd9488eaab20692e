"""Stubs agree with their modules, pass strict checking, and tell right code from wrong."""

import os
import re
import subprocess
import sys

import pytest

pytestmark = pytest.mark.once

INSTALLED = {
    "real_zlib": ["zlib.h", "-lz"],
    "real_sqlite": ["sqlite3.h", "-lsqlite3"],
    "real_libc": ["math.h", "stdio.h", "stdlib.h", "signal.h", "sys/stat.h", "-lm"],
}
HEADER = """
    #include <stddef.h>
    typedef enum { RED, GREEN } Color;
    typedef struct { double x; char name[8]; int cells[2]; const int id; } Point;
    typedef struct Stack Stack;
    #define LIMIT 3
    extern int verbosity;
    Stack *stack_new(void);
    void stack_free(Stack *s);
    int stack_push(Stack *s, int value);
    double total(const double *x, size_t n);
    const char *describe(const char *text, Color color);
    double *row(void);
    int each(int (*visit)(int, void *), void *user);
    int divide(int a, int b, int *rest);
    double half(double x);
    void reset(Point *point);
    __attribute__((deprecated)) void outdated(void);
"""
TOML = """
    [function.divide]
    params.rest.dir = "out"
    [function.half]
    vectorize = true
"""
SOURCE = """
    int verbosity;
    Stack *stack_new(void) { return NULL; }
    void stack_free(Stack *s) { (void)s; }
    int stack_push(Stack *s, int value) { return s ? value : 0; }
    double total(const double *x, size_t n) { return n ? *x : 0; }
    const char *describe(const char *text, Color color) { return text + color; }
    double *row(void) { return NULL; }
    int each(int (*visit)(int, void *), void *user) { return visit(1, user); }
    int divide(int a, int b, int *rest) { *rest = a % b; return a / b; }
    double half(double x) { return x / 2; }
    void reset(Point *point) { point->x = 0; }
    void outdated(void) {}
"""
# A line with a remark has to draw that error, and no other line any.
PROGRAM = """
import array, pathlib
import numpy as np
from typing_extensions import assert_type
import typed as m

point = m.Point(1.5, name=b"a", cells=[1, 2])
assert_type(point.name, str)
assert_type(point.cells[0], int)
assert_type(m.Point.from_bytes(bytes(point)), m.Point)
assert_type(m.ffi.new(m.Point, 2)[0].x, float)
assert_type(m.divide(7, b=2), tuple[int, int])
assert_type(m.describe(pathlib.Path("a"), m.RED), str | None)
assert_type(m.half(1), float)
m.total([1.0]) + m.total(np.ones(2), 1) + m.total(array.array("d")) + m.total(m.ffi.NULL)
m.reset(point)
m.reset(m.ffi.new(m.Point))
m.each(lambda value: value + 1)
m.vars.verbosity = m.LIMIT + m.ffi.fields(m.Point)[0].offset
stack, row = m.stack_new(), m.row()
assert stack and row
with stack as entered:
    assert_type(entered.push(1), int)
assert_type(row.view(2)[0], float)

m.divide(1.5, 2)  # arg-type
m.divide(1)  # call-arg
m.stack_push(point, 1)  # arg-type
m.reset(row)  # arg-type
m.describe(None, m.RED)  # arg-type
m.total(["a"])  # list-item
m.each(len)  # arg-type
m.stack_new().push(1)  # union-attr
m.Point(z=1)  # call-arg
point.x = "a"  # assignment
point.id = 1  # misc
point.y  # attr-defined
m.LIMIT = 4  # misc
m.vars.verbosity = "a"  # assignment
m.ffi.sizeof(4)  # arg-type
m.outdated()  # deprecated
m.Sequence  # attr-defined
"""


@pytest.fixture(scope="module")
def folder(bind, ferrule):
    """Holds the module `typed`, and one for each group of installed headers."""
    here = os.path.dirname(bind(HEADER, SOURCE, TOML, name="typed").__file__)
    flags = {"CFLAGS": f"{os.environ.get('CFLAGS', '')} -Wall -Wextra -Werror -O0"}
    for name, args in INSTALLED.items():
        assert ferrule("build", *args, "-m", name, cwd=here, env=flags).stderr == ""
    return here


def output_of(folder, program, *args):
    argv, env = [sys.executable, "-m", program, *args], {**os.environ, "MYPYPATH": folder}
    done = subprocess.run(argv, cwd=folder, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == 0 or done.stdout, done.stderr
    return done.stdout


def test_stubs_agree_with_their_modules(folder):
    printed = output_of(folder, "mypy.stubtest", "--concise", "typed", *INSTALLED)
    assert printed == ""


def test_strict_checking_finds_the_mistakes_and_nothing_else(folder):
    options = ["--strict", "--enable-error-code", "deprecated", "-c", f"import {', '.join(INSTALLED)}{PROGRAM}"]
    printed = output_of(folder, "mypy", *options)
    found = set(re.findall(r"^(.+?):(\d+): error: .*\[([\w-]+)\]$", printed, re.MULTILINE))
    lines = enumerate(PROGRAM.splitlines(), 1)
    assert found == {("<string>", str(at), line.split("# ")[1]) for at, line in lines if "# " in line}, printed


def test_the_c_librarys_member_macros(folder, load):
    libc = load(folder, "real_libc")
    status = libc.struct_stat()
    assert libc.stat(__file__, status) == 0
    assert (status.st_size, status.st_mtime) == (os.path.getsize(__file__), int(os.path.getmtime(__file__)))
    assert libc.struct_sigaction().sa_handler is None


def test_inspect_leaves_out_the_pointer_that_may_stand_for_a_struct(folder, ferrule):
    assert "reset(point: Point) -> None" in ferrule("inspect", "ferrule.toml", cwd=folder).stdout
