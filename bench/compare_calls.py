"""The cost of a call through ferrule, nanobind and Cython."""

from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from types import ModuleType
from typing import Any

import numpy as np
from building import build_candidates
from timing import best_times, make_timer


@dataclass(frozen=True)
class Case:
    name: str
    statement: str
    # True once the statement has run, if it did its work. It may repeat the call.
    check: str


CASES = [
    Case("no arguments", "nothing()", "nothing() is None"),
    Case("two ints", "add(1, 2)", "add(1, 2) == 3"),
    Case("three doubles", "blend(1.0, 3.0, 0.5)", "blend(1.0, 3.0, 0.5) == 2"),
    Case("keywords", "add_by_keyword(a=1, b=2)", "add_by_keyword(a=1, b=2) == 3"),
    Case("string", "text_length('hello, world')", "text_length('hello, world') == 12"),
    Case("construct", "Point(3.0, 4.0)", "Point(3.0, 4.0).y == 4"),
    Case("get a field", "point.x", "point.x == 3"),
    Case("set a field", "other.x = 7.0", "other.x == 7"),
    Case("method", "point.norm()", "point.norm() == 25"),
    Case("struct by value", "midpoint(point, other)", "midpoint(point, other).y == 5"),
    Case("small ndarray", "total(values)", "total(values) == 6"),
]


def names_for(module: ModuleType) -> dict[str, Any]:
    functions = ("nothing", "add", "blend", "text_length", "midpoint", "total", "Point")
    return {
        **{name: getattr(module, name) for name in functions},
        "add_by_keyword": getattr(module, "add_by_keyword", module.add),
        "point": module.Point(3.0, 4.0),
        "other": module.Point(5.0, 6.0),
        "values": np.arange(4.0),
    }


def measure(case: Case, candidates: dict[str, ModuleType], rounds: int) -> dict[str, float]:
    timers = {}
    for candidate, module in candidates.items():
        names = names_for(module)
        timers[candidate] = make_timer(case.statement, names)
        timers[candidate].timeit(1)
        if not eval(case.check, dict(names)):
            raise SystemExit(f"{candidate} gives a wrong result: {case.check}")
    return best_times(timers, rounds)


def compare_calls(folder: Path, rounds: int) -> None:
    candidates = build_candidates(folder)
    peers = list(candidates)[1:]
    print(f"| Call | ferrule, ns | {' | '.join(f'{peer} / ferrule' for peer in peers)} |")
    print(f"|---|{'--:|' * len(candidates)}")
    ratios: dict[str, list[float]] = {peer: [] for peer in peers}
    for case in CASES:
        times = measure(case, candidates, rounds)
        for peer in peers:
            ratios[peer].append(times[peer] / times["ferrule"])
        print(f"| {case.name} | {times['ferrule']:.1f} | {' | '.join(f'{ratios[peer][-1]:.2f}' for peer in peers)} |")
    print(f"| geometric mean | | {' | '.join(f'{geometric_mean(ratios[peer]):.2f}' for peer in peers)} |")
