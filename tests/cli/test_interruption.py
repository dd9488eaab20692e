"""A signal, at any stage, leaves no process, no temporary file and no output."""

import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def open_when_read(gate, process):
    while True:
        try:
            return os.open(gate, os.O_WRONLY | os.O_NONBLOCK)
        except OSError:
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.05)


@pytest.mark.parametrize(
    ("caller", "stuck", "number"),
    [
        ("command", "calc.c", signal.SIGINT),
        ("command", "calc.h", signal.SIGTERM),
        ("library", "calc.c", signal.SIGINT),
    ],
)
def test_an_interrupted_build_leaves_nothing(calc, ferrule_argv, tmp_path, caller, stuck, number):
    scratch, gate = tmp_path / "scratch", tmp_path / "gate"
    scratch.mkdir()
    os.mkfifo(gate)
    # libclang, or the program that the compiler's driver starts, waits here for text that never comes.
    calc.write("calc.c", "int add(int a, int b) { return a + b; }")
    calc.write(stuck, f'#include "{gate}"')
    options = json.dumps({"inputs": ["calc.h", "calc.c"], "python": sys.executable})
    script = f"import({json.dumps((ROOT / 'dist/index.js').as_uri())}).then(({{ build }}) => build({options}))"
    argv = ["node", "-e", script] if caller == "library" else ferrule_argv("build", "calc.h", "calc.c")
    with subprocess.Popen(argv, cwd=calc.path, env={**os.environ, "TMPDIR": str(scratch)}) as build:
        writer = open_when_read(gate, build)
        try:
            assert os.listdir(scratch)
            build.send_signal(number)
            assert build.wait(120) == -number
            # The writing end of a pipe shows an error once no process has the other end.
            watch = select.poll()
            watch.register(writer, select.POLLERR)
            assert watch.poll(60_000)
        finally:
            os.close(writer)
            build.kill()
    assert (os.listdir(scratch), calc.names()) == ([], ["calc.c", "calc.h"])
