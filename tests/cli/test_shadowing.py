"""A library's own function or variable is the one that is used, even if the process already has one of that name."""

import shlex
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="NOT TESTED: only Linux looks names up this way")

# An obsolete symbol of glibc, a current one, two that compilers have built in, and a variable.
HEADER = """
    int advance(int x);
    int nice(int x);
    int abs(int x);
    double round(double x);
    extern int daylight;
    int inside(int x);
    int read_daylight(void);
    typedef int (*unary)(int);
    unary pick(int index);
    static inline int through_pointer(int x) { static unary volatile held = nice; return held(x); }
    static inline int is_same(void) { return pick(1) == nice; }
"""
SOURCE = """
    int advance(int x) { return x + 100; }
    int nice(int x) { return x + 200; }
    int abs(int x) { return x + 300; }
    double round(double x) { return x + 400; }
    int daylight = 500;
    int inside(int x) { return advance(nice(x)); }
    int read_daylight(void) { return daylight; }
    int (*const table[])(int) = {advance, nice};
    int (*pick(int index))(int) { return table[index]; }
"""
CHECK = """
import own as m
assert (m.advance(1), m.nice(0), m.abs(-1), m.round(0.5), m.vars.daylight) == (101, 200, 299, 400.5, 500)
assert (m.inside(0), m.pick(0)(1), m.through_pointer(0), m.is_same()) == (300, 101, 200, 1)
m.vars.daylight = 7
assert m.read_daylight() == 7
"""


@pytest.fixture
def own(here):
    here.write("own.h", HEADER)
    here.write("own.c", SOURCE)
    return here


@pytest.mark.parametrize("definition", ["libown.a", "own.c"])
def test_linked_into_the_module(own, run_python, definition):
    own.library("libown.a", SOURCE)
    own.build("own.h", definition)
    run_python(CHECK, own.path)


def test_in_a_shared_library(own, run_python):
    own.library("libown.so", SOURCE, "-Wl,-z,lazy")
    assert own.build("own.h", "libown.so").stderr == ""
    run_python(CHECK, own.path)
    run_python(f"import os, sys; sys.setdlopenflags(os.RTLD_LAZY)\n{CHECK}", own.path)
    run_python(f"import ctypes; ctypes.CDLL({str(own.path / 'libown.so')!r})\n{CHECK}", own.path)

    own.library("libearlier.so", "int inside(int x) { return -1; }")
    earlier = own.path / "libearlier.so"
    run_python(f"import ctypes; ctypes.CDLL({str(earlier)!r}, ctypes.RTLD_GLOBAL)\n{CHECK}", own.path)
    run_python("import own; assert (own.inside(0), own.nice(0)) == (-1, 200)", own.path, env={"LD_PRELOAD": earlier})

    sanitizer = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    run_python(CHECK, own.path, env={"LD_PRELOAD": sanitizer, "ASAN_OPTIONS": "detect_leaks=0"})


def test_in_generated_source(own, run_python):
    own.library("libown.so", SOURCE, "-Wl,-z,now")
    printed = own.ferrule("generate", "own.h", "libown.so", "-std=c11").stdout
    words = [word for line in printed.splitlines() if "flags: " in line for word in shlex.split(line)[1:]]
    own.run("cc", "own_module.c", *words, "-o", own.module_file("own"))
    run_python(CHECK, own.path)


def test_what_cannot_be_redirected_is_warned_of(here):
    here.write("early.h", "void *valloc(unsigned long size);\nint started(void);")
    source = """
        int daylight;
        __attribute__((constructor)) static void start(void) { daylight = 3; }
        int started(void) { return daylight; }
        void *valloc(unsigned long size) { return 0; }
    """
    here.library("libearly.so", source)
    message = here.build("early.h", "libearly.so").stderr
    assert "C library's valloc" in message and "LD_PRELOAD" in message
    assert "C library's daylight" in message and "-Wl,-Bsymbolic" in message

    here.library("libearly.so", source, "-Wl,-Bsymbolic")
    assert "daylight" not in here.build("early.h", "libearly.so").stderr
    assert here.evaluate("early", "m.started()") == "3"
