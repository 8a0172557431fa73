"""The front door: an option and a market in, a quote out."""

import time

import numpy as np

from pricing.arrays import Floats, Numbers
from pricing.batch import cost_of_trades, price_trades
from pricing.black_scholes import vanilla
from pricing.errors import CalculationError, PricingError, UnsupportedError
from pricing.market import Market
from pricing.methods import METHODS
from pricing.methods.base import Method
from pricing.option import Option
from pricing.quote import Quote
from pricing.trades import flatten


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
    return shaped(vanilla(trades), shape)


def shaped(values: Floats, shape: tuple[int, ...]) -> Numbers:
    """A batch's flat results in the shape of its inputs: a float where those were plain numbers."""
    return values.reshape(shape) if shape else float(values[0])
