"""The methods that work window by window in time, with no Laplace inversion."""

from pricing.methods.renewal.asymptotic import Asymptotic
from pricing.methods.renewal.moving_window import MovingWindow
from pricing.methods.renewal.recursion import Recursion

__all__ = ["Asymptotic", "MovingWindow", "Recursion"]
