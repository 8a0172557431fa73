"""Columns that are not read, but whose heading or values look like a term of the trade."""

import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from pricing.book.columns import distinct
from pricing.book.headings import guessed_headings, misspelt_field
from pricing.book.instructions import Instructions, quoted
from pricing.book.sources import is_own
from pricing.book.table import Cells
from pricing.book.values import Percentage, is_empty
from pricing.book.words import words_of
from pricing.numerics.arrays import Mask

# The first that fits a heading counts. With no field, it is a term that cannot be priced.
_HEADINGS = [
    (field, re.compile(pattern))
    for field, pattern in (
        ("", r"\bdiv(?:s|idends?)? (?:amount|amt|cash|per|date)|(?:cash|discrete) div|\bdps\b"),
        ("", r"(?:barrier|knock|trigger|ko|ki) (?:type|style|status|end|until|shift)"),
        ("", r"(?:monitoring|observation|window) (?:end|until)|last (?:observation|fixing) date"),
        ("", r"\b(?:knocked|triggered|hit|touched|activated|breached)\b|forward start"),
        ("", r"\b(?:repo|borrow|carry|quanto|cap|capped|floor|coupon|participation|leverage)\b"),
        ("", r"\b(?:gearing|multiplier|contract size|(?:conversion|exercise) ratio|dilution)\b"),
        ("", r"\b(?:skew|smile|compounding|credit spread|averaging|asian|cliquet|reset)\b"),
        ("dividend", r"\bdiv(?:s|id\w*)?\b|\b(?:yield|yld|foreign|rf)\b|股息|分红|红利|配当"),
        ("rebate", r"rebate|refund|补偿|返还"),
        ("watch_from", r"\bnon? ?call|lock ?(?:out|up)|call protection|first (?:call|obs|fixing)"),
        ("elapsed", r"elapsed|breach|accrued (?:time|days)|clock|\bcounter\b|streak|so far|已"),
        ("elapsed", r"already|days (?:above|below|beyond|in|count)|consecutive|écoulé|excursion"),
        ("lookback", r"look ?back|(?:observation|measurement) (?:period|window)"),
        ("observations", r"monitor|fixing|observ|\bfreq|discrete|sampling|constatation|观察"),
        ("exercise", r"exerci[sc]e(?! price| date)|american|bermud|ausübung|行权方式"),
        ("payoff", r"pay ?(?:off|out)|digital|binary"),
        ("paid_at", r"\b(?:paid|pay|payment) (?:at|on|tim)"),
        ("barrier2", r"\b(?:upper|lower|second|2nd|touch) (?:barrier|level)|barrier two"),
    )
]
_VALUES = [
    (field, re.compile(pattern, re.I | re.M))
    for field, pattern in (
        ("", r"\b(?:bermudan|asian|quanto|autocall\w*|cliquet|asset.or.nothing)\b"),
        ("exercise", r"\bamerican\b"),
        ("payoff", r"\b(?:digital|binary)\b"),
        ("rebate", r"\brebate\b"),
        ("observations", r"\b(?:daily|weekly|monthly|discrete)\b"),
        ("dividend", r"^-?[\d.,]+ ?(?:%|bps?)$"),
        ("elapsed", r"^\d+ ?(?:d|days?|closes?|fixings?)$"),
    )
]
_ANY_VALUE = re.compile("|".join(pattern.pattern for _, pattern in _VALUES), re.I | re.M)
_HARMLESS = re.compile(r"[-0.,% ]*[dwmy]?|no?|false|continuous(?:ly)?|vanilla", re.I)
_MEANINGS = {
    "dividend": "the annual dividend yield or foreign rate",
    "elapsed": "the time already on the clock",
    "observations": "the number of fixings up to maturity, or a word such as daily",
    "rebate": "the rebate in cash",
}


class Suspicion(NamedTuple):
    """In these `rows`, a column may hold `field`, or if that is empty, some other term."""

    field: str
    rows: Mask


def suspicions(name: Any, cells: Cells, absent: Collection[str]) -> Iterator[Suspicion]:
    """`absent` holds the fields that no column gives."""
    heading = " ".join(words_of(name))
    named = (field for field, pattern in _HEADINGS if pattern.search(heading))
    field = misspelt_field(name, absent) or (None if is_own(name) else next(named, None))
    if field is not None:
        unique, codes = distinct(cells)
        harmless = [is_empty(cell) or _HARMLESS.fullmatch(str(cell).strip()) for cell in unique]
        yield Suspicion(field, np.array([not each for each in harmless], dtype=bool)[codes])
    elif not (is_own(name) or isinstance(cells, np.ndarray)):
        yield from _by_values(cells, is_spare=bool(guessed_headings(name)))


def _by_values(cells: Cells, is_spare: bool) -> Iterator[Suspicion]:
    """A spare column repeats a field that another gives, so its rates and times are expected."""
    texts = [_text(cell) for cell in cells]
    if not _ANY_VALUE.search("\n".join(dict.fromkeys(texts))):
        return
    unique, codes = distinct(texts)
    for field, pattern in _VALUES[: -2 if is_spare else None]:
        found = [bool(pattern.search(text) and not _HARMLESS.fullmatch(text)) for text in unique]
        yield Suspicion(field, np.array(found, dtype=bool)[codes])


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    return f"{100 * cell:f}%" if isinstance(cell, Percentage) else ""


def warning_for(name: Any, field: str, instructions: Instructions) -> str:
    if not field:
        return f"{quoted([name])} is not read, but looks like a term that would change the price."
    remedy = instructions.how_to_map(name, field)
    return (
        f"{quoted([name])} looks like {field} but is not read. "
        f"If it holds {_MEANINGS.get(field, 'that')}, use {remedy}."
    )
