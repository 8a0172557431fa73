"""The registry of methods for convertible bonds."""

from pricing.contracts.bonds.trade import BondTrade
from pricing.contracts.limits import checked_choice, one_of
from pricing.errors import UnsupportedError
from pricing.methods import AUTO, METHODS, resolve
from pricing.methods.base import Method
from pricing.methods.bonds.base import BondMethod
from pricing.methods.bonds.grid import Grid
from pricing.methods.bonds.monte_carlo import BondSimulation
from pricing.methods.monte_carlo import MonteCarlo

BOND_METHODS: dict[str, BondMethod] = {each.name: each for each in (Grid(), BondSimulation())}
"""The methods in order of preference: `auto` takes the first that values a bond."""

AnyMethod = str | Method | BondMethod


def candidates(method: AnyMethod) -> list[BondMethod]:
    """The methods for bonds that a name or an object stands for, best first."""
    if isinstance(method, BondMethod):
        return [method]
    if isinstance(method, MonteCarlo):
        return [BondSimulation(paths=method.paths, seed=method.seed)]
    if not isinstance(method, str) or method in METHODS.keys() - BOND_METHODS.keys():
        name = getattr(resolve(method), "name", method)
        raise UnsupportedError(f"{name} does not value bonds. Use {one_of(BOND_METHODS)}.")
    name = checked_choice("method", method, (AUTO, *BOND_METHODS))
    return [each for each in BOND_METHODS.values() if name in (AUTO, each.name)]


def method_for(trade: BondTrade, method: AnyMethod) -> BondMethod:
    """Return the first of the `candidates` that values the bond, or raise the first refusal."""
    refusals = []
    for candidate in candidates(method):
        if (refusal := candidate.refusal(trade)) is None:
            return candidate
        refusals.append(refusal)
    raise UnsupportedError(refusals[0])


def for_options(method: AnyMethod) -> str | Method:
    """Return `method` unchanged, or raise `UnsupportedError` if it values only bonds."""
    if isinstance(method, BondMethod) or method == Grid.name:
        raise UnsupportedError(f"{Grid.name} values bonds alone. For an option, use auto.")
    return method


def grid_for(trade: BondTrade, method: AnyMethod) -> Grid:
    """The grid's settings, for results that the simulation does not give."""
    grid = method_for(trade, Grid.name if method == AUTO else method)
    if not isinstance(grid, Grid):
        raise UnsupportedError(f"{grid.name} gives a bond's price alone. Use {Grid.name}.")
    return grid
