"""The public pricing functions, which take a contract and a market and return a quote."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.option import Option
from pricing.display import Columns, Tabular, columns
from pricing.engine.batch import cost_of_trades, is_rough, price_trades, rough_note
from pricing.engine.bonds import cost_of_bonds, value_bonds
from pricing.engine.inputs import flatten, shaped
from pricing.errors import CalculationError, PricingError, UnsupportedError
from pricing.methods import METHODS
from pricing.methods.bonds import BOND_METHODS, AnyMethod, for_options
from pricing.models import european
from pricing.models.market import Market
from pricing.numerics.arrays import Numbers

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Quote(Tabular):
    """A price in the spot's currency: a float, or an array of the inputs' broadcast shape.

    `error` is the 95% half-width for a simulation, the method's own estimate of its absolute error
    otherwise, and None for a rule of thumb. `seconds` is the time that the calculation took.
    """

    value: Numbers
    error: Numbers | None
    method: str
    seconds: float
    notes: tuple[str, ...] = ()

    def table(self) -> Columns:
        return columns(value=self.value, error=self.error, method=self.method, seconds=self.seconds)


class Comparison(dict[str, Quote | PricingError], Tabular):
    """A dict from each method's name to its quote, or to the error that says why it has none."""

    index_column = "method"

    def table(self) -> Columns:
        """A row for each method, and for each element of its quote."""
        parts = [
            outcome.table() | {"method": np.full(np.size(outcome.value), name)}
            if isinstance(outcome, Quote)
            else columns(value=None, error=None, method=name, seconds=None)
            for name, outcome in self.items()
        ]
        reasons = ["" if isinstance(outcome, Quote) else str(outcome) for outcome in self.values()]
        joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return joined | {"reason": np.repeat(reasons, [len(part["value"]) for part in parts])}

    def _shown(self) -> "pd.DataFrame":
        return super()._shown().query("reason == ''").drop(columns="reason")

    def remarks(self) -> Iterator[str]:
        if refusing := [name for name, found in self.items() if not isinstance(found, Quote)]:
            yield f"No price from {', '.join(refusing)}. Each one's entry says why."


def price(option: Option | Convertible, market: Market, method: AnyMethod = "auto") -> Quote:
    """Price an option, or a convertible bond per 100 of face with its accrued interest.

    Args:
        option: The contract. Its numbers and the market's may be arrays, which broadcast.
        market: The spot, the rates, the volatility and the model.
        method: A method's name, or an object with settings such as `Tree(steps=2000)`.
            "auto" takes the best method that prices the contract.

    Returns:
        The value, its error, the method that was used and any notes.

    Raises:
        InvalidInputError: An argument is malformed.
        UnsupportedError: The method does not price this contract.
        CalculationError: The method gave no answer that can be trusted.
    """
    started = time.perf_counter()
    if isinstance(option, Convertible):
        value, error, name, notes = value_bonds(option, market, method)
        return Quote(value, error, name, time.perf_counter() - started, notes)
    trades, shape = flatten(option, market)
    results = price_trades(trades, for_options(method))
    if results.problems:
        raise results.problems[min(results.problems)]
    if not shape and is_rough(results.value, results.error, trades.received())[0]:
        results.note(np.zeros(1, dtype=np.intp), rough_note(results.value[0], results.error[0]))
    return Quote(
        value=shaped(results.value, shape),
        error=None if np.isnan(results.error).any() else shaped(results.error, shape),
        method=", ".join(dict.fromkeys(results.method.tolist())),
        seconds=time.perf_counter() - started,
        notes=tuple(dict.fromkeys(note for notes in results.notes.values() for note in notes)),
    )


def compare(option: Option | Convertible, market: Market) -> Comparison:
    """Price a contract by every method, at its default settings.

    The arguments are those of `price`. The result is a dict that holds, by the method's name, its
    quote or the `UnsupportedError` or `CalculationError` that says why it has none.
    """
    outcomes = Comparison()
    for name in BOND_METHODS if isinstance(option, Convertible) else METHODS:
        try:
            outcomes[name] = price(option, market, name)
        except (UnsupportedError, CalculationError) as reason:
            outcomes[name] = reason
    return outcomes


def estimate_seconds(
    option: Option | Convertible, market: Market, method: AnyMethod = "auto"
) -> float:
    """Roughly the seconds of CPU that `price` needs, found without doing that work.

    The arguments are those of `price`. Work that would be refused counts for nothing.
    """
    if isinstance(option, Convertible):
        return cost_of_bonds(option, market, method)
    return cost_of_trades(flatten(option, market)[0], for_options(method))


def vanilla_price(option: Option, market: Market) -> Numbers:
    """The European option with the same right, strike and maturity, and no trigger.

    It is in the spot's currency, under the market's model. Arrays broadcast, as in `price`.
    """
    trades, shape = flatten(option, market)
    return shaped(european(trades), shape)
