"""Times that are written in fixings, such as "10 closes" and "15 of 30", turned into years."""

import math

from pricing.book.columns import Column


def fixings_to_years(columns: dict[str, Column]) -> None:
    """It needs the row's maturity and observations. "15 of 30" gives the lookback too."""
    kinds = columns["kind"].read_as("kind") if columns["window"].fixings else []
    for name in sorted(columns, key=lambda name: name == "window"):  # after the lookback
        column = columns[name]
        for row, count in column.fixings.items():
            step = float(columns["maturity"].values[row]) / float(
                columns["observations"].values[row] or math.nan
            )
            if row in column.faults:
                continue
            if not 0 < step < math.inf:
                remedy = "Give a maturity and observations, such as 252 for a year of daily closes."
                column.refuse(row, f"{name} is in fixings, but their spacing is unknown. {remedy}")
                continue
            column.values[row] = count * step
            if not math.isnan(count.of):
                _set_lookback(columns, row, kinds[row], count, count.of, step)


def _set_lookback(
    columns: dict[str, Column], row: int, kind: str | None, count: float, of: float, step: float
) -> None:
    clause, lookback = f"window is {count:g} of {of:g}", columns["lookback"]
    given = lookback.values[row]
    if kind == "rolling" and (math.isnan(given) or math.isclose(given, of * step)):
        lookback.values[row] = of * step
    elif kind == "rolling":
        lookback.refuse(row, f"lookback differs: {clause}. Leave lookback empty.")
    elif kind and (kind, count) != ("consecutive", of):
        columns["window"].refuse(row, f"{clause}, which is no {kind} clause. Set kind to rolling.")
