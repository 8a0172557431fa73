"""What the readers of workbooks share: choosing the sheet, and refusing damage."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from pricing.errors import InvalidInputError
from pricing.notation.headings import TIME_UNITS, UNIT_NAMED
from pricing.notation.values import Percentage
from pricing.tables.source import BookFile, Limits, Locate, NoHeader, Row, bad_file

_LABELLED = re.compile(r'(?:General|[#,]*0(?:\.[0#]+)?|#)((?: |"[^"]*"|\\.)+)(?:_.)?')


class Sheet(NamedTuple):
    """`filled` gives its `rows` that are not blank, from the top, each time that it is called."""

    title: str
    rows: int
    columns: int
    filled: Callable[[], Iterator[Row]]


@contextmanager
def refusing_damage(form: str = "an xlsx workbook") -> Iterator[None]:
    """The parsers have no exception of their own: damage surfaces as almost any."""
    try:
        yield
    except InvalidInputError:
        raise
    except Exception:
        raise bad_file(
            f"The file is damaged or is not {form}. Save it again as xlsx or CSV."
        ) from None


def wanted_sheets(titles: Sequence[str], visible: Sequence[bool], name: str | None) -> list[int]:
    """The place of the sheet called `name`, or else of each visible one."""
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


def with_unit(number: float, label: str) -> str | None:
    """The number as text, if the `label` that its format adds is a unit of time or of a rate."""
    label = re.sub(r'["\\]', "", label).strip()
    unit = UNIT_NAMED.get(re.sub(r"[ .]", "", label.casefold()))
    return f"{number:.15g}{label}" if unit in (*TIME_UNITS, "fixings", "%", "bp") else None


def formatted(number: float, style: str) -> float | str:
    """A number as Excel shows it in the format `style`, where that changes its meaning."""
    if "%" in style and '%"' not in style and "\\%" not in style:
        return Percentage(number)
    if (labelled := _LABELLED.fullmatch(style.partition(";")[0])) and (
        text := with_unit(number, labelled[1])
    ):
        return text
    if 1 < len(style) <= 30 and not style.strip("0") and isinstance(number, int):
        return f"{number:0{len(style)}d}"  # an id such as 007
    return number
