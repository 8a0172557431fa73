"""Dates that a history gives as moments: Unix times, and the opening of each day's trading."""

import datetime
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from pricing.contracts.calendars import Days
from pricing.history.prices import number
from pricing.notation.dates import Dates, read_dates

_DAY = 86_400  # seconds
_IN_A_SECOND = (1, 10**3, 10**6, 10**9)
_EPOCH = datetime.datetime(1970, 1, 1)
_EARLIEST, _LATEST = -5e9, 5e9  # These are the Unix times of 1811 and 2128.
_CLOCK = re.compile(r"[t\s](\d\d?):\d\d(?::[\d.]+)?\s*(pm)?", re.IGNORECASE)
_EVENING = 13  # In UTC, this hour is midnight in Sydney.


def read_days(
    cells: Sequence[Any], name: str = "", order: str = "", serials: bool = False
) -> Dates:
    """Read a column of dates that come in order, so that Unix times of any year are recognised."""
    return read_dates(_as_moments(cells) if serials else cells, name, order=order, serials=serials)


def is_stamped_the_evening_before(cells: Sequence[Any], days: Days, serials: bool) -> bool:
    """Whether every date has a late time of day, and the weeks run from Sunday to Thursday."""
    known = days[~np.isnat(days)]
    if not np.is_busday(known, "Sun").any() or np.is_busday(known, "Fri Sat").any():
        return False
    moments = _as_moments(cells) if serials else cells
    return all(_hour(moments[row]) >= _EVENING for row in np.flatnonzero(~np.isnat(days)).tolist())


def _as_moments(cells: Sequence[Any]) -> Sequence[Any]:
    """Turn Unix times of any year into datetimes, and leave any other column as it is.

    Numbers are Unix times if they step by days' worth of seconds, or of a smaller unit.
    """
    numbers = np.array([number(cell, ".") for cell in cells])
    steps = np.abs(np.diff(numbers[~np.isnan(numbers)]))
    step = float(np.median(steps[steps > 0])) if steps.any() else 0.0
    in_a_second = next((each for each in _IN_A_SECOND if 0.95 <= step / each / _DAY <= 92), 0)
    if not in_a_second:
        return cells
    return [
        _EPOCH + datetime.timedelta(seconds=seconds) if _EARLIEST < seconds < _LATEST else cell
        for cell, seconds in zip(cells, (numbers / in_a_second).tolist(), strict=True)
    ]


def _hour(cell: Any) -> float:
    if isinstance(cell, datetime.datetime):
        return cell.hour
    if isinstance(cell, str) and (match := _CLOCK.search(cell)):
        return int(match[1]) % 12 + 12 if match[2] else int(match[1])
    serial = number(cell, ".")
    return 0.0 if math.isnan(serial) else 24 * (serial % 1)
