"""`vectorize` against a plain C loop, and on two threads."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from building import HERE, build_with_ferrule
from timing import best_times, make_timer

STATEMENTS = {
    "vectorised": "m.light(x, out=y)",
    "C loop": "m.light_loop(x, y)",
    "one thread": "m.heavy(x, out=y)",
    "two threads": "m.heavy(x, out=y, threads=2)",
    # What the machine allows: its two cores may share more than memory.
    "one C loop": "m.heavy_loop(x, y)",
    "two C loops": "list(pool.map(m.heavy_loop, x.reshape(2, -1), y.reshape(2, -1)))",
}


def compare_loops(folder: Path, rounds: int) -> None:
    module = build_with_ferrule(folder, "kernels", HERE / "loops" / "ferrule.toml")
    x, y = np.linspace(0, 1, 1_000_000), np.zeros(1_000_000)
    expected = {"light": 2 * x + 1, "heavy": np.sin(np.sin(np.sin(np.sin(x) + 1) + 1) + 1) + 1}
    names = {"m": module, "x": x, "y": y, "pool": ThreadPoolExecutor(2)}
    timers = {name: make_timer(text, names, unroll=1) for name, text in STATEMENTS.items()}
    for name, timer in timers.items():
        y[:] = 0
        timer.timeit(1)
        if not np.allclose(y, expected["light" if "light" in STATEMENTS[name] else "heavy"]):
            raise SystemExit(f"{name} gives a wrong result")
    times = {name: time / 1e6 for name, time in best_times(timers, rounds // 4 + 1, unroll=1).items()}
    print("| A million doubles | ms | Ratio |\n|---|--:|--:|")
    for name, own, other in (
        ("a light function, against a C loop", "vectorised", "C loop"),
        ("a heavy one on one thread, against two", "one thread", "two threads"),
        ("the same for plain C loops", "one C loop", "two C loops"),
    ):
        print(f"| {name} | {times[own]:.2f} | {times[own] / times[other]:.2f} |")
