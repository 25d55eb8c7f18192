"""A small railway, and ways to make tables for it."""

import io
import zipfile
from datetime import datetime

import attrs
import openpyxl
import pytest

import bnp

RAILWAY = bnp.Instance(
    name="railway",
    origin=datetime(2026, 3, 9, 6),
    release=30,
    shifts=[bnp.Shift(day * 1440, day * 1440 + 480) for day in range(6)],
    locations=[bnp.Location(name, 10 * km) for km, name in enumerate(["P1", "T12", "Pátio Sul", "007", "4100"])],
    yards=["P1"],
    resource_types=[bnp.ResourceType("crew", ["S1", "S2"], 40, 3)],
    resources=[bnp.Resource(name, "crew", "P1") for name in ("M1", "M2", "crew 3")],
)
HEADER = ["id", "location", "service", "requested", "latest", "duration", "priority", "sync", "after"]
ROWS = [
    ["OM1", "T12", "S1", "2026-03-09 10:30", "2026-03-11 10:30", "120", "1.5", "G1", ""],
    ["OM2", "T12", "S2", "2026-03-09 10:30", "2026-03-11 10:30", "90", "44", "G1", ""],
    ["OM3", "Pátio Sul", "S1", "2026-03-10 06:00", "2026-03-13 18:00", "245", "7", "", "OM1 OM2"],
]
WEEK = attrs.evolve(
    RAILWAY,
    orders=[
        bnp.Order("OM1", "T12", "S1", 270, 3150, 120, 1.5),
        bnp.Order("OM2", "T12", "S2", 270, 3150, 90, 44),
        bnp.Order("OM3", "Pátio Sul", "S1", 1440, 6480, 245, 7),
    ],
    syncs=[bnp.Sync(["OM1", "OM2"])],
    precedences=[bnp.Precedence("OM1", "OM3"), bnp.Precedence("OM2", "OM3")],
)


def lines(rows=(HEADER, *ROWS), separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def orders_with(*changes):
    """A header and an order for each change to an ordinary one."""
    usual = {"location": "T12", "service": "S1", "requested": 0, "latest": 9000, "duration": 60, "priority": 1}
    records = [{"id": f"OM{number}", **usual, **change} for number, change in enumerate(changes, 1)]
    keys = list(dict.fromkeys(key for record in records for key in record))
    return [keys, *([record.get(key) for key in keys] for record in records)]


def quoted_csv(rows):
    return lines(['"' + ("" if cell is None else str(cell)).replace('"', '""') + '"' for cell in row] for row in rows)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    return book


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return out.getvalue()


def patched(book, old, new, part="xl/worksheets/sheet1.xml"):
    parts = parts_of(saved(book))
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


class Tables:
    """Reads text, bytes, rows or a workbook from a file, as a table of orders."""

    def __init__(self, folder):
        self.path = folder / "table"

    def read(self, table, instance=RAILWAY, **options):
        table = quoted_csv(table) if isinstance(table, list) else table
        table = saved(table) if isinstance(table, openpyxl.Workbook) else table
        self.path.write_bytes(table.encode() if isinstance(table, str) else table)
        return bnp.with_orders(instance, self.path, **options)

    def refusal(self, table, instance=RAILWAY, **options):
        with pytest.raises(bnp.InputError) as caught:
            self.read(table, instance, **options)
        assert str(caught.value).startswith(f"{self.path}: ")
        return str(caught.value).removeprefix(f"{self.path}: ")
