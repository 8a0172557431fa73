"""What makes an option knock in or out: one class for each `kind` of the trade record.

Times are in years. `direction` is the side of the barrier on which the clock runs, and `elapsed`
is the time already on it. With two clocks, `window` is the one below and `window2` the one above
(by default the same), and `elapsed` belongs to the clock on the spot's side.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pricing.arrays import Mask, Numbers
from pricing.errors import InvalidInputError
from pricing.value_object import ValueObject


@dataclass(frozen=True, kw_only=True)
class Trigger(ValueObject):
    """Base of the triggers."""

    kind: ClassVar[str]
    barrier: Numbers
    window: Numbers
    elapsed: Numbers = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        barrier2 = getattr(self, "barrier2", None)
        if barrier2 is None:
            return
        up = getattr(self, "direction", "up") == "up"
        first, second = np.broadcast_arrays(self.barrier, barrier2)
        wrong = levels_misordered(first, second, up)
        if wrong.any():
            raise misordered_levels(float(first[wrong][0]), float(second[wrong][0]), up)


def levels_misordered(barrier: Numbers, barrier2: Numbers, up: bool | Mask) -> Mask:
    """Where `barrier2` is on the wrong side of `barrier`. A double barrier counts as `up`."""
    return np.asarray(np.where(up, barrier2 < barrier, barrier2 > barrier))


def misordered_levels(barrier: float, barrier2: float, up: bool) -> InvalidInputError:
    """The error for one pair of levels that `levels_misordered` marks."""
    found, wanted = ("below", "above") if up else ("above", "below")
    return InvalidInputError(
        "barrier2",
        f"barrier2 is {barrier2:.12g}, {found} the barrier at {barrier:.12g}. "
        f"Put it at or {wanted} the barrier.",
    )


@dataclass(frozen=True, kw_only=True)
class _OneClock(Trigger):
    direction: str


@dataclass(frozen=True, kw_only=True)
class _TwoClocks(Trigger):
    window2: Numbers | None = None


@dataclass(frozen=True, kw_only=True)
class Consecutive(_OneClock):
    """One unbroken stay beyond `barrier` lasts `window` (a Parisian option)."""

    kind = "consecutive"


@dataclass(frozen=True, kw_only=True)
class Cumulative(_OneClock):
    """The total time beyond `barrier` reaches `window` (a Parasian option)."""

    kind = "cumulative"


@dataclass(frozen=True, kw_only=True)
class TwoSidedMin(_TwoClocks):
    """A stay below `barrier` lasts `window`, or a stay above it lasts `window2`."""

    kind = "two_sided_min"


@dataclass(frozen=True, kw_only=True)
class TwoSidedMax(_TwoClocks):
    """A stay below `barrier` has lasted `window`, and a stay above it has lasted `window2`."""

    kind = "two_sided_max"


@dataclass(frozen=True, kw_only=True)
class DoubleBarrier(_TwoClocks):
    """A stay below `barrier` lasts `window`, or a stay above `barrier2` lasts `window2`."""

    kind = "double_barrier"
    barrier2: Numbers


@dataclass(frozen=True, kw_only=True)
class HitMin(_OneClock):
    """A stay beyond `barrier` lasts `window`, or the further level `barrier2` is touched."""

    kind = "hit_min"
    barrier2: Numbers


@dataclass(frozen=True, kw_only=True)
class HitMax(_OneClock):
    """A stay beyond `barrier` has lasted `window`, and the further `barrier2` has been touched."""

    kind = "hit_max"
    barrier2: Numbers


@dataclass(frozen=True, kw_only=True)
class Rolling(_OneClock):
    """`window`'s worth of the fixings in the last `lookback` are beyond ("15 of 30 days")."""

    kind = "rolling"
    lookback: Numbers


TRIGGERS: dict[str, type[Trigger]] = {
    trigger.kind: trigger
    for trigger in (
        Consecutive,
        Cumulative,
        TwoSidedMin,
        TwoSidedMax,
        DoubleBarrier,
        HitMin,
        HitMax,
        Rolling,
    )
}
KINDS = tuple(TRIGGERS)
TWO_CLOCK_KINDS = frozenset(kind for kind, cls in TRIGGERS.items() if issubclass(cls, _TwoClocks))
HIT_KINDS = frozenset({HitMin.kind, HitMax.kind})
