"""The cost of a call through ferrule, through the other tools, and through the C API by hand."""

from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from timeit import Timer
from typing import Any

import numpy as np
from candidates import build_candidates
from chart import draw_chart
from timing import best_times, make_timer


@dataclass(frozen=True)
class Case:
    name: str
    statement: str
    # True once the statement has run, if it did its work. It may repeat the call.
    check: str
    # What a tool has to offer to take part.
    needs: str = "add"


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
    Case("small ndarray in", "total(values)", "total(values) == 6"),
    Case("adopted ndarray out", "ramp(4)", "ramp(4).tolist() == [0, 1, 2, 3]"),
    Case("list of 100 to `vector`", "sum_vector(numbers)", "sum_vector(numbers) == 4950"),
    Case("1,000 callbacks", "sum_each(1000, term)", "sum_each(1000, term) == 499500"),
]
EXTRA_CASES = [
    Case("a handle's life", "counter_new()", "counter_new().bump() == 1", "counter_new"),
    Case("a handle's method", "counter.bump()", "counter.bump() == -1 + counter.bump()", "counter_new"),
    Case("overloaded C++ call", "describe(1.5)", "[describe(x) for x in ('a', 1, 1.5)] == [1, 2, 3]", "describe"),
    Case("virtual override", "area_of(square)", "area_of(square) == 4", "area_of"),
]


def names_for(offered: dict[str, Any]) -> dict[str, Any]:
    names = {"add_by_keyword": offered["add"], **{key: each for key, each in offered.items() if key.isidentifier()}}
    names |= {"point": names["Point"](3.0, 4.0), "other": names["Point"](5.0, 6.0), "values": np.arange(4.0)}
    names |= {"numbers": [float(number) for number in range(100)], "term": lambda x: x}
    if "address_of" in names:
        names["address"] = names["address_of"](names["point"])
    if "area_of" in names:
        names["square"] = type("Square", (names["Shape"],), {"area": lambda self: 4.0})()
        names["counter"] = names["counter_new"]()
    return names


def checked_timers(case: Case, candidates: dict[str, dict[str, Any]]) -> dict[str, Timer]:
    timers = {}
    for candidate, offered in candidates.items():
        if case.needs not in offered:
            continue
        names = names_for(offered)
        # A tool with no methods calls the function.
        method = "point_norm(address)" if "address" in names else "point.norm()"
        statement, check = (text.replace("point.norm()", method) for text in (case.statement, case.check))
        timers[candidate] = make_timer(statement, {key: each for key, each in names.items() if key in statement})
        timers[candidate].timeit(1)
        if not eval(check, dict(names)):
            raise SystemExit(f"{candidate} gives a wrong result: {check}")
    return timers


def print_row(name: str, times: dict[str, float], peers: list[str]) -> None:
    ratios = [f"{times[peer] / times['ferrule']:.2f}" if peer in times else "" for peer in peers]
    print(f"| {name} | {times['ferrule']:.1f} | {' | '.join(ratios)} |", flush=True)


def compare_calls(folder: Path, rounds: int) -> None:
    candidates = build_candidates(folder)
    peers = list(candidates)[1:]
    print(f"| Call | ferrule, ns | {' | '.join(peers)} |\n|---|{'--:|' * len(candidates)}")
    # All cases take turns too, so that a busy spell on the machine cannot cover every sample of one.
    timers = {case.name: checked_timers(case, candidates) for case in CASES + EXTRA_CASES}
    best = best_times({f"{case}/{tool}": each for case, own in timers.items() for tool, each in own.items()}, rounds)
    rows = {case: {tool: best[f"{case}/{tool}"] for tool in own} for case, own in timers.items()}
    means = {tool: geometric_mean(rows[case.name][tool] for case in CASES) for tool in candidates}
    for case in CASES:
        print_row(case.name, rows[case.name], peers)
    print_row("**geometric mean**", means, peers)
    for case in EXTRA_CASES:
        print_row(case.name, rows[case.name], peers)
    draw_chart(means, folder / "calls.svg")
