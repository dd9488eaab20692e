"""Builds the benchmark's modules, each the way that its tool recommends for speed."""

import importlib
import os
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path
from types import ModuleType

import nanobind

HERE = Path(__file__).resolve().parent
CLI = HERE.parent / "dist" / "cli" / "main.js"
CALLS = HERE / "calls"
CC = shlex.split(os.environ.get("CC", "cc"))
CXX = shlex.split(os.environ.get("CXX", "c++"))
EXTENSION_FLAGS = [
    "-O3",
    "-DNDEBUG",
    "-shared",
    "-fPIC",
    "-fno-plt",
    "-fno-stack-protector",
    "-fno-strict-aliasing",
    "-fvisibility=hidden",
    f"-I{sysconfig.get_path('include')}",
    f"-I{CALLS}",
]


def run(*argv: object) -> None:
    subprocess.run([str(word) for word in argv], check=True, stdout=subprocess.DEVNULL)


def load(folder: Path, name: str) -> ModuleType:
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))
    importlib.invalidate_caches()
    return importlib.import_module(name)


def build_with_ferrule(folder: Path, name: str, *inputs: object) -> ModuleType:
    run("node", CLI, "build", *inputs, "-m", name, "--python", sys.executable, "-o", folder)
    return load(folder, name)


def link_peer(folder: Path, name: str, compiler: list[str], *inputs: object) -> ModuleType:
    output = folder / f"{name}{sysconfig.get_config_var('EXT_SUFFIX')}"
    run(*compiler, *EXTENSION_FLAGS, *inputs, f"-L{folder}", "-lcalls", f"-Wl,-rpath,{folder}", "-o", output)
    return load(folder, name)


def build_with_nanobind(folder: Path) -> ModuleType:
    root = Path(nanobind.include_dir()).parent
    includes = [f"-I{root / 'include'}", f"-I{root / 'ext' / 'robin_map' / 'include'}"]
    sources = [CALLS / "with_nanobind.cpp", root / "src" / "nb_combined.cpp"]
    return link_peer(folder, "with_nanobind", CXX, "-std=c++17", "-DNB_COMPACT_ASSERTIONS", *includes, *sources)


def build_with_cython(folder: Path) -> ModuleType:
    source = folder / "with_cython.c"
    run(sys.executable, "-m", "cython", CALLS / "with_cython.pyx", "-o", source)
    return link_peer(folder, "with_cython", CC, source)


def build_candidates(folder: Path) -> dict[str, ModuleType]:
    """ferrule comes first, with its defaults and no configuration."""
    run(*CC, "-O2", "-shared", "-fPIC", CALLS / "library.c", "-o", folder / "libcalls.so")
    return {
        "ferrule": build_with_ferrule(folder, "with_ferrule", CALLS / "library.h", f"-L{folder}", "-lcalls"),
        "nanobind": build_with_nanobind(folder),
        "Cython": build_with_cython(folder),
    }
