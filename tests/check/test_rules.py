"""Each file in cases/ has a comment that names a rule on every line with a bug. Nothing else may be reported."""

import json
import re
import sys
import venv
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
OTHER_PYTHONS = [
    found
    for version in ("3.10", "3.12", "3.13")
    for found in sorted(Path.home().glob(f".pyenv/versions/{version}.*/bin/python"))[:1]
]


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


@pytest.mark.skipif(not OTHER_PYTHONS, reason="NOT TESTED: pyenv has no other versions of CPython")
@pytest.mark.parametrize("python", OTHER_PYTHONS, ids=lambda path: path.parts[-3])
def test_other_versions_of_the_headers(ferrule, python):
    assert not assert_findings(ferrule, ["references.c", "types.c"], "--python", python)
