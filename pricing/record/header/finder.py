"""Which columns give which fields: as the user says, by name, by a guess, or by their values."""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np

from pricing.contracts.calendars import nearest_market
from pricing.contracts.fields import Field
from pricing.notation.dates import looks_like_date
from pricing.notation.headings import Heading, exact_headings, guessed_headings
from pricing.notation.schema import ANY_FIELD, Schema
from pricing.notation.values import Conventions, is_empty
from pricing.notation.vocabulary import UNRELATED_WORDS, VAGUE_HEADINGS, WORDS, spellings
from pricing.notation.words import normalized, terms_in, words_of
from pricing.numerics.interruption import checkpoint
from pricing.record.columns import Column, distinct, read_cells, read_column
from pricing.tables.table import Cells, Table

_SAMPLE = 200
_MOST_WORD_COLUMNS = 50
_UNRELATED = frozenset(spellings(UNRELATED_WORDS))
_OF_THE_BARRIER = re.compile(r"barrier|knock|trigger|monitor|observ|fixing|sampl|^k[io]|观察")
_OF_THE_TRADE = re.compile(r"type|product|structure|style|description|instrument|^freq|^obs")
_REMARK = re.compile(r"note|comment|remark|memo|status")
_ALIKE = 0.78
_NUMBER_OR_FORMULA = re.compile(r"^[-+−$€£(\[. ]*\d|^=|\d[\s;,]+\d|^-?inf")
_DOMESTIC = re.compile(r"rd|.*dom")


class Source(NamedTuple):
    """The column at the place `at` gives `field`.

    A source that is `mapped` or `named` is explicit: a fault in it refuses the row, and two
    explicit sources must agree. Any other source only fills the rows that no explicit one gives.
    """

    at: int
    field: str
    unit: str
    how: Literal["mapped", "named", "guessed", "values"]

    @property
    def is_explicit(self) -> bool:
        return self.how in ("mapped", "named")


def read_source(source: Source, cells: Cells, conventions: Conventions) -> Column:
    heading = Heading(source.field, source.unit)
    if source.is_explicit or source.field not in WORDS:
        return read_column(heading, cells, conventions)
    unique, codes = distinct(cells)
    return read_words(source, unique, conventions).spread(codes)


def read_words(source: Source, cells: Sequence[Any], conventions: Conventions) -> Column:
    """Read one field from cells that may give several fields, as "Down-and-Out Call" does."""
    words = [
        terms.get(source.field) if (terms := terms_in(cell)) or source.how == "values" else cell
        for cell in cells
    ]
    column = read_cells(Heading(source.field, source.unit), words, conventions)
    if family := [at for at, word in enumerate(words) if word == "parisian"]:
        column.put(family, column.values[family], "family")
    return column


def is_unrelated(name: object) -> bool:
    """Whether a heading says that its column is about something other than the trade's terms."""
    return not _UNRELATED.isdisjoint(words_of(name))


def is_vague(name: object) -> bool:
    return " ".join(words_of(name)) in spellings(VAGUE_HEADINGS)


