"""Runs the code in the manual.

Each `##` section that has a `pycon` block is a recipe, and runs in an empty folder. A block whose first line is a
comment with only a file name is written to that file. Each line of an `sh` block is run, and the `pycon` blocks
together are one doctest. The recipes for Windows run only there.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"(?:/\*|//|#) ([\w./-]+\.\w+)(?: \*/)?\n")
DOCTEST = """
import doctest, sys
outcome = doctest.testfile("session.txt", module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8")
sys.exit(1 if outcome.failed or not outcome.attempted else 0)
"""


def find_recipes():
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]:
        if page.stem == "windows" and sys.platform != "win32":
            continue
        for section in re.split(r"^## ", page.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
            blocks = BLOCK.findall(section)
            if any(language == "pycon" for language, _ in blocks):
                yield pytest.param(blocks, id=f"{page.stem}: {section.splitlines()[0]}")


@pytest.mark.once
@pytest.mark.parametrize("blocks", list(find_recipes()))
def test_recipe(blocks, tmp_path, ferrule, run_python):
    flags = f"{os.environ.get('CFLAGS', '')} -Wall -Wextra -Werror"
    if any("geometry.c" in text for language, text in blocks if language == "sh"):
        shutil.copy(ROOT / "examples/geometry/geometry.c", tmp_path)
    for language, text in blocks:
        if named := FILE_NAME.match(text):
            (tmp_path / named[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / named[1]).write_text(text, encoding="utf-8")
        elif language == "sh":
            for program, *args in (shlex.split(line, comments=True) for line in text.splitlines() if line.strip()):
                if program == "ferrule":
                    assert "[binding-rejected]" not in ferrule(*args, cwd=tmp_path, env={"CFLAGS": flags}).stderr
                else:
                    subprocess.run([program, *args], cwd=tmp_path, check=True)

    session = "\n".join(text for language, text in blocks if language == "pycon")
    (tmp_path / "session.txt").write_text(session, encoding="utf-8")
    run_python(DOCTEST, tmp_path)
