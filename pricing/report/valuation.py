"""From a priced book to its report: the work that is needed, and what it found."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from operator import call
from typing import Any

import numpy as np

from pricing.book.results import Mapper, PendingBook, Priced, cost_of_book
from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.option import Option
from pricing.errors import InvalidInputError
from pricing.methods import AUTO
from pricing.methods.bonds import AnyMethod
from pricing.models.market import Market
from pricing.notation.instructions import places_named, quoted
from pricing.numerics.arrays import Floats
from pricing.record.checked import Book
from pricing.record.header.column_map import AS_GIVEN, ColumnMap
from pricing.record.single import contracts_of
from pricing.report.sensitivity import Scenarios, anchored, sweep_plan, swept
from pricing.report.tranches import Check, Tranche
from pricing.tables.table import Table
from pricing.tables.writing import as_text

CHECK_SECONDS = 1.5
"""The CPU seconds that a second method's simulation gets. A sweep of the grid gets a third."""

_SECONDS_A_ROW = 0.02  # Planning and describing a row take this long, however quick its prices.
_WHOLE_BOOK, _UNNAMED = "The whole book", "(no name)"


@dataclass(frozen=True)
class Subtotal:
    """The `rows` of one instrument. Its figures add up the `counted` rows, which have a value."""

    name: str
    rows: list[int]
    counted: list[int]
    quantity: float
    value: float
    error: float
    """The sum of the rows' errors, since errors of one method may all lie on one side."""

    @property
    def left_out(self) -> int:
        return len(self.rows) - len(self.counted)


def place_of(by: object, headings: Sequence[Any]) -> int | None:
    """Return the place of the column that names each row's instrument.

    Without `by`, it is the column headed instrument, or None if there is none.
    """
    name = "instrument" if by is None else by
    places = places_named(name, headings) or places_named(f"{AS_GIVEN}{name}", headings)
    if by is None or len(places) == 1:
        return places[0] if places else None
    remedy = (
        f"Give its number, as #{places[0] + 1}." if places else f"Choose from {quoted(headings)}."
    )
    which = "heads several columns" if places else "heads no column"
    raise InvalidInputError("by", f"by is {quoted([by])}, which {which}. {remedy}")


def quantities_of(book: Book) -> Floats:
    """Return each row's signed quantity. A book with no column of quantities holds one of each."""
    return book.fields["quantity"].values if book.has_positions else np.ones(book.size)


def instruments_of(table: Table, book: Book, priced: Priced, by: object) -> list[Subtotal]:
    """Return each instrument's subtotal in the order of the file, and last of all their total."""
    at = place_of(by, table.names)
    groups: dict[str, list[int]] = {}
    cells = [_WHOLE_BOOK] * len(table) if at is None else table.columns[at]
    for row, cell in enumerate(cells):
        if isinstance(cell, float):
            cell = None if math.isnan(cell) else f"{cell:.15g}"
        groups.setdefault(as_text(cell).strip() or _UNNAMED, []).append(row)
    quantities, prices = quantities_of(book), priced.columns["price"]
    values, errors = quantities * prices, abs(quantities) * priced.columns["error"]

    def instrument(name: str, rows: list[int]) -> Subtotal:
        counted = [row for row in rows if math.isfinite(values[row])]
        sums = (float(each[counted].sum()) for each in (quantities, values, errors))
        return Subtotal(name, rows, counted, *sums)

    return [*map(instrument, groups, groups.values()), instrument("Total", [*range(len(table))])]


