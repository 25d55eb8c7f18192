"""The instance file, `bnp-instance/1` to `bnp-instance/3`."""

from bnp.errors import InputError
from bnp.files.json_records import format_document, needs_version, parse_versioned, structure, unstructure
from bnp.model.fields import fields_of
from bnp.model.instance import Instance
from bnp.model.limits import require_count
from bnp.model.versions import LATEST, first_value_beyond, least_version

FORMATS = {version: f"bnp-instance/{version}" for version in range(1, LATEST + 1)}
RECORD_LISTS: dict[str, type] = {key: field.listed for key, field in fields_of(Instance).items() if field.listed}


def parse_instance(content: bytes, default_name: str) -> Instance:
    document, version = parse_versioned(content, FORMATS[LATEST])
    if document.get("name") in (None, ""):
        document["name"] = default_name.encode(errors="replace").decode().strip() or None
    for key, value in document.items():
        if isinstance(value, list):
            require_count(key, len(value))
    instance = structure(Instance, document, version=version)
    if beyond := first_value_beyond(instance, version):
        raise InputError(f"{beyond[0]}; that {needs_version(beyond[1])}")
    return instance


def format_instance(instance: Instance) -> str:
    """In the first format that can hold it, so that older programs read all that they can."""
    always = ("name", "weights", "priority", "travel", "delay", "orders")
    return format_document({"format": FORMATS[least_version(instance)], **unstructure(instance, keep=always)})
