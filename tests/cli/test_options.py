"""Options reach the reader and the compiler alike, and paths stay paths."""

import pytest

LEVEL_HEADER = """
    #if LEVEL == 2
    int source_level(void);
    static inline int header_level(void) { return LEVEL; }
    #endif
"""


@pytest.fixture
def levels(here):
    here.write("levels.h", LEVEL_HEADER)
    here.write("levels.c", "int source_level(void) { return LEVEL; }")
    here.write("inc/level.h", "#define LEVEL 2")
    return here


@pytest.mark.parametrize(
    ("args", "cflags"),
    [
        (["-DLEVEL=2"], ""),
        (["-D", "LEVEL=1", "-U", "LEVEL", "-D", "LEVEL=2"], ""),
        (["-DLEVEL=2"], "-DLEVEL=1"),
        ([], "'-DLEVEL=(1 + 1)'"),
        (["--include", "inc/level.h"], ""),
        (["-Iinc", "-include", "level.h"], ""),
        ([], "-I inc -include level.h"),
    ],
)
def test_macros_reach_the_reader_the_module_and_the_sources(levels, args, cflags):
    assert levels.build("levels.h", "levels.c", *args, env={"CFLAGS": cflags}).stderr == ""
    assert levels.evaluate("levels", "m.header_level(), m.source_level()") == "(2, 2)"


def test_pkg_config_gives_folders_macros_and_libraries(here, need):
    need("pkg-config")
    here.write("sdk/include/levels.h", LEVEL_HEADER)
    here.library("sdk/lib/liblevels.so", "int source_level(void) { return 9; }")
    sdk = here.path / "sdk"
    fields = f"Name: levels\nDescription: -\nVersion: 1\nLibs: -L{sdk}/lib -llevels\nCflags: -I{sdk}/include"
    here.write("sdk/levels.pc", f"{fields} -DLEVEL=2")
    here.build("levels.h", "--pkg", "levels", env={"PKG_CONFIG_PATH": sdk})
    assert here.evaluate("levels", "m.header_level(), m.source_level()") == "(2, 9)"

    here.write("sdk/levels.pc", f"{fields} -DLEVEL=1")
    here.build("levels.h", "--pkg", "levels", env={"PKG_CONFIG_PATH": sdk})
    assert here.evaluate("levels", "hasattr(m, 'header_level')") == "False"


def test_only_and_exclude(calc):
    calc.build("calc.h", "calc.c", "--only", "a*", "-m", "chosen")
    calc.build("calc.h", "calc.c", "--exclude", "a*", "-m", "others")
    present = "hasattr(m, 'add'), hasattr(m, 'negate')"
    assert (calc.evaluate("chosen", present), calc.evaluate("others", present)) == ("(True, False)", "(False, True)")


def test_the_configuration_is_the_default_input_and_options_add_to_it(levels):
    levels.write("ferrule.toml", '[module]\nname = "configured"\nheaders = ["levels.h"]\ndefines = ["LEVEL=2"]')
    levels.build()
    assert levels.evaluate("configured", "m.header_level(), hasattr(m, 'source_level')") == "(2, False)"
    levels.build("ferrule.toml", "levels.c", "-m", "renamed")
    assert levels.evaluate("renamed", "m.source_level()") == "2"


def test_a_source_alone_binds_its_functions(here):
    here.write("solo.c", "static int one(void) { return 1; }\nint next(int x) { return x + one(); }")
    here.build("solo.c")
    assert here.evaluate("solo", "m.next(1), hasattr(m, 'one')") == "(2, False)"


@pytest.mark.parametrize(("std", "version"), [("c89", 199901), ("c99", 199901), ("c11", 201112), ("gnu17", 201710)])
def test_std(here, std, version):
    here.write("dialect.h", "static long version(void) { return __STDC_VERSION__; }")
    here.build("dialect.h", f"-std={std}")
    assert here.evaluate("dialect", "m.version()") == str(version)


def test_a_standard_modules_name_is_not_taken(here):
    here.write("json.h", "#define DEPTH 3")
    here.build("json.h")
    assert here.evaluate("json_c", "m.DEPTH") == "3"


@pytest.mark.parametrize("name", ["ferrule", "object", "internal"])
def test_a_header_may_share_a_name_with_ferrules_or_pythons(here, name):
    here.write(f"inc/{name}.h", "static inline int mine(void) { return 4; }")
    here.build(f"inc/{name}.h", "-m", "by_path")
    here.build(f"{name}.h", "-Iinc", "-m", "by_name")
    assert here.evaluate("by_path", "m.mine()") == here.evaluate("by_name", "m.mine()") == "4"


def test_an_installed_header_is_not_hidden_by_pythons(here):
    here.write("system/token.h", "#include <object.h>\nstatic inline int mine(void) { return MINE; }")
    here.write("system/object.h", "#define MINE 4")
    here.write("uses.h", "static inline PyObject *boxed(void) { return PyLong_FromLong(5); }")
    here.build("token.h", "uses.h", "-m", "both", env={"CFLAGS": "-O0 -idirafter system"})
    assert here.evaluate("both", "m.mine(), m.boxed()") == "(4, 5)"


@pytest.mark.parametrize("stem", ["-dash", "@at", "a b/é, $(touch x); #'1", "*/ end/x"])
def test_odd_paths(here, stem):
    here.write(f"{stem}.h", "int add(int a, int b);")
    here.write(f"{stem}.c", "int add(int a, int b) { return a + b; }")
    args = ["-m", "odd", "-o", f"./{stem} out", "--", f"{stem}.h", f"{stem}.c"]
    here.build(*args)
    assert here.evaluate("odd", "m.add(2, 3)", f"{stem} out") == "5"
    assert "from the cache" in here.build(*args).stdout
    assert "x" not in here.names()


def test_compiler_warnings_about_a_source_are_shown(calc):
    calc.write("calc.c", '#warning "mind this"\nint add(int a, int b) { return a + b; }')
    assert "mind this" in calc.build("calc.h", "calc.c").stderr
