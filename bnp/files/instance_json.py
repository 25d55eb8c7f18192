"""The instance file, `bnp-instance/1`."""

from bnp.errors import within
from bnp.files.json_records import format_document, parse_document, structure, unstructure
from bnp.model.instance import Instance
from bnp.model.limits import require_count
from bnp.model.records import Block, Location, Order, Precedence, Resource, ResourceType, Shift, Sync, Track, Weights

FORMAT = "bnp-instance/1"
RECORD_LISTS: dict[str, type] = {
    "shifts": Shift,
    "locations": Location,
    "tracks": Track,
    "resource_types": ResourceType,
    "resources": Resource,
    "orders": Order,
    "syncs": Sync,
    "precedences": Precedence,
    "blocks": Block,
}


def parse_instance(content: bytes, default_name: str) -> Instance:
    document = parse_document(content, FORMAT)
    if document.get("name") in (None, ""):
        document["name"] = default_name.encode(errors="replace").decode().strip() or None
    for key, value in document.items():
        if isinstance(value, list):
            require_count(key, len(value))
    if document.get("weights") is not None:
        with within("weights"):
            document["weights"] = structure(Weights, document["weights"], {})
    return structure(Instance, document, RECORD_LISTS)


def format_instance(instance: Instance) -> str:
    always = ("name", "weights", "priority", "travel", "delay", "orders")
    return format_document({"format": FORMAT, **unstructure(instance, keep=always)})
