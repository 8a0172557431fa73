"""A small app in the manner of Dash's tutorial, served as the dashboard is."""

import base64

from dash import ALL, Dash, Input, Output, dcc, html

from dashboard.server import install
from dashboard.settings import Settings

CALLBACKS = "/_dash-update-component"


def tutorial_app(settings=None, **dash_options):
    app = Dash(__name__, suppress_callback_exceptions=True, **dash_options)
    app.layout = html.Div([dcc.Store(id="value"), dcc.Upload(id="upload")])

    @app.callback(Output("echo", "children"), Input("value", "data"))
    def echo(value):
        return value

    @app.callback(Output("inverse", "children"), Input("value", "data"))
    def inverse(value):
        return 1 / value

    @app.callback(Output("total", "children"), Input({"term": ALL}, "value"))
    def total(terms):
        return sum(terms)

    @app.callback(Output("size", "children"), Input("upload", "contents"))
    def size(contents):
        return len(base64.b64decode(contents.partition(",")[2]))

    install(app, settings or Settings())
    return app


def callback_body(output, value, id="value", property="data"):
    """What the browser posts for a callback with one input."""
    return {
        "output": f"{output}.children",
        "outputs": {"id": output, "property": "children"},
        "inputs": [{"id": id, "property": property, "value": value}],
        "changedPropIds": [f"{id}.{property}"],
    }
