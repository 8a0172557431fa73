"""Prices in the forms that make a check sharp: not clamped, or simulated to a stated precision."""

from dataclasses import replace

from pricing import MonteCarlo, price
from pricing.black_scholes import vanilla


def unclamped(option, market, method):
    """Return what `method` calculates, before the engine clamps it to the price's bounds.

    The result has a tuple of values, errors and Black-Scholes vanillas for each batch of trades
    that the engine gave the method.
    """
    batches = []

    class Recording(type(method)):
        def evaluate(self, trades):
            estimates = super().evaluate(trades)
            batches.append((estimates.value.copy(), estimates.error.copy(), vanilla(trades)))
            return estimates

    price(option, market, Recording(**vars(method)))
    assert batches, "The engine settled every trade without the method."
    return batches


def assert_simulation_finds(expected, option, market, paths, within):
    """Check that Monte Carlo is within twice its error of `expected`, on enough paths to tell.

    The first run has `paths` paths. They are doubled until twice the error is at most the fraction
    `within` of the price, and every run must agree.
    """
    method = MonteCarlo(paths=paths)
    for _ in range(10):
        quote = price(option, market, method)
        assert abs(quote.value - expected) <= 2 * quote.error
        if 2 * quote.error <= within * expected:
            return
        method = replace(method, paths=2 * method.paths)
    raise AssertionError(f"The error is still {quote.error}, on a price of {expected}.")
