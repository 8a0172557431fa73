"""Checks of a method against the reference prices, shared by the methods' tests."""

from dataclasses import dataclass

from pricing import Market, Option, UnsupportedError, price, single
from pricing.book import parse_record
from pricing.methods import resolve
from pricing.papers.reference import reference_rows

ERROR_FLOOR = 1e-10


@dataclass(frozen=True)
class Row:
    id: str
    group: str
    option: Option
    market: Market
    expected: float


ROWS = [
    Row(row["id"], row["group"], *parse_record(row), float(row["expected"]))
    for row in reference_rows("prices")
]
BY_ID = {row.id: row for row in ROWS}
EXAMPLE = BY_ID["R028"]


def covered_rows(method):
    """The rows of the method's kinds that meet its stated condition."""
    method = resolve(method)

    def covered(row):
        trades = single(row.option, row.market).batch()
        return trades.kind in method.covers.get(trades.style, ()) and not any(
            refused.any() for refused, _ in method.refusals(trades)
        )

    return [row for row in ROWS if covered(row)]


def assert_matches_reference(method, rows=None, *, wide_may_slip=True):
    """Every row is within the method's tolerance, and its `error` is honest.

    On the group `wide` a method may refuse, or be less accurate if its error says so.
    """
    tolerance = resolve(method).tolerance
    misses, uncovered, priced = [], [], 0
    for row in covered_rows(method) if rows is None else rows:
        lenient = wide_may_slip and row.group == "wide"
        try:
            quote = price(row.option, row.market, method)
        except UnsupportedError:
            assert lenient, f"{row.id} was refused"
            continue
        priced += 1
        actual = abs(quote.value - row.expected) / row.market.spot
        claimed = max(quote.error / row.market.spot, ERROR_FLOOR)
        if (actual > tolerance and not lenient) or actual > 10 * claimed:
            misses.append((row.id, actual, claimed))
        if actual > claimed:
            uncovered.append((row.id, actual, claimed))
    assert priced
    assert not misses
    assert len(uncovered) <= 0.05 * priced, uncovered
