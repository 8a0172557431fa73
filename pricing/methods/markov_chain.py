"""Long lookbacks, such as 20 of the last 30 closes, by a sweep of a Markov chain for the count.

docs/methods.md explains the chain, and how its errors were measured.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from pricing.contracts.coverage import AMERICAN, CLAUSES
from pricing.contracts.limits import checked_count
from pricing.contracts.payments import Amounts, payments
from pricing.contracts.trades import Style, Trades
from pricing.kernels.elements.chain import chains_for, varying_terms
from pricing.kernels.sweep.accuracy import ACCURACIES, USUAL, Accuracy, chain_seconds
from pricing.kernels.sweep.automaton import has_too_many_patterns
from pricing.kernels.sweep.backward import sweep
from pricing.kernels.sweep.chain_states import ChainStates, states_of
from pricing.kernels.sweep.events import Exercise, Pay, american_amounts
from pricing.kernels.sweep.forward import trigger_chances
from pricing.kernels.sweep.gaussian import GaussianStepper
from pricing.kernels.sweep.patterns import LONGEST_LOOKBACK
from pricing.kernels.sweep.periodic_grid import PeriodicGrid
from pricing.kernels.sweep.stepper import Stepper
from pricing.kernels.sweep.thinning import thinned
from pricing.methods.base import INTEGRATION, Method, Solved, Sweep
from pricing.methods.sweeps import SweepMethod
from pricing.models import MODELS, Family
from pricing.models.base import OneFactor
from pricing.models.black_scholes import BlackScholes
from pricing.models.characteristic import Characteristic
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.differences import Scheme, Stencils

# Other models multiply the error by this, since the chain is estimated on a Gaussian walk.
_NON_GAUSSIAN_FACTOR = 2.5
_THINNED_ERROR = 0.2  # This takes the place of `Accuracy.error` for a sketch on fewer closes.
_MORE_BAND_NODES = 4
# The share of the payoff that is put down to paths which leave the grid or band.
_TRUNCATION_ERROR = 3e-6
_TAIL_PROBABILITY = 1e-7  # The probability that a path leaves a grid.


@dataclass(frozen=True, kw_only=True)
class MarkovChain(SweepMethod):
    """Steps back from close to close, with a small Markov chain in place of an m-of-n count.

    `resolution` is from 1 to 4, and 3 by default. 1 is a sketch, which may look at only some of
    the closes. A value out of range raises `InvalidInputError`.
    """

    name = "markov_chain"
    family = "integration"
    traits = INTEGRATION
    summary = "Works back from close to close, with a small Markov chain in place of the count."
    tolerance = 2e-4
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "fixings": frozenset({"rolling"}),
        "american_fixings": frozenset({"rolling"}),
    }
    terms: ClassVar = {**CLAUSES, "model": Family(BlackScholes, Characteristic, OneFactor)}
    condition = f"a long lookback, up to {LONGEST_LOOKBACK} closes"
    remedy = "Use a simulation."
    most_seconds = 20.0

    resolution: int = USUAL

    def __post_init__(self) -> None:
        checked_count("resolution", self.resolution, 1, len(ACCURACIES))

    @property
    def accuracy(self) -> Accuracy:
        return ACCURACIES[self.resolution - 1]

    @property
    def stencils(self) -> Stencils:
        """The chain's error changes slowly with the terms, so differences cancel most of it."""
        return Stencils(Scheme(3, 0.28), Scheme(1, 0.03), 0.03)

    def for_bumps(self, trades: Trades) -> Method:
        """Bump at resolution 2 or more, since a thinned sweep cannot see a change of one close."""
        return replace(self, resolution=2) if self.resolution == 1 else self

    def gap(self, trades: Trades) -> str | None:
        return super().gap(trades) or (AMERICAN.gap(trades) if trades.american else None)

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        """Refuse lookbacks that are too long for the chain, or short enough to count exactly.

        Short European lookbacks that come among long ones, as on a surface, are accepted and get
        their exact states.
        """
        t, long = trades, has_too_many_patterns(trades)
        exact = "tree" if t.american else "auto"
        short = ~long & (t.american or not long.any())
        yield short, f"So short a lookback can be counted exactly. Use {exact}."
        yield (
            long & (t.fixings_in(t.lookback) > LONGEST_LOOKBACK),
            f"{self.name} takes a lookback of up to {LONGEST_LOOKBACK} closes. "
            + ("Set exercise to european." if t.american else self.remedy),
        )

    def varying(self, trades: Trades) -> tuple[str, ...]:
        return *super().varying(trades), *varying_terms(trades)

    def cost(self, trades: Trades) -> float:
        """Add the time to estimate each distinct clause's chain to the time of the sweeps.

        Chains are cached, so the first is not counted, except at the slow finest resolution.
        """
        clauses = set(zip(*map(trades.fixings_in, (trades.window, trades.lookback)), strict=True))
        seconds = super().cost(trades)
        return (
            seconds
            and seconds
            + (len(clauses) - (self.resolution <= USUAL)) * self.accuracy.seconds_to_estimate
        )

    def sweep(self, trades: Trades) -> Sweep:
        if trades.american:
            return self._american(trades)
        parts = [self._planned(each.trades, each.amounts) for each in payments(trades)]

        def run() -> Solved:
            value, error = np.sum([part.run() for part in parts], axis=0)
            return value, error

        return Sweep(sum(part.seconds for part in parts), run)

    def chances(self, trades: Trades) -> Sweep:
        return self._planned(trades, None)

    def _planned(self, trades: Trades, amounts: Amounts | None) -> Sweep:
        """Plan the value of `amounts` of a payoff, or the law of the trigger if that is None."""
        usual, states_for = self.accuracy, states_of
        if self.resolution == 1 and amounts is not None and (fewer := thinned(trades)):
            trades, usual, states_for = fewer, usual._replace(error=_THINNED_ERROR), ChainStates
        t = trades[0]

        def solved(stepper: Stepper, accuracy: Accuracy = usual) -> Solved:
            states = states_for(stepper.trade, stepper, accuracy)
            if amounts is None:
                return trigger_chances(stepper, states)
            value, error = sweep(stepper, states, [Pay(stepper.trade, amounts, stepper)])
            return value * stepper.unit, error * stepper.unit

        if t.is_lognormal:
            stepper = self._gaussian(trades)

            def run() -> Solved:
                value, error = solved(stepper)
                size = max(amounts or (1.0,))
                return value, error + size * stepper.error(int(t.observations), paid_early=True)

            return Sweep(chain_seconds(stepper, usual), run)
        # Under another model the grid and the band are both refined once, to show their errors.
        finer = usual._replace(band_nodes=usual.band_nodes + _MORE_BAND_NODES)
        grids = [
            (_steppers(trades, resolution), accuracy)
            for resolution, accuracy in zip(finer.grids, (usual, finer), strict=True)
        ]

        def run_on_two_grids() -> Solved:
            (coarse, _), (value, error) = (
                np.sum([weight * np.array(solved(each, accuracy)) for each, weight in grid], axis=0)
                for grid, accuracy in grids
            )
            truncation = _TRUNCATION_ERROR * max(amounts or (1.0,)) * trades.received()
            return value, _NON_GAUSSIAN_FACTOR * np.abs(error) + np.abs(value - coarse) + truncation

        seconds = sum(chain_seconds(each, accuracy) for grid, accuracy in grids for each, _ in grid)
        return Sweep(seconds, run_on_two_grids)

    def _american(self, trades: Trades) -> Sweep:
        """Exercise at any time is extrapolated from exercise at every close and at every other."""
        t, stepper = trades[0], self._gaussian(trades)

        def solved(stride: int) -> Floats:
            states = states_of(t, stepper, self.accuracy)
            exercise = Exercise(states, stepper.payoff(), t.knock > 0, stride)
            events = Pay(t, american_amounts(t), stepper), exercise
            found = sweep(stepper, states, events, every_close=True)
            return np.asarray(stepper.unit * np.vstack(found))

        def run() -> Solved:
            (value, error), (sparser, _) = solved(1), solved(2)
            gain = value - sparser
            error += np.abs(gain) + stepper.error(int(t.observations), paid_early=True)
            return np.maximum(value + gain, trades.payoff_at(trades.spot) * (t.knock < 0)), error

        return Sweep(4 * chain_seconds(stepper, self.accuracy), run)

    def _gaussian(self, trades: Trades) -> GaussianStepper:
        return GaussianStepper(trades, self.accuracy.panel_nodes, self.accuracy.deviations)


def _steppers(trades: Trades, resolution: int) -> list[tuple[Stepper, Floats]]:
    """Steppers for a model other than Black-Scholes, each with its weight at each spot."""
    if issubclass(MODELS[trades.model], Characteristic):
        return [(PeriodicGrid(trades, resolution, _TAIL_PROBABILITY), np.ones(len(trades)))]
    chains, weights = chains_for(trades, resolution, _TAIL_PROBABILITY, for_law=False)
    return list(zip(chains, weights.T, strict=True))
