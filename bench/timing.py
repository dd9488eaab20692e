"""Times statements against each other, so that noise and drift fall on all alike."""

import resource
import time
import timeit
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

# Repeating the statement inside the loop makes the loop's own cost negligible.
UNROLL = 20
SAMPLE_SECONDS = 0.002


def make_timer(statement: str, names: Mapping[str, Any], unroll: int = UNROLL) -> timeit.Timer:
    """The names become local variables, so looking one up costs next to nothing."""
    setup = "\n".join(f"{name} = given[{name!r}]" for name in names)
    return timeit.Timer("\n".join([statement] * unroll), setup, globals={"given": names})


def best_times(timers: Mapping[str, timeit.Timer], rounds: int, unroll: int = UNROLL) -> dict[str, float]:
    """Nanoseconds for one statement: the least of many short samples, taken in turns."""
    loops = {name: max(1, int(SAMPLE_SECONDS / min(timer.repeat(5, 1)))) for name, timer in timers.items()}
    best = dict.fromkeys(timers, float("inf"))
    for _ in range(rounds):
        for name, timer in timers.items():
            best[name] = min(best[name], timer.timeit(loops[name]) / (loops[name] * unroll) * 1e9)
    return best


class Seconds(NamedTuple):
    elapsed: float
    processor: float


def measure_command(start: Callable[[], object]) -> Seconds:
    """For work that other processes do."""

    def now() -> Seconds:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return Seconds(time.perf_counter(), usage.ru_utime + usage.ru_stime)

    before = now()
    start()
    after = now()
    return Seconds(after.elapsed - before.elapsed, after.processor - before.processor)
