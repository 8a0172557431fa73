"""A trigger replayed over past closes. Each close is a fixing, and lasts 1/252 of a year."""

from __future__ import annotations

import datetime
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import TYPE_CHECKING, Any

import numpy as np

from pricing.contracts.counter import Counter
from pricing.contracts.fields import FIELDS, PRICE
from pricing.contracts.trades import FIXING_SLACK, TRADING_DAYS
from pricing.contracts.triggers import Trigger
from pricing.display import Columns, Tabular
from pricing.errors import InvalidInputError
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.decimals import as_quoted

if TYPE_CHECKING:
    import pandas as pd

_FURTHEST = 20_000  # Look at most this many closes ahead, as many as a contract can have.
_FAR_BEYOND = 1e9  # A close far beyond a level is this many times above or below it.
_JUST_BEYOND = 1e-11  # A close just beyond a level is at this relative distance from it.


@dataclass(frozen=True)
class Count:
    """A trigger's clocks over `closes`, which are all the closes that count, oldest first.

    Make one with `Count.of`. The trigger cannot come at the first `barred` closes, some of which
    may be yet to come.
    """

    counters: tuple[Counter, ...]
    needs_all: bool
    closes: Floats
    barred: int = 0

    @classmethod
    def of(cls, trigger: Trigger, closes: Floats) -> Count:
        """Start a trigger's clocks from zero, and run them over the prices `closes`.

        Only the levels, the windows and `strictly` are read from the trigger. `replay` also honours
        `recent`, `elapsed`, `watch_from` and `trigger_from`. `InvalidInputError` is raised if
        `trigger` is not a trigger, or holds an array.
        """
        return cls(_counters(trigger), trigger.needs_all, as_quoted(closes))

    @cached_property
    def _read(self) -> tuple[Floats, Mask]:
        readings, full = zip(*(counter.read(self.closes) for counter in self.counters), strict=True)
        return np.array(readings), np.array(full)

    @property
    def readings(self) -> Floats:
        """The count after each close, with a row for each clock."""
        return self._read[0]

    @property
    def met(self) -> Mask:
        """Whether the condition holds after each close. With `needs_all`, a clock stays filled."""
        full = self._read[1]
        met: Any = np.logical_or.accumulate(full, 1).all(0) if self.needs_all else full.any(0)
        return met & (np.arange(len(self.closes)) >= self.barred)

    @property
    def triggered_at(self) -> int | None:
        """The index of the first close at which the condition holds, or None."""
        return int(self.met.argmax()) if self.met.any() else None

    @property
    def averages(self) -> Floats:
        """The moving average over the first clock's window, after each close."""
        return self.counters[0].averages(self.closes)

    @property
    def recent(self) -> Floats:
        """The latest closes, as many as decide the clocks' readings."""
        memory = max(counter.memory for counter in self.counters)
        return self.closes[-int(min(memory, len(self.closes))) :]

    def closes_to_go(self) -> int | None:
        """Return the fewest further closes after which the condition can hold, or None for never.

        The search fills each clock in turn with closes far beyond its level, so that old closes
        drop out of the lookback as they would.
        """
        if self.needs_all and self.met.any():
            return 0
        turns = permutations(self.counters, len(self.counters) if self.needs_all else 1)
        return min((n for turn in turns if (n := self._filling(turn)) is not None), default=None)

    def _filling(self, turn: tuple[Counter, ...]) -> int | None:
        closes, wait = self.closes, max(self.barred + 1 - len(self.closes), 0)
        for counter in turn:
            ahead = min(max(counter.window, wait), _FURTHEST)
            far = np.full(ahead, counter.level * _FAR_BEYOND**counter.side)
            full = counter.read(longer := np.append(closes, far))[1]
            since = 0 if self.needs_all else max(len(closes) - 1, self.barred)
            if not full[since:].any():
                return None
            closes = longer[: max(since + int(full[since:].argmax()) + 1, len(closes))]
        return max(len(closes) - len(self.closes), wait)

    def dropping_out(self, ahead: int) -> int:
        """Return how many of today's hits will leave the lookback in the next `ahead` closes."""
        counter = self.counters[0]
        if counter.counts != "rolling":
            return 0
        gone = max(ahead - int(counter.lookback) + len(self.recent), 0)
        return int(counter.beyond(self.recent[:gone]).sum())


