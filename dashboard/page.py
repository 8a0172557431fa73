"""A page: a layout, the choices that are its own, and the views that fill it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ParamSpec, TypeVar

from dash import Dash

from dashboard.choices import PageChoice
from dashboard.contract import Contract
from dashboard.server import gated
from pricing import Market, Method, Option, Quote, estimate_seconds, price

T = TypeVar("T")
P = ParamSpec("P")

Updates = dict[str, Any]
"""New content by element id: a figure, `Props`, or children."""

CONTRACT = "contract"
"""Among the things that a view `uses`: the control panel and the pin."""

FOLLOWING_SECONDS = 0.6
"""The longest estimate of work that is still done while a slider moves."""


class Props(dict[str, Any]):
    """Properties to set on a component, where its children are not what changes."""


class TooSlowToFollow(Exception):
    """A fast view needs too long for its lane, so the browser is to ask again in a slower one."""


@dataclass(frozen=True)
class View:
    """The checked state of the controls, as a view's function receives it."""

    contract: Contract
    pinned: Contract | None = None
    chosen: Mapping[str, Any] = field(default_factory=dict)
    step: int = 0
    gate: Callable[[float, Callable[[], Any]], Any] = gated

    @property
    def option(self) -> Option:
        return self.contract.option

    @property
    def market(self) -> Market:
        return self.contract.market

    @property
    def record(self) -> Mapping[str, Any]:
        return self.contract.record

    def __getitem__(self, choice: PageChoice[T]) -> T:
        return self.chosen[choice.key]

    def run(self, seconds: float, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Do work of about `seconds` of CPU, if the server and the view's speed allow it."""
        return self.gate(seconds, partial(work, *args, **kwargs))

    def price(self, option: Option, market: Market, method: str | Method = "auto") -> Quote:
        return self.run(estimate_seconds(option, market, method), price, option, market, method)


ViewFunction = Callable[[View], Updates | None]
Register = Callable[[Dash], None]


@dataclass(frozen=True)
class ViewSpec:
    function: ViewFunction
    slow: bool = False
    steps: int = 1
    uses: Sequence[PageChoice[Any] | str] | None = None


@dataclass(kw_only=True)
class Page:
    """`panel` says whether the contract's controls stand beside it."""

    path: str
    title: str
    layout: Callable[[], Any]
    choices: Sequence[PageChoice[Any]] = ()
    panel: bool = True
    views: dict[str, ViewSpec] = field(default_factory=dict, init=False)
    registers: list[Register] = field(default_factory=list, init=False)

    def view(
        self,
        *,
        slow: bool = False,
        steps: int = 1,
        uses: Sequence[PageChoice[Any] | str] | None = None,
        name: str | None = None,
    ) -> Callable[[ViewFunction], ViewFunction]:
        """Add a view. A fast one follows the sliders; a slow one starts on release.

        It is called `steps` times or until it returns None, so that results show as they come,
        and starts again when something that it `uses` has changed (by default, anything).
        """

        def add(function: ViewFunction) -> ViewFunction:
            self.views[name or function.__name__] = ViewSpec(function, slow, steps, uses)
            return function

        return add

    def callbacks(self, register: Register) -> Register:
        """Add a function that gives the app this page's ordinary Dash callbacks."""
        self.registers.append(register)
        return register
