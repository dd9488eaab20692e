"""How long real libraries with thousands of names take to import."""

from pathlib import Path

from building import build_with_ferrule, module_path
from compare_builds import import_milliseconds


def compare_imports(folder: Path, _rounds: int) -> None:
    gsl_headers = sorted(Path("/usr/include/gsl").glob("gsl_*.h"))
    libraries: dict[str, list[object]] = {"sqlite": ["sqlite3.h", "-lsqlite3"], "gsl": [*gsl_headers, "--pkg", "gsl"]}
    print("| Library | Names | Module, KiB | Import, ms | With one function bound, ms |\n|---|--:|--:|--:|--:|")
    for name, inputs in libraries.items():
        module = build_with_ferrule(folder, f"whole_{name}", *inputs)
        one = {"sqlite": "sqlite3_sleep", "gsl": "gsl_hypot"}[name]
        build_with_ferrule(folder, f"bare_{name}", *inputs, "--only", one)
        whole, bare = import_milliseconds(folder, [f"whole_{name}", f"bare_{name}"])
        size = module_path(folder, f"whole_{name}").stat().st_size / 1024
        print(f"| {name} | {len(vars(module)):,} | {size:,.0f} | {whole:.1f} | {bare:.1f} |", flush=True)
