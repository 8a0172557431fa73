"""Long lookbacks by `markov_chain`: its accuracy, its speed, and both simulations beside it."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.harness import Figure, megabytes, seconds, unit_seconds
from pricing import (
    MODELS,
    BlackScholes,
    Market,
    MarkovChain,
    MonteCarlo,
    Option,
    Rolling,
    greeks,
    parse_record,
    price,
    single,
    trigger_law,
    with_terms,
)
from pricing.contracts.payments import payments
from pricing.kernels.elements.chain import chains_for
from pricing.kernels.sweep.automaton_states import AutomatonStates
from pricing.kernels.sweep.backward import sweep
from pricing.kernels.sweep.count_chain import count_chain
from pricing.kernels.sweep.events import Pay
from pricing.kernels.sweep.gaussian import GaussianStepper
from pricing.kernels.sweep.periodic_grid import PeriodicGrid
from pricing.kernels.sweep.stepper import Stepper
from pricing.papers.reference import reference_rows

_CLAUSE = Rolling(direction="up", barrier=18, window=20 / 252, lookback=30 / 252)
_WARRANT = (
    Option(
        right="call",
        strike=11.5,
        maturity=2,
        knock="out",
        paid_at="trigger",
        trigger=_CLAUSE,
        observations=504,
    ),
    Market(spot=12, rate=0.04, vol=0.4),
)
_FEW_PATTERNS = ((7, 14), (5, 16), (12, 15), (14, 18))
_MANY_PATTERNS = ((10, 20), (15, 30), (20, 30), (10, 40), (20, 40), (30, 60), (45, 60))


def figures() -> Iterator[Figure]:
    yield from _speed()
    yield from _reference_prices()
    for model in MODELS:
        count = 40 if model == BlackScholes.name else 12
        trades = list(_random_trades(model, _FEW_PATTERNS, count))
        yield from _misses(f"{MODELS[model].title}, exact counter", trades, map(_exact, trades))
    trades = list(_random_trades(BlackScholes.name, _MANY_PATTERNS, 70))
    # The finest chains do not all fit in the cache, so one clause's trades are priced together.
    trades.sort(key=lambda trade: _clause_of(trade[0]))
    finest = (float(price(*trade, MarkovChain(resolution=4)).value) for trade in trades)
    yield from _misses("Black-Scholes, long lookbacks, resolution 4", trades, finest)
    yield _against_plain_paths()


def _speed() -> Iterator[Figure]:
    work = partial(price, *_WARRANT)
    quote, one = work(), seconds(work, 9)
    yield Figure("The warrant: two years of daily closes", 1e3 * one, "ms", math.inf)
    yield Figure("The same", one / unit_seconds(), "units", 700_000)
    yield Figure("Its memory", megabytes(work), "MB", 50)
    for window, lookback in ((20, 30), (30, 60)):
        first = partial(price, *with_terms(*_WARRANT, window=window / 252, lookback=lookback / 252))
        count_chain.cache_clear()
        started = time.perf_counter()
        first()
        more = time.perf_counter() - started - seconds(first, 3)
        yield Figure(f"More the first time, {window} of {lookback}", more, "s", 0.5)
    count_chain.cache_clear()
    yield Figure("Memory the first time, 30 of 60", megabytes(first), "MB", 50)
    spots = with_terms(*_WARRANT, spot=np.linspace(8, 22, 61))
    longer = with_terms(*_WARRANT, maturity=6, observations=1512)
    for name, other, most in (
        ("A curve over 61 spots", partial(price, *spots), 1.5),
        ("Six years", partial(price, *longer), 4.5),
        ("The law of the trigger", partial(trigger_law, *_WARRANT, [1.0, 2.0]), 1.5),
    ):
        yield Figure(name, seconds(other) / seconds(work), "prices", most)
    risk = greeks(*_WARRANT, only=("delta", "gamma"))
    for name, most in (("delta", 0.2), ("gamma", 2.0)):
        share = 100 * float(np.asarray(risk.errors[name]) / abs(getattr(risk, name)))
        yield Figure(f"The error of {name}", share, "%", most)
    for method in ("conditional_simulation", "monte_carlo"):
        simulated = price(*_WARRANT, method)
        slower = float(np.divide(simulated.error or 0, quote.error or 1)) ** 2 * simulated.seconds
        yield Figure(f"`{method}` at equal error", slower / one, "prices", math.inf, 1)


def _reference_prices() -> Iterator[Figure]:
    misses, covered = [], []
    for row in reference_rows("lookbacks"):
        quote = price(*parse_record(row))
        gap = abs(float(quote.value) - float(row["expected"]))
        misses.append(gap / (1 if row["payoff"] in ("cash", "digital") else float(row["spot"])))
        covered.append(bool(gap <= (quote.error or 0.0) + float(row["uncertainty"])))
    yield Figure(f"Worst of {len(misses)} reference trades", float(max(misses)), "", 2e-4)
    yield Figure("Their median", float(np.median(misses)), "", 3e-5)
    yield Figure("Its `error` covers", 100 * float(np.mean(covered)), "%", 100, 95)


def _clause_of(option: Option) -> tuple[float, float]:
    return vars(option.trigger)["window"], vars(option.trigger)["lookback"]


def _misses(
    name: str, trades: list[tuple[Option, Market]], right: Iterator[float]
) -> Iterator[Figure]:
    quotes = [price(*trade, "markov_chain") for trade in trades]
    gaps = np.abs(np.array([quote.value for quote in quotes]) - np.fromiter(right, float))
    errors = np.array([quote.error for quote in quotes])
    units = [1 if option.payoff == "cash" else market.spot for option, market in trades]
    yield Figure(f"{name}: worst of {len(trades)}", float((gaps / units).max()), "", 2e-4)
    yield Figure("Its `error` covers", 100 * float(np.mean(gaps <= errors)), "%", 100, 90)


def _against_plain_paths() -> Figure:
    """For 20 of 30 under every model, where no exact counter fits."""
    worst = 0.0
    for model in MODELS:
        for trade in _random_trades(model, ((20, 30),), 3):
            quote, paths = price(*trade), price(*trade, MonteCarlo(paths=2**20))
            allowed = float(np.add(quote.error or 0, paths.error or 0))
            worst = max(worst, abs(float(quote.value) - float(paths.value)) / allowed)
    return Figure("Every model against a million paths: worst gap over the errors", worst, "", 1.5)


def _random_trades(
    model: str, clauses: tuple[tuple[int, int], ...], count: int
) -> Iterator[tuple[Option, Market]]:
    random = np.random.default_rng([len(clauses), count, *model.encode()])
    for number in range(count):
        (window, lookback), vol = clauses[number % len(clauses)], random.uniform(0.15, 0.6)
        closes, side = int(lookback * random.uniform(1.5, 4)), random.choice([-1, 1])
        walk = np.cumsum(random.normal(0, vol / math.sqrt(252), window - 1))
        trigger = Rolling(
            direction="up" if side > 0 else "down",
            barrier=100 * math.exp(side * random.uniform(-0.1, 0.6) * vol * (closes / 252) ** 0.5),
            window=window / 252,
            lookback=lookback / 252,
            recent=tuple(100 * np.exp(walk - walk[-1])) if random.random() < 0.4 else None,
        )
        struck = {"right": random.choice(["call", "put"]), "strike": random.uniform(90, 110)}
        payoff = [struck, struck, {"payoff": "cash"}, {"payoff": "share"}][random.integers(4)]
        option = Option(
            maturity=closes / 252,
            observations=closes,
            knock=random.choice(["in", "out"]),
            paid_at=random.choice(["maturity", "trigger"]),
            trigger=trigger,
            **payoff,
        )
        market = Market(spot=100, rate=random.uniform(0, 0.08), vol=vol, dividend=0.02)
        yield option, replace(market, model=MODELS[model].typical(vol))


def _exact(trade: tuple[Option, Market]) -> float:
    """By a sweep with a row for every pattern of closes, of which there are some thousands."""
    (payment,) = payments(single(*trade).batch())
    stepper: Stepper
    if trade[1].model == BlackScholes():
        stepper = GaussianStepper(payment.trades, 16, 6.5)
    elif trade[1].model.name == "heston":
        stepper = PeriodicGrid(payment.trades, 1, 1e-7)
    else:
        (stepper,), _ = chains_for(payment.trades, 2, 1e-8, for_law=False)
    t = stepper.trade
    values, _ = sweep(stepper, AutomatonStates.of(t), [Pay(t, payment.amounts, stepper)])
    return float((stepper.unit * values)[0])
