"""Statistics for a C program."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Samples = Annotated[NDArray[np.float64], "const"]


@dataclass
class Line:
    slope: float
    intercept: float


def fit(x: Samples, y: Samples) -> Line:
    """The least-squares line through the points."""
    if len(x) < 2:
        raise ValueError("a line needs two points")
    slope, intercept = np.polyfit(x, y, 1)
    return Line(slope, intercept)
