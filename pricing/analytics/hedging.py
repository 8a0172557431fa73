"""A seller's delta hedge, replayed on simulated paths, for an option and for its plain barrier.

The seller takes the price, and on each rebalancing date holds the option's delta in shares, given
the spot and the clock then. Between those dates nothing is traded, even at the trigger. Dividends
are reinvested, cash earns the rate, trades cost nothing, and all money is discounted to today.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing.analytics.hedging_on_closes import sweep_seconds, values_and_deltas
from pricing.analytics.samples import DRAWN_STEPS
from pricing.contracts.limits import checked_choice, checked_count
from pricing.contracts.option import Option
from pricing.contracts.payments import payments
from pricing.contracts.trades import Trade, Trades
from pricing.engine.batch import cost_of_trades, price_trades
from pricing.engine.inputs import plain_barrier, single
from pricing.errors import UnsupportedError
from pricing.kernels.simulation.clocks import clocks_of
from pricing.kernels.simulation.estimator import Z_95
from pricing.kernels.simulation.grid import TimeGrid
from pricing.kernels.simulation.monitoring import Monitoring, cash_flows, prices_at
from pricing.kernels.simulation.paths import Paths
from pricing.kernels.simulation.random_numbers import RandomStreams, checked_seed
from pricing.kernels.sweep.automaton import has_too_many_patterns
from pricing.kernels.sweep.patterns import LONGEST_LOOKBACK
from pricing.models import MODELS, european
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Integers, Mask

REBALANCINGS = (4, 16, 64, 256)
"""How often the hedge may be set in the option's life. With fixings it is set only at closes."""

_MOST_PATHS = 10_000
_BARS = 25
_BUMP = 1e-5  # Delta comes from this relative move in the spot.


@dataclass(frozen=True)
class Spread:
    """The final `profits` of many paths, their `mean`, its 95% half-width, and their deviation."""

    profits: Floats
    mean: float
    error: float
    deviation: float


@dataclass(frozen=True)
class Hedge:
    """The hedge of one contract on some paths.

    Times are in years. Each two-dimensional array has a row for each path and a column for each
    time.
    """

    times: Floats
    prices: Floats
    trigger_times: Floats
    deltas: Floats
    owed: Floats
    """The value of all that the seller has paid or still owes."""
    gains: Floats
    """What one share, bought with borrowed cash, gains over each step."""

    def possible(self, rebalancings: int) -> int:
        """Cap a number of rebalancings at the number of time steps."""
        return min(rebalancings, len(self.times) - 1)

    def last_rebalanced(self, rebalancings: int) -> Integers:
        """For each time, return the index of the latest time at which the hedge was set or sold."""
        steps, count = len(self.times) - 1, self.possible(rebalancings)
        dates = np.arange(count + 1) * steps // count
        return dates[np.searchsorted(dates, np.arange(steps + 1), side="right") - 1]

    def shares(self, rebalancings: int) -> Floats:
        """Return the shares held from each time on. At maturity the hedge is sold."""
        return self.deltas[:, self.last_rebalanced(rebalancings)]

    def trades(self, rebalancings: int) -> Floats:
        """Return the shares bought at each time. A sale is negative."""
        return np.diff(self.shares(rebalancings), axis=1, prepend=0.0)

    def profits(self, rebalancings: int) -> Floats:
        """Return the seller's discounted profit at each time, with the option at its value."""
        gained = np.cumsum(self.shares(rebalancings)[:, :-1] * self.gains, axis=1)
        return self.owed[:, :1] - self.owed + np.pad(gained, ((0, 0), (1, 0)))

    def spread(self, rebalancings: int) -> Spread:
        final = self.profits(rebalancings)[:, -1]
        deviation = float(final.std(ddof=1))
        return Spread(final, float(final.mean()), Z_95 * deviation / len(final) ** 0.5, deviation)


def hedges(
    option: Option,
    market: Market,
    *,
    paths: int,
    dates: int = REBALANCINGS[-1],
    seed: int = 0,
    first: int = 0,
) -> tuple[Hedge, Hedge]:
    """Return the hedges of an option and of its plain barrier option, on the same paths.

    Args:
        option: The contract.
        market: Its market, under Black-Scholes.
        paths: How many paths to draw, up to 10,000.
        dates: The largest of the `REBALANCINGS` that will be asked for. With fixings it is not
            used, and there is a delta at every close.
        seed: The seed, as for `simulate`.
        first: The number of the first path among those of `simulate`, from 0.

    Raises:
        InvalidInputError: An argument is malformed, or the contract holds an array.
        UnsupportedError: No quick method gives this contract's deltas.
    """
    trade = _hedgeable(option, market)
    checked_choice("dates", str(dates), [str(count) for count in REBALANCINGS])
    paths = checked_count("paths", paths, 1, _MOST_PATHS)
    streams = RandomStreams.for_paths(checked_seed(seed), first, paths)
    drawn = TimeGrid.of(trade, None, DRAWN_STEPS).paths(trade, streams)
    return _hedge(trade, drawn, dates), _hedge(single(plain_barrier(option), market), drawn, dates)


