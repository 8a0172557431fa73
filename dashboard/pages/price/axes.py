"""The Price chart's x axis: a term of the contract, and the values that it takes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.choices import Choice
from dashboard.components.words import significant
from dashboard.state.contract import Contract
from dashboard.state.scales import allowed_range, level_range, round_step, rounded_out, slider_scale
from pricing import FIELDS, Floats, Market, Option, with_terms

# Each term's name in a sentence, its axis's title, and the unit that follows a value.
_WORDS = {
    "spot": ("spot", "Spot price (currency)", ""),
    "window": ("window", "Window (trading days)", " days"),
    "barrier": ("barrier", "Barrier (currency)", ""),
    "vol": ("volatility", "Volatility (% a year)", "%"),
    "maturity": ("time left", "Time left (years)", " years"),
    "elapsed": ("clock", "Time on the clock (trading days)", " days"),
}
_TIMES = ("window", "maturity", "elapsed")

AGAINST = Choice(
    "against", "Price against", {name: noun for name, (noun, *_) in _WORDS.items()}, menu=True
)


@dataclass(frozen=True)
class Axis:
    """An x axis over a `field`, from `low` to `high` in the record's units.

    It is drawn in the unit of the field's slider, and `in_one` is the factor to that unit.
    """

    field: str
    record: Mapping[str, Any]
    low: float
    high: float
    in_one: float = 1.0

    @staticmethod
    def fields(record: Mapping[str, Any]) -> list[str]:
        """The terms that this contract's price can be drawn against. The page offers a few."""
        others = (name for name in record if FIELDS[name].unit in ("price", "years", "rate"))
        return list(dict.fromkeys([*_WORDS, *others]))

    @classmethod
    def of(cls, field: str, record: Mapping[str, Any]) -> "Axis":
        if field == "spot":
            return cls(field, record, *level_range(record))
        scale, now = slider_scale(field, record), record.get(field, 0.0)
        low, high = scale.low / scale.in_one, scale.high / scale.in_one
        if FIELDS[field].unit == "price" and field != "rebate":
            (low, high), (lowest, highest) = level_range(record), allowed_range(field, record)
            low, high = max(low, lowest), min(high, highest)
        elif field == "vol":
            low, high = max(low, 0.05), min(high, rounded_out(0, max(1.2 * now, 0.6), 0.2)[1])
        elif field == "maturity":
            low, high = 0.0, min(round_step(3 * now) if now else 1.0, high)
        elif field == "elapsed":
            high = max(record["window"], record.get("window2", 0.0)) or high
        elif field == "window" and "observations" in record:
            # A count far beyond the clause's own would be slow to price, and tell nothing.
            high = min(record.get("lookback") or round_step(8 * now), high) if now else high / 4
        else:
            lowest, highest = allowed_range(field, record)
            low, high = max(low, lowest), min(high, highest)
        return cls(field, record, min(low, now), max(high, now), scale.in_one)

    @property
    def _words(self) -> tuple[str, str, str]:
        title, unit = FIELDS[self.field].title, FIELDS[self.field].unit
        if unit == "price":
            usual = title.lower(), f"{title} (currency)", ""
        elif unit == "rate":
            usual = title.lower(), f"{title} (%)", "%"
        else:
            shown = "years" if self.in_one == 1 else "trading days"
            usual = title.lower(), f"{title} ({shown})", f" {shown}"
        return _WORDS.get(self.field, usual)

    @property
    def noun(self) -> str:
        return self._words[0]

    @property
    def title(self) -> str:
        return self._words[1]

    @property
    def today(self) -> float:
        return self.record.get(self.field, 0.0)

    @property
    def of_prices(self) -> bool:
        return self.field in ("spot", "barrier")

    @property
    def adds_fixings(self) -> bool:
        """Whether this axis adds fixings as the life grows, to keep their spacing.

        The maturity's slider differs: it keeps the number of fixings, if that was given.
        """
        return self.field == "maturity" and bool(_spacing(self.record))

    def said(self, value: float) -> str:
        number = significant(value * self.in_one, 3)
        number = number.rstrip("0").rstrip(".") if "." in number and "e" not in number else number
        unit = self._words[2]
        return number + (unit.removesuffix("s") if number == "1" else unit)

    def grid(self, points: int) -> Floats:
        """Values across the chart, with today's and the levels at which a curve may bend."""
        shares = np.linspace(0, 1, points)
        # The price moves like the square root of these times.
        if self.field in ("window", "maturity"):
            shares = shares**2
        even = self.low + (self.high - self.low) * shares
        if self.field in _TIMES and (step := _spacing(self.record)):
            even = step * np.maximum(np.round(even / step), self.field != "elapsed")
        names = ("spot", "barrier", "barrier2") if self.of_prices else ()
        marked = np.array([self.today, *(self.record.get(name, math.nan) for name in names)])
        exact = marked[(self.low <= marked) & (marked <= self.high)]
        apart = np.abs(even[:, None] - exact).min(axis=1) > 0.02 * (self.high - self.low) / points
        return np.union1d(even[apart], exact)

    def applies_to(self, contract: Contract) -> bool:
        """Whether the contract has this term. A contract drawn for comparison may lack it."""
        option, market = contract.option, contract.market
        return any(
            hasattr(part, self.field) for part in (option, option.trigger, market, market.model)
        )

    def along(self, contract: Contract, values: Floats) -> tuple[Option, Market]:
        """The contract at each of the values."""
        terms = {self.field: values}
        if self.field == "maturity" and (step := _spacing(contract.record)):
            terms["observations"] = np.maximum(np.round(values / step), 1)
        return with_terms(contract.option, contract.market, **terms)


def _spacing(record: Mapping[str, Any]) -> float:
    """The years between fixings, or 0 if there are none."""
    return record["maturity"] / record.get("observations", math.inf)
