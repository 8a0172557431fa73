"""The fields that a kind of book has: a book of options, or a list of convertible bonds."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass

from pricing.contracts.bonds.fields import BOND_FIELDS, LEVELS, STARTS
from pricing.contracts.fields import BOOK_FIELDS, DATED_FIELDS, FIELDS, Field
from pricing.notation.vocabulary import BOND_HEADINGS, HEADINGS, PERCENT_HEADINGS, TIMED_HEADINGS


@dataclass(frozen=True, eq=False)
class Schema:
    """The fields of one kind of book, and the headings that stand for them.

    `terms` belong to the contract and its market, and `others` are resolved by the parser. `needed`
    names the fields that most rows must have.

    The last three map a field to spellings. `headings` may stand for the field, `timed_headings` do
    so beside a unit of time, and under `percent_headings` a bare number is a percentage.
    """

    terms: Mapping[str, Field]
    others: Mapping[str, Field]
    needed: tuple[str, ...]
    headings: Mapping[str, str]
    timed_headings: Mapping[str, str]
    percent_headings: Mapping[str, str]

    @property
    def fields(self) -> dict[str, Field]:
        return {**self.terms, **self.others}


OPTIONS = Schema(
    FIELDS,
    BOOK_FIELDS,
    (
        "right",
        "knock",
        "direction",
        "spot",
        "strike",
        "barrier",
        "window",
        "maturity",
        "rate",
        "vol",
    ),
    HEADINGS,
    TIMED_HEADINGS,
    {},
)
BONDS = Schema(
    BOND_FIELDS,
    {name: field for name, field in BOOK_FIELDS.items() if name != "reference_price"}
    | LEVELS
    | {"model": FIELDS["model"]},
    tuple(name for name, field in BOND_FIELDS.items() if field.required),
    HEADINGS | BOND_HEADINGS,
    {"maturity": TIMED_HEADINGS["maturity"]},
    PERCENT_HEADINGS,
)

ANY_FIELD = ChainMap(FIELDS, BOOK_FIELDS, BOND_FIELDS, LEVELS)
"""Every field by name. A name that both kinds of book have is read in the same way in both."""
DATED = (*DATED_FIELDS, *STARTS)
"""The times for which a record may give a date."""
