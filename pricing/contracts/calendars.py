"""Trading calendars: weekdays, or a market of the `holidays` package, less any closed days."""

import difflib
import re
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pricing.contracts.closures import CLOSURES, LIKE_TARGET
from pricing.errors import InvalidInputError

Days: TypeAlias = NDArray[np.datetime64]
"""Dates as `datetime64[D]`."""

WEEKDAYS = "weekdays"
_OTHER_NAMES = {
    WEEKDAYS: ("", "weekday", "weekendsonly", "none"),
    "XNYS": ("newyork", "newyorkstockexchange", "us", "usa", "unitedstates"),
    "XECB": ("target", "target2", "t2", "euta", "eur"),
    "XSHG": ("shanghai", "shse", "china"),
    "XSHE": ("shenzhen",),
    "XLON": ("london", "uk", "unitedkingdom"),
    "XETR": ("xetra", "frankfurt"),
    "XHKG": ("hongkong",),
    "XJPX": ("tokyo", "xtks", "japan"),
    "XTSE": ("toronto",),
    "XSWX": ("zurich", "swx"),
    "XPAR": ("paris",),
    "XAMS": ("amsterdam",),
    "XBRU": ("brussels",),
    "XLIS": ("lisbon",),
    "XOSL": ("oslo",),
    "XMIL": ("milan", "mtaa"),
    "XDUB": ("dublin", "xmsm"),
    "XATH": ("athens", "asex"),
}
_USUAL_NAMES = {"XNYS": "NYSE", "XECB": "TARGET", "XSHG": "SSE", "XSHE": "SZSE", "XLON": "LSE"}
_ANNOUNCED_YEARLY = ("XSHG", "XSHE")
_LONGEST_CLOSURE = 200  # days


@dataclass(frozen=True)
class Calendar:
    """The trading days of a `market`, less the further dates that are `closed`.

    Make one with `calendar_named`. Its methods take dates, or arrays of `datetime64[D]`, and
    broadcast.
    """

    market: str = WEEKDAYS
    """A market's code in `holidays`."""
    closed: frozenset[np.datetime64] = frozenset()

    @property
    def name(self) -> str:
        return _USUAL_NAMES.get(self.market, self.market)

    def is_open(self, days: Any) -> Any:
        days = _as_days(days)
        return np.is_busday(days, busdaycal=self._covering(days))

    def trading_days(self, after: Any, until: Any) -> Any:
        """Count the trading days after the date `after`, up to and including `until`."""
        after, until = _as_days(after), _as_days(until)
        return np.busday_count(after + 1, until + 1, busdaycal=self._covering(after, until))

    def on_or_before(self, days: Any) -> Any:
        """Return each of `days`, or the previous trading day if the market is closed on it."""
        days = _as_days(days)
        return np.busday_offset(days, 0, "backward", busdaycal=self._covering(days))

    def following(self, day: Any, count: int) -> Days:
        """The next `count` trading days after `day`."""
        day = _as_days(day)
        covering = self._covering(day, day + 2 * count + len(self.closed))
        return np.busday_offset(day, np.arange(1, count + 1), "backward", busdaycal=covering)

    def caveat(self, after: Any, until: Any) -> str:
        """Return a warning if holidays between two dates are estimated or unknown, else ""."""
        if self.market == WEEKDAYS:
            return ""
        years, known = _years(_as_days(after), _as_days(until)), _market(self.market)
        start = LIKE_TARGET[self.market].start if self.market in LIKE_TARGET else known.start_year
        if years.start < start or years.stop - 1 > known.end_year:
            return (
                f"{self.name}'s holidays are known from {start} to {known.end_year}. "
                "In other years only its weekends are closed."
            )
        first = next((year for year in years if _year(self.market, year)[1]), None)
        return f"{self.name}'s holidays from {first} on are estimates." if first else ""

    def _covering(self, *days: Days) -> np.busdaycalendar:
        margin = np.timedelta64(_LONGEST_CLOSURE, "D")
        return _business_days(
            self, _years(*(d + shift for d in days for shift in (-margin, margin)))
        )


