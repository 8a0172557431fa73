"""Trades as plain numbers: the form in which methods receive them."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Literal, NamedTuple, Self, TypeVar

import numpy as np

from pricing.contracts.counter import ROUNDING, Counter
from pricing.contracts.fields import FIELDS
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.triggers import TRIGGERS, Counting
from pricing.numerics.arrays import Floats, Integers, Mask, log_ratio

Style = Literal["continuous", "fixings", "american", "american_fixings"]

TRADING_DAYS = 252
FIXING_SLACK = 1e-9
"""How far a window may exceed a whole number of fixings through rounding."""
TIME_SLACK = 1e-13
"""Two times this close, as a share of the longer, are the same time."""

_MOST_CLOSES = 2.0**53

N = TypeVar("N", float, Floats)


def closes(count: Any, per_year: float = TRADING_DAYS) -> Any:
    """The years that so many closes take, for a window or a lookback: `window=closes(20)`.

    `per_year` is how many closes there are in a year, which is `observations / maturity`.
    """
    return np.divide(count, per_year)[()]


class Clock(NamedTuple, Generic[N]):
    """A trigger's `ClockRule` with the trade's numbers filled in.

    `side` is +1 above the level and -1 below. `elapsed` is the trade's if it belongs to this
    clock, and otherwise 0. `depth` is positive if the spot is beyond the level, and 0 on it.
    """

    counts: Counting
    level: N
    side: N
    window: N
    elapsed: N
    depth: N


class _Terms(Generic[N]):
    """The base of `Trade` and `Trades`, with each field of the record as an immutable attribute.

    `right`, `knock` and `direction` are signs: +1 for a call, a knock-in and up. With two clocks,
    `direction` is the first one's side. A field that the trade does not have is NaN.
    """

    kind: str
    payoff: str
    model: str
    exercise: str
    paid_at: str
    recent: tuple[float, ...] | None
    right: N
    knock: N
    direction: N
    spot: N
    strike: N
    barrier: N
    barrier2: N
    window: N
    window2: N
    lookback: N
    elapsed: N
    maturity: N
    observations: N
    rate: N
    dividend: N
    vol: N
    rebate: N
    watch_from: N
    trigger_from: N
    paid_from: N
    strictly: N

    # The parameters of the package's own models. Those of a user's model are attributes too.
    jump_rate: N
    jump_mean: N
    jump_vol: N
    jump_up_chance: N
    jump_up: N
    jump_down: N
    elasticity: N
    reversion: N
    long_vol: N
    vol_of_vol: N
    correlation: N

    discrete: bool
    """Whether the trade has fixings."""
    passed: Any = 0.0
    """The share of the first period that has already gone. Theta's bumps and thinning set it."""

    def __init__(self, shared: Mapping[str, Any], numbers: Mapping[str, N]) -> None:
        """`shared` holds the terms that every trade of a batch has in common."""
        self.shared = shared
        self.numbers: Mapping[str, N] = numbers
        vars(self).update(shared, **numbers)

    if not TYPE_CHECKING:  # A type checker sees only the names above, and so finds a misspelt one.

        def __getattr__(self, name: str) -> N:
            if name not in FIELDS:
                raise AttributeError(f"A trade has no field {name!r}.")
            return self.spot * np.nan

    def changed(self, **terms: Any) -> Self:
        """A copy with some fields replaced. Their names are checked, but not their values."""
        shared = {name: terms.pop(name, value) for name, value in self.shared.items()}
        if unknown := terms.keys() - FIELDS.keys() - {"passed"}:
            raise TypeError(f"A trade has no field {min(unknown)!r}.")
        return type(self)(shared, {**self.numbers, **terms})

    def never_triggered(self) -> Self:
        """The vanilla, in the form that the methods price: a knock-out that cannot be triggered."""
        zero = 0 * self.spot
        fresh = {"elapsed": zero, "watch_from": zero, "trigger_from": zero, "recent": None}
        return self.changed(knock=zero - 1, window=2 * self.maturity, **fresh)

    @property
    def is_never_triggered(self) -> Any:
        """True where the trade is in the form that `never_triggered` gives."""
        return (self.elapsed == 0) & (self.window >= 2 * self.maturity)

    @property
    def is_lognormal(self) -> bool:
        """Whether the log price is a Brownian motion with a drift, as under Black-Scholes."""
        return bool(FIELDS["model"].choices[self.model].is_lognormal)

    @property
    def american(self) -> bool:
        return self.exercise == "american"

    @property
    def style(self) -> Style:
        if self.american:
            return "american_fixings" if self.discrete else "american"
        return "fixings" if self.discrete else "continuous"

    @cached_property
    def drift(self) -> N:
        """m = (r - q)/σ - σ/2, the risk-neutral drift of ln(S)/σ under Black-Scholes."""
        return (self.rate - self.dividend) / self.vol - self.vol / 2

    @property
    def scaled_drift(self) -> N:
        """(|m| + σ)√T: a bound on either leg's drift over the life, in standard deviations."""
        return self._like((abs(self.drift) + self.vol) * np.sqrt(self.maturity))

    def distance(self, level: N) -> N:
        """ln(level/spot)/σ: where `level` lies for a Brownian motion that starts at zero."""
        return self._like(log_ratio(level, self.spot) / self.vol)

    def payoff_at(self, prices: Any) -> Any:
        return PAYOFFS[self.payoff].at(self, prices)

    def received(self, time: Any = None) -> N:
        """Bound the payoff by today's value of the legs that the holder receives at `time`.

        For a call that is the share, and for a put the strike in cash. None means at once.
        """
        return self._like(PAYOFFS[self.payoff].received(self, time))

    @property
    def needs_all(self) -> bool:
        """Whether the trigger needs all its clocks to fill, and not just one."""
        return TRIGGERS[self.kind].needs_all

    @cached_property
    def clocks(self) -> tuple[Clock[N], ...]:
        """The trigger's clocks. The trade's `elapsed` goes to the first that can be running."""
        rules, zero = TRIGGERS[self.kind].clocks, 0 * self.spot
        one_timed = sum(rule.counts != "touch" for rule in rules) == 1
        clocks, unclaimed = [], self.elapsed
        for rule in rules:
            level, side = getattr(self, rule.level), zero + (rule.side or self.direction)
            depth, window, elapsed = side * (self.spot - level), zero, zero
            if rule.counts != "touch":
                # Between fixings the spot may be anywhere, and a total is never reset.
                keeps = rule.counts == "cumulative" or (self.discrete and one_timed)
                window = getattr(self, rule.window)
                elapsed = unclaimed if keeps else unclaimed * (depth >= 0)
                unclaimed = unclaimed - elapsed
            clocks.append(Clock(rule.counts, level, side, window, elapsed, depth))
        return tuple(clocks)

    @property
    def counts(self) -> Counting:
        """How the first clock counts."""
        return TRIGGERS[self.kind].clocks[0].counts

    @property
    def has_touch(self) -> bool:
        """Whether the last clock is a level that need only be touched."""
        return TRIGGERS[self.kind].clocks[-1].counts == "touch"

    @property
    def two_sided(self) -> bool:
        """Whether a clock runs below and another above."""
        return len({rule.side for rule in TRIGGERS[self.kind].clocks}) > 1

    def only(self, clock: Clock[N]) -> Self:
        """The same trade with just one of its clocks. A touch becomes a window of 0."""
        return self.changed(
            kind="consecutive" if clock.counts == "touch" else clock.counts,
            barrier=clock.level,
            direction=clock.side,
            window=clock.window,
            elapsed=clock.elapsed,
        )

    def is_full(self, clock: Clock[N]) -> Any:
        """True where the clock is already full, or its level has been touched."""
        on_level_counts = (self.strictly == 0) | (not self.discrete)
        tie = ROUNDING * self.discrete
        by_spot = (clock.depth > tie) | ((clock.depth >= -tie) & on_level_counts)
        by_spot = by_spot & (self.watch_from == 0)
        if self.recent:
            return self._read_recent(clock)[1] | (by_spot & (clock.counts == "touch"))
        if clock.counts == "touch":
            return by_spot
        full = clock.elapsed >= clock.window * (1 - TIME_SLACK)
        if not self.discrete:
            return full & ((clock.elapsed > 0) | by_spot)
        full = full | ((self.maturity > 0) & (self.fixings_needed(clock) <= 0))
        if clock.counts == "rolling":
            full = full & (clock.window <= self.lookback * (1 + TIME_SLACK))
        return full & (clock.elapsed > 0)

    @cached_property
    def running_window(self) -> N:
        """The window of the clock on the spot's side, or else of the first."""
        if not self.two_sided:
            return self.window
        first, second = self.clocks
        in_second = (second.depth >= 0) & (first.depth < 0)
        return self._like(np.where(in_second, second.window, first.window))

    @cached_property
    def remaining(self) -> N:
        """The time left on the running clock, set to `maturity` if within rounding of it."""
        left = self.running_window - self.elapsed
        same = abs(left - self.maturity) <= TIME_SLACK * self.running_window
        return self._like(np.where(same, self.maturity, left))

    @property
    def period(self) -> N:
        """The time between fixings."""
        return self.maturity / (self.observations - self.passed)

    @property
    def first_watched(self) -> N:
        """The time of the first fixing that counts."""
        return self.period * (self.fixings_skipped + 1 - self.passed)

    def fixings_in(self, duration: N) -> N:
        """How many fixings make up a window or a lookback: at least one."""
        return self._like(np.maximum(np.ceil(self._steps(duration) - FIXING_SLACK), 1.0))

    def fixings_needed(self, clock: Clock[N]) -> N:
        """The clock's window in fixings, less those that `elapsed` or `recent` puts on it."""
        counted = self._read_recent(clock)[0] if self.recent else self._whole_steps(clock.elapsed)
        return self._like(self.fixings_in(clock.window) - counted)

    @property
    def fixings_skipped(self) -> N:
        """The number of fixings up to and including `watch_from`. They do not count."""
        return self._like(np.minimum(self._whole_steps(self.watch_from), self.observations))

    @property
    def fixings_barred(self) -> N:
        """The number of fixings up to and including `trigger_from`. No trigger comes at them."""
        return self._like(np.minimum(self._whole_steps(self.trigger_from), self.observations))

    def _read_recent(self, clock: Clock[N]) -> tuple[Any, Any]:
        """Return the clock's count after the `recent` closes, and whether it filled in them."""
        terms = np.column_stack(self._counter_terms(clock))
        distinct, places = np.unique(terms, axis=0, return_inverse=True)
        counters = [self._counter(clock.counts, *row) for row in distinct.tolist()]
        counted, full = np.array([(each.count, each.has_filled) for each in counters]).T
        places = places.reshape(np.shape(self.spot))
        return counted[places], full[places] > 0

    def _counter_terms(self, clock: Clock[N]) -> tuple[Any, ...]:
        """The numbers that `_counter` takes, with each time as a number of fixings."""
        window, lookback = map(self.fixings_in, (clock.window, self.lookback))
        elapsed = self._whole_steps(clock.elapsed)
        return clock.level, clock.side, window, lookback, elapsed, self.strictly

    def _counter(self, counts: Counting, level: float, side: float, *closes: float) -> Counter:
        window, lookback, elapsed, strictly = (int(min(each, _MOST_CLOSES)) for each in closes)
        memory = lookback if counts == "rolling" else math.inf
        past = self.recent or ()
        return Counter(counts, level, side, window, memory, past, elapsed, bool(strictly))

    def _whole_steps(self, duration: N) -> Any:
        return np.floor(self._steps(duration) + FIXING_SLACK)

    def _steps(self, duration: N) -> Any:
        """A duration in periods between fixings: always finite, and 0 where a term is absent."""
        with np.errstate(all="ignore"):
            steps = np.divide(duration * self.observations, self.maturity)
        return np.minimum(np.where(steps == steps, steps, 0.0), sys.float_info.max)

    def _like(self, values: Any) -> N:
        """Return `values` as an array for a batch, and as a float for one trade."""
        return values if isinstance(self.spot, np.ndarray) else float(values)


