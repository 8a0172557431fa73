"""A bond's price, with the figures that a holder reads beside it."""

from dataclasses import dataclass, replace

from pricing.analytics.bonds.solving import implied_volatility
from pricing.analytics.bonds.straight import bond_floor, yield_to_maturity
from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.trade import BondTrade
from pricing.display import Columns, Tabular
from pricing.engine.bonds import single_bond
from pricing.engine.quotes import Quote, price
from pricing.methods.bonds import AnyMethod
from pricing.models.market import Market


@dataclass(frozen=True, kw_only=True)
class BondValue(Tabular):
    """A bond's price and the figures that are read beside it.

    Amounts are per 100 of face, and `price` includes the `accrued` interest. A premium is a share
    of the `bond_floor` or of `parity`, so 0.1 is 10%. Premiums are measured from the bond's
    `bond_price`, or from `price` if it has none. The yield and the implied volatility are those of
    `bond_price`, and are None without one.
    """

    price: float
    error: float
    accrued: float
    clean_price: float
    bond_floor: float
    parity: float
    premium_over_floor: float
    premium_over_parity: float
    yield_to_maturity: float | None
    implied_vol: float | None
    method: str
    notes: tuple[str, ...]

    index_column = "figure"

    def table(self) -> Columns:
        figures = {name: value for name, value in vars(self).items() if isinstance(value, float)}
        return {"figure": list(figures), "value": list(figures.values())}

    def remarks(self) -> tuple[str, ...]:
        return (f"Per 100 of face, by {self.method}.", *self.notes)

    @classmethod
    def of(cls, trade: BondTrade, quote: Quote) -> "BondValue":
        """Fill in every figure but the implied volatility, which takes several more prices."""
        value, floor, accrued = float(quote.value), bond_floor(trade), float(trade.accrued[0])
        traded, is_quoted = trade.term("bond_price", value), trade.bond.bond_price is not None
        return cls(
            price=value,
            error=float(quote.error or 0.0),
            accrued=accrued,
            clean_price=value - accrued,
            bond_floor=floor,
            parity=trade.parity,
            premium_over_floor=traded / floor - 1,
            premium_over_parity=traded / trade.parity - 1,
            yield_to_maturity=yield_to_maturity(trade, traded) if is_quoted else None,
            implied_vol=None,
            method=quote.method,
            notes=quote.notes,
        )


def bond_value(bond: Convertible, market: Market, method: AnyMethod = "auto") -> BondValue:
    """Price one bond, and add its floor, parity, premiums, yield and implied volatility.

    The arguments and the exceptions are those of `price`, but nothing may be an array. If several
    volatilities give the `bond_price`, the one nearest to the market's is taken. If none does, a
    note says which prices are possible.
    """
    trade = single_bond(bond, market)
    found = BondValue.of(trade, price(bond, market, method))
    if bond.bond_price is None:
        return found
    solved = implied_volatility(trade, trade.term("bond_price"), method)
    if not solved.roots:
        return replace(found, notes=(*found.notes, solved.message))
    return replace(found, implied_vol=solved.nearest(trade.vol))
