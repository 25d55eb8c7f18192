"""The kinds of file that a batch writes."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from bnp.errors import InputError
from bnp.files.tables.safe import csv_text

COMPARISON_FORMATS = (".csv", ".md", ".tex", ".png", ".pdf", ".svg")
STUDY_FORMATS = (".csv", ".html")


def format_of(path: Path, formats: Sequence[str]) -> str:
    if path.suffix.lower() not in formats:
        raise InputError(f"{path}: the name must end in one of {', '.join(formats)}")
    return path.suffix.lower()


def rows_as_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    def cells(row: Mapping[str, Any]) -> Iterable[object]:
        return (round(value, 6) + 0.0 if isinstance(value, float) else value for value in row.values())

    return csv_text([list(rows[0]), *map(cells, rows)])


def number(value: float | None, pattern: str = "z,.2f") -> str:
    """A table's cell; empty for no value."""
    return "" if value is None else format(value, pattern)
