"""Days on which a share was suspended. Some vendors give each a row that repeats the last close."""

import re
from typing import Any

import numpy as np

from pricing.history.names import plain
from pricing.history.prices import has_digit
from pricing.numerics.arrays import Floats, Mask

# These are spelt as `plain` leaves them, so "00" is 0.0 and "10" is 1.0.
_NO = frozenset({"0", "00", "false", "no", "n", "否"})
_YES = frozenset({"1", "10", "true", "yes", "y", "是"})
_HALTED = frozenset(
    {"suspended", "suspend", "suspension", "halted", "halt", "suspendu", "suspendido", "ausgesetzt"}
    | {"停牌", "停牌一天", "全天停牌", "连续停牌"}
)
_NONZERO = re.compile("[1-9]")


def suspended_days(closes: Floats, beside: dict[str, np.ndarray]) -> Mask:
    """Mark the closes, oldest first, of the days on which the share did not trade.

    `beside` holds the file's other columns by their role. A column that says whether the share was
    trading decides. Without one, a day is suspended if it repeats the last close with no volume.
    """
    for role, words in (("trading", _NO | _HALTED), ("suspended", _YES | _HALTED)):
        if role in beside:
            return _among(beside[role], words)
    # A column headed only Status may be about something else, so it decides only by a clear word.
    if "status" in beside and (halted := _among(beside["status"], _HALTED)).any():
        return halted
    volumes = beside.get("volume", beside.get("turnover", ()))
    suspended = np.zeros(len(closes), dtype=bool)
    # A currency or an index may have a column of zeros, which says nothing.
    first_traded = next((at for at, cell in enumerate(volumes) if _is_traded(cell)), None)
    if first_traded is not None:
        for at in (np.flatnonzero(closes[1:] == closes[:-1]) + 1).tolist():
            # An empty cell means no trades, except before the vendor began to record volumes.
            is_recorded = at > first_traded or has_digit(volumes[at])
            suspended[at] = is_recorded and not _is_traded(volumes[at])
    return suspended


def _among(cells: np.ndarray, words: frozenset[str]) -> Mask:
    found = {text for text in set(map(str, cells)) if plain(text) in words}
    return np.array([str(cell) in found for cell in cells])


def _is_traded(volume: Any) -> bool:
    """Whether a volume is above zero, however it is written: 1,200, 5.1K or 3万."""
    return _NONZERO.search(str(volume)) is not None
