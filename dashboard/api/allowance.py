"""What one request may ask of the server."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from dashboard.api.http import read_body
from pricing import InvalidInputError
from pricing.book import Limits

T = TypeVar("T")

_CELLS_A_ROW = 40
_UNPACKED_TIMES = 10


@dataclass(frozen=True)
class Allowance:
    """The CPU seconds, the rows and the bytes of body that one request may use.

    `schedule(seconds, work)` runs work that needs about that much CPU, or refuses if the server is
    busy.
    """

    seconds: float = 5.0
    rows: int = 20_000
    body_bytes: int = 5_000_000
    schedule: Callable[[float, Callable[[], Any]], Any] = lambda _, work: work()

    @property
    def limits(self) -> Limits:
        unpacked = _UNPACKED_TIMES * self.body_bytes
        return Limits(self.rows, _CELLS_A_ROW * self.rows, unpacked, 2 * self.seconds)

    @property
    def too_large(self) -> str:
        return (
            f"The limit is {self.body_bytes / 1e6:.3g} MB. "
            "Split the book, or price it with the parisian command."
        )

    def body(self) -> bytes:
        return read_body(self.body_bytes, self.too_large)

    def run(self, seconds: float, work: Callable[[], T]) -> T:
        self.check(seconds)
        return cast(T, self.schedule(seconds, work))

    def check(self, seconds: float) -> None:
        if seconds > self.seconds:
            raise InvalidInputError(
                "work",
                f"This needs more than the {self.seconds:g} s of work that the server gives one "
                "request. Ask for fewer trades, lighter settings or no Greeks, or use the "
                "parisian command.",
            )
