"""What `test_new_fields.py` runs on its copy of the package."""

import json
from datetime import datetime
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import bnp
from bnp.files.fingerprint import fingerprint
from bnp.files.formats import write_instance
from bnp.model.records import Batch, Standby
from scripts import instance_schema
from tests.documents import as_instance, changed

FIXTURE = Path(__file__).parents[1] / "files" / "fixtures" / "instance-1.json"
old = json.loads(FIXTURE.read_bytes())
location, resource = old["locations"][0]["id"], old["resources"][0]["id"]
FORMAT_3 = {"format": "bnp-instance/3"}
NEW = {
    "orders.0.promised": 90,
    "orders.0.depot": location,
    "orders.0.standby": {"resource": resource, "until": 120},
    "batches": [{"orders": ["A", "B"]}],
}
document = changed(old, NEW | FORMAT_3)

# JSON, workbooks and order tables.
instance = as_instance(document)
order = instance.orders[0]
assert (order.promised, order.depot, order.standby) == (90, location, Standby(resource, 120))
assert instance.batches == (Batch(("A", "B")),)
for name, language in [("week.json", "en"), ("week.xlsx", "en"), ("semana.xlsx", "pt")]:
    write_instance(instance, name, language=language)
    assert bnp.read(name) == instance, name
write_instance(as_instance(changed(document, {"precedences": []})), "ordens.csv", language="pt")
assert "Prazo" in Path("ordens.csv").read_text(encoding="utf-8")
assert bnp.with_orders(as_instance(old), "ordens.csv").orders == instance.orders

# The schema.
schema = Draft202012Validator(json.loads(instance_schema.content()))
schema.validate(document)
assert not schema.is_valid(changed(document, {"orders.0.promised": "soon"}))

# References.
for path, noun in {
    "orders.0.depot": "location",
    "orders.0.standby.resource": "resource",
    "batches.0.orders.1": "order",
}.items():
    with pytest.raises(bnp.InputError, match=f"unknown {noun} 'nowhere'"):
        as_instance(changed(document, {path: "nowhere"}))

# The builder.
model = bnp.Model(origin=datetime(2026, 3, 9))
yard, usual = model.add_yard("Y", 0), {"requested": 0, "latest": 9, "duration": 5, "priority": 1}
built = model.add_order("A", yard, "tamp", **usual, promised=datetime(2026, 3, 9, 2), depot=yard)
assert (built.promised, built.depot) == (120, "Y")
assert "promised: When it is owed." in bnp.Model.add_order.__doc__

# The fingerprint: as released while the new fields are unused, and another for each that is used.
prints = [fingerprint(as_instance(changed(old, {path: value} | FORMAT_3))) for path, value in NEW.items()]
assert fingerprint(as_instance(old)) == "e801b00f87ee33630777e9173f5bd5e0"
assert len({*prints, fingerprint(as_instance(old))}) == len(NEW) + 1
