"""What a table's header means: where each field comes from, and where the results go."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from pricing.errors import InvalidInputError
from pricing.notation.headings import Heading, exact_headings, fields_named, units_of
from pricing.notation.instructions import NO_INSTRUCTIONS, Instructions, quoted
from pricing.notation.schema import ANY_FIELD, BONDS
from pricing.notation.values import UNCLEAR, USUAL, Conventions
from pricing.numerics.interruption import checkpoint
from pricing.record.batches.result_columns import bond_columns, earlier_results, result_columns
from pricing.record.columns import Column, decimal_marks, read_cells
from pricing.record.header.date_orders import with_date_orders
from pricing.record.header.finder import Source, SourceFinder
from pricing.record.header.unread import Suspicion, mixed_currencies, rejection, suspicions
from pricing.tables.table import Table

AS_GIVEN = "as given: "
"""The prefix of the columns in a report's inputs that only show the original file.

A column whose heading starts with it is never read.
"""


class ColumnMap:
    """How to read a table, and every later part of the same file.

    `kept` holds the places of all columns but the results of an earlier run. A user's own column
    that has the name of a result is kept, and `names` calls it `input_price`, say. `unmarked` is
    the decimal convention to follow if no number shows one. `own_columns` says that the table may
    have columns of the user's own, as a file may and a link may not: see `SourceFinder`.
    """

    def __init__(
        self,
        table: Table,
        conventions: Conventions = USUAL,
        *,
        greeks: bool = False,
        trigger: bool = False,
        unmarked: str = "",
        own_columns: bool = True,
        instructions: Instructions = NO_INSTRUCTIONS,
    ) -> None:
        stale = earlier_results(table.names)
        self.headings, self.instructions = table.names, instructions
        self.schema = instructions.schema
        self.greeks, self.trigger, self.own_columns = greeks, trigger, own_columns
        self.kept = [at for at in range(len(table.names)) if at not in stale]
        copies = [at for at, name in enumerate(table.names) if str(name).startswith(AS_GIVEN)]
        self.mapped: dict[int, Heading | None] = dict.fromkeys(copies)
        self.mapped |= instructions.mapped(table.names)
        self.defaults = _defaults(instructions, conventions)
        self.conventions = replace(
            conventions, decimal=conventions.decimal or self._decimal_mark(table, unmarked)
        )
        found = SourceFinder(
            table, self.kept, self.mapped, self.conventions, own_columns, self.defaults, self.schema
        )
        self.sources, self.clashes = with_date_orders(
            table, found.sources, conventions.date_order, instructions
        )
        self.rejected, self._seen = found.rejected, found.seen
        self.by_place: dict[int, list[Source]] = {}
        for source in self.sources:
            self.by_place.setdefault(source.at, []).append(source)
        self.unread = [at for at in self.kept if at not in self.by_place]
        self.given = {source.field for at in self.kept for source in self.sources_at(at)}
        self.given |= self.defaults.keys()
        self.absent = self.schema.terms.keys() - self.given
        self.flagged = {
            at: text
            for at, (field, rows, text) in self.suspicions(table)
            if field not in self.given and rows.any()
        }
        self.warnings = list(self.flagged.values())
        asked = greeks, trigger, "quantity" in self.given
        self.added = (
            bond_columns(*asked)
            if self.schema is BONDS
            else result_columns(*asked, "paid_from" in self.given)
        )
        if "quantity" in self.given:
            self.warnings += mixed_currencies(table)
        own = [table.names[at] for at in self.kept]
        self.names = [self._clear_of_results(name, own) for name in own]

    def sources_at(self, at: int) -> list[Source]:
        """Return a column's sources, less the fields that its words could give but do not."""
        own, seen = self.by_place.get(at, ()), self._seen.get(at, ())
        return [
            s for s in own if s.is_explicit or s.field in seen or (not seen and s.how != "values")
        ]

    @property
    def missing(self) -> list[str]:
        """The fields that most trades need and nothing gives.

        `direction` alone is not counted as missing, since some kinds have none.
        """
        missing = [name for name in self.schema.needed if name in self.absent]
        return [] if missing == ["direction"] else missing

    def advice(self, field: str) -> str:
        """Say what to do about a field that a row needs and no column gives."""
        unread = [self.headings[at] for at in self.unread if at not in self.mapped]
        setting = f"give it to every row with {self.instructions.how_to_set(field)}."
        if not unread:
            return f"Add a column for it, or {setting}"
        mapping = self.instructions.how_to_map("HEADING", field)
        declared = self.schema.terms[field]
        meaning = "" if declared.core else f" ({declared.help.rstrip('.')})"
        return (
            f"Not understood: {quoted(unread)}. "
            f"If one holds {field}{meaning}, use {mapping}. Or {setting}"
        )

    def reading(self, at: int) -> str:
        """Name the fields that a column gives, as in "window (days)" or "right, knock"."""
        sources = self.sources_at(at)
        return ", ".join(f"{s.field} ({s.unit})" if s.unit else s.field for s in sources)

    def readings(self) -> Iterator[str]:
        """Yield a sentence on the columns that are read under other names, if there are any."""
        readings = [
            f"{quoted([self.headings[at]])} as {self.reading(at)}"
            for at in self.kept
            if any(source.how != "named" for source in self.sources_at(at))
        ]
        if readings:
            yield f"Read {'; '.join(readings)}."

    def describe(self) -> Iterator[str]:
        """Yield sentences on how the columns are read, and on those that are not."""
        yield from self.readings()
        for at, name, *_ in chain.from_iterable(map(self.sources_at, self.kept)):
            if name in self.defaults:
                heading, unmap = quoted([self.headings[at]]), self.instructions.how_to_map
                yield (
                    f"The {name} that is set is only for rows where {heading} has none. "
                    f"For every row, add {unmap(self.headings[at], '')}."
                )
        if self.unread:
            yield f"Not read: {quoted([self.headings[at] for at in self.unread])}."

    def suspicions(self, table: Table) -> Iterator[tuple[int, Suspicion]]:
        """Yield the terms that each unread column may hold, unless the user said to leave it."""
        for at in self.unread:
            checkpoint()
            name, cells = table.names[at], table.columns[at]
            if at in self.rejected:
                yield at, rejection(name, cells, *self.rejected[at])
            elif at not in self.mapped:
                for suspicion in suspicions(
                    name, cells, self.absent, self.instructions, "quantity" in self.given
                ):
                    yield at, suspicion

    def _decimal_mark(self, table: Table, unmarked: str) -> str:
        """Return the decimal mark that the core fields show, or failing that any other field."""
        exact = dict(enumerate(exact_headings(table.names, self.schema))) | self.mapped
        terms = {at: to.field for at, to in exact.items() if to and ANY_FIELD[to.field].core}
        marks = decimal_marks((field, table.columns[at]) for at, field in terms.items())
        if not marks:
            named = enumerate(fields_named(table.names, self.schema))
            marks = decimal_marks(
                (f, table.columns[at]) for at, f in named if f and at not in terms
            )
        return UNCLEAR if len(marks) > 1 else next(iter(marks), unmarked)

    def _clear_of_results(self, name: Any, taken: Sequence[Any]) -> Any:
        if not isinstance(name, str) or name not in self.added:
            return name
        renamed = f"input_{name}"
        while renamed in taken:
            renamed = f"input_{renamed}"
        self.warnings.append(f"The column {name!r} is kept as {renamed!r}, beside the result.")
        return renamed


def _defaults(instructions: Instructions, conventions: Conventions) -> dict[str, Column]:
    columns = {}
    for name, cell in instructions.default_cells().items():
        unit = conventions.date_order if conventions.date_order in units_of(name) else ""
        column = read_cells(Heading(name, unit), [cell], conventions)
        for fault in column.faults.values():
            raise InvalidInputError(name, fault)
        if column.given[0]:
            columns[name] = column
    return columns
