"""Numbers, and the names of things, as the pages show them."""

import math
import re
from collections.abc import Mapping
from typing import Any

from pricing import FIELDS, GREEK_UNITS, METHODS, Field
from pricing.analytics import FixingLaw
from pricing.book import DAYS_PER_YEAR
from pricing.words import counted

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
"""For each Greek, the factor from the plain derivative to a desk's quote, and the quote's unit."""
_METHOD_TITLES = {"pde": "PDE", "monte_carlo": "Monte Carlo"}
_WORDS = ("tree", "recursion", "asymptotic", "occupation")  # These methods' names are words too.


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


def roughly(years: float) -> str:
    """Format a time in years to about two digits. NaN means that the time never comes."""
    if math.isnan(years):
        return "Never"
    if years < 0.25:
        return counted(round(years * DAYS_PER_YEAR), "trading day") if years else "Today"
    return f"{years * 12:.1f} months" if years < 1 else f"{years:.2f} years"


def amount(value: Any, spot: Any, error: Any = None, digits: int = 7) -> str:
    """A price with the decimals that give the spot `digits` digits, or that `error` supports."""
    decimals = digits - 1 - math.floor(math.log10(spot) + 0.3)
    if error:
        decimals = min(decimals, 1 - math.floor(math.log10(error)))
    if not -6 <= decimals <= 14:
        return f"{value:.{digits - 1}g}"
    return _with_minus(f"{value:z,.{max(decimals, 0)}f}")


def money(value: Any, error: Any = None) -> str:
    """Format an amount on a scale of 100 to two decimals, or to those that its error supports."""
    return amount(value, 100, error, digits=5)


def signed(value: float, form: str) -> str:
    """Format a number by the format specification `form`, with a true minus sign and no −0."""
    return _with_minus(f"{value:z{form}}")


def significant(value: Any, digits: int = 4, sign: str = "") -> str:
    """A number of any size, to `digits` significant digits. `sign` "+" always shows its sign."""
    if value == 0:
        return "0"
    power = int(f"{value:.{digits - 1}e}".partition("e")[2])  # This is the exponent after rounding.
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
    """Return the note under the chance of a trigger, with its error if that is 0.05% or more."""
    return "By maturity, risk-neutral" + (f", ±\u00a0{error:.1%}" if error >= 0.0005 else "")


def median_note(usual: str, law: FixingLaw) -> str:
    """Return the note under the median time, adding the median time to payment if it is later."""
    later = law.median_payment > law.median
    return f"{usual}. To payment: {roughly(law.median_payment)}" if later else usual


def seconds(time: float) -> str:
    if time >= 1:
        return f"{time:.1f} s"
    return f"{time * 1000:.0f} ms" if time >= 0.01 else f"{time * 1000:.1f} ms"
