"""Valuing convertible bonds: broadcast the inputs, call a method and collect the notes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.fields import BOND_FIELDS, CLAUSES, MARKET_FIELDS
from pricing.contracts.bonds.trade import BondTrade
from pricing.contracts.limits import common_shape
from pricing.engine.inputs import shaped
from pricing.errors import CalculationError, InvalidInputError, UnsupportedError
from pricing.methods.bonds import AnyMethod, method_for
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Integers, Numbers
from pricing.numerics.grouping import equal_rows

_PARITIES = 1e-18, 1e18


class Curve(NamedTuple):
    """One bond at several `spots`. `rows` are the spots' places among the flattened inputs."""

    trade: BondTrade
    spots: Floats
    rows: Integers


def curves_of(bond: Convertible, market: Market) -> tuple[list[Curve], tuple[int, ...]]:
    """Broadcast the inputs, and group the bonds that differ only in the spot into curves.

    The second result is the broadcast shape.
    """
    _check(bond, market)
    terms = vars(bond) | {name: getattr(market, name) for name in MARKET_FIELDS}
    shape = common_shape(terms)
    spots = np.broadcast_to(terms.pop("spot"), shape).ravel()
    varying = {
        name: np.broadcast_to(value, shape).ravel()
        for name, value in terms.items()
        if isinstance(value, np.ndarray)
    }
    curves = []
    for rows in equal_rows([np.zeros(len(spots)), *varying.values()]) if len(spots) else ():
        own: dict[str, Any] = terms | {
            name: float(values[rows[0]]) for name, values in varying.items()
        }
        own["spot"] = float(spots[rows[0]])
        numbers = {name: own.pop(name) for name in MARKET_FIELDS}
        trade = BondTrade(Convertible(**own) if varying else bond, **numbers)
        _check_parities(trade.parity_at(spots[rows]))
        curves.append(Curve(trade, spots[rows], rows))
    return curves, shape


def single_bond(bond: Convertible, market: Market) -> BondTrade:
    """The one trade of `bond` and `market`, for work that does not broadcast."""
    curves, shape = curves_of(bond, market)
    if np.prod(shape) != 1:
        raise InvalidInputError(
            "bond", f"The inputs have shape {shape}, but this takes one bond. Give plain numbers."
        )
    return curves[0].trade


def value_at(trade: BondTrade, spots: Floats, method: AnyMethod) -> tuple[Floats, Floats, str]:
    """One bond's value and its error at each of the `spots`, and the name of the method."""
    chosen = method_for(trade, method)
    if not trade.maturity:
        return np.maximum(trade.parity_at(spots), trade.redemption), 0 * spots, chosen.name
    with np.errstate(all="ignore"):
        value, error = chosen.evaluate(trade, spots)
    if not np.isfinite(value + error).all():
        raise CalculationError(f"{chosen.name} gave no finite value. Try the other method.")
    return value, error, chosen.name


def value_bonds(
    bond: Convertible, market: Market, method: AnyMethod
) -> tuple[Numbers, Numbers, str, tuple[str, ...]]:
    """The values and errors in the inputs' shape, the methods' names, and the notes."""
    curves, shape = curves_of(bond, market)
    value, error = np.empty((2, int(np.prod(shape))))
    names, notes = [], []
    for trade, spots, rows in curves:
        value[rows], error[rows], name = value_at(trade, spots, method)
        names.append(name)
        notes += [*notes_on(trade), method_for(trade, method).note]
    notes = list(dict.fromkeys(filter(None, notes)))
    return shaped(value, shape), shaped(error, shape), ", ".join(dict.fromkeys(names)), tuple(notes)


def cost_of_bonds(bond: Convertible, market: Market, method: AnyMethod) -> float:
    return sum(cost_of_bond(t, method, spots) for t, spots, _ in curves_of(bond, market)[0])


def cost_of_bond(trade: BondTrade, method: AnyMethod, spots: Floats | None = None) -> float:
    """Roughly the seconds of CPU that `value_at` needs. A bond that is refused needs none."""
    spots = np.array([trade.spot]) if spots is None else spots
    try:
        return method_for(trade, method).cost(trade, spots) if trade.maturity else 0.0
    except UnsupportedError:
        return 0.0


def notes_on(trade: BondTrade) -> Iterator[str]:
    """Yield a note on a trigger that is due today, and on each term that has no effect."""
    bond = trade.bond
    for name in CLAUSES:
        clause, window = trade.clauses.get(name), f"{name}_window"
        if clause is None:
            has_other_form = (
                trade.has_hard_call if name == "call" else name == "put" and bond.put_dates
            )
            used = {"call_price", "call_from", "call_probability", "put_dates", "put_price"}
            for field in BOND_FIELDS.values():
                unused = field.name.startswith(name) and not (has_other_form and field.name in used)
                if unused and getattr(bond, field.name) not in (None, field.default):
                    yield f"{field.name} is not used, since there is no {window}."
        elif clause.is_due:
            yield (
                f"The {name}'s window is full today. It is valued as a trigger that has not yet "
                "been acted on."
            )
        elif trade.term(f"{name}_count") and not clause.counter.known:
            yield f"{name}_count is not used, since the {name} is not counting yet."
    if "reset" in trade.clauses and not trade.term("reset_probability"):
        yield "The reset adds nothing, since reset_probability is 0."


def _check(bond: Convertible, market: Market) -> None:
    for name, given, wanted in (("bond", bond, Convertible), ("market", market, Market)):
        if not isinstance(given, wanted):
            found = type(given).__name__
            raise InvalidInputError(name, f"{name} is a {found}. Give {wanted.__name__}(...).")
        for term in vars(given).keys() - {*BOND_FIELDS, "model"}:
            raise UnsupportedError(
                f"The {name} has the term {term}, which no method prices. Leave it out."
            )
    if not market.model.is_lognormal:
        raise UnsupportedError(
            "A bond's share follows Black-Scholes until default. Leave model out."
        )


def _check_parities(parities: Floats) -> None:
    if not ((parities > _PARITIES[0]) & (parities < _PARITIES[1])).all():
        raise InvalidInputError(
            "conversion_price",
            "conversion_price is out of all proportion to the spot. "
            "Give both in the same currency.",
        )
