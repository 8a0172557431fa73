"""Warnings of closes that would be miscounted as one fixing for each trading day."""

from collections.abc import Iterator

import numpy as np

from pricing.contracts.calendars import Days
from pricing.numerics.arrays import Floats

_LONG_GAP = 10  # This many weekdays is longer than any market's New Year.
_SPLIT = 1.42  # This ratio is a little under that of a three-for-two split.
_MOST_SPLITS = 3


def warnings_about(days: Days, closes: Floats) -> Iterator[str]:
    if len(days) < 2:
        return
    gaps = np.busday_count(days[:-1], days[1:])
    if (gaps > 1).mean() > 0.4:
        apart = np.median(np.diff(days).astype(float))
        yield (
            f"The closes are not daily: they are typically {apart:.0f} days apart. "
            "Each still counts as one fixing."
        )
    elif gaps.max() > _LONG_GAP:
        at = gaps.argmax()
        yield f"There are no closes between {days[at]} and {days[at + 1]}. The count runs on."
    if len(weekend := days[~np.is_busday(days)]):
        yield (
            f"Closes at a weekend count as fixings too: there are {len(weekend):,}, "
            f"the first on {weekend[0]}."
        )
    moves = np.diff(np.log(closes))
    for at in np.flatnonzero(abs(moves) > np.log(_SPLIT))[:_MOST_SPLITS]:
        split = "split" if moves[at] < 0 else "reverse split"
        yield (
            f"The close moves from {closes[at]:.6g} to {closes[at + 1]:.6g} on {days[at + 1]}, "
            f"which looks like an unadjusted {split}. If it is one, use adjusted closes."
        )
