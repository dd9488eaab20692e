"""Calls from C++ to Python, through `ferrule embed` and through pybind11's embedding."""

import subprocess
import sys
import sysconfig
from pathlib import Path

import pybind11
from building import CLI, CXX, HERE, run


def compare_embedding(folder: Path, rounds: int) -> None:
    sources, host = HERE / "embedding", folder / "embedding-host"
    run("node", CLI, "embed", sources / "work.py", "--python", sys.executable, "-o", folder)
    includes = [f"-I{each}" for each in (folder, pybind11.get_include(), sysconfig.get_path("include"))]
    python_folder, version = sysconfig.get_config_vars("LIBDIR", "LDVERSION")
    libraries = [f"{option}{each}" for each in (folder, python_folder) for option in ("-L", "-Wl,-rpath,")]
    flags = ["-std=c++17", "-O3", "-DNDEBUG", "-fno-plt", "-fvisibility=hidden", *includes]
    run(*CXX, *flags, sources / "host.cpp", *libraries, "-lwork", f"-lpython{version}", "-o", host)
    print("| Nanoseconds for a call | ferrule | pybind11 | ferrule, GIL held | pybind11, GIL held |")
    print("|---|--:|--:|--:|--:|", flush=True)
    subprocess.run([host, str(rounds)], check=True)
