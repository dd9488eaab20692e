"""Options, output formats, exit statuses and the manual's recipes."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
HELPER = """#include <Python.h>
PyObject *first_of(PyObject *list) { return PyList_GetItem(list, 0); }
"""
CALLER = """#include <Python.h>
#include "declared.h"
PyObject *first(PyObject *self, PyObject *args) {
#ifdef CAREFUL
    return Py_XNewRef(first_of(args));
#else
    /* é */ return first_of(args);
#endif
}
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "my headers").mkdir()
    (folder / "my headers" / "declared.h").write_text("PyObject *first_of(PyObject *list);\n")
    (folder / "helper.c").write_text(HELPER)
    (folder / "the caller.c").write_text(CALLER, encoding="utf-8")
    commands = [
        {"directory": str(folder), "file": "helper.c", "arguments": ["cc", "-c", "helper.c", "-o", "helper.o"]},
        {"directory": "..", "file": "the caller.c", "command": "cc -Wall -I'my headers' -c 'the caller.c'"},
    ]
    (folder / "build").mkdir()
    (folder / "build" / "compile_commands.json").write_text(json.dumps(commands))
    return folder


def test_a_summary_crosses_files_of_a_compilation_database(ferrule, project):
    done = ferrule("check", "-p", "build", "--format", "json", cwd=project, status=1)
    [finding] = json.loads(done.stdout)["findings"]
    assert done.stderr == ""
    assert [finding[key] for key in ("rule", "file", "line", "function")] == [
        "borrowed-return",
        "the caller.c",
        7,
        "first",
    ]
    assert [step["message"] for step in finding["path"]] == ["first_of gives a borrowed reference", finding["message"]]


def test_options_choose_the_code_and_no_finding_is_success(ferrule, project):
    done = ferrule("check", "helper.c", "the caller.c", "-I", "my headers", "-DCAREFUL", cwd=project)
    assert (done.stdout, done.stderr) == ("0 findings in 2 functions of 2 files\n", "")


def test_sarif(ferrule, project):
    report = json.loads(ferrule("check", "-p", "build", "--format", "sarif", cwd=project, status=1).stdout)
    [run] = report["runs"]
    [result] = run["results"]
    place = result["locations"][0]["physicalLocation"]
    assert report["version"] == "2.1.0"
    assert len(run["tool"]["driver"]["rules"]) == 12
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == result["ruleId"] == "borrowed-return"
    assert place["artifactLocation"]["uri"] == "the%20caller.c"
    assert place["region"] == {"startLine": 7, "startColumn": 13}
    assert len(result["codeFlows"][0]["threadFlows"][0]["locations"]) == 2


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        ([], 2, "name the files"),
        (["helper.c", "--format", "xml"], 2, "Allowed choices"),
        (["absent.c"], 1, "error[source-not-found]"),
        (["build"], 1, "is a folder"),
        (["-p", "my headers"], 1, "error[compilation-database-not-found]"),
        (["-p", "helper.c"], 1, "error[bad-compile-commands]"),
        (["build/compile_commands.json"], 1, "error[does-not-compile]"),
    ],
)
def test_bad_input(ferrule, project, args, status, message):
    assert message in ferrule("check", *args, cwd=project, status=status).stderr


def test_a_function_with_too_many_paths_is_reported(ferrule, tmp_path):
    steps = "".join(f"PyObject *v{n} = rand() ? Py_NewRef(in[{n}]) : NULL;\n" for n in range(14))
    releases = "".join(f"Py_XDECREF(v{n});\n" for n in range(14))
    (tmp_path / "wide.c").write_text(f"#include <Python.h>\nvoid wide(PyObject **in) {{\n{steps}{releases}}}\n")
    assert "warning[not-checked]: `wide`" in ferrule("check", "wide.c", cwd=tmp_path).stderr


def test_library_function(project):
    script = """
        const { check } = await import(process.argv[1]);
        const { findings, counts } = await check({ compileCommands: "build", python: process.argv[2] });
        console.log(findings.map(({ rule }) => rule).join(), counts.files);
    """
    command = ["node", "--input-type=module", "-e", script, (ROOT / "dist" / "index.js").as_uri(), sys.executable]
    assert subprocess.check_output(command, cwd=project, text=True) == "borrowed-return 2\n"


def recipes():
    page = (ROOT / "docs" / "recipes" / "check.md").read_text(encoding="utf-8")
    for section in re.split(r"^## ", page, flags=re.MULTILINE)[1:]:
        blocks = re.findall(r"^```(\w+)\n(.*?)^```$", section, re.MULTILINE | re.DOTALL)
        yield pytest.param(blocks, id=section.splitlines()[0])


@pytest.mark.parametrize("blocks", list(recipes()))
def test_recipe(ferrule, blocks, tmp_path):
    """A `console` block is a command and its output, which may be piped through `grep warning`."""
    assert any(language == "console" for language, _ in blocks)
    for language, text in blocks:
        if language == "c":
            (tmp_path / text.split()[1]).write_text(text)
            continue
        command, *shown = text.splitlines()
        command, _, wanted = command.removeprefix("$ ferrule ").partition(" | grep ")
        printed = ferrule(*shlex.split(command), cwd=tmp_path, status=None).stdout.splitlines()
        assert [line for line in printed if wanted in line] == shown
