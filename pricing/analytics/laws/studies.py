"""Helpers for plotting the trigger time's law: where to sample it, and simulations to check it."""

from dataclasses import dataclass, replace

import numpy as np

from pricing.analytics.laws.fixings import chances, chances_seconds
from pricing.analytics.laws.models import continuous_law_seconds
from pricing.analytics.laws.trigger_time import SMALLEST_CHANCE, Law, trigger_law
from pricing.analytics.samples import estimate_simulate_seconds, simulate
from pricing.contracts.option import Option
from pricing.contracts.trades import TIME_SLACK, Trade
from pricing.contracts.triggers import Consecutive, TwoSidedMin
from pricing.engine.inputs import single, with_terms
from pricing.engine.quotes import estimate_seconds
from pricing.kernels.simulation.estimator import Z_95
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

_BINS = 48
_FEWEST_PATHS, _MOST_PATHS = 2_000, 40_000
_SIMULATION_SECONDS = 0.07
_LONGEST = 50.0
_MOST_BARS = 260
_BESIDE = 1e-6  # The two sides of a kink are sampled at this relative distance from it.


@dataclass(frozen=True)
class Histogram:
    """Simulated and exact densities in the bins between `edges`, both without the atoms.

    Edges are in years, and densities per year. `half_width` is the 95% sampling error about
    `exact`. Each atom is its time, its exact probability and its simulated probability.
    """

    edges: Floats
    simulated: Floats
    exact: Floats
    half_width: Floats
    atoms: tuple[tuple[float, float, float], ...]
    paths: int


@dataclass(frozen=True)
class FixingLaw:
    """The survival probability at `times`, which are today and every `stride`th fixing, in years.

    `error` is the error of the last survival probability. `median` and `median_payment` are as
    `median_trigger_time` and `median_payment_time` give them.
    """

    times: Floats
    survival: Floats
    stride: int
    error: float
    median: float
    median_payment: float

    @property
    def chance(self) -> float:
        """The probability of a trigger by maturity."""
        return float(1 - self.survival[-1])


def brownian_trade(two_sided: bool, start: float, horizon: float) -> tuple[Option, Market]:
    """Return an option and a market whose log price is a standard Brownian motion.

    As in `standard_law`, the window is 1 and the motion starts at `start` above the barrier. The
    clock runs above the barrier, or on both sides if `two_sided`. `horizon` is the maturity.
    """
    up = Consecutive(direction="up", barrier=1.0, window=1.0)
    trigger = TwoSidedMin(barrier=1.0, window=1.0) if two_sided else up
    option = Option(right="call", knock="in", strike=1.0, maturity=horizon, trigger=trigger)
    return option, Market(spot=float(np.exp(start)), rate=0.5, vol=1.0)


def one_and_two_sided(option: Option) -> tuple[Option, Option]:
    """Return two European copies of the option, each with a new continuous, consecutive clock.

    The first counts on one side of the option's barrier, and the second on both.
    """
    barrier, window = option.trigger.barrier, option.trigger.window
    direction = getattr(option.trigger, "direction", "down")
    one = Consecutive(direction=direction, barrier=barrier, window=window)
    two = TwoSidedMin(barrier=barrier, window=window)
    watched = replace(option, trigger=one, observations=None, exercise="european", paid_from=0.0)
    return watched, replace(watched, trigger=two)


def law_times(option: Option, market: Market, horizon: float, count: int) -> Floats:
    """Return about `count` times, in years up to `horizon`, at which to plot the trigger's law.

    The times are dense just after each instant at which a clock can first fill. They include both
    sides of each such instant, and the maturity if it is within the horizon.
    """
    t = single(option, market)
    firsts = np.array([t.remaining, t.window, t.window2, t.remaining + t.window2])
    firsts = np.append(firsts, 0.0) + t.watch_from
    starts = np.unique(np.append(firsts[(firsts > 0) & (firsts < horizon)], 0.0))
    lengths = np.diff(starts, append=horizon)
    shares = np.sqrt(lengths) / np.sqrt(lengths).sum()
    times = [starts, starts * (1 - _BESIDE), [min(t.maturity, horizon)]]
    for start, length, share in zip(starts, lengths, shares, strict=True):
        power = 3 if length > 30 * start > 0 else 2
        times.append(start + length * np.linspace(0, 1, int(count * share) + 2)[1:-1] ** power)
    return np.unique(np.concatenate([*times, [horizon]]))


