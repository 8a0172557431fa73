"""A link's preview and its QR code."""

from html.parser import HTMLParser

import pytest
import segno

from dashboard.app import create_app
from dashboard.settings import Settings
from dashboard.share import qr_code
from pricing import InvalidInputError


@pytest.fixture(scope="module")
def page_at():
    client = create_app(Settings()).server.test_client()
    return lambda address: client.get(address).text.partition("</head>")[0]


def tags_of(page):
    found, parser = {}, HTMLParser()

    def note(tag, attributes):
        named = dict(attributes)
        found[named.get("property") or named.get("name") or tag] = named.get("content")

    parser.handle_starttag = note
    parser.feed(page)
    return found


def test_a_link_previews_as_its_contract(page_at):
    tags = tags_of(page_at("/paths?window=15+of+30&direction=up&barrier=130&vol=0.3&seed=3"))
    assert tags["og:title"].startswith(
        "A call struck at 100, expiring in 1 year, that is cancelled"
    )
    assert "above 130 on 15 of the last 30 fixings" in tags["og:title"]
    assert tags["og:description"] == "Spot 95, σ 30%, r 10%, q 0%."
    assert tags_of(page_at("/learn?dips=3"))["og:title"] == "Learn · Parisian Lab"


@pytest.mark.parametrize("text", ['"><script>alert(1)</script>', "{%25config%25}", "%ff%00'"])
def test_text_from_a_link_never_reaches_the_tags(page_at, text):
    usual = page_at("/?spot=95")
    assert page_at(f"/?spot=95&kind={text}&{text}=1&pin={text}&recent={text}") == usual
    assert tags_of(page_at(f"/{text}")).keys() == tags_of(usual).keys()


def test_the_code_holds_the_view_without_the_lecturers_display():
    _, image, address = qr_code("https://lab.example.edu/learn?dips=3&present=1&theme=dark#clocks")
    wanted = segno.make_qr("https://lab.example.edu/learn?dips=3#clocks")
    assert image.src == wanted.svg_data_uri(light="#fff", omitsize=True)
    assert address.children == "lab.example.edu/learn"


@pytest.mark.parametrize(
    ("host", "says"),
    [
        *((host, "cannot reach") for host in ("127.0.0.1:8050", "localhost", "[::1]", "0.0.0.0")),
        *((host, "same network") for host in ("192.168.1.7:8050", "laptop.local", "laptop")),
        ("lab.example.edu", ""),
    ],
)
def test_it_says_who_can_reach_the_address(host, says):
    warning = qr_code(f"http://{host}/")[0].children
    assert says in warning
    assert bool(says) == bool(warning)


def test_a_link_that_cannot_be_a_code_says_why():
    assert "too long" in qr_code("http://lab.example.edu/?recent=" + "a" * 3500)[0].children
    for link in (None, 7, "javascript:alert(1)", "http://["):
        with pytest.raises(InvalidInputError, match="link is not a web address"):
            qr_code(link)


def test_a_dated_contract_is_said_with_its_date(page_at):
    tags = tags_of(page_at("/?valuation_date=2026-12-18&expiry=2027-06-17"))
    assert "expiring on 17 June 2027" in tags["og:title"]
