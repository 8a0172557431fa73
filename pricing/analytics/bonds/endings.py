"""How a bond ends, by date."""

from dataclasses import dataclass

import numpy as np

from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.trade import BondTrade
from pricing.display import Columns, Tabular, columns
from pricing.engine.bonds import single_bond
from pricing.kernels.bonds.endings import ENDINGS, ending_chances
from pricing.methods.bonds import AnyMethod, grid_for
from pricing.methods.bonds.grid import Grid
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

PRICES_FOR_THE_ENDINGS = 3
"""`endings` takes about as long as this many prices of the bond."""

# The probabilities have an error that the gap between two sweeps does not show. It is larger where
# the holder or the issuer has a choice: the boundary of a nearly indifferent choice can move the
# probabilities with no effect on the price. The last constant turns the grid's own unseen error, in
# points of price, into a probability.
_ERROR_FLOOR, _ERROR_FLOOR_WITH_A_CHOICE, _PROBABILITY_PER_POINT = 5e-4, 5e-3, 0.05


@dataclass(frozen=True, kw_only=True)
class Endings(Tabular):
    """The risk-neutral probability that the bond has ended in each way by each of the `times`.

    The times are in years, from today to maturity, when the five endings add up to 1. A call is
    counted as one even if the holder answers it by converting. `reset` is the probability of at
    least one reset, which ends nothing. `error` holds for every figure.
    """

    times: Floats
    call: Floats
    put: Floats
    conversion: Floats
    default: Floats
    redemption: Floats
    reset: Floats
    error: float

    index_column = "times"

    def table(self) -> Columns:
        return columns(**vars(self))


def endings(bond: Convertible, market: Market, method: AnyMethod = "auto") -> Endings:
    """Find the probability of a call, a put, a conversion, a default and redemption by each close.

    The arguments and the exceptions are those of `price`, but nothing may be an array, and `method`
    must be "auto" or the grid.
    """
    trade = single_bond(bond, market)
    return endings_of(trade, grid_for(trade, method))


def endings_of(trade: BondTrade, grid: Grid) -> Endings:
    if not trade.maturity:
        ending = "conversion" if trade.parity > trade.redemption else "redemption"
        certain = {name: np.full(1, 1.0 * (name == ending)) for name in (*ENDINGS, "reset")}
        return Endings(times=np.zeros(1), **certain, error=0.0)
    trade = grid.swept(trade)
    sweeps = [ending_chances(trade, each) for each in grid.sweeps]
    gap = max(np.abs(sweeps[0][name] - sweeps[-1][name]).max() for name in sweeps[0])
    has_choice = trade.dividend > 0 or trade.has_hard_call or sweeps[0]["put"][-1] > _ERROR_FLOOR
    floor = _ERROR_FLOOR_WITH_A_CHOICE if has_choice else _ERROR_FLOOR
    error = gap + floor + _PROBABILITY_PER_POINT * grid.unseen_error(trade)
    return Endings(times=trade.times, **sweeps[0], error=float(error))
