"""Each file in cases/ has a comment that names a rule on every line with a bug. Nothing else may be reported."""

import json
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
# FERRULE_TEST_HEADERS lists more Pythons, whose headers are tried too.
PYTHONS = {
    int(subprocess.check_output([python, "-c", "import sys; print(sys.version_info.minor)"])): python
    for python in [*filter(None, os.environ.get("FERRULE_TEST_HEADERS", "").split(os.pathsep)), sys.executable]
}


def python_of(minor):
    return PYTHONS.get(minor) or pytest.skip(f"NOT TESTED: FERRULE_TEST_HEADERS names no CPython 3.{minor}")


def assert_findings(ferrule, names, *options):
    report = json.loads(ferrule("check", *names, *options, "--format", "json", cwd=CASES, status=1).stdout)
    expected = [
        (name, number, marker[1])
        for name in names
        for number, line in enumerate((CASES / name).read_text().splitlines(), 1)
        if (marker := re.search(r"// ([a-z-]+)$", line))
    ]
    assert sorted((each["file"], each["line"], each["rule"]) for each in report["findings"]) == sorted(expected)
    return {each["code"] for each in report["warnings"]}


@pytest.mark.parametrize(
    "name", ["references.c", "arguments.c", "types.c", "storage.c", "arrays.c", "many_paths.c", "classes.cpp"]
)
def test_each_bug_and_nothing_else(ferrule, name):
    assert not assert_findings(ferrule, [name])


@pytest.mark.parametrize("name", ["headers_missing.c", "headers_missing.cpp"])
def test_a_file_without_its_headers(ferrule, name):
    assert assert_findings(ferrule, [name]) == {"header-not-found"}


def test_numpy_code_without_numpy(ferrule, tmp_path):
    venv.create(tmp_path, symlinks=sys.platform != "win32")
    assert assert_findings(ferrule, ["arrays.c"], "--python", tmp_path / "bin" / "python") == {"header-not-found"}


@pytest.mark.parametrize("minor", range(10, 16))
def test_each_version_of_the_headers(ferrule, minor):
    names = ["references.c", "types.c", "every_version.c"]
    assert not assert_findings(ferrule, names, "--python", python_of(minor))


@pytest.mark.parametrize(("minor", "limit"), [(11, 11), (13, 13), (14, 14), (15, 11), (15, 15)])
def test_the_limited_api(ferrule, minor, limit):
    options = ["--python", python_of(minor), f"-DPy_LIMITED_API=0x03{limit:02X}0000"]
    assert not assert_findings(ferrule, ["every_version.c"], *options)


def test_the_newest_api(ferrule):
    assert not assert_findings(ferrule, ["newest_api.c"], "--python", python_of(15))
