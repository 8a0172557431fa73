"""A book as a valuation report: subtotals, a second method, sensitivities and the inputs.

`valuation` gathers the report from `tranches` and `sensitivity`. `sheets` and `method_sheet` lay it
out as tables, which `workbook` writes. What is listed here is offered to the dashboard.
"""

from pricing.report.sheets import scenario_labels
from pricing.report.valuation import CHECK_SECONDS, ReportPlan, Subtotal, instruments_of, place_of
from pricing.report.workbook import write_report

__all__ = [
    "CHECK_SECONDS",
    "ReportPlan",
    "Subtotal",
    "instruments_of",
    "place_of",
    "scenario_labels",
    "write_report",
]
