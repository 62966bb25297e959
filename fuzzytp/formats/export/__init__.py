"""Writes result documents as CSV and as a formatted workbook."""

from fuzzytp.formats.export.plan_csv import allocations_csv
from fuzzytp.formats.export.plan_workbook import workbook

__all__ = ["allocations_csv", "workbook"]
