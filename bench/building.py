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
import numpy as np
import pybind11

HERE = Path(__file__).resolve().parent
CLI = HERE.parent / "dist" / "cli" / "main.js"
CALLS = HERE / "calls"
CC = shlex.split(os.environ.get("CC", "cc"))
CXX = shlex.split(os.environ.get("CXX", "c++"))
EXTENSION_FLAGS = [
    "-O3",
    "-DNDEBUG",
    "-shared",
    "-s",
    "-fPIC",
    "-fno-plt",
    "-fno-stack-protector",
    "-fno-strict-aliasing",
    "-fvisibility=hidden",
    f"-I{sysconfig.get_path('include')}",
    f"-I{np.get_include()}",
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


def module_path(folder: Path, name: str) -> Path:
    return folder / f"{name}{sysconfig.get_config_var('EXT_SUFFIX')}"


def link_peer(folder: Path, name: str, compiler: list[str], *inputs: object) -> ModuleType:
    search = [f"-I{folder}", f"-L{folder}", f"-Wl,-rpath,{folder}"]
    run(*compiler, *EXTENSION_FLAGS, *search, *inputs, "-o", module_path(folder, name))
    return load(folder, name)


def build_with_nanobind(folder: Path, source: Path, library: str, optimisation: str = "-O3") -> ModuleType:
    """As nanobind's own CMake function does it, the runtime is always optimised for speed."""
    root = Path(nanobind.include_dir()).parent
    flags = ["-std=c++17", "-DNB_COMPACT_ASSERTIONS", "-ffunction-sections", "-fdata-sections"]
    flags += [f"-I{root / 'include'}", f"-I{root / 'ext' / 'robin_map' / 'include'}"]
    # Two modules may bind the same types.
    flags.append(f"-DNB_DOMAIN={source.stem}")
    runtime = folder / "nanobind.o"
    run(*CXX, *EXTENSION_FLAGS, *flags, "-c", root / "src" / "nb_combined.cpp", "-o", runtime)
    return link_peer(folder, source.stem, CXX, *flags, optimisation, source, runtime, "-Wl,--gc-sections", library)


def build_with_cython(folder: Path, source: Path, library: str, optimisation: str = "-O3") -> ModuleType:
    is_cpp = "language=c++" in source.read_text()
    generated = folder / f"{source.stem}.{'cpp' if is_cpp else 'c'}"
    run(sys.executable, "-m", "cython", *(["--cplus"] if is_cpp else []), source, "-o", generated)
    return link_peer(folder, source.stem, CXX if is_cpp else CC, optimisation, generated, library)


def build_with_pybind11(folder: Path, source: Path, library: str, optimisation: str = "-O3") -> ModuleType:
    return link_peer(
        folder, source.stem, CXX, "-std=c++17", optimisation, f"-I{pybind11.get_include()}", source, library
    )


def build_with_swig(folder: Path, source: Path, library: str) -> ModuleType:
    generated = folder / f"{source.stem}.cpp"
    swig = Path(sys.executable).with_name("swig")
    run(swig, "-python", "-c++", "-builtin", "-O", "-w302", f"-I{CALLS}", "-outdir", folder, "-o", generated, source)
    return link_peer(folder, f"_{source.stem}", CXX, generated, library)
