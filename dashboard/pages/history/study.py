"""The History page's choices, resolved into a history, a clause, and the day taken as today."""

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
    Floats,
    InvalidInputError,
    calendar_named,
    from_record,
    realised_volatility,
)
from pricing.book import DAYS_PER_YEAR, History, Level, percent_of, references_on, restated

REALISED_OVER = 60  # The realised volatility is measured over this many daily returns.
_USUAL: dict[str, Any] = {"clause": "rolling", "side": "up", "needed": 15, "market": "weekdays"}
_NO_VOLATILITY = 20.0  # This volatility, in percent, is assumed if there are too few closes.


class ClauseHistory:
    """A clause counted over a history. `study[key]` is the reader's choice, or a suggestion."""

    def __init__(self, history: History, chosen: Mapping[str, Any]) -> None:
        self.history, self.days, self.closes = history, history.days, history.closes
        self.sample = SAMPLES.get(chosen[SOURCE.key])
        self.given = {key: value for key, value in chosen.items() if value is not None}
        own: dict[str, Any] = {"market": "TARGET", **self.sample.suggests} if self.sample else {}
        values = self._values = _USUAL | own | self.given
        start, today = (np.datetime64(values.get(key, "NaT"), "D") for key in ("start", "today"))
        self.first = 0 if np.isnat(start) else int(np.searchsorted(self.days, start))
        """The index of the first close that counts, which may be past the end of the history."""
        self.now = max(int(np.searchsorted(self.days, today, "right")) - 1, 0)
        is_to_come = self.first == len(self.days)
        values |= {
            "start": start if is_to_come else self.days[self.first],
            "today": self.days[self.now],
        }
        self.references = self._references()
        level = values.get("level", float(rounded_text(1.02 * self.closes[-1])))
        level = level if isinstance(level, Level) else Level(level, False)
        self.percent = level.value if level.is_percent else None
        is_known = not level.is_percent or self.references is not None
        self.has_barrier = is_known and "level" in values
        """Whether the barrier is known. A reader's own file has none until they give one."""
        values["level"] = (
            percent_of(level.value, self.reference) if level.is_percent else level.value
        )
        values.setdefault("among", max(values["needed"], 30))
        values.setdefault("own_vol", self.realised or _NO_VOLATILITY)
        ahead = self.wait + max(30, 2 * values["needed"])
        values.setdefault("ahead", min(ahead, DAYS_PER_YEAR))

    @classmethod
    def of(cls, chosen: Mapping[str, Any]) -> "ClauseHistory | None":
        """Build the study, or return None if it needs the reader's closes and they are absent."""
        source = chosen.get(SOURCE.key, OWN)
        history = chosen.get(CLOSES.key) if source == OWN else sample_history(source)
        return cls(history, {**chosen, SOURCE.key: source}) if history else None

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def _references(self) -> Floats | None:
        """Each day's conversion price, if it is known from the first close on."""
        try:
            given = self.given.get("conversion", {})
            return references_on(self.days, self.history.conversion_prices, given)
        except InvalidInputError:
            return None

    @property
    def reference(self) -> float:
        """Today's conversion price. Today's close stands in for one that is not known."""
        return float((self.closes if self.references is None else self.references)[self.now])

    @cached_property
    def restated(self) -> Floats:
        """The closes as they would be had the conversion price always been today's."""
        if self.references is None:
            return self.closes
        return restated(self.closes, self.references, self.now)

    @cached_property
    def wait(self) -> int:
        """How many closes after today's do not count."""
        last = self.days[-1]
        beyond = self.calendar.trading_days(last, self["start"] - 1) if self["start"] > last else 0
        return max(self.first - self.now - 1, 0) + int(beyond)

    @property
    def reading(self) -> int:
        """Today's count."""
        return int(self.so_far.readings[0, -1]) if len(self.so_far.closes) else 0

    @property
    def is_met(self) -> bool:
        return bool(self.so_far.met[-1:].any())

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
        terms = {"direction": self["side"], "barrier": self["level"], "window": window, **lookback}
        return terms | ({"strictly": True} if self.given.get("ties") == "out" else {})

    @cached_property
    def whole(self) -> Count:
        """The count from the start to the end of the history."""
        closes = self.restated if self.percent else self.closes
        return Count.of(TRIGGERS[self["clause"]](**self.clause), closes[self.first :])

    @cached_property
    def so_far(self) -> Count:
        return Count(
            self.whole.counters, False, self.whole.closes[: max(self.now + 1 - self.first, 0)]
        )

    @property
    def triggered_at(self) -> int | None:
        """The index in the history of the close that triggers, which may be after today."""
        at = self.whole.triggered_at
        return None if at is None else self.first + at

    def clock_terms(
        self, fits: Callable[[Any], bool] = lambda recent: len(recent) <= 5_000
    ) -> dict[str, Any]:
        """Return today's clock as fields of a record.

        The field is `recent`, or `elapsed` if the closes do not fit and their order does not
        matter. Before counting begins it is `watch_from`.
        """
        recent = tuple(float(f"{close:.14g}") for close in self.so_far.recent)
        if not recent:
            return {"watch_from": self.wait / DAYS_PER_YEAR}
        if fits(recent) or self["clause"] in ("rolling", "average"):
            return {"recent": recent}
        return {"elapsed": self.reading / DAYS_PER_YEAR}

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
