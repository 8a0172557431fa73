"""A price with its error."""

from dataclasses import dataclass

from pricing.arrays import Numbers


@dataclass(frozen=True)
class Quote:
    """A price in the spot's currency: a float, or an array of the inputs' broadcast shape.

    `error` is the 95% half-width for a simulation, the method's own estimate of its absolute error
    otherwise, and None for a rule of thumb. `seconds` is the time that the calculation took.
    """

    value: Numbers
    error: Numbers | None
    method: str
    seconds: float
    notes: tuple[str, ...] = ()
