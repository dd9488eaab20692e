"""Runs the benchmarks, and prints their results as Markdown tables."""

import argparse
import platform
import shutil
import tempfile
from importlib.metadata import version
from pathlib import Path

from compare_builds import compare_builds
from compare_calls import compare_calls
from compare_cpp_builds import compare_cpp_builds
from compare_embedding import compare_embedding
from compare_imports import compare_imports
from compare_loops import compare_loops
from compare_sizes import compare_sizes

BENCHMARKS = {
    "calls": compare_calls,
    "builds": compare_builds,
    "loops": compare_loops,
    "sizes": compare_sizes,
    "cpp-builds": compare_cpp_builds,
    "imports": compare_imports,
    "embedding": compare_embedding,
}
# These need Debian's libtinyxml2-dev, libsqlite3-dev and libgsl-dev.
NEEDED_HEADERS = {"cpp-builds": ["tinyxml2.h"], "imports": ["sqlite3.h", "gsl/gsl_math.h"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=BENCHMARKS, action="append", help="run this benchmark; may be repeated")
    parser.add_argument("--rounds", type=int, default=200, help="samples of each candidate (default: %(default)s)")
    parser.add_argument("--chart", type=Path, help="where to put the chart of the calls, as SVG")
    options = parser.parse_args()

    packages = ", ".join(
        f"{name} {version(name)}" for name in ("Cython", "nanobind", "swig", "pybind11", "cffi", "numpy")
    )
    print(f"CPython {platform.python_version()} on {platform.machine()}; {packages}")
    with tempfile.TemporaryDirectory(prefix="ferrule-bench-") as folder:
        for name in options.only or BENCHMARKS:
            print()
            missing = [each for each in NEEDED_HEADERS.get(name, []) if not Path("/usr/include", each).exists()]
            if missing:
                print(f"SKIPPED {name}: {' and '.join(missing)} not installed")
                continue
            BENCHMARKS[name](Path(folder), options.rounds)
            if name == "calls" and options.chart:
                shutil.copy(Path(folder, "calls.svg"), options.chart)


if __name__ == "__main__":
    main()
