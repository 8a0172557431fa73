"""A contract's value along given paths, read from the sweep's table at each close."""

import numpy as np

from pricing.kernels.sweep.automaton_states import AutomatonStates
from pricing.kernels.sweep.backward import Close
from pricing.kernels.sweep.gaussian import GaussianStepper
from pricing.numerics.arrays import Floats


class PathValues:
    """An event that fills in `values` along paths with a point today and at each fixing.

    A point is a scaled log-price, ln(S/spot)/σ. The axes of `values` are the `shifts`, the paths
    and the closes. An entry is the value, just after the close, of all that is still to be paid,
    with the path's point shifted and its count unchanged. Today's entries are left for the caller,
    who has them from the sweep.
    """

    def __init__(
        self, stepper: GaussianStepper, states: AutomatonStates, points: Floats, shifts: Floats
    ) -> None:
        self.stepper, self.points, self.shifts = stepper, points, shifts[:, None]
        self.states = states
        self.followed = states.follow(np.searchsorted(stepper.levels, points))
        self.values = np.zeros((len(shifts), *points.shape))

    def __call__(self, close: Close) -> None:
        points, t = self.points[:, close.fixing] + self.shifts, self.stepper.trade
        rows, excess = self.states.locate(self.followed[close.fixing], close.fixing, points)
        values = self.stepper.interpolated(close.table, close.nodes, rows, points) + excess
        in_shares = self.stepper.numeraire.in_shares
        self.values[..., close.fixing] = values * (t.spot * np.exp(t.vol * points)) ** in_shares
