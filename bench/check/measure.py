"""Repeats the measurements in docs/check.md. It downloads the corpus from PyPI.

measure.py findings tuned|held-out         prints every finding, for reading
measure.py mutants tuned|held-out [COUNT]  recall on a random sample of mutants
measure.py speed                           processor time against the size of a file
"""

import json
import os
import random
import re
import resource
import subprocess
import sys
import sysconfig
import tempfile
from collections import Counter
from functools import cache
from pathlib import Path

from corpus import SETS, Package
from mutate import mutants

CLI = Path(__file__).resolve().parents[2] / "dist" / "cli" / "main.js"
# Mutants of longer files would take most of the time.
LONGEST_MUTATED = 6000


def check(folder: Path, *args: object, form: str = "json") -> str:
    command = ["node", CLI, "check", "--python", sys.executable, "--format", form, *args]
    done = subprocess.run([str(word) for word in command], cwd=folder, capture_output=True, text=True, check=False)
    return done.stdout or sys.exit(done.stderr)


def findings(package: Package, file: Path) -> Counter[tuple[str, str, int]]:
    found = json.loads(check(package.folder, file, *package.options.split()))["findings"]
    return Counter((each["rule"], each["function"], each["line"]) for each in found)


def print_findings(packages: list[Package]) -> None:
    for package in packages:
        print(f"==== {package.requirement}")
        print(check(package.folder, *package.files(), *package.options.split(), form="text"))


def compiled_lines(package: Package, file: Path) -> set[int]:
    """The lines that the preprocessor keeps. Includes of missing headers are passed over."""
    text = re.sub(r"(?m)^[ \t]*#[ \t]*include[ \t]*([<\"].*?[>\"]).*", r"_Include(\1)", file.read_text("latin1"))
    is_code = re.compile(r"(?!\s*#)(?!.*\\$).*(REF|if \(|;$)").match
    lines = [f"{line} _Line{number}_" if is_code(line) else line for number, line in enumerate(text.split("\n"), 1)]
    text = re.sub(r"_Include\((.*)\).*", r"#if __has_include(\1)\n#include \1\n#endif", "\n".join(lines))
    folders = [f"-I{file.parent}", f"-I{sysconfig.get_path('include')}"]
    language = "c" if file.suffix == ".c" else "c++"
    command = ["clang", "-E", "-x", language, *folders, *package.options.split(), "-"]
    done = subprocess.run(command, input=text, cwd=package.folder, capture_output=True, encoding="latin1", check=False)
    return {int(number) for number in re.findall(r"_Line(\d+)_", done.stdout)}


def measure_recall(packages: list[Package], count: int) -> None:
    """Every package gives the same share of the sample. A mutant is caught if it brings a new finding."""
    before = cache(findings)
    tried, caught = Counter[str](), Counter[str]()
    chance = random.Random(int(os.environ.get("SEED", "1")))
    for package in packages:
        texts = {file: file.read_text("latin1") for file in package.files()}
        pool = [
            (file, mutant)
            for file, text in texts.items()
            if text.count("\n") <= LONGEST_MUTATED
            for mutant in mutants(text, compiled_lines(package, file))
        ]
        for file, mutant in chance.sample(pool, min(len(pool), count // len(packages))):
            copy = file.with_stem("mutant")
            copy.write_text(mutant.text, "latin1")
            is_caught = bool(findings(package, copy) - before(package, file))
            copy.unlink()
            tried[mutant.kind] += 1
            caught[mutant.kind] += is_caught
            if not is_caught:
                print(f"missed: {mutant.kind} at {file}:{mutant.line}", flush=True)
    for kind in sorted(tried):
        print(f"{kind:18}{caught[kind]:4} of {tried[kind]}")
    print(f"{'all':18}{caught.total():4} of {tried.total()}: {caught.total() / tried.total():.0%}")


FUNCTION = """
static PyObject *join_NUMBER(PyObject *self, PyObject *args) {
    PyObject *items, *item, *iterator, *result = NULL;
    int limit = 0;
    if (!PyArg_ParseTuple(args, "O|i", &items, &limit)) return NULL;
    iterator = PyObject_GetIter(items);
    if (!iterator) return NULL;
    result = PyList_New(0);
    if (!result) goto done;
    while ((item = PyIter_Next(iterator))) {
        PyObject *text = PyObject_Str(item);
        Py_DECREF(item);
        if (!text) break;
        int status = PyList_Append(result, text);
        Py_DECREF(text);
        if (status < 0 || (limit && PyList_GET_SIZE(result) >= limit)) break;
    }
    if (PyErr_Occurred()) Py_CLEAR(result);
done:
    Py_DECREF(iterator);
    return result;
}
"""


def seconds(folder: Path, *args: object) -> float:
    """The least processor time of three runs, with that of the reader's process."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def once() -> float:
        start = spent()
        check(folder, *args)
        return spent() - start

    return min(once() for _ in range(3))


def measure_speed() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for count in (1, 230, 460, 920):
            text = "#include <Python.h>\n" + "".join(FUNCTION.replace("NUMBER", str(each)) for each in range(count))
            Path(folder, "sample.c").write_text(text)
            print(f"{count} functions, {len(text.splitlines())} lines: {seconds(Path(folder), 'sample.c'):.2f} s")
    for package in SETS["tuned"]:
        package.fetch()
        for file in package.files():
            if (lines := file.read_bytes().count(b"\n")) > 4000:
                print(f"{file.name}, {lines} lines: {seconds(package.folder, file, *package.options.split()):.2f} s")


def main(task: str = "", name: str = "", count: str = "300") -> None:
    if task == "speed":
        return measure_speed()
    if task not in ("findings", "mutants") or name not in SETS:
        sys.exit(__doc__)
    for package in SETS[name]:
        package.fetch()
    return print_findings(SETS[name]) if task == "findings" else measure_recall(SETS[name], int(count))


if __name__ == "__main__":
    main(*sys.argv[1:])
