"""Building a library of 500 functions, the module that results, and how ferrule copes with ten times as many."""

import os
import subprocess
import sys
from pathlib import Path
from types import ModuleType

from building import CLI, build_with_cython, build_with_nanobind, load, module_path, run
from synthetic import Library
from timing import best_times, make_timer, measure_command

# Peak memory is that of the largest process, which only a new parent can tell apart from earlier ones.
PEAK = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True, stdout=s.DEVNULL);"
PEAK += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss / 1024)"


def ferrule_command(library: Library) -> list[str]:
    inputs = [library.header, f"-L{library.folder}", library.flag, "-o", library.folder]
    return ["node", str(CLI), "build", "--python", sys.executable, *map(str, inputs)]


def build_cold(library: Library) -> float:
    """With a cache that has only libclang, so the runtime is compiled too. Gives the peak memory in MiB."""
    usual = Path(
        os.environ.get("FERRULE_CACHE_DIR")
        or Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ferrule")
    )
    cache = library.folder / f"cache-{library.name}"
    cache.mkdir()
    for entry in usual.glob("libclang*"):
        (cache / entry.name).symlink_to(entry)
    environment = {**os.environ, "FERRULE_CACHE_DIR": str(cache)}
    return float(subprocess.check_output([sys.executable, "-c", PEAK, *ferrule_command(library)], env=environment))


def import_milliseconds(folder: Path, names: list[str], rounds: int = 30) -> list[float]:
    """Each in a new interpreter, with what it imports in turn."""
    code = "import time; start = time.perf_counter(); import {}; print(time.perf_counter() - start)"
    samples = [
        [float(subprocess.check_output([sys.executable, "-S", "-c", code.format(name)], cwd=folder)) for name in names]
        for _ in range(rounds)
    ]
    return [1000 * min(column) for column in zip(*samples, strict=True)]


def time_rotation(library: Library, modules: dict[str, ModuleType], rounds: int) -> dict[str, float]:
    calls = [f"{each.name}({each.arguments})" for each in library.functions]
    timers = {}
    for tool, module in modules.items():
        names = {each.name: getattr(module, each.name) for each in library.functions}
        names |= {name.lower(): getattr(module, name)(1, 2, 3, 4) for name in library.structs}
        if eval(f"[{', '.join(calls)}]", dict(names)) != [each.expected for each in library.functions]:
            raise SystemExit(f"{tool} gives wrong results")
        timers[tool] = make_timer("\n".join(calls), names, unroll=1)
    return {tool: time / len(calls) for tool, time in best_times(timers, rounds, unroll=1).items()}


def print_row(name: str, values: list[float], digits: int = 1) -> None:
    own, *peers = values
    print(f"| {name} | {own:.{digits}f} | {' | '.join(f'{peer / own:.2f}' for peer in peers)} |", flush=True)


def compare_builds(folder: Path, rounds: int) -> None:
    library = Library(folder, 500)
    run(*ferrule_command(library))  # installs libclang, if need be
    peaks: list[float] = []
    with_keywords, without = library.for_nanobind(has_keywords=True), library.for_nanobind(has_keywords=False)
    # Each peer gets the optimisation that its own build tools choose.
    builds = [
        measure_command(lambda: peaks.append(build_cold(library))),
        measure_command(lambda: build_with_nanobind(folder, with_keywords, library.flag, "-Os")),
        measure_command(lambda: build_with_nanobind(folder, without, library.flag, "-Os")),
        measure_command(lambda: build_with_cython(folder, library.for_cython(), library.flag, "-O2")),
    ]
    names = [library.name, with_keywords.stem, without.stem, f"{library.name}_cython"]
    modules = {name: load(folder, name) for name in names}
    print("| 500 functions, 50 structs | ferrule | nanobind | nanobind, no keywords | Cython |\n|---|--:|--:|--:|--:|")
    print_row("cold build, s", [each.elapsed for each in builds])
    print_row("the same in processor time, s", [each.processor for each in builds])
    print_row("module, KiB", [module_path(folder, name).stat().st_size / 1024 for name in names], 0)
    print_row("import, ms", import_milliseconds(folder, names), 2)
    print_row("a call, all 500 in rotation, ns", list(time_rotation(library, modules, rounds).values()))

    commands = [ferrule_command(library), ["node", "-e", "0"]]
    samples = [[measure_command(lambda argv=argv: run(*argv)).elapsed for argv in commands] for _ in range(30)]  # type: ignore[misc]
    rebuild, node = (min(column) for column in zip(*samples, strict=True))
    larger = Library(folder, 5000)
    large_build = measure_command(lambda: peaks.append(build_cold(larger)))
    print("\n| ferrule alone | Measured | Ratio |\n|---|--:|--:|")
    print(f"| rebuild with nothing changed, against `node -e 0` | {1000 * rebuild:.0f} ms | {rebuild / node:.1f} |")
    growth = large_build.elapsed / builds[0].elapsed
    print(f"| cold build of 5,000 functions, against 500 | {large_build.elapsed:.1f} s | {growth:.1f} |")
    print(f"| its largest process, against that of 500 | {peaks[1]:.0f} MiB | {peaks[1] / peaks[0]:.1f} |")
