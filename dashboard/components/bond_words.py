"""A convertible bond in plain words."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dashboard.components.words import duration, level, market_terms, sentence
from dashboard.state.contract import Contract
from pricing import Convertible
from pricing.analytics import Window, single_bond
from pricing.book import looks_like_date, parse_date, spelled


def share(value: Any) -> str:
    """A barrier, a coupon or a probability as its prospectus would write it."""
    return f"{100 * value:.6g}%"


def contract_words(contract: Contract) -> tuple[str, str]:
    """The sentence of an option or a bond, and the numbers that it leaves out."""
    if contract.is_bond:
        return bond_sentence(contract), bond_market_terms(contract)
    option, market = contract.option, contract.market
    return sentence(option, market, contract.dated), market_terms(market)


def bond_sentence(contract: Contract) -> str:
    """The bond as its holder would describe it."""
    bond = contract.bond
    redemption = single_bond(bond, contract.market).redemption
    late = f" {_after(contract, 'convert_from')}" if bond.convert_from else ""
    text = (
        f"A bond with {_coupon(bond)}, repaid at {level(round(redemption, 8))} "
        f"{_when(contract, 'maturity')}, that converts at {level(bond.conversion_price)} a share"
        f"{late}."
    )
    return " ".join([text, *_clauses(contract)])


def bond_market_terms(contract: Contract) -> str:
    """The numbers that the sentence leaves out."""
    market, bond = contract.market, contract.bond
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


def _date(contract: Contract, name: str) -> str:
    text = contract.dated.get(name, "")
    return spelled(parse_date(name, text)) if looks_like_date(text) else ""


def _when(contract: Contract, name: str) -> str:
    if date := _date(contract, name):
        return f"on {date}"
    return f"in {duration(years)}" if (years := contract.record[name]) else "today"


def _after(contract: Contract, name: str) -> str:
    date = _date(contract, name)
    return f"from {date}" if date else f"after {duration(contract.record[name])}"


def _clauses(contract: Contract) -> Iterator[str]:
    bond = contract.bond

    def start(name: str) -> str:
        return f" {_after(contract, name)}" if getattr(bond, name) else ""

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
