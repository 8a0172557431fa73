"""Pricing a batch: settle the edge cases, hand the rest to a method, and check its answers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from pricing.contracts.coverage import fixings_remedy
from pricing.contracts.limits import one_of
from pricing.contracts.option import STRIKE_FIELDS
from pricing.contracts.payments import payments
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trades
from pricing.engine import edge_cases
from pricing.engine.deferred import deferred
from pricing.engine.edge_cases import Case, Part
from pricing.engine.settled import ceiling, settled
from pricing.errors import CalculationError, PricingError, UnsupportedError
from pricing.methods import METHODS, covering, each_covering, resolve
from pricing.methods.base import Estimates, Method, sampled_total
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.grouping import equal_rows
from pricing.numerics.interruption import checkpoint

_PAID_TODAY = "What is due at the trigger is valued as paid today."
_NOTHING_TO_DEFER = "paid_from is ignored: nothing is paid at the trigger."
# `deferred` prices about 200 spots, but they share their value on the barrier and so cost less.
_SPOTS_WHEN_DEFERRED = 100
_ROUGH, _NEGLIGIBLE = 0.03, 1e-5
# A price may leave its bounds by this share of the trade's size, whatever its error.
_ERROR_FLOOR = 1e-10


class _OutsideCondition(UnsupportedError):
    """A method's stated `condition` is not met. `auto` moves on without a note."""


@dataclass
class Results:
    """The outcome of pricing a batch, with one entry for each trade.

    A row in `problems` has NaN for its value and its error.
    """

    value: Floats
    error: Floats
    method: np.ndarray
    notes: dict[int, tuple[str, ...]] = field(default_factory=dict)
    problems: dict[int, PricingError] = field(default_factory=dict)

    @classmethod
    def empty(cls, count: int, method: str) -> "Results":
        return cls(np.full(count, np.nan), np.full(count, np.nan), np.full(count, method, object))

    def note(self, rows: Integers, *texts: str) -> None:
        for row in rows.tolist():
            self.notes[row] = self.notes.get(row, ()) + texts

    def put(self, rows: Integers, part: "Results") -> None:
        """Store the results of the smaller batch `part` in the given `rows`."""
        self.value[rows], self.error[rows], self.method[rows] = part.value, part.error, part.method
        self.notes |= {int(rows[at]): texts for at, texts in part.notes.items()}
        self.problems |= {int(rows[at]): problem for at, problem in part.problems.items()}

    def refuse(self, rows: Integers, problem: PricingError) -> None:
        self.value[rows] = self.error[rows] = np.nan
        self.problems.update(dict.fromkeys(rows.tolist(), problem))


def price_trades(trades: Trades, method: str | Method = "auto") -> Results:
    """Price every trade that can be priced, and record why each of the others cannot."""
    if parts := edge_cases.american_equivalents(trades):
        results = Results.empty(len(trades), "")
        for rows, equivalent in parts:
            results.put(rows, price_trades(equivalent, method))
        return results
    candidates = _candidates(trades, method)
    if (first := next(candidates, None)) is None:
        results = Results.empty(len(trades), getattr(resolve(method), "name", ""))
        results.refuse(np.arange(len(trades)), _not_covered(resolve(method), trades))
        return results
    results = _priced_by(first, trades)
    while results.problems and (fallback := next(candidates, None)):
        rows = np.fromiter(results.problems, dtype=np.intp)
        retry = _priced_by(fallback, trades.take(rows))
        for at, row in enumerate(rows.tolist()):
            if at not in retry.problems:
                passed_over = results.problems.pop(row)
                results.value[row], results.error[row] = retry.value[at], retry.error[at]
                results.method[row] = retry.method[at]
                results.notes[row] = retry.notes.get(at, ())
                if not isinstance(passed_over, _OutsideCondition):
                    results.notes[row] += (str(passed_over),)
    return results


def is_rough(value: Floats, error: Floats, size: Floats) -> Mask:
    """Mark the errors that exceed 3% of the price and are not negligible beside `size`."""
    return (error > _ROUGH * value) & (error > _NEGLIGIBLE * size)


def rough_note(value: float, error: float) -> str:
    share = f"{error / value:.0%} of" if error < value else "larger than"
    return f"The error is {share} the price. Try more paths or steps, or another method."


