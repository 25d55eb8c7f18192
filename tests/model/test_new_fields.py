"""A field is declared once: a copy of the package gets a few more in `bnp/model`, and no other code is edited."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

RECORDS = """
@frozen
class Standby:
    resource: str = field(id_in("resources"))
    until: int = field(moment)

@frozen
class Batch:
    orders: tuple[str, ...] = field(many(id_in("orders"), at_least=2))

"""
ORDER_FIELDS = """
    promised: int | None = field(optional(moment), None, about="When it is owed.", since=3)
    depot: str | None = field(optional(id_in("locations")), None, since=3)
    standby: Standby | None = field(optional(record(Standby)), None, since=3)
"""
INSTANCE_FIELD = """
    batches: tuple[Batch, ...] = field(many(record(Batch)), (), since=3)
"""


def insert(path, text, *, before, after=""):
    source = path.read_text(encoding="utf-8")
    at = source.index(before, source.index(after))
    path.write_text(source[:at] + text + source[at:], encoding="utf-8")


def test_new_fields_reach_files_the_schema_the_checks_and_the_builder(tmp_path):
    shutil.copytree(ROOT / "bnp", tmp_path / "bnp", ignore=shutil.ignore_patterns("__pycache__"))
    records, instance = tmp_path / "bnp/model/records.py", tmp_path / "bnp/model/instance.py"
    insert(records, RECORDS, before="def _id(")
    insert(records, ORDER_FIELDS, after="class Order:", before="\n    def ")
    insert(instance, "from bnp.model.records import Batch\n", before="from bnp.model.records import")
    insert(instance, INSTANCE_FIELD, after="class Instance:", before="\n    def ")
    with open(tmp_path / "bnp/locales/pt.po", "a", encoding="utf-8") as catalogue:
        catalogue.write('\nmsgctxt "column"\nmsgid "promised"\nmsgstr "Prazo"\n')
    run = subprocess.run(
        [sys.executable, Path(__file__).with_name("with_new_fields.py")],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])},
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stderr
