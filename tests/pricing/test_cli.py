import csv
import io
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from importlib.resources import files

import openpyxl
import psutil
import pytest

from pricing import METHODS, __version__, price
from pricing.book import job
from pricing.cli import main
from pricing.record.single import parse_record
from pricing.tables import reading
from pricing.tables.writing import write_csv
from tests.dashboard.server.servers import eventually
from tests.pricing.book.books import GRID, PRICE, RECORD, as_csv, as_xlsx, grid_of

COMMAND = [sys.executable, "-m", "pricing.cli", "price"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows has no broken pipes")
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="Needs /dev/full")


@pytest.fixture
def parisian(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, book=(RECORD,)):
        (tmp_path / "book.csv").write_text(as_csv(grid_of(*book)), encoding="utf-8")
        return main(arguments), *capfd.readouterr()

    return run


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_reference_file_goes_through_as_it_stands(parisian):
    reference = files("pricing.papers.reference") / "prices.csv"
    status, out, err = parisian("price", str(reference))
    given = reference.read_text().splitlines()
    count = len(given) - 1
    assert status == 0
    assert err == f"Not read: 'id', 'group', 'expected'.\nPriced {count} of {count} rows.\n"
    assert all(new.startswith(old) for old, new in zip(given, out.splitlines(), strict=True))
    for row in table(out):
        assert float(row["price"]) == pytest.approx(
            float(row["expected"]), rel=0, abs=1e-8 * float(row["spot"])
        )


def test_prices_keep_every_digit(parisian):
    [row] = table(parisian("price", "book.csv")[1])
    assert float(row["price"]) == price(*parse_record(RECORD)).value


def test_the_example_is_priced_in_full(parisian, tmp_path):
    (tmp_path / "example.csv").write_text(parisian("example")[1], encoding="utf-8")
    status, _, err = parisian("price", "example.csv", "--strict")
    assert status == 0
    assert err.splitlines() == [
        "Not read: 'id', 'note'.",
        "A day is taken as 1/252 of a year.",
        "Priced 12 of 12 rows.",
    ]


def test_refused_rows_are_summed_up(parisian):
    status, out, err = parisian("price", "book.csv", book=[RECORD, *[RECORD | {"vol": 20}] * 25])
    assert (status, len(table(out))) == (1, 26)
    assert err.startswith("Row 3: vol is 20")
    assert err.endswith("And 5 more: see the message column.\nPriced 1 of 26 rows (25 invalid).\n")


def test_options_reach_the_results(parisian):
    options = "--method", "recursion", "--days-per-year", "360", "--format", "json"
    _, out, err = parisian("price", "book.csv", *options, book=[RECORD | {"window": "30d"}])
    [row] = json.loads(out)
    assert (row["method"], row["spot"], row["price"]) == ("recursion", 95, pytest.approx(PRICE))
    assert "1/360" in err
    assert 0 < float(table(parisian("price", "book.csv", "--greeks")[1])[0]["delta"]) < 2


def test_map_set_dates_and_strict(parisian):
    own = {name: cell for name, cell in RECORD.items() if name not in ("knock", "maturity")}
    book = [own | {"Fin": "03/12/2027", "n": 2, "window": window} for window in ("1m", 10)]
    options = ["--map", "Fin=expiry", "--map", "n = quantity", "--set", "knock=out"]
    options += ["--valuation-date", "2026-12-03", "--date-order", "dmy", "--calendar", "TARGET"]
    status, out, err = parisian("price", "book.csv", *options, book=book)
    assert (status, float(table(out)[0]["position_value"])) == (0, pytest.approx(2 * PRICE))
    assert "Row 3: Check: window is 10, which is read as years." in err
    assert err.endswith("1 priced row is doubtful.\nPriced 2 of 2 rows.\n")
    status, out, _ = parisian("price", "book.csv", *options, "--strict", book=book)
    assert (status, [row["status"] for row in table(out)]) == (1, ["ok", "invalid"])