@dataclass(frozen=True)
class ReportPlan:
    """A checked book, and the work that its report needs.

    `by` heads the column that names each row's instrument. `Scenarios` describes `spot_changes` and
    `vol_changes`. The work is shared out on a `pool`, and `progress` is told of each of the `steps`
    as it ends.
    """

    table: Table
    column_map: ColumnMap
    book: Book
    by: object = None
    spot_changes: Sequence[float] | None = None
    vol_changes: Sequence[float] | None = None
    method: AnyMethod = AUTO
    check_seconds: float = CHECK_SECONDS
    source: str = ""
    """The name of the book's file."""
    warnings: Sequence[str] = ()
    """The warnings from reading the file."""
    pool: Mapper = map
    progress: Callable[[int], object] = lambda _: None

    def __post_init__(self) -> None:
        if not len(self.table):
            raise InvalidInputError("file", "The book has no rows. Give one for each tranche.")
        place_of(self.by, self.table.names)  # A wrong heading is refused before any work.

    @cached_property
    def priced(self) -> Priced:
        pending = PendingBook(self.book, self.method, self.pool, in_short_slices=True)
        return pending.result(self.progress)

    @cached_property
    def instruments(self) -> list[Subtotal]:
        return instruments_of(self.table, self.book, self.priced, self.by)

    @cached_property
    def contracts(self) -> Mapping[int, tuple[Option | Convertible, Market]]:
        return contracts_of(self.book)

    @cached_property
    def tranches(self) -> dict[int, Tranche]:
        """The tranche of each priced row, by row."""
        price, error, method = (self.priced.columns[name] for name in ("price", "error", "method"))
        return {
            row: Tranche(*contract, float(price[row]), float(error[row]), method[row])
            for row, contract in self.contracts.items()
            if row not in self.priced.problems
        }

    @cached_property
    def scenarios(self) -> Scenarios:
        lowest = min((float(market.vol) for _, market in self.contracts.values()), default=1.0)
        return Scenarios.of(lowest, self.spot_changes, self.vol_changes)

    @property
    def steps(self) -> int:
        """The number of steps of work.

        Each row is priced, and each valid row also has a check and a sweep for each volatility.
        """
        return self.book.size + len(self.contracts) * (1 + len(self.scenarios.vols))

    def sweep_of(self, row: int) -> tuple[AnyMethod, float]:
        """Return the method of a row's sweeps, and the seconds that each sweep takes."""
        return sweep_plan(Tranche(*self.contracts[row]), self.scenarios, self.check_seconds / 3)

    def seconds(self, at_most: float = math.inf, *, checks: bool = True) -> float:
        """Estimate the CPU seconds of `run`, or without `checks` those of `grids`.

        Counting stops once the total passes `at_most`.
        """
        total = cost_of_book(self.book, self.method, at_most)
        total += _SECONDS_A_ROW * (self.book.size - len(self.book.problems))
        for row in self.contracts if total <= at_most else ():
            total += len(self.scenarios.vols) * self.sweep_of(row)[1]
            if checks:
                total += Tranche(*self.contracts[row]).checking_seconds(self.check_seconds)
            if total > at_most:
                break
        return total

    def run(self) -> Findings:
        work = [partial(each.checked, self.check_seconds) for each in self.tranches.values()]
        return Findings(self, dict(zip(self.tranches, self._done(work), strict=True)), self.grids())

    def grids(self) -> list[Floats]:
        """Return, for each of `instruments`, its values and errors by spot and volatility."""
        scenarios, work = self.scenarios, []
        for row, tranche in self.tranches.items():
            method, _ = self.sweep_of(row)
            markets = scenarios.markets(tranche.market)
            work += [partial(swept, tranche, market, method) for market in markets]
        sweeps, held, quantities = iter(self._done(work)), {}, quantities_of(self.book)
        for row, tranche in self.tranches.items():
            values, errors = anchored(tranche, [next(sweeps) for _ in scenarios.vols], scenarios)
            held[row] = np.array([quantities[row] * values, abs(quantities[row]) * errors])
        nothing = np.zeros((2, len(scenarios.spots), len(scenarios.vols)))
        return [sum((held[row] for row in each.counted), nothing) for each in self.instruments]

    def _done(self, work: list[Any]) -> list[Any]:
        found = []
        for result in self.pool(call, work):
            found.append(result)
            self.progress(1)
        return found


@dataclass(frozen=True)
class Findings:
    """What a plan's work found: a check for each tranche, and a grid for each instrument."""

    plan: ReportPlan = field(repr=False)
    checks: Mapping[int, Check]
    grids: list[Floats]

    def verdict(self, row: int) -> str:
        """Whether a priced row's two methods agree: "yes", "NO" or "not checked"."""
        tranche, check = self.plan.tranches[row], self.checks[row]
        if check.method is None or math.isnan(tranche.error):
            return "not checked"
        return "yes" if tranche.agrees_with(check) else "NO"

    def flags(self) -> list[tuple[int, str]]:
        """List whatever a reader of the totals must know, each with its row."""
        priced, found = self.plan.priced, []
        for row in range(len(self.plan.table)):
            alerts = " ".join(priced.alerts.get(row, ()))
            if row in priced.problems:
                found.append((row, f"Refused, and left out of the totals: {alerts}"))
                continue
            found += [(row, alerts)] * bool(alerts)
            tranche, check = self.plan.tranches[row], self.checks[row]
            if self.verdict(row) == "NO":
                first, second = (
                    f"{each.value:.7g} ± {each.error:.2g}" for each in (tranche, check)
                )
                found.append((row, f"The two methods disagree: {first} against {second}."))
            elif self.verdict(row) != "yes":
                found.append((row, "It could not be checked against a second method."))
        return found

    @property
    def is_sound(self) -> bool:
        """Whether every row is priced, and no two methods disagree."""
        return not self.plan.priced.problems and "NO" not in map(self.verdict, self.checks)
