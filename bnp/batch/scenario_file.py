"""The scenario file, `bnp-scenarios/1`: named changes, written in the keys of the instance file."""

import functools
import json
from collections.abc import Callable, Collection, Iterable
from typing import Any

import attrs

from bnp.batch import factors
from bnp.errors import InputError, did_you_mean, within
from bnp.files.disk import FilePath, read_bytes
from bnp.files.instance_json import FORMATS, RECORD_LISTS, format_instance, parse_instance
from bnp.files.json_records import parse_document
from bnp.model.fields import many, text
from bnp.model.instance import Instance
from bnp.model.versions import LATEST
from bnp.remainder.builder import links_among

FORMAT = "bnp-scenarios/1"

Change = Callable[[Instance], Instance]
Document = dict[str, Any]
_WITH_IDS = ("locations", "resource_types", "resources", "orders", "zones", "possessions")
_REMOVABLE = ("orders", "resources", "zones", "possessions")
_KEYS = ("name", "change", "set", "add", "remove", *factors.BY_NAME)


def read_scenarios(path: FilePath) -> dict[str, Change]:
    with within(path):
        entries = _object(parse_document(read_bytes(path), FORMAT), ("scenarios",)).get("scenarios")
        if not isinstance(entries, list) or not entries:
            raise InputError("scenarios must be a list that is not empty")
        scenarios: dict[str, Change] = {}
        for number, entry in enumerate(entries, 1):
            with within(f"scenarios, entry {number}"):
                name = text(_object(entry, _KEYS).get("name"), "name")
                if name in scenarios:
                    raise InputError(f"the name {name!r} is used twice")
            scenarios[name] = functools.partial(_apply, path, entry)
        return scenarios


def _apply(path: FilePath, entry: Document, instance: Instance) -> Instance:
    with within(path):
        document = json.loads(format_instance(instance)) | {"format": FORMATS[LATEST]}
        for key, edit in (("change", _change), ("set", _set), ("add", _add)):
            with within(key):
                edit(document, entry.get(key, {}))
        instance = parse_instance(json.dumps(document).encode(), instance.name)
        with within("remove"):
            instance = _remove(instance, entry.get("remove", {}))
        for key, change in factors.BY_NAME.items():
            if key in entry:
                instance = change(instance, entry[key])
        return instance


def _object(value: object, known: Collection[str] | None = None) -> Document:
    if not isinstance(value, dict):
        raise InputError("must be an object in braces")
    for key in value:
        if known is not None and key not in known:
            raise InputError(f"unknown key {key!r}{did_you_mean(key, known)}")
    return value


def _set(document: Document, values: object) -> None:
    for key, value in _object(values, attrs.fields_dict(Instance)).items():
        document[key] = document[key] | value if key == "weights" and isinstance(value, dict) else value


def _add(document: Document, lists: object) -> None:
    for key, records in _object(lists, (*RECORD_LISTS, "yards")).items():
        present = document.get(key) or []
        if not isinstance(records, list) or not isinstance(present, list):
            raise InputError(f"{key} must be a list")
        document[key] = present + records


def _change(document: Document, lists: object) -> None:
    for key, changes in _object(lists, _WITH_IDS).items():
        by_id = {record["id"]: record for record in document.get(key, ())}
        with within(key):
            for name, values in _object(changes).items():
                if name != "*":
                    _require_known([name], by_id)
                with within(repr(name)):
                    for record in by_id.values() if name == "*" else [by_id[name]]:
                        record.update(_object(values))


def _remove(instance: Instance, lists: object) -> Instance:
    names = {key: many(text)(ids, key) for key, ids in _object(lists, _REMOVABLE).items()}
    _require_known(names.get("orders", ()), instance.order_by_id)
    _require_known(names.get("resources", ()), instance.resource_by_id)
    _require_known(names.get("zones", ()), [zone.id for zone in instance.zones])
    kept = instance.order_by_id.keys() - names.get("orders", ())
    instance = attrs.evolve(
        instance,
        orders=tuple(order for order in instance.orders if order.id in kept),
        zones=tuple(zone for zone in instance.zones if zone.id not in names.get("zones", ())),
        **links_among(instance, kept),
    )
    instance = _without_possessions(instance, set(names.get("possessions", ())))
    return factors.without_resources(instance, set(names.get("resources", ())))


def _without_possessions(instance: Instance, names: set[str]) -> Instance:
    if not names:
        return instance
    _require_known(sorted(names), instance.possession_by_id)
    if len(names) == len(instance.possessions):
        raise InputError(
            "with no possession left, all track would be free; to close it, add a quota of 0, and to free it,"
            " set possessions and quotas to []"
        )
    left = ((quota, tuple(name for name in quota.possessions if name not in names)) for quota in instance.quotas)
    return attrs.evolve(
        instance,
        possessions=tuple(each for each in instance.possessions if each.id not in names),
        quotas=tuple(attrs.evolve(quota, possessions=ids) for quota, ids in left if ids),
    )


def _require_known(names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"unknown id {name!r}{did_you_mean(name, known)}")
