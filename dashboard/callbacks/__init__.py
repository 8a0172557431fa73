"""The callbacks that every page shares. The clientside ones are functions of `lab` in assets/."""

from collections.abc import Sequence

from dash import Dash

from dashboard.callbacks import figures, navigation, tools, views
from dashboard.page import Page


def register_callbacks(app: Dash, pages: Sequence[Page]) -> None:
    navigation.register(app, pages)
    tools.register(app, pages)
    views.register(app, pages)
    figures.register(app, pages)
    for page in pages:
        for register in page.registers:
            register(app)
