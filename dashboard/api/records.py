"""Trade records in JSON: from a body to the answer for each record."""

import json
import math
import reprlib
from collections import defaultdict
from typing import Any, NamedTuple

from werkzeug.exceptions import BadRequest

from dashboard.api.allowance import Allowance
from dashboard.api.options import METHOD_KEYS, Options, chosen_method
from pricing import InvalidInputError, checkpoint
from pricing.book import (
    BOND_FIGURES,
    BOND_RISK_COLUMNS,
    ENDING_COLUMNS,
    PAYMENT_TIME,
    POSITION_VALUE,
    RESULT_COLUMNS,
    RISK_COLUMNS,
    TRIGGER_COLUMNS,
    ColumnMap,
    Limits,
    Table,
    check_table,
    cost_of_book,
    output_rows,
    price_checked,
)

Record = dict[str, Any]

_SHAPE = "Send one trade record as a JSON object, or a list of them."
_MOST_KEYS = 8_000
_LATER_RESULTS = (
    *(RISK_COLUMNS, TRIGGER_COLUMNS, [PAYMENT_TIME], [POSITION_VALUE]),
    *(BOND_FIGURES, BOND_RISK_COLUMNS, [*ENDING_COLUMNS.values()]),
)
_SECONDS_A_RECORD = 4e-5
_SECONDS_A_KEY = 3e-4  # This is paid for each key of each different set of keys.


def decoded(body: bytes, limits: Limits) -> Record | list[Record]:
    """Parse a body as one flat record or a list of them, and refuse anything else."""
    # Brackets are counted first, because megabytes of them would parse to a hundred times that.
    if body.count(b"{") + body.count(b"[") > 3 * limits.rows or body.count(b",") > limits.cells:
        raise BadRequest(f"The body has too many parts. Send at most {limits.rows:,} flat records.")
    try:
        given = json.loads(body, object_pairs_hook=_flat_record)
    except InvalidInputError:
        raise
    except RecursionError:
        raise BadRequest(f"The body is nested too deeply. {_SHAPE}") from None
    except ValueError as cause:
        raise BadRequest(f"The body is not JSON ({cause}). {_SHAPE}") from None
    records = given if isinstance(given, list) else [given]
    if not all(isinstance(record, dict) for record in records):
        raise BadRequest(f"The body holds something that is not a record. {_SHAPE}")
    if len(records) > limits.rows:
        raise BadRequest(f"The body has more than {limits.rows:,} records, the limit. Split it.")
    return given


def _flat_record(pairs: list[tuple[str, Any]]) -> Record:
    checkpoint()
    record: Record = {}
    for key, value in pairs:
        if key in record or isinstance(value, (list, dict)):
            fault = "is given twice" if key in record else "holds a list or an object"
            raise InvalidInputError(
                key[:40], f"{reprlib.repr(key)} {fault}. Give it one number or text. {_SHAPE}"
            )
        record[key] = value
    return record


class Answers(NamedTuple):
    """Each record with its results, and the keys that gave no field.

    An invalid record also names the `field` to blame.
    """

    records: list[Record]
    unread_keys: list[str]


def answers(records: list[Record], options: Options, allowance: Allowance) -> Answers:
    keys = min(sum(map(len, {*map(frozenset, records)})), _MOST_KEYS)
    reading = len(records) * _SECONDS_A_RECORD + keys * _SECONDS_A_KEY
    groups = allowance.run(reading, lambda: _grouped(records, options))
    seconds = 0.0
    for group in groups:
        seconds += cost_of_book(group.book, group.method, at_most=allowance.seconds - seconds)
        allowance.check(seconds)
    found = allowance.run(seconds, lambda: [pair for group in groups for pair in group.answers()])
    unread = {group.table.names[at]: None for group in groups for at in group.column_map.unread}
    return Answers([answer for _, answer in sorted(found, key=lambda pair: pair[0])], [*unread])


class _Group:
    """Records with the same keys and method, which are checked and priced as one table.

    `records` holds each record by its position in the request.
    """

    def __init__(self, records: dict[int, Record], options: Options) -> None:
        checkpoint()
        first = next(iter(records.values()))
        names = [key for key in first if key not in METHOD_KEYS]
        columns = [[record[name] for record in records.values()] for name in names]
        self.table = Table(names, columns, list(records))
        self.column_map = ColumnMap(
            self.table,
            options.conventions,
            greeks=options.greeks,
            trigger=options.trigger,
            instructions=options.instructions.within(names).for_headings(names),
        )
        self.book = check_table(self.table, self.column_map)
        self.method = options.method
        try:
            self.method = chosen_method(first, options.method)
        except InvalidInputError as problem:
            self.book.batches.clear()
            for row in range(len(records)):
                self.book.refuse(row, problem.field, problem.message)

    def answers(self) -> list[tuple[int, Record]]:
        priced = price_checked(self.book, self.method)
        names = [*self.column_map.names, *self.column_map.added]
        rows = output_rows(self.table, self.column_map, priced, typed=False)
        found = [dict(zip(names, map(_finite, row), strict=True)) for row in rows]
        for row, problem in priced.problems.items():
            if isinstance(problem, InvalidInputError):
                _blame(found[row], problem.field)
        return list(zip(self.table.lines, found, strict=True))


def _blame(answer: Record, field: str) -> None:
    """Name the field at fault in the answer, and move a record's own `field` to `input_field`."""
    free = "field"
    while free in answer:
        free = f"input_{free}"
    answer[free] = answer.get("field")
    answer["field"] = field


def _grouped(records: list[Record], options: Options) -> list[_Group]:
    alike: dict[tuple[frozenset[str], str], dict[int, Record]] = defaultdict(dict)
    for place, record in enumerate(map(_without_results, records)):
        method = repr([*map(record.get, METHOD_KEYS)])  # In a tuple, True would equal 1.
        alike[frozenset(record), method][place] = record
    if sum(max(len(keys), 16) for keys, _ in alike) > _MOST_KEYS:
        raise BadRequest("The records have too many different keys or methods. Send fewer at once.")
    if records and options.instructions.mapping:  # each mapped key must be in some record
        names = sorted(frozenset().union(*(keys for keys, _ in alike)))
        options.instructions.for_headings(names).mapped(names)
    return [_Group(group, options) for group in alike.values()]


def _without_results(record: Record) -> Record:
    """Drop the results from a record that is an earlier answer, so that it is priced afresh."""
    if "status" not in record or not all(name in record for name in RESULT_COLUMNS):
        return record
    stale = set(RESULT_COLUMNS).union(
        *(added for added in _LATER_RESULTS if all(name in record for name in added[-2:]))
    )
    if record["status"] == InvalidInputError.status:
        stale.add("field")
    return {key: value for key, value in record.items() if key not in stale}


def _finite(value: Any) -> Any:
    """Replace NaN and infinity by None. JSON has neither, although Python reads both."""
    return None if isinstance(value, float) and not math.isfinite(value) else value
