"""How a bond ends: the sweep's steps, transposed, carry probability forward from today.

Each choice is made where the backward sweep made it with the counts at zero. So a holder who
converts a day or two early, only because a call is all but certain, is counted as called.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from pricing.contracts.bonds.trade import FACE, BondTrade
from pricing.kernels.bonds.events import EVERY_ROW, Choice, Columns
from pricing.kernels.bonds.grid import values
from pricing.kernels.bonds.layout import Resolution, stepper_for
from pricing.kernels.bonds.states import EMPTY, BondStates
from pricing.numerics.arrays import Floats
from pricing.numerics.interruption import checkpoint

ENDINGS = ("call", "put", "conversion", "default", "redemption")

ChoiceRule = Callable[[BondStates, int], Iterable[Choice]]
"""Takes the states and a close's number, and gives the choices made then, in order."""


def ending_chances(trade: BondTrade, resolution: Resolution) -> dict[str, Floats]:
    """The probability of each of the `ENDINGS` by each close, and that of at least one "reset"."""
    choices: dict[int, list[Choice]] = defaultdict(list)
    values(trade, np.array([trade.parity]), resolution, choices)

    def rule(_: BondStates, close: int) -> Iterable[Choice]:
        return choices[close]

    found = _carried_forward(trade, resolution, rule, trade.closes)
    if "reset" in trade.live_clauses:
        first = _carried_forward(trade, resolution, rule, trade.closes, stop_at_a_reset=True)
        found["reset"] = first["reset"]
    return {name: found[name] for name in (*ENDINGS, "reset")}


def trigger_chances(trade: BondTrade, resolution: Resolution, last: int) -> Floats:
    """The probability that a bond's only clause has triggered by each close up to the `last`."""
    if not trade.live_clauses:
        return np.zeros(last + 1)
    (name,) = trade.live_clauses

    def rule(states: BondStates, close: int) -> Iterable[Choice]:
        rows = states.triggered(name, close) if close < trade.closes else None
        return () if rows is None else (Choice("trigger", rows),)

    return _carried_forward(trade, resolution, rule, last)["trigger"]


def _carried_forward(
    t: BondTrade, resolution: Resolution, rule: ChoiceRule, last: int, stop_at_a_reset: bool = False
) -> dict[str, Floats]:
    """The probability of each kind of choice, and of default, by each close up to `last`.

    With `stop_at_a_reset` a path ends at its first reset, so that no path's resets count twice.
    """
    parities = np.array([t.parity])
    stepper = stepper_for(t, parities, resolution)
    states, at_nodes = BondStates(t, stepper, resolution), Columns.of_nodes(t, stepper)
    columns = Columns.of_today(parities, stepper)
    masses = np.zeros((states.size(0), len(columns.parity)))
    masses[states.start, 0] = 1.0
    found: dict[str, Floats] = defaultdict(lambda: np.zeros(last + 1))
    # The stepper discounts for interest as well as for default, so the interest is taken out.
    interest, defaulting = math.exp(t.rate * t.period), -math.expm1(-t.intensity * t.period)
    for close in range(last + 1):
        checkpoint()
        if close:
            found["default"][close] = defaulting * masses.sum()
            masses = stepper.forward(masses, close) if close > 1 else stepper.from_today(masses)
            masses *= interest
            for chain in states.chains:
                chain.excess.values *= interest
            masses, columns = states.count_forward(stepper, masses, close), at_nodes
        for ending, rows, where, probability in rule(states, close):
            leaving = probability * columns.part(masses[rows], where)
            masses[rows] -= leaving
            found[ending][close] += leaving.sum()
            for chain, _ in states.running(close) if rows is EVERY_ROW else ():
                chain.excess.scale(
                    1 - probability * columns.coarsened(1.0 * np.asarray(where)), close
                )
            if ending == "reset" and not stop_at_a_reset:
                moved, lowered = leaving.sum(axis=0), columns.parity < FACE
                masses[EMPTY] += moved * ~lowered + moved[lowered].sum() * columns.at_par
    if last == t.closes:
        converts = columns.parity > t.redemption
        found["conversion"][last] += masses[:, converts].sum()
        found["redemption"][last] = masses[:, ~converts].sum()
    for probabilities in found.values():
        probabilities[:] = np.clip(np.maximum.accumulate(np.cumsum(probabilities)), 0.0, 1.0)
    return found
