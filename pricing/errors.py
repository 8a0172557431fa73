"""The three ways in which a request for a price can end without one, and a warning."""

from typing import ClassVar


class PricingError(Exception):
    """Base of the package's errors. `status` is the word that a book or the API reports."""

    status: ClassVar[str]


class InvalidInputError(PricingError, ValueError):
    """An input is missing, malformed or out of range. `field` is its name in the trade record."""

    status = "invalid"

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return self.message


class UnsupportedError(PricingError):
    """The trade is valid, but this method does not price it."""

    status = "unsupported"


class CalculationError(PricingError, ArithmeticError):
    """The method applies, but its calculation gave no answer that can be trusted."""

    status = "failed"


class InputWarning(UserWarning):
    """An input is priced as it stands, but was probably meant as something else."""
