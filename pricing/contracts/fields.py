"""The fields of the trade record. Checks, files, links, controls and the API follow from here.

A field applies to a trade if its trigger, option, market or model has an attribute of that name.
"""

import dataclasses
import sys
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal

from pricing.contracts.limits import Limit, checked_choice, checked_flag, checked_series, one_of
from pricing.errors import InvalidInputError

_TINY, _HUGE = sys.float_info.min, sys.float_info.max
_FINITE = Limit(-_HUGE, _HUGE, "Give a finite number.")
PRICE = Limit(_TINY, _HUGE, "Give a positive, finite price.")
DURATION = Limit(0.0, _HUGE, "Give a finite time in years, 0 or more.")
_RATE = Limit(-0.25, 0.5, "Give a value from -0.25 to 0.5 (-25% to 50%).", percent=True)

# fmt: off
Unit = Literal[
    "choice", "price", "prices", "years", "times", "rate", "rates", "share", "number", "count",
    "window", "date", "dates", "calendar",
]
# fmt: on


@dataclass(frozen=True)
class Field:
    """One term of a trade: a word from `choices`, a number within `limit`, or a list of numbers.

    `name` is the term's key in a record, and `unit` says how its text is read. `title`, `symbol`
    and `help` are what a form shows. `aliases` are other names for the field, and `synonyms` maps
    other spellings of a choice to its word.
    """

    name: str
    unit: Unit
    title: str
    help: str
    _: KW_ONLY
    symbol: str = ""
    section: str = ""
    """The heading under which a form folds the field away, or "" if it is always in view."""
    limit: Limit = _FINITE
    choices: dict[str, Any] = dataclasses.field(default_factory=dict)
    """Each word and its meaning. Methods see a meaning that is a float, and otherwise the word."""
    synonyms: dict[str, str] = dataclasses.field(default_factory=dict)
    aliases: tuple[str, ...] = ()
    loose_aliases: tuple[str, ...] = ()
    """Names that often head a user's own column. They count only if no other gives the field."""
    default: Any = None
    """What an empty field stands for."""
    same_as: str = ""
    """The name of the field whose value this field takes when it is empty."""
    required: bool = False
    core: bool = False
    """Whether the field is in version 1 of the record.

    Any other field is priced only by methods that opt in, is left out of a record at its default,
    and leaves a user's own column of that name alone.
    """

    @property
    def is_flag(self) -> bool:
        """Whether the field is a yes or no: a bool in Python, and "true" or "false" in text."""
        return isinstance(self.default, bool)

    def checked(self, given: Any) -> Any:
        """Return `given` in the field's standard form, or raise `InvalidInputError`."""
        if self.is_flag:
            if isinstance(given, str) and given in self.choices:
                return given == "true"
            checked_flag(self.name, given)
            return bool(given)
        if self.choices:
            return checked_choice(self.name, given, self.choices)
        if self.unit == "prices":
            return checked_series(self.name, given, self.limit)
        return self.limit.checked(self.name, given)

    @cached_property
    def is_shared(self) -> bool:
        """Whether a batch has one value of this field, a word or a list, for all its trades."""
        words = bool(self.choices) and not isinstance(next(iter(self.choices.values())), float)
        return words or self.unit == "prices"

    def number(self, value: Any) -> Any:
        """Convert an unshared field's value for a method: a choice to its sign, None to NaN."""
        if value is None:
            return float("nan")
        return self.choices[value] if self.choices and isinstance(value, str) else value

    def missing(self) -> InvalidInputError:
        """The error for a required field that is empty or absent."""
        remedy = f"Choose {one_of(self.choices)}." if self.choices else self.limit.remedy
        return InvalidInputError(self.name, f"{self.name} is missing. {remedy}")


FIELDS: dict[str, Field] = {}
"""Every field by name, in the order of a link."""


def declare(*fields: Field, **shared: Any) -> None:
    FIELDS.update({field.name: dataclasses.replace(field, **shared) for field in fields})


