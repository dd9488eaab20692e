"""Runs pytest in a Windows Python under Wine, and runs for it the commands that exist only on this side.

Usage: wine_host.py PYTHON.EXE [PYTEST_ARGUMENT]...

A program under Wine cannot wait for one of the host's. So wine_guest.py leaves each command in a folder, and this
answers there.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMPILERS = {"cc": "x86_64-w64-mingw32-gcc", "c++": "x86_64-w64-mingw32-g++-posix"}


def answer(request):
    program, *words = request["argv"]
    done = subprocess.run(
        [COMPILERS.get(program, program), *words],
        cwd=request["cwd"],
        env={**os.environ, **request["env"]},
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    return {"status": done.returncode, "stdout": done.stdout, "stderr": done.stderr}


def main(python, *arguments):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        question = folder / "question"
        variables = {"FERRULE_WINE_FOLDER": f"Z:{folder}", "PYTHONPATH": f"Z:{Path(__file__).resolve().parent}"}
        # Python under Wine 8 cannot start with a plain file as its output, so it gets a pipe.
        printer = subprocess.Popen(["cat"], stdin=subprocess.PIPE)
        pytest = ["-m", "pytest", "-p", "wine_guest", "-p", "no:cacheprovider", f"--basetemp=Z:{folder}/tests"]
        guest = subprocess.Popen(
            ["wine", python, *pytest, *arguments],
            env={**os.environ, **variables, "PYTHONUTF8": "1"},
            stdin=subprocess.DEVNULL,
            stdout=printer.stdin,
            stderr=printer.stdin,
        )
        while guest.poll() is None:
            if not question.exists():
                time.sleep(0.02)
                continue
            request = json.loads(question.read_text())
            question.unlink()
            (folder / "draft").write_text(json.dumps(answer(request)))
            (folder / "draft").rename(folder / "answer")
        printer.communicate()
        return guest.returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
