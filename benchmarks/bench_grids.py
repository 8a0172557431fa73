"""The speed and memory of `tree` and `pde`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.harness import EVERY_KIND, EXAMPLE, MARKET, Figure, megabytes, seconds
from pricing import METHODS, greeks, price, with_terms


def figures() -> Iterator[Figure]:
    exact = price(EXAMPLE, MARKET).value
    one_clock = EVERY_KIND[:2]
    for method in ("tree", "pde"):
        on_example = partial(price, EXAMPLE, MARKET, method)
        error = abs(float((on_example().value - exact) / MARKET.spot))
        yield Figure(f"`{method}` on the example", seconds(on_example) * 1e3, "ms", 100)
        yield Figure("Its error, as a share of the spot", error, "", 1e-5)
        kinds = METHODS[method].covers["continuous"]
        options = [option for option in EVERY_KIND if option.trigger.kind in kinds]
        month = [partial(price, option, MARKET, method) for option in options]
        day = [partial(price, *with_terms(o, MARKET, window=1 / 252), method) for o in options]
        times = [
            (seconds(long, 3), seconds(short, 1)) for long, short in zip(month, day, strict=True)
        ]
        yield Figure("Its slowest kind", max(long for long, _ in times) * 1e3, "ms", 1000)
        yield Figure("Its most memory", max(map(megabytes, month)), "MB", 200)
        worst = max(short / long for long, short in times)
        yield Figure("One-day against one-month window, worst kind", worst, "×", 25)
        american = [
            replace(option, exercise="american", right="put", knock=knock)
            for option in one_clock
            for knock in ("in", "out")
        ]
        slowest = max(seconds(partial(price, option, MARKET, method), 3) for option in american)
        yield Figure("Its slowest American put, in or out, either clock", slowest * 1e3, "ms", 1000)
    yield from _american()


def _american() -> Iterator[Figure]:
    """By `auto`: the example's put, in and out, with either clock, and an up-and-out put."""
    for watched, observations in (("a continuous clock", None), ("weekly fixings", 52)):
        curves, risks = [], []
        for option in EVERY_KIND[:2]:
            for terms in ({}, {"knock": "in"}, {"direction": "up", "barrier": 110}):
                put = {"exercise": "american", "right": "put", "observations": observations}
                trade = with_terms(option, MARKET, **put, **terms)
                one = seconds(partial(price, *trade), 3)
                curve = with_terms(*trade, spot=np.linspace(70, 130, 21))
                curves.append(seconds(partial(price, *curve), 3) / one)
                risks.append(seconds(partial(greeks, *trade), 1) / one)
        yield Figure(f"American, {watched}: 21 spots, worst of 6", max(curves), "prices", 2)
        yield Figure("Its Greeks, worst of 6", max(risks), "prices", 6)
