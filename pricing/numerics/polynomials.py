"""Orthonormal polynomials of any law, by Stieltjes's recurrence."""

import numpy as np

from pricing.numerics.arrays import Floats


def orthonormal(nodes: Floats, masses: Floats, count: int) -> Floats:
    """Tabulate the first `count` polynomials that are orthonormal under `masses` at `nodes`.

    The masses must add up to 1. The result's axes are the derivative (0, 1 or 2), the degree and
    the node.
    """
    table, norm = np.zeros((3, count, len(nodes))), 0.0
    table[0, 0] = 1.0
    for degree in range(1, count):
        last = table[:, degree - 1]
        new = (nodes - masses @ (nodes * last[0] ** 2)) * last - norm * table[:, degree - 2]
        new[1:] += [last[0], 2 * last[1]]
        norm = np.sqrt(masses @ new[0] ** 2)
        table[:, degree] = new / norm
    return table
