"""The Learn page: short lessons on fixed contracts, and a glossary."""

from typing import Any

from dash import html

from dashboard.components import attributes, page_head
from dashboard.page import Page
from dashboard.pages.learn import calls, clocks, glossary, hedging, jumps, steps, tails, windows

LESSONS = (
    clocks.WHY_A_WINDOW,
    clocks.TWO_CLOCKS,
    windows.LESSON,
    hedging.LESSON,
    tails.LESSON,
    steps.LESSON,
    jumps.LESSON,
    calls.LESSON,
)

_LEDE = (
    "A barrier option is cancelled, or comes alive, the moment the price touches a level. "
    "A Parisian option waits: the price must stay beyond that level for a set time, the window."
)


def layout() -> list[Any]:
    links = [
        html.A(f"{number}. {lesson.topic}", href=f"#{lesson.name}", className="button")
        for number, lesson in enumerate(LESSONS, 1)
    ]
    contents = html.Div(
        [*links, html.A("Glossary", href="#glossary", className="button")],
        className="lesson-links",
        role="navigation",
        **attributes(aria_label="Lessons"),
    )
    return [
        page_head("What is a Parisian option?", _LEDE),
        contents,
        *(lesson.layout(number) for number, lesson in enumerate(LESSONS, 1)),
        glossary.layout(),
    ]


_CHOICES = [choice for lesson in LESSONS for choice in (*lesson.sliders, lesson.guess)]
page = Page(
    path="/learn",
    title="Learn",
    layout=layout,
    choices=_CHOICES,
    panel=False,
    remembers=True,
    control_props=clocks.question_props,
)

for _lesson in LESSONS:
    _lesson.add_views(page)
