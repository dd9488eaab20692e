"""Builds the library that a test file describes, and counts its functions without ferrule's help.

A file sets `LIBRARY` to the arguments of `Library`. If it needs configuration, it sets `TOML` too.
"""

import json
import keyword
import os
import re
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

COLUMNS = ["Library", "Version", "Functions", "Bound", "Checked", "Unchecked", "Variadic"]


@dataclass(frozen=True)
class Library:
    title: str
    # Names on the include path, or a pattern for all the headers of one folder.
    headers: list
    # A regular expression for the paths of the library's own headers.
    own: str
    # The shared libraries that export its functions.
    exports: list
    package: str | None = None
    # For the build with no configuration.
    cflags: str = ""


def output_of(*argv, stdin=""):
    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    done = subprocess.run(argv, input=stdin, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def include_flags(library):
    return shlex.split(output_of("pkg-config", "--cflags", library.package)) if library.package else []


def header_names(library):
    folders = [Path(flag[2:]) for flag in include_flags(library) if flag.startswith("-I")] + [Path("/usr/include")]
    names = []
    for name in library.headers:
        matches = [str(path.relative_to(folder)) for folder in folders for path in sorted(folder.glob(name))]
        assert matches or "*" not in name, f"{library.title} is not installed: .ci/run names its package"
        names += matches if "*" in name else [name]
    return names


def declared_functions(library, folder):
    """GCC's list of the prototypes in the library's headers, as each function's parameter list by name."""
    listing = folder / "prototypes.txt"
    source = "".join(f"#include <{name}>\n" for name in header_names(library))
    output_of("gcc", *include_flags(library), "-fsyntax-only", "-aux-info", listing, "-xc", "-", stdin=source)
    functions = {}
    for path, prototype in re.findall(r"^/\* (\S+):\d+:\w+ \*/ extern (.*);", listing.read_text(), re.MULTILINE):
        named = re.search(r"(\w+) \((?!\*)(.*)", prototype)
        if named and re.search(library.own, path):
            # Without the parameter lists of function pointers, whose `...` is not the function's.
            functions[named[1]] = re.sub(r"\((?:[^()]|\([^()]*\))*\)", "", named[2]).partition(")")[0]
    return functions


def exported_functions(library):
    paths = [output_of("gcc", f"-print-file-name={name}") for name in library.exports]
    return set(re.findall(r"^\w+ [TWi] (\w+)", output_of("nm", "-D", "--defined-only", *paths), re.MULTILINE))


def version_of(library):
    if library.package:
        return output_of("pkg-config", "--modversion", library.package)
    return os.confstr("CS_GNU_LIBC_VERSION").split()[-1]


def unoptimised(cflags=""):
    """Optimising thousands of instrumented wrappers would take most of the suite's time."""
    return {"CFLAGS": f"{os.environ.get('CFLAGS', '')} -O0 -g1 -Wall -Wextra {cflags}"}


@pytest.fixture(scope="module")
def library(request):
    return Library(**request.module.LIBRARY)


@pytest.fixture(scope="module")
def run_unconfigured(ferrule, library, tmp_path_factory):
    name = re.sub(r"\W", "", library.title).lower() + "_whole"
    folder = tmp_path_factory.mktemp(name)
    inputs = [*header_names(library), *(["--pkg", library.package] if library.package else []), "-m", name]
    return lambda *args: (ferrule(*args, *inputs, cwd=folder, env=unoptimised(library.cflags)), folder, name)


@pytest.fixture(scope="module")
def m(run_unconfigured, load):
    """The whole library, with no configuration."""
    done, folder, name = run_unconfigured("build")
    assert "warning" not in done.stderr, done.stderr
    return load(folder, name)


@pytest.fixture(scope="module")
def configured(request, ferrule, load, tmp_path_factory):
    """The module that the file's `TOML` describes."""
    name = re.search(r'^name = "(\w+)"', request.module.TOML, re.MULTILINE)[1]
    folder = tmp_path_factory.mktemp(name)
    (folder / "ferrule.toml").write_text(request.module.TOML)
    done = ferrule("build", cwd=folder, env=unoptimised())
    assert "warning" not in done.stderr, done.stderr
    return load(folder, name)


@pytest.fixture
def unbound(request, library, m, run_unconfigured, tmp_path):
    """The exported functions that `m` lacks, other than variadic ones. Adds the library's row to the table."""
    exported = exported_functions(library)
    declared = {name: params for name, params in declared_functions(library, tmp_path).items() if name in exported}
    fixed = {name for name, params in declared.items() if not re.search(r"\.\.\.|va_list", params)}
    assert len(fixed) > 50, "the compiler's list was misread"
    bound = {name for name in fixed if callable(getattr(m, name + "_" * keyword.iskeyword(name), None))}

    report = json.loads(run_unconfigured("inspect", "--json")[0].stdout)["declarations"]
    unchecked = bound & {each["name"] for each in report if each["unchecked"]}
    counts = [len(fixed), len(bound), len(bound - unchecked), len(unchecked), len(declared) - len(fixed)]
    request.node.user_properties.append(("row", [library.title, version_of(library), *counts]))
    return sorted(fixed - bound)


def pytest_terminal_summary(terminalreporter):
    """Prints the table of docs/libraries.md."""
    reports = terminalreporter.getreports("passed") + terminalreporter.getreports("failed")
    rows = [value for report in reports for key, value in getattr(report, "user_properties", []) if key == "row"]
    if not rows:
        return
    rows.sort(key=lambda row: row[0].lower())
    totals = ["All", "", *(sum(column) for column in list(zip(*rows, strict=True))[2:])]
    terminalreporter.section("functions of each C library")
    for row in [COLUMNS, ["---", "---", *["--:"] * (len(COLUMNS) - 2)], *rows, totals]:
        terminalreporter.line(f"| {' | '.join(map(str, row))} |")
