"""Linking DLLs, and finding them again at import."""

import json
import subprocess
import sys
import zipfile

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="NOT TESTED: run `npm run test:windows`")

FILES = {
    "inner.c": "int inner(void) { return 40; }",
    "outer.c": "int inner(void); int level = 2; int outer(void) { return inner() + level; }",
    "outer.h": "int outer(void); __declspec(dllimport) extern int level; int absent(void);",
    "plain.h": "static inline int one(void) { return 1; }",
    "thrower.cpp": '#include <stdexcept>\nvoid refuse() { throw std::out_of_range("too far"); }',
    "thrower.hpp": "void refuse(); void absent(); inline void needs_absent() { absent(); }",
}


@pytest.fixture(scope="module")
def sdk(tmp_path_factory):
    """DLLs in bin/ and their import libraries in lib/, as vendors ship them."""
    root = tmp_path_factory.mktemp("sdk")
    for name, text in FILES.items():
        (root / name).write_text(text + "\n")
    for folder in ("bin", "lib", "alone"):
        (root / folder).mkdir()
    for command in (
        "cc -shared inner.c -o bin/Inner.dll",
        "cc -shared outer.c bin/Inner.dll -o bin/outer-1.dll -Wl,--out-implib,lib/libouter.dll.a",
        "c++ -shared thrower.cpp -o bin/throws.dll",
    ):
        subprocess.run(command.split(), cwd=root, check=True)
    (root / "alone" / "deep").mkdir()
    (root / "alone" / "deep" / "outer.lib").write_bytes((root / "lib" / "libouter.dll.a").read_bytes())
    return root


@pytest.mark.parametrize("library", [["-Llib", "-louter"], ["lib/libouter.dll.a"], ["bin/outer-1.dll"]])
def test_dlls_and_what_they_need_go_beside_the_module(sdk, library, ferrule, run_python, tmp_path):
    ferrule("build", "outer.h", *library, "-o", tmp_path, cwd=sdk)
    assert {path.name for path in tmp_path.glob("*.dll")} == {"Inner.dll", "outer-1.dll"}
    run_python("import outer as m; m.vars.level = 3; assert m.outer() == 43 and not hasattr(m, 'absent')", tmp_path)


def test_a_dll_that_is_nowhere_is_named(sdk, ferrule, tmp_path):
    done = ferrule("build", "outer.h", "alone/deep/outer.lib", "-o", tmp_path, cwd=sdk)
    assert "[dll-not-found]" in done.stderr and "outer-1.dll" in done.stderr


def test_an_exception_from_a_dll(sdk, ferrule, run_python, tmp_path):
    ferrule("build", "thrower.hpp", "bin/throws.dll", "-o", tmp_path, cwd=sdk)
    code = "import thrower; assert not hasattr(thrower, 'needs_absent'); thrower.refuse()"
    assert "IndexError: too far" in run_python(code, tmp_path, status=1).stderr


def test_a_wheel_holds_the_dlls_and_is_the_same_each_time(sdk, ferrule, run_python, tmp_path):
    for folder in ("first", "second"):
        words = ["outer.h", "-Llib", "-louter", "--wheel", "-o", tmp_path / folder]
        ferrule("build", *words, cwd=sdk, env={"LDFLAGS": f"-L{folder}"})
    (first,), (second,) = ((tmp_path / folder).glob("*.whl") for folder in ("first", "second"))
    assert first.name.endswith("-cp312-cp312-win_amd64.whl") and first.read_bytes() == second.read_bytes()
    zipfile.ZipFile(first).extractall(tmp_path / "site")
    run_python("import outer; assert outer.outer() == 42", tmp_path / "site")


def test_the_stable_abi_links_the_library_with_no_minor_version(sdk, ferrule, tmp_path):
    ferrule("build", "plain.h", "--abi3", "-o", tmp_path, cwd=sdk)
    content = (tmp_path / "plain.pyd").read_bytes()
    assert b"python3.dll" in content and b"python312.dll" not in content


def test_a_missing_library_is_suggested(ferrule, tmp_path):
    (tmp_path / "shlw.h").write_text("int __stdcall StrToIntA(const char *text);\n")
    assert "add -lshlwapi" in ferrule("build", "shlw.h", cwd=tmp_path, status=1).stderr


def test_a_compiler_for_another_system_is_refused(sdk, ferrule):
    done = ferrule("build", "plain.h", cwd=sdk, env={"CC": "gcc"}, status=1)
    assert "[wrong-target]" in done.stderr and "win-amd64" in done.stderr


def test_generated_source_builds_after_all_of_windows_h(ferrule, run_python, tmp_path):
    header = "#include <windows.h>\nstatic inline int visit(int (*f)(HANDLE)) { return f(GetCurrentProcess()); }\n"
    (tmp_path / "alone.h").write_text(header)
    recipe = json.loads(ferrule("generate", "alone.h", "--json", cwd=tmp_path).stdout)["recipe"]
    words = [*recipe["cflags"], "-Wall", "-Werror", "alone_module.c", *recipe["ldflags"]]
    subprocess.run(["cc", *words, "-o", "alone.pyd"], cwd=tmp_path, check=True)
    run_python("import alone; assert alone.visit(lambda handle: handle == 2**64 - 1)", tmp_path)
