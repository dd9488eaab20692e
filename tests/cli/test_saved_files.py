"""Files as editors save them give the same module as clean ones, or a message that names the cause."""

import pytest

HEADER = """\
#ifndef SAVED_H
#define SAVED_H
#define LIMIT \\
    7
// {words}
int add(int a, int b);
/* Gives
   the opposite. */
int negate(int a);
#endif
"""
SOURCE = """\
#include "saved.{header}"
int add(int a, int b) {{
    // {words}
    a += b;
    return a;
}}
int negate(int a) {{ return -a; }}
"""
CONFIG = """\
[module]
headers = ["saved.{header}"]
sources = ["saved.{source}"]
# {words}
code = '''
#define TWICE \\
    (2 * LIMIT)
'''
"""
# The last byte of this in Shift-JIS is a backslash.
TRAP = "変換表"


@pytest.fixture(params=[("h", "c"), ("hpp", "cpp")], ids=["c", "c++"])
def save(request, here):
    """Writes the three files, each through its own encoder, and returns their names."""
    header, source = request.param
    names = [f"saved.{header}", f"saved.{source}", "ferrule.toml"]

    def write(*encoders, words="Adds."):
        for name, text, encode in zip(names, (HEADER, SOURCE, CONFIG), encoders, strict=True):
            (here.path / name).write_bytes(encode(text.format(words=words, header=header, source=source)))
        return names

    return write


def utf8(text):
    return text.encode()


def shift_jis(text):
    return text.encode("shift_jis")


def windows(text):
    return text.replace("\n", "\r\n").rstrip().encode("utf-8-sig")


@pytest.mark.parametrize(
    ("words", "code", "config"),
    [
        ("Größe.", windows, windows),
        ("Größe.", lambda text: text.replace("\n", "\r").encode("latin-1"), utf8),
        ("表を足す。", shift_jis, utf8),
    ],
    ids=["bom-crlf-unended", "latin-1-cr", "shift-jis"],
)
def test_the_module_is_the_same(here, save, words, code, config):
    save(code, code, config, words=words)
    assert here.build().stderr == ""
    facts = "m.add(2, 3), m.TWICE, m.add.__doc__.splitlines()[0], m.negate.__doc__.splitlines()[:2]"
    assert here.evaluate("saved", facts) == repr((5, 14, words, ["Gives", "the opposite."]))


@pytest.mark.parametrize("which", [0, 1], ids=["header", "source"])
def test_a_comment_that_would_swallow_a_line_is_refused(here, save, which):
    names = save(*(shift_jis if at == which else utf8 for at in range(3)), words=TRAP)
    assert here.error().startswith(f"{names[which]}:{(5, 3)[which]}: error[comment-swallows-line]")


@pytest.mark.parametrize(("which", "encoding"), [(0, "utf-16-le"), (1, "utf-16"), (2, "utf-16")])
def test_utf_16_is_named(here, save, which, encoding):
    names = save(*((lambda text: text.encode(encoding)) if at == which else utf8 for at in range(3)))
    first_line = here.error().splitlines()[0]
    assert first_line.startswith(names[which]) and "UTF-16" in first_line


def test_included_files_are_checked_and_a_harmless_backslash_passes(here):
    here.write("outer.h", '#include "inner.h"')
    (here.path / "inner.h").write_bytes(shift_jis(f"// {TRAP}\n// {TRAP}\n\nenum {{ KEPT }};\n"))
    assert "1 bound" in here.ferrule("inspect", "outer.h").stdout
    (here.path / "inner.h").write_bytes("enum { KEPT };".encode("utf-16-be"))
    assert here.error("outer.h").startswith("inner.h: error[unsupported-encoding]")


def test_a_configuration_and_cpp_in_an_odd_folder(here):
    folder = 'José\'s "new" project'
    here.write(f"{folder}/größe one.hpp", "namespace n { int add(int a, int b); }")
    here.write(f"{folder}/it's.cpp", '#include "größe one.hpp"\nint n::add(int a, int b) { return a + b; }')
    config = here.write(f"{folder}/ferrule.toml", '[module]\nheaders = ["größe one.hpp"]\nsources = ["it\'s.cpp"]')
    here.build(config, "-m", "odd", "-o", folder)
    assert here.evaluate("odd", "m.add(2, 3)", folder) == "5"
    assert "from the cache" in here.build(config, "-m", "odd", "-o", folder).stdout
