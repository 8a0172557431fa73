"""How long work takes. A method counts its units of work, and this table turns them into seconds.

The times are of one core of a 2020s server. They only choose between plans and refuse what is far
too long, so a factor of two does no harm. They are fixed so that the same inputs always get the
same plan, and so the same price.
"""

from typing import Any

# fmt: off
NANOSECONDS: dict[str, float] = {
    "call": 1e6,                    # The fixed cost of laying out a piece of work.

    # Formulas. Each unit is one trade.
    "inversion": 1e4,               # One clock's Laplace inversion takes two of these.
    "occupation_integral": 2e4,
    "timed_occupation_integral": 1.5e6,  # The same for a payment at the trigger.
    "renewal_solve": 1e6,
    "barrier_formula": 1e3,

    # Trees and finite differences.
    "tree_step": 9e3,
    "tree_node": 2.5,               # One value at one step.
    "tree_fixing": 3e4,
    "pde_step": 4e4,
    "pde_node": 35,

    # Sweeps over fixings. A value is one node of one row at one fixing.
    "sweep_step": 4e4,
    "sweep_value": 4,
    "quadrature_weight": 30,        # Computing one entry of the step's matrix.
    "quadrature_product": 0.2,      # Applying one such entry.
    "matrix_product": 0.1,          # One multiplication in a dense product.
    "factorisation": 1,             # Each of the n³ terms of a dense solve or exponential.
    "fourier_value": 12,
    "fourier_product": 0.4,         # For each hidden state, such as Heston's variance.
    "fourier_exponential": 200,
    "chain_step": 6e4,
    "chain_value": 5,
    "chain_sample": 120,            # One simulated close, in estimating a chain.
    "hedge_step": 1.5e5,
    "hedge_reading": 600,           # One path's value and delta at one close.

    # Sweeps of a bond.
    "bond_node": 2e4,
    "bond_event": 6e3,              # The fixed cost of one thing that happens at a close.
    "bond_product": 0.05,
    "bond_chain_step": 1.5e4,
    "bond_chain_value": 7,
    "bond_reading": 1e4,            # The value at one share price.
    "bond_standing": 1.5e7,         # One clause's chance of a trigger.

    # Simulations. A point is one step of one path.
    "path": 100,
    "exact_path": 50,               # A path with no steps takes two to eight of these.
    "point": 11,
    "level_test": 2,
    "average_update": 6,
    "crossing": 120,                # Drawing the time at which a step crosses a level.
    "bridge_point": 12,
    "final_threshold": 8,           # A point's part in the threshold at maturity, for one spot.
    "running_threshold": 47,        # The same for the threshold at every fixing.
    "average_polynomial": 30,
    "average_root": 14,
    "running_root": 10,
    "conditional_value": 150,       # One path's payoff at one spot.
    "regression_step": 4e5,
    "bond_point": 80,
    "bond_count": 5,

    # Files.
    "text_byte": 200,
    "xml_tag": 2.5e3,
}
# fmt: on


def seconds_for(**units: Any) -> float:
    """Roughly the CPU that so many units of each kind of work take, as in `point=1e6`."""
    return 1e-9 * sum(NANOSECONDS[name] * float(count) for name, count in units.items())
