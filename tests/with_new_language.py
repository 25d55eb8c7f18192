"""What `test_language.py` runs on its copy of the package, which has the language zz."""

from pathlib import Path

import pytest
from openpyxl import load_workbook

import bnp
from bnp.files.formats import write_instance
from bnp.files.tables.dates import date_readings
from bnp.files.tables.days import weekdays_in
from bnp.files.tables.template import format_workbook_template
from bnp.language import Language, languages
from bnp.report.page import format_report
from tests.report.samples import sample

zz = Language("zz")
counted = [zz.count(number, "{count} order", "{count} orders") for number in (1, 2, 1000)]
assert counted == [
    "1 zo",
    "2 zoa",
    "1'000 zoi",
]

page = format_report(sample(), language="zz")
assert all(text in page for text in ('lang="zz"', "Zplan", "5'987'996,83", "Uno 9 Mar", "Work lists"))

# Its tables are read without naming the language.
Path("week.xlsx").write_bytes(format_workbook_template(zz))
assert "Zorders" in load_workbook("week.xlsx").sheetnames
week = bnp.read("week.xlsx")
write_instance(week, "orders.csv", language="zz")
table = Path("orders.csv").read_text(encoding="utf-8")
assert ";Zrank;" in table and ";zja;" in table
Path("orders.csv").write_text(table.replace("Zrank", "ZWeight"), encoding="utf-8")
assert bnp.with_orders(week, "orders.csv").orders == week.orders
assert weekdays_in("duo-kvo") == {1, 2, 3}
assert date_readings("9 zümar 2026") == date_readings("9 March 2026") != {}

Path("orders.csv").write_text(table.replace("OM2;T1", "OM2;moon"), encoding="utf-8")
with pytest.raises(bnp.InputError, match=r"3\. zrow, column B \(location\): znowhere 'moon'"):
    bnp.with_orders(week, "orders.csv", language="zz")

print(*languages())
