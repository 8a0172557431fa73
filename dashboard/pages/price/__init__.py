"""The Price page: what the contract is worth, how that moves, and what each method makes of it."""

from typing import Any

from dash import Dash, Input

from dashboard.callbacks.exchange import in_browser
from dashboard.page import CONTRACT, Page
from dashboard.pages.price import methods, quote, risk, shortcuts, target


def layout() -> list[Any]:
    return [*quote.layout(), shortcuts.layout(), *risk.layout(), methods.layout(), target.layout()]


page = Page(path="/", title="Price", layout=layout, choices=(target.FIELD, target.TARGET))

page.view(*quote.OUTPUTS, uses=[CONTRACT], steps=quote.steps)(quote.quote)
page.view(*shortcuts.OUTPUTS, uses=[CONTRACT], slow=True)(shortcuts.shortcuts)
page.view(*risk.VALUE_OUTPUTS, uses=[CONTRACT])(risk.greek_values)
page.view(*risk.CURVE_OUTPUTS, uses=[CONTRACT])(risk.greek_curves)
page.view("method-rows", uses=[CONTRACT], slow=True, steps=methods.steps)(methods.methods)
page.view("roots", slow=True)(target.solutions)


@page.callbacks
def pinning(app: Dash) -> None:
    in_browser(app, "pin", Input("pin", "n_clicks"))
