"""Pricing a batch: settle the edges, hand the rest to a method, and check what comes back."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pricing import edges
from pricing.arrays import Floats, Integers
from pricing.black_scholes import barrier_knock_in, delivered, vanilla
from pricing.edges import Part, State
from pricing.errors import CalculationError, PricingError, UnsupportedError
from pricing.methods import covering, resolve
from pricing.methods.base import Estimates, Method
from pricing.trades import Style, Trades

_ROUNDING = 1e-14
_UNNOTICED = 1e-10  # no method's error estimate is held to account below this share of the spot
_COST_SAMPLE = 6
_STYLES: dict[Style, str] = {
    "continuous": "a continuous clock",
    "fixings": "fixings",
    "american": "American exercise",
    "american_fixings": "American exercise and fixings",
}


@dataclass
class Results:
    """One entry a trade. A row in `problems` has NaN for its value and its error."""

    value: Floats
    error: Floats
    method: np.ndarray
    notes: dict[int, tuple[str, ...]] = field(default_factory=dict)
    problems: dict[int, PricingError] = field(default_factory=dict)

    def note(self, rows: Integers, *texts: str) -> None:
        for row in rows.tolist():
            self.notes[row] = self.notes.get(row, ()) + texts

    def refuse(self, rows: Integers, problem: PricingError) -> None:
        self.value[rows] = self.error[rows] = np.nan
        self.problems.update(dict.fromkeys(rows.tolist(), problem))


def price_trades(trades: Trades, method: str | Method = "auto") -> Results:
    """Price every trade that can be priced, and say of each other one why not."""
    first, *others = _candidates(trades, method)
    results = _priced_by(first, trades)
    for fallback in others:
        if not results.problems:
            break
        rows = np.fromiter(results.problems, dtype=np.intp)
        retry = _priced_by(fallback, trades.take(rows))
        for at, row in enumerate(rows.tolist()):
            if at not in retry.problems:
                passed_over = str(results.problems.pop(row))
                results.value[row], results.error[row] = retry.value[at], retry.error[at]
                results.method[row] = retry.method[at]
                results.notes[row] = (*retry.notes.get(at, ()), passed_over)
    return results


def cost_of_trades(trades: Trades, method: str | Method = "auto") -> float:
    """Roughly the seconds of CPU that `price_trades` needs, found without doing that work."""
    first, *others = _candidates(trades, method)
    with np.errstate(all="ignore"):
        cost = _cost_by(first, trades)
        if not others or trades.style == "continuous":
            return cost
        # A refusal costs nothing, but sends `auto` on to the next method. A sample shows how often.
        sample = range(0, len(trades), 1 + len(trades) // _COST_SAMPLE)
        for one in (trades.take(slice(row, row + 1)) for row in sample):
            if not _cost_by(first, one):
                later = filter(None, (_cost_by(other, one) for other in others))
                cost += next(later, 0.0) * len(trades) / len(sample)
    return cost


def _cost_by(method: Method | None, trades: Trades) -> float:
    if method is None or trades.kind not in method.covers.get(trades.style, ()):
        return 0.0
    for refused, _ in method.refusals(trades):
        if refused.all():
            return 0.0
    work = (_work_for_method(part) for part in edges.split(trades))
    return sum(method.cost(left) for left in work if left is not None)


def _candidates(trades: Trades, method: str | Method) -> list[Method | None]:
    chosen = resolve(method)
    return [chosen] if chosen else [*covering(trades.kind, trades.style)] or [None]


def _priced_by(method: Method | None, trades: Trades) -> Results:
    count = len(trades)
    value, error = np.full((2, count), np.nan)
    results = Results(value, error, np.full(count, method.name if method else "", dtype=object))
    rows = np.arange(count)
    if method is None or trades.kind not in method.covers.get(trades.style, ()):
        results.refuse(rows, _not_covered(method, trades))
        return results
    # Kernels pass through infinities on purpose. What they return is checked in `_record`.
    with np.errstate(all="ignore"):
        for refused, reason in method.refusals(trades):
            if refused.any():
                results.refuse(np.flatnonzero(refused), UnsupportedError(reason))
        if results.problems:
            rows = np.setdiff1d(rows, list(results.problems))
            trades = trades.take(rows)
        if trades.elapsed.any():
            results.note(rows[edges.elapsed_ignored(trades)], edges.ELAPSED_IGNORED)
        for part in edges.split(trades, rows):
            work = _work_for_method(part)
            estimates = _settled(part) if work is None else method.evaluate(work)
            if part.state is not State.OPEN:
                results.note(part.rows, edges.NOTES[part.state])
            _record(results, part, estimates, method)
    return results


def _not_covered(method: Method | None, trades: Trades) -> UnsupportedError:
    contract = f"{trades.kind} with {_STYLES[trades.style]}"
    names = [other.name for other in covering(trades.kind, trades.style)]
    if method is None or not names:
        return UnsupportedError(
            f"No method prices {contract}. "
            "Set exercise to european, or kind to consecutive or cumulative."
        )
    return UnsupportedError(
        f"{method.name} does not price {contract}. Use {' or '.join(names[:2])}."
    )


def _work_for_method(part: Part) -> Trades | None:
    """The trades that need a method: open ones, and American vanillas, which have no closed form.

    An American vanilla is passed as a knock-out whose window is longer than its life.
    """
    t = part.trades
    if part.state is State.OPEN:
        return t
    if not t.american or not (_is_vanilla(part) & (t.maturity > 0)).any():
        return None
    life = np.where(t.maturity > 0, t.maturity, 1.0)
    zero = np.zeros(len(t))
    return t.changed(knock=zero - 1, window=2 * life, elapsed=zero, maturity=life)


def _is_vanilla(part: Part) -> np.ndarray:
    return (part.trades.knock > 0) == (part.state is State.TRIGGERED)


def _settled(part: Part) -> Estimates:
    t = part.trades
    whole = vanilla(t)
    if part.state is State.PLAIN_BARRIER:
        knock_in = barrier_knock_in(t, t.barrier)
        value = np.where(t.knock > 0, knock_in, whole - knock_in)
        return Estimates(value, _ROUNDING * (whole + t.spot))
    value = np.where(_is_vanilla(part), whole, 0.0)
    return Estimates(value, _ROUNDING * np.where(value > 0, value + t.spot, 0.0))


def _record(results: Results, part: Part, estimates: Estimates, method: Method) -> None:
    """Store a part's prices. One that leaves its bounds by more than its error is a failure."""
    t, rows = part.trades, part.rows
    value, error = estimates.value, estimates.error
    if t.american and part.state is not State.OPEN:
        exact, lives = _settled(part), _is_vanilla(part) & (t.maturity > 0)
        value, error = np.where(lives, value, exact.value), np.where(lives, error, exact.error)
    ceiling = _ceiling(t)
    bounded = np.minimum(np.maximum(value, 0.0), ceiling)
    allowance = 0.0 if method.rule_of_thumb else error
    outside = np.abs(value - bounded)
    sound = outside <= allowance + _UNNOTICED * (ceiling + t.spot)
    results.value[rows] = bounded
    results.error[rows] = np.nan if method.rule_of_thumb else np.maximum(error, outside)
    for at, texts in estimates.notes.items():
        results.note(rows[at : at + 1], *texts)
    for at in np.flatnonzero(~(sound & np.isfinite(allowance))).tolist():
        failure = CalculationError(
            f"{method.name} gave {value[at]:.6g} ± {error[at]:.2g}, which is not a possible price "
            f"(0 to {ceiling[at]:.6g}). Try finer settings or another method."
        )
        results.refuse(rows[at : at + 1], estimates.problems.get(at, failure))


def _ceiling(t: Trades) -> Floats:
    """The most that a trade can be worth: its vanilla, or for an American what it delivers."""
    if not t.american:
        return vanilla(t)
    return np.maximum(delivered(t), t.received)