def estimate_law_seconds(option: Option, market: Market, times: Floats) -> float:
    """Return roughly the seconds of CPU that `trigger_law` needs with the same arguments."""
    if option.observations is not None:
        return chances_seconds(single(option, market))
    if not market.model.is_lognormal:
        return continuous_law_seconds(single(option, market))
    option = replace(option, exercise="european", paid_at="maturity", rebate=0.0)
    terms = with_terms(option, market, maturity=np.minimum(times, _LONGEST))
    return 2 * estimate_seconds(*terms)


def median_time(times: Floats, survival: Floats) -> float | None:
    """Return the time at which `survival` falls to 1/2, or None if it never does in `times`."""
    if survival[-1] > 0.5:
        return None
    after = int(np.argmax(survival <= 0.5))
    near = [after, max(after - 1, 0)]
    return float(np.interp(0.5, survival[near], times[near]))


def affordable_paths(option: Option, market: Market, horizon: float) -> tuple[int, float]:
    """Return a number of paths that `histogram` simulates quickly, and their seconds of CPU.

    The number is in whole thousands. `horizon` is in years.
    """
    whole = estimate_simulate_seconds(
        option, market, paths=_MOST_PATHS, horizon=horizon, steps=_BINS
    )
    paths = int(np.clip(_MOST_PATHS * _SIMULATION_SECONDS / whole, _FEWEST_PATHS, _MOST_PATHS))
    paths = round(paths, -3)
    return paths, whole * paths / _MOST_PATHS


def histogram(option: Option, market: Market, horizon: float, paths: int) -> Histogram:
    """Bin the simulated trigger times of a continuous clock, beside what the exact law expects.

    `paths` paths are simulated for about `horizon` years. The exceptions are those of `trigger_law`
    and `simulate`.
    """
    trade = single(option, market)
    edges = _bin_edges(trade.watch_from + trade.remaining, horizon)
    horizon, width = float(edges[-1]), edges[1]
    law = trigger_law(option, market, edges)
    sample = simulate(option, market, paths=paths, horizon=horizon, steps=len(edges) - 1)
    times = sample.trigger_times
    atoms = []
    for time, mass in law.atoms:
        if time <= horizon:
            at_atom = np.isclose(times, time, rtol=1e-9, atol=0.0)
            atoms.append((time, mass, np.count_nonzero(at_atom) / paths))
            times = times[~at_atom]
    slack = TIME_SLACK * trade.running_window
    shares = np.maximum(np.diff(_without_atoms(law, slack)), 0.0)
    return Histogram(
        edges,
        np.histogram(times, edges)[0] / (paths * width),
        shares / width,
        Z_95 * np.sqrt(shares * np.abs(1 - shares) / paths) / width,
        tuple(atoms),
        paths,
    )


def _bin_edges(atom: float, horizon: float) -> Floats:
    """Equal bins with an edge at `atom`, since a cumulative clock is exact only at the edges."""
    width = horizon / _BINS
    if width / 4 < atom < horizon:
        width = atom / max(round(atom / width), 1)
    return width * np.arange(int(horizon / width * (1 + _BESIDE)) + 1.0)


def _without_atoms(law: Law, slack: float) -> Floats:
    jumps = sum(mass * (law.times >= time - slack) for time, mass in law.atoms)
    return 1 - law.survival - jumps


def fixing_law(option: Option, market: Market) -> FixingLaw:
    """Return the law, up to maturity, of the trigger time of an option that has fixings.

    `InvalidInputError` is raised if the option or the market holds an array.
    """
    t = single(option, market)
    return summarised_law(t, *chances(t))


def summarised_law(t: Trade, by_fixing: Floats, error: Floats) -> FixingLaw:
    """Build a `FixingLaw` from the probability of a trigger by today and by each fixing."""
    count = int(t.observations)
    stride = -(-count // _MOST_BARS)
    shown, step = np.append(np.arange(0, count, stride), count), t.maturity / count
    total = by_fixing[-1]
    middle = np.searchsorted(by_fixing, total / 2) if total > SMALLEST_CHANCE else np.nan
    median, survival = float(middle * step), 1 - by_fixing[shown]
    paid = float(np.maximum(median, t.paid_from))
    return FixingLaw(shown * step, survival, stride, float(error[-1]), median, paid)
