"""Prices as downloads write them: 185.64, $3,204.40, 1.234,50 € or null."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from pricing.notation.values import Conventions, plain_numbers
from pricing.numerics.arrays import Floats

MARKS = (".", ",")

_CURRENCY = r"(?:[A-Z]{0,3}[$€£¥₹₩₪₽￥]|[A-Z]{3}|GBp|[元円원p]|kr\.?|zł)"
_GAPS = " '’\xa0\u202f"
_LONGEST = 60
_AS_ASCII = str.maketrans("−－．，０１２３４５６７８９", "--.,0123456789")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{other}{_GAPS}]\d\d)*(?:[{other}{_GAPS}]\d{{3}})+"
    digits = rf"-?(?=[{mark}]?\d)(?:{grouped}|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d{{1,2}})?"
    return re.compile(rf"""[\s'="+]*{_CURRENCY}?\s?({digits})\s?{_CURRENCY}?[\s"]*""")


_PLAIN = re.compile(r"\$?([0-9]{1,30}(?:\.[0-9]+)?)")  # Most prices match this quicker pattern.
_WRITTEN_WITH = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_AS_PYTHON = {".": str.maketrans("", "", f",{_GAPS}"), ",": str.maketrans(",", ".", f".{_GAPS}")}


def number(cell: Any, mark: str) -> float:
    """Return the cell's value with `mark` as the decimal mark, or NaN if it is no number."""
    if not isinstance(cell, str):
        cell = float(cell) if isinstance(cell, Decimal) else cell
        is_number = isinstance(cell, int | float) and not isinstance(cell, bool)
        return float(cell) if is_number and abs(cell) < 1e300 else math.nan
    if mark == "." and (plain := _PLAIN.fullmatch(cell)):
        return float(plain[1])
    match = len(cell) <= _LONGEST and _WRITTEN_WITH[mark].fullmatch(cell.translate(_AS_ASCII))
    return float(match[1].translate(_AS_PYTHON[mark])) if match else math.nan


def numbers(cells: Sequence[Any], mark: str) -> Floats:
    """Return `number` for each cell. A column of bare digits is read at once, which is quicker."""
    found = plain_numbers(cells, Conventions(decimal=mark))
    return np.array([number(cell, mark) for cell in cells]) if found is None else found


def is_number(cell: Any) -> bool:
    return any(not math.isnan(number(cell, mark)) for mark in MARKS)


def has_digit(cell: Any) -> bool:
    """Whether a cell tries to give a number. Null, a full stop and #DIV/0! say there is none."""
    return cell is not None and any(map(str.isdigit, str(cell))) and not str(cell).startswith("#")


def marks_shown(cells: Iterable[Any]) -> set[str]:
    """Return each decimal mark that is the only one with which some cell can be read."""
    shown: set[str] = set()
    for cell in cells:
        if isinstance(cell, str):
            fitting = [mark for mark in MARKS if not math.isnan(number(cell.rstrip("% "), mark))]
            shown.update(fitting if len(fitting) == 1 else ())
    return shown
