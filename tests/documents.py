"""Change JSON data by path, and read it as the product does."""

import copy
import json

from bnp.files.instance_json import parse_instance
from bnp.files.plan_json import parse_plan

REMOVED = object()


def changed(document, changes):
    """A copy in which each path, such as "orders.0.id", has its new value. A list grows by the index after its last."""
    document = copy.deepcopy(document)
    for path, value in changes.items():
        *parents, last = [int(step) if step.isdigit() else step for step in path.split(".")]
        holder = document
        for step in parents:
            holder = holder[step]
        if value is REMOVED:
            del holder[last]
        elif isinstance(holder, list):
            holder[last : last + 1] = [copy.deepcopy(value)]
        else:
            holder[last] = copy.deepcopy(value)
    return document


def paths(data, prefix=""):
    """The path of every value inside."""
    members = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    for step, value in members:
        yield f"{prefix}{step}"
        yield from paths(value, f"{prefix}{step}.")


def as_instance(document):
    return parse_instance(json.dumps(document).encode(), "unnamed")


def as_plan(document):
    return parse_plan(json.dumps(document).encode())