def cost_of_trades(trades: Trades, method: str | Method = "auto") -> float:
    """Roughly the seconds of CPU that `price_trades` needs, found without doing that work."""
    return cost_if_priced(trades, method) or 0.0


def cost_if_priced(trades: Trades, method: str | Method) -> float | None:
    """Estimate the seconds of CPU for `price_trades`, or return None if it refuses every trade.

    Trades that their terms alone settle cost 0.
    """
    if parts := edge_cases.american_equivalents(trades):
        return _total(cost_if_priced(equivalent, method) for _, equivalent in parts)
    with np.errstate(all="ignore"):
        return _cost_with_fallbacks(list(_candidates(trades, method)), trades)


def _total(costs: Iterable[float | None]) -> float | None:
    priced = [cost for cost in costs if cost is not None]
    return sum(priced) if priced else None


def _cost_with_fallbacks(candidates: list[Method], trades: Trades) -> float | None:
    """The cost if each trade goes to the first of the `candidates` that is willing to price it."""
    if len(candidates) < 2:
        return _total(_cost_by(only, trades) for only in candidates)
    first, *others = candidates
    refused = np.zeros(len(trades), dtype=bool)
    for rows, _ in first.refusals(trades):
        refused |= rows
    costs = [_cost_with_fallbacks(others, trades.take(refused))] if refused.any() else []
    if refused.all():
        return _total(costs)
    trades = trades.take(~refused) if refused.any() else trades

    def if_passed_on(row: int) -> float:
        """The next method's cost, if the first finds this trade too much work."""
        one = trades.take(slice(row, row + 1))
        return (_cost_with_fallbacks(others, one) or 0.0) if _cost_by(first, one) is None else 0.0

    costs.append(_cost_by(first, trades))
    if not first.traits.is_formula:
        terms = [values for name, values in trades.numbers.items() if name != "spot"]
        contracts = len(equal_rows(terms))  # A curve or a surface has few distinct contracts.
        costs.append(sampled_total(if_passed_on, len(trades), min(2 * contracts, 32)) or None)
    return _total(costs)


def _cost_by(method: Method, trades: Trades) -> float | None:
    if any(refused.all() for refused, _ in method.refusals(trades)):
        return None
    work = [left for left in map(_work_for_method, edge_cases.split(trades)) if left is not None]
    # Open trades always take some time, unless the method declines them as too much work.
    return (sum(_cost_of_open(method, left) for left in work) or None) if work else 0.0


def _cost_of_open(method: Method, trades: Trades) -> float:
    waits = _is_deferred(method, trades)
    if not waits.any():
        return method.cost(trades)
    each = method.cost(trades.take(np.zeros(_SPOTS_WHEN_DEFERRED, dtype=np.intp)))
    return method.cost(trades) + each * np.count_nonzero(waits)


def _candidates(trades: Trades, method: str | Method) -> Iterator[Method]:
    """The methods to try, in order."""
    chosen = resolve(method)
    if chosen is None:
        return each_covering(trades)
    return iter([] if chosen.gap(trades) else [chosen])


def _priced_by(method: Method, trades: Trades) -> Results:
    results, rows = Results.empty(len(trades), method.name), np.arange(len(trades))
    # Kernels pass through infinities on purpose. `_record` checks what they return.
    with np.errstate(all="ignore"):
        for refused, reason in method.refusals(trades):
            if refused.any():
                results.refuse(np.flatnonzero(refused), _OutsideCondition(reason))
        if results.problems:
            rows = np.setdiff1d(rows, list(results.problems))
            trades = trades.take(rows)
        if not len(rows):
            return results
        if trades.elapsed.any():
            results.note(rows[edge_cases.elapsed_ignored(trades)], edge_cases.ELAPSED_IGNORED)
        if not PAYOFFS[trades.payoff].has_strike:
            for name in STRIKE_FIELDS:
                given = ~np.isnan(getattr(trades, name))
                results.note(rows[given], f"{name} is ignored: {trades.payoff} has none.")
        if trades.paid_from.any():
            due = np.any([payment.at_trigger for payment in payments(trades)], axis=0)
            results.note(rows[(trades.paid_from > 0) & ~due], _NOTHING_TO_DEFER)
        for part in edge_cases.split(trades, rows):
            checkpoint()
            work = _work_for_method(part)
            estimates = settled(part) if work is None else _evaluated(method, work)
            if part.case is not Case.OPEN:
                results.note(part.rows, part.case.value)
            if part.case is Case.TRIGGERED:
                due = np.any([payment.at_trigger for payment in payments(part.trades)], axis=0)
                results.note(part.rows[due & (part.trades.paid_from == 0)], _PAID_TODAY)
            _record(results, part, estimates, method)
    return results


