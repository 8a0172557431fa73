"""One backward sweep of a bond."""

import math

import numpy as np

from pricing.contracts.bonds.trade import BondTrade
from pricing.kernels.bonds.events import BondEvents, Choice, Columns
from pricing.kernels.bonds.layout import Resolution, edges_for, stepper_for
from pricing.kernels.bonds.states import BondStates
from pricing.kernels.sweep.backward import Close, sweep
from pricing.numerics.arrays import Floats, Integers
from pricing.numerics.work import seconds_for

_MOST_NODES = 1_000


def values(
    trade: BondTrade,
    parities: Floats,
    resolution: Resolution,
    choices: dict[int, list[Choice]] | None = None,
) -> Floats:
    """The bond's value at each of today's `parities`. Its choices are added to `choices`."""
    if halves := _halves(trade, parities, resolution):
        found = np.empty(len(parities))
        for half in halves:
            found[half] = values(trade, parities[half], resolution)
        return found
    stepper = stepper_for(trade, parities, resolution)
    states = BondStates(trade, stepper, resolution)
    at_closes = BondEvents(trade, states, Columns.of_nodes(trade, stepper), choices)
    table, _ = sweep(stepper, states, at_closes.backwards(), every_close=True)
    columns = Columns.of_today(parities, stepper)
    today = Close(0, table, slice(None))
    for event in BondEvents(trade, states, columns, choices).backwards():
        event(today)
    return today.table[states.start, : len(parities)]


def _halves(trade: BondTrade, parities: Floats, resolution: Resolution) -> list[Integers]:
    """Split the parities' indices in two if one sweep would need too many nodes, else give [].

    That happens when the volatility is low and the parities are far apart.
    """
    is_wide = len(parities) > 1 and _nodes(trade, parities, resolution) > _MOST_NODES
    return np.array_split(np.argsort(parities), 2) if is_wide else []


def _nodes(trade: BondTrade, parities: Floats, resolution: Resolution) -> int:
    return (len(edges_for(trade, parities, resolution)) - 1) * resolution.order


def sweep_seconds(trade: BondTrade, parities: Floats, resolution: Resolution) -> float:
    """Roughly the seconds of CPU that `values` needs, once any chain has been estimated."""
    if halves := _halves(trade, parities, resolution):
        return sum(sweep_seconds(trade, parities[half], resolution) for half in halves)
    t, clauses = trade, trade.live_clauses
    nodes = _nodes(t, parities, resolution)
    a_row = seconds_for(sweep_value=nodes, bond_product=nodes**2) * (1.5 if t.dividend > 0 else 1.0)
    seconds = seconds_for(call=2, bond_node=nodes, bond_event=t.closes * (2 + len(clauses)))
    seconds += t.closes * 4 * a_row
    for clause in clauses.values():
        window, misses = clause.counter.window, clause.lookback - clause.counter.window
        states = window * misses * (1 + resolution.fineness.levels)
        chain = seconds_for(bond_chain_step=1, bond_chain_value=states * resolution.band_nodes)
        chain *= clause.has_long_lookback
        closes = t.closes - max(clause.unwatched, clause.first - clause.lookback)
        seconds += closes * (window * a_row + chain * (2.0 if t.dividend > 0 else 1.0))
    if {"put", "reset"} <= clauses.keys():
        both = clauses["put"], clauses["reset"]
        closes = t.closes - max(clause.unwatched for clause in both)
        seconds += closes * math.prod(clause.counter.window for clause in both) * a_row
    return seconds
