"""The Convertible page: what a whole bond is worth, why, and how it is likely to end."""

from typing import Any

from dashboard.components import columns, figure_output
from dashboard.page import Page
from dashboard.pages.convertible import breakdown, checks, counts, value
from dashboard.state.instruments import BOND


def layout() -> list[Any]:
    return [
        *value.layout(),
        counts.layout(),
        *breakdown.layout(),
        checks.greeks_layout(),
        columns(checks.market_layout(), checks.opinions_layout()),
    ]


page = Page(path="/convertible", title="Convertible", layout=layout, instrument=BOND)

page.view(*value.OUTPUTS, steps=value.STEPS)(value.quote)
page.view("counts")(counts.counts)
page.view(figure_output(breakdown.TERMS), slow=True)(breakdown.terms)
page.view(figure_output(breakdown.ENDINGS_FIGURE), slow=True)(breakdown.ends)
page.view("greeks", slow=True)(checks.greek_values)
page.view("implied", slow=True)(checks.market_figures)
page.view("opinions", slow=True)(checks.second_opinions)
