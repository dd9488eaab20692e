"""The package as another Node program uses it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def call(calc):
    """Evaluates JavaScript in a project that depends on ferrule."""
    (calc.path / "node_modules").mkdir()
    (calc.path / "node_modules/ferrule").symlink_to(ROOT)

    def evaluate(expression):
        options = json.dumps({"inputs": ["calc.h", "calc.c"], "python": sys.executable})
        script = f"import * as ferrule from 'ferrule'; const options = {options};"
        script += f"console.log(JSON.stringify(await ({expression})))"
        done = subprocess.run(
            ["node", "--input-type=module", "-e", script], cwd=calc.path, capture_output=True, text=True, check=False
        )
        assert (done.returncode, done.stderr) == (0, "")
        return json.loads(done.stdout)

    return evaluate


def test_build(calc, call):
    result = call("ferrule.build({ ...options, module: 'sums', exclude: ['negate'] })")
    assert (result["name"], result["counts"]["bound"], result["warnings"]) == ("sums", 1, [])
    assert (result["modulePath"], result["stubPath"]) == (str(calc.module_file("sums")), str(calc.path / "sums.pyi"))
    assert calc.evaluate("sums", "m.add(2, 3)") == "5"


def test_calls_may_overlap(calc, call):
    generated, inspected = call("Promise.all([ferrule.generate({ ...options, out: 'c' }), ferrule.inspect(options)])")
    assert Path(generated["sourcePath"]).read_text().count("PyInit_calc") > 0
    assert generated["recipe"]["sources"] == [str(calc.path / "calc.c")]
    places = [(entry["name"], entry["place"]["line"], entry["status"]) for entry in inspected["declarations"]]
    assert places == [("add", 1, "bound"), ("negate", 2, "bound")]


def test_progress_is_reported(call):
    steps = call(
        "(async (steps) => (await ferrule.build({ ...options, onProgress: (s) => steps.push(s) }), steps))([])"
    )
    assert (steps[0], steps[-1]) == ("reading the headers", "linking")


def test_errors_carry_their_diagnostics(call):
    handler = "(error) => [error instanceof ferrule.FerruleError, error.diagnostics[0].code]"
    assert call(f"ferrule.build({{ ...options, libraries: ['absent'] }}).catch({handler})") == [
        True,
        "library-not-found",
    ]


def test_a_crash_inside_libclang_spares_the_caller(calc, call):
    calc.write("deep.h", "static inline int f(int x) { return " + "-~" * 50_000 + "x; }")
    crash = "ferrule.inspect({ ...options, inputs: ['deep.h'] }).catch((error) => error.diagnostics[0])"
    fault, after = call(f"[await {crash}, await ferrule.inspect(options)]")
    assert (fault["code"], fault["place"]["file"]) == ("clang-crashed", str(calc.path / "deep.h"))
    assert after["counts"]["bound"] == 2