def _is_deferred(method: Method, trades: Trades) -> Mask:
    """Mark the trades that need `deferred`: they start at `watch_from`, but a formula cannot."""
    return (trades.watch_from > 0) & method.traits.is_formula


def _evaluated(method: Method, trades: Trades) -> Estimates:
    waits = _is_deferred(method, trades)
    if not waits.any():
        return method.evaluate(trades)

    def price_then(later: Trades) -> tuple[Floats, Floats]:
        found = _priced_by(method, later)
        return found.value, found.error

    value, error = np.empty((2, len(trades)))
    waiting = trades.take(waits)
    value[waits], error[waits] = np.exp(-waiting.rate * waiting.watch_from) * deferred(
        waiting, price_then
    )
    if not waits.all():
        today = method.evaluate(trades.take(~waits))
        value[~waits], error[~waits] = today.value, today.error
    return Estimates(value, error)


def _not_covered(method: Method | None, trades: Trades) -> UnsupportedError:
    names = [other.name for other in covering(trades)]
    if method and names:
        return UnsupportedError(
            f"{method.name} does not price {method.gap(trades)}. Use {one_of(names[:2])}."
        )
    if not trades.american and (remedy := fixings_remedy(trades)):
        return UnsupportedError(
            f"No method prices {trades.model} with a continuous clock. {remedy}"
        )
    remedy = (
        " under American exercise. Set exercise to european."
        if trades.american
        else ". Leave it out."
    )
    for other in METHODS.values():
        if trades.kind in other.covers.get(trades.style, ()):
            return UnsupportedError(f"No method prices {other.gap(trades)}{remedy}")
    # No method has the kind in this style, so each names the same gap.
    remedy = "exercise to european, or kind to" if trades.american else "kind to one such as"
    return UnsupportedError(
        f"No method prices {other.gap(trades)}. Set {remedy} consecutive or cumulative."
    )


def _work_for_method(part: Part) -> Trades | None:
    """Return the trades that a method must price, or None if the part has a closed form.

    A method prices open trades, plain barriers under a model other than Black-Scholes, and American
    vanillas.
    """
    t = part.trades
    if part.case is Case.OPEN or (part.case is Case.PLAIN_BARRIER and not t.is_lognormal):
        return t
    if not t.american or not (_is_vanilla(part) & (t.maturity > 0)).any():
        return None
    return t.changed(maturity=np.where(t.maturity > 0, t.maturity, 1.0)).never_triggered()


def _is_vanilla(part: Part) -> Mask:
    return (part.trades.knock > 0) == (part.case is Case.TRIGGERED)


def _record(results: Results, part: Part, estimates: Estimates, method: Method) -> None:
    """Store a part's prices. A price that leaves its bounds by more than its error fails."""
    t, rows = part.trades, part.rows
    value, error = estimates.value, estimates.error
    if t.american and part.case is not Case.OPEN:
        exact, lives = settled(part), _is_vanilla(part) & (t.maturity > 0)
        value, error = np.where(lives, value, exact.value), np.where(lives, error, exact.error)
    most = ceiling(t)
    bounded = np.minimum(np.maximum(value, 0.0), most)
    allowance = 0.0 if method.rule_of_thumb else error
    outside = np.abs(value - bounded)
    sound = outside <= allowance
    if not sound.all():
        sound = outside <= allowance + _ERROR_FLOOR * (most + t.received())
    results.value[rows] = bounded
    results.error[rows] = np.nan if method.rule_of_thumb else np.maximum(error, outside)
    for at, texts in estimates.notes.items():
        results.note(rows[at : at + 1], *texts)
    for at in np.flatnonzero(~(sound & np.isfinite(allowance))).tolist():
        failure = CalculationError(
            f"{method.name} gave {value[at]:.6g} ± {error[at]:.2g}, which is not a possible price "
            f"(0 to {most[at]:.6g}). Try finer settings or another method."
        )
        results.refuse(rows[at : at + 1], estimates.problems.get(at, failure))
