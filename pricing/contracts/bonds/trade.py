"""One bond in its market as plain numbers, close by close: the form in which methods receive it.

Closes are numbered from 1, and 0 stands for today.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.fields import CLAUSES, Window
from pricing.contracts.counter import Counter
from pricing.contracts.trades import FIXING_SLACK, TRADING_DAYS
from pricing.numerics.arrays import Floats

FACE = 100.0


@dataclass(frozen=True)
class Clause:
    """A call, put or reset that counts closes.

    `parity` is the parity at its barrier, and the `counter`'s level is the share price there.
    The first `unwatched` closes do not count, and `first` is the first at which it can trigger.
    """

    name: str
    counter: Counter
    parity: float
    unwatched: int
    first: int

    @property
    def lookback(self) -> int:
        return int(self.counter.memory)

    @property
    def has_long_lookback(self) -> bool:
        """Whether the order of past closes matters. "1 of n" is the same as one close."""
        return 1 < self.counter.window < self.lookback

    @property
    def is_due(self) -> bool:
        """Whether the clause's window is full today, and the clause may already trigger."""
        return not self.first and self.counter.count >= self.counter.window

    def knowing(self, hits: Any) -> "Clause":
        """Return this clause with its past replaced by `hits`: one flag a close, oldest first."""
        level, side = self.counter.level, self.counter.side
        past = level * (1 + side * (np.asarray(hits, dtype=float) - 0.5))
        return replace(self, counter=replace(self.counter, past=tuple(past.tolist()), elapsed=0))

    @property
    def known_hits(self) -> Any:
        """Which of the last `lookback` closes up to today's were hits, oldest first."""
        return np.diff(self.counter.known_hits(np.arange(self.lookback + 1)))[::-1] > 0

    def thinned(self, stride: int) -> "Clause":
        """Return the nearest equivalent clause that looks at only every `stride`th close."""
        # After a crossing, m closes take m - 1/2 periods on average. The new window keeps that
        # time.
        window = max(round((self.counter.window - 0.5) / stride + 0.5), 1)
        lookback = window + round((self.lookback - self.counter.window) / stride)
        counter = _counter(Window(window, lookback), self.counter.level, self.counter.side)
        thin = replace(
            self,
            counter=counter,
            unwatched=round(self.unwatched / stride),
            first=math.ceil(self.first / stride),
        )
        counts = self.counter.known_hits(stride * np.arange(lookback + 1)) * window
        counts = np.floor(counts / self.counter.window + FIXING_SLACK)
        return thin.knowing(np.diff(counts)[::-1] > 0)


