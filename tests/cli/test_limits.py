"""Past a limit, or when libclang crashes, ferrule says so and names the file."""

import json
import os
import subprocess

import pytest

OVERFLOWS_CLANG = "static inline int f(int x) { return " + "-~" * 50_000 + "x; }"
DOUBLING = "#define X0 1 +\n" + "".join(f"#define X{n + 1} X{n} X{n}\n" for n in range(50))


def nested_structs(depth, members):
    return "struct s0 { char a; };\n" + "".join(
        f"struct s{n + 1} {{ struct s{n} {members}; }};\n" for n in range(depth)
    )


@pytest.mark.parametrize("suffix", ["h", "hpp"])
def test_a_crash_inside_libclang_names_the_header(here, suffix):
    headers = [here.write(f"{name}.{suffix}", f"int {name}(void);").name for name in ("first", "deep", "last")]
    here.write(headers[1], OVERFLOWS_CLANG)
    assert here.error(*headers).startswith(f"deep.{suffix}: error[clang-crashed]")
    assert here.names() == sorted(headers)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("int x = " + "(" * 300 + "1" + ")" * 300 + ";", 1),
        ('#include "deep.h"', 1),
        (nested_structs(300, "a"), 257),
        (nested_structs(20, "a, b"), 20),
    ],
    ids=["brackets", "includes", "structs", "doubling-structs"],
)
def test_deep_nesting_is_refused(here, text, line):
    here.write("deep.h", text)
    message = here.error("deep.h")
    assert message.startswith(f"deep.h:{line}:") and "error[nested-too-deeply]" in message


@pytest.mark.parametrize("header", ["types.h", "types.hpp"])
def test_a_type_past_the_limits_is_skipped(here, header):
    doubling = "".join(f"typedef f{n} (*f{n + 1})(f{n}, f{n});" for n in range(9))
    functions = {"deep": "int" + "*" * 65, "broad": "f9", "fine": "int" + "*" * 8}
    definitions = "".join(f"static inline int {name}({kind} p) {{ return !p; }}" for name, kind in functions.items())
    here.write(header, f"typedef int f0; {doubling} {definitions}")
    entries = json.loads(here.ferrule("inspect", header, "--json").stdout)["declarations"]
    past = {entry["name"]: "more than 64 levels" in str(entry["reasons"]) for entry in entries}
    assert [past[name] for name in functions] == [True, True, False]


@pytest.mark.parametrize(("name", "size"), [("huge.h", 65 << 20), ("huge.toml", 5 << 20)])
def test_a_file_that_is_too_large(here, name, size):
    os.truncate(here.write(name), size)
    assert here.error(name).startswith(f"{name}: error[file-too-large]")


def test_a_huge_comment_is_cut_short(here):
    here.write("long.h", f"// {'word ' * 2_000_000}\nstatic inline int f(void) {{ return 1; }}")
    here.build("long.h")
    assert here.evaluate("long", "60_000 < len(m.f.__doc__) < 70_000") == "True"


def test_a_parse_without_end_is_stopped(here):
    here.write("bomb.h", DOUBLING + "#if X50 1\n#endif")
    assert here.error("bomb.h", env={"FERRULE_PARSE_SECONDS": 1}).startswith("bomb.h: error[parse-too-long]")
    assert "FERRULE_PARSE_SECONDS" in here.error("bomb.h", env={"FERRULE_PARSE_SECONDS": "soon"})


def test_running_out_of_memory(here, ferrule_argv):
    here.write("endless.h", '#include "/dev/zero"')
    # A lower limit than ferrule's own is reached sooner.
    argv = ["sh", "-c", 'ulimit -d 600000; exec "$@"', "sh", *ferrule_argv("inspect", "endless.h")]
    done = subprocess.run(argv, cwd=here.path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr[:31]) == (1, "endless.h: error[out-of-memory]")
