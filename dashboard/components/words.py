"""Contracts and numbers in plain words."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pricing import FIELDS, GREEK_UNITS, METHODS, Field, Market, Option, Trade, single
from pricing.analytics import FixingLaw
from pricing.book import CALENDAR_DAYS, DAYS_PER_YEAR, looks_like_date, parse_date, spelled

KIND_TITLES = {
    "consecutive": "One unbroken stay (Parisian)",
    "cumulative": "Total time beyond (Parasian)",
    "two_sided_min": "A stay on either side",
    "two_sided_max": "A stay on each side",
    "double_barrier": "A stay outside two barriers",
    "hit_min": "A stay or a touch",
    "hit_max": "A stay and a touch",
    "rolling": "m of the last n fixings",
    "average": "An average of the last n fixings",
}
GREEK_TITLES = {name: name.capitalize() for name in GREEK_UNITS} | {
    "window": "Window sensitivity",
    "barrier": "Barrier sensitivity",
}
DESK_UNITS = {name: (1.0, unit) for name, unit in GREEK_UNITS.items()} | {
    "gamma": (1.0, "per unit of spot²"),
    "vega": (0.01, "per vol point"),
    "theta": (1 / DAYS_PER_YEAR, "per trading day"),
    "rho": (0.01, "per rate point"),
    "window": (1 / DAYS_PER_YEAR, "per day of window"),
}
"""What turns each plain derivative into the Greek that a desk quotes, and that Greek's unit."""
_METHOD_TITLES = {"pde": "PDE", "monte_carlo": "Monte Carlo"}
_WORDS = ("tree", "recursion", "asymptotic", "occupation")  # These methods' names are words too.
_CLAIMS = {"cash": "A claim to 1 in cash", "share": "A claim to one share"}
_TIME_UNITS = (("year", 1), ("month", 12), ("week", 52), ("trading day", DAYS_PER_YEAR))


def method_title(name: str) -> str:
    """A method's name as a heading. `name` may list several, as a quote of an array does."""
    titles = (
        _METHOD_TITLES.get(one, one.replace("_", " ").capitalize()) for one in name.split(", ")
    )
    return ", ".join(titles)


def in_page_words(message: str, fields: Mapping[str, Field] = FIELDS) -> str:
    """A message from `pricing`, with the page's labels for the fields and methods that it names.

    A name that is also an ordinary word is changed only where it starts a sentence. Quoted text is
    the user's own, and is left alone.
    """

    def label(match: re.Match[str]) -> str:
        name, starts = match[0], re.search(r"(^|[.!?] )$", message[: match.start()]) is not None
        if name in fields and (starts or not name.isalpha() or name == "vol"):
            return fields[name].title if starts else f"“{fields[name].title}”"
        return method_title(name) if name in METHODS and (starts or name not in _WORDS) else name

    return re.sub(r"\B'[^']*'|\b[a-z][a-z\d_]*\b", label, message)


def duration(years: float) -> str:
    """A time in words. Up to two years, it is in the largest unit of which it is whole."""
    if 0 < years <= 2:
        for unit, in_a_year in _TIME_UNITS:
            count = years * in_a_year
            if round(count) and abs(count - round(count)) < 1e-9:
                return counted(round(count), unit)
    if years < 0.25:
        return f"{years * DAYS_PER_YEAR:.3g} trading days"
    return f"{years:,.4g} years"


def roughly(years: float) -> str:
    """A time to about two digits. NaN is one that never comes."""
    if math.isnan(years):
        return "Never"
    if years < 0.25:
        return counted(round(years * DAYS_PER_YEAR), "trading day") if years else "Today"
    return f"{years * 12:.1f} months" if years < 1 else f"{years:.2f} years"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}" + ("" if count == 1 else "s")


def level(value: Any) -> str:
    """A spot, strike or barrier as its owner would write it."""
    return f"{value:,.10g}"


def amount(value: Any, spot: Any, error: Any = None, digits: int = 7) -> str:
    """A price with the decimals that give the spot `digits` digits, or that `error` supports."""
    decimals = digits - 1 - math.floor(math.log10(spot) + 0.3)
    if error:
        decimals = min(decimals, 1 - math.floor(math.log10(error)))
    if not -6 <= decimals <= 14:
        return f"{value:.{digits - 1}g}"
    return _with_minus(f"{value:z,.{max(decimals, 0)}f}")


