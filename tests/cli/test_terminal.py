"""What a person sees on a terminal, and what a pipe does not."""

import contextlib
import os
import pty
import re
import shlex
import subprocess

import pytest

COLOUR = re.compile(r"\x1b\[[\d;]*m")
COMMANDS = ["build", "generate", "inspect", "init", "embed", "check"]


def on_a_terminal(argv, cwd, **env):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **env}
    with subprocess.Popen(argv, cwd=cwd, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        # Linux reports the end of a terminal as an error.
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    return shown.decode()


def test_colour_and_progress_are_only_for_a_terminal(calc, ferrule_argv):
    shown = on_a_terminal(ferrule_argv("build", "calc.h", "calc.c"), calc.path)
    assert "reading the headers..." in shown and COLOUR.search(shown)
    assert "calc: 2 bound, 0 unchecked" in COLOUR.sub("", shown)
    piped = calc.build("calc.h", "calc.c", "-m", "other")
    assert "\x1b" not in piped.stdout + piped.stderr and "reading" not in piped.stderr


@pytest.mark.parametrize(("env", "is_coloured"), [({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False)])
def test_an_error_reads_the_same_in_colour(here, ferrule_argv, env, is_coloured):
    shown = on_a_terminal(ferrule_argv("build", "absent.c"), here.path, **env)
    assert bool(COLOUR.search(shown)) == is_coloured
    assert COLOUR.sub("", shown).replace("\r\n", "\n").endswith(here.error("absent.c"))


@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_in_the_help_use_real_options(ferrule, command):
    usage, _, examples = ferrule(command, "--help").stdout.partition("Examples:")
    lines = [shlex.split(line, comments=True) for line in examples.strip().splitlines()]
    assert lines and all(line[:2] == ["ferrule", command] for line in lines)
    for option in (word for line in lines for word in line if word.startswith("-")):
        assert re.search(rf"\s{option if option.startswith('--') else option[:2]}\b", usage)
