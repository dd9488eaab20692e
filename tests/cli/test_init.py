"""`ferrule init` records a command line as a project, and overwrites nothing."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_the_files_build_what_the_command_line_would(here):
    here.write(
        "my include/fill.h", "void fill(int *values);\nint hidden(void);\nint minus(int a);\n#define SUM (A + B)"
    )
    here.write("first.h", "#ifdef GONE\n#error\n#endif\n#define B 2")
    # An index that comes from the data leaves the function unchecked, whoever reads its body.
    here.write(
        "fill.c", "#include <fill.h>\nvoid fill(int *values) { int at = *values; *values = values[at + 1] = A; }"
    )
    here.library("lib/libminus.so", "int minus(int a) { return -a; }")
    options = ["-Imy include", "-DA=1", "-DA=5", "-DGONE", "-UGONE", "--include", "first.h", "-Llib", "-lminus"]
    done = here.ferrule("init", "fill.h", "fill.c", *options, "--exclude", "hid*", "--std", "c11")
    assert "1 unchecked" in done.stdout and "wrote ferrule.toml and pyproject.toml" in done.stdout

    config = (here.path / "ferrule.toml").read_text()
    assert str(here.path) not in config
    assert f'requires = ["ferrule @ {ROOT.as_uri()}"]' in (here.path / "pyproject.toml").read_text()
    suggestion = '# [function.fill]\n# params.values.shape = ["<its length>"]\n'
    assert suggestion in config
    taken_up = suggestion.replace("# ", "").replace("<its length>", "2") + 'params.values.dir = "out"'
    here.write("ferrule.toml", config.replace(suggestion, taken_up))
    assert "0 unchecked" in here.build().stdout
    assert (
        here.evaluate("fill", "m.fill().tolist(), m.SUM, m.minus(1), hasattr(m, 'hidden')") == "([5, 5], 7, -1, False)"
    )


def test_compiler_and_linker_flags_are_kept(here):
    here.write("tuned.h", "int is_tuned(void);")
    here.write("tuned.c", "int is_tuned(void) { return __OPTIMIZE__ + ((char)-1 > 0); }")
    here.ferrule("init", "tuned.h", "tuned.c", "-O3", "--cflag=-funsigned-char", "--ldflag=-Wl,-O1")
    config = (here.path / "ferrule.toml").read_text()
    assert 'cflags = ["-O3", "-funsigned-char"]' in config and 'ldflags = ["-Wl,-O1"]' in config
    here.build()
    assert here.evaluate("tuned", "m.is_tuned()") == "2"


def test_a_package_of_the_same_name_gets_the_module(calc):
    calc.write("src/calc/__init__.py")
    calc.ferrule("init", "calc.h", "calc.c")
    calc.build("-o", "src")
    assert calc.evaluate("calc._core", "m.__name__, m.add(1, 2)", "src") == "('calc._core', 3)"


def test_nothing_is_overwritten(calc):
    pyproject = calc.write("pyproject.toml", '[project]\nname = "mine"')
    done = calc.ferrule("init", "calc.h", "calc.c")
    assert "warning[pyproject-kept]" in done.stderr and 'build-backend = "ferrule.backend"' in done.stderr
    assert pyproject.read_text() == '[project]\nname = "mine"\n'

    config = (calc.path / "ferrule.toml").read_text()
    pyproject.unlink()
    for args in (["calc.h"], ["-DX"]):
        assert "error[would-overwrite]" in calc.error(*args, command="init")
    assert "wrote pyproject.toml\n" in calc.ferrule("init").stdout
    assert "error[would-overwrite]" in calc.error(command="init")
    assert (calc.path / "ferrule.toml").read_text() == config


def test_bad_input_leaves_no_file(here):
    here.write("bad.h", "int broken(;")
    assert "bad.h:1" in here.error("bad.h", command="init")
    assert here.names() == ["bad.h"]
