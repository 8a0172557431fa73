"""The form of a lesson: a scene, live figures, a question to predict, and its answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from dashboard.choices import Choice, Number
from dashboard.components import figure_card, figure_output, page_link, status, toolbar
from dashboard.figures.parts import Figure
from dashboard.page import Page, Props, Updates, View
from dashboard.state.contract import Contract
from dashboard.state.link import query_of
from pricing import with_terms
from pricing.book import DAYS_PER_YEAR

_UNANSWERED, _TELL = "", "tell"


def years(days: Any) -> Any:
    return days / DAYS_PER_YEAR


def days(count: float) -> str:
    return f"{count:g} day" + ("" if count == 1 else "s")


def slider(key: str, label: str, default: int, low: int, high: int, unit: str = "") -> Number:
    return Number(key, label, default=default, low=low, high=high, whole=True, unit=unit)


@dataclass(frozen=True, eq=False)
class Guess(Choice):
    """A prediction. It starts with none of its buttons pressed."""

    @classmethod
    def of(cls, name: str, question: str, **options: str) -> "Guess":
        return cls(f"guess_{name}", question, {**options, _TELL: "Just tell me"})

    @property
    def default_text(self) -> str:
        return _UNANSWERED

    def read(self, text: str) -> str:
        return text if text == _UNANSWERED else super().read(text)


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    draw: Callable[[View], Figure]
    slow: bool = False


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """A `scene`, charts with their sliders, and a `guess` whose correct option is `right`.

    `answer` returns paragraphs about the question as it was put, wherever the sliders are now.
    `further` is a link to where the idea can be explored: its words, its page and its contract.
    """

    name: str
    topic: str
    title: str
    scene: str
    charts: Sequence[Chart]
    sliders: Sequence[Number]
    guess: Guess
    right: str
    answer: Callable[[View], Sequence[str]]
    further: tuple[str, str, Contract]

    def layout(self, number: int) -> html.Section:
        head = [html.P(f"Lesson {number}", className="lesson-number"), html.H2(self.title)]
        figures = [figure_card(f"{chart.name}-figure", chart.title) for chart in self.charts]
        controls = toolbar(*(slider.control() for slider in self.sliders))
        more = [*figures[1:], *(status(chart.name) for chart in self.charts)]
        question = [html.P("Predict", className="lesson-number"), self.guess.control()]
        parts = [
            html.Header([*head, html.P(self.scene)]),
            figures[0],
            controls,
            html.Div(question, className="lesson-question"),
            html.Div(id=f"{self.name}-answer", className="lesson-answer", role="status"),
            html.Div(more, className="lesson-more"),
        ]
        return html.Section(parts, id=self.name, className="card lesson")

    def add_views(self, page: Page) -> None:
        for chart in self.charts:
            uses = [*self.sliders, self.guess]
            output = figure_output(f"{chart.name}-figure")
            page.view(output, name=chart.name, uses=uses, slow=chart.slow)(self._drawing(chart))
        answer = f"{self.name}-answer"
        page.view(answer, name=f"{self.name}_answer", uses=[self.guess])(self._answered)

    def _drawing(self, chart: Chart) -> Callable[[View], Updates]:
        def draw(view: View) -> Updates:
            figure = chart.draw(view)
            figure["layout"]["dragmode"] = False
            settings = ", ".join(f"{s.label}: {view[s]} {s.unit}".strip() for s in self.sliders)
            return {f"{chart.name}-figure": figure | {"terms": f"{self.scene} {settings}."}}

        return draw

    def _answered(self, view: View) -> Updates:
        guess = view[self.guess]
        if guess == _UNANSWERED:
            return {f"{self.name}-answer": Props(children=None)}
        judged, tone = ("Right", "good") if guess == self.right else ("Not quite", "warn")
        badge = [] if guess == _TELL else [html.Span(judged, className=f"badge {tone}")]
        right = self.guess.options[self.right].lower()
        words, path, contract = self.further
        return {
            f"{self.name}-answer": [
                html.P([*badge, html.Strong(f"Answer: {right}.")]),
                *map(html.P, self.answer(view)),
                page_link(words, path, query_of(contract)),
            ]
        }


def value_of(view: View, contract: Contract, **terms: Any) -> Any:
    """The price of `contract` with some terms changed."""
    return view.price(*with_terms(contract.option, contract.market, **terms)).value
