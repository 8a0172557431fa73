"""What the usual shortcuts would have said of a clause that counts closes."""

from typing import Any

from dash import html

from dashboard.components import card, page_link, status, swatch, table
from dashboard.components.words import amount, percent, roughly
from dashboard.figures import parts as fig
from dashboard.page import Updates, View
from dashboard.pages.price.quote import best_quote
from dashboard.pages.price.variants import in_a_row, is_clause, one_touch
from dashboard.state.contract import Contract
from pricing import Quote

_HEAD = ("Counted as", "Value", "Off by", "Chance", "Median")
_BOND = (
    "This is the right to convert into one share, with the issuer calling as soon as it may. It is "
    "not a bond's value less its floor. "
)


def layout() -> html.Div:
    body = card(
        "What the usual shortcuts would say",
        html.Div(id="shortcuts"),
        status("shortcuts"),
        note="The same contract, with a simpler rule in place of its clause.",
    )
    return html.Div(body, id="shortcuts-slot", hidden=True)


def shortcuts(view: View) -> Updates:
    option = view.option
    if not is_clause(option):
        return {"shortcuts": []}
    own = best_quote(view, view.contract)
    rows = [_row(view, fig.OPTION, "As written", view.contract, own)]
    for colour, variant in ((fig.PLAIN, one_touch), (fig.INK, in_a_row)):
        if named := variant(view.contract):
            rows.append(_row(view, colour, *named, own))
    soft_call = (option.payoff, option.right, option.knock) == ("vanilla", "call", "out")
    soft_call &= option.paid_at == "trigger" and view.record["direction"] == "up"
    # A bond is called at 120% to 150% of its conversion price, and a warrant at over 150%.
    is_bond = soft_call and view.record["barrier"] <= 1.5 * view.record["strike"]
    whole: list[Any] = [_BOND, page_link("Value the whole bond", "/convertible"), "."]
    note = html.P(whole if is_bond else "", className="note")
    return {"shortcuts": [table(_HEAD, rows, range(1, len(_HEAD)), "Shortcuts"), note]}


def _row(view: View, colour: str, name: str, contract: Contract, own: Quote) -> html.Tr:
    found = own if contract == view.contract else best_quote(view, contract)
    law = view.fixing_law(contract.option, contract.market)
    cells = (
        amount(found.value, contract.scale, max(own.error or 0, found.error or 0)),
        "" if found is own else off_by(found, own),
        percent(law.chance),
        roughly(law.median),
    )
    title: list[Any] = [swatch(colour), name]
    return html.Tr([html.Th(title, scope="row"), *(html.Td(c, className="num") for c in cells)])


def off_by(found: Quote, own: Quote) -> str:
    gap, error = float(found.value - own.value), float((found.error or 0) + (own.error or 0))
    if abs(gap) <= error:
        return "within error" if error else "nothing"
    if own.value <= 20 * error:
        return "too high" if gap > 0 else "too low"
    return f"{gap / own.value:+,.{int(error < 0.005 * own.value)}%}".replace("-", "−")
