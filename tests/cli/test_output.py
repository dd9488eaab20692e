"""Outputs are replaced whole or not at all, and only if ferrule wrote them."""

import json
import os
import subprocess

import pytest


def test_a_failed_build_leaves_the_previous_module(calc):
    calc.build("calc.h", "calc.c")
    before = {name: (calc.path / name).read_bytes() for name in (calc.module_file("calc").name, "calc.pyi")}
    calc.write("calc.h", "int add(int a, int b, int c);")
    calc.write("calc.c", "int missing(void); int add(int a, int b, int c) { return missing(); }")
    calc.error("calc.h", "calc.c")
    assert {name: (calc.path / name).read_bytes() for name in before} == before


def test_a_loaded_module_survives_its_replacement(calc, ferrule_argv, run_python):
    calc.build("calc.h", "calc.c")
    calc.write("calc.c", "int add(int a, int b) { return a * b; }")
    code = f"""
        import calc, subprocess
        subprocess.run({ferrule_argv("build", "calc.h", "calc.c")!r}, check=True, capture_output=True)
        print(calc.add(2, 3))
    """
    assert run_python(code, calc.path).stdout == "5\n"
    assert calc.evaluate("calc", "m.add(2, 3)") == "6"


@pytest.mark.parametrize(("command", "file"), [("build", "calc.pyi"), ("generate", "calc_module.c")])
def test_a_hand_written_file_is_never_overwritten(calc, command, file):
    calc.write(file, "mine")
    assert calc.error("calc.h", "calc.c", command=command).startswith(f"{file}: error[would-overwrite]")
    assert (calc.path / file).read_text() == "mine\n"
    assert calc.names() == sorted(["calc.c", "calc.h", file])


def test_inspect_writes_nothing_and_has_the_documented_shape(calc):
    calc.write("calc.h", "int add(int a, int b);\nint say(const char *format, ...);")
    add, say = json.loads(calc.ferrule("inspect", "calc.h", "calc.c", "--json").stdout)["declarations"]
    common = ["name", "kind", "location", "status", "unchecked", "signature", "reasons"]
    assert list(add) == list(say) == [*common, "safety", "decisions", "overruled"]
    assert (add["kind"], add["location"], add["status"], add["unchecked"]) == ("function", "calc.h:1", "bound", False)
    assert "(a: int, b: int) -> int" in add["signature"]
    assert (say["status"], say["signature"]) == ("skipped", None)
    assert say["reasons"] and all(isinstance(reason, str) for reason in say["reasons"])

    text = calc.ferrule("inspect", "calc.h", "calc.c").stdout
    assert add["signature"] in text and "calc.h:2: function say: skipped" in text
    assert text.endswith("calc: 1 bound, 0 unchecked, 1 skipped\n")
    assert calc.names() == ["calc.c", "calc.h"]


def test_inspect_only_counts_what_was_not_asked_for(calc):
    calc.write("calc.h", "int add(int a, int b);\nint say(const char *format, ...);\n#define MOST 9")
    arguments = ["inspect", "calc.h", "calc.c", "--only", "add"]
    text = calc.ferrule(*arguments).stdout
    assert "function add: bound" in text and "2 left out by the only patterns" in text
    assert "say" not in text and "MOST" not in text
    assert len(json.loads(calc.ferrule(*arguments, "--json").stdout)["declarations"]) == 3


def test_a_closed_pipe_is_no_error(calc, ferrule_argv):
    reader, writer = os.pipe()
    os.close(reader)
    argv = ferrule_argv("inspect", "calc.h", "calc.c")
    done = subprocess.run(argv, cwd=calc.path, stdout=writer, stderr=subprocess.PIPE, text=True, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_module_large_enough_for_several_cores_is_whole(ferrule, run_python, tmp_path):
    padding = "A long comment. " * 100
    functions = "".join(
        f"/** {padding}*/ static inline int f{n}(void) {{ return count += {n}; }}\n" for n in range(450)
    )
    (tmp_path / "large.h").write_text(f"static int count;\n{functions}")
    ferrule("build", "large.h", cwd=tmp_path)
    assert run_python("import large as m; print(m.f1(), m.f449(), m.vars.count)", tmp_path).stdout == "1 450 450\n"
