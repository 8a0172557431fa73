"""Columns that are not read, but whose heading or values look like a term of the trade."""

import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pricing.notation.headings import guessed_headings, misspelt_field, unit_in
from pricing.notation.instructions import Instructions, quoted
from pricing.notation.schema import BONDS
from pricing.notation.values import Percentage, is_empty
from pricing.notation.words import normalized, terms_in, words_of
from pricing.numerics.arrays import Mask
from pricing.numerics.interruption import checkpoint
from pricing.record.columns import distinct
from pricing.record.header.finder import Source, is_unrelated
from pricing.tables.table import Cells, Table

Patterns: TypeAlias = list[tuple[str, re.Pattern[str]]]


def _compiled(*entries: tuple[str, str]) -> Patterns:
    return [(field, re.compile(pattern, re.M)) for field, pattern in entries]


# Each entry pairs a field with a pattern, and the first pattern that fits a heading counts. An
# empty field stands for a term that is unknown or cannot be priced.
_SURE_HEADINGS = _compiled(
    ("", r"\bdiv(?:s|idends?)? (?:amount|amt|cash|per|date)|(?:cash|discrete) div|\bdps\b"),
    ("", r"rebate.*(?:%|pct|percent)"),
    ("", r"\b(?:lot|contract|board|market) (?:size|lot|multiplier)\b|\bper (?:lot|contract)"),
    ("", r"^mult$|point value|quotité|^parité|kontraktgrö|bezugsverhältnis|合约(?:乘数|单位)"),
    ("rebate", r"rebate|补偿|返还"),
    ("dividend", r"\bdiv(?:s|id\w*)?\b|foreign.*rate|股息|分红|红利|配当"),
)
_HEADINGS = _compiled(
    ("", r"(?:barrier|knock|trigger|strike|ko|ki) (?:type|style|status|end|until|shift)"),
    ("", r"(?:monitoring|observation|window) (?:end|until)|last (?:observation|fixing) date"),
    ("", r"\b(?:knocked|triggered|hit|touched|activated|breached)\b|forward start"),
    ("", r"\b(?:repo|borrow|carry|quanto|cap|capped|floor|coupon|participation|leverage)\b|^b$"),
    ("", r"\b(?:gearing|multiplier|contract size|(?:conversion|exercise) ratio|dilution)\b"),
    ("", r"\b(?:skew|smile|compounding|credit spread|averaging|asian|cliquet|reset)\b|^ratio$"),
    ("", r"\b(?:kappa|lambda|xi|v0|jumps?|mean reversion|volvol|heston|cev)\b|[κλξ]"),
    ("dividend", r"\b(?:yield|yld|r ?f)\b"),
    ("watch_from", r"\bnon? ?call|lock ?(?:out|up)|call protection|first (?:call|obs|fixing)"),
    ("elapsed", r"elapsed|breach|accrued (?:time|days)|clock|\bcounter\b|streak|so far|已"),
    ("elapsed", r"already|days (?:above|below|beyond|in|count)|consecutive \w|écoulé|excursion"),
    ("lookback", r"look ?back|(?:observation|measurement) (?:period|window)"),
    ("observations", r"monitor|fixing|observ|\bfreq|discrete|sampling|constatation|观察"),
    ("exercise", r"exerci[sc]e(?! price| date)|american|bermud|ausübung|行权方式"),
    ("payoff", r"pay ?(?:off|out)|digital|binary"),
    ("paid_at", r"\b(?:paid|pay|payment) (?:at|on|tim)"),
)
# The vague patterns skip a spare column: one that repeats a field which another column gives.
_VAGUE_HEADINGS = _compiled(
    ("", r"barri[eè]r|knock|trigger|\bk[io]\b|window|parisian|cumulative|consecutive|continuous"),
    ("", r"(?<!fx )\b(?:rate|taux|tasa|tasso)\b|zins|利率|障碍|敲[入出]"),
)
_BOND_HEADINGS = _compiled(
    ("dividend", r"\bdiv(?:s|id\w*)?\b|股息"),
    ("", r"\b(?:call|put|reset|trigger|barrier|coupons?|redemption|spread|notice|dilution)\b"),
    ("", r"make ?whole|强赎|赎回|回售|下修|利率"),
)
_VALUES = _compiled(
    ("", r"\b(?:bermudan|asian|quanto|autocall\w*|cliquet|asset.or.nothing)\b"),
    ("", r"^(?:already )?(?:knocked|triggered|breached)\b"),
    ("exercise", r"\bamerican\b"),
    ("payoff", r"\b(?:digital|binary)\b"),
    ("rebate", r"\brebate\b"),
    ("observations", r"\b(?:daily|weekly|monthly|discrete)\b"),
)
_VAGUE_VALUES = _compiled(
    ("lookback", r"^\d+ (?:out )?of (?:the last |any )?\d+ \w*\s?(?:days|closes)"),
    ("dividend", r"^-?[\d.,]+ ?(?:%|bps?)$"),
    ("elapsed", r"^\d+ ?(?:d|days?|closes?|fixings?)$"),
)
_HARMLESS = re.compile(r"[-0.,]+ ?[dwmy%]?|no?|false|continuous(?:ly)?|vanilla", re.I)
# Bought and sold: in words, and by their initials in English, French, German and Spanish.
_SIDES = (("buy", "sell"), ("b", "s"), ("l", "s"), ("a", "v"), ("k", "v"), ("c", "v"))
_OF_A_SHARE = re.compile(r"\b(?:ticker|symbol|underlying)\b")  # C, S and V are tickers too.
_MEANINGS = {
    "dividend": "the annual dividend yield or foreign rate",
    "elapsed": "the time already on the clock",
    "observations": "the number of fixings up to maturity, or a word such as daily",
    "rebate": "the rebate in cash",
    "side": "whether each is bought or sold",
}


