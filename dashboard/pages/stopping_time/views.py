"""The page's layout and views."""

from typing import Any

import numpy as np
from dash import Output, html

from dashboard.components import (
    columns,
    figure_card,
    figure_output,
    page_head,
    stage,
    stat,
    stats,
    status,
    toolbar,
)
from dashboard.components.words import chance_note, median_note, percent, roughly
from dashboard.figures import parts as fig
from dashboard.page import Page, Props, Updates, View
from dashboard.pages.stopping_time import law_figures as figures
from dashboard.pages.stopping_time import standard_figures
from dashboard.pages.stopping_time.subject import (
    MOTION,
    SIDES,
    SPAN,
    START,
    WINDOWS,
    Subject,
    is_standard,
)
from pricing import (
    CalculationError,
    Floats,
    UnsupportedError,
    analytics,
    race,
    recursion_terms,
    standard_law,
    standard_tail,
    tail_rate,
)
from pricing.words import level

_NO_FIGURE = (UnsupportedError, CalculationError)
_NO_CHANCE = 1e-10
_OF_THOSE = "Of the paths that trigger"


def layout() -> list[Any]:
    lede = "When does the trigger come? See its risk-neutral law, or the papers' standard one."
    controls = toolbar(
        MOTION.control(),
        html.Div(SPAN.control(), id="span-holder"),
        html.Div([SIDES.control(), START.control()], id="standard-holder", hidden=True),
    )
    numbers = stats(
        stat("Chance of a trigger", "time-chance"),
        stat("Median time", "time-median", _OF_THOSE),
        stat("Atom", "time-atom", colour=fig.TRIGGER),
    )
    races = columns(
        figure_card("race-density", "The race: density"),
        figure_card("race-chance", "The race: the score"),
    )
    checks = columns(
        figure_card("time-histogram", "Checked by simulation"),
        figure_card("time-sides", "One side against two"),
    )
    return [
        page_head("Stopping time", lede),
        stage(
            html.Div([controls, numbers, status("law")], className="card", id="time-head"),
            columns(
                figure_card("time-density", "Density"), figure_card("time-survival", "Survival")
            ),
        ),
        html.Div(races, id="race-holder", hidden=True),
        html.Div(checks, id="histogram-holder"),
        html.Header(
            [html.H2("Tails and terms"), html.P(id="standard-lede", className="muted")],
            id="time-tails",
            className="section-head",
        ),
        columns(
            figure_card("tail-exponential", "An exponential tail"),
            figure_card("tail-power", "A power tail"),
        ),
        figure_card("recursion-terms", "The recursion of Dassios and Lim"),
    ]


page = Page(
    path="/stopping-time",
    title="Stopping time",
    layout=layout,
    choices=(MOTION, SPAN, SIDES, START),
)


@page.view(
    *("time-chance", "time-chance-note", "time-median", "time-median-note"),
    *("time-atom", "time-atom-note"),
    *map(figure_output, ("time-density", "time-survival")),
    *(Output(f"{name}-holder", "hidden") for name in ("span", "histogram", "standard", "race")),
)
def law(view: View) -> Updates:
    subject = Subject.of(view)
    discrete = subject.option.observations is not None
    return _with_picture_terms(view, (_counted if discrete else _continuous)(view, subject)) | {
        "span-holder": Props(hidden=is_standard(view) or discrete),
        "histogram-holder": Props(hidden=discrete),
        "standard-holder": Props(hidden=not is_standard(view)),
        "race-holder": Props(hidden=not _has_race(subject)),
    }


def _with_picture_terms(view: View, updates: Updates) -> Updates:
    """Caption downloads of standard Brownian motion with its own terms, not the contract's."""
    if not is_standard(view):
        return updates
    terms = {"terms": f"Standard Brownian motion from {view[START]:g}, with a window of 1."}
    return {id: new | terms if type(new) is dict else new for id, new in updates.items()}


def _has_race(subject: Subject) -> bool:
    trigger = subject.option.trigger
    from_today = subject.option.observations is None and not trigger.watch_from
    return from_today and any(clock.counts == "touch" for clock in trigger.clocks)


def _continuous(view: View, subject: Subject) -> Updates:
    found, line = subject.law(view, subject.option), subject.line
    atoms = figures.atoms_shown(found, line)
    left = line.at_deadline(found.times, found.survival)
    median = None
    if 1 - left > _NO_CHANCE:  # As on the Price page, the median is over the paths that trigger.
        median = analytics.median_time(found.times, (found.survival - left) / (1 - left))
    return {
        "time-chance": percent(1 - left),
        "time-chance-note": line.by_deadline.capitalize(),
        "time-median": "Never" if median is None else line.roughly(median).capitalize(),
        "time-median-note": _OF_THOSE,
        "time-density": figures.density_figure(found, line),
        "time-survival": figures.survival_figure(found, line),
        "time-atom": percent(atoms[0][1]) if atoms else "None",
        "time-atom-note": line.when(atoms[0][0]).capitalize()
        if atoms
        else "No instant has a chance of its own",
    }