@dataclass(frozen=True)
class Watched:
    """A trigger replayed over `size` closes, allowing for a running clock or a late start.

    `count` begins with the `past` closes that `recent` or `elapsed` stands for, and leaves out the
    first `unwatched` of the given closes.
    """

    count: Count
    size: int
    past: int
    unwatched: int

    @classmethod
    def of(cls, trigger: Trigger, closes: Floats) -> Watched:
        counters, unwatched = _counters(trigger), _whole_closes(trigger.watch_from)
        past, closes = as_quoted(trigger.recent or ()), as_quoted(closes)
        if accrued := min(_whole_closes(trigger.elapsed), counters[0].window, _FURTHEST):
            if sum(counter.counts != "touch" for counter in counters) > 1:
                reason = "elapsed does not say which of two clocks is running. Give recent instead."
                raise InvalidInputError("elapsed", reason)
            first = counters[0]
            past = np.full(accrued, first.level * (1 + first.side * _JUST_BEYOND))
        barred = max(_whole_closes(trigger.trigger_from) - unwatched, 0)
        barred += len(past) if trigger.trigger_from else 0
        count = Count(counters, trigger.needs_all, np.append(past, closes[unwatched:]), barred)
        if count.met[: len(past)].any():
            name = "recent" if trigger.recent else "elapsed"
            reason = f"{name} triggers it before the first close. Replay those days too."
            raise InvalidInputError(name, reason)
        return cls(count, len(closes), len(past), unwatched)

    @property
    def wait(self) -> int:
        """How many more closes will not count."""
        return max(self.unwatched - self.size, 0)

    def by_close(self, values: Floats, unwatched: float = 0.0) -> Floats:
        """Align `values`, one for each close in `count`, with the `size` closes that were given."""
        return np.append(np.full(self.unwatched - self.wait, unwatched), values[self.past :])

    @property
    def clock(self) -> Integers:
        timed = [counter.counts != "touch" for counter in self.count.counters]
        return self.by_close(self.count.readings[timed].max(axis=0)).astype(np.intp)

    @property
    def triggered_at(self) -> int | None:
        at = self.count.triggered_at
        return None if at is None else at - self.past + self.unwatched

    @property
    def closes_to_go(self) -> int | None:
        to_go = self.count.closes_to_go() if self.triggered_at is None else 0
        return to_go and to_go + self.wait


@dataclass(frozen=True)
class Replay(Tabular):
    """The result of `replay`. Each Series has a value for every close from the start on."""

    clock: pd.Series[int]
    """The count after each close. With two timed clocks, it is the count of the running one."""
    clocks: tuple[pd.Series[int], ...]
    """The count on each of the trigger's clocks. An average counts the closes that it has."""
    averages: pd.Series[float] | None
    triggered_on: datetime.date | None
    closes_to_go: int | None
    """The fewest further closes that could trigger it: 0 once it has, and None if none can."""

    index_column = "date"

    def table(self) -> Columns:
        each = {f"clock{n}": clock for n, clock in enumerate(self.clocks, 1) if self.clocks[1:]}
        averages = {} if self.averages is None else {"average": self.averages}
        counts: dict[str, Any] = {"clock": self.clock, **each, **averages}
        return {"date": self.clock.index} | {name: own.to_numpy() for name, own in counts.items()}

    def remarks(self) -> list[str]:
        if self.triggered_on is not None:
            return [f"It triggered on {self.triggered_on}."]
        if self.closes_to_go is None:
            return ["It has not triggered, and it cannot."]
        return [f"It has not triggered. The fewest closes to go: {self.closes_to_go}."]


def replay(trigger: Trigger, closes: Any, start: Any = None, reference_price: Any = None) -> Replay:
    """Run a trigger's clocks over closes that have happened.

    Args:
        trigger: The clause. A close is 1/252 of a year. `recent` and `elapsed` are the clock before
            the first close that counts, and `watch_from` and `trigger_from` run from there.
        closes: A Series by date, as from `read_history`, or a list.
        start: The first date that counts. For closes with no dates, it is a label of their index,
            as `triggered_on` then is.
        reference_price: A conversion price, say: one number, or a Series or dict of the prices by
            the date from which each holds. The trigger's levels are then shares of it, so 1.3 is
            130% of each day's own.

    Returns:
        The count after each close, the date of the trigger, and the fewest closes to go.

    Raises:
        InvalidInputError: An argument is malformed, or a close that counts is not positive.
    """
    import pandas as pd  # slow to import, and often not needed

    series = _from_start(_as_series(closes, "closes"), start)
    references = 1.0 if reference_price is None else _references(reference_price, series)
    watched = Watched.of(trigger, as_quoted(_checked_prices(series, "closes")) / references)
    count, at = watched.count, watched.triggered_at
    day: Any = None if at is None else series.index[at]
    averages = None
    if count.counters[0].counts == "average":
        averages = pd.Series(
            watched.by_close(count.averages, math.nan) * references, series.index, name="average"
        )
    clock, *clocks = (
        pd.Series(readings, series.index, dtype=int, name="clock")
        for readings in (watched.clock, *map(watched.by_close, count.readings))
    )
    triggered_on = day.date() if isinstance(day, pd.Timestamp) else day
    return Replay(clock, tuple(clocks), averages, triggered_on, watched.closes_to_go)


