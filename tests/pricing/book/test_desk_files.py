"""Books as desks keep them: their own headings and words, and values that could be misread."""

import warnings

import pandas as pd
import pytest

from pricing import InvalidInputError, price_book
from pricing.book import Instructions, parse_record, read_record
from tests.pricing.book.books import RECORD, as_csv, grid_of, run

TRADE = RECORD | {"window": "10d", "rate": 0.05}
PRICE = 7.55782346
WORDS = "right knock direction"


def changed(without, columns):
    return {name: cell for name, cell in TRADE.items() if name not in without.split()} | columns


def priced(*records, **options):
    with warnings.catch_warnings(action="ignore"):
        return price_book(pd.DataFrame(records), **options)


@pytest.mark.parametrize(
    ("without", "columns", "meant"),
    [
        ("spot strike barrier", {"Underlying Price": 95, "X": 100, "KO level (USD)": 90}, {}),
        ("strike vol rate", {"Strike (K)": 100, "impliedVol": "25%", "Rate (bp)": 500}, {}),
        ("window maturity", {"Window (trading days)": 10, "Months to maturity": 12}, {}),
        ("window", {"Parisian days": 10}, {}),
        ("window", {"Window (w)": 2}, {"window": "2w"}),
        ("window", {"window": "14 calendar days"}, {"window": 14 / 365}),
        ("rate", {"rd": 0.05, "rf": 0.02}, {"dividend": 0.02}),
        ("", {"vol": 0.25, "Hist Vol": 0.4, "Barrier (%)": 50}, {}),
        ("vol", {"Vol": 1_200_000, "IV": 0.25}, {}),
        ("barrier", {"Barrier (% of strike)": 90}, {}),
        ("strike barrier", {"Conversion Price": 100, "Trigger (%)": 90}, {}),
        ("strike", {"strike": "ATM", "Initial level": 100}, {}),
        (WORDS, {"Type": "Down-and-Out Call"}, {}),
        (WORDS, {"Structure": "D&O call"}, {}),
        (f"kind {WORDS}", {"Code": "PDOC"}, {}),
        (f"kind {WORDS}", {"产品": "巴黎向下敲出看涨期权"}, {}),
        (f"kind {WORDS}", {"Name": "Cumulative Parisian DOC"}, {"kind": "cumulative"}),
        (WORDS, {"Type": "AmericanDownAndOutCall"}, {"exercise": "american"}),
        ("knock direction", {"Barrier Type": "Down", "Knock Type": "KnockOut"}, {}),
        ("kind right", {"Type": "Parisian", "Option Type": "Call"}, {}),
        ("kind", {"Product": "Parisian", "style": "Parasian"}, {"kind": "cumulative"}),
        ("right", {"Flag": "C"}, {}),
        ("direction", {"Direction": "Buy", "Up/Down": "D"}, {}),
        ("", {"Monitoring": "Daily close"}, {"observations": 252}),
        ("", {"Fixings per year": 12, "window": "2m"}, {"observations": 12, "window": "2m"}),
        ("", {"Monitoring": "Discrete", "No. of fixings": 252}, {"observations": 252}),
        ("", {"Region": "American", "Settlement": "Cash", "Coupon frequency": "monthly"}, {}),
        ("", {"Barrier style": "American", "Ticker": "KO"}, {}),
        (
            "window",
            {"kind": "rolling", "Window (days)": "15/30", "Lookback (days)": 30, "obs": 250},
            {"kind": "rolling", "window": 15 / 250, "lookback": 30 / 250, "observations": 250},
        ),
    ],
)
def test_a_desk_s_own_headings_and_words(without, columns, meant):
    assert parse_record(changed(without, columns)) == parse_record(TRADE | meant)


@pytest.mark.parametrize(
    ("heading", "cell", "meant"),
    [
        ("Style", "American", {"exercise": "american"}),
        ("Foreign Rate", "2.5%", {"dividend": 0.025}),
        ("Monitoring", "Monthly", {"observations": 12}),
        ("Days in breach", 8, {"elapsed": "8d"}),
        ("Rebate", 2, {"rebate": 2}),
        ("No-call period", "3m", {"watch_from": 0.25}),
        ("Payout", "Binary", {"payoff": "digital"}),
    ],
)
def test_a_column_that_version_0_1_ignored_is_named_where_it_changes_the_price(
    heading, cell, meant
):
    assert parse_record(TRADE | {heading: cell}) == parse_record(TRADE | meant)
    book = priced(TRADE | {heading: cell}, TRADE, method="laplace", strict=True)
    assert "invalid" not in list(book["status"])
    assert [repr(heading) in message for message in book["message"]] == [True, False]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Early exercise", "Y"),
        ("Style", "Bermudan"),
        ("Comment", "American style, per the client"),
        ("Barrier Type", "European"),
        ("Barrier Type", "European Down-and-Out"),
        ("Barrier start", "2027-03-01"),
        ("Monitoring", "Discrete"),
        ("Foreign Rate", 2.5),
        ("Underlying dividend", 1.2),
        ("股息率", 0.02),
        ("Borrow", "0.5%"),
        ("Rebate (%)", 2),
        ("Status", "Knocked out"),
        ("Cap", 120),
        ("kappa", 2),
        ("jump_rate", 1),
        ("Upper barrier", 120),
        ("Window type", "cumulative"),
        ("model", "local vol"),
        ("Pricing model", "Heston"),
    ],
)
def test_a_term_that_is_not_read_marks_only_the_rows_that_have_it(heading, cell):
    book = priced(TRADE | {heading: cell}, TRADE)
    assert list(book["price"]) == pytest.approx([PRICE, PRICE])
    assert [message.startswith("Check:") for message in book["message"]] == [True, False]


