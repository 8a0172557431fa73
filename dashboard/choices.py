"""A page's own choices. Each is a key of the link, a control, and a check of what comes back."""

import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Generic, TypeVar

from dash import Input, html

from dashboard.components import controls
from dashboard.components.controls import PropsById
from pricing import InvalidInputError
from pricing.book import parse_amount

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class PageChoice(ABC, Generic[T]):
    key: str
    label: str
    linked: ClassVar[bool] = True
    """Whether the link holds this choice."""
    is_in_prices: ClassVar[bool] = False
    """Whether the value suits only one scale of prices, so that loading a preset clears it."""

    @property
    @abstractmethod
    def default_text(self) -> str: ...

    @abstractmethod
    def read(self, text: str) -> T:
        """Return the value that `text` stands for, or raise `InvalidInputError`."""

    @abstractmethod
    def control(self) -> html.Div: ...

    def spelled_out(self, text: str) -> dict[str, str]:
        """New text for this control and for others, where `text` says several things at once."""
        return {}

    def inputs(self) -> list[Input]:
        """Return the props of the control that the reader changes."""
        return controls.choice_inputs(self.key)

    def props(self, text: str, problem: str) -> PropsById:
        """Return the props with which the control shows `text` and the message `problem`."""
        return controls.choice_props(self.key, text, controls.problem(problem))

    def _refusal(self, text: str, remedy: str) -> InvalidInputError:
        found = reprlib.repr(text) if text.strip() else "empty"
        return InvalidInputError(self.key, f"{self.label.rstrip('?')} is {found}. {remedy}")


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
        return controls.choice_control(self.key, self.label, self.options, self.menu)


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
        return controls.switch_control(self.key, self.label)

    def props(self, text: str, problem: str) -> PropsById:
        return controls.choice_props(self.key, ["1"] * (text == "1"), controls.problem(problem))


class NoControl:
    """A mixin for a choice that has no control, because a link, a button or a script sets it."""

    def inputs(self) -> list[Input]:
        return []

    def props(self, text: str, problem: str) -> PropsById:
        return {}


@dataclass(frozen=True, eq=False)
class Flag(NoControl, Toggle):
    """A toggle that only a link sets."""


@dataclass(frozen=True, eq=False)
class Number(PageChoice[Any]):
    """A number from `low` to `high`: an int if `whole`, else a float. Its slider moves by `step`.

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
            value = parse_amount(text.strip().removesuffix(self.unit[:1] * ("%" in self.unit)))
        except InvalidInputError:
            value = math.nan
        if not self.low <= value <= self.high or (self.whole and not value.is_integer()):
            kind = "a whole number" if self.whole else "a number"
            raise self._refusal(text, f"Give {kind} from {self.low:,.15g} to {self.high:,.15g}.")
        return int(value) if self.whole else value

    def control(self) -> html.Div:
        return controls.number_control(self.key, self.label, self.help, self.slider)

    def inputs(self) -> list[Input]:
        return controls.number_inputs(self.key, self.slider)

    def props(self, text: str, problem: str) -> PropsById:
        shown = controls.number_props(self.key, text, self.unit, controls.problem(problem))
        if self.slider:
            place = {} if problem or not text.strip() else {"value": self.read(text)}
            scale = {"min": self.low, "max": self.high, "step": self.step}
            shown[f"slider-{self.key}"] = scale | place
        return shown
