"""A folder that is full, missing or read-only is named, with what chooses another."""

import resource
import subprocess

import pytest


@pytest.mark.parametrize("step", ["-c", "-shared"])
def test_a_tool_that_runs_out_of_space(calc, tmp_path, step):
    script = f"""\
        #!/bin/sh
        case " $* " in *" {step} "*) echo "as: can't write 8 bytes: 'No space left on device'" >&2; exit 1;; esac
        exec cc "$@"
    """
    compiler = calc.write("full-cc", script, executable=True)
    message = calc.error("calc.h", "calc.c", "-o", "out", env={"CC": compiler, "TMPDIR": tmp_path})
    assert f"temporary files in {tmp_path}: no space left" in message and "TMPDIR" in message
    assert "out" not in calc.names()


def test_a_write_of_ferrules_own_that_fails(calc, ferrule_argv, tmp_path, monkeypatch):
    calc.build("calc.h", "calc.c")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    done = subprocess.run(
        ferrule_argv("build", "calc.h", "calc.c", "-m", "other"),
        cwd=calc.path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (512, 512)),
        check=False,
    )
    assert f"temporary files in {tmp_path}" in done.stderr and "TMPDIR" in done.stderr, done.stderr
    assert not [name for name in calc.names() if name.startswith(("other", "."))]


def test_source_that_only_mentions_a_full_disk_is_still_at_fault(here):
    here.write("disk.h", "int check(void);")
    here.write("disk.c", 'int check(void) { return missing["No space left on device"]; }')
    assert "[compile-failed]" in here.error("disk.h", "disk.c")
