"""JSON text to and from the model's records. The records check their own values; this checks the shape."""

import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any, TypeVar

import attrs

from bnp.errors import InputError, did_you_mean, within
from bnp.model.fields import key_of

T = TypeVar("T")


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            owner = f" of {found['id']!r}" if "id" in found else ""
            raise InputError(f"the key {key!r}{owner} is given twice")
        found[key] = value
    return found


def parse_document(content: bytes, expected_format: str) -> dict[str, Any]:
    """The top-level object of a file in `expected_format`, without its `format` key."""
    try:
        document = json.loads(content, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not valid {error.encoding}; save the file as UTF-8") from None
    if not isinstance(document, dict):
        raise InputError("must hold one JSON object")
    found = document.pop("format", None)
    if found != expected_format:
        raise InputError(f"format must be {expected_format!r}, not {found!r}")
    return document


def structure(kind: type[T], data: object, lists: Mapping[str, type]) -> T:
    """Make a record from a JSON object; `lists` names the keys that hold records, and their class."""
    if not isinstance(data, dict):
        raise InputError("must be an object in braces")
    fields = {key_of(attribute): attribute for attribute in attrs.fields(kind)}  # type: ignore[arg-type]
    values = {}
    for key, value in data.items():
        if key not in fields:
            raise InputError(f"unknown key {key!r}{did_you_mean(key, fields)}")
        if value is not None:
            values[fields[key].name] = _structure_list(key, value, lists) if key in lists else value
    for key, attribute in fields.items():
        if attribute.default is attrs.NOTHING and attribute.name not in values:
            raise InputError(f"{key} is missing")
    return kind(**values)


def _structure_list(key: str, entries: object, lists: Mapping[str, type]) -> list[Any]:
    if not isinstance(entries, list):
        raise InputError(f"{key} must be a list")
    # An order's `resources` are ids, unlike the instance's; only routes nest further.
    inner = {"visits": lists["visits"]} if key == "routes" else {}
    records: list[Any] = []
    for number, entry in enumerate(entries, 1):
        name = entry.get("id") if isinstance(entry, dict) else None
        with within(f"{key.removesuffix('s')} {name!r}" if isinstance(name, str) else f"{key}, entry {number}"):
            records.append(structure(lists[key], entry, inner))
    return records


def unstructure(value: Any, *, keep: tuple[str, ...] = ()) -> Any:
    """Plain JSON data. A field at its default is left out, unless `keep` names it."""
    if attrs.has(type(value)):
        given = ((attribute, getattr(value, attribute.name)) for attribute in attrs.fields(type(value)))
        return {
            key_of(attribute): unstructure(item, keep=keep)
            for attribute, item in given
            if item != attribute.default or attribute.name in keep
        }
    if isinstance(value, tuple):
        return [unstructure(item, keep=keep) for item in value]
    return value.isoformat() if isinstance(value, datetime) else value


def format_document(document: Mapping[str, Any]) -> str:
    """JSON with one record a line, so that it reads and diffs well."""

    def dump(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def entry(key: str, value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return f" {dump(key)}: [\n" + ",\n".join(f"  {dump(item)}" for item in value) + "\n ]"
        return f" {dump(key)}: {dump(value)}"

    return "{\n" + ",\n".join(entry(key, value) for key, value in document.items()) + "\n}\n"
