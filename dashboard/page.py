"""A page: a layout, the choices that are its own, and the views that fill it."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, ParamSpec, TypeVar

import numpy as np
from dash import Dash, Output, dcc

from dashboard.choices import PageChoice
from dashboard.server import gated
from dashboard.state.contract import Contract
from dashboard.state.instruments import OPTION, Instrument
from pricing import (
    Estimator,
    Greeks,
    InvalidInputError,
    Market,
    Method,
    Option,
    Quote,
    estimate_greeks_seconds,
    estimate_seconds,
    greeks,
    method_within,
    price,
)
from pricing.analytics import FixingLaw, estimate_law_seconds, fixing_law

T = TypeVar("T")
P = ParamSpec("P")
F = TypeVar("F", bound="ViewFunction")

Updates = dict[str, Any]
"""New content by element id: a figure, `Props`, or children."""

CONTRACT = "contract"
"""Among the things that a view `uses`: the control panel and the pin."""

FOLLOWING_SECONDS = 0.6
"""The longest estimate of work that is still done while a slider moves."""

SKETCH_SECONDS = 0.15
"""The work for a first answer, which follows a slider and is refined on release."""

_CROWDED_SKETCH_SECONDS, _CROWDED_SECONDS = 0.03, 0.5
"""The most that a crowded server plans for a sketch, and for any other piece of work."""

SHARE_OF_LIMIT = 0.7
"""How much of the server's limit one piece of work is planned to take, as a view may do several."""


class Props(dict[str, Any]):
    """Properties to set on a component, where its children are not what changes."""


@dataclass(frozen=True)
class View:
    """The checked state of the controls, as a view's function receives it."""

    contract: Contract
    pinned: Contract | None = None
    chosen: Mapping[str, Any] = field(default_factory=dict)
    step: int = 0
    gate: Callable[..., Any] = gated
    limit: float = math.inf
    """The most seconds of work that the server gives one request."""
    crowded: bool = False
    """Whether other visitors are waiting, so that this one should settle for less."""
    problems: Mapping[str, str] = field(default_factory=dict)
    """What is wrong with each of the page's own choices that has no value."""

    @property
    def option(self) -> Option:
        return self.contract.option

    @property
    def market(self) -> Market:
        return self.contract.market

    @cached_property
    def record(self) -> Mapping[str, Any]:
        return self.contract.record

    def __getitem__(self, choice: PageChoice[T]) -> T:
        """The choice's value. If its text is wrong, the view stops with the reason."""
        if choice.key in self.problems:
            raise InvalidInputError(choice.key, self.problems[choice.key])
        return self.chosen[choice.key]

    @property
    def all_chosen(self) -> Mapping[str, Any]:
        """The value of every choice, for a view that needs them all."""
        for key, problem in self.problems.items():
            raise InvalidInputError(key, problem)
        return self.chosen

    def budget(self, seconds: float) -> float:
        """The time to plan for: `seconds`, or less if the server is crowded or would refuse it."""
        if self.crowded:
            sketch = seconds <= SKETCH_SECONDS
            seconds = min(seconds, _CROWDED_SKETCH_SECONDS if sketch else _CROWDED_SECONDS)
        return min(seconds, self._most_seconds)

    @property
    def _most_seconds(self) -> float:
        return SHARE_OF_LIMIT * self.limit

    def plan(
        self, seconds: float, estimate: Estimator, option: Option, market: Market
    ) -> tuple[str | Method, float]:
        """The best method that fits the `budget` for `seconds`, or the quickest, and its cost."""
        patience = min(FOLLOWING_SECONDS, self._most_seconds)
        return method_within(self.budget(seconds), estimate, option, market, patience)

    def run(self, seconds: float, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Do work of about `seconds` of CPU, if the server and the view's speed allow it."""
        return self.gate(seconds, partial(work, *args, **kwargs))

    def run_first(self, seconds: float, work: Callable[..., T], /, *args: Any) -> T:
        """The same for the headline number, which a busy server puts before all else."""
        return self.gate(seconds, partial(work, *args), True)

    def expect(self, seconds: float, urgent: bool = False) -> None:
        """Say that about this much work follows in small pieces, so that it waits its turn."""
        self.gate(seconds, lambda: None, urgent)

    def price(self, option: Option, market: Market, method: str | Method = "auto") -> Quote:
        return self.run(estimate_seconds(option, market, method), price, option, market, method)

    def price_within(self, seconds: float, option: Option, market: Market) -> Quote:
        """By the best method that fits in `seconds`, or else by the quickest."""
        method, cost = self.plan(seconds, estimate_seconds, option, market)
        return self.run(cost, price, option, market, method)

    def greeks_within(
        self, seconds: float, option: Option, market: Market, only: Collection[str] | None = None
    ) -> Greeks:
        estimate = partial(estimate_greeks_seconds, only=only)
        method, cost = self.plan(seconds, estimate, option, market)
        return self.run(cost, greeks, option, market, method, only)

    def fixing_law(self, option: Option, market: Market) -> FixingLaw:
        seconds = estimate_law_seconds(option, market, np.array([option.maturity]))
        return self.run(seconds, fixing_law, option, market)


ViewFunction = Callable[[View], Updates | None]
Register = Callable[[Dash], None]


@dataclass(frozen=True)
class ViewSpec:
    function: ViewFunction
    outputs: Sequence[Output] = ()
    slow: bool = False
    steps: int | Callable[[View], int] = 1
    uses: Sequence[PageChoice[Any] | str] | None = None

    def steps_for(self, view: View) -> int:
        return self.steps if isinstance(self.steps, int) else self.steps(view)


@dataclass(kw_only=True)
class Page:
    """`panel` says whether the controls of its `instrument` stand beside it.

    `stores` are put in the frame around the pages, so they keep their data while another is shown.
    """

    path: str
    title: str
    layout: Callable[[], Any]
    choices: Sequence[PageChoice[Any]] = ()
    panel: bool = True
    instrument: Instrument = OPTION
    remembers: bool = False
    """Whether its choices are still there when the reader comes back by the menu."""
    stores: Sequence[dcc.Store] = ()
    control_props: Callable[[Mapping[str, Any]], dict[str, dict[str, Any]]] | None = None
    """Further props of its controls, by id, where they depend on the values of all its choices."""
    views: dict[str, ViewSpec] = field(default_factory=dict, init=False)
    registers: list[Register] = field(default_factory=list, init=False)

    @property
    def id(self) -> str:
        return "page-" + (self.path.strip("/").replace("/", "-") or "home")

    def view(
        self,
        *outputs: Output | str,
        slow: bool = False,
        steps: int | Callable[[View], int] = 1,
        uses: Sequence[PageChoice[Any] | str] | None = None,
        name: str | None = None,
    ) -> Callable[[F], F]:
        """Add a view, which becomes a Dash callback. An id among `outputs` means its children.

        It runs when something that it `uses` has changed (by default, anything) and one of its
        `outputs` is on the screen. With no `outputs` it always runs, and writes by `set_props`.
        A fast view follows the sliders, and a slow one starts on release. So do a view's further
        `steps`, which show results as they come, and end early if it returns None.
        """
        declared = [Output(each, "children") if isinstance(each, str) else each for each in outputs]

        def add(function: F) -> F:
            self.views[name or function.__name__] = ViewSpec(function, declared, slow, steps, uses)
            return function

        return add

    def callbacks(self, register: Register) -> Register:
        """Add a function that gives the app this page's ordinary Dash callbacks."""
        self.registers.append(register)
        return register
