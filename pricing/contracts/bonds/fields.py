"""The fields of a bond's record. Checks, files, links, controls and the API follow from here."""

import re
import reprlib
import sys
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from pricing.contracts.fields import DURATION, FIELDS, PRICE, Field
from pricing.contracts.limits import Limit, checked_series
from pricing.errors import InvalidInputError

CLAUSES = ("call", "put", "reset")
"""The clauses that count closes. The name of each of their fields begins with one of these."""

_MOST_CLOSES = 1_000
_WINDOW = re.compile(r"(\d{1,9})(?: (?:out )?of (\d{1,9}))?(?: ?closes?)?", re.ASCII)
_AMOUNT = Limit(10.0, 10_000.0, "Give an amount per 100 of face, such as 103.", per_100=True)
_SHARE = Limit(0.0, 1.0, "Give a value from 0 to 1 (0% to 100%).", percent=True)
_COUNT = Limit(0, _MOST_CLOSES, "Give a whole number of closes, 0 or more.", whole=True)
_BARRIER = Limit(0.05, 5.0, "Give 5% to 500% of the conversion price.", percent=True)


class Window(NamedTuple):
    """A clause needs `closes` hits among the last `of` closes.

    They are equal for closes in a row.
    """

    closes: int
    of: int

    @classmethod
    def read(cls, given: Any, name: str = "window") -> "Window":
        """Parse text such as "15 of 30" or "20 closes", a number of closes in a row, or a pair."""
        text = given
        if isinstance(given, tuple | list):
            text = " of ".join(map(str, given))
        elif isinstance(given, Real) and not isinstance(given, bool):
            text = f"{given:g}"
        match = _WINDOW.fullmatch(" ".join(text.lower().split())) if isinstance(text, str) else None
        window = cls(int(match[1]), int(match[2] or match[1])) if match else cls(0, 0)
        if 0 < window.closes <= window.of <= _MOST_CLOSES:
            return window
        remedy = f"Count 1 to {_MOST_CLOSES:,} closes, as in 15 of 30 or 20 closes."
        if window.closes > window.of:
            remedy = "That is more than all. Put the smaller number first."
        raise InvalidInputError(name, f"{name} is {reprlib.repr(given)}. {remedy}")

    def __str__(self) -> str:
        if self.closes < self.of:
            return f"{self.closes} of {self.of}"
        return f"{self.closes} close{'s' * (self.closes > 1)}"


class BondField(Field):
    """A field that Python may also give as a prospectus words it: "130%" or "15 of 30"."""

    def checked(self, given: Any) -> Any:
        if self.unit == "window":
            return str(Window.read(given, self.name))
        if self.unit in ("rates", "times"):
            words = given.replace(";", " ").split() if isinstance(given, str) else given
            numbers = list(map(_number, words)) if isinstance(words, list | tuple) else words
            values = checked_series(self.name, numbers, self.limit)
            if self.unit == "times":
                return values
            return values if values and len(values) > 1 else (values or (0.0,))[0]
        return super().checked(_number(given) if self.limit.percent else given)


def _number(given: Any) -> Any:
    """The number that text such as "1.5%" or "0.015" stands for. Anything else is unchanged."""
    if isinstance(given, str):
        with suppress(ArithmeticError, ValueError):
            digits = given.strip().removesuffix("%")
            return float(Decimal(digits) / (100 if "%" in given else 1))
    return given


def _shared(name: str, **changes: Any) -> Field:
    """Copy an option's field for a bond, without its section or its loose aliases."""
    return replace(FIELDS[name], **{"section": "", "loose_aliases": (), **changes})


def _start(name: str, title: str, help: str, section: str, **more: Any) -> Field:
    return BondField(name, "years", title, help, section=section, limit=DURATION, **more)


def _count(clause: str, section: str, **more: Any) -> Field:
    help = "The closes on the count today, if the recent closes are not given."
    title, name = f"{clause.title()} count", f"{clause}_count"
    return BondField(name, "count", title, help, section=section, default=0.0, limit=_COUNT, **more)


