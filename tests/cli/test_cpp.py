"""How the commands come to read C++, and what they write for it."""

import shlex

import pytest

GEO = "namespace geo { inline int twice(int n) { return 2 * n; } namespace util { inline int one() { return 1; } } }"


def test_a_header_that_only_parses_as_cpp(here):
    here.write("geo.h", GEO)
    here.build("geo.h", env={"CFLAGS": "-O0 -std=c99 -Wstrict-prototypes -Werror"})
    assert here.evaluate("geo", "m.twice(4), m.util.one()") == "(8, 1)"
    assert "C++" in here.error("geo.h", "-x", "c")


def test_plain_functions_that_are_defined_in_cpp(calc):
    (calc.path / "calc.c").rename(calc.path / "calc.cpp")
    calc.build("calc.h", "calc.cpp")
    assert calc.evaluate("calc", "m.add(2, 3)") == "5"


def test_stubs_of_namespaces_come_and_go(here):
    here.write("geo.hpp", GEO)
    here.build("geo.hpp")
    assert (here.path / "geo" / "util.pyi").exists()
    here.write("geo.hpp", GEO.replace("util", "tools"))
    here.build("geo.hpp")
    assert (here.path / "geo" / "tools.pyi").exists()
    assert not (here.path / "geo" / "util.pyi").exists()


@pytest.mark.parametrize(
    ("declarations", "reason"),
    [
        (
            "int absent(); template <class T> T via() { return absent(); } inline int bad() { return via<int>(); }",
            "absent",
        ),
        ("template <class T> struct Box { T t; int bad() { return t.size(); } }; using IntBox = Box<int>;", "size"),
    ],
)
def test_one_failing_declaration_is_dropped(here, declarations, reason):
    here.write("lib.hpp", f"{declarations}\ninline int good() {{ return 7; }}")
    here.build("lib.hpp")
    assert here.evaluate("lib", "m.good(), hasattr(getattr(m, 'IntBox', m), 'bad')") == "(7, False)"
    assert reason in here.ferrule("inspect", "lib.hpp").stdout


def test_generate_gives_two_files_and_their_flags(here):
    here.write("geo.hpp", GEO)
    lines = here.ferrule("generate", "geo.hpp").stdout.splitlines()
    recipe = (line.split(": ", 1) for line in lines if line.startswith(("cflags", "ldflags")))
    flags = {label: shlex.split(words) for label, words in recipe}
    here.run("cc", "-c", "geo_runtime.c", *flags["cflags for the runtime"], "-O0")
    sources = ["geo_module.cpp", "geo_runtime.o"]
    here.run("c++", *flags["cflags"], *sources, *flags["ldflags"], "-o", here.module_file("geo"))
    assert here.evaluate("geo", "m.twice(4)") == "8"
