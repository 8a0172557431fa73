"""The app with what a reader of Dash's tutorial would add to it, and with the manual's pages."""

import base64
import re
from pathlib import Path

import plotly.graph_objects as go
from dash import ALL, Input, Output, dcc, html

from dashboard.app import create_app
from dashboard.pages import PAGES
from pricing import price
from pricing.book import parse_record


def page_in(source):
    names = {}
    exec(source, names)
    return names["page"]


_MANUAL = (Path(__file__).parents[2] / "docs" / "dashboard-code.md").read_text("utf-8")
_RELEASED = Path(__file__).with_name("released_page.txt").read_text("utf-8")
_EXAMPLES = re.findall(r"^```python\n(.*?)^```", _MANUAL, re.M | re.S)
added = [page_in(_RELEASED), *(page_in(code) for code in _EXAMPLES if "page = Page(" in code)]

app = create_app(pages=[*PAGES, *added])
app.layout["app-main"].children[:0] = [
    dcc.Graph(id="smile"),
    html.P(id="priced"),
    *(dcc.Input(id={"type": "leg", "index": leg}, type="number", value=leg) for leg in (1, 2)),
    html.P(id="legs"),
    dcc.Upload(html.Button("Upload"), id="upload"),
    html.P(id="uploaded"),
]


@app.callback(Output("smile", "figure"), Input("slider-vol", "value"))
def smile(percent):
    return go.Figure(go.Bar(x=["vol"], y=[percent]), layout={"title": f"At {percent}%"})


@app.callback(Output("priced", "children"), Input("contract", "data"))
def priced(record):
    return f"{price(*parse_record(record)).value:.4f}"


@app.callback(Output("legs", "children"), Input({"type": "leg", "index": ALL}, "value"))
def legs(quantities):
    return sum(quantity or 0 for quantity in quantities)


@app.callback(Output("uploaded", "children"), Input("upload", "contents"))
def uploaded(contents):
    return contents and len(base64.b64decode(contents.partition(",")[2]))


server = app.server
