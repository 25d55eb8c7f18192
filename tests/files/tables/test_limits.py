"""Oversized and damaged files give an instance or an input error, and nothing else."""

import contextlib
import random
import re

import pytest

import bnp
from bnp.files.tables import reading, sheet, xlsx_package
from bnp.files.tables.instance_reader import parse_workbook
from bnp.files.tables.orders import parse_orders
from bnp.files.tables.reading import Reading
from bnp.files.tables.template import format_order_template, format_workbook_template
from bnp.language import Language
from bnp.model import limits
from tests.files.tables.sheets import HEADER, ROWS, WEEK, lines, parts_of, patched, workbook, zipped

END = b"</sheetData>"
TABLE = workbook(any=[HEADER, *ROWS])
ODD = [
    *("", "-", "0", "-1", "1e400", "9" * 90, "9" * 5000, "nan", "1.500", "1,5", "99:99", "-1 days 2:00", "\u0663", "²"),
    *("0001-01-01", "9999-12-31 24:00", "31/12/26", "1/2/2026 0:00 am", "OM1", "OM4 OM4", "P1", "G1", "sim", "Total"),
    *('"', '""', '"\\ud800"', '" "', ",", ";", "\n", "\0", "'=1", "id", "km", "sep=;", "1e-320", "2958466", "_xD800_"),
]


def test_a_sheet_that_claims_a_million_rows(tables):
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row>' + END
    merged = far + b'<mergeCells><mergeCell ref="J1:XFD1048576"/></mergeCells>'
    assert tables.read(patched(TABLE, END, merged)) == WEEK
    assert tables.read(lines() + ",,,,,,,,\n" * 1_048_000) == WEEK


def test_real_limits_are_named(tables):
    assert "unpacks to more than 128 MiB" in tables.refusal(patched(TABLE, END, b" " * 2**27 + END))
    assert "more than 2,000,000 filled cells" in tables.refusal(patched(TABLE, END, b"<v>1</v>" * 2_000_001 + END))
    assert "nests XML more than 100 deep" in tables.refusal(patched(TABLE, END, b"<a>" * 200 + END))
    assert "more than 16,384 columns" in tables.refusal(lines() + "," * 20_000)
    assert "lines; the limit is 2,000,000" in tables.refusal(lines() + "\n" * 2_000_000)
    assert "more than 32,767 characters" in tables.refusal(lines().replace("OM3", "x" * 40_000))


@pytest.mark.parametrize(
    ("module", "limit", "value", "message"),
    [
        (sheet, "MOST_ROWS", 3, "more than 3 filled rows"),
        (sheet, "MOST_CELLS", 20, "more than 20 filled cells"),
        (reading, "MOST_LISTED_IDS", 1, "lists more than 1 ids"),
        (limits, "COUNTS", {"orders": 2}, "has 3 orders; the limit is 2"),
    ],
)
@pytest.mark.parametrize("table", [lines(), TABLE], ids=["csv", "xlsx"])
def test_lowered_limits_are_named(tables, monkeypatch, table, module, limit, value, message):
    monkeypatch.setattr(module, limit, value)
    assert message in tables.refusal(table)


def test_the_limit_on_tags(tables, monkeypatch):
    monkeypatch.setattr(xlsx_package, "MOST_TAGS", 1000)
    assert "more than 1,000 XML tags" in tables.refusal(patched(TABLE, END, b"<row/>" * 1000 + END))


def damaged(content, pattern, dice):
    """The content with a few matches of the pattern swapped for odd text, or with some bytes changed."""
    for _ in range(dice.randint(1, 3)):
        found = list(re.finditer(pattern, content))
        if found and dice.random() < 0.9:
            start, end = dice.choice(found).span()
            new = dice.choice(ODD).encode() if dice.random() < 0.7 else dice.choice(found)[0]
        else:
            start = dice.randrange(len(content) + 1)
            end, new = start + dice.randrange(4), dice.randbytes(dice.randrange(4))
        content = content[:start] + new + content[end:]
    return content


def fuzz(seed, rounds):
    """How many of the damaged files were still read."""
    dice, language, read = random.Random(seed), Language(("en", "pt")[seed % 2]), 0
    whole = format_workbook_template(language)
    parts, instance = parts_of(whole), parse_workbook(whole, "week", Reading())
    table = format_order_template(language).partition("\r\n\r\n")[2].encode()
    for _ in range(rounds):
        for _ in range(5):
            with contextlib.suppress(bnp.InputError):
                read += bool(parse_orders(instance, damaged(table, rb"(?<=[,;\n])[^,;\r]*", dice), Reading()))
        part = dice.choice([name for name in parts if re.search(r"worksheets/sheet|workbook|styles|^_rels", name)])
        pattern = dice.choice([rb"(?<=<[vt]>)[^<]*"] * 3 + [rb'(?<==")[^"]*'])
        content = zipped(parts | {part: damaged(parts[part], pattern, dice)})
        with contextlib.suppress(bnp.InputError):
            content = damaged(content, b"(?!)", dice) if dice.random() < 0.2 else content
            read += bool(parse_workbook(content, "week", Reading()))
    return read


@pytest.mark.parametrize("seed", [0, 1])
def test_damaged_files(seed):
    assert 0 < fuzz(seed, rounds=60) < 6 * 60
