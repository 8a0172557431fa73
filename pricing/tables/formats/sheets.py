"""What the readers of workbooks share: choosing the sheet, and refusing damage."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from pricing.errors import InvalidInputError
from pricing.notation.headings import TIME_UNITS
from pricing.notation.values import Labelled, Percentage, unit_named
from pricing.tables.source import BookFile, Limits, Locate, NoHeader, Row, bad_file

_UNITS = frozenset({*TIME_UNITS, "fixings", "%", "bp"})
_LONGEST_FORMAT = 255  # Excel's own limit
# Quoted text, an escaped character, or a code. Colours, conditions and padding match no group.
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(General|[0#?%;])')


class Sheet(NamedTuple):
    """A sheet's title and size. Each call of `filled` yields its non-blank rows from the top."""

    title: str
    rows: int
    columns: int
    filled: Callable[[], Iterator[Row]]


@contextmanager
def refusing_damage(form: str = "an xlsx workbook") -> Iterator[None]:
    """Refuse the file as damaged on any exception, since the parsers have none of their own."""
    try:
        yield
    except InvalidInputError:
        raise
    except Exception:
        raise bad_file(
            f"The file is damaged or is not {form}. Save it again as xlsx or CSV."
        ) from None


def wanted_sheets(titles: Sequence[str], visible: Sequence[bool], name: str | None) -> list[int]:
    """Return the place of the sheet called `name`, or with no name of each visible sheet."""
    if name is None:
        return [at for at, shown in enumerate(visible) if shown]
    if places := [at for at, title in enumerate(titles) if title.lower() == name.lower()]:
        return places
    raise InvalidInputError("sheet", f"sheet is {name!r}. Choose from {', '.join(titles)}.")


def first_with_header(sheets: Iterable[Sheet], limits: Limits, locate: Locate) -> BookFile:
    headers = [(sheet, *locate(sheet.filled())) for sheet in sheets]
    books = [(sheet, place) for sheet, score, place in headers if score]
    if not books:
        raise NoHeader
    (sheet, place), *others = books
    size = max(sheet.rows - place - 1, 0)
    limits.check(size, sheet.columns)
    rows = islice(sheet.filled(), place, None)
    _, header = next(rows)
    notes = [f"Only the sheet {sheet.title!r} is read, not {other.title!r}." for other, _ in others]
    return BookFile(header, rows, size, warnings=notes)


def labelled(number: float, labels: Sequence[str]) -> float | str | None:
    """Keep the `labels` that a cell's format adds to its number, if they may change its meaning.

    Returns text such as "6M" if all are one unit of time or of a rate, and a `Labelled` number if
    they are other words. Returns None if they have no letters, as a currency's sign has none.
    """
    units = {unit_named(label.casefold()) for label in labels}
    if len(units) == 1 and units <= _UNITS:
        return f"{number:.15g}{labels[0]}"
    if label := next((label for label in labels if any(map(str.isalpha, label))), ""):
        found = Labelled(number)
        found.label = label[:40]
        return found
    return None


def formatted(number: float, style: str) -> float | str:
    """Return a number as Excel shows it in the format `style`, where that changes its meaning."""
    is_percent, labels = _parsed(style)
    if is_percent:
        return Percentage(number)
    if labels and (found := labelled(number, labels)) is not None:
        return found
    if 1 < len(style) <= 30 and not style.strip("0") and isinstance(number, int):
        return f"{number:0{len(style)}d}"  # an id such as 007
    return number


@lru_cache(maxsize=256)
def _parsed(style: str) -> tuple[bool, tuple[str, ...]]:
    """Return whether a number format multiplies by 100, and the text that it adds to the number.

    A format has sections, such as one for negative numbers, and each may add its own text. Text
    before the digits is marked with an ellipsis, so that the id M6 is not taken for six months.
    """
    is_percent, labels, text, has_digits = False, [], "", False
    for quoted, escaped, code in _FORMAT_PART.findall(f"{style[:_LONGEST_FORMAT]};"):
        text += quoted + escaped
        if code == "%":
            is_percent = True
        elif code == ";":
            labels += [text.strip()] if has_digits and text.strip(" ()-+") else []
            text, has_digits = "", False
        elif code and not has_digits:
            labels += [f"{text.strip()}…"] if any(map(str.isalpha, text)) else []
            text, has_digits = "", True
    return is_percent, tuple(labels)