def significant(value: Any, digits: int = 4, sign: str = "") -> str:
    """A number of any size, to `digits` significant digits. `sign` "+" always shows its sign."""
    if value == 0:
        return "0"
    power = int(f"{value:.{digits - 1}e}".partition("e")[2])  # once it is rounded
    if -5 < power < 7:
        return _with_minus(f"{value:{sign},.{max(digits - 1 - power, 0)}f}")
    mantissa, exponent = f"{value:{sign}.{digits - 1}e}".split("e")
    return _with_minus(f"{mantissa}e{int(exponent)}")


def rounded(value: Any, error: float, digits: int = 3) -> str:
    """A number in a caption: to `digits` digits, or to fewer if its error allows no more."""
    if error and value:
        known = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 1
        digits = min(digits, known)
    return significant(value, digits) if digits > 0 else "0"


def supported(value: Any, error: Any, digits: int = 5) -> str:
    """A number to `digits` digits, or to fewer and with its error where that is too large.

    NaN is a quantity that does not exist, and an error of None one that is not known.
    """
    if math.isnan(value):
        return "None"
    error = 0.0 if error is None or math.isnan(error) else error
    if abs(value) < 1e-12 and error < 1e-6:
        return "0"
    if error <= abs(value) * 10.0**-digits:
        return significant(value, digits)
    error = float(f"{error:.1g}")
    known = math.floor(math.log10(abs(value) or error)) - math.floor(math.log10(error)) + 1
    shown = significant(value, known) if known > 0 else "0"
    return shown if known > 3 else f"{shown} ± {significant(error, 1)}"


def _with_minus(number: str) -> str:
    return number.replace("-", "−")


def percent(share: Any) -> str:
    """A chance, never rounded to impossible or to certain when it is neither."""
    if 1e-12 < share < 0.0005:
        return "< 0.1%"
    if 0.9995 <= share < 1 - 1e-12:
        return "> 99.9%"
    return f"{share:z.1%}"


def chance_note(error: float) -> str:
    """What stands beneath the chance of a trigger, with an error that shows in its digits."""
    return "By maturity, risk-neutral" + (f", ±\u00a0{error:.1%}" if error >= 0.0005 else "")


def median_note(usual: str, law: FixingLaw) -> str:
    """What stands beneath the median time: the median time to payment, if that is later."""
    later = law.median_payment > law.median
    return f"{usual}. To payment: {roughly(law.median_payment)}" if later else usual


def seconds(time: float) -> str:
    if time >= 1:
        return f"{time:.1f} s"
    return f"{time * 1000:.0f} ms" if time >= 0.01 else f"{time * 1000:.1f} ms"


def sentence(option: Option, market: Market, dated: Mapping[str, str] | None = None) -> str:
    """The contract as a reader who has never met one would want it said.

    If its terms were given as dates (`Contract.dated`), the expiry is said as one.
    """
    trade = single(option, market)
    expiry = f"in {duration(trade.maturity)}" if trade.maturity else "today"
    if dated and "valuation_date" in dated and trade.maturity:
        days = np.timedelta64(round(CALENDAR_DAYS * trade.maturity), "D")
        expiry = f"on {spelled(np.datetime64(dated['valuation_date']) + days)}"
    early_only = option.paid_at == "trigger" and option.knock == "in"
    text = (
        f"{_claim(option)}, expiring {expiry}, that {_fate(option)} if {_condition(trade)}"
        f"{', and otherwise lapses' if early_only else ''}."
    )
    usual = market.model.name == FIELDS["model"].default
    model = [] if usual else [f"The model is {market.model.title}."]
    return " ".join([text, *_further_terms(trade, dated or {}), *model])


def market_terms(market: Market) -> str:
    """The numbers that the sentence leaves out."""
    rates = {"σ": market.vol, "r": market.rate, "q": market.dividend}
    terms = [f"{symbol} {100 * value:.6g}%" for symbol, value in rates.items()]
    terms += [f"{FIELDS[n].title.lower()} {value:.6g}" for n, value in vars(market.model).items()]
    return f"Spot {level(market.spot)}, {', '.join(terms)}."


