"""An option and a market in, a quote out."""

import time
from dataclasses import dataclass

import numpy as np

from pricing.contracts.option import Option
from pricing.engine.batch import cost_of_trades, price_trades
from pricing.engine.inputs import flatten, shaped
from pricing.errors import CalculationError, PricingError, UnsupportedError
from pricing.methods import METHODS
from pricing.methods.base import Method
from pricing.models import european
from pricing.models.market import Market
from pricing.numerics.arrays import Numbers


@dataclass(frozen=True)
class Quote:
    """A price in the spot's currency: a float, or an array of the inputs' broadcast shape.

    `error` is the 95% half-width for a simulation, the method's own estimate of its absolute error
    otherwise, and None for a rule of thumb. `seconds` is the time that the calculation took.
    """

    value: Numbers
    error: Numbers | None
    method: str
    seconds: float
    notes: tuple[str, ...] = ()


def price(option: Option, market: Market, method: str | Method = "auto") -> Quote:
    """Price `option` by a method's name, or by an object with settings such as `Tree(steps=2000)`.

    Numeric fields may be arrays, which broadcast. Raises `InvalidInputError`, `UnsupportedError`
    or `CalculationError`.
    """
    started = time.perf_counter()
    trades, shape = flatten(option, market)
    results = price_trades(trades, method)
    if results.problems:
        raise results.problems[min(results.problems)]
    return Quote(
        value=shaped(results.value, shape),
        error=None if np.isnan(results.error).any() else shaped(results.error, shape),
        method=", ".join(dict.fromkeys(results.method.tolist())),
        seconds=time.perf_counter() - started,
        notes=tuple(dict.fromkeys(note for notes in results.notes.values() for note in notes)),
    )


def compare(option: Option, market: Market) -> dict[str, Quote | PricingError]:
    """Every method's quote by name, or the error that says why it has none."""
    outcomes: dict[str, Quote | PricingError] = {}
    for name in METHODS:
        try:
            outcomes[name] = price(option, market, name)
        except (UnsupportedError, CalculationError) as reason:
            outcomes[name] = reason
    return outcomes


def estimate_seconds(option: Option, market: Market, method: str | Method = "auto") -> float:
    """Roughly the seconds of CPU that `price` needs, found without doing that work."""
    return cost_of_trades(flatten(option, market)[0], method)


def vanilla_price(option: Option, market: Market) -> Numbers:
    """The European option with the same right, strike and maturity, and no trigger."""
    trades, shape = flatten(option, market)
    return shaped(european(trades), shape)
