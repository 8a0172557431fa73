"""What one request may ask of the server."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from pricing import InvalidInputError
from pricing.book import Limits

_CELLS_A_ROW = 40
_UNPACKED_TIMES = 10


@dataclass(frozen=True)
class Allowance:
    """`gate(seconds, work)` does work of about that much CPU, or refuses while it is busy."""

    seconds: float = 5.0
    rows: int = 20_000
    body_bytes: int = 5_000_000
    gate: Callable[[float, Callable[[], Any]], Any] = lambda _, work: work()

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
        """The request's body. One that is too long is refused without being read to its end."""
        body = b""
        if (request.content_length or 0) <= self.body_bytes:
            request.max_content_length = self.body_bytes + 1  # for a body of unstated length
            body = request.get_data(cache=False)
        if max(len(body), request.content_length or 0) > self.body_bytes:
            raise RequestEntityTooLarge
        return body

    def run(self, seconds: float, work: Callable[[], Any]) -> Any:
        self.check(seconds)
        return self.gate(seconds, work)

    def check(self, seconds: float) -> None:
        if seconds > self.seconds:
            raise InvalidInputError(
                "work",
                f"This needs more than the {self.seconds:g} s of work that the server gives one "
                "request. Ask for fewer trades, lighter settings or no Greeks, or use the "
                "parisian command.",
            )