@pytest.mark.parametrize(
    ("heading", "default", "other", "term"),
    [
        ("Model", "BS", "SABR", "cev"),
        ("Payoff", "Vanilla", "Asian", "cash"),
        ("Rebate", 0, "TBD", 2),
    ],
)
def test_a_bad_value_refuses_its_row_only_if_the_column_sets_the_term(
    heading, default, other, term
):
    label = priced(TRADE | {heading: default}, TRADE | {heading: other})
    assert list(label["price"]) == pytest.approx([PRICE, PRICE])
    assert [message.startswith("Check:") for message in label["message"]] == [False, True]
    assert priced(TRADE | {heading: term}, TRADE | {heading: other})["status"][1] == "invalid"


def test_recent_closes_are_named_in_the_first_row_too():
    book = priced(TRADE | {"window": "2m", "observations": 12, "Recent": "96 95"})
    assert "'Recent' is read" in book["message"][0]


@pytest.mark.parametrize("heading", ["Rebate (%)", "Dividend date"])
def test_no_mapping_is_advised_for_a_column_that_only_resembles_a_field(heading):
    [doubt] = read_record(TRADE | {heading: 2}).doubts
    assert doubt.endswith("looks like a term that would change the price.")


@pytest.mark.parametrize(
    ("change", "said", "mended"),
    [
        ({"window": 10}, "read as years. Write 10d", {"window": "10d"}),
        ({"window": "3/5"}, "0.6 of a year", {"window": 0.6}),
        ({"elapsed": 8}, "Write 8d", {"elapsed": "8d"}),
        ({"maturity": 18}, "Write 18m", {"maturity": "18y"}),
        ({"maturity": "365d"}, "Write 365cd", {"maturity": "365cd"}),
        ({"observations": 260}, "11 fixings are counted", {"window": "10 fixings"}),
        ({"observations": 252, "maturity": 2}, "write daily", {"observations": "daily"}),
        ({"barrier": 0.9}, "0.95% of the spot. If you mean 90%", {"barrier": 85.5}),
        ({"strike": 10_000}, "in one unit", {"strike": 100}),
        ({"barrier": "90%"}, "90% of the spot, so 85.5", {"reference_price": 95}),
        ({"rate": 0.25}, "If you mean 0.25%", {"rate": "25%"}),
        ({"q (%)": 0.02}, "For 2%, write that", {"q (%)": "0.02%"}),
    ],
)
def test_a_doubtful_value_says_how_it_was_read_and_strict_refuses_it(change, said, mended):
    [doubt] = read_record(TRADE | change).doubts
    assert said in doubt
    assert not read_record(TRADE | change | mended).doubts
    [refused] = priced(TRADE | change, strict=True).itertuples()
    assert (refused.status, said in refused.message) == ("invalid", True)


@pytest.mark.parametrize(
    ("columns", "kind"),
    [
        ({}, "consecutive"),
        ({"window": "3 of 5", "observations": 24}, "rolling"),
        ({"direction": None, "Upper barrier": 120}, "double_barrier"),
    ],
)
def test_with_no_kind_one_is_assumed_and_named(columns, kind):
    option, _, _, [doubt] = read_record(changed("kind", columns))
    assert option.trigger.kind == kind
    assert f"{kind} is assumed" in doubt


@pytest.mark.parametrize(
    ("without", "columns", "cause"),
    [
        ("", {"window": "15/30"}, "0.5 of a year, or 15 of 30 days"),
        ("maturity", {"Expiry": "12/27"}, "looks like a date"),
        ("maturity", {"Expiry": "Dec-27"}, "lacks its day"),
        ("", {"maturity": 2027}, "write the whole date"),
        ("", {"barrier": "-10%"}, "not a distance"),
        ("", {"observations": "0.5 per year"}, "observations is 0.5"),
        ("", {"watch_from": "2027-02-30", "As of": "2026-12-18"}, "no date"),
        ("vol", {"IV": 25}, "Column IV: vol is 25, which means 2500%"),
        ("vol", {"Vol (%)": 0.25}, "a bare number is in %"),
        ("right", {"Type": "Straddle"}, "'Straddle'. Choose call or put"),
        ("window", {"Fenêtre": "10 jours"}, "Not understood: 'Fenêtre'. If one holds window"),
        (WORDS, {"Type": "Call put"}, "'Call put'"),
    ],
)
def test_a_refusal_names_its_cause(without, columns, cause):
    [row] = priced(changed(without, columns)).itertuples()
    assert row.status == "invalid"
    assert cause in row.message


