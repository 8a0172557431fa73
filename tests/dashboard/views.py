"""Running a page's views without a browser."""

from dash import Dash

from dashboard.components.graphs import figure_store
from dashboard.page import View
from dashboard.state.inputs import read_inputs


def run_view(page, name, /, step=0, **state):
    """The updates of one view, for the example with the text of some controls changed."""
    Dash(__name__)  # links ask the current app for its path prefix
    inputs = read_inputs(page.choices, state, page.instrument)
    assert not inputs.problems, inputs.problems
    view = View(inputs.parsed.contract, inputs.pinned, inputs.chosen, step)
    updates = page.views[name].function(view)
    declared = {str(output.component_id) for output in page.views[name].outputs}
    assert all(id in declared or str(figure_store(id)) in declared for id in updates or ())
    return updates
