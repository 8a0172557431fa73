"""The Price page: what the contract is worth, how that moves, and what each method makes of it."""

from typing import Any

from dashboard.page import CONTRACT, Page
from dashboard.pages.price import methods, quote, risk, target
from pricing import METHODS


def layout() -> list[Any]:
    return [*quote.layout(), methods.layout(), *risk.layout(), target.layout()]


page = Page(path="/", title="Price", layout=layout, choices=(target.FIELD, target.TARGET))

page.view(uses=[CONTRACT])(quote.quote)
page.view(uses=[CONTRACT], slow=True, steps=len(quote.SLOW_STEPS))(quote.slow_quote)
page.view(uses=[CONTRACT])(risk.greek_curves)
page.view(uses=[CONTRACT], slow=True, steps=len(METHODS))(methods.methods)
page.view(uses=[CONTRACT])(risk.greek_values)
page.view(slow=True)(target.solutions)
