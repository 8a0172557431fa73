"""The trigger time laid out to be looked at: where to sample its law, and samples to check it."""

from dataclasses import dataclass, replace

import numpy as np

from pricing.analytics.laws.fixings import chances, chances_seconds
from pricing.analytics.laws.models import continuous_law_seconds
from pricing.analytics.laws.trigger_time import Law, trigger_law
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
_NO_CHANCE = 1e-10
_BESIDE = 1e-6  # how far from a kink its two sides are sampled, as a share of its time


@dataclass(frozen=True)
class Histogram:
    """Simulated and exact densities in the bins between `edges`, both without the atoms.

    `half_width` is the 95% sampling error about `exact`. Each atom is (time, exact, simulated).
    """

    edges: Floats
    simulated: Floats
    exact: Floats
    half_width: Floats
    atoms: tuple[tuple[float, float, float], ...]
    paths: int


@dataclass(frozen=True)
class FixingLaw:
    """The survival at `times`, which are today and every `stride`th fixing.

    `error` is that of the last survival. `median` and `median_payment` are as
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
        """That of a trigger by maturity."""
        return float(1 - self.survival[-1])


def brownian_trade(two_sided: bool, start: float, horizon: float) -> tuple[Option, Market]:
    """A contract whose log price is a standard Brownian motion, as in `standard_law`."""
    up = Consecutive(direction="up", barrier=1.0, window=1.0)
    trigger = TwoSidedMin(barrier=1.0, window=1.0) if two_sided else up
    option = Option(right="call", knock="in", strike=1.0, maturity=horizon, trigger=trigger)
    return option, Market(spot=float(np.exp(start)), rate=0.5, vol=1.0)


def one_and_two_sided(option: Option) -> tuple[Option, Option]:
    """The option with a fresh continuous clock on one side of its barrier, and on both."""
    barrier, window = option.trigger.barrier, option.trigger.window
    direction = getattr(option.trigger, "direction", "down")
    one = Consecutive(direction=direction, barrier=barrier, window=window)
    two = TwoSidedMin(barrier=barrier, window=window)
    watched = replace(option, trigger=one, observations=None, exercise="european", paid_from=0.0)
    return watched, replace(watched, trigger=two)


def law_times(option: Option, market: Market, horizon: float, count: int) -> Floats:
    """About `count` times up to `horizon`, dense just after each instant at which a clock can fill.

    The maturity and both sides of each such instant are among them.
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
    """Roughly the seconds of CPU for `trigger_law`: a price at each time, twice over."""
    if option.observations is not None:
        return chances_seconds(single(option, market))
    if not market.model.is_lognormal:
        return continuous_law_seconds(single(option, market))
    option = replace(option, exercise="european", paid_at="maturity", rebate=0.0)
    terms = with_terms(option, market, maturity=np.minimum(times, _LONGEST))
    return 2 * estimate_seconds(*terms)


def median_time(times: Floats, survival: Floats) -> float | None:
    """When half of the paths have triggered, if they have by the last of `times`."""
    if survival[-1] > 0.5:
        return None
    after = int(np.argmax(survival <= 0.5))
    near = [after, max(after - 1, 0)]
    return float(np.interp(0.5, survival[near], times[near]))


def affordable_paths(option: Option, market: Market, horizon: float) -> tuple[int, float]:
    """Whole thousands of paths that are quick to simulate, and roughly their seconds of CPU."""
    whole = estimate_simulate_seconds(
        option, market, paths=_MOST_PATHS, horizon=horizon, steps=_BINS
    )
    paths = int(np.clip(_MOST_PATHS * _SIMULATION_SECONDS / whole, _FEWEST_PATHS, _MOST_PATHS))
    paths = round(paths, -3)
    return paths, whole * paths / _MOST_PATHS


def histogram(option: Option, market: Market, horizon: float, paths: int) -> Histogram:
    """Simulated trigger times of a continuous clock, beside what the exact law expects."""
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
    """The law, up to maturity, of a trigger that is counted in fixings."""
    t = single(option, market)
    return summarised_law(t, *chances(t))


def summarised_law(t: Trade, by_fixing: Floats, error: Floats) -> FixingLaw:
    """From the chance of a trigger by today and by each fixing, and its error."""
    count = int(t.observations)
    stride = -(-count // _MOST_BARS)
    shown, step = np.append(np.arange(0, count, stride), count), t.maturity / count
    middle = np.searchsorted(by_fixing, by_fixing[-1] / 2) if by_fixing[-1] > _NO_CHANCE else np.nan
    median, survival = float(middle * step), 1 - by_fixing[shown]
    paid = float(np.maximum(median, t.paid_from))
    return FixingLaw(shown * step, survival, stride, float(error[-1]), median, paid)
