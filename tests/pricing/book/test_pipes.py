"""A file that is piped in on Windows, where a pipe claims that it can seek."""

import csv
import io
import os
import sys

import pytest

from pricing import read_history
from pricing.cli import main
from tests.pricing.book.books import PRICE, RECORD, as_csv, grid_of


class WindowsPipe(io.FileIO):
    """A real pipe whose `seek` reports success and moves nothing."""

    def seekable(self):
        return True

    def seek(self, *_):
        return 0

    def tell(self):
        return 0


def piped(text):
    reading, writing = os.pipe()
    with open(writing, "wb") as end:
        end.write(text.encode())
    return WindowsPipe(reading)


def test_a_book_is_priced(monkeypatch, tmp_path):
    output = tmp_path / "priced.csv"
    with io.TextIOWrapper(piped(as_csv(grid_of(RECORD)))) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        assert main(["price", "--output", str(output)]) == 0
    [row] = csv.DictReader(output.read_text("utf-8").splitlines())
    assert float(row["price"]) == pytest.approx(PRICE)


def test_a_history_is_read():
    with piped("Date,Close\n2024-03-04,10.2\n2024-03-05,10.6\n") as pipe:
        assert read_history(pipe).tolist() == [10.2, 10.6]
