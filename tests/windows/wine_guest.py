"""A pytest plugin for the Windows side: it sends ferrule and the compilers to wine_host.py."""

import json
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest

FOLDER = Path(os.environ["FERRULE_WINE_FOLDER"])
ON_HOST = {"node", "cc", "c++"}
run_here, find_here = subprocess.run, shutil.which


def pytest_collection_modifyitems(items):
    for item in items:
        text = f"{item.path.name} {getattr(item, 'callspec', None) and item.callspec.params}"
        if lacking := re.search(r"test_standalone|test_stubs|regex\.h|tvm_ffi", text):
            item.add_marker(pytest.mark.skip(f"NOT TESTED: {lacking[0]} needs headers or packages of Linux"))


def host_spelling(word):
    """Wine shows the host's root as drive Z."""
    return re.sub(r"Z:[\\/].*", lambda path: path[0][2:].replace("\\", "/"), str(word))


def run(argv, *, cwd=None, env=None, check=False, **options):
    if argv[0] not in ON_HOST:
        return run_here(argv, cwd=cwd, env=env, check=check, **options)
    request = {
        "argv": [host_spelling(word) for word in argv],
        "cwd": host_spelling(Path(cwd or ".").absolute()),
        "env": {name: host_spelling(value) for name, value in (env or {}).items() if value != os.environ.get(name)},
    }
    (FOLDER / "request").write_text(json.dumps(request))
    (FOLDER / "request").rename(FOLDER / "question")
    while not (FOLDER / "answer").exists():
        time.sleep(0.02)
    answer = json.loads((FOLDER / "answer").read_text())
    (FOLDER / "answer").unlink()
    done = subprocess.CompletedProcess(argv, answer["status"], answer["stdout"], answer["stderr"])
    assert not check or done.returncode == 0, done.stderr
    return done


subprocess.run = run
shutil.which = lambda name, *rest, **options: name if name in ON_HOST else find_here(name, *rest, **options)
