"""Wheels and sdists, read back with the standard library. tests/packaging tries them on the real tools."""

import base64
import csv
import email
import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

import pytest
from packaging.metadata import Metadata
from packaging.tags import sys_tags
from packaging.utils import parse_wheel_filename

ROOT = Path(__file__).resolve().parents[2]
SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")
CONFIG = '[module]\nname = "my_calc._core"\nheaders = ["calc.h"]\nsources = ["calc.c"]'
PYPROJECT = """
[project]
name = "My.Calc"
dynamic = ["version"]
description = "Adds"
readme = "README.md"
license = "MIT OR Apache-2.0"
license-files = ["licences/*.txt"]
keywords = ["a", "b"]
dependencies = ["numpy>=1"]
optional-dependencies.Fast_Path = ["a; os_name == 'nt' or os_name == 'posix'", "b @ file:///b;1.whl"]
urls.Home = "https://example.invalid"
scripts.calc = "my_calc:main"

[[project.authors]]
name = "Zoë, Jr."
email = "zoe@example.invalid"

[[project.authors]]
name = "Ann"

[tool.ferrule]
exclude = ["**/*.log"]
include = ["ignored/kept.txt"]
"""


def unpack(wheel, folder):
    """Checks the tag and RECORD, and returns the names outside .dist-info."""
    [tag] = parse_wheel_filename(wheel.name)[3]
    assert tag in set(sys_tags())
    with zipfile.ZipFile(wheel) as archive:
        *names, record = archive.namelist()
        expected = [[record, "", ""]]
        for name in names:
            digest = base64.urlsafe_b64encode(hashlib.sha256(archive.read(name)).digest()).decode().rstrip("=")
            expected.append([name, f"sha256={digest}", str(archive.getinfo(name).file_size)])
        assert sorted(csv.reader(archive.read(record).decode().splitlines())) == sorted(expected)
        assert email.message_from_bytes(archive.read(record.replace("RECORD", "WHEEL")))["Tag"] == str(tag)
        archive.extractall(folder)
    return [name for name in names if ".dist-info/" not in name]


def backend(here, hook, folder):
    code = f"import ferrule.backend; print(ferrule.backend.{hook}({folder!r}))"
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "python")}
    name = subprocess.check_output([sys.executable, "-c", code], cwd=here.path, env=environment, text=True)
    return here.path / folder / name.strip()


@pytest.fixture
def project(calc):
    calc.write("pyproject.toml", PYPROJECT)
    calc.write("ferrule.toml", CONFIG)
    calc.write("src/my_calc/__init__.py", 'from my_calc._core import add\n__version__ = "v1.0-RC.01"')
    for name in ("README.md", "licences/MIT.txt", 'src/my_calc/data/é, "1".txt', "src/my_calc/debug.log"):
        calc.write(name, "text")
    return calc


def test_a_bare_module_has_the_same_bytes_anywhere(calc):
    calc.write("calc.c", "#include <assert.h>\nint add(int a, int b) { assert(a); return a + b; }")
    calc.library("lib/libminus.a", "int negate(int a) { return -a; }")
    inputs = ["calc.h", "calc.c", "-Llib", "-lminus", "--wheel"]
    done = calc.build(*inputs, "-o", "dist")
    assert ("wrote dist/calc-0.1.0-cp3" in done.stdout, done.stderr) == (True, "")
    [wheel] = calc.path.glob("dist/*")
    calc.path = shutil.copytree(calc.path, calc.path.with_name("elsewhere"))
    calc.write("pyproject.toml", '[build-system]\nbuild-backend = "other"\n[project]\nname = "unrelated"')
    calc.build(*inputs, env={"TZ": "Asia/Tokyo"})
    assert (calc.path / wheel.name).read_bytes() == wheel.read_bytes()
    assert unpack(wheel, calc.path / "site") == [f"calc/__init__{SUFFIX}", "calc/__init__.pyi", "calc/py.typed"]
    assert calc.evaluate("calc", "m.__name__, m.add(1, 2)", "site") == "('calc', 3)"


