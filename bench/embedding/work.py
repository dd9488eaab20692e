"""Functions that do next to nothing, so that the call is what is timed."""

import numpy as np
from numpy.typing import NDArray


def add(a: float, b: float) -> float:
    return a + b


def count(values: NDArray[np.float64]) -> int:
    return len(values)


def copy(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return values.copy()


def echo(text: str) -> str:
    return text