def test_text_stays_text_in_each_format(parisian):
    own = {"id": "007", "=sum": "=1+1", "who": " @me", "change": "-1.5", "rate": "-1/100"}
    book = [RECORD | own]
    [row] = table(parisian("price", "book.csv", book=book)[1])
    assert [row["id"], row["'=sum"], row["who"], row["change"]] == ["007", "'=1+1", "' @me", "-1.5"]
    assert parse_record(row)[1].rate == -0.01
    assert (
        own.items() <= table(parisian("price", "book.csv", "--verbatim", book=book)[1])[0].items()
    )
    parisian("price", "book.csv", "-o", "out.XLSX", book=book)
    names, cells = openpyxl.load_workbook("out.XLSX", data_only=True).active.values
    assert (own | {"spot": 95}).items() <= dict(zip(names, cells, strict=True)).items()


def test_a_carriage_return_does_not_start_a_new_row():
    file = io.BytesIO()
    write_csv(file, ["note", "id"], [["a\r=1+1", 7]])
    assert file.getvalue() == b'note,id\n"a\r=1+1",7\n'


def test_repeated_column_names_survive_in_json(parisian, tmp_path):
    (tmp_path / "twice.csv").write_text(as_csv([[*RECORD, "x", "x"], [*RECORD.values(), "a", "b"]]))
    [row] = json.loads(parisian("price", "twice.csv", "--format", "json")[1])
    assert (row["x"], row["x_2"]) == ("a", "b")


@pytest.mark.parametrize("name", ["once.csv", "once.json"])
def test_its_own_output_is_priced_again_unchanged(parisian, name):
    parisian("price", "book.csv", "-o", name)
    again = table(parisian("price", name)[1])
    assert [(list(row), row["price"]) for row in again] == [
        (list(row), row["price"]) for row in table(parisian("price", "book.csv")[1])
    ]


@pytest.mark.parametrize("name", ["once.xlsx", "once.json"])
@pytest.mark.parametrize(("spot", "rate"), [("1,095", "0.1"), ("€1.095", "0,1")])
def test_thousands_keep_their_meaning_in_typed_output(parisian, name, spot, rate):
    book = [RECORD | {"spot": spot, "rate": rate, "window": "1m", "vol": "25%"}]
    parisian("price", "book.csv", "-o", name, book=book)
    [again] = table(parisian("price", name)[1])
    expected = price(*parse_record(RECORD | {"spot": 1095})).value
    assert float(again["price"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.csv"], "cannot read absent.csv"),
        (["book.csv", "-o", "./book.csv"], "the output is the input"),
        (["book.csv", "-o", "absent/out.csv"], "cannot write absent/out.csv"),
        (["book.csv", "-o", "out.xls"], "cannot write .xls"),
        (["book.csv", "--days-per-year", "0"], "days_per_year is 0"),
        (["book.csv", "--map", "vol"], "Write 'Their heading=vol'"),
        (["book.csv", "--valuation-date", "03/04/2027"], "ambiguous"),
        (["book.csv", "--encoding", "runic"], "encoding is 'runic'"),
    ],
)
def test_a_run_that_cannot_start_changes_nothing(parisian, tmp_path, arguments, cause):
    status, out, err = parisian("price", *arguments)
    assert (status, out) == (2, "")
    assert cause in err
    assert [path.read_text() for path in tmp_path.iterdir()] == [as_csv(grid_of(RECORD))]


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_an_interruption_leaves_the_old_output(parisian, tmp_path, monkeypatch, name):
    number = getattr(signal, name)
    usual = signal.default_int_handler if name == "SIGINT" else signal.SIG_DFL
    before = signal.signal(number, usual)
    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(job, "check_table", lambda *_: signal.raise_signal(number))
    assert parisian("price", "book.csv", "-o", "out.csv")[0] == 130
    assert signal.signal(number, before) == usual
    assert (tmp_path / "out.csv").read_text() == "old"
    assert sorted(os.listdir()) == ["book.csv", "out.csv"]


def test_methods_lists_the_registry(parisian):
    out = parisian("methods")[1]
    assert all(f"\n{name} (" in out for name in METHODS)


@pytest.mark.exhaustive
def test_a_workbook_through_a_pipe_in_an_ascii_locale():
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(COMMAND, input=as_xlsx(GRID), capture_output=True, env=environment)
    assert done.returncode == 0
    assert table(done.stdout.decode())[8]["note"] == "Zürich desk"