def test_a_package_and_its_metadata(project):
    project.build("-o", "src")
    for suffix in ("cpython-39-x86_64-linux-gnu.so", "abi3.so", "pyd"):
        project.write(f"src/my_calc/_core.{suffix}", "stale")
    for name in ("src/tools/__init__.py", "src/scripts/generate.py"):
        project.write(name)
    wheel = backend(project, "build_wheel", "dist")
    assert wheel.name.startswith("my_calc-1.0rc1-")
    names = ["__init__.py", f"_core{SUFFIX}", "_core.pyi", 'data/é, "1".txt', "py.typed"]
    assert unpack(wheel, project.path / "site") == [*(f"my_calc/{name}" for name in names), "tools/__init__.py"]
    assert project.evaluate("my_calc", "m.add(1, 2), m.add.__module__", "site") == "(3, 'my_calc._core')"

    info = project.path / "site/my_calc-1.0rc1.dist-info"
    metadata = Metadata.from_email((info / "METADATA").read_bytes())
    assert (metadata.author, metadata.author_email) == ("Ann", '"Zoë, Jr." <zoe@example.invalid>')
    assert (metadata.description, metadata.description_content_type) == ("text\n", "text/markdown")
    assert (metadata.license_expression, metadata.license_files) == ("MIT OR Apache-2.0", ["licences/MIT.txt"])
    assert list(map(str, metadata.requires_dist)) == [
        "numpy>=1",
        'a; (os_name == "nt" or os_name == "posix") and extra == "fast-path"',
        'b @ file:///b;1.whl ; extra == "fast-path"',
    ]
    assert (info / "licenses/licences/MIT.txt").exists()
    assert (info / "entry_points.txt").read_text() == "[console_scripts]\ncalc = my_calc:main\n"
    prepared = backend(project, "prepare_metadata_for_build_wheel", "prepared")
    assert (prepared / "METADATA").read_bytes() == (info / "METADATA").read_bytes()


def test_a_module_that_misses_its_package(project):
    assert "remedy: build with -o src\n" in project.build().stderr
    assert project.build("-o", "src").stderr == ""


def test_an_sdist_holds_the_sources_and_no_litter(project):
    long_name = f"other platforms/{'x' * 120}.h"
    for name in (long_name, ".env", "build/a.o", "env/pyvenv.cfg", "ignored/kept.txt", "ignored/secret.txt"):
        project.write(name)
    project.write(".gitignore", "ignored/\ncalc.c")
    project.run("git", "init", "-q")
    (project.path / "other platforms/loop").symlink_to("..")
    project.build("-o", "src")
    with tarfile.open(backend(project, "build_sdist", "dist")) as archive:
        names = [name.removeprefix("my_calc-1.0rc1/") for name in archive.getnames()]
    assert names == [
        *("PKG-INFO", "README.md", "calc.c", "calc.h", "ferrule.toml", "ignored/kept.txt", "licences/MIT.txt"),
        *(long_name, "pyproject.toml", "src/my_calc/__init__.py", 'src/my_calc/data/é, "1".txt'),
    ]


def test_type_checkers_find_the_stubs_of_submodules(here, need):
    need("c++")
    here.write("geo.hpp", "namespace geo { struct P { int x; }; namespace io { inline P read() { return {7}; } } }")
    here.write("top.toml", '[module]\nheaders = ["geo.hpp"]')
    here.write("inner.toml", '[module]\nname = "kit.inner"\nheaders = ["geo.hpp"]')
    here.write("kit/__init__.py")
    here.write(
        "pyproject.toml", '[project]\nname = "kit"\nversion = "1"\n[tool.ferrule]\nmodules = ["top.toml", "inner.toml"]'
    )
    here.build("--wheel")
    here.run(sys.executable, "-m", "venv", "--without-pip", "env")
    unpack(*here.path.glob("*.whl"), *here.path.glob("env/lib/*/site-packages"))
    code = """
        import geo.io
        from kit.inner.io import read
        from kit.inner import P

        point: P = read()
        assert geo.io.read().x == point.x == 7
        wrong: str = geo.io.read().x  # type: ignore[assignment]
    """
    here.path = here.write("use/use.py", code).parent
    here.run("../env/bin/python", "use.py")
    here.run(sys.executable, "-m", "mypy", "--strict", "--python-executable", "../env/bin/python", "use.py")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("keywords", "keyword", "pyproject.toml:9:1: error[bad-pyproject]: `project.keyword` is not a known key"),
        ('dynamic = ["version"]', 'version = "one"', '`project.version` cannot be "one"'),
        ('dynamic = ["version"]', "", "gives no version"),
        ('"Adds"', '"Adds\\nRequires-Dist: x"', "it must be one line"),
        ("README.md", "ABSENT.md", '"ABSENT.md", which cannot be read'),
        ("licences/*.txt", "absent/*", "matches no file in the project"),
        ('"README.md"', '{ text = "x", content-type = "text/html" }', 'content-type` cannot be "text/html"'),
        ("numpy>=1", "numpy 1", "write a requirement"),
        ("[project]", "[project", "error[config-syntax]"),
    ],
)
def test_a_bad_pyproject(project, old, new, expected):
    project.write("pyproject.toml", PYPROJECT.replace(old, new))
    assert expected in project.error("--wheel")


def test_a_package_may_not_hide_the_module(project):
    assert '"my_calc._core"' in project.error("--wheel", "-m", "my_calc")