def test_a_mapping_keeps_the_unit_of_the_heading_in_any_language():
    columns = {"窗口(天)": 10, "Laufzeit (Monate)": 12, "Volatilité en %": 25, "n": 90}
    mapping = dict(
        zip(columns, ("window", "expiry", "sigma", "barrier (% of strike)"), strict=True)
    )
    record = changed("window maturity vol barrier knock", columns)
    book = priced(record, mapping=mapping, defaults={"knock": "KO"}, strict=True)
    assert book["price"][0] == pytest.approx(PRICE)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mapping": {"IV": "vol"}}, "No column is headed 'IV'"),
        ({"mapping": {"vol": "IV"}}, "'IV' is not a field"),
        ({"mapping": {"vol": "vol (days)"}}, "'days' is no unit of vol"),
        ({"mapping": {"Rebate (%)": "rebate"}}, "in percent, which rebate cannot be"),
        ({"defaults": {"sigma": 20}}, "which means 2000%"),
        ({"defaults": {"colour": "red"}}, "'colour' is not a field"),
    ],
)
def test_instructions_that_cannot_be_followed_are_refused(options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        priced(TRADE | {"Rebate (%)": 1}, **options)


def test_a_default_fills_only_what_a_row_leaves_open():
    rows = TRADE | {"Monitoring": "Continuous"}, TRADE | {"vol": None}
    book = priced(*rows, defaults={"vol": "30%", "observations": 12})
    expected = priced(TRADE, TRADE | {"vol": 0.3, "observations": 12})
    assert list(book["price"]) == list(expected["price"])
    assert "vol is the row's own" in book["message"][0]
    replaced = priced(TRADE | {"vol": 9}, mapping={"vol": None}, defaults={"vol": 0.25})
    assert (replaced["price"][0], replaced.attrs["unread"]) == (pytest.approx(PRICE), ["vol"])


def test_a_header_that_is_not_understood_is_quoted_and_can_be_mapped():
    columns = {
        "Art": ("Call", "right"),
        "Kurs": (95, "spot"),
        "Basis": (100, "strike"),
        "Schwelle": (90, "barrier"),
        "Fenster": ("10 Tage", "window"),
        "Laufzeit": ("1 Jahr", "maturity"),
        "Zins": ("5%", "rate"),
        "Schwankung": ("25%", "vol"),
    }
    content = as_csv([["Bestand"], columns, [cell for cell, _ in columns.values()]], delimiter=";")
    with pytest.raises(InvalidInputError, match=r"'Kurs', 'Basis'.*--map.*--set"):
        run(content)
    mapping = {heading: field for heading, (_, field) in columns.items()}
    instructions = Instructions(mapping, {"knock": "out", "direction": "down"})
    assert run(content, instructions=instructions)[0][0]["price"] == pytest.approx(PRICE)


def test_fields_down_the_side_are_named_as_the_cause():
    with pytest.raises(InvalidInputError, match="run down the side"):
        run(as_csv(TRADE.items()))


def test_quantities_are_signed_by_their_side_and_added_up():
    held = [("Buy", "1,000"), ("Sell", 250), ("", "(50)"), ("Buy", "lots")]
    records = [TRADE | {"B/S": side, "Qty": n, "Ccy": "EUR" if side else "USD"} for side, n in held]
    rows, said = run(as_csv(grid_of(*records)))
    values = [row["position_value"] for row in rows]
    assert values == pytest.approx([1000 * PRICE, -250 * PRICE, -50 * PRICE, None])
    assert "is 5,290.48 (long 7,557.82, short -2,267.35), leaving out 1 of 4 rows." in said
    assert "'EUR', 'USD' as if they were one currency" in said
    assert said.endswith("1 priced row is doubtful.\nPriced 4 of 4 rows.")
    assert list(priced(*rows).columns) == list(rows[0])


def test_rows_of_several_models_and_a_parameter_that_is_missing():
    jumps = {"model": "Merton", "jump_rate": 1, "jump_mean": "-10%", "jump_vol": 0.15}
    monthly = TRADE | {"window": "2m", "observations": 12}
    book = priced(monthly | jumps, monthly, monthly | {"model": "cev", "beta": 0.5})
    assert list(book["status"]) == ["ok", "ok", "invalid"]
    assert book["price"][0] > book["price"][1]
    assert "elasticity is missing" in book["message"][2]
    assert "Not understood: 'beta'" in book["message"][2]
