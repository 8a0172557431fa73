"""The convertible bond."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.contracts.bonds.fields import BOND_FIELDS, CLAUSES, Window
from pricing.contracts.value_object import ValueObject
from pricing.errors import InvalidInputError
from pricing.numerics.arrays import Numbers

ODD_DAYS = 7 / 365
"""Leap days make six calendar years a little over 6.0, and six coupons still cover them."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Convertible(ValueObject):
    """A bond that its holder may convert into shares. docs/convertibles.md explains each term.

    Amounts are per 100 of face, and times are in years from today. A barrier is a share of the
    conversion price, as 1.3 or "130%". A window is "15 of 30", or "20 closes" in a row. A number
    may be an array, and arrays broadcast.

    Args:
        conversion_price: The face value that converts into one share.
        maturity: When the bond is redeemed.
        observations: The number of equally spaced closes up to maturity. The default is daily.
        coupon: A yearly rate, or one for each year, of which the last is the final year's.
        coupon_frequency: The coupons in a year. Their dates count back from maturity.
        redemption: All that is paid at maturity. The default is 100 and the last coupon.
        convert_from: The holder may convert at any close after this time.
        call_window, call_barrier: The soft call's condition, at or above the barrier.
        call_price: What a call pays, before accrued interest. With no window the issuer may call
            at any close. With one, the default is 100.
        call_from: There is no call until after this time.
        call_watch_from: Closes count for the call after this time. The default is `call_from`.
        call_probability: The probability that the issuer acts on a trigger.
        put_window, put_barrier, put_from: The conditional put, strictly below the barrier.
        put_dates: The times at which the holder may put with no condition.
        put_price: What a put pays, before accrued interest.
        reset_window, reset_barrier, reset_from: The downward reset, strictly below the barrier.
        reset_probability: The probability that the issuer acts on a trigger.
        recent: The share's latest closes, oldest first, which set today's counts.
        call_count, put_count, reset_count: Today's counts, in place of `recent`.
        recovery: The share of face that is paid on default.
        default_drop: The share of its price that the share loses on default.
        bond_price: The market's price, with accrued interest.

    Raises:
        InvalidInputError: A term is missing, is out of range or contradicts another.
    """

    declared = BOND_FIELDS

    conversion_price: Numbers
    maturity: Numbers
    observations: Numbers | None = None
    coupon: float | str | Sequence[float] = 0.0
    coupon_frequency: Numbers = 1.0
    redemption: Numbers | None = None
    convert_from: Numbers = 0.0
    call_window: str | None = None
    call_barrier: Numbers | str | None = None
    call_price: Numbers | None = None
    call_from: Numbers = 0.0
    call_watch_from: Numbers | None = None
    call_probability: Numbers = 1.0
    call_count: Numbers = 0.0
    put_window: str | None = None
    put_barrier: Numbers | str | None = None
    put_from: Numbers = 0.0
    put_dates: float | str | Sequence[float] | None = None
    put_price: Numbers = 100.0
    put_count: Numbers = 0.0
    reset_window: str | None = None
    reset_barrier: Numbers | str | None = None
    reset_from: Numbers = 0.0
    reset_probability: Numbers = 0.0
    reset_count: Numbers = 0.0
    recent: Sequence[float] | str | None = None
    recovery: Numbers = 0.0
    default_drop: Numbers = 1.0
    bond_price: Numbers | None = None

    def __post_init__(self) -> None:
        if isinstance(self.observations, str) and self.observations == "daily":
            object.__setattr__(self, "observations", None)
        super().__post_init__()
        for name, message in _contradictions(vars(self)):
            raise InvalidInputError(name, message)


def _contradictions(terms: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the name of each field that contradicts another, with its error message."""
    for clause in CLAUSES:
        yield from _clause_contradictions(terms, clause)
    maturity, rates = terms["maturity"], terms["coupon"]
    if isinstance(rates, tuple) and np.any(maturity > len(rates) + ODD_DAYS):
        yield (
            "coupon",
            f"coupon has {len(rates)} rates for {np.max(maturity):.4g} years. "
            "Give one for each year, or one for them all.",
        )
    if terms["put_dates"] and np.any(max(terms["put_dates"]) > maturity):
        yield (
            "put_dates",
            f"put_dates has {max(terms['put_dates']):.6g}, which is after the maturity. "
            "Give times in years up to the maturity.",
        )


def _clause_contradictions(terms: dict[str, Any], clause: str) -> Iterator[tuple[str, str]]:
    window, barrier, count = (f"{clause}_{part}" for part in ("window", "barrier", "count"))
    if terms[window] is None and terms[barrier] is not None:
        yield window, f"{window} is missing, but {barrier} is given. Give one such as 15 of 30."
    if terms[window] is None:
        return
    if terms[barrier] is None:
        example = {"call": "130%", "put": "70%", "reset": "85%"}[clause]
        yield barrier, f"{barrier} is missing, but {window} is given. Give one such as {example}."
    call_barrier = terms["call_barrier"]
    if clause != "call" and call_barrier is not None and np.any(terms[barrier] >= call_barrier):
        yield (
            barrier,
            f"{barrier} is {100 * np.max(terms[barrier]):.6g}%, which is not below call_barrier, "
            f"{100 * np.min(call_barrier):.6g}%. Lower it, or swap the two.",
        )
    if terms["recent"] and np.any(terms[count]):
        yield count, f"{count} and recent both give today's count. Leave one of them out."
    closes, of = Window.read(terms[window])
    if closes < of < np.max(terms[count]):
        yield count, f"{count} is {np.max(terms[count]):g}, but only {of} closes count. Lower it."
