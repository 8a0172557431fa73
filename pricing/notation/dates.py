"""Dates as people and programs write them: 2027-06-18, 18/06/27, Jun 18, 2027 or 2027年6月18日."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.calendars import Days
from pricing.errors import InvalidInputError
from pricing.numerics.interruption import checkpoint

ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}

_LONGEST = 80
_LAST_SHORT_YEAR = 68  # 68 is 2068 and 69 is 1969, as in POSIX
_MONTH_NAMES = (
    "january janvier januar janner enero gennaio janeiro januari",
    "february fevrier februar febrero febbraio fevereiro februari",
    "march mars marz maerz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # It could be juin or juillet.
}
_OTHER_WEEKDAY_NAMES = (
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
)
_OTHER_WEEKDAYS = {
    name[:length]
    for names in _OTHER_WEEKDAY_NAMES
    for name in names.split()
    for length in (2, 3, len(name))
}
_OUTER_WORD = re.compile(r"^([a-z]+)(?:-feira)?[.,]* (?=\d)|(?<=\d),? ([a-z]+)(?:-feira)?\.?$")
_ISO = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_TIME = re.compile(
    r"(?:t|[ ,_:]+)(?:at )?(?:[上下]午 ?)?\d\d?:\d\d(?::\d\d(?:\.\d+)?)?"
    r"[a-z/_. ]*(?:[+-][\d:]{1,5})?[a-z() ]*$|(?<=\d{8})[t ]\d{6}z?$"
)
_WEEKDAY = re.compile(
    r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|\(.\)|(?:星期|周).|,[一二三四五六]|.曜日?|.요일"
)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|the)\b")
_THREE_NUMBERS = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{1,4})\.?", re.ASCII)
_MONTH_AND_YEAR = re.compile(r"(?:19|20)\d\d[-/](?:0?[1-9]|1[0-2])|(?:0?[1-9]|1[0-2])[-/]20\d\d")
_WITH_NAME = re.compile(r"(\d*)[-/., ]*([a-z]{3,})[-/.,' ]*(\d*)[-/.,' ]*(\d*)", re.ASCII)
_NUMBER = re.compile(r"\d{5,13}(?:[.,]\d+)?", re.ASCII)
_TYPOGRAPHY = str.maketrans("‐–—−⁄’年月", "----/'--", "日\u200b\u200e\u200f\ufeff")
_KOREAN = str.maketrans("년월", "--", "일")

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
_NO_DATE = np.iinfo(np.int64).min  # NaT


class _Unordered(NamedTuple):
    """A date of three numbers with no four-digit year in front, such as 03/04/27.

    `dmy`, `mdy` and `ymd` hold the days since 1970 in that order, or None if there is no such date.
    """

    dmy: int | None
    mdy: int | None
    ymd: int | None
    short_year: bool
    dotted: bool

    @classmethod
    def of(cls, first: int, second: int, last: int, short_year: bool, dotted: bool) -> "_Unordered":
        year = _full_year(last) if short_year else last
        year_first = _day(_full_year(first), second, last) if short_year else None
        dmy, mdy = _day(year, second, first), _day(year, first, second)
        return cls(dmy, mdy, year_first, short_year, dotted)

    @property
    def is_ambiguous(self) -> bool:
        return self.dmy is not None and self.mdy is not None and self.dmy != self.mdy


@dataclass
class Dates:
    """A column's dates, with NaT where a cell gives none.

    `faults` says, by position, why a cell that is shaped like a date is not one. `order` is how
    cells such as 03/04/2027 were read, if there are any, and `notes` tells the reader so.
    """

    values: Days
    faults: dict[int, str] = field(default_factory=dict)
    order: str = ""
    notes: list[str] = field(default_factory=list)
    short_years: bool = False
    ambiguities: dict[int, str] = field(default_factory=dict)
    """The `faults` that an `order` would mend, each without its remedy."""


def looks_like_date(cell: object) -> bool:
    """Whether the cell is shaped like a date, valid or not. 0.5, 46556, 3m and 1/12 are not."""
    return _written(cell, False) is not None


def is_date(cell: object) -> bool:
    """Whether the cell is a whole date, though its day and month may be in either order."""
    return isinstance(_written(cell, False), int | _Unordered)


def is_ambiguous(cell: object) -> bool:
    """Whether the cell is one date with the day first, and another with the month first."""
    return isinstance(written := _written(cell, False), _Unordered) and written.is_ambiguous


def day_order(cells: Iterable[Any]) -> str:
    """Return "dmy" or "mdy" if some cells fit only that order and none only the other, else ""."""
    return _order(_written(cell, False) for cell in cells)


def read_dates(cells: Iterable[Any], name: str, *, order: str = "", serials: bool = False) -> Dates:
    """Read a column. A time of day is dropped. A cell of another shape is NaT, with no fault.

    `order` is a key of `ORDERS`, or empty to take it from the cells. With `serials`, numbers count
    too: 20270618, a spreadsheet's 46556, and Unix times in seconds or milliseconds.
    """
    cells, written = list(cells), []
    for cell in cells:
        checkpoint()
        written.append(_written(cell, serials))
    unordered = [each for each in written if isinstance(each, _Unordered)]
    if unordered and not order and not (order := _order(unordered)):
        dotted = all(each.dotted and each.dmy is not None for each in unordered)
        order = "dmy" if dotted else ""  # Nobody puts the month first with full stops.
    days, faults, ambiguities, example = [], {}, {}, None
    for row, each in enumerate(written):
        if isinstance(each, _Unordered):
            if example is None and order and each.is_ambiguous:
                example = row
            if not order and each.is_ambiguous:
                ambiguities[row] = f"{name} is {str(cells[row]).strip()!r}, {_ambiguity(each)}"
            each = _ordered(each, order)
        if isinstance(each, int):
            days.append(each)
            continue
        days.append(_NO_DATE)
        if each is not None:
            faults[row] = f"{name} is {str(cells[row]).strip()!r}, {each}"
    dates = Dates(
        np.array(days, dtype=np.int64).view("datetime64[D]"), faults, ambiguities=ambiguities
    )
    dates.order = order if unordered else ""
    dates.short_years = any(each.short_year for each in unordered)
    if example is not None and example not in faults:
        shown = f"{str(cells[example]).strip()} is {spelled(dates.values[example])}"
        dates.notes.append(f"Dates are read as {ORDERS[order]}: {shown}.")
    return dates


def parse_date(name: str, given: object, order: str = "") -> datetime.date:
    """Read one date for the field `name`, or raise `InvalidInputError`."""
    dates = read_dates([given], name, order=order, serials=True)
    if np.isnat(dates.values[0]):
        no_date = f"{name} is {given!r:.{_LONGEST}}, not a date. Write it as 2027-06-18."
        raise InvalidInputError(name, dates.faults.get(0, no_date))
    day: datetime.date = dates.values[0].item()
    return day


def iso_date(days: float) -> str:
    """Write a number of days since 1970 as a date such as "2027-06-18"."""
    return str(np.datetime64(int(days), "D"))


def spelled(day: Any) -> str:
    """Write a date as in "18 June 2027", whatever the locale."""
    date = np.datetime64(day, "D").item()
    return f"{date.day} {_MONTH_NAMES[date.month - 1].split()[0].title()} {date.year}"


def _order(written: Iterable[Any]) -> str:
    fits = {(w.dmy is not None, w.mdy is not None) for w in written if isinstance(w, _Unordered)}
    day_first, month_first = (True, False) in fits, (False, True) in fits
    return "" if day_first == month_first else "dmy" if day_first else "mdy"


def _ordered(written: _Unordered, order: str) -> int | str:
    if order or not written.is_ambiguous:
        day: int | None = getattr(written, order or ("mdy" if written.dmy is None else "dmy"))
        return _impossible(f" as {ORDERS[order]}" if order else "") if day is None else day
    one, other = np.array([written.dmy, written.mdy], dtype="datetime64[D]")
    return f"{_ambiguity(written)} Write {one} or {other}."


def _ambiguity(written: _Unordered) -> str:
    one, other = map(spelled, np.array([written.dmy, written.mdy], dtype="datetime64[D]"))
    return f"which is ambiguous: {one} or {other}, with the day or the month first."


def _impossible(how: str = "") -> str:
    return f"which is no date{how}. Write it as 2027-06-18."


def _day(year: int, month: int, day: int) -> int | None:
    """Return the days since 1970, or None if there is no such date."""
    if month > 12:  # Half of the orders that are tried fail here, and an exception is slow.
        return None
    try:
        return datetime.date(year, month, day).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None


def _checked_day(year: int, month: int, day: int) -> int | str:
    return _impossible() if (found := _day(year, month, day)) is None else found


def _full_year(year: int) -> int:
    return year + (2000 if year <= _LAST_SHORT_YEAR else 1900)


def _written(cell: object, serials: bool) -> int | _Unordered | str | None:
    """Read one cell as far as is possible without knowing the order of day and month.

    Returns the days since 1970, or numbers still to be ordered, or text that says what is wrong
    with the date, or None if the cell is not shaped like a date.
    """
    if isinstance(cell, str):
        if _ISO.fullmatch(cell):
            try:
                return datetime.date.fromisoformat(cell).toordinal() - _EPOCH
            except ValueError:
                return _impossible()
        return _from_text(cell, serials) if len(cell) <= _LONGEST else None
    if isinstance(cell, np.datetime64):
        return None if np.isnat(cell) else int(cell.astype("datetime64[D]").astype(np.int64))
    if isinstance(cell, datetime.date):
        is_nat = cell != cell  # pandas' NaT is a date too
        return None if is_nat else _day(cell.year, cell.month, cell.day)
    is_number = isinstance(cell, int | float | np.number) and not isinstance(cell, np.timedelta64)
    return _from_number(cell) if serials and is_number else None


def _from_text(text: str, serials: bool) -> int | _Unordered | str | None:
    if not text.isascii():
        plain = _WEEKDAY.sub("", unicodedata.normalize("NFKC", text))
        letters = unicodedata.normalize("NFD", plain.translate(_TYPOGRAPHY).translate(_KOREAN))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    if not (match := _THREE_NUMBERS.fullmatch(text)):
        text = _TIME.sub("", " ".join(text.lower().split()))
        text = _FILLER.sub("", _WEEKDAY.sub("", text)).strip(" ,'\"=").removesuffix("-")
        match = _THREE_NUMBERS.fullmatch(text)
    if match:
        first, mark, second, last = match.groups()
        if len(first) == 4 and len(last) <= 2:
            return _checked_day(int(first), int(second), int(last))
        if len(first) > 2 or len(last) not in (2, 4):
            return None
        return _Unordered.of(int(first), int(second), int(last), len(last) == 2, mark == ".")
    if _NUMBER.fullmatch(text):
        return _from_number(float(text.replace(",", "."))) if serials else None
    if (match := _WITH_NAME.fullmatch(text)) and match[2] in _MONTHS:
        if len(digits := [each for each in match.group(1, 3, 4) if each]) == 2:
            day, year = digits[::-1] if len(digits[0]) == 4 else digits
            if len(year) not in (2, 4):
                return _impossible()
            full = _full_year(int(year)) if len(year) == 2 else int(year)
            return _checked_day(full, _MONTHS[match[2]], int(day))
        if len(digits) != 1:
            return _without_weekday(text)
    elif not _MONTH_AND_YEAR.fullmatch(text):
        return _without_weekday(text)
    return "which looks like a date, but lacks its day or its year. Write it as 2027-06-18."


def _without_weekday(text: str) -> int | _Unordered | str | None:
    """Read the date beside a weekday that is not in English, as in "Mo, 04.03.2024".

    This is tried last, because "mar" is both a Tuesday and a month.
    """
    match = _OUTER_WORD.search(text)
    if match is None or (match[1] or match[2]) not in _OTHER_WEEKDAYS:
        return None
    return _from_text(text[: match.start()] + text[match.end() :], serials=False)


def _from_number(number: Any) -> int | None:
    if 10_000 <= number < 100_000:  # a spreadsheet's serial number, from 1927 to 2173
        return int(number) + _SERIAL_ZERO - _EPOCH
    if 10_000_101 <= number <= 99_991_231 and number % 1 == 0:
        return _day(int(number) // 10_000, int(number) // 100 % 100, int(number) % 100)
    seconds = number / 1000 if number > 1e11 else number
    return int(seconds // 86_400) if 1e8 <= seconds < 5e9 else None
