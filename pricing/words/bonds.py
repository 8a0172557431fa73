"""A convertible bond in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pricing.analytics import Window, single_bond
from pricing.contracts.bonds.convertible import Convertible
from pricing.models.market import Market
from pricing.notation.dates import looks_like_date, parse_date, spelled
from pricing.words.quantities import duration, level


def share(value: Any) -> str:
    """Write a barrier, a coupon or a probability as a percentage, as a prospectus would."""
    return f"{100 * value:.6g}%"


def bond_sentence(bond: Convertible, market: Market, dated: Mapping[str, str] | None = None) -> str:
    """Describe the bond as its holder would.

    `dated` holds the text of any terms that were given as dates, which are then said as dates.
    """
    dated = dated or {}
    redemption = single_bond(bond, market).redemption
    late = f" {_after(bond, dated, 'convert_from')}" if bond.convert_from else ""
    text = (
        f"A bond with {_coupon(bond)}, repaid at {level(round(redemption, 8))} "
        f"{_when(bond, dated, 'maturity')}, that converts at {level(bond.conversion_price)} a share"
        f"{late}."
    )
    return " ".join([text, *_clauses(bond, dated)])


def bond_market_terms(bond: Convertible, market: Market) -> str:
    """List the market's numbers, which `bond_sentence` leaves out."""
    rates = {"σ": market.vol, "r": market.rate, "q": market.dividend, "spread": market.spread}
    if market.spread:
        rates |= {"recovery": bond.recovery, "fall on default": bond.default_drop}
    terms = ", ".join(f"{name} {share(value)}" for name, value in rates.items())
    return f"Share price {level(market.spot)}, {terms}."


def _coupon(bond: Convertible) -> str:
    rates = np.atleast_1d(bond.coupon)
    if len(rates) > 1:
        return f"coupons from {share(rates[0])} to {share(rates[-1])}"
    return f"a coupon of {share(rates[0])}" if rates[0] else "no coupon"


def _date(dated: Mapping[str, str], name: str) -> str:
    text = dated.get(name, "")
    return spelled(parse_date(name, text)) if looks_like_date(text) else ""


def _when(bond: Convertible, dated: Mapping[str, str], name: str) -> str:
    if date := _date(dated, name):
        return f"on {date}"
    return f"in {duration(years)}" if (years := getattr(bond, name)) else "today"


def _after(bond: Convertible, dated: Mapping[str, str], name: str) -> str:
    date = _date(dated, name)
    return f"from {date}" if date else f"after {duration(getattr(bond, name))}"


def _clauses(bond: Convertible, dated: Mapping[str, str]) -> Iterator[str]:
    def start(name: str) -> str:
        return f" {_after(bond, dated, name)}" if getattr(bond, name) else ""

    if bond.call_window or bond.call_price is not None:
        condition = f" {_condition(bond, 'call', 'at or above')}" if bond.call_window else ""
        at = level(100 if bond.call_price is None else bond.call_price)
        chance = f" (a {share(bond.call_probability)} chance)" if bond.call_probability < 1 else ""
        yield f"The issuer may call it at {at}{start('call_from')}{condition}{chance}."
    occasions = []
    if bond.put_window:
        occasions.append(f"{start('put_from')} {_condition(bond, 'put', 'below')}".strip())
    if dates := np.atleast_1d(bond.put_dates or ()).tolist():
        occasions.append(f"in {duration(dates[0])}" if len(dates) == 1 else "on set dates")
    if occasions:
        yield f"The holder may put it at {level(bond.put_price)} {', or '.join(occasions)}."
    if bond.reset_window:
        yield (
            f"The conversion price may be cut{start('reset_from')} "
            f"{_condition(bond, 'reset', 'below')} (a {share(bond.reset_probability)} chance)."
        )


def _condition(bond: Convertible, clause: str, side: str) -> str:
    closes, of = Window.read(getattr(bond, f"{clause}_window"))
    count = f"{closes} of {of} closes" if closes < of else f"{closes} closes in a row"
    barrier = share(getattr(bond, f"{clause}_barrier"))
    return f"on {'one close' if closes == 1 else count} {side} {barrier}"
