"""Runs the recipes and the examples: the lines of each `sh` block, whose last must print the `text` block."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w+)\n((?:(?:/\*|//|#) ([\w.]+\.\w+)(?: \*/)?\n)?.*?)^```$", re.MULTILINE | re.DOTALL)
RECIPES = (ROOT / "docs" / "recipes" / "embedding.md").read_text(encoding="utf-8").split("\n## ")[1:]


@pytest.fixture
def follow(ferrule, tmp_path):
    (tmp_path / "package.json").write_text('{"type": "module"}')
    (tmp_path / "node_modules").symlink_to(ROOT / "node_modules")

    def run(page):
        if "jna.jar" in page and not (shutil.which("javac") and Path("/usr/share/java/jna.jar").exists()):
            pytest.skip("NOT TESTED: this needs a JDK and Debian's libjna-java")
        blocks = BLOCK.findall(page)
        for _, text, file in blocks:
            if file:
                (tmp_path / file).write_text(text, encoding="utf-8")
        texts = {language: text for language, text, _ in blocks}
        for program, *args in map(shlex.split, texts["sh"].splitlines()):
            if program == "ferrule":
                assert ferrule(*args, cwd=tmp_path, env={"CFLAGS": "-Wall -Wextra -Werror"}).stderr == ""
            else:
                done = subprocess.run([program, *args], cwd=tmp_path, capture_output=True, text=True, timeout=300)
                assert done.returncode == 0, done.stdout + done.stderr
        assert done.stdout == texts["text"]

    return run


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: recipe.partition("\n")[0])
def test_recipe(recipe, follow):
    follow(recipe)


@pytest.mark.parametrize("language", ["c", "cpp", "typescript", "java"])
def test_example(language, follow, tmp_path):
    leftovers = shutil.ignore_patterns("build", "node_modules")
    shutil.copytree(ROOT / "examples" / f"embed-{language}", tmp_path, ignore=leftovers, dirs_exist_ok=True)
    follow((tmp_path / "README.md").read_text(encoding="utf-8"))