# fmt: off
_FIELDS = (
    _shared("spot", title="Share price", help="The price of one share today.",
            aliases=("S", "spot_price", "share_price", "stock_price", "正股价", "正股价格")),
    BondField("conversion_price", "price", "Conversion price",
              "The face value that converts into one share.", required=True, limit=PRICE,
              aliases=("conv_price", "转股价", "转股价格", "最新转股价")),
    _shared("maturity", help="The years until the bond is redeemed.",
            aliases=("T", "time_to_maturity", "maturity_date", "到期日", "到期时间", "到期日期")),
    _shared("vol"),
    BondField("spread", "rate", "Credit spread", "What the issuer pays over the risk-free rate.",
              default=0.0, aliases=("credit_spread", "信用利差"), limit=_SHARE),
    _shared("rate"),
    _shared("dividend", help="Of the share, paid continuously.", section="Market"),
    BondField("bond_price", "price", "Market price",
              "The bond's price per 100 of face, with accrued interest.", section="Market",
              limit=replace(_AMOUNT, low=0.01, high=sys.float_info.max),
              aliases=("现价", "转债价格", "转债现价", "market_price")),
    BondField("coupon", "rates", "Coupon", "A yearly rate, or one for each year up to the last.",
              default=0.0, section="Coupons", aliases=("coupon_rate", "票面利率"),
              limit=Limit(0.0, 0.25, "Give rates from 0% to 25%, with spaces between them.",
                          percent=True)),
    BondField("coupon_frequency", "count", "Coupons a year", "They count back from maturity.",
              default=1.0, section="Coupons", aliases=("pay_per_year",),
              limit=Limit(1, 12, "Give a whole number from 1 to 12.", whole=True)),
    BondField("redemption", "price", "Redemption",
              "All that is paid at maturity, with the last coupon.", limit=_AMOUNT,
              section="Coupons", aliases=("maturity_price", "到期赎回价")),
    _start("convert_from", "Convertible from", "The holder may convert after this time.",
           "Coupons", default=0.0,
           aliases=("conv_start_date", "转股起始日", "转股开始日")),
    _shared("observations", title="Closes", help="How many are left. They are daily if empty.",
            section="Coupons",
            limit=Limit(1, 20_000, "Give a whole number from 1 to 20,000, or daily.", whole=True)),
    BondField("call_window", "window", "Call window", "Such as 15 of 30, or 20 closes in a row.",
              section="Call"),
    BondField("call_barrier", "share", "Call barrier",
              "A close counts at or above this share of the conversion price.", section="Call",
              limit=_BARRIER),
    BondField("call_price", "price", "Call price",
              "Accrued interest is added. With no window, the issuer may call at any close.",
              section="Call", limit=_AMOUNT),
    _start("call_from", "Callable from", "There is no call until after this time.", "Call",
           default=0.0),
    _start("call_watch_from", "Call counts from", "When counting starts, if that is sooner.",
           "Call", same_as="call_from"),
    BondField("call_probability", "rate", "Chance of acting", "That the issuer calls on a trigger.",
              default=1.0, section="Call", limit=_SHARE),
    _count("call", "Call", aliases=("强赎天计数", "强赎计数")),
    BondField("put_window", "window", "Put window", "Such as 30 closes in a row.", section="Put"),
    BondField("put_barrier", "share", "Put barrier",
              "A close counts below this share of the conversion price.", section="Put",
              limit=_BARRIER),
    _start("put_from", "Put counts from", "Closes count after this time.", "Put", default=0.0,
           aliases=("回售起始日",)),
    BondField("put_dates", "times", "Put dates", "When the holder may put with no condition.",
              section="Put", limit=replace(DURATION, remedy="Give times in years, 0 or more.")),
    BondField("put_price", "price", "Put price", "Accrued interest is added.", default=100.0,
              section="Put", limit=_AMOUNT),
    _count("put", "Put", aliases=("回售天计数",)),
    BondField("reset_window", "window", "Reset window", "Such as 15 of 30.", section="Reset"),
    BondField("reset_barrier", "share", "Reset barrier",
              "A close counts below this share of the conversion price.", section="Reset",
              limit=Limit(0.05, 1.0, "Give 5% to 100% of the conversion price.", percent=True)),
    _start("reset_from", "Reset counts from", "Closes count after this time.", "Reset",
           default=0.0),
    BondField("reset_probability", "rate", "Chance of resetting",
              "That the issuer lowers the conversion price on a trigger.", default=0.0,
              section="Reset", limit=_SHARE),
    _count("reset", "Reset", aliases=("下修天计数",)),
    _shared("recent", section="Market"),
    BondField("recovery", "rate", "Recovery", "The share of face that is paid on default.",
              default=0.0, section="Default", aliases=("recovery_rate",),
              limit=Limit(0.0, 0.95, "Give a value from 0 to 0.95 (0% to 95%).", percent=True)),
    BondField("default_drop", "rate", "Fall on default", "How far the share falls on default.",
              default=1.0, section="Default", limit=_SHARE),
)
# fmt: on

BOND_FIELDS = {field.name: replace(field, core=True) for field in _FIELDS}
"""Every field of a bond and of its market, in the order of a link."""
MARKET_FIELDS = ("spot", "rate", "dividend", "vol", "spread")
"""The names of the fields that belong to the `Market` and not to the bond."""
STARTS = tuple(name for name in BOND_FIELDS if name.endswith("_from"))
"""The fields that say when a right or a count begins. A record may give a date for each."""
LEVELS = {
    f"{clause}_level": Field(
        f"{clause}_level",
        "price",
        f"{clause.title()} level",
        f"The share price at the {clause}'s barrier, in place of {clause}_barrier.",
        limit=PRICE,
        aliases=(alias,),
    )
    for clause, alias in zip(CLAUSES, ("强赎触发价", "回售触发价", "下修触发价"), strict=True)
}
"""Barriers as share prices, which a record may give. The parser turns them into percentages."""
