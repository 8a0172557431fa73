import base64
import math
from urllib.parse import parse_qsl

import numpy as np
import pytest

from dashboard.app import create_app
from dashboard.pages.history import page
from dashboard.pages.history.choices import CLOSES, packed
from dashboard.pages.history.control_props import control_props
from dashboard.pages.history.samples import SAMPLES, sample_history
from dashboard.settings import Settings
from dashboard.state.inputs import read_boxes, read_inputs
from dashboard.state.link import open_link
from pricing import InvalidInputError, calendar_named, price
from pricing.book import History
from tests.dashboard.callbacks import CALLBACKS, answer_in, exchange_body, view_body
from tests.dashboard.views import run_view


def said(updates):
    strong, rest = updates["history-state"]
    return strong.children + rest


def onward(updates):
    query = updates["history-onward"][0].href.partition("?")[2]
    opened = open_link(query)
    assert opened.dropped == []
    return dict(parse_qsl(query)), read_boxes(opened.state).contract


def own(closes, **state):
    days = np.busday_offset("2020-01-01", np.arange(len(closes)))
    return {"sample": "own", "closes": packed(History(days, np.array(closes, float), "")), **state}


def test_it_opens_on_a_count_in_the_holders_words():
    updates = run_view(page, "count")
    assert said(updates) == (
        "12 of the last 30 closes are at or below 1.00. "
        "The earliest trigger is 3 closes away, on 21 September."
    )
    assert "European Central Bank" in updates["history-credit"]
    dots = {trace["name"]: trace["x"] for trace in updates["history-closes"]["data"]}
    assert (len(dots["Counts today"]), dots["Later trigger"]) == (12, ["2022-09-21"])


def test_moving_the_barrier_the_window_or_today_changes_the_verdict():
    def verdict(**state):
        return run_view(page, "count", **state)["history-trigger"]

    assert verdict() == "Not yet"
    assert verdict(level="0.9") == "None"
    assert verdict(needed="1") == "23 August 2022"
    assert verdict(today="2022-12-30") == "21 September 2022"
    assert verdict(today="2022-12-30", start="2022-11-01") == "None"


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_sample_opens_with_its_trigger_in_doubt_and_prices_from_there(sample):
    updates = run_view(page, "count", sample=sample)
    assert updates["history-trigger"] == "Not yet"
    assert 5 < float(run_view(page, "outlook", sample=sample)["history-chance"][:-1]) < 99
    link, contract = onward(updates)
    history, today = sample_history(sample), SAMPLES[sample].suggests["today"]
    closes = history.closes[history.days <= np.datetime64(today)]
    assert (link["valuation_date"], contract.market.spot) == (today, closes[-1])
    recent = contract.option.trigger.recent
    assert recent == tuple(closes[-len(recent) :])


def test_the_chance_of_the_next_close_is_the_normal_laws():
    state = own([100, 101], clause="consecutive", needed="2", level="100.5", own_vol="20")
    figure = run_view(page, "outlook", **state, interest="5", payout="1")["history-chances"]
    chance = np.frombuffer(base64.b64decode(figure["data"][0]["y"]["bdata"]))[0]
    distance = (math.log(101 / 100.5) + (0.04 - 0.02) / 252) / (0.2 / math.sqrt(252))
    assert chance == pytest.approx((1 + math.erf(distance / math.sqrt(2))) / 2, abs=1e-8)
    assert "Risk-neutral" in figure["summary"]


def test_a_long_total_goes_to_the_price_page_as_elapsed():
    terms = {"clause": "cumulative", "level": "100", "needed": "20"}
    short, long = (
        onward(run_view(page, "count", **own([*[99] * wait, *[101] * 7], **terms, own_vol="20")))
        for wait in (1, 5_000)
    )
    assert ("recent" in short[0], long[0]["elapsed"]) == (True, "7 closes")
    values = [price(contract.option, contract.market).value for _, contract in (short, long)]
    assert values[0] == pytest.approx(values[1], rel=0.01)  # their years differ by a day or so


@pytest.mark.one_of_each
@pytest.mark.parametrize("closes", [[100], [5, 5], [1e-9, 1e9, 1], [*range(1, 4_000)]], ids=len)
@pytest.mark.parametrize("clause", ["rolling", "consecutive", "cumulative", "average"])
def test_any_history_is_counted_at_the_ends_of_every_slider(closes, clause):
    basis = own(closes, clause=clause, ahead="2")
    run_view(page, "outlook", **basis)
    for id, slider in control_props(read_inputs(page.choices, basis).chosen).items():
        for end in ("min", "max") if (key := id.removeprefix("slider-")) != id else ():
            place = np.datetime64(slider[end], "D") if key in ("start", "today") else slider[end]
            updates = run_view(page, "count", **basis | {key: str(place)})
            assert max(len(trace["x"]) for trace in updates["history-closes"]["data"]) < 2_100


@pytest.mark.parametrize("text", ["x", "eJwDAAAAAAE=", own([1, -1])["closes"], "é"])
def test_damaged_closes_are_refused(text):
    with pytest.raises(InvalidInputError):
        CLOSES.read(text)


@pytest.fixture(scope="module")
def post():
    client = create_app(Settings(log_level="error")).server.test_client()
    return lambda body: answer_in(client.post(CALLBACKS, json=body).data)


def upload(post, text, **options):
    contents = text and base64.b64encode(text.encode()).decode()
    return post(exchange_body("history-read", {"name": "x.csv", "contents": contents, **options}))


def test_a_file_comes_back_as_closes_that_no_link_holds(post):
    days = calendar_named("NYSE").following("2026-06-30", 40)
    text = "Date,AB,XY\n" + "".join(f"{day},1,{100 + n}\n" for n, day in enumerate(days))
    reply, outputs = upload(post, text)
    assert ("closes" in reply, "XY" in str(outputs["history-problem"])) == (False, True)
    reply, _ = upload(post, text, column="XY")
    assert (reply["market"], CLOSES.read(reply["closes"]).closes[-1]) == ("NYSE", 139)

    state = {"sample": "own", "closes": reply["closes"], "level": "130"}
    reply, outputs = post(view_body("count", state, page=page.id))
    assert reply["form"]["links"]["page"] == "sample=own&level=130"
    assert "10 of the last 30" in str(outputs["history-state"])
    assert "over 5 MB" in str(upload(post, None)[1]["history-problem"])
