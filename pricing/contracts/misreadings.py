"""Warnings of inputs that are valid, but are plainly meant as something else."""

import inspect
import os
import re
import traceback
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from pricing.errors import InputWarning

_OURS = (str(Path(__file__).parents[1]) + os.sep, "<string>")  # A dataclass writes its own code.
_TENOR = re.compile(r"\d+(?:\.\d+)? ?(?:[dwmy]|mo|yr|(?:day|week|month|year)s?)|o/?n", re.I)
_TENOR_HEADING = re.compile(r"tenor|term|maturit|years|expir|date", re.I)


def warn(message: str) -> None:
    """Issue an `InputWarning` that points at the nearest caller outside this package."""
    files = (frame.f_code.co_filename for frame, _ in traceback.walk_stack(inspect.currentframe()))
    level = next((at for at, file in enumerate(files, 1) if not file.startswith(_OURS)), 1)
    warnings.warn(message, InputWarning, stacklevel=level)


def warn_of_a_curve(name: str, given: Any) -> None:
    """Warn if `given` looks like a curve by tenor, or a list of (time, amount) pairs.

    Either would be priced as an array of unrelated flat values.
    """
    is_curve: object
    if hasattr(getattr(given, "index", None), "dtype") and len(given) > 1:
        is_named = _TENOR_HEADING.search(str(given.index.name or ""))
        is_timed = given.index.dtype.kind in "fMm" and given.index.is_monotonic_increasing
        is_curve = is_named or is_timed or all(_TENOR.fullmatch(str(each)) for each in given.index)
    else:
        pairs = given if isinstance(given, list | tuple) else ()
        is_curve = pairs and all(isinstance(each, tuple) and len(each) == 2 for each in pairs)
    if is_curve:
        flat = "the yield over the life" if name == "dividend" else "its value at the maturity"
        warn(
            f"{name} looks like a curve or a schedule, but each number in it is priced as a flat "
            f"{name} of its own. Give {flat}, or a NumPy array to confirm."
        )


def warn_of_closes(name: str, years: Any, maturity: Any) -> None:
    """Warn if `years` is a whole number so far beyond the maturity that it must mean closes."""
    if (
        isinstance(years, float)
        and years.is_integer()
        and years > 2 * np.max(maturity, initial=0) + 1 > 1
    ):
        warn(f"{name} is {years:g} years, beyond the maturity. For closes, give closes({years:g}).")