def realised_volatility(closes: Floats) -> float:
    """Return the annualised standard deviation of the log returns of daily `closes`, oldest first.

    The result is a decimal, such as 0.25, and is NaN if there are fewer than three closes.
    """
    if len(closes) < 3:
        return math.nan
    return float(np.diff(np.log(closes)).std(ddof=1) * math.sqrt(TRADING_DAYS))


def _counters(trigger: Trigger) -> tuple[Counter, ...]:
    if not isinstance(trigger, Trigger):
        found = type(trigger).__name__
        raise InvalidInputError("trigger", f"trigger is a {found}. Give one such as Rolling(...).")
    terms = vars(trigger)
    for name, value in terms.items():
        if isinstance(value, np.ndarray):
            raise InvalidInputError(name, f"{name} is an array. Replay one trigger at a time.")

    def in_closes(name: str) -> int:
        years = terms[FIELDS[name].same_as] if terms[name] is None else terms[name]
        return max(math.ceil(min(years, 1e9) * TRADING_DAYS - FIXING_SLACK), 1)

    return tuple(
        Counter(
            rule.counts,
            float(as_quoted([terms[rule.level]])[0]),
            rule.side or FIELDS["direction"].choices[terms["direction"]],
            1 if rule.counts == "touch" else in_closes(rule.window),
            in_closes("lookback") if rule.counts == "rolling" else math.inf,
            strictly=trigger.strictly,
        )
        for rule in trigger.clocks
    )


def _whole_closes(years: Any) -> int:
    return math.floor(min(years, 1e9) * TRADING_DAYS + FIXING_SLACK)


def _as_series(closes: Any, name: str) -> pd.Series[float]:
    import pandas as pd

    if isinstance(closes, pd.DataFrame) and closes.shape[1] == 1:
        closes = closes.iloc[:, 0]
    if isinstance(closes, dict):
        closes = pd.Series(closes)
    if np.ndim(closes) != 1 or not len(closes):
        reason = f"{name} is not one series of prices. Give a Series by date, as from read_history."
        raise InvalidInputError(name, reason)
    series = pd.Series(closes)
    if series.index.inferred_type in ("date", "datetime"):
        series.index = pd.to_datetime(series.index)
    if series.index.inferred_type == "string":
        try:
            series.index = pd.to_datetime(series.index, format="ISO8601")
        except ValueError:
            reason = f"{name} has text for its dates. Convert them, or use read_history."
            raise InvalidInputError(name, reason) from None
    if isinstance(series.index, pd.DatetimeIndex):
        series = series.sort_index(kind="stable")
    return series


def _checked_prices(series: pd.Series[float], name: str) -> Floats:
    if series.hasnans:
        first = series.index[series.isna()][0]
        raise InvalidInputError(name, f"{name} has none at {first}. Use {name}.dropna().")
    return np.asarray(PRICE.checked(name, series.to_numpy()))


def _references(given: Any, closes: pd.Series[float]) -> Floats:
    """The reference price on the day of each close."""
    name = "reference_price"
    if not isinstance(given, dict) and not np.ndim(given):
        return as_quoted([PRICE.checked(name, given)])
    series = _as_series(given, name)
    prices = as_quoted(_checked_prices(series, name))
    try:
        places = series.index.searchsorted(closes.index, side="right") - 1
    except TypeError:
        reason = f"{name} is not labelled as the closes are. Give both by date."
        raise InvalidInputError(name, reason) from None
    if np.min(places) < 0:
        reason = f"{name} has none for the first close, {closes.index[0]}. Give the price then."
        raise InvalidInputError(name, reason)
    return prices[places]


def _from_start(series: pd.Series[float], start: Any) -> pd.Series[float]:
    import pandas as pd

    if start is None:
        return series
    labels: Any = series.index
    try:
        if isinstance(labels, pd.DatetimeIndex):
            day = pd.to_datetime(
                start if isinstance(start, datetime.date) else str(start), format="ISO8601"
            )
            labels, start = labels.tz_localize(None).normalize().date, day.date()
        kept: pd.Series[float] = series[labels >= start]
    except (TypeError, ValueError):
        reason = f"start is {start!r:.80}. Give a date, or text such as 2027-06-18."
        raise InvalidInputError("start", reason) from None
    if kept.empty:
        reason = f"start is {start}, after the last close on {labels[-1]}. Give an earlier date."
        raise InvalidInputError("start", reason)
    return kept