def estimate_hedge_seconds(
    option: Option, market: Market, *, paths: int, dates: int = REBALANCINGS[-1]
) -> float:
    """Return roughly the seconds of CPU that `hedges` needs, without doing that work.

    The arguments and the refusals are those of `hedges`.
    """
    trade = _hedgeable(option, market)
    walking = 2 * TimeGrid.of(trade, None, DRAWN_STEPS).seconds(trade, paths)
    if trade.discrete:
        plain = single(plain_barrier(option), market)
        return walking + sweep_seconds(trade, paths) + sweep_seconds(plain, paths)
    return walking + cost_of_trades(trade.batch(1000)) * max(1.5 * paths * dates / 1000, 1)


def shared_histogram(samples: Sequence[Floats]) -> tuple[Floats, list[Floats]]:
    """Bin several samples alike. Return the bins' middles, and the counts of each sample.

    The bins are equal and symmetric about 0, and the two outermost also hold everything beyond.
    """
    half_range = float(np.quantile(np.abs(np.concatenate(samples)), 0.98)) or 1.0
    middles = np.linspace(-half_range, half_range, _BARS)
    edges = np.concatenate([[-np.inf], (middles[1:] + middles[:-1]) / 2, [np.inf]])
    return middles, [np.histogram(sample, edges)[0].astype(float) for sample in samples]


def _hedgeable(option: Option, market: Market) -> Trade:
    trade = single(option, market)
    too_long = trade.discrete and has_too_many_patterns(trade.batch())[0]
    too_long = too_long and trade.fixings_in(trade.lookback) > LONGEST_LOOKBACK
    for lacking, what, remedy in (
        (
            not trade.is_lognormal,
            f"the {MODELS[trade.model].title} model",
            "Use Black-Scholes",
        ),
        (trade.american, "American exercise", "Use European exercise"),
        (trade.counts == "average", "an average", "Count closes instead"),
        (too_long, "so long a lookback", f"Use one of up to {LONGEST_LOOKBACK} closes"),
        (
            trade.watch_from and not trade.discrete,
            "a continuous clock that starts late",
            "Give it fixings",
        ),
    ):
        if lacking:
            raise UnsupportedError(
                f"A hedge needs thousands of deltas, and with {what} no quick method gives them. "
                f"{remedy}."
            )
    return trade


def _hedge(trade: Trade, paths: Paths, dates: int) -> Hedge:
    watched = Monitoring(trade, clocks_of(trade), paths)
    stride = 1 if trade.discrete else (len(paths.times) - 1) // dates
    times, prices = paths.times[::stride], prices_at(trade, paths.points[:, ::stride])
    if trade.discrete:
        values, deltas = values_and_deltas(trade, paths.points)
    else:
        values, deltas = _by_formula(watched, times[:-1], prices[:, :-1])
    (early, due, late), discount = cash_flows(watched), np.exp(-trade.rate * times)
    paid = (early * np.exp(-trade.rate * due))[:, None] * (due[:, None] <= times)
    owed = paid + discount * np.column_stack([values, late])
    held = prices * discount
    gains = held[:, 1:] * np.exp(trade.dividend * np.diff(times)) - held[:, :-1]
    return Hedge(
        times, prices, watched.trigger_times, np.pad(deltas, ((0, 0), (0, 1))), owed, gains
    )


def _by_formula(watched: Monitoring, times: Floats, prices: Floats) -> tuple[Floats, Floats]:
    """Return the value still to be paid, and delta, at each of `prices` for a continuous clock."""
    trade = watched.trade
    now = trade.batch(prices.size).changed(
        spot=prices.ravel(),
        maturity=np.tile(trade.maturity - times, len(prices)),
        elapsed=_elapsed(watched, times).ravel(),
    )
    full = np.array([(filled[:, None] <= times).ravel() for filled in watched.filled])
    # The bump is away from the barrier, where the value may have a kink.
    clock = now.clocks[0]
    bump = _BUMP * now.spot * clock.side * np.where(clock.depth >= 0, 1, -1)
    value = _value(now, full)
    deltas = (_value(now.changed(spot=now.spot + bump), full) - value) / bump
    return value.reshape(prices.shape), deltas.reshape(prices.shape)


def _elapsed(watched: Monitoring, times: Floats) -> Floats:
    """The time on the running clock, for each path at each time."""
    elapsed = np.zeros((len(watched.paths), len(times)))
    for clock in watched.clocks:
        if clock.window and watched.monitor:
            excursions = watched.monitor.excursions(clock)
            since = times - excursions.begin[:, None]
            length = (excursions.end - excursions.begin)[:, None]
            if clock.resets:
                accrued = (clock.window - excursions.needed)[:, None]
                counted = (accrued + since) * ((since >= 0) & (since < length))
            else:
                elapsed += clock.window - clock.left
                counted = np.clip(since, 0, length)
            np.add.at(elapsed, excursions.rows, counted)
    return elapsed


def _value(trades: Trades, full: Mask) -> Floats:
    """Value what is still to be paid. `full` has a row for each clock, true where it has filled."""
    value = np.empty(len(trades))
    filled = full.sum(axis=0)
    triggered = filled >= (len(full) if trades.needs_all else 1)
    after = payments(trades.take(triggered))
    value[triggered] = sum(each.if_triggered * european(each.trades) for each in after)
    waiting = [(filled == 0, trades)]
    if trades.needs_all:
        waiting += [
            (~triggered & done, trades.only(other))
            for done, other in zip(full, reversed(trades.clocks), strict=True)
        ]
    for rows, left in waiting:
        if rows.any():
            found = price_trades(left.take(rows))
            if found.problems:
                raise found.problems[min(found.problems)]
            value[rows] = found.value
    return value