class Trade(_Terms[float]):
    """One trade as plain floats, in the units of the trade record. `single` makes one."""

    @cached_property
    def counters(self) -> tuple[Counter, ...]:
        """The clocks of a trade with fixings, in closes."""
        return tuple(self._counter(c.counts, *self._counter_terms(c)) for c in self.clocks)

    def starts_filled(self, clock: Clock[float]) -> bool:
        """Whether the clock is full today, and that counts towards the trigger.

        While the trigger is barred it counts only if all clocks are needed, as each then stays
        filled.
        """
        return bool(self.is_full(clock)) and (self.needs_all or not self.trigger_from)

    def time_of(self, fixing: Any) -> Any:
        """The time of a fixing, counted from 1."""
        return self.period * (fixing - self.passed)

    @cached_property
    def payment_date(self) -> tuple[int, float]:
        """The first fixing at which a trigger is settled, and the years from it to the payment.

        What is due for an earlier trigger waits until then, because of `trigger_from` or
        `paid_from`. The years are 0 unless `paid_from` falls between fixings or after the last.
        """
        last_before = min(self._whole_steps(self.paid_from), self.observations)
        fixing = int(max(self.fixings_barred + 1, last_before))
        delay = self.paid_from - fixing * self.maturity / self.observations
        return fixing, delay if delay > FIXING_SLACK * self.period else 0.0

    def batch(self, copies: int = 1) -> Trades:
        numbers = {name: np.full(copies, float(value)) for name, value in self.numbers.items()}
        return Trades(self.shared, numbers)


class Trades(_Terms[Floats]):
    """A batch of trades of one kind and style. Each numeric field is a flat array over them."""

    @classmethod
    def of(cls, words: Mapping[str, Any], numbers: Mapping[str, Floats], discrete: bool) -> Trades:
        """Build a batch from checked terms. A NaN in `numbers` takes the field's default."""
        side = TRIGGERS[words["kind"]].clocks[0].side
        filled = {"direction": np.full(len(numbers["spot"]), side)} if side else {}
        for name, values in numbers.items():
            field = FIELDS[name]
            default = numbers[field.same_as] if field.same_as else field.default
            filled[name] = (
                values if default is None else np.where(np.isnan(values), default, values)
            )
        return cls({**words, "discrete": discrete}, filled)

    def __len__(self) -> int:
        return len(self.spot)

    def __iter__(self) -> Iterator[Trade]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, row: int) -> Trade:
        return Trade(self.shared, {name: float(each[row]) for name, each in self.numbers.items()})

    def take(self, rows: Mask | Integers | slice) -> Trades:
        return Trades(self.shared, {name: values[rows] for name, values in self.numbers.items()})
