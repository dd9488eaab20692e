"""Whatever builds also imports, with no environment variable."""

import json

import pytest

ADD = "int add(int a, int b) { return a + b; }"


@pytest.mark.parametrize(
    ("file", "flags", "args"),
    [
        ("lib, 1/libsum.so", [], ["-L", "lib, 1", "-lsum"]),
        ("lib/libsum.so", ["-Wl,-soname,libsum.so.3"], ["-Llib", "-l", "sum"]),
        ("lib/libsum.so", [], ["lib/libsum.so"]),
        ("lib/libsum.so.1.2", ["-Wl,-soname,libsum.so.1"], ["lib/libsum.so.1.2"]),
        ("lib/libsum.a", [], ["-Llib", "-lsum"]),
        ("sum.o", [], ["sum.o"]),
    ],
)
def test_a_library_is_found_again_at_import(calc, file, flags, args):
    calc.library(file, ADD, *flags)
    calc.build("calc.h", *args, "-o", "out/deeper")
    assert calc.evaluate("calc", "m.add(2, 3), hasattr(m, 'negate')", "out/deeper") == "(5, False)"


def test_a_library_from_ldflags_and_its_own_dependency_are_found(calc):
    calc.library("lib/libbase.so", "int base(void) { return 100; }")
    calc.library("lib/libsum.so", "int base(void); int add(int a, int b) { return a + b + base(); }", "-Llib", "-lbase")
    calc.build("calc.h", env={"LDFLAGS": "-Llib -lsum"})
    assert calc.evaluate("calc", "m.add(2, 3)") == "105"


def test_a_library_on_library_path_is_found(calc):
    calc.library("lib/libsum.so", ADD)
    calc.build("calc.h", "-lsum", env={"LIBRARY_PATH": calc.path / "lib"})
    assert calc.evaluate("calc", "m.add(2, 3)") == "5"


def test_archives_may_come_in_any_order(calc):
    calc.library("libbase.a", "int base(void) { return 100; }")
    calc.library("libsum.a", "int base(void); int add(int a, int b) { return a + b + base(); }")
    assert "base" in calc.error("calc.h", "libsum.a")
    calc.build("calc.h", "libbase.a", "libsum.a")
    assert calc.evaluate("calc", "m.add(2, 3)") == "105"


def test_what_is_not_exported_is_skipped_with_that_reason(here):
    here.write(
        "parts.h",
        """
        int add(int a, int b);
        int absent(void);
        extern int absent_count;
        static inline int needs_absent(void) { return absent(); }
        """,
    )
    here.write("parts.c", ADD)
    assert "1 bound, 0 unchecked, 3 skipped" in here.build("parts.h", "parts.c").stdout
    report = json.loads(here.ferrule("inspect", "parts.h", "parts.c", "--json").stdout)["declarations"]
    skipped = {entry["name"]: " ".join(entry["reasons"]) for entry in report if entry["status"] == "skipped"}
    assert set(skipped) == {"absent", "absent_count", "needs_absent"}
    assert all("declared but not exported by the linked libraries" in reason for reason in skipped.values())


def test_a_forgotten_library_is_suggested(calc):
    calc.library("lib/libcalc2.so", ADD)
    assert "remedy: add -lcalc2" in calc.error("calc.h", "-Llib")

    calc.write("calc.h", "#define LIMIT 7\nint add(int a, int b);")
    assert "warning[nothing-exported]" in calc.build("calc.h").stderr
    assert calc.evaluate("calc", "m.LIMIT") == "7"


def test_a_source_that_calls_a_missing_function_fails_the_build(calc):
    calc.write("calc.c", "int helper(int); int add(int a, int b) { return helper(a) + b; }")
    assert "uses helper, which nothing defines" in calc.error("calc.h", "calc.c")


def test_a_shared_library_that_lacks_a_dependency_is_warned_of(calc):
    calc.library("libsum.so", "int base(void); int add(int a, int b) { return a + b + base(); }")
    assert "may not import: a shared library uses base" in calc.build("calc.h", "libsum.so").stderr
    calc.write("base.c", "int base(void) { return 100; }")
    assert calc.build("calc.h", "libsum.so", "base.c").stderr == ""
    assert calc.evaluate("calc", "m.add(2, 3)") == "105"


def test_a_header_may_define_what_a_source_includes(here):
    here.write("both.h", "int twice(int x) { return 2 * x; }\nint four_times(int x);")
    here.write("both.c", '#include "both.h"\nint four_times(int x) { return twice(twice(x)); }')
    here.build("both.h", "both.c")
    assert here.evaluate("both", "m.twice(1), m.four_times(1)") == "(2, 4)"


def test_two_sources_may_not_define_one_name(calc):
    calc.write("again.c", "int add(int a, int b) { return a - b; }")
    assert "more than one input defines add" in calc.error("calc.h", "calc.c", "again.c")


def test_the_users_function_wins_over_the_c_librarys(here):
    here.write("mine.h", "#include <stddef.h>\nint warnx(int x);\ndouble root(double x);")
    here.write(
        "mine.c", "#include <math.h>\nint warnx(int x) { return -x; }\ndouble root(double x) { return cbrt(x); }"
    )
    here.build("mine.h", "mine.c")
    assert here.evaluate("mine", "m.warnx(8), m.root(8)") == "(-8, 2.0)"


def test_cpp_sources_behind_a_c_header(calc, need):
    need("c++")
    source = '#include <string>\nextern "C" int add(int a, int b) { return std::stoi(std::to_string(a)) + b; }'
    calc.write("calc.cpp", source)
    calc.build("calc.h", "calc.cpp", "--std", "c11")
    assert calc.evaluate("calc", "m.add(2, 3)") == "5"