def all_terms(option: Option, market: Market) -> str:
    return f"{sentence(option, market)}\n{market_terms(market)}"


def _claim(option: Option) -> str:
    if option.payoff in _CLAIMS:
        return _CLAIMS[option.payoff]
    if option.payoff == "digital":
        side = "above" if option.right == "call" else "below"
        return f"A digital {option.right} paying 1 {side} {level(option.strike)}"
    opening = "An American" if option.exercise == "american" else "A"
    return f"{opening} {option.right} struck at {level(option.strike)}"


def _fate(option: Option) -> str:
    if option.paid_at == "maturity":
        return "only comes alive" if option.knock == "in" else "is cancelled"
    if option.payoff in _CLAIMS:
        return "is paid at once" if option.knock == "in" else "is paid early"
    return "is exercised at once" if option.knock == "in" else "must be exercised early"


def _further_terms(t: Trade, dated: Mapping[str, str]) -> Iterator[str]:
    def until(name: str) -> str:
        if looks_like_date(dated.get(name)):
            return spelled(parse_date(name, dated[name]))
        return f"{duration(getattr(t, name))} from today"

    if t.rebate:
        when = "at maturity if no trigger comes" if t.knock > 0 else "at the trigger"
        yield f"A rebate of {level(t.rebate)} is paid {when}."
    if t.watch_from:
        yield f"Nothing counts until {until('watch_from')}."
    if t.trigger_from:
        yield f"Closes count, but it cannot trigger for {duration(t.trigger_from)}."
    if t.paid_from:
        yield f"Nothing is paid for a trigger until {until('paid_from')}."
    if t.strictly:
        yield "A close exactly on the level does not count."
    if t.discrete:
        yield f"It has {counted(t.observations, 'fixing')} in all."
    if t.elapsed:
        yield f"The clock stands at {duration(t.elapsed)}."
    if t.recent:
        known, (clock, *others) = counted(len(t.recent), "recent close"), t.clocks
        if others or t.counts == "average" or not _spaced(t) or t.is_full(clock):
            yield f"It starts from {known}."
        else:
            count = t.fixings_in(clock.window) - t.fixings_needed(clock)
            yield f"After {known} the count stands at {count:,.0f}."
    if (all if t.needs_all else any)(map(t.is_full, t.clocks)):
        yield "The condition is already met."


def _condition(t: Trade) -> str:
    if t.counts == "average":
        side = "above" if t.direction > 0 else "below"
        return f"the price's average over {_length(t, t.window)} is {side} {level(t.barrier)}"
    joint = ", and also " if t.needs_all else ", or "
    return "the price " + joint.join(_filling(t, clock) for clock in t.clocks)


def _filling(t: Trade, clock: Any) -> str:
    """What the price must do to fill one clock."""
    side, barrier = "above" if clock.side > 0 else "below", level(clock.level)
    match clock.counts:
        case "touch":
            return f"touches {barrier}"
        case "cumulative" if clock.window and t.discrete:
            return f"is {side} {barrier} for {_length(t, clock.window)} in total"
        case "cumulative" if clock.window:
            return f"spends {duration(clock.window)} in total {side} {barrier}"
        case "rolling" if not _spaced(t):
            span = duration(t.lookback)
            return f"is {side} {barrier} for {duration(clock.window)} of the last {span}"
        case "rolling":
            needed, among = t.fixings_in(clock.window), t.fixings_in(t.lookback)
            return f"is {side} {barrier} on {needed:,.0f} of the last {among:,.0f} fixings"
    if not clock.window:
        return f"ever goes {side} {barrier}"
    return f"stays {side} {barrier} for {_length(t, clock.window)} in a row"


def _spaced(t: Trade) -> bool:
    """Whether a time can be said in fixings. At maturity they have no spacing."""
    return t.discrete and t.maturity > 0


def _length(t: Trade, window: float) -> str:
    return counted(t.fixings_in(window), "fixing") if _spaced(t) else duration(window)