def calendar_named(name: object = WEEKDAYS, closed: Iterable[Any] = ()) -> Calendar:
    """Return the calendar of a market, given its name in any letter case.

    Args:
        name: A market's code or usual name, such as "NYSE", or "weekdays".
        closed: Further dates on which the market is closed.

    Raises:
        InvalidInputError: The name is unknown, or one of `closed` is not a date.
    """
    key = re.sub(r"[\W_]", "", str(name or "")[:80]).casefold()
    market = next(
        (code for code, names in _OTHER_NAMES.items() if key in (code.lower(), *names)), None
    )
    if market is None and (market := _markets().get(key)) is None:
        guess = f" Did you mean {near}?" if (near := nearest_market(key)) else ""
        raise InvalidInputError(
            "calendar",
            f"calendar is {reprlib.repr(name)}.{guess} Give weekdays, or a market such as NYSE, "
            "TARGET, LSE or SSE, or its code, such as XNYS.",
        )
    try:
        days = _as_days(list(closed))
    except ValueError:
        raise InvalidInputError(
            "closed", "closed holds something that is not a date. Write each as 2024-03-06."
        ) from None
    return Calendar(market, frozenset(days))


def nearest_market(name: str) -> str | None:
    """The name of a market of which `name` may be a misspelling."""
    near = difflib.get_close_matches(name[:80].casefold(), _markets(), n=1, cutoff=0.75)
    return near[0].upper() if near else None


def _as_days(days: Any) -> Days:
    return np.asarray(days, dtype="datetime64[D]")


def _years(*days: Days) -> range:
    every = np.concatenate([np.ravel(each) for each in days])
    years = every[~np.isnat(every)].astype("datetime64[Y]").astype(int) + 1970
    return range(years.min(), years.max() + 1) if len(years) else range(1970, 1970)


@cache
def _markets() -> dict[str, str]:
    """Map each name by which `holidays` knows a market to that market's code."""
    from holidays.registry import FINANCIAL  # slow to import, and often not needed

    return {name.casefold(): names[1] for names in FINANCIAL.values() for name in names}


def _holidays(code: str, years: Iterable[int] = ()) -> Any:
    import holidays

    return holidays.financial_holidays(code, years=years, expand=False, language="en_US")


_market = cache(_holidays)


@cache
def _year(code: str, year: int) -> tuple[Days, bool]:
    """The days on which a market is closed, with its weekends, and whether some are estimates."""
    named = _holidays("XECB" if year in LIKE_TARGET.get(code, ()) else code, [year])
    days = np.arange(f"{year:04}", f"{year + 1:04}", dtype="datetime64[D]")
    closed = days[[day in named or named.is_weekend(day) for day in days.tolist()]]
    # Each year's announcement moves some days, so the last year with such days is the last known.
    unannounced = code in _ANNOUNCED_YEARLY and year > max(named.special_public_holidays)
    return closed, unannounced or any("estimated" in name for name in named.values())


@lru_cache(maxsize=64)
def _business_days(calendar: Calendar, years: range) -> np.busdaycalendar:
    closed = [_as_days(list(calendar.closed))]
    if calendar.market == WEEKDAYS:
        return np.busdaycalendar(holidays=closed[0])
    known = _market(calendar.market)
    closed.append(_as_days(CLOSURES.get(calendar.market, "").split()))
    for year in years:
        if known.start_year <= year <= known.end_year or year in LIKE_TARGET.get(
            calendar.market, ()
        ):
            closed.append(_year(calendar.market, year)[0])
        else:
            days = np.arange(f"{year:04}", f"{year + 1:04}", dtype="datetime64[D]")
            closed.append(days[~np.is_busday(days, [day not in known.weekend for day in range(7)])])
    # Weekends are listed with the holidays, because some markets have changed theirs.
    return np.busdaycalendar("1111111", np.concatenate(closed))
