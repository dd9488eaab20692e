"""Linear algebra for a Node program."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


def normalise(vector: Array) -> None:
    """Scales the vector to a length of one, in place."""
    vector /= np.linalg.norm(vector)


def solve(matrix: Array, right: Array) -> Array:
    return np.asarray(np.linalg.solve(matrix, right), np.float64)
