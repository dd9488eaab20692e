"""Hides a library's annotations from ferrule, and counts how many of their facts it works out all the same.

python bench/accuracy/measure.py names|bodies|prose [-v] [LIBRARY...]
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stated import Fact, facts_in, hidden

ROOT = Path(__file__).resolve().parents[2]
CODE = {".c", ".h", ".cc", ".hh"}
KINDS = ["owned", "borrowed", "taken", "length", "output", "nullable"]


@dataclass(frozen=True)
class Library:
    """One whose development package is installed."""

    pkg_config: str
    header: str
    source_package: str
    source_folder: str


LIBRARIES = {
    "glib": Library("glib-2.0", "glib.h", "glib2.0", "glib"),
    "graphene": Library("graphene-1.0", "graphene.h", "graphene", "."),
    "json-glib": Library("json-glib-1.0", "json-glib/json-glib.h", "json-glib", "json-glib"),
}


def output_of(*argv: str | Path) -> str:
    done = subprocess.run(argv, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{argv[0]} failed:\n{done.stderr}")
    return done.stdout


def sources_of(library: Library) -> dict[Path, str]:
    cache = output_of(sys.executable, ROOT / "tests/libraries/debian_sources.py", library.source_package).strip()
    folder = Path(cache, library.source_package, library.source_folder)
    paths = [path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.suffix in CODE]
    return {path: (folder / path).read_text("latin-1") for path in paths if "tests" not in path.parts}


def inspected(library: Library, sources: dict[Path, str], given: str) -> dict[str, Any]:
    """ferrule's report on each function that it binds. The installed headers are copied, to hide their comments too."""
    includes = Path(output_of("pkg-config", "--variable=includedir", library.pkg_config).strip(), library.pkg_config)
    headers = {path.relative_to(includes): path.read_text("latin-1") for path in includes.rglob("*.h")}
    with tempfile.TemporaryDirectory() as name:
        include, source = Path(name, "include"), Path(name, "source", library.source_folder)
        for folder, files in (include, headers), (source, sources):
            for path, code in files.items():
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_text(hidden(code, keeps_prose=given == "prose"), "latin-1")
        options = [f"-I{include}", "--pkg", library.pkg_config, *([] if given == "names" else [f"--read={source}"])]
        report = output_of("node", ROOT / "dist/cli/main.js", "inspect", "--json", include / library.header, *options)
    return {each["name"]: each for each in json.loads(report)["declarations"] if each.get("safety")}


def verdict(fact: Fact, report: dict[str, Any]) -> str:
    """`right`, `missed`, or `wrong` if the module acts against the fact."""
    decisions = [each for each in report["decisions"] if each["target"].split(".")[-1] == fact.value]
    said = {each["key"]: each["value"] for each in reversed(decisions)}
    if fact.kind == "borrowed":
        return "wrong" if said.get("free") else "right"
    if fact.kind == "length" and said.get("shape"):
        return "right" if re.search(rf"\b{fact.detail}\b", str(said["shape"])) else "wrong"
    if fact.kind == "output" and said.get("dir"):
        return "right" if said["dir"] == fact.detail else "wrong" if said["dir"] == "out" else "missed"
    keys = {"owned": ["free"], "taken": ["consumed", "adopted-by"], "nullable": ["nullable"]}.get(fact.kind, [])
    return "right" if any(said.get(key) for key in keys) else "missed"


def measure(name: str, given: str, lists_misses: bool) -> None:
    sources, start = sources_of(LIBRARIES[name]), os.times()
    reports = inspected(LIBRARIES[name], sources, given)
    seconds = sum(os.times()[2:4]) - sum(start[2:4])
    facts = {fact for code in sources.values() for fact in facts_in(code) if fact.function in reports}
    verdicts = {fact: verdict(fact, reports[fact.function]) for fact in sorted(facts, key=str)}
    right = Counter(fact.kind for fact, each in verdicts.items() if each == "right")
    total = Counter(fact.kind for fact in facts)
    shares = ", ".join(f"{kind} {right[kind]}/{total[kind]}" for kind in KINDS)
    print(f"{name}, from {given}: {shares}; {list(verdicts.values()).count('wrong')} wrong; {seconds:.0f} s")
    for fact, each in verdicts.items():
        if each == "wrong" or (lists_misses and each == "missed"):
            print(f"  {each}: {fact.kind} {fact.detail} of {fact.function}, {fact.value}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("given", choices=["names", "bodies", "prose"])
    parser.add_argument("libraries", nargs="*", help=", ".join(LIBRARIES))
    parser.add_argument("-v", action="store_true", help="list each fact that is missed")
    options = parser.parse_intermixed_args()
    for name in options.libraries or LIBRARIES:
        measure(name, options.given, options.v)


if __name__ == "__main__":
    main()