class Suspicion(NamedTuple):
    """An unread column that may hold `field` in these `rows`.

    An empty `field` stands for a term that is unknown or cannot be priced. `text` is the warning,
    which names the field only where the heading or a word in the column does.
    """

    field: str
    rows: Mask
    text: str


def suspicions(
    name: Any,
    cells: Cells,
    absent: Collection[str],
    instructions: Instructions,
    has_quantity: bool = False,
) -> Iterator[Suspicion]:
    """Yield the terms that the unread column headed `name` may hold.

    `absent` holds the fields that no column gives.
    """
    schema, heading = instructions.schema, " ".join(words_of(name))
    is_spare, of_bonds = bool(guessed_headings(name, schema)), schema is BONDS
    field = None if of_bonds else _first_fit(_SURE_HEADINGS, heading)
    if field is None:
        others = _BOND_HEADINGS if of_bonds else _HEADINGS + _VAGUE_HEADINGS * (not is_spare)
        others = [] if is_unrelated(name) else others
        field = misspelt_field(name, absent, schema) or _first_fit(others, heading)
    if field is not None:
        unique, codes = distinct(cells)
        harmless = [is_empty(cell) or _HARMLESS.fullmatch(str(cell).strip()) for cell in unique]
        rows = np.array([not each for each in harmless], dtype=bool)[codes]
        yield Suspicion(field, rows, _warning(name, field, instructions))
    elif has_quantity and not _OF_A_SHARE.search(heading) and _are_sides(cells):
        yield Suspicion(
            "side",
            np.array([not is_empty(cell) for cell in cells]),
            _warning(name, "side", instructions),
        )
    elif not (of_bonds or is_unrelated(name) or isinstance(cells, np.ndarray)):
        texts = [_text(cell) for cell in cells]
        joined = "\n".join(dict.fromkeys(texts))
        for field, pattern in _VALUES + _VAGUE_VALUES * (not is_spare):
            checkpoint()
            if pattern.search(joined):
                unique, codes = distinct(texts)
                found = [bool(pattern.search(t) and not _HARMLESS.fullmatch(t)) for t in unique]
                blamed = field if (field, pattern) in _VALUES else ""
                yield Suspicion(field, np.array(found)[codes], _warning(name, blamed, instructions))


def _are_sides(cells: Cells) -> bool:
    """Whether every cell says bought or sold, as a word or an initial, and some say sold."""
    sides: set[str] = set()
    for cell in distinct(cells).cells:
        if not is_empty(cell):
            sides.add(terms_in(cell).get("side") or normalized(cell))
        if len(sides) > 2:
            return False
    return any(sold in sides and sides <= {bought, sold} for bought, sold in _SIDES)


def _first_fit(patterns: Patterns, heading: str) -> str | None:
    return next((field for field, pattern in patterns if pattern.search(heading)), None)


def rejection(name: Any, cells: Cells, source: Source, fault: str) -> Suspicion:
    """Warn of a column whose heading gives a field that takes none of the column's values."""
    unique, codes = distinct(cells)
    filled = np.array([not is_empty(cell) for cell in unique], dtype=bool)[codes]
    text = f"The column {quoted([name])} is not read: none of its values is one that "
    return Suspicion("", filled, f"{text}{source.field} takes. {fault}")


def mixed_currencies(table: Table) -> Iterator[str]:
    for name, cells in zip(table.names, table.columns, strict=True):
        if normalized(name) in ("currency", "ccy", "tradecurrency", "tradeccy"):
            found = [cell for cell in distinct(cells).cells if not is_empty(cell)]
            if len(found) > 1:
                yield f"The totals add up {quoted(found)} as if they were one currency."


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip().lower() if not cell.isdigit() else ""
    return f"{100 * cell:f}%" if isinstance(cell, Percentage) else ""


def _warning(name: Any, field: str, instructions: Instructions) -> str:
    if not field:
        return f"{quoted([name])} is not read, but looks like a term that would change the price."
    in_days = field in ("window", "elapsed", "lookback") and not unit_in(name, field)
    remedy = instructions.how_to_map(name, f"{field} (days)" if in_days else field)
    meaning = _MEANINGS.get(field, "that") + " in days" * in_days
    return (
        f"{quoted([name])} looks like {field} but is not read. If it holds {meaning}, use {remedy}."
    )
