"""Each method against the reference prices, at its default settings."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from benchmarks.harness import Figure
from pricing import METHODS, UnsupportedError, price
from pricing.book import parse_record
from pricing.kernels.simulation.estimator import Z_95
from pricing.papers.reference import reference_rows

_FLOOR = 1e-10


def _outcomes(method: str) -> Iterator[tuple[float, float, bool]]:
    """For each trade that it prices: the true and the stated error, and whether it is `wide`."""
    for row in reference_rows("prices"):
        option, market = parse_record(row)
        with suppress(UnsupportedError):
            quote, spot = price(option, market, method), float(row["spot"])
            actual = abs(float(quote.value) - float(row["expected"])) / spot
            yield actual, max(float(quote.error or 0.0) / spot, _FLOOR), row["group"] == "wide"


def figures() -> Iterator[Figure]:
    for name, method in METHODS.items():
        # The groups `models` and `lookbacks` measure the methods that are left out here.
        if method.rule_of_thumb or not (outcomes := list(_outcomes(name))):
            continue
        actual, stated, wide = np.array(outcomes).T
        if method.tolerance is None:
            worst = (actual / stated).max() * Z_95
            yield Figure(f"`{name}`, worst of {len(actual)} trades", worst, "standard errors", 4)
            continue
        held = actual if name in ("laplace", "occupation") else actual[wide == 0]
        yield Figure(f"`{name}`, worst of {len(held)} trades", held.max(), "", method.tolerance)
        covered = 100 * float(np.mean(actual <= stated))
        yield Figure(f"Its `error` covers, of {len(actual)}", covered, "%", math.inf, 95)
