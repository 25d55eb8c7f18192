"""The kinds of file that a batch writes."""

from collections.abc import Mapping, Sequence
from typing import Any

from bnp.files.tables.safe import csv_text
from bnp.text import rounded_up

COMPARISON_FORMATS = (".csv", ".md", ".tex", ".png", ".pdf", ".svg")
STUDY_FORMATS = (".csv", ".xlsx", ".html")


def rows_as_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    def cell(column: str, value: object) -> object:
        if not isinstance(value, float):
            return value
        return rounded_up(value, 6) if column in ("gap", "loss_gap") else round(value, 6) + 0.0

    return csv_text([list(rows[0]), *([cell(*item) for item in row.items()] for row in rows)])
