"""Times statements against each other, so that noise and drift fall on all alike."""

import timeit
from collections.abc import Mapping
from typing import Any

# Repeating the statement inside the loop makes the loop's own cost negligible.
UNROLL = 20
SAMPLE_SECONDS = 0.002


def make_timer(statement: str, names: Mapping[str, Any]) -> timeit.Timer:
    """The names become local variables, so looking one up costs next to nothing."""
    setup = "\n".join(f"{name} = given[{name!r}]" for name in names)
    return timeit.Timer("\n".join([statement] * UNROLL), setup, globals={"given": names})


def best_times(timers: Mapping[str, timeit.Timer], rounds: int) -> dict[str, float]:
    """Nanoseconds for one statement: the least of many short samples, taken in turns."""
    loops = {name: max(1, int(SAMPLE_SECONDS / (min(timer.repeat(3, 20)) / 20))) for name, timer in timers.items()}
    best = dict.fromkeys(timers, float("inf"))
    for _ in range(rounds):
        for name, timer in timers.items():
            best[name] = min(best[name], timer.timeit(loops[name]) / (loops[name] * UNROLL) * 1e9)
    return best
