"""Figures of the standard law: its two tails and the recursion's terms."""

import numpy as np

from dashboard.figures import parts as fig
from dashboard.pages.stopping_time.law_figures import ONE_SIDED, TWO_SIDED
from pricing import Floats, StandardLaw

_FLOOR = -7
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"


def exponential_tail_figure(
    one: StandardLaw, two: StandardLaw, tail: StandardLaw, rate: float
) -> fig.Figure:
    summary = (
        "The two-sided survival joins the dashed line, which falls like exp(−β*t) with "
        f"β* = {rate:.6f}, because every long excursion triggers, whichever its side."
    )
    traces = [*_both(one, two), _tail(tail, "Exponential tail")]
    x = fig.axis("Time (windows)", range=[0, float(two.times[-1])])
    return fig.figure(traces, summary=summary, x=x, y=_log_survival(_FLOOR))


def power_tail_figure(one: StandardLaw, two: StandardLaw, tail: StandardLaw) -> fig.Figure:
    summary = (
        "The one-sided survival joins the dashed line, which falls only like 1/√t, "
        "because a path can wander on the free side for as long as it likes."
    )
    lowest = np.floor(np.log10(one.survival[-1])) - 1
    x = fig.axis("Time (windows)", log=True, dtick=1)
    traces = [*_both(one, two), _tail(tail, "Power tail")]
    return fig.figure(traces, summary=summary, x=x, y=_log_survival(lowest))


def terms_figure(law: StandardLaw, terms: Floats, two_sided: bool) -> fig.Figure:
    signed = (-1.0) ** np.arange(len(terms))[:, None] * terms
    traces = [fig.line(law.times, law.density, "Density", fig.INK, width=3.5)]
    for k, term in enumerate(signed):
        name = f"{'−' if k % 2 else '+'}L{_SUBSCRIPTS[k]}"
        begun = law.times > k + 1
        traces.append(fig.line(law.times[begun], term[begun], name, fig.series(k), width=2))
    reach = 1.15 * np.abs(signed[:, law.times > 1.25]).max()
    summary = (
        f"The {'two' if two_sided else 'one'}-sided density is L₀ − L₁ + L₂ − …, "
        "and each window brings in one more term to correct the ones before it."
    )
    return fig.figure(
        traces,
        summary=summary,
        x=fig.axis("Time (windows)", range=[0, float(law.times[-1])], dtick=1),
        y=fig.axis("Density (per window)", range=[max(1.3 * signed.min(), -reach), reach]),
    )


def _both(one: StandardLaw, two: StandardLaw) -> list[fig.Part]:
    return [
        fig.line(law.times, np.where(law.survival > 1e-12, law.survival, np.nan), name, colour)
        for law, name, colour in ((one, "One-sided", ONE_SIDED), (two, "Two-sided", TWO_SIDED))
    ]


def _tail(tail: StandardLaw, name: str) -> fig.Part:
    return fig.line(tail.times, tail.survival, name, fig.INK, "dash", 1.5, showlegend=False)


def _log_survival(lowest: float) -> fig.Part:
    step = 1 if lowest > -5 else 2
    return fig.axis("Chance of no trigger yet", log=True, range=[lowest, 0.4], dtick=step)
