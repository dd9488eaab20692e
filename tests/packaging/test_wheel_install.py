"""ferrule from its own wheel, on a machine with no Node, and the tools that ship a binding with it."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
PACKAGE = {
    "src/geometry/__init__.py": "from geometry._core import Point, distance\n\nUNIT = 'm'\n",
    "README.md": "# Geometry\n",
}
USE = "import geometry as g; print(g.distance(g.Point(), g.Point(3, 4)), g.UNIT)"


def tool(*argv):
    """Runs a checker from the tests' own environment."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(argv, env={**os.environ, "PATH": path}, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def programs(user):
    """An environment with the frontends and ferrule, whose wheel is built by way of its sdist."""
    (user.home / "pins.txt").write_bytes((HERE / "requirements.txt").read_bytes())
    programs = user.venv("tools", "-c", "pins.txt", "build", "uv")
    user.run(programs / "uv", "build", "--python", programs / "python", "-o", "dist", user.repository)
    user.pip(programs, "install", *user.home.glob("dist/*.whl"))
    return programs


@pytest.fixture(scope="module")
def wheel(user, programs):
    return next(user.home.glob("dist/*.whl"))


@pytest.fixture
def project(user, programs, request):
    folder = user.folder(request.node.name, PACKAGE, example="geometry")
    user.run(programs / "ferrule", "init", "geometry.h", "geometry.c", cwd=folder)
    return folder


def test_the_wheel_itself(user, wheel):
    tool("twine", "check", "--strict", wheel, *user.home.glob("dist/*.tar.gz"))
    assert wheel.stat().st_size < 3_000_000
    claimed = re.search(r"-py3-none-manylinux_2_(\d+)_", wheel.name)[1]
    needed = re.search(r'platform tag: "manylinux_2_(\d+)_', " ".join(tool("auditwheel", "show", wheel).split()))[1]
    assert int(needed) <= int(claimed)
    assert user.run("git", "status", "--porcelain", "--ignored", ":!*__pycache__*", cwd=user.repository) == ""

    with zipfile.ZipFile(wheel) as archive:
        pin = re.search(r'name: "(.*)", version: "(.*)"', archive.read("ferrule/dist/toolchain/libclang.js").decode())
        [metadata] = [archive.read(name).decode() for name in archive.namelist() if name.endswith("/METADATA")]
    assert f"Requires-Dist: {pin[1]}=={pin[2]}\n" in metadata


def test_an_installed_copy_makes_the_same_wheel(user, programs, wheel):
    [installed] = programs.parent.glob("lib/*/site-packages/ferrule")
    user.pip(programs, "wheel", "--no-deps", "--no-build-isolation", "-w", "again", installed)
    assert (user.home / "again" / wheel.name).read_bytes() == wheel.read_bytes()


def test_the_command(user, programs):
    _, said = user.check_geometry(programs / "ferrule")
    assert "installing" not in said
    assert "error[header-not-found]" in user.run(programs / "python", "-m", "ferrule", "build", "./no.h", status=1)
    assert "unknown command" in user.run(programs / "ferrule", "bind", status=2)


def test_load_is_there_and_typed(user, programs):
    code = "import ferrule\nprint(ferrule.load('int twice(int x) { return 2 * x; }').twice(21))\n"
    assert user.evaluate(programs, code) == "42"
    script = user.folder("typed", {"use.py": code + "ferrule.load(1)  # type: ignore[arg-type]\n"}) / "use.py"
    tool("mypy", "--strict", "--cache-dir", os.devnull, "--python-executable", programs / "python", script)


def test_pip_install(user, project, wheel):
    assert f'requires = ["ferrule @ {wheel.as_uri()}"]' in (project / "pyproject.toml").read_text()
    plain = user.venv("plain", project)
    assert user.evaluate(plain, USE) == "5.0 m"
    assert "No module named 'ferrule'" in user.evaluate(plain, "import ferrule", cwd=plain, status=1)


def test_editable_install(user, programs, project):
    user.pip(programs, "install", "--no-build-isolation", "-e", project)
    user.run(
        "sed",
        "-i",
        "s/'m'/'km'/; s/return hypot/return 2 * hypot/",
        "src/geometry/__init__.py",
        "geometry.c",
        cwd=project,
    )
    assert user.evaluate(programs, USE) == "5.0 km"
    user.run(programs / "ferrule", "build", "-o", "src", cwd=project)
    assert user.evaluate(programs, USE) == "10.0 km"
    user.pip(programs, "uninstall", "-y", "geometry")
    assert "No module named 'geometry'" in user.evaluate(programs, USE, status=1)


def test_every_frontend_makes_the_same_bytes(user, programs, project):
    user.run(programs / "python", "-m", "build", cwd=project)
    user.run(programs / "uv", "build", "--python", programs / "python", "-o", "../by-uv", cwd=project)
    user.run(programs / "ferrule", "build", "--wheel", "-o", "../by-ferrule", cwd=project)
    [wheel], [sdist] = project.glob("dist/*.whl"), project.glob("dist/*.tar.gz")
    tool("twine", "check", "--strict", wheel, sdist)
    for folder, file in [("by-uv", sdist), ("by-uv", wheel), ("by-ferrule", wheel)]:
        assert (user.home / folder / file.name).read_bytes() == file.read_bytes(), f"{folder}/{file.name}"


def test_auditwheel_copies_a_shared_library_in(user, programs):
    folder = user.folder("repaired", example="geometry")
    user.run("cc", "-shared", "-fPIC", "geometry.c", "-lm", "-o", "libgeometry.so", cwd=folder)
    said = user.run(programs / "ferrule", "build", "geometry.h", "-L.", "-lgeometry", "--wheel", cwd=folder)
    assert "warning[wheel-not-portable]" in said
    [wheel] = folder.glob("*.whl")
    tool("twine", "check", "--strict", wheel)
    tool("auditwheel", "repair", "-w", folder / "wheelhouse", wheel)
    (folder / "libgeometry.so").unlink()
    plain = user.venv("repaired", *folder.glob("wheelhouse/*manylinux*.whl"))
    assert user.evaluate(plain, "import geometry as g; print(g.distance(g.Point(), g.Point(3, 4)))") == "5.0"


@pytest.mark.parametrize(
    ("example", "package", "expression", "expected"),
    [
        ("scikit-build-core", "shapes", "m.Polygon(4, 2.5).perimeter(), m.max_sides", "10.0 12"),
        ("setuptools", "stats", "m.mean([1, 2, 6])", "3.0"),
    ],
)
def test_other_backends(user, programs, wheel, example, package, expression, expected):
    folder = user.folder(example, example=example)
    user.run("sed", "-i", f"s|file:///path/to/ferrule|{wheel.as_uri()}|", "pyproject.toml", cwd=folder)
    user.run(programs / "uv", "build", "--python", programs / "python", cwd=folder)
    [built] = folder.glob("dist/*.whl")
    with zipfile.ZipFile(built) as archive:
        assert {f"{package}/_core.pyi", f"{package}/py.typed"} <= set(archive.namelist())
    assert user.evaluate(user.venv(example, built), f"import {package} as m; print({expression})") == expected
