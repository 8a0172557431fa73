"""The Price page: what the contract is worth, how that moves, and what each method makes of it."""

from typing import Any

from dashboard.page import CONTRACT, Page
from dashboard.pages.papers.entries import FROM_PAPER
from dashboard.pages.price import methods, model_risk, quote, risk, shortcuts, target
from dashboard.pages.price.axes import AGAINST


def layout() -> list[Any]:
    return [
        *quote.layout(),
        shortcuts.layout(),
        *risk.layout(),
        target.layout(),
        model_risk.layout(),
        methods.layout(),
    ]


page = Page(
    path="/",
    title="Price",
    layout=layout,
    choices=(FROM_PAPER, AGAINST, target.FIELD, target.TARGET),
)

page.view(*quote.OUTPUTS, uses=[CONTRACT, AGAINST, FROM_PAPER], steps=quote.steps)(quote.quote)
page.view("shortcuts", uses=[CONTRACT], slow=True)(shortcuts.shortcuts)
page.view("greeks", uses=[CONTRACT])(risk.greek_values)
page.view(*risk.CURVE_OUTPUTS, uses=[CONTRACT])(risk.greek_curves)
page.view("roots", uses=[CONTRACT, target.FIELD, target.TARGET], slow=True)(target.solutions)
page.view("model-risk", uses=[CONTRACT], slow=True)(model_risk.model_prices)
page.view(model_risk.SMILES, uses=[CONTRACT], slow=True)(model_risk.smiles)
page.view("methods", uses=[CONTRACT], slow=True, steps=methods.steps)(methods.methods)
