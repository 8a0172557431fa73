"""What makes an option knock in or out: one class for each `kind` of the trade record.

Times are in years. `direction` is the side of the barrier on which the clock runs, and `elapsed`
is the time already on it. With two clocks, `window` is the one below and `window2` the one above
(by default the same), and `elapsed` belongs to the clock on the spot's side.

No clock runs before `watch_from`. With fixings, `recent` holds the latest closes, oldest first,
and the clocks are read from them. Up to `trigger_from` closes count but nothing triggers, and the
trigger then comes at the first close at which the window is full. A close exactly on the level
counts, unless the clause says `strictly`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from pricing.contracts.fields import FIELDS
from pricing.contracts.value_object import ValueObject
from pricing.errors import InvalidInputError
from pricing.numerics.arrays import Numbers

Counting = Literal["consecutive", "cumulative", "rolling", "average", "touch"]
BELOW, ABOVE = -1.0, 1.0


class ClockRule(NamedTuple):
    """How a clock counts, and the fields that hold its level and its window.

    It counts the present excursion, all the time beyond, or the fixings in the last `lookback`,
    or it watches the mean of a window of fixings. A touch has no window. With no `side`, the clock
    runs on the side of the trade's `direction`.
    """

    counts: Counting
    level: str = "barrier"
    window: str = "window"
    side: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Trigger(ValueObject):
    """The base class of the triggers.

    A trigger happens when any of its `clocks` is full or, if `needs_all`, when all have filled.

    Args:
        barrier: The level beyond which the clock runs, as a price.
        window: How long the clock must run, in years. `closes(20)` gives 20 daily closes.
        elapsed: The years that are already on the clock.
        watch_from: The years before the clock can run.
        recent: The latest closes, oldest first and today's last, in place of `elapsed`.
        trigger_from: The years before the trigger can come, though closes count meanwhile.
        strictly: Whether a close exactly on the level is left out of the count.

    Raises:
        InvalidInputError: A term is out of range, or contradicts another. It names the term.
    """

    kind: ClassVar[str]
    clocks: ClassVar[tuple[ClockRule, ...]]
    needs_all: ClassVar[bool] = False
    wording: ClassVar[Mapping[str, tuple[str, str]]] = {}
    """The title and the help of each field to which this kind gives a narrower meaning."""

    barrier: Numbers
    window: Numbers
    elapsed: Numbers = FIELDS["elapsed"].default
    watch_from: Numbers = FIELDS["watch_from"].default
    recent: Sequence[float] | str | None = None
    trigger_from: Numbers = FIELDS["trigger_from"].default
    strictly: bool = FIELDS["strictly"].default

    def __post_init__(self) -> None:
        super().__post_init__()
        for problem in self.contradictions(vars(self)).values():
            raise problem

    @classmethod
    def contradictions(cls, terms: Mapping[str, Any]) -> dict[int, InvalidInputError]:
        """Return an error for each row whose terms are valid alone but contradict each other."""
        running, waiting = terms["elapsed"] > 0, terms["watch_from"] > 0
        listed, problems = terms["recent"] is not None, cls._misordered(terms)
        averages = any(clock.counts == "average" for clock in getattr(cls, "clocks", ()))
        for wrong, name, reason in (
            (running & averages, "elapsed", "an average has no clock. Give recent instead"),
            (running & listed, "elapsed", "recent sets the clock. Give one of them"),
            (waiting & running, "watch_from", "elapsed says that the clock runs. Give one of them"),
            (waiting & listed, "watch_from", "recent says that the clock runs. Give one of them"),
        ):
            if wrong is not False:
                problem = InvalidInputError(name, f"{name} is given, but {reason}.")
                problems |= dict.fromkeys(np.flatnonzero(wrong).tolist(), problem)
        return problems

    @classmethod
    def _misordered(cls, terms: Mapping[str, Any]) -> dict[int, InvalidInputError]:
        """Return an error for each row whose second level is not at or beyond its first.

        The `direction` in `terms` may be a word or an array of signs.
        """
        if len(getattr(cls, "clocks", ())) < 2:
            return {}
        near, far = cls.clocks[0].level, cls.clocks[1].level
        side = cls.clocks[1].side or terms["direction"]
        side = FIELDS["direction"].choices[side] if isinstance(side, str) else side
        first, second, side = map(np.ravel, np.broadcast_arrays(terms[near], terms[far], side))
        problems = {}
        for row in np.flatnonzero(side * (second - first) < 0).tolist():
            found, wanted = ("below", "above") if side[row] > 0 else ("above", "below")
            problems[row] = InvalidInputError(
                far,
                f"{far} is {second[row]:.12g}, {found} the {near} at {first[row]:.12g}. "
                f"Put it at or {wanted} the {near}.",
            )
        return problems

    @classmethod
    def needs_fixings(cls) -> bool:
        return any(clock.counts in ("rolling", "average") for clock in getattr(cls, "clocks", ()))


@dataclass(frozen=True, kw_only=True, eq=False)
class _OneClock(Trigger):
    direction: str


@dataclass(frozen=True, kw_only=True, eq=False)
class _TwoClocks(Trigger):
    clocks = (
        ClockRule("consecutive", side=BELOW),
        ClockRule("consecutive", window="window2", side=ABOVE),
    )
    wording: ClassVar = {"window": ("Window below", "How long a stay below must last.")}
    window2: Numbers | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class _ClockAndTouch(_OneClock):
    clocks = (ClockRule("consecutive"), ClockRule("touch", level="barrier2"))
    wording: ClassVar = {"barrier2": ("Touch level", "A further level, where a touch counts.")}
    barrier2: Numbers


@dataclass(frozen=True, kw_only=True, eq=False)
class Consecutive(_OneClock):
    """One unbroken excursion beyond `barrier` lasts `window` (a Parisian option).

    `direction` is "down" or "up": the side of the barrier on which the clock runs. `Trigger`
    describes the arguments that all triggers share.
    """

    kind = "consecutive"
    clocks = (ClockRule("consecutive"),)


@dataclass(frozen=True, kw_only=True, eq=False)
class Cumulative(_OneClock):
    """The total time beyond `barrier` reaches `window` (a Parasian option).

    `direction` is "down" or "up": the side of the barrier on which the clock runs. `Trigger`
    describes the arguments that all triggers share.
    """

    kind = "cumulative"
    clocks = (ClockRule("cumulative"),)


@dataclass(frozen=True, kw_only=True, eq=False)
class TwoSidedMin(_TwoClocks):
    """An excursion below `barrier` lasts `window`, or one above it lasts `window2`.

    `window2` is in years, and is `window` if it is left out. `Trigger` describes the arguments that
    all triggers share.
    """

    kind = "two_sided_min"


@dataclass(frozen=True, kw_only=True, eq=False)
class TwoSidedMax(_TwoClocks):
    """An excursion below `barrier` has lasted `window`, and one above it has lasted `window2`.

    `window2` is in years, and is `window` if it is left out. `Trigger` describes the arguments that
    all triggers share.
    """

    kind = "two_sided_max"
    needs_all = True


@dataclass(frozen=True, kw_only=True, eq=False)
class DoubleBarrier(_TwoClocks):
    """An excursion below `barrier` lasts `window`, or one above `barrier2` lasts `window2`.

    `window2` is in years, and is `window` if it is left out. `Trigger` describes the arguments that
    all triggers share.
    """

    kind = "double_barrier"
    clocks = (
        ClockRule("consecutive", side=BELOW),
        ClockRule("consecutive", level="barrier2", window="window2", side=ABOVE),
    )
    wording: ClassVar = {
        **_TwoClocks.wording,
        "barrier": ("Lower barrier", "One clock runs below this level."),
        "barrier2": ("Upper barrier", "The other clock runs above this level."),
    }
    barrier2: Numbers


@dataclass(frozen=True, kw_only=True, eq=False)
class HitMin(_ClockAndTouch):
    """An excursion beyond `barrier` lasts `window`, or the further level `barrier2` is touched.

    `barrier2` is a price. `direction` is "down" or "up": the side of the barrier on which the clock
    runs. `Trigger` describes the arguments that all triggers share.
    """

    kind = "hit_min"


@dataclass(frozen=True, kw_only=True, eq=False)
class HitMax(_ClockAndTouch):
    """An excursion beyond `barrier` has lasted `window`, and `barrier2` has been touched.

    `barrier2` is a price. `direction` is "down" or "up": the side of the barrier on which the clock
    runs. `Trigger` describes the arguments that all triggers share.
    """

    kind = "hit_max"
    needs_all = True


@dataclass(frozen=True, kw_only=True, eq=False)
class Rolling(_OneClock):
    """`window`'s worth of the fixings in the last `lookback` are beyond ("15 of 30 days").

    `lookback` is in years, as `window` is: `lookback=closes(30)`. `direction` is "down" or "up":
    the side of the barrier on which the clock runs. `Trigger` describes the arguments that all
    triggers share.
    """

    kind = "rolling"
    clocks = (ClockRule("rolling"),)
    lookback: Numbers


@dataclass(frozen=True, kw_only=True, eq=False)
class Average(_OneClock):
    """The mean of the last `window`'s worth of fixings is beyond `barrier`.

    `direction` is "down" or "up": the side of the barrier on which the clock runs. `Trigger`
    describes the arguments that all triggers share.
    """

    kind = "average"
    clocks = (ClockRule("average"),)
    wording: ClassVar = {
        "window": ("Window", "How many closes are averaged: 20 closes, 1m."),
        "barrier": ("Barrier", "The level that the average must reach."),
    }


TRIGGERS: dict[str, type[Trigger]] = FIELDS["kind"].choices
TRIGGERS.update(
    (trigger.kind, trigger)
    for trigger in (
        Consecutive,
        Cumulative,
        TwoSidedMin,
        TwoSidedMax,
        DoubleBarrier,
        HitMin,
        HitMax,
        Rolling,
        Average,
    )
)
KINDS = tuple(TRIGGERS)
