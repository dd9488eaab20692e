"""Every kind of value, from C and from TypeScript."""

import shutil
import subprocess
from pathlib import Path

FILES = Path(__file__).with_name("files")
MODULES = Path(__file__).resolve().parents[2] / "node_modules"


def test_a_million_calls_give_the_right_answers_and_leave_memory_flat(kinds, execute):
    grown_kilobytes = map(int, execute(kinds.host(FILES / "kinds.c"), 25_000).split())
    # The smallest leak in any one function would add 100 to every quarter. Python's own tables grow once or twice.
    assert min(grown_kilobytes) < 10


def test_the_sanitizers_find_nothing(embed, execute):
    library = embed("kinds.py", sanitized=True)
    execute(library.host(FILES / "kinds.c", *library.flags))


def test_the_header_is_strict_c_and_cpp_with_docstrings(kinds):
    for compiler, language, standard in [("cc", "c", "c99"), ("c++", "c++", "c++11"), ("c++", "c++", "c++20")]:
        options = [
            "-x",
            language,
            f"-std={standard}",
            "-Wall",
            "-Wextra",
            "-pedantic",
            "-Werror",
            "-include",
            "errno.h",
        ]
        subprocess.run([compiler, *options, "-fsyntax-only", kinds.folder / "kinds.h"], check=True)
    assert "/** Größe und Farbe. */\ntypedef int32_t kinds_Colour;" in kinds.header
    assert "int kinds_address(const int32_t *values, int values_ndim, const size_t *values_shape," in kinds.header
    assert "Defaults in Python: suffix='!'." in kinds.header
    assert "Afterwards: kinds_Route_release(result)." in kinds.header
    assert "This is a handle and not a struct: it contains itself." in kinds.header
    assert "0 skipped" in kinds.printed
    assert "`release` is `kinds_release_` in C" in kinds.warnings


def test_typescript(kinds, execute):
    shutil.copy(FILES / "kinds-host.ts", kinds.folder)
    (kinds.folder / "package.json").write_text('{"type": "module"}')
    (kinds.folder / "node_modules").symlink_to(MODULES)
    node = shutil.which("node")
    strictness = ["strict", "noUnusedLocals", "noUncheckedIndexedAccess", "erasableSyntaxOnly", "verbatimModuleSyntax"]
    options = ["--module", "nodenext", "--lib", "es2022", "--types", "node", "--skipLibCheck", "--outDir", "js"]
    tsc = [node, MODULES / "typescript" / "bin" / "tsc", *options, *(f"--{each}" for each in strictness)]
    execute(*tsc, "kinds-host.ts", cwd=kinds.folder)
    assert execute(node, "--expose-gc", kinds.folder / "js" / "kinds-host.js") == "done\n"
