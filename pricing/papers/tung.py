"""Table 4.1 and Figures 4.1 to 4.7 of Tung (2003): its tree as written, against the exact price."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from pricing.contracts.option import Option
from pricing.engine.inputs import with_terms
from pricing.engine.quotes import estimate_seconds, price
from pricing.methods.tree import Tree
from pricing.methods.tree.tung import ADJUSTED, ROUNDED_DOWN, ROUNDED_UP
from pricing.models.market import Market
from pricing.numerics.arrays import Floats
from pricing.papers.prices import Printed, printed_prices

THESIS_STEPS = 500
"""The steps that Figure 4.7 states, and that reproduce Table 4.1."""

# Figures 4.1 and 4.2 print no price. Their contracts are those of these figures.
_SAME_CONTRACT = {"4.1": "4.4", "4.2": "4.6"}
_SAWTOOTH_STEPS = tuple(range(96, 169, 2))
_CAPTION_STEPS = tuple(range(100, 1001, 100))
_MONTHS = np.arange(1.0, 13.0)


@dataclass(frozen=True)
class Trees:
    """A list of trees to price, each with its option and its market."""

    jobs: tuple[tuple[Option, Market, Tree], ...]

    @property
    def seconds(self) -> float:
        """Roughly the CPU that `tree_prices` needs."""
        return sum(estimate_seconds(*job) for job in self.jobs)


@cache
def tree_prices(trees: Trees) -> Floats:
    return np.array([price(*job).value for job in trees.jobs])


def _trees(terms: Iterable[tuple[Option, Market, int, str]]) -> Trees:
    return Trees(tuple((o, m, Tree(steps=steps, scheme=scheme)) for o, m, steps, scheme in terms))


def table_entries(method: str) -> list[Printed]:
    """Table 4.1's prices by `tree` or by `simulation`: cumulative first, then by volatility."""
    entries = [entry for entry in printed_prices("Tung Table") if entry.method == method]
    return sorted(entries, key=lambda entry: entry.option.trigger.kind == "consecutive")


def table_trees() -> Trees:
    """Table 4.1's trees redone, with the rounding of the window that matches each printed row."""
    rounding = {"cumulative": ROUNDED_DOWN, "consecutive": ROUNDED_UP}
    return _trees(
        (entry.option, entry.market, THESIS_STEPS, rounding[entry.option.trigger.kind])
        for entry in table_entries("tree")
    )


def figure_entry(figure: str) -> Printed:
    """The contract of one of Figures 4.1 to 4.6, with the simulated price printed for it."""
    return printed_prices(f"Tung Figure {_SAME_CONTRACT.get(figure, figure)}")[0]


def figure_trees(figure: str) -> tuple[tuple[int, ...], dict[str, Trees]]:
    """The steps of one of Figures 4.1 to 4.6, and the trees of each scheme that it shows."""
    entry, sawtooth = figure_entry(figure), figure in _SAME_CONTRACT
    steps = _SAWTOOTH_STEPS if sawtooth else _CAPTION_STEPS
    schemes = (ROUNDED_UP, ADJUSTED, ROUNDED_DOWN) if sawtooth else (ADJUSTED,)
    return steps, {s: _trees((entry.option, entry.market, n, s) for n in steps) for s in schemes}


def window_trees(entry: Printed) -> tuple[Floats, Trees]:
    """The windows of Figure 4.7, in months, and the trees for `entry`'s contract with each."""
    trades = (with_terms(entry.option, entry.market, window=month / 12) for month in _MONTHS)
    return _MONTHS, _trees((*trade, THESIS_STEPS, ADJUSTED) for trade in trades)


def window_prices(entry: Printed) -> tuple[Floats, Floats]:
    """Windows across Figure 4.7, in months, and the exact price of `entry`'s contract with each."""
    months = np.linspace(_MONTHS[0], _MONTHS[-1], 67)
    quote = price(*with_terms(entry.option, entry.market, window=months / 12))
    return months, np.asarray(quote.value)
