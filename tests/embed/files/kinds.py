"""Every kind of value. A comment must survive */ and /* and ??/ and a final backslash \\"""

from __future__ import annotations

import enum
import functools
import gc
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Final, Literal, NamedTuple, NewType, Optional, TypedDict

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Matrix = NDArray[np.float64]

Metres = NewType("Metres", float)
kept = []


class Colour(enum.Enum):
    """Größe und Farbe."""

    RED = 1
    BLUE = -4


class Mode(str, enum.Enum):
    FAST = "fast"
    EXACT = "exact"


class Access(enum.Flag):
    READ = 1
    WRITE = 2


@dataclass(frozen=True)
class Point:
    x: float
    y: float

    def norm(self) -> float:
        return abs(complex(self.x, self.y))


@dataclass(kw_only=True)
class Route:
    name: str
    start: Point
    stops: list[Point]
    tags: list[str]
    limit: int | None
    is_open: bool
    colour: Colour
    length: int = field(init=False)

    def __post_init__(self):
        self.length = len(self.stops)


class Span(NamedTuple):
    low: int
    high: int


class Row(TypedDict):
    label: str
    weight: np.float32


@dataclass
class Node:
    value: int
    next: Node | None = None


class Counter:
    """Counts."""

    alive = 0
    label: str

    def __init__(self, start: int = 0):
        self.total, self.label = start, "counter"
        Counter.alive += 1

    def __del__(self):
        Counter.alive -= 1

    def add(self, amount: int, *, times: int = 1) -> int:
        self.total += amount * times
        return self.total

    @property
    def value(self) -> int:
        return self.total

    @value.setter
    def value(self, total):
        self.total = total

    @staticmethod
    def living() -> int:
        return Counter.alive

    @classmethod
    def many(cls, count: int) -> list[Counter]:
        return [cls(start) for start in range(count)]

    def __len__(self) -> int:
        return 7


class Doubler(Counter):
    def add(self, amount: int, *, times: int = 1) -> int:
        return super().add(2 * amount, times=times)


def scalars(a: int, b: Metres, c: bool, /, d: np.uint8, *, e: complex) -> tuple[int, float, bool, np.int16, complex]:
    assert type(d) is np.uint8
    return a + 1, b / 2, not c, -int(d), e * 1j


def shout(text: str, suffix: Literal["!", "?"] = "!") -> str:
    return text.upper() + suffix


def reverse(data: bytes) -> bytes:
    return data[::-1]


def lengths(words: Sequence[str]) -> list[int]:
    return [len(word) for word in words]


def split(text: str) -> Iterator[str]:
    yield from text.split()


def transpose(rows: list[list[float]]) -> list[list[float]]:
    return list(zip(*rows, strict=True))


def invert(table: dict[str, int]) -> dict[int, str]:
    return {number: word for word, number in table.items()}


def maybe(number: Optional[int], text: str | None = None) -> tuple[float | None, str | None]:  # noqa: UP045
    return None if number is None else number / 2, text


def holes(values: list[int | None] | None) -> list[int | None] | None:
    return values and values[::-1]


def suffix(path: Path) -> Path:
    return path.with_suffix(".c")


def paint(colour: Colour, mode: Mode, access: Access = Access.READ) -> tuple[Colour, Mode, Access]:
    return Colour.BLUE if colour is Colour.RED else Colour.RED, Mode.EXACT if mode == "fast" else Mode.FAST, ~access


def go_back(route: Route) -> Route:
    changes = {"name": route.name[::-1], "stops": route.stops[::-1], "tags": [*route.tags, "back"]}
    return Route(**changes, start=route.stops[-1], limit=route.limit, is_open=not route.is_open, colour=route.colour)


def widen(span: Span, row: Row) -> tuple[Span, Row]:
    return Span(span.low - 1, span.high + 1), {"label": row["label"] * 2, "weight": row["weight"] * 2}


def total(counter: Counter) -> int:
    return counter.total


def scale(matrix: Matrix, factor: float) -> None:
    matrix *= factor


def address(values: Final[NDArray[np.int32]]) -> np.uint64:
    return values.ctypes.data


def transposed(matrix: Annotated[Matrix, "const"]) -> Matrix:
    return matrix.T


def spectrum(values: np.ndarray[tuple[int], np.dtype[np.float32]]) -> tuple[NDArray[np.complex128], NDArray[np.bool_]]:
    return np.fft.fft(values), values > 1


def array_result(kind: str) -> Matrix:
    kept[:] = [np.ones(2)]
    made = {"int": np.arange(2, dtype=np.int32), "scalar": np.float64(4), "empty": np.zeros((0, 3)), "shared": kept[0]}
    return {**made, "complex": np.ones(2, complex), "list": [1.0]}[kind]


def overwrite(values: Final[Matrix], force: bool) -> None:
    if force:
        values.flags.writeable = True
    values[0] = 0


def keep(values: Matrix, how: str) -> str:
    cycle = [values]
    cycle.append(cycle)
    windows = np.lib.stride_tricks.sliding_window_view(values, 2)
    kept[:] = {
        "whole": [values],
        "windows": [windows],
        "memory": [memoryview(values)],
        "view": [{"part": values[1:]}],
        "cycle": [],
    }[how]
    return how


def kept_sum() -> float:
    return sum(kept[0]["part"]) if isinstance(kept[0], dict) else np.sum(kept[0].tolist())


def wrong(kind: str) -> tuple[Counter, list[str], int]:
    results = {"big": ([], 2**63), "float": ([], 1.5), "item": (["a", 2], 0), "nul": (["\0"], 0), "str": ("ab", 0)}
    return None if kind == "none" else (Counter(), *results.get(kind, ()))


def fail(kind: str, values: Matrix) -> None:
    raise {"exit": SystemExit(3), "interrupt": KeyboardInterrupt(), "odd": ValueError("é\0\udc80")}[kind]


@functools.lru_cache
def power(exponent: int) -> int:
    return 2**exponent


def blocks_in_use() -> int:
    gc.collect()
    return sys.getallocatedblocks()


def nap(seconds: float) -> None:
    time.sleep(seconds)


def größe(new: int, errno: int, int: int, result: int, xs: list[float], xs_count: int, frl_in: int) -> int:
    return new + errno + int + result + len(xs) + xs_count + frl_in


def delete(function: int) -> int:
    return -function


def release() -> int:
    return 5
