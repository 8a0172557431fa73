"""The page's choices, settled: a history, a clause, and the day from which they are seen."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.pages.history.choices import CLOSES, OWN, SOURCE
from dashboard.pages.history.samples import SAMPLES, sample_history
from dashboard.state.contract import Contract
from dashboard.state.number_text import rounded_text
from pricing import (
    FIELDS,
    TRIGGERS,
    Calendar,
    Count,
    calendar_named,
    from_record,
    realised_volatility,
)
from pricing.book import DAYS_PER_YEAR, History

REALISED_OVER = 60  # returns
_USUAL: dict[str, Any] = {"clause": "rolling", "side": "up", "needed": 15, "market": "weekdays"}
_NO_VOLATILITY = 20.0  # percent, where there are too few closes to measure it


class Study:
    """`study[key]` is what the reader chose, or else what is suggested."""

    def __init__(self, history: History, chosen: Mapping[str, Any]) -> None:
        self.history, self.days, self.closes = history, history.days, history.closes
        self.sample = SAMPLES.get(chosen[SOURCE.key])
        self.given = {key: value for key, value in chosen.items() if value is not None}
        own: dict[str, Any] = {"market": "TARGET", **self.sample.suggests} if self.sample else {}
        values = self._values = _USUAL | own | self.given
        last = len(self.days) - 1
        start, today = (np.datetime64(values.get(key, "NaT"), "D") for key in ("start", "today"))
        self.first = 0 if np.isnat(start) else min(int(np.searchsorted(self.days, start)), last)
        self.now = max(int(np.searchsorted(self.days, today, "right")) - 1, self.first)
        values |= {"start": self.days[self.first], "today": self.days[self.now]}
        values.setdefault("level", float(rounded_text(1.02 * self.closes[-1])))
        values.setdefault("among", max(values["needed"], 30))
        values.setdefault("own_vol", self.realised or _NO_VOLATILITY)
        values.setdefault("ahead", min(max(30, 2 * values["needed"]), DAYS_PER_YEAR))

    @classmethod
    def of(cls, chosen: Mapping[str, Any]) -> "Study | None":
        """None if the closes are the reader's own, and this browser does not have them."""
        source = chosen.get(SOURCE.key, OWN)
        history = chosen.get(CLOSES.key) if source == OWN else sample_history(source)
        return cls(history, {**chosen, SOURCE.key: source}) if history else None

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    @cached_property
    def realised(self) -> float | None:
        """The volatility of the closes up to today, in percent, within what can be priced."""
        vol = realised_volatility(self.closes[: self.now + 1][-REALISED_OVER - 1 :])
        limit = FIELDS["vol"].limit
        return None if math.isnan(vol) else round(100 * min(max(vol, limit.low), limit.high), 1)

    @property
    def calendar(self) -> Calendar:
        return calendar_named(self["market"])

    @property
    def clause(self) -> dict[str, Any]:
        """The trigger's fields."""
        lookback = (
            {"lookback": self["among"] / DAYS_PER_YEAR} if self["clause"] == "rolling" else {}
        )
        window = self["needed"] / DAYS_PER_YEAR
        return {"direction": self["side"], "barrier": self["level"], "window": window, **lookback}

    @cached_property
    def whole(self) -> Count:
        """The count from the start to the end of the history."""
        return Count.of(TRIGGERS[self["clause"]](**self.clause), self.closes[self.first :])

    @cached_property
    def so_far(self) -> Count:
        return Count(self.whole.counters, False, self.closes[self.first : self.now + 1])

    @property
    def triggered_at(self) -> int | None:
        """Its place in the history, which may be after today."""
        at = self.whole.triggered_at
        return None if at is None else self.first + at

    def clock_terms(
        self, fits: Callable[[Any], bool] = lambda recent: len(recent) <= 5_000
    ) -> dict[str, Any]:
        """Today's clock as `recent`, or if that is too long and says no more, as `elapsed`."""
        recent = tuple(self.so_far.recent.tolist())
        if fits(recent) or self["clause"] in ("rolling", "average"):
            return {"recent": recent}
        return {"elapsed": self.so_far.readings[0, -1] / DAYS_PER_YEAR}

    @property
    def market_terms(self) -> dict[str, float]:
        rates = {"vol": "own_vol", "rate": "interest", "dividend": "payout"}
        percents = {name: float(f"{self[key]:.10f}e-2") for name, key in rates.items()}
        return {"spot": float(self.closes[self.now]), **percents}

    @property
    def claim_on_trigger(self) -> Contract:
        """A contract that lasts for the closes ahead, and whose clock stands as today's does."""
        life = {"maturity": self["ahead"] / DAYS_PER_YEAR, "observations": self["ahead"]}
        terms = {"kind": self["clause"], "payoff": "cash", "knock": "in", **life, **self.clause}
        return Contract(*from_record(terms | self.clock_terms() | self.market_terms))
