"""Days on which a share was suspended. Some vendors give each a row that repeats the last close."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pricing.history.names import plain
from pricing.history.prices import MARKS, number
from pricing.numerics.arrays import Floats, Mask

_HALTED = frozenset({"停牌", "停牌一天", "全天停牌", "连续停牌", "suspended", "halted"})
_NO, _YES = frozenset({"0", "00", "false", "no"}), frozenset({"1", "10", "true", "yes"})


def suspended_days(closes: Floats, beside: dict[str, Sequence[Any]]) -> Mask:
    """Which of the closes, oldest first, are not those of a day's trading.

    `beside` holds the file's columns by their role. A column that says whether the share was
    trading decides. Without one, it is each day with no volume that repeats the last close.
    """
    for role, words in (("trading", _NO | _HALTED), ("suspended", _YES | _HALTED)):
        if role in beside:
            return np.array([plain(cell) in words for cell in beside[role]])
    volumes, suspended = beside.get("volume", ()), np.zeros(len(closes), dtype=bool)
    # A currency or an index may have a column of zeros, which says nothing.
    if any(number(cell, mark) > 0 for cell in volumes for mark in MARKS):
        for at in (np.flatnonzero(closes[1:] == closes[:-1]) + 1).tolist():
            suspended[at] = any(number(volumes[at], mark) == 0 for mark in MARKS)
    return suspended
