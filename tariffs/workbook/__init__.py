"""Export and import a tariff version as one workbook, or one table at a time."""

from tariffs.workbook.exporting import export_table, export_workbook
from tariffs.workbook.importing import Outdated, import_workbook
from tariffs.workbook.report import ImportRefused, Report
from tariffs.workbook.tables import TABLES

__all__ = [
    "TABLES",
    "ImportRefused",
    "Outdated",
    "Report",
    "export_table",
    "export_workbook",
    "import_workbook",
]