@dataclass(frozen=True)
class BondTrade:
    """One bond, with no arrays among its terms, and its market.

    Rates and `vol` are annual decimals, times are in years, and amounts are per 100 of face. With a
    `stride` above 1 only every `stride`th close is looked at, which gives a quick, rough value.
    """

    bond: Convertible
    spot: float
    rate: float
    dividend: float
    vol: float
    spread: float
    stride: int = 1

    def term(self, name: str, default: float = math.nan) -> float:
        """One of the bond's numbers, or the `default` if the bond leaves it empty."""
        value = getattr(self.bond, name)
        return default if value is None else float(value)

    def with_terms(self, **terms: Any) -> "BondTrade":
        """A copy with some of the bond's terms changed."""
        return replace(self, bond=replace(self.bond, **terms))

    @cached_property
    def maturity(self) -> float:
        return self.term("maturity")

    @cached_property
    def all_closes(self) -> int:
        """The number of the contract's closes, whatever the `stride`."""
        daily = max(math.floor(self.maturity * TRADING_DAYS + 0.5), 1)
        return int(self.term("observations", daily))

    @cached_property
    def closes(self) -> int:
        return math.ceil(self.all_closes / self.stride)

    @cached_property
    def period(self) -> float:
        return self.maturity / self.closes

    @property
    def times(self) -> Floats:
        """The time in years of today and of each close."""
        return np.linspace(0.0, self.maturity, self.closes + 1)

    def parity_at(self, spots: Any) -> Any:
        return FACE * spots / self.term("conversion_price")

    @property
    def parity(self) -> float:
        return float(self.parity_at(self.spot))

    @cached_property
    def intensity(self) -> float:
        """The default intensity λ, per year."""
        return self.spread / (1 - self.term("recovery"))

    @property
    def growth(self) -> float:
        """The rate at which the share grows before default."""
        return self.rate - self.dividend + self.intensity * self.term("default_drop")

    @property
    def discount_rate(self) -> float:
        """The rate at which payments are discounted: r + λ, since a default would end them."""
        return self.rate + self.intensity

    @cached_property
    def coupon_dates(self) -> tuple[Floats, Floats]:
        """The time and the amount of each coupon that is still to come, the last at maturity."""
        frequency = int(self.term("coupon_frequency"))
        back = np.arange(max(math.ceil(self.maturity * frequency - FIXING_SLACK), 1))[::-1]
        rates = np.atleast_1d(np.asarray(self.bond.coupon, dtype=float))[::-1]
        # A stepped coupon that ends a few days short of today has no rate for those days.
        rates = np.append(rates, 0.0) if len(rates) > 1 else rates
        yearly = rates[np.minimum(back // frequency, len(rates) - 1)]
        return self.maturity - back / frequency, FACE * yearly / frequency

    @cached_property
    def redemption(self) -> float:
        return self.term("redemption", FACE + float(self.coupon_dates[1][-1]))

    @cached_property
    def coupons(self) -> Floats:
        """What is paid at each close, apart from the last coupon, which is in the redemption."""
        times, amounts = self.coupon_dates
        closes = [max(self.close_at(time), 1) for time in times[:-1]]
        paid = np.zeros(self.closes + 1)
        np.add.at(paid, closes, amounts[:-1])
        return paid

    @cached_property
    def accrued(self) -> Floats:
        """The accrued interest at each close, once any coupon has been paid."""
        (times, amounts), now = self.coupon_dates, self.times
        coming = np.searchsorted(times[:-1], now + FIXING_SLACK * self.period)
        share = 1 - (times[coming] - now) * self.term("coupon_frequency")
        return np.asarray(amounts[coming] * np.maximum(share, 0.0))

    def close_at(self, time: float) -> int:
        """The first close at or after a time."""
        return math.ceil(time / self.period - FIXING_SLACK) if time else 0

    def close_after(self, time: float) -> int:
        """The first close after a time, or today for a time of 0."""
        return self._close_after(time, self.closes)

    def _close_after(self, time: float, closes: int) -> int:
        if not time:
            return 0
        share = min(time / self.maturity, 1.0) if self.maturity else 1.0
        return math.floor(share * closes + FIXING_SLACK) + 1

    @cached_property
    def first_conversion(self) -> int:
        return self.close_after(self.term("convert_from"))

    @cached_property
    def first_call(self) -> int:
        call = self.clauses.get("call")
        return call.first if call else self.close_after(self.term("call_from"))

    @property
    def call_price(self) -> float:
        return self.term("call_price", FACE)

    @property
    def has_hard_call(self) -> bool:
        return self.bond.call_window is None and self.bond.call_price is not None

    @cached_property
    def put_closes(self) -> frozenset[int]:
        """The closes at which the holder may put with no condition."""
        times = np.atleast_1d(self.bond.put_dates or ()).tolist() if self.maturity else []
        return frozenset(map(self.close_at, times))

    @cached_property
    def clauses(self) -> dict[str, Clause]:
        """The clauses that have a window, by name: "call", "put" or "reset"."""
        found = {n: self._clause(n) for n in CLAUSES if getattr(self.bond, f"{n}_window")}
        if self.stride > 1:
            return {name: clause.thinned(self.stride) for name, clause in found.items()}
        return found

    @cached_property
    def live_clauses(self) -> dict[str, Clause]:
        """The clauses that can change the bond's value."""
        return {
            name: clause
            for name, clause in self.clauses.items()
            if clause.first < self.closes and (name == "put" or self.term(f"{name}_probability"))
        }

    def _clause(self, name: str) -> Clause:
        start = self.term(f"{name}_from")
        watched = self.term("call_watch_from", start) if name == "call" else start
        barrier, window = self.term(f"{name}_barrier"), getattr(self.bond, f"{name}_window")
        level, side = barrier * self.term("conversion_price"), 1.0 if name == "call" else -1.0
        counter = _counter(Window.read(window), level, side)
        if not watched:
            past = tuple(np.atleast_1d(self.bond.recent or ()).tolist())
            counter = replace(counter, past=past, elapsed=int(self.term(f"{name}_count")))
        counted, first = (self._close_after(time, self.all_closes) for time in (watched, start))
        return Clause(name, counter, FACE * barrier, max(counted - 1, 0), max(first, counted))


def _counter(window: Window, level: float, side: float) -> Counter:
    """A call counts at or above its level, and a put or a reset strictly below."""
    if window.closes == window.of:
        return Counter("consecutive", level, side, window.closes, strictly=side < 0)
    return Counter("rolling", level, side, window.closes, window.of, strictly=side < 0)
