"""Every price that the papers print, beside its computed value."""

from dataclasses import dataclass
from functools import cache

from pricing.book import parse_record
from pricing.contracts.option import Option
from pricing.engine.inputs import flatten
from pricing.engine.quotes import Quote, estimate_seconds, price, vanilla_price
from pricing.methods import covering
from pricing.models.market import Market
from pricing.papers.reference import reference_rows

MATERIAL = 0.01
"""A printed price that is off by more than this share differs in a way that matters."""


@dataclass(frozen=True)
class Printed:
    """A price as `source` prints it, found by its `method`, and the price computed here."""

    source: str
    method: str
    option: Option
    market: Market
    published: float
    computed: float
    vanilla: float

    @property
    def gap(self) -> float:
        """The printed price's relative error, which is positive if it is too high."""
        return self.published / self.computed - 1

    @property
    def differs(self) -> bool:
        return abs(self.gap) > MATERIAL


@cache
def printed_prices(source: str = "") -> tuple[Printed, ...]:
    """The prices of the tables and figures whose names begin with `source`, as in "Tung Table"."""
    if source:
        return tuple(entry for entry in printed_prices() if entry.source.startswith(source))
    trades = {row["id"]: row for row in reference_rows("prices")}
    entries = []
    for row in reference_rows("published"):
        trade = parse_record(trades[row["id"]])
        found = float(row["published"]), float(price(*trade).value), float(vanilla_price(*trade))
        entries.append(Printed(row["source"], row["method"], *trade, *found))
    return tuple(entries)


def furthest(source: str, kind: str) -> Printed:
    """Return the entry of a table, among those of one kind, with the largest relative error."""
    entries = (entry for entry in printed_prices(source) if entry.option.trigger.kind == kind)
    return max(entries, key=lambda entry: abs(entry.gap))


@cache
def second_opinions(entry: Printed) -> tuple[Quote, ...]:
    """The entry's price by every method that covers it."""
    return tuple(price(entry.option, entry.market, name) for name in _methods(entry))


def estimate_opinions_seconds(entry: Printed) -> float:
    return sum(estimate_seconds(entry.option, entry.market, name) for name in _methods(entry))


def _methods(entry: Printed) -> list[str]:
    return [method.name for method in covering(flatten(entry.option, entry.market)[0])]
