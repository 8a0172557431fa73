"""A book as a valuation report: subtotals, a second method, sensitivities and the inputs.

`valuation` gathers the report from `tranches` and `sensitivity`. `sheets` and `method_sheet` lay it
out as tables, which `workbook` writes. The dashboard may import the names in `__all__`.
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
