"""Contracts for tests: the example with some terms changed, and random ones of every size."""

import numpy as np

from pricing import KINDS, price, to_record, with_terms
from pricing.book import parse_record
from tests.reference import EXAMPLE

CONTINUOUS_KINDS = [kind for kind in KINDS if kind not in ("rolling", "average")]
JUMPS = {"model": "merton", "jump_rate": 1, "jump_mean": -0.1, "jump_vol": 0.15}
_SECOND_LEVELS = {"double_barrier": 110, "hit_min": 80, "hit_max": 80}


def contract(kind="consecutive", **terms):
    """The example as an option and a market of any kind. Numeric terms may be arrays."""
    arrays = {name: value for name, value in terms.items() if isinstance(value, np.ndarray)}
    record = to_record(EXAMPLE.option, EXAMPLE.market) | {"kind": kind}
    if kind in _SECOND_LEVELS:
        record["barrier2"] = _SECOND_LEVELS[kind]
    record |= {name: value.flat[0] if name in arrays else value for name, value in terms.items()}
    return with_terms(*parse_record(record), **arrays)


def value(kind="consecutive", method="auto", **terms):
    return price(*contract(kind, **terms), method).value


def random_terms(kind, direction, count=150, seed=0):
    """Arrays of terms that reach the ends of every limit, with levels near and far."""
    random = np.random.default_rng(seed)

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    def sometimes(special, usual):
        return np.where(random.random(count) < 0.12, special, usual)

    vol = sometimes(random.choice([0.01, 3.0], count), spread(0.01, 3))
    maturity = sometimes(random.choice([1e-6, 50.0], count), spread(1e-3, 50))
    rate = random.uniform(-0.25, 0.5, count)
    spot, width = spread(1e-4, 1e6), np.minimum(vol * np.sqrt(maturity), 3)
    window = maturity * sometimes(random.choice([1, 1 / 2, 1 / 3], count), spread(1e-4, 1.3))
    terms = {
        "spot": spot,
        "strike": spot * np.exp(width * random.uniform(-1.5, 1.5, count)),
        "barrier": spot * np.exp(width * sometimes(0, random.normal(size=count) * spread(0.01, 2))),
        "window": window,
        "elapsed": window * np.maximum(random.uniform(-2, 1.05, count), 0),
        "maturity": maturity,
        "rate": rate,
        "dividend": sometimes(rate, random.uniform(-0.25, 0.5, count)),
        "vol": vol,
    }
    if kind in _SECOND_LEVELS:
        side = 1 if kind == "double_barrier" or direction == "up" else -1
        terms["barrier2"] = terms["barrier"] * np.exp(side * width * spread(1e-3, 3))
    if kind.startswith(("two_sided", "double")):
        terms["window2"] = window * sometimes(0, spread(0.1, 10))
    return terms
