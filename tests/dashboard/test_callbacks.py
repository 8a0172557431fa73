"""The callbacks, through HTTP: whatever is sent, the reply is a result or a plain refusal."""

import pytest

from dashboard.app import create_app
from dashboard.figures import parts as fig
from dashboard.figures.export import as_csv
from dashboard.pages import PAGES
from dashboard.settings import Settings
from tests.dashboard.callbacks import CALLBACKS, answer_in, exchange_body, view_body


@pytest.fixture(scope="module")
def post():
    client = create_app(Settings(log_level="error")).server.test_client()
    return lambda body: answer_in(client.post(CALLBACKS, json=body).data)


def test_the_lead_reply_has_the_price_and_the_state_of_the_controls(post):
    reply, outputs = post(view_body("quote", {}))
    assert outputs["price"] == {"children": "10.3685"}
    assert reply["form"]["props"]["reading-window"] == {"children": "1 month"}
    assert reply["form"]["contract"]["window"] == 1 / 12
    assert not reply["more"]


def test_what_the_browser_has_is_not_sent_again(post):
    known = post(view_body("quote", {}))[0]["digests"]
    assert post(view_body("quote", {}, known=known))[1] == {}
    reply, outputs = post(view_body("quote", {"knock": "in"}, known=known))
    assert {"price", "sentence"} <= outputs.keys()
    assert "vanilla" in set(reply["written"]) - outputs.keys()


def test_every_bad_control_gets_its_own_message_and_nothing_is_priced(post):
    reply, outputs = post(view_body("quote", {"vol": "NaN", "spot": "-1", "target": "x"}))
    props = reply["form"]["props"]
    messages = {id for id in props if id.startswith("message-") and "problem" in str(props[id])}
    assert messages == {"message-vol", "message-spot", "message-target"}
    assert reply["problem"].startswith("Nothing is priced.")
    assert outputs == {}


@pytest.mark.parametrize("name", ["open", "form", "page-home-quote"])
@pytest.mark.parametrize("request_", [7, "text", [], {"path": [], "state": 1, "query": 1}])
def test_a_request_of_the_wrong_shape_is_refused(post, name, request_):
    reply, outputs = post(exchange_body(name, request_))
    assert " is " in reply["problem"]
    assert outputs == {}


@pytest.mark.parametrize(
    "change",
    [{"queue": ["lead"]}, {"step": 10**9}, {"step": 1}, {"step": "0"}, {"state": {"vol": 0.2}}],
    ids=str,
)
def test_a_bad_part_of_a_request_is_named(post, change):
    reply, _ = post(view_body("quote", **{"state": {}} | change))
    assert reply["problem"].startswith(f"{next(iter(change))} is ")


def test_slow_work_never_runs_in_a_fast_queue(post):
    for body in (
        view_body("methods", {}, "fast"),
        view_body("greek_values", {"kind": "average"}, "fast"),
        view_body("quote", {"kind": "rolling"}, "fast", step=1),
    ):
        assert post(body) == ({"id": None, "deferred": True}, {})


def test_an_unknown_path_opens_a_page_that_says_so(post):
    reply, _ = post(exchange_body("open", {"path": "/nowhere", "query": ""}))
    assert reply["page"]["title"].startswith("No such page")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.path)
def test_no_two_views_of_a_page_write_one_output(page):
    outputs = [str(each) for view in page.views.values() for each in view.outputs]
    assert len(outputs) == len(set(outputs))


def test_a_figure_s_csv_has_a_column_for_each_axis_and_no_formula():
    traces = [
        fig.line([1, 2], [0.1, float("nan")], "=<b>1</b>+1", fig.INK),
        fig.line([3], [1 / 3], "Clock", fig.INK, yaxis="y2"),
    ]
    axes = {"x": fig.axis("Day"), "y": fig.axis("Price"), "yaxis2": fig.axis("Count")}
    assert as_csv(fig.figure(traces, summary="", **axes)).splitlines() == [
        "Series,Day,Price,Count",
        "'=1+1,1.0,0.1,",
        "'=1+1,2.0,,",
        f"Clock,3.0,,{1 / 3}",
    ]
    grid = {"x": fig.array([1, 2]), "y": fig.array([5]), "z": fig.array([[7, 8]]), "name": "Grid"}
    lines = as_csv(fig.figure([grid], summary="")).splitlines()
    assert lines[1:] == ["Grid,1.0,5.0,7.0", "Grid,2.0,5.0,8.0"]


def test_another_model_never_holds_up_the_check_of_the_controls(post):
    reply, outputs = post(view_body("quote", {"model": "cev"}))
    assert (reply["deferred"], reply["form"]["valid"], outputs) == (True, True, {})