@pytest.mark.exhaustive
@posix_only
def test_a_closed_pipe_ends_it_quietly():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(COMMAND, **pipes) as process:
        process.stdout.close()
        _, err = process.communicate(as_csv(GRID).encode())
    assert (process.returncode, err) == (141, b"")


def test_a_terminal_gets_a_progress_bar(parisian, monkeypatch):
    def slowly(*arguments):
        time.sleep(0.6)
        return check_table(*arguments)

    check_table = job.check_table
    monkeypatch.setattr(job, "check_table", slowly)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "/1 [" in parisian("price", "book.csv")[2]


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"parisian {__version__}\n"


def test_a_read_only_output_is_left_alone(parisian, tmp_path):
    (tmp_path / "out.csv").write_text("old")
    (tmp_path / "out.csv").chmod(0o444)
    status, _, err = parisian("price", "book.csv", "-o", "out.csv")
    assert (status, (tmp_path / "out.csv").read_text()) == (2, "old")
    assert "cannot write out.csv: the file is read-only" in err


def test_a_fault_of_the_command_itself_is_not_status_1(parisian, monkeypatch):
    monkeypatch.setattr(job, "check_table", lambda *_: 1 / 0)
    status, _, err = parisian("price", "book.csv")
    assert status == 2
    assert "ZeroDivisionError" in err


@needs_full_device
def test_a_full_output_file(parisian):
    status, out, err = parisian("price", "book.csv", "--format", "xlsx", "-o", "/dev/full")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert "cannot write /dev/full" in err


@pytest.mark.one_of_each
@needs_full_device
@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ("price book.csv --format xlsx >/dev/full", 2, "cannot write standard output"),
        ("price book.csv >/dev/full", 2, "cannot write standard output"),
        ("methods >/dev/full", 2, "cannot write standard output"),
        ("price <&-", 2, "no book was given"),
        ("price book.csv >&-", 2, "standard output is closed"),
        ("price book.csv -o out.csv >&- <&-", 0, "Priced 1 of 1"),
        ("price book.csv 2>&-", 0, ""),
        ("price book.csv 2>/dev/full", 0, ""),
    ],
)
def test_a_full_or_closed_stream(tmp_path, arguments, status, said):
    (tmp_path / "book.csv").write_text(as_csv(grid_of(RECORD)))
    script = ["sh", "-c", f'"$0" -m pricing.cli {arguments}', sys.executable]
    environment = os.environ | {"PYTHONPATH": os.getcwd()}
    done = subprocess.run(script, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == status
    assert said in done.stderr
    assert len(done.stderr.splitlines()) == bool(said)
    assert "Priced" not in done.stdout


@pytest.mark.exhaustive
def test_workers_give_the_same_rows_in_the_same_order(parisian, monkeypatch):
    kinds = ["consecutive", "cumulative", "two_sided_max", "nonsense"]
    book = [RECORD | {"kind": kinds[row % 4], "strike": 80 + row} for row in range(60)]
    monkeypatch.setattr(reading, "CELLS_AT_ONCE", 300)
    alone = parisian("price", "book.csv", "--greeks", book=book)
    monkeypatch.setattr(job, "WORTH_A_POOL", 0.0)
    assert parisian("price", "book.csv", "--greeks", book=book) == alone
    assert not multiprocessing.active_children()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE  # an orphan that nobody has reaped
    except psutil.NoSuchProcess:
        return True


@pytest.mark.exhaustive
@posix_only
@pytest.mark.skipif(os.cpu_count() < 2, reason="One core has no workers")
@pytest.mark.parametrize(("victim", "status"), [("command", -9), ("worker", 2)])
def test_no_worker_outlives_a_kill(tmp_path, victim, status):
    slow = [RECORD | {"exercise": "american", "strike": 90 + row / 10} for row in range(200)]
    (tmp_path / "book.csv").write_text(as_csv(grid_of(*slow)))
    with psutil.Popen([*COMMAND, tmp_path / "book.csv"], stdout=subprocess.DEVNULL) as command:
        while len(workers := command.children()) < 2 and command.poll() is None:
            time.sleep(0.05)
        (command if victim == "command" else workers[0]).kill()
        assert command.wait(30) == status
    eventually(lambda: all(map(has_ended, workers)), seconds=2)
