"""A CPython that is later than ferrule knows, imitated by this one with another version in a copy of its headers."""

import re
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.version_info < (3, 11), reason="a later Python has at least the stable ABI of 3.11")

# The structs and members of CPython's objects that the runtime reads on the versions that it knows.
PRIVATE = "PyFloatObject PyLongObject PyASCIIObject PyTupleObject PyFunctionObject PyCodeObject PyCFunctionObject"
PRIVATE += " ob_fval ob_digit ob_item bound_gilstate"
STRICT = {"CFLAGS": "-Wall -Wextra -Werror"}
HEADER = """
    #pragma once
    #include <string.h>
    typedef struct { double x; } Point;
    static inline double scale(const Point *p, int by, double plus) { return p->x * by + plus; }
    static inline size_t measure(const char *text) { return strlen(text); }
    static inline int apply(int (*f)(int), int x) { return f(x); }
"""
CALLS = "m.scale(m.Point(1.5), 2, 0.25), m.measure('four'), m.apply(lambda x: -x, 3)"


def python_claiming(here, minor):
    """Its headers make it an error to name anything private."""
    headers = shutil.copytree(sysconfig.get_path("include"), here.path / "include")
    level = headers / "patchlevel.h"
    level.write_text(re.sub(r"(define PY_MINOR_VERSION\s+)\d+", rf"\g<1>{minor}", level.read_text()))
    with (headers / "structmember.h").open("a") as last_included:
        last_included.write(f"#ifndef POISONED\n#define POISONED\n#pragma GCC poison {PRIVATE}\n#endif\n")
        if sys.version_info < (3, 13):
            last_included.write("#define PyThreadState_GetUnchecked _PyThreadState_UncheckedGet\n")
    launcher = f"""\
        #!{sys.executable}
        import os, sys, sysconfig
        if sys.argv[1] != "-c" or "extensionSuffix" not in sys.argv[2]:
            os.execv(sys.executable, [sys.executable, *sys.argv[1:]])
        sysconfig.get_config_vars()
        sys.version_info = (3, {minor}, 0)
        sysconfig.get_paths = lambda: dict.fromkeys(["include", "platinclude"], {str(headers)!r})
        exec(sys.argv[2])
    """
    python = here.write("python", launcher)
    python.chmod(0o755)
    here.write("calls.h", HEADER)
    return python


def test_a_known_version_reads_private_layouts(here):
    """Or the next tests would prove nothing."""
    assert "poisoned" in here.error("calls.h", "--python", python_claiming(here, sys.version_info.minor))


def test_a_module_is_built_with_a_warning_and_reads_none(here):
    python = python_claiming(here, 99)
    done = here.build("calls.h", "--python", python, env=STRICT)
    assert re.findall(r"warning\[(.*?)\]", done.stderr) == ["python-untested"] and "Python 3.99" in done.stderr
    assert here.evaluate("calls", CALLS) == "(3.25, 4, -3)"


def test_generated_source_reads_none_even_after_the_users_own_python_h(here):
    """It is the headers at the compilation that decide, and not the Python that `generate` was given."""
    python_claiming(here, 99)
    here.write("own.h", '#include <Python.h>\n#include "calls.h"\nstatic inline int one(void) { return 1; }')
    here.ferrule("generate", "own.h", "calls.h")
    output = f"own{sysconfig.get_config_var('EXT_SUFFIX')}"
    here.run("cc", "-shared", "-fPIC", "-Wall", "-Werror", "-isystem", "include", "-I.", "own_module.c", "-o", output)
    assert here.evaluate("own", CALLS) == "(3.25, 4, -3)"


def test_check_warns(here):
    here.write("empty.c", "#include <Python.h>\nint one(void) { return 1; }")
    assert "[python-untested]" in here.ferrule("check", "empty.c", "--python", python_claiming(here, 99)).stderr


LIBRARIES = Path(sysconfig.get_config_var("LIBDIR"))
HOST = """
    #include <pthread.h>
    #include "lib/twice.h"
    const char *Py_GetVersion(void) { return "3.99.0"; }
    static void *call(void *value) { return twice_twice(*(int64_t *)value, value) == 0 ? NULL : value; }
    int main(void) {
        int64_t value = 1;
        for (int round = 0; round < 3; round++) {
            pthread_t thread;
            if (call(&value) || pthread_create(&thread, NULL, call, &value) || pthread_join(thread, NULL)) return 1;
        }
        return value != 64;
    }
"""


@pytest.mark.skipif(not any(LIBRARIES.glob("libpython3*")), reason="this Python has no libpython")
def test_an_embedded_library_reads_none_when_it_deletes_the_state_of_an_ended_thread(here):
    here.write("twice.py", "def twice(x: int) -> int: return 2 * x")
    done = here.ferrule("embed", "twice.py", "-o", "lib", "--python", python_claiming(here, 99), env=STRICT)
    assert "[python-untested]" in done.stderr
    here.run(
        "cc", here.write("host.c", HOST), "-pthread", "-rdynamic", "-Llib", "-ltwice", f"-Wl,-rpath,{here.path}/lib"
    )
    here.run("./a.out")
