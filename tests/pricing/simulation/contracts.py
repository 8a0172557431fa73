"""The example with a trigger of each kind."""

from dataclasses import replace

from pricing import (
    Consecutive,
    Cumulative,
    DoubleBarrier,
    HitMax,
    HitMin,
    Rolling,
    TwoSidedMax,
    TwoSidedMin,
)
from tests.reference import EXAMPLE

MARKET = EXAMPLE.market
_DOWN = {"direction": "down", "barrier": 90, "window": 1 / 12}
_TRIGGERS = (
    Consecutive(**_DOWN),
    Cumulative(**_DOWN),
    TwoSidedMin(barrier=93, window=0.3, window2=0.6),
    TwoSidedMax(barrier=93, window=0.1, window2=0.2),
    DoubleBarrier(barrier=90, barrier2=110, window=0.1, window2=0.4),
    HitMin(**_DOWN, barrier2=84),
    HitMax(**_DOWN, barrier2=84),
)
CONTINUOUS = {t.kind: replace(EXAMPLE.option, trigger=t) for t in _TRIGGERS}
WITH_FIXINGS = {
    t.kind: replace(EXAMPLE.option, trigger=t, observations=50)
    for t in (*_TRIGGERS, Rolling(**_DOWN, lookback=0.2))
}
EVERY = CONTINUOUS | {f"{kind}-fixings": option for kind, option in WITH_FIXINGS.items()}
