"""A page's own choices. Each is a key of the link, a control, and a check of what comes back."""

import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Generic, TypeVar

from dash import html

from dashboard import markup
from pricing import InvalidInputError

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class PageChoice(ABC, Generic[T]):
    key: str
    label: str

    @property
    @abstractmethod
    def default_text(self) -> str: ...

    @abstractmethod
    def read(self, text: str) -> T:
        """The value that `text` stands for, or `InvalidInputError`."""

    @abstractmethod
    def control(self) -> html.Div: ...

    def shown(self, value: T) -> dict[str, Any]:
        """What the control displays besides its text."""
        return {}

    def _refusal(self, text: str, remedy: str) -> InvalidInputError:
        found = reprlib.repr(text) if text.strip() else "empty"
        return InvalidInputError(self.key, f"{self.key} is {found}. {remedy}")


@dataclass(frozen=True, eq=False)
class Choice(PageChoice[str]):
    """One of `options` (value to label), as buttons or a menu. The first is the default."""

    options: Mapping[str, str]
    default: str | None = None
    menu: bool = False

    @property
    def default_text(self) -> str:
        return self.default or next(iter(self.options))

    def read(self, text: str) -> str:
        if text not in self.options:
            raise self._refusal(text, f"Choose one of {', '.join(self.options)}.")
        return text

    def control(self) -> html.Div:
        build = markup.menu_control if self.menu else markup.buttons_control
        return build(self.key, self.label, self.options)


@dataclass(frozen=True, eq=False)
class Toggle(PageChoice[bool]):
    default: bool = False

    @property
    def default_text(self) -> str:
        return str(int(self.default))

    def read(self, text: str) -> bool:
        if text not in ("0", "1"):
            raise self._refusal(text, "Give 1 for on or 0 for off.")
        return text == "1"

    def control(self) -> html.Div:
        return markup.switch_control(self.key, self.label)


@dataclass(frozen=True, eq=False)
class Number(PageChoice[Any]):
    """A number from `low` to `high`: an int if `whole`, else a float. `step` is its slider's.

    With no `default` it may be left empty, and is then None.
    """

    _: KW_ONLY
    default: float | None
    low: float
    high: float
    step: float = 1
    whole: bool = False
    unit: str = ""
    help: str = ""
    slider: bool = True

    @property
    def default_text(self) -> str:
        return "" if self.default is None else f"{self.default:.15g}"

    def read(self, text: str) -> Any:
        if self.default is None and not text.strip():
            return None
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not self.low <= value <= self.high or (self.whole and not value.is_integer()):
            kind = "a whole number" if self.whole else "a number"
            raise self._refusal(text, f"Give {kind} from {self.low:,.15g} to {self.high:,.15g}.")
        return int(value) if self.whole else value

    def control(self) -> html.Div:
        return markup.number_control(self.key, self.label, help=self.help, slider=self.slider)

    def shown(self, value: Any) -> dict[str, Any]:
        scale = {"min": self.low, "max": self.high, "step": self.step}
        return {"reading": self.unit, "slider": scale | {"value": value, "suffix": ""}}
