"""Edge cases: the trades that their terms alone settle, and those that are a simpler kind.

What is left for a method ("open" trades) is not yet triggered, can still trigger, and has a
positive maturity. Further, when the clock is continuous:

- `elapsed` is 0 unless the spot is strictly beyond a barrier, and always 0 for a cumulative clock,
  whose window is shortened instead;
- under Black-Scholes, a European trade with one clock has a positive window (one of two clocks may
  have none);
- a touch level is strictly further than both the spot and the barrier.

With `watch_from`, the spot may be anywhere and any window may be 0. With `trigger_from`, a clock
may be full already.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import reduce

import numpy as np

from pricing.contracts.trades import TIME_SLACK, Clock, Trades
from pricing.numerics.arrays import Floats, Integers, Mask

ELAPSED_IGNORED = (
    "The spot is not beyond the barrier, so the clock is reset and elapsed is ignored."
)


class Case(Enum):
    """How a trade's terms settle it, if they do. Each value is the note for the trade's quote."""

    OPEN = ""
    TRIGGERED = "The option has already been triggered."
    NEVER = "The trigger cannot complete by maturity."
    PLAIN_BARRIER = "These terms make it a plain barrier option."


@dataclass(frozen=True)
class Part:
    """The `rows` of a batch that share a `case`, with the simplest `trades` of equal value."""

    case: Case
    rows: Integers
    trades: Trades


def elapsed_ignored(trades: Trades) -> Mask:
    """Mark the trades that give an `elapsed` although no clock is running."""
    return trades.elapsed > sum(clock.elapsed for clock in trades.clocks)


def split(trades: Trades, rows: Integers | None = None) -> Iterator[Part]:
    """Sort a batch into parts that cover each of its rows once."""
    rows = np.arange(len(trades)) if rows is None else rows
    pending = np.ones(len(trades), dtype=bool)
    for applies, outcome in _rules(trades):
        chosen = pending & applies
        count = np.count_nonzero(chosen)
        if not count:
            continue
        pending &= ~chosen
        source = trades if isinstance(outcome, Case) else trades.only(outcome)
        picked = source if count == len(trades) else source.take(chosen)
        if isinstance(outcome, Case):
            yield Part(
                outcome, rows[chosen], _normalised(picked) if outcome is Case.OPEN else picked
            )
        else:
            yield from split(picked, rows[chosen])


def american_equivalents(trades: Trades) -> list[tuple[Integers, Trades]]:
    """Rewrite an American batch that is paid at the trigger as trades that the methods take.

    The holder of a knock-out exercises just before the trigger anyway. A knock-in, or an option
    that has triggered, is paid at once and leaves nothing to exercise. The result pairs rows with
    their equivalent trades, and is empty for any other batch.
    """
    if not trades.american or trades.paid_at != "trigger":
        return []
    no_choice = (trades.knock > 0) | is_triggered(trades)
    parts = (no_choice, {"exercise": "european"}), (~no_choice, {"paid_at": "maturity"})
    return [
        (np.flatnonzero(rows), trades.take(rows).changed(**terms))
        for rows, terms in parts
        if rows.any()
    ]


def is_triggered(trades: Trades) -> Mask:
    triggered = np.zeros(len(trades), dtype=bool)
    for part in split(trades):
        triggered[part.rows] = part.case is Case.TRIGGERED
    return triggered


def has_ended(trades: Trades) -> Mask:
    """Mark the trades whose trigger has left nothing to pay later, so the value does not age."""
    nothing_at_maturity = (trades.paid_at == "trigger") | (trades.knock < 0)
    return is_triggered(trades) & nothing_at_maturity & (trades.paid_from == 0)


def _rules(t: Trades) -> Iterator[tuple[Mask | bool, Case | Clock[Floats]]]:
    """Yield conditions in order of precedence, each with its case or the one clock that is left."""
    clocks, combined = t.clocks, np.logical_and if t.needs_all else np.logical_or
    full, can_fill = [t.is_full(c) for c in clocks], [_can_fill(t, c) for c in clocks]
    unbarred = t.trigger_from == 0
    yield reduce(combined, full) & unbarred, Case.TRIGGERED
    if not unbarred.all():
        yield ~unbarred & (t.fixings_barred >= t.observations), Case.NEVER
    # If all clocks are needed, one that fills stays filled while the trigger is barred. A single
    # clock does not, so such a trade is no simpler kind.
    reduces = unbarred | (not t.needs_all)
    if t.needs_all:
        yield from zip([each & reduces for each in full], reversed(clocks), strict=True)
        can_fill = [able | filled for able, filled in zip(can_fill, full, strict=True)]
    if t.has_touch and len(clocks) > 1:
        timed, touch = clocks
        # With no window, the nearer level is touched first. On one level, the touch comes first.
        yield reduces & (timed.window == 0), touch if t.needs_all else timed
        yield reduces & (timed.level == touch.level), timed if t.needs_all else touch
        if not t.needs_all:
            yield ~can_fill[0], touch
    yield t.maturity == 0, Case.NEVER
    if len(clocks) == 1 and t.style == "continuous":
        yield (clocks[0].window == 0) & (t.watch_from == 0), Case.PLAIN_BARRIER
    yield ~reduce(combined, can_fill), Case.NEVER
    if t.needs_all and t.two_sided:
        yield ~_can_fill_in_turn(t) & ~reduce(np.logical_or, full), Case.NEVER
    yield True, Case.OPEN


def _can_fill(t: Trades, clock: Clock[Floats]) -> Mask:
    """Mark the trades in which `clock` can still fill by maturity."""
    if not t.discrete:
        remaining = t.remaining if len(t.clocks) == 1 else t.only(clock).remaining
        from_outside = remaining if clock.counts == "cumulative" else clock.window
        at_once = (from_outside < t.maturity) | ((clock.depth > 0) & (remaining <= t.maturity))
        if not t.watch_from.any():
            return at_once
        later = clock.window + t.watch_from <= t.maturity * (1 + TIME_SLACK)
        return np.where(t.watch_from > 0, later, at_once)
    enough = np.maximum(t.fixings_needed(clock), 1) <= t.observations - t.fixings_skipped
    if clock.counts == "rolling":
        enough &= t.fixings_in(clock.window) <= t.fixings_in(t.lookback)
    return enough


def _can_fill_in_turn(t: Trades) -> Mask:
    """Mark the trades with time to fill, one after another, clocks that cannot run at once."""
    if t.discrete:
        return (
            np.sum([t.fixings_needed(clock) for clock in t.clocks], axis=0)
            <= t.observations - t.fixings_skipped
        )
    return (
        np.sum([clock.window for clock in t.clocks], axis=0) - _running(t)
        < t.maturity - t.watch_from
    )


def _running(t: Trades) -> Floats:
    """Return `elapsed`, or 0 where a continuous clock is on its level and so is reset at once."""
    return np.sum([clock.elapsed * (t.discrete | (clock.depth > 0)) for clock in t.clocks], axis=0)


def _normalised(t: Trades) -> Trades:
    """Open trades with `elapsed` in the form that the module's docstring promises."""
    if not t.elapsed.any():
        return t
    if t.counts == "cumulative" and not t.discrete:
        return t.changed(window=t.remaining, elapsed=np.zeros(len(t)))
    return t.changed(elapsed=_running(t))