# The choices of kind, payoff and model are registered by the modules that define them.
# fmt: off
declare(
    Field("kind", "choice", "Kind", "What triggers the option.", required=True,
          synonyms={"parisian": "consecutive", "parasian": "cumulative"},
          aliases=("trigger_kind", "trigger_type")),
    Field("right", "choice", "Right", "To buy or to sell at the strike.", required=True,
          section="Contract", choices={"call": 1.0, "put": -1.0},
          synonyms={"c": "call", "p": "put"},
          aliases=("call_put", "put_call"), loose_aliases=("type", "option_type")),
    Field("knock", "choice", "Knock", "Whether the trigger starts or ends the option.",
          required=True, section="Contract", choices={"in": 1.0, "out": -1.0},
          synonyms={"knockin": "in", "knockout": "out", "ki": "in", "ko": "out", "i": "in",
                    "o": "out"},
          aliases=("in_out", "knock_type")),
    Field("direction", "choice", "Direction", "The side of the barrier on which the clock runs.",
          required=True, section="Contract", choices={"down": -1.0, "up": 1.0},
          synonyms={"below": "down", "above": "up", "d": "down", "u": "up"}, aliases=("up_down",)),
    Field("spot", "price", "Spot", "The price of the underlying today.", symbol="S",
          required=True, limit=PRICE, aliases=("S", "S0", "spot_price")),
    Field("strike", "price", "Strike", "The price at which the holder may deal.", symbol="K",
          required=True, limit=PRICE, aliases=("K", "strike_price")),
    Field("barrier", "price", "Barrier", "The level beyond which the clock runs.", symbol="L",
          required=True, limit=PRICE, aliases=("L", "H", "barrier1", "barrier_level")),
    Field("barrier2", "price", "Second level", "The upper barrier, or a level to touch.",
          symbol="L₂", required=True, limit=PRICE, aliases=("L2", "H2")),
    Field("window", "years", "Window", "How long the clock must run: 10d, 2w, 1/12.", symbol="D",
          required=True, limit=DURATION, aliases=("D", "D1", "window1")),
    Field("window2", "years", "Window above", "How long a stay above must last.", symbol="D₂",
          same_as="window", section="Clock", limit=DURATION, aliases=("D2",)),
    Field("elapsed", "years", "Elapsed", "Time that is already on the clock.", default=0.0,
          section="Clock", limit=DURATION, aliases=("elapsed_time", "time_elapsed")),
    Field("maturity", "years", "Maturity", "The years until the option expires.", symbol="T",
          required=True, limit=Limit(0.0, 50.0, "Give a time from 0 to 50 years."),
          aliases=("T", "time_to_maturity", "time_to_expiry"), loose_aliases=("expiry", "tenor")),
    Field("rate", "rate", "Interest rate", "Risk-free, continuously compounded.", symbol="r",
          required=True, limit=_RATE, aliases=("r", "interest_rate", "risk_free_rate")),
    Field("dividend", "rate", "Dividend yield", "For a currency, the foreign rate.", symbol="q",
          default=0.0, section="Market", limit=_RATE,
          aliases=("q", "div", "dividend_yield", "div_yield", "dividend_rate", "div_rate")),
    Field("vol", "rate", "Volatility", "How widely the price swings.", symbol="σ", required=True,
          limit=Limit(0.01, 3.0, "Give a value from 0.01 to 3 (1% to 300%).", percent=True),
          aliases=("sigma", "σ", "volatility")),
    Field("observations", "count", "Fixings", "Evenly spaced checks, the last at maturity.",
          section="Clock", aliases=("fixings", "obs"),
          limit=Limit(1, 20_000, whole=True, remedy="Give a whole number from 1 to 20,000, "
                      "or none for a continuous clock.")),
    Field("lookback", "years", "Lookback", "How far back the fixings are counted.",
          required=True, limit=Limit(_TINY, _HUGE, "Give a positive time in years.")),
    Field("exercise", "choice", "Exercise", "At maturity only, or at any time.",
          default="european", section="Contract", choices=dict.fromkeys(("european", "american")),
          synonyms={"e": "european", "a": "american"}, aliases=("exercise_style", "exercise_type")),
    core=True,
)
declare(
    Field("payoff", "choice", "Payoff", "What the option pays.", default="vanilla",
          section="What is paid", synonyms={"binary": "digital", "shares": "share"}),
    Field("paid_at", "choice", "Paid at", "When the payoff is paid, on the price then.",
          default="maturity", section="What is paid",
          choices=dict.fromkeys(("maturity", "trigger")),
          synonyms={"expiry": "maturity", "hit": "trigger"}),
    Field("rebate", "price", "Rebate", "Cash that is paid if the option is lost.", default=0.0,
          section="What is paid", limit=Limit(0.0, _HUGE, "Give a finite amount, 0 or more.")),
    Field("watch_from", "years", "Watched from", "The time before the clock can run.",
          default=0.0, section="Clock", limit=DURATION),
    Field("recent", "prices", "Recent closes", "The latest closes, oldest first and today's last.",
          section="Clock",
          limit=Limit(_TINY, _HUGE, "Give positive prices with spaces between them.")),
    Field("trigger_from", "years", "Trigger from",
          "Closes count, but the trigger can come only after this time.", default=0.0,
          section="Clock", limit=DURATION),
    Field("paid_from", "years", "Paid from",
          "What is due at the trigger is not paid before this time.", default=0.0,
          section="What is paid", limit=Limit(0.0, 50.0, "Give a time from 0 to 50 years.")),
    Field("strictly", "choice", "Strictly",
          "Whether a close exactly on the level is left out of the count.", default=False,
          section="Clock", choices={"false": 0.0, "true": 1.0},
          synonyms={"no": "false", "n": "false", "0": "false", "yes": "true", "y": "true",
                    "1": "true"}),
    Field("model", "choice", "Model", "How the price moves.", default="black_scholes",
          section="Model",
          synonyms=dict.fromkeys(("bs", "bsm", "blackscholesmerton"), "black_scholes")),
)

BOOK_FIELDS = {field.name: field for field in (
    Field("valuation_date", "date", "Valuation date", "The day from which dates are counted.",
          section="Dates", aliases=("pricing_date", "as_of", "as_of_date")),
    Field("calendar", "calendar", "Calendar", "The market whose trading days are the fixings.",
          default="weekdays", section="Dates", aliases=("holiday_calendar",)),
    Field("closed_days", "dates", "Closed days", "More days on which the market is closed.",
          section="Dates"),
    Field("reference_price", "price", "Reference price",
          "What a level in percent is a share of: the initial or conversion price.", limit=PRICE),
    Field("quantity", "count", "Quantity", "How many are held. It is negative if they are sold."),
    Field("side", "choice", "Side", "Whether the quantity is bought or sold.",
          choices={"buy": 1.0, "sell": -1.0}, synonyms={"b": "buy", "l": "buy", "s": "sell"}),
)}
"""Further fields that a record may hold. The parser resolves them, so no contract has them."""
# fmt: on

DATED_FIELDS = ("maturity", "watch_from", "trigger_from", "paid_from")
"""The times for which a record may give a date."""
LEVEL_FIELDS = ("strike", "barrier", "barrier2")
"""The prices for which a record may give a percentage."""
