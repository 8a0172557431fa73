"""Running a page's views without a browser."""

from dash import Dash

from dashboard.inputs import read_inputs
from dashboard.page import View


def run_view(page, name, /, step=0, **state):
    """The updates of one view, for the example with the text of some controls changed."""
    Dash(__name__)  # links ask the current app for its path prefix
    inputs = read_inputs(page, state)
    assert not inputs.problems, inputs.problems
    view = View(inputs.reading.contract, inputs.pinned, inputs.chosen, step)
    return page.views[name].function(view)
