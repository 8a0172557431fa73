"""The Papers page: published tables and figures, computed afresh."""

from typing import Any

from dash import html

from dashboard.components import card, page_head, stat, stats, toolbar
from dashboard.page import Page, Updates, View
from dashboard.pages.papers import dassios_lim, tung
from dashboard.pages.papers.entries import gap_text
from pricing.papers import MATERIAL, printed_prices


def layout() -> list[Any]:
    lede = (
        "The tables and figures of two works that this lab builds on, computed afresh. Their "
        "methods hold up. Many of their printed numbers do not, and each table says why."
    )
    numbers = stats(
        stat("Printed prices", "papers-count", "Each opens on the Price page"),
        stat(f"Off by more than {MATERIAL:.0%}", "papers-differing", "In bold red below"),
        stat("Largest difference", "papers-largest"),
    )
    contents = toolbar(*(html.A(p.TITLE, href=f"#{p.ANCHOR}", className="button") for p in _PAPERS))
    return [
        page_head("The papers, redone", lede),
        card("At a glance", numbers, contents),
        *(part for paper in _PAPERS for part in paper.layout()),
    ]


_PAPERS = (dassios_lim, tung)
page = Page(path="/papers", title="Papers", layout=layout, panel=False)


@page.view(uses=[])
def tables(view: View) -> Updates:
    entries = printed_prices()
    worst = max(entries, key=lambda entry: abs(entry.gap))
    glance = {
        "papers-count": str(len(entries)),
        "papers-differing": str(sum(entry.differs for entry in entries)),
        "papers-largest": gap_text(worst),
        "papers-largest-note": worst.source.replace("-", " and "),
    }
    return glance | dassios_lim.results() | tung.results()


@page.view(slow=True, steps=len(tung.KINDS) + 1, uses=[])
def checks(view: View) -> Updates:
    return tung.check(view, tung.KINDS[view.step - 1]) if view.step else dassios_lim.check(view)


page.view(slow=True, steps=tung.TREE_STEPS, uses=[])(tung.trees)
