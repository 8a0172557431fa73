from dashboard.pages.convergence import page
from tests.dashboard.reading import cells_of
from tests.dashboard.views import run_view


def test_the_first_step_draws_and_later_ones_add_until_none_is_left():
    clause = {"observations": "12"}
    first, second = (run_view(page, "ladders", step, **clause) for step in (0, 1))
    assert first["order-pde"] == []
    assert "PDE" in first["orders-not-run"]
    assert "Quadrature" not in first["orders-not-run"]
    assert first["by-size"]["layout"]["xaxis"]["type"] == "log"
    assert second["by-time"]["append"]
    assert run_view(page, "ladders", 7, **clause) is None


def test_the_table_gives_the_measured_order():
    name, measured, theory, *_ = cells_of(run_view(page, "ladders", 1)["order-one_tree"])
    assert (name, theory) == ("One tree", "1")
    assert abs(float(measured) - 1) < 0.1


def test_a_settled_contract_says_why_there_is_nothing_to_draw():
    assert "settle" in run_view(page, "ladders", window="2")["by-size"]["summary"]


def test_the_sawtooth_falls_back_on_tungs_example():
    figure = run_view(page, "teeth", kind="hit_min")["sawtooth"]
    assert [line["name"] for line in figure["data"]][:3] == [
        "Rounded up",
        "Adjusted",
        "Rounded down",
    ]
    assert figure["summary"].startswith("This is Tung's own example")
    assert "At 168 steps" in figure["summary"]
