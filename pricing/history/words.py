"""Where a count stands, in the words of someone who holds the contract."""

import math
from collections.abc import Iterator
from typing import Any

from pricing.analytics.replay import Count, Counter
from pricing.contracts.calendars import Calendar
from pricing.notation.dates import spelled
from pricing.numerics.arrays import Floats


def standing(count: Count) -> str:
    """Say where a count stands, as in "12 of the last 30 closes are at or above 130."."""
    if not len(count.closes):
        return "No close counts yet."
    clocks = zip(count.counters, count.readings, strict=True)
    return " ".join(_clock(count, counter, readings) for counter, readings in clocks)


def condition(counter: Counter) -> str:
    """Say what triggers a clock, as in "15 of the last 30 closes are at or above 130"."""
    closes, beyond = _closes(counter.window), f"{_beyond(counter)} {price_text(counter.level)}"
    if counter.counts == "average":
        return f"the average of {closes} is {beyond}"
    which = {
        "rolling": f"{counter.window:,} of the last {_closes(counter.lookback)}",
        "cumulative": f"{closes} in all",
    }.get(counter.counts, f"{closes} in a row")
    return f"{which} {'is' if counter.window == 1 else 'are'} {beyond}"


def price_text(price: float, digits: int = 10) -> str:
    """Write a price as a quote would show it. A price below 10 has at least two decimals."""
    text = f"{float(f'{price:.{digits}g}'):,.10g}"
    return f"{price:.2f}" if price < 10 and "e" not in text and len(text) < 4 else text


def prospect(count: Count, today: Any, calendar: Calendar, wait: int = 0) -> str:
    """Say how soon after `today` the trigger can come, if the next `wait` closes do not count."""
    to_go, again = count.closes_to_go(), count.triggered_at is not None
    if to_go is None:
        return "It can never trigger: it needs more closes than it counts."
    if not to_go:
        return "That meets the condition."
    day = calendar.following(today, wait + to_go)[-1]
    when = spelled(day).removesuffix(f" {str(today)[:4]}")
    earliest = "that it could be met again" if again else "trigger"
    opening = f"The earliest {earliest} is {_closes(wait + to_go)} away, on {when}."
    return " ".join([opening, *_reasons(count, to_go)])


def _reasons(count: Count, to_go: int) -> Iterator[str]:
    counter = count.counters[0]
    if dropping := count.dropping_out(to_go):
        yield f"By then {_closes(dropping, 'old ')} will have dropped out of the count."
    if counter.counts == "average" and to_go == 1:
        others = count.closes[len(count.closes) - counter.window + 1 :].sum()
        needed = counter.window * counter.level - others
        if needed > 0:
            yield f"That close would have to be {_beyond(counter)} {price_text(needed, 6)}."


def _clock(count: Count, counter: Counter, readings: Floats) -> str:
    reading, level = int(readings[-1]), price_text(counter.level)
    beyond = f"{_beyond(counter)} {level}"
    verb = "is" if reading == 1 else "are"
    if counter.counts == "touch":
        return f"{'A' if readings.any() else 'No'} close has been {beyond}."
    if counter.counts == "average":
        if math.isnan(mean := count.averages[-1]):
            return f"The average needs {_closes(counter.window)}, and has {reading:,}."
        mean_text = price_text(mean, 6)
        return f"The average of the last {_closes(counter.window)} is {mean_text}, against {level}."
    if counter.counts == "cumulative":
        return f"{_closes(reading)} so far {verb} {beyond}."
    if counter.counts == "rolling":
        seen = len(count.closes)
        among = f"last {_closes(counter.lookback)}" if seen >= counter.lookback else ""
        return f"{reading:,} of the {among or f'{_closes(seen)} so far'} {verb} {beyond}."
    if reading > 1:
        return f"The last {reading:,} closes in a row are {beyond}."
    return f"The last close is {'' if reading else 'not '}{beyond}."


def _beyond(counter: Counter) -> str:
    side = "above" if counter.side > 0 else "below"
    return side if counter.strictly else f"at or {side}"


def _closes(count: float, adjective: str = "") -> str:
    return f"{count:,.0f} {adjective}close{'' if count == 1 else 's'}"
