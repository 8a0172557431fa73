"""The special functions and the quadrature under the analytic methods."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import erfcx

from pricing.numerics.gaussian import Piece, against_normal
from pricing.numerics.grouping import equal_columns
from pricing.numerics.quadrature import integrate
from pricing.numerics.special import erfcx_right


def test_erfcx_over_the_right_half_plane():
    size, angle = np.geomspace(1e-6, 1e9, 150), np.linspace(-np.pi / 2, np.pi / 2, 41)
    z = size[:, None] * np.exp(1j * angle)
    assert np.abs(erfcx_right(z) / erfcx(z) - 1).max() < 1e-13


@pytest.mark.parametrize("rate", [-30.0, 0.4, 3 + 5j, 40 - 2j])
@pytest.mark.parametrize("high", [1.5, None])
def test_an_exponential_against_a_normal_density(rate, high):
    def integrand(z):
        return np.exp(rate * (z - 1) - (z - 0.3) ** 2 / 0.1) / np.sqrt(0.1 * np.pi)

    expected = quad(integrand, 0, high or 6, complex_func=True, epsabs=0, epsrel=1e-11)[0]
    piece = Piece(1.0, 0.0, np.array([rate]), 1.0, 0.0, high)
    assert against_normal(piece, 0.3, 0.05, 0.0)[0][0] == pytest.approx(expected, rel=1e-9)


def test_panels_are_halved_until_each_integral_is_resolved():
    sharpness = np.array([1.0, 30.0, 5.0])
    value, error = integrate(
        lambda owners, x: 1 / (1 + (sharpness[owners, None] * x) ** 2),
        np.array([-1.0, -1.0, 2.0]),
        np.array([2.0, 2.0, 2.0]),
        np.full(3, 3.0),
    )
    exact = (np.arctan(2 * sharpness) + np.arctan(sharpness)) / sharpness * [1, 1, 0]
    assert np.all(np.abs(value - exact) <= error)
    assert error.max() < 1e-11


def test_only_equal_columns_share_a_label():
    table = np.tile([[1.0, 2.0], [2.0, 1.0], [np.inf, np.inf]], 4)  # equal sums, different columns
    labels = equal_columns(table)
    assert len(set(labels[::2])) == len(set(labels[1::2])) == 1
    assert labels[0] != labels[1]
