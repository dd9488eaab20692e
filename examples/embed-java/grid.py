"""Matrices for a Java program."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray


def inverse(matrix: Annotated[NDArray[np.float64], "const"]) -> NDArray[np.float64]:
    return np.asarray(np.linalg.inv(matrix), np.float64)
