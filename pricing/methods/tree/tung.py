"""The trinomial tree of Tung (2003), as written.

Ritchken's stretch puts a layer on the barrier, and the clock counts every step that ends on or
beyond it. That moves the barrier by part of a layer, so the error is of order 1/√steps. The window
is rounded down or up to whole steps, or adjusted by a binomial branch in its last, fractional step.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from pricing.contracts.trades import FIXING_SLACK, Trade
from pricing.errors import UnsupportedError
from pricing.kernels.grids.put import position
from pricing.methods.tree.countdown import Countdown
from pricing.models import european
from pricing.numerics.arrays import Floats
from pricing.numerics.interruption import checkpoint
from pricing.numerics.work import seconds_for

ADJUSTED, ROUNDED_DOWN, ROUNDED_UP = SCHEMES = ("tung", "tung_down", "tung_up")
_DEVIATIONS = 6.0


@dataclass(frozen=True)
class _Lattice:
    """Tung's lattice. Layer 0 is the spot's, and the numbers rise away from the clock's side."""

    trade: Trade
    steps: int
    stretch: float
    barrier: int

    @property
    def dt(self) -> float:
        return self.trade.maturity / self.steps

    def probabilities(self, time: float) -> Floats:
        """The probabilities over `time` of a move towards the clock's side, none, and one away."""
        tilt = -self.trade.direction * self.trade.drift * math.sqrt(time) / (2 * self.stretch)
        move = 1 / (2 * self.stretch**2)
        return np.array([move - tilt, 1 - 2 * move, move + tilt])

    def growth(self, layers: Floats) -> Floats:
        t = self.trade
        return np.exp(-t.direction * t.vol * self.stretch * math.sqrt(self.dt) * layers)

    def escape(self, fraction: float) -> float:
        """The probability of leaving the barrier in that `fraction` of a step, and moving on."""
        t, moved = self.trade, math.sqrt(fraction)
        away, back = self.growth(np.array([1 - moved, -1 - moved]))
        forward = math.exp((t.rate - t.dividend) * (1 - fraction) * self.dt)
        onward = min(max((forward - back) / (away - back), 0.0), 1.0)
        return float(self.probabilities(fraction * self.dt)[2] * onward)


def estimate(trade: Trade, steps: int, scheme: str) -> tuple[Floats, Floats]:
    """Return the price and its error.

    The error is the effect of moving the barrier by one layer and the window by one step, plus the
    tree's error on the vanilla.
    """
    lattice = _lattice(trade, steps)
    window = trade.window / lattice.dt
    whole = max(math.ceil(window - FIXING_SLACK), 1)
    fraction = min(window + 1 - whole, 1.0) if scheme == ADJUSTED else 1.0
    if scheme == ROUNDED_DOWN:
        whole = max(math.floor(window + FIXING_SLACK), 1)
    needed = max(whole - math.floor(trade.elapsed / lattice.dt + FIXING_SLACK), 1)
    resets = trade.counts == "consecutive"
    knock_out, plain = _values(lattice, Countdown.capped(steps, needed, whole, resets), fraction)
    lenient = Countdown.capped(steps, needed + 1, whole + 1, resets)
    moved, _ = _values(replace(lattice, barrier=lattice.barrier - 1), lenient, 1.0)
    error = 1.25 * abs(moved - knock_out) + 2 * abs(plain - float(european(trade.batch())[0]))
    return np.array([plain - knock_out if trade.knock > 0 else knock_out]), np.array([error])


def seconds(trade: Trade, steps: int) -> float:
    rows = 2 + steps * min(trade.window / trade.maturity, 1.0)
    size = rows * 2 * _half_width(trade, steps)
    return 2 * steps * seconds_for(tree_step=4, tree_node=1.2 * size)


def _half_width(trade: Trade, steps: int) -> int:
    return min(math.ceil((_DEVIATIONS + trade.scaled_drift) * math.sqrt(steps)), steps + 1)


def _lattice(trade: Trade, steps: int) -> _Lattice:
    distance = position(trade, trade.barrier) / math.sqrt(trade.maturity / steps)
    layers = math.trunc(distance)
    if distance and not layers:
        raise UnsupportedError(
            "The barrier is less than a layer from the spot, so Tung's tree cannot be stretched "
            f"onto it. Set steps to at least {math.ceil(steps / distance**2):,}, or use the "
            "default scheme."
        )
    lattice = _Lattice(trade, steps, distance / layers if layers else math.sqrt(1.5), layers)
    if lattice.probabilities(lattice.dt).min() < 0:
        raise UnsupportedError(
            f"With {steps:,} steps the drift makes a probability in Tung's tree negative. "
            "Use more steps, or the default scheme."
        )
    return lattice


def _values(lattice: _Lattice, count: Countdown, fraction: float) -> tuple[float, float]:
    """The knock-out and the vanilla. The window's last step is that `fraction` of a whole one."""
    t, half = lattice.trade, _half_width(lattice.trade, lattice.steps)
    layers = np.arange(-half, half + 1.0)
    plain = t.payoff_at(t.spot * lattice.growth(layers))
    discount = math.exp(-t.rate * lattice.dt)
    weights = discount * lattice.probabilities(lattice.dt)
    escape = discount * lattice.escape(fraction)
    beyond, at = (layers <= lattice.barrier).astype(float), half + lattice.barrier
    adjusted = fraction < 1 - FIXING_SLACK and 0 < at < 2 * half
    table = count.last_table(0 * plain, plain)
    for step in range(lattice.steps, 0, -1):
        checkpoint()
        later = count.fix(table, beyond, step)
        table = np.correlate(later.ravel(), weights, "same").reshape(later.shape)
        table[:, :: 2 * half] = later[:, :: 2 * half]
        if adjusted and count.may_trigger(step):
            last = int(count.may_trigger(step - 1))
            table[last, at] = escape * later[last, at + 1]
        plain = np.correlate(plain, weights, "same")
    return float(count.today(table)[half]), float(plain[half])
