"""The benchmark's library as each tool binds it."""

from pathlib import Path
from typing import Any

import building
from building import CALLS, CC, CXX, run
from foreign_calls import with_cffi, with_ctypes

FLOOR = "C API"


def with_ferrule(folder: Path, name: str, *options: str) -> dict[str, Any]:
    c_part = building.build_with_ferrule(folder, name, CALLS / "ferrule.toml", *options)
    cpp_part = building.build_with_ferrule(folder, f"{name}_cpp", CALLS / "library_cpp.hpp", *options)
    return {**vars(cpp_part), **vars(c_part)}


def build_candidates(folder: Path) -> dict[str, dict[str, Any]]:
    """The names that each offers. ferrule comes first."""
    run(*CC, "-O2", "-fPIC", "-c", CALLS / "library.c", "-o", folder / "library.o")
    run(*CXX, "-O2", "-shared", "-fPIC", CALLS / "library_cpp.cpp", folder / "library.o", "-o", folder / "libcalls.so")
    linking = [f"-L{folder}", "-lcalls"]
    return {
        "ferrule": with_ferrule(folder, "with_ferrule", *linking),
        "ferrule --abi3": with_ferrule(folder, "with_abi3", "--abi3", *linking),
        FLOOR: vars(building.link_peer(folder, "by_hand", CXX, CALLS / "by_hand.cpp", "-lcalls")),
        "Cython": vars(building.build_with_cython(folder, CALLS / "with_cython.pyx", "-lcalls")),
        "nanobind": vars(building.build_with_nanobind(folder, CALLS / "with_nanobind.cpp", "-lcalls")),
        "SWIG": vars(building.build_with_swig(folder, CALLS / "with_swig.i", "-lcalls")),
        "pybind11": vars(building.build_with_pybind11(folder, CALLS / "with_pybind11.cpp", "-lcalls")),
        "cffi": vars(with_cffi(folder)),
        "ctypes": vars(with_ctypes(folder)),
    }
