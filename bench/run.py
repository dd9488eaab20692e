"""Runs the benchmarks, and prints their results as Markdown tables."""

import argparse
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

from compare_builds import compare_builds
from compare_calls import compare_calls
from compare_sizes import compare_sizes

BENCHMARKS = {"calls": compare_calls, "sizes": compare_sizes, "builds": compare_builds}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=BENCHMARKS, help="run one benchmark")
    parser.add_argument("--rounds", type=int, default=200, help="samples of each candidate (default: %(default)s)")
    options = parser.parse_args()

    packages = ", ".join(f"{name} {version(name)}" for name in ("nanobind", "Cython", "pybind11", "numpy"))
    print(f"CPython {platform.python_version()} on {platform.machine()}; {packages}")
    with tempfile.TemporaryDirectory(prefix="ferrule-bench-") as folder:
        for name, benchmark in BENCHMARKS.items():
            if options.only in (None, name):
                print()
                benchmark(Path(folder), options.rounds)


if __name__ == "__main__":
    main()
