"""Trades as plain numbers: the form in which methods receive them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

import numpy as np

from pricing.arrays import Floats, Integers, Mask
from pricing.errors import InvalidInputError
from pricing.limits import common_shape
from pricing.market import Market
from pricing.option import Option
from pricing.triggers import TWO_CLOCK_KINDS

Style = Literal["continuous", "fixings", "american", "american_fixings"]

FIXING_SLACK = 1e-9
"""How far a window may exceed a whole number of fixings through rounding."""
TIME_SLACK = 1e-13
"""Two times this close, as a share of the longer, are the same time."""

N = TypeVar("N", float, Floats)


@dataclass(frozen=True, kw_only=True)
class _Terms(Generic[N]):
    """The fields of the trade record, with its choices as signs and unused fields as NaN."""

    kind: str
    american: bool
    discrete: bool
    right: N  # +1 call, -1 put
    knock: N  # +1 in, -1 out
    direction: N  # +1 up, -1 down; -1 with two clocks, where `window` is the one below
    spot: N
    strike: N
    barrier: N
    barrier2: N
    window: N
    window2: N
    elapsed: N
    maturity: N
    rate: N
    dividend: N
    vol: N
    observations: N
    lookback: N

    @property
    def style(self) -> Style:
        if self.american:
            return "american_fixings" if self.discrete else "american"
        return "fixings" if self.discrete else "continuous"

    @cached_property
    def drift(self) -> N:
        """m = (r - q)/σ - σ/2, the risk-neutral drift of ln(S)/σ."""
        return (self.rate - self.dividend) / self.vol - self.vol / 2

    @property
    def steepness(self) -> N:
        """(|m| + σ)√T: a bound on either leg's drift over the life, in standard deviations."""
        return self._like((abs(self.drift) + self.vol) * np.sqrt(self.maturity))

    @property
    def received(self) -> N:
        """What exercise gives the holder, at today's spot: the asset, or for a put the strike."""
        return self._like(np.where(self.right > 0, self.spot, self.strike))

    @property
    def upper_barrier(self) -> N:
        """With two clocks, the level above which `window2` runs."""
        return self.barrier2 if self.kind == "double_barrier" else self.barrier

    def distance(self, level: N) -> N:
        """ln(level/spot)/σ: where `level` lies for a Brownian motion that starts at zero."""
        return self._like(log_ratio(level, self.spot) / self.vol)

    @cached_property
    def running_window(self) -> N:
        """The window of the clock to which `elapsed` belongs."""
        if self.kind not in TWO_CLOCK_KINDS:
            return self.window
        above = (self.spot >= self.upper_barrier) & (self.spot > self.barrier)
        return self._like(np.where(above, self.window2, self.window))

    @cached_property
    def remaining(self) -> N:
        """Time left on the running clock. It is exactly `maturity` if only rounding parts them."""
        left = self.running_window - self.elapsed
        same = abs(left - self.maturity) <= TIME_SLACK * self.running_window
        return self._like(np.where(same, self.maturity, left))

    def fixings_in(self, duration: N) -> N:
        """How many fixings make up a window or a lookback: at least one."""
        return self._like(np.maximum(np.ceil(self._steps(duration) - FIXING_SLACK), 1.0))

    @property
    def fixings_elapsed(self) -> N:
        """The whole fixings that `elapsed` stands for."""
        return self._like(np.floor(self._steps(self.elapsed) + FIXING_SLACK))

    def _steps(self, duration: N) -> Any:
        with np.errstate(all="ignore"):
            return np.nan_to_num(np.divide(duration * self.observations, self.maturity))

    def _like(self, values: Any) -> N:
        return values if isinstance(self.spot, np.ndarray) else float(values)


NUMERIC_FIELDS = tuple(field.name for field in fields(_Terms))[3:]
SIGNS = {"call": 1.0, "put": -1.0, "in": 1.0, "out": -1.0, "up": 1.0, "down": -1.0}


def log_ratio(top: Any, bottom: Any) -> Any:
    """ln(top/bottom), which keeps its digits when the two are close and never overflows."""
    (top_digits, top_power), (bottom_digits, bottom_power) = np.frexp(top), np.frexp(bottom)
    return np.log(top_digits / bottom_digits) + (top_power - bottom_power) * 0.6931471805599453


@dataclass(frozen=True, kw_only=True)
class Trade(_Terms[float]):
    """One trade."""

    def batch(self) -> Trades:
        """This trade as a batch of one."""
        return self.copies(1)

    def copies(self, count: int) -> Trades:
        return Trades(
            kind=self.kind,
            american=self.american,
            discrete=self.discrete,
            **{name: np.full(count, getattr(self, name), dtype=float) for name in NUMERIC_FIELDS},
        )


@dataclass(frozen=True, kw_only=True)
class Trades(_Terms[Floats]):
    """Trades of one kind and style. Each numeric field is a flat array with one entry a trade."""

    def __len__(self) -> int:
        return len(self.spot)

    def __iter__(self) -> Iterator[Trade]:
        for row in zip(*(getattr(self, name).tolist() for name in NUMERIC_FIELDS), strict=True):
            yield Trade(
                kind=self.kind,
                american=self.american,
                discrete=self.discrete,
                **dict(zip(NUMERIC_FIELDS, row, strict=True)),
            )

    def take(self, rows: Mask | Integers | slice) -> Trades:
        return self.changed(**{name: getattr(self, name)[rows] for name in NUMERIC_FIELDS})

    def changed(self, **terms: Any) -> Trades:
        """A copy with some fields replaced. Nothing is validated."""
        return replace(self, **terms)


def flatten(option: Option, market: Market) -> tuple[Trades, tuple[int, ...]]:
    """The trades that `option` and `market` broadcast to, and the shape of their results."""
    for name, given, wanted in (("option", option, Option), ("market", market, Market)):
        if not isinstance(given, wanted):
            found = type(given).__name__
            raise InvalidInputError(name, f"{name} is a {found}. Give {wanted.__name__}(...).")
    named = {"direction": "down", **vars(option), **vars(option.trigger), **vars(market)}
    if option.trigger.kind in TWO_CLOCK_KINDS and named["window2"] is None:
        named["window2"] = named["window"]
    shape = common_shape(named)
    table = np.empty((len(NUMERIC_FIELDS), *shape))
    for row, name in enumerate(NUMERIC_FIELDS):
        value = named.get(name)
        table[row] = np.nan if value is None else SIGNS[value] if isinstance(value, str) else value
    trades = Trades(
        kind=option.trigger.kind,
        american=option.exercise == "american",
        discrete=option.observations is not None,
        **dict(zip(NUMERIC_FIELDS, table.reshape(len(table), table[0].size), strict=True)),
    )
    return trades, shape


def single(option: Option, market: Market) -> Trade:
    """The one trade of `option` and `market`, for work that does not broadcast."""
    trades, shape = flatten(option, market)
    if len(trades) != 1:
        raise InvalidInputError(
            "option",
            f"The inputs have shape {shape}, but this takes one trade. Give plain numbers.",
        )
    return next(iter(trades))