class SourceFinder:
    """Finds the `sources` among the columns at `places`, the surest first.

    `rejected` holds, by place, a source whose heading fits but none of whose values does, with its
    first fault. With `own_columns`, even a column with a field's exact name may be rejected if the
    field is not a core one, since an older file may use that name for something else.

    `seen` holds the fields that the words of each column give. `defaults` are the fields that the
    user has set, which a weak guess must not overrule.
    """

    def __init__(
        self,
        table: Table,
        places: Sequence[int],
        mapped: Mapping[int, Heading | None],
        conventions: Conventions,
        own_columns: bool,
        defaults: Collection[str],
        schema: Schema,
    ) -> None:
        self.schema, self.fields = schema, schema.fields
        self.table, self.conventions, self.defaults = table, conventions, defaults
        self.sources = [Source(at, *to, "mapped") for at, to in mapped.items() if to]
        self.rejected: dict[int, tuple[Source, str]] = {}
        self.seen: dict[int, set[str]] = {}
        self._mapped_fields = {source.field for source in self.sources}
        self._read: dict[Source, Column] = {}
        free = [at for at in places if at not in mapped]
        self._by_name(free, own_columns)
        self._by_guess(sorted({*free} - self._places()))
        self._by_values([at for at in places if mapped.get(at, True)])
        self._drop_displaced()

    def _places(self) -> set[int]:
        checkpoint()
        return {source.at for source in self.sources}

    def _of(self, field: str) -> list[Source]:
        checkpoint()
        return [source for source in self.sources if source.field == field]

    def _column(self, source: Source) -> Column:
        if source not in self._read:
            cells = self.table.columns[source.at]
            self._read[source] = read_source(source, cells, self.conventions)
        return self._read[source]

    def _fault(self, source: Source) -> str | None:
        """Return the column's first fault if none of its values reads as the field, or else None.

        A date that is ambiguous still counts as a value.
        """
        column = self._column(source)
        fits = column.valid.any() or column.written_in("date").any()
        return None if fits else next(iter(column.faults.values()), None)

    def _by_name(self, places: list[int], own_columns: bool) -> None:
        headings = exact_headings((self.table.names[at] for at in places), self.schema)
        for at, heading in zip(places, headings, strict=True):
            if heading is None or heading.field in self._mapped_fields:
                continue
            source = Source(at, *heading, "named")
            may_be_own = own_columns and not (
                self.fields[source.field].core or self._is_mistyped(source)
            )
            if may_be_own and (fault := self._fault(source)):
                self.rejected[at] = source, fault
            elif may_be_own and self._fits_only_as_default(source):
                self.sources.append(source._replace(how="guessed"))
            else:
                self.sources.append(source)

    def _is_mistyped(self, source: Source) -> bool:
        """Whether some invalid cell is plainly an attempt at the field, and not a user's label."""
        cells, field = self.table.columns[source.at], self.fields[source.field]
        if source.field in ("quantity", "side"):  # A fault in these changes no price.
            return False
        faulty = islice(self._column(source).faults, _SAMPLE)
        return any(_is_near_miss(field, cells[row]) for row in faulty)

    def _fits_only_as_default(self, source: Source) -> bool:
        """Whether some cells are invalid and the rest equal the default.

        Such a column is probably the user's own label, as Model is when it holds BS and SABR.
        """
        column, name = self._column(source), source.field
        is_dated = column.written_in("date").any()
        return (
            name in self.schema.terms
            and bool(column.faults)
            and not (is_dated or column.is_set(name).any())
        )

    def _by_guess(self, places: list[int]) -> None:
        order = {name: place for place, name in enumerate(self.schema.terms)}
        guesses = sorted(
            (order.get(heading.field, len(order)), rank, Source(at, *heading, "guessed"))
            for at in places
            for heading, rank in guessed_headings(self.table.names[at], self.schema).items()
            if heading.field not in self._mapped_fields and at not in self.rejected
        )
        unfit = []
        for _, _, source in guesses:
            # A conversion price is both the strike and the reference price.
            is_free = source.at not in self._places() or source.field == "reference_price"
            if not (is_free and self._is_needed(source)):
                continue
            if fault := self._fault(source):
                unfit.append((source, fault))
            else:
                self.sources.append(source)
        for source, fault in unfit:
            field, cells = self.fields[source.field], self.table.columns[source.at]
            is_number = source.field == "quantity" and _is_attempt(source, cells)
            is_optional = not field.required and source.field in self.schema.terms
            if is_number or is_optional or source.field == "side":
                self.rejected[source.at] = source, fault
            elif field.required and not self._of(source.field) and _is_attempt(source, cells):
                self.sources.append(source)  # Each row will then say what is wrong with its cell.

    def _is_needed(self, source: Source) -> bool:
        """Whether a guessed source should be read.

        For example, a second heading for a required number is passed over if the first gives every
        row.
        """
        field, name = self.fields[source.field], self.table.names[source.at]
        if source.field in self.defaults and (
            is_vague(name) or source.field not in self.schema.terms
        ):
            return False
        if source.field == "side":
            return bool(self._of("quantity"))
        # The heading rf is the foreign rate only beside a domestic one. Alone, it is risk-free.
        if source.field == "dividend" and normalized(name) == "rf":
            return any(
                _DOMESTIC.match(normalized(self.table.names[s.at])) for s in self._of("rate")
            )
        if source.field == "quantity":  # Units beside Contracts may be the size of a contract.
            return True
        if field.choices or (source.field in self.schema.terms and not field.required):
            return True
        whole = [c for c in map(self._column, self._of(source.field)) if c.valid.all()]
        if whole and source.field == "maturity":  # a time and a date check each other
            is_dated = self._column(source).written_in("date").any()
            return all(column.written_in("date").any() != is_dated for column in whole)
        return not whole

    def _by_values(self, places: list[int]) -> None:
        by_heading = {source.at: source.field for source in self.sources}
        for at in places:
            checkpoint()
            headed = {by_heading[at]} if at in by_heading else set()
            if headed - WORDS.keys() or len(self.seen) == _MOST_WORD_COLUMNS:
                continue
            cells, name = _sample(self.table.columns[at]), self.table.names[at]
            fields = [f for f in _word_fields(name) if f in self.fields]
            fields = [f for f in fields if f != "side" or self._of("quantity")]
            found = [terms_in(cell).keys() & fields for cell in cells]
            # Under a heading such as Name or Note, a cell needs two terms to count as a trade.
            is_aside = is_unrelated(name) or bool(_REMARK.search(normalized(name)))
            convincing = sum(len(terms) > is_aside for terms in found)
            if headed or 2 * convincing >= len(cells) > 0:
                self.seen[at] = set().union(*found)
                others = (field for field in fields if field not in headed | self._mapped_fields)
                self.sources += [Source(at, field, "", "values") for field in others]
                self.rejected.pop(at, None)
            elif cells and {*map(normalized, cells)} <= {"c", "p"} and self._lacks_right(name):
                self.sources.append(Source(at, "right", "", "guessed"))

    def _lacks_right(self, name: object) -> bool:
        is_lacking = all(source.how == "values" for source in self._of("right"))
        return is_lacking and "right" in self.fields and not is_unrelated(name)

    def _drop_displaced(self) -> None:
        """Drop a named column whose values do not fit, if another column gives its field.

        A column headed Direction that holds Buy is an example.
        """
        for source in [source for source in self.sources if source.how == "named"]:
            is_word = bool(self.fields[source.field].choices)
            rivals = (
                rival
                for rival in self._of(source.field)
                if rival != source
                and (is_word or not rival.is_explicit)
                and (rival.how != "values" or source.field in self.seen[rival.at])
            )
            is_product = source.field == "kind" and self.seen.get(source.at)  # as in kind = DOC
            is_rivalled = is_product or any(self._column(rival).valid.any() for rival in rivals)
            if is_rivalled and (fault := self._fault(source)):
                self.sources.remove(source)
                if not self.seen.get(source.at):
                    self.sources = [other for other in self.sources if other.at != source.at]
                    self._by_guess([source.at])
                if not is_word and source.at not in self._places():
                    self.rejected[source.at] = source, fault


