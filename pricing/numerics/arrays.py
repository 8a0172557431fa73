"""The array types that the package passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Mask: TypeAlias = NDArray[np.bool_]
Integers: TypeAlias = NDArray[np.intp]
Numbers: TypeAlias = float | Floats
"""One number, or an array of them that broadcasts with the other inputs."""


def log_ratio(top: Any, bottom: Any) -> Any:
    """ln(top/bottom), which keeps its digits when the two are close and never overflows."""
    (top_digits, top_power), (bottom_digits, bottom_power) = np.frexp(top), np.frexp(bottom)
    return np.log(top_digits / bottom_digits) + (top_power - bottom_power) * 0.6931471805599453
