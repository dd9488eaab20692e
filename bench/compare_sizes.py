"""Whether a 1 GB array crosses as fast as a small one, and with no memory added."""

import resource
from pathlib import Path
from typing import Any

import numpy as np
from building import HERE, build_with_ferrule
from timing import best_times, make_timer

COUNTS = {"small": 8, "large": 2**30 // 8}

STATEMENTS = {
    "ndarray in": "first(values)",
    "ndarray in, writable": "clear_first(values)",
    "buffer in": "first(view)",
    "DLPack in": "first(tensor)",
    "adopted ndarray out": "take(count)",
}


class Tensor:
    """Offers DLPack and nothing else."""

    def __init__(self, values: Any) -> None:  # noqa: ANN401
        self.__dlpack__ = values.__dlpack__
        self.__dlpack_device__ = values.__dlpack_device__


def peak_mebibytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def compare_sizes(folder: Path, rounds: int) -> None:
    blocks = build_with_ferrule(folder, "blocks", HERE / "arrays" / "ferrule.toml")
    blocks.reserve(COUNTS["large"])
    whole = blocks.take(COUNTS["large"])
    if whole.nbytes != 2**30 or blocks.first(Tensor(whole)) != 1 or not np.shares_memory(whole, blocks.take(1)):
        raise SystemExit("the large array did not cross in place")
    functions = {name: getattr(blocks, name) for name in ("first", "clear_first", "take")}
    arrays = {size: whole[:count] for size, count in COUNTS.items()}
    names = {
        size: {**functions, "count": len(values), "values": values, "view": values.data, "tensor": Tensor(values)}
        for size, values in arrays.items()
    }

    print("| Crossing | 64 bytes, ns | 1 GiB / 64 bytes | Peak memory added, MiB |\n|---|--:|--:|--:|")
    for label, statement in STATEMENTS.items():
        before = peak_mebibytes()
        times = best_times({size: make_timer(statement, names[size]) for size in COUNTS}, rounds)
        ratio = times["large"] / times["small"]
        print(f"| {label} | {times['small']:.0f} | {ratio:.2f} | {peak_mebibytes() - before:.1f} |")
