"""What a paper prints for a contract that the Papers page has opened."""

from functools import cache
from typing import Any

from dashboard.components import page_link
from dashboard.page import View
from dashboard.pages.papers import dassios_lim, tung
from dashboard.pages.papers.entries import FROM_PAPER, gap_text
from dashboard.state.contract import Contract
from pricing.analytics import brownian_trade
from pricing.papers import Printed, printed_prices
from pricing.papers.dassios_lim import table_1


def remark(view: View) -> list[Any]:
    """The printed value and the reason for any difference, or nothing."""
    if not view[FROM_PAPER] or view.contract not in _remarks():
        return []
    text, anchor = _remarks()[view.contract]
    return [f"{text.strip()} ", page_link("See the table", "/papers", anchor=anchor)]


@cache
def _remarks() -> dict[Contract, tuple[str, str]]:
    remarks: dict[Contract, tuple[str, str]] = {}
    for entry in printed_prices():
        contract = Contract(entry.option, entry.market)
        earlier = remarks.get(contract, ("",))[0]
        paper = tung if entry.source.startswith(tung.TITLE) else dassios_lim
        source = f"{paper.TITLE}'s {' '.join(entry.source.split()[-2:])}"
        said = f"{'It also' if earlier else source} prints {entry.published} by {entry.method}"
        remarks[contract] = f"{earlier} {said} ({gap_text(entry)}){_reason(entry)}.", paper.ANCHOR
    for column in map(table_1, (False, True)):
        for time, exact, printed in zip(
            column.times.tolist(), column.computed, column.published, strict=True
        ):
            said = (
                f"The chance of no trigger is {exact:.6f}, where Dassios and Lim's Table 1 prints "
                f"{printed:.6f}. Its midpoint rule misses part of the density's spike."
            )
            contract = Contract(*brownian_trade(column.two_sided, 0.0, time))
            remarks[contract] = said, dassios_lim.ANCHOR
    return remarks


def _reason(entry: Printed) -> str:
    if entry.published > entry.vanilla:
        return ", which is more than the vanilla and so impossible"
    if not entry.differs:
        return ""
    if entry.method == "tree":
        return ", which had too few steps to converge"
    return ", which no method here confirms"
