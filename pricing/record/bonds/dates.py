"""One bond's times that depend on its calendar: put dates, coupon dates and times in closes."""

from typing import Any

import numpy as np

from pricing.contracts.bonds.fields import STARTS
from pricing.contracts.calendars import WEEKDAYS, calendar_named
from pricing.errors import InvalidInputError
from pricing.notation.values import CALENDAR_DAYS, FREQUENCIES
from pricing.record.checked import Book


def settle_dates(book: Book, row: int, terms: dict[str, Any]) -> None:
    """Turn the dates and the counts of closes that remain in a row's `terms` into years."""
    years, closes = terms["maturity"], terms["observations"]
    expiry = book.indirect.get("maturity")
    is_dated = expiry is not None and expiry.valid[row] and "valuation_date" in terms
    is_daily = book.indirect["observations"].values[row] == FREQUENCIES["daily"]
    for name in STARTS:
        if name in terms and book.fields[name].written_in("fixings")[row]:
            terms[name] *= years / closes
    if "put_dates" in terms:
        terms["put_dates"] = _put_times(book, row, terms, by_closes=bool(is_dated and is_daily))
    if is_daily and not is_dated and book.fields["observations"].written_in("fixings")[row]:
        del terms["observations"]  # The closes then stay daily if the maturity is changed.
    if is_dated and expiry is not None and years:
        today, last = (
            np.datetime64(int(d), "D") for d in (terms["valuation_date"], expiry.values[row])
        )
        stretch = _fitted_life(years, today, last, int(terms.get("coupon_frequency", 1))) / years
        for name in terms.keys() & {"maturity", *STARTS}:
            terms[name] *= stretch
        terms["put_dates"] = [time * stretch for time in terms.get("put_dates", ())]


def _put_times(book: Book, row: int, terms: dict[str, Any], by_closes: bool) -> list[float]:
    """Return the put dates in years, and leave out any that has passed.

    With `by_closes`, a date stands for its own close, or for the next if the market is shut.
    """
    times = []
    for given in terms["put_dates"]:
        if not isinstance(given, np.datetime64):
            times.append(given)
            continue
        if "valuation_date" not in terms:
            raise InvalidInputError(
                "valuation_date",
                "valuation_date is missing, but put_dates has a date. "
                "Give the day from which it is counted, such as 2026-12-18.",
            )
        today = np.datetime64(int(terms["valuation_date"]), "D")
        if given < today:
            book.note(np.array([row]), f"The put date {given} has passed.")
        elif by_closes and given > today:
            calendar = calendar_named(terms.get("calendar", WEEKDAYS), terms.get("closed_days", ()))
            close = int(calendar.trading_days(today, given - 1)) + 1
            times.append(terms["maturity"] * (close / terms["observations"]))
        else:
            times.append(float((given - today) / np.timedelta64(CALENDAR_DAYS, "D")))
    return times


def _fitted_life(years: float, today: np.datetime64, last: np.datetime64, frequency: int) -> float:
    """Return the life, moved by a day or two if need be to hold the calendar's number of coupons.

    Coupons count back from maturity in years of 365 days. Without this correction, leap days would
    bring back a coupon that was paid yesterday.
    """
    if 12 % frequency:
        return years
    month = last.astype("datetime64[M]")
    months = month - 12 // frequency * np.arange(int(years * frequency) + 3)
    firsts, ends = (each.astype("datetime64[D]") for each in (months, months + 1))
    to_come = int((np.minimum(firsts + (last - month), ends - 1) > today).sum())
    return min(max(years, (to_come - 1) / frequency + 1 / CALENDAR_DAYS), to_come / frequency)
