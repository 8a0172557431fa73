"""Complex functions that are several times faster than SciPy's or NumPy's on large arrays."""

from functools import cache
from typing import Any

import numpy as np
from scipy.special import erfcx

from pricing.numerics.arrays import Floats

_SIDE = 6  # the polynomial's 36 coefficients form a square: see `erfcx_right`
_TERMS = _SIDE * _SIDE
_L = float(np.sqrt(_TERMS / np.sqrt(2)))
_WORTHWHILE = 400  # On arrays smaller than this, the calls into NumPy cost more than they save.
_ROOT_PI = float(np.sqrt(np.pi))


@cache
def _coefficients() -> Floats:
    """The cosine coefficients of 2(L² + t²)e^(-t²) in the angle 2·atan(t/L)."""
    count = 4 * _TERMS
    angle = (np.arange(count) + 0.5) * np.pi / count
    t = _L * np.tan(angle / 2)
    cosines = np.cos(np.arange(1, _TERMS + 1)[:, None] * angle)
    return (cosines @ (2 * (_L * _L + t * t) * np.exp(-t * t)) / count).reshape(_SIDE, _SIDE)


def erfcx_right(z: Any) -> Any:
    """e^(z²) erfc(z) for Re z ≥ 0, to about 1e-14 of its size.

    Weideman (1994) writes it as a polynomial in Z = (L - z)/(L + z), which maps the half-plane to
    the unit disc. Whole arrays go through it with no branch, where SciPy takes a number at a time.
    """
    if z.size < _WORTHWHILE or z.dtype.kind != "c":
        return erfcx(z)
    inverse = 1 / (_L + z.ravel())
    disc = 2 * _L * inverse - 1
    powers = np.empty((_SIDE, z.size), dtype=complex)
    powers[0], powers[1] = 1.0, disc
    for n in range(2, _SIDE):
        np.multiply(powers[n - 1], disc, out=powers[n])
    # One real matrix product gives six short polynomials, which are the coefficients of one in Z⁶.
    blocks = (_coefficients() @ powers.view(float)).view(complex)
    stride, total = powers[-1] * disc, blocks[-1]
    for block in blocks[-2::-1]:
        total *= stride
        total += block
    return ((total * inverse + 1 / _ROOT_PI) * inverse).reshape(z.shape)


def exp_parts(real: Floats, imaginary: Floats) -> Any:
    """e^(real + i·imaginary), from the tangent of half the angle, which NumPy vectorises."""
    if real.size < _WORTHWHILE:
        return np.exp(real + 1j * imaginary)
    tangent = np.tan(0.5 * imaginary)
    square = tangent * tangent
    modulus = np.exp(real) / (1 + square)
    result = np.empty(modulus.shape, dtype=complex)
    np.multiply(modulus, 1 - square, out=result.real)
    np.multiply(modulus, tangent + tangent, out=result.imag)
    return result


def exp_complex(z: Any) -> Any:
    """e^z, for real or complex z."""
    small = z.size < _WORTHWHILE or z.dtype.kind != "c"
    return np.exp(z) if small else exp_parts(z.real.copy(), z.imag)
