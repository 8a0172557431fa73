"""What each of a bond's terms adds to its value or takes away."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from pricing.analytics.bonds.straight import bond_floor
from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.fields import BOND_FIELDS, CLAUSES
from pricing.display import Columns, Tabular, columns
from pricing.engine.bonds import single_bond
from pricing.engine.quotes import price
from pricing.methods.bonds import AnyMethod
from pricing.models.market import Market


@dataclass(frozen=True, kw_only=True)
class TermValues(Tabular):
    """The bond's `floor` and what each term adds in turn, which sum to its price per 100 of face.

    The order matters: a put is worth less to a bond that also has a reset. `errors` holds the error
    of each figure by its name.
    """

    floor: float
    conversion: float
    call: float
    put: float
    reset: float
    errors: dict[str, float]

    index_column = "term"

    def table(self) -> Columns:
        terms = [name for name in vars(self) if name != "errors"]
        values, errors = [getattr(self, n) for n in terms], [self.errors.get(n, 0.0) for n in terms]
        return columns(term=terms, value=values, error=errors)


def term_values(bond: Convertible, market: Market, method: AnyMethod = "auto") -> TermValues:
    """Split a bond's value into its floor and what conversion, the call, the put and the reset add.

    The arguments and the exceptions are those of `price`, but nothing may be an array. The result
    is per 100 of face.
    """
    floor = bond_floor(single_bond(bond, market))
    values, errors = {"floor": floor}, {"floor": 0.0}
    earlier, value, error = None, floor, 0.0
    for count, name in enumerate(("conversion", *CLAUSES)):
        values[name] = errors[name] = 0.0
        if (fuller := without(bond, CLAUSES[count:])) != earlier:
            quote = price(fuller, market, method)
            values[name], errors[name] = float(quote.value) - value, float(quote.error or 0) + error
            earlier, value, error = fuller, float(quote.value), float(quote.error or 0)
    return TermValues(**values, errors=errors)


def without(bond: Convertible, clauses: Collection[str]) -> Convertible:
    """Return the bond without the named `clauses`, each of which is "call", "put" or "reset"."""
    fields = [field for name, field in BOND_FIELDS.items() if name.startswith(tuple(clauses))]
    return replace(bond, **{field.name: field.default for field in fields})


def with_one_close_call(bond: Convertible) -> Convertible:
    """Return the bond as most pricers see it: callable at the first close on or above the barrier.

    The bond must have a `call_barrier`, or `InvalidInputError` is raised.
    """
    return replace(bond, call_window="1 close")