def _word_fields(name: object) -> Iterator[str]:
    """Yield the fields that words under this heading can give.

    Under the heading Barrier style, American is no exercise style. Under Coupon, daily gives no
    fixings.
    """
    key = normalized(name)
    of_barrier = _OF_THE_BARRIER.search(key)
    for field in WORDS:
        if field == "exercise" and of_barrier:
            continue
        if field != "observations" or of_barrier or _OF_THE_TRADE.search(key):
            yield field


def _sample(cells: Cells) -> list[Any]:
    """Return a column's first distinct cells that are not empty. An array of numbers gives none."""
    if isinstance(cells, np.ndarray):
        return []
    return [cell for cell in islice(distinct(cells).cells, _SAMPLE) if not is_empty(cell)]


def _is_near_miss(field: Field, cell: Any) -> bool:
    """Whether an invalid cell is close to a value of the field.

    That is a misspelt choice or calendar, or a date that does not exist. For any other field it is
    a number out of range, a formula, or numbers with a typo.
    """
    text = str(cell).strip()
    if field.unit == "calendar":
        return nearest_market(text) is not None
    if field.unit in ("date", "dates") and looks_like_date(cell):
        return True
    if field.choices:
        others = (word for each in WORDS.get(field.name, {}).values() for word in spellings(each))
        known = map(normalized, (*field.choices, *field.synonyms, *others))
        words = [word for word in known if word[2:]]
        slips = (word for word in words if sorted(word) == sorted(normalized(text)))
        return bool(difflib.get_close_matches(normalized(text), words, 1, _ALIKE) or any(slips))
    return not looks_like_date(cell) and _NUMBER_OR_FORMULA.search(text[:200]) is not None


def _is_attempt(source: Source, cells: Cells) -> bool:
    """Whether the cells are of the field's sort, unlike the names in a column headed Underlying."""
    texts = map(str, cells[:_SAMPLE])
    if ANY_FIELD[source.field].choices:
        return not any(map(terms_in, texts))
    return any(text.lstrip("$€£-(. ")[:1].isdigit() or text[:1] == "=" for text in texts)
