"""The Papers page: published tables and figures, computed afresh."""

from functools import partial
from typing import Any

from dash import html

from dashboard.components import card, figure_output, page_head, stat, stats, toolbar
from dashboard.page import Page, Updates, View
from dashboard.pages.papers import dassios_lim, tung
from dashboard.pages.papers.entries import gap_text
from pricing.papers import MATERIAL, printed_prices


def layout() -> list[Any]:
    lede = (
        "Two works that this lab builds on, computed afresh. Their methods hold up, but many of "
        "their printed numbers do not."
    )
    numbers = stats(
        stat("Printed prices", "papers-count", "Each opens on the Price page"),
        stat(f"Off by more than {MATERIAL:.0%}", "papers-differing", "Red in the tables"),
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


@page.view(
    *("papers-count", "papers-differing", "papers-largest", "papers-largest-note"),
    *("table-1", "table-1-verdict", "table-2", "table-2-verdict"),
    *map(figure_output, ("figure-1", "figure-2")),
    uses=[],
)
def tables(view: View) -> Updates:
    entries = printed_prices()
    worst = max(entries, key=lambda entry: abs(entry.gap))
    glance = {
        "papers-count": str(len(entries)),
        "papers-differing": str(sum(entry.differs for entry in entries)),
        "papers-largest": gap_text(worst),
        "papers-largest-note": worst.source.replace("-", " and "),
    }
    return glance | dassios_lim.results()


page.view("table-2-opinions", slow=True, uses=[])(dassios_lim.check)
page.view("table-4-1", "table-4-1-verdict", steps=2, uses=[])(tung.table_4_1)
for _kind in tung.KINDS:
    _id = f"table-4-1-{_kind}"
    page.view(_id, name=_id, slow=True, uses=[])(partial(tung.check, _kind))
for _figure in tung.FIGURES:
    _id = tung.figure_id(_figure)
    _outputs = figure_output(_id), f"{_id}-open"
    page.view(*_outputs, name=_id, slow=True, uses=[])(partial(tung.trees, _figure))