def _counted(view: View, subject: Subject) -> Updates:
    option, market, line = subject.option, subject.market, subject.line
    found, trigger = view.fixing_law(option, market), option.trigger
    late = trigger.watch_from or trigger.trigger_from or option.paid_from
    alone = trigger.needs_fixings() or trigger.recent or late
    watched = (
        None if alone or market.model.needs_fixings else subject.exact_law(view, subject.watched)
    )
    return {
        "time-chance": percent(found.chance),
        "time-chance-note": chance_note(found.error),
        "time-median": roughly(found.median),
        "time-median-note": median_note(_OF_THOSE, found),
        "time-density": figures.fixings_figure(found, analytics.is_simulated(option, market), line),
        "time-survival": figures.fixings_survival_figure(found, watched, line),
        "time-atom": "Each fixing",
        "time-atom-note": "Nothing can happen between them",
    }


@page.view(*map(figure_output, ("race-density", "race-chance")))
def races(view: View) -> Updates:
    subject = Subject.of(view)
    density = chance = fig.message("A race needs a touch level and a continuous clock from today.")
    if _has_race(subject):
        option, market = subject.option, subject.market
        times = subject.times(option)
        seconds = analytics.estimate_law_seconds(option, market, times)
        try:
            found = view.run(seconds, race, option, market, times)
            density, chance = figures.race_figures(found, subject.line)
        except _NO_FIGURE as reason:
            density = chance = fig.message(str(reason))
    return {"race-density": density, "race-chance": chance}


@page.view(figure_output("time-histogram"), slow=True)
def simulated(view: View) -> Updates:
    subject = Subject.of(view)
    option, market, horizon = subject.option, subject.market, subject.line.horizon
    if option.observations is not None:
        return {"time-histogram": fig.message("This check is for a continuous clock.")}
    try:
        paths, seconds = analytics.affordable_paths(option, market, horizon)
        found = view.run(seconds, analytics.histogram, option, market, horizon, paths)
    except _NO_FIGURE as reason:
        return {"time-histogram": fig.message(str(reason))}
    return _with_picture_terms(
        view, {"time-histogram": figures.histogram_figure(found, subject.line)}
    )


@page.view(figure_output("time-sides"), slow=True)
def sides(view: View) -> Updates:
    subject = Subject.of(view)
    if subject.market.model.needs_fixings:
        reason = f"This needs a continuous clock, and {view.market.model.title} has only fixings."
        return {"time-sides": fig.message(reason)}
    if is_standard(view):
        barrier = "the barrier"
        pair = [analytics.brownian_trade(two, view[START], WINDOWS)[0] for two in (False, True)]
    else:
        barrier = level(subject.option.trigger.barrier)
        pair = [*analytics.one_and_two_sided(subject.option)]
    try:
        one, two = (subject.law(view, option) for option in pair)
    except _NO_FIGURE as reason:
        return {"time-sides": fig.message(str(reason))}
    return _with_picture_terms(
        view, {"time-sides": figures.sides_figure(one, two, barrier, subject.line)}
    )


@page.view(
    "standard-lede",
    *map(figure_output, ("tail-exponential", "tail-power", "recursion-terms")),
    uses=[MOTION, SIDES, START],
)
def tails(view: View) -> Updates:
    start, two_sided = (view[START], view[SIDES] == "two") if is_standard(view) else (0.0, True)

    def laws(times: Floats, tail: bool) -> tuple[Any, Any, Any]:
        one, two = (standard_law(times, two_sided=both, start=start) for both in (False, True))
        return one, two, standard_tail(times[times > 0], two_sided=tail, start=start)

    first = np.array([0.0, 1 - 1e-9])
    times = np.append(first, 1 + 17 * np.linspace(0, 1, 120) ** 2)
    long_times = np.concatenate([[0.5, first[1], 1.0], 1 + np.geomspace(0.01, 999, 100)])
    early = 1 + 9 * np.linspace(0, 1, 300)[1:] ** 1.5
    where = f"{abs(start):g} √window from the barrier" if start else "on the barrier"
    return {
        "standard-lede": f"Not the contract, but standard Brownian motion that starts {where}.",
        "tail-exponential": standard_figures.exponential_tail_figure(
            *laws(times, tail=True), tail_rate()
        ),
        "tail-power": standard_figures.power_tail_figure(*laws(long_times, tail=False)),
        "recursion-terms": standard_figures.terms_figure(
            standard_law(early, two_sided=two_sided, start=start),
            recursion_terms(early, 4, two_sided=two_sided, start=start),
            two_sided,
        ),
    }
