"""Bytes to plain JSON data, within the limits, with a message for whatever is wrong."""

import json
import re
from typing import Any

from bnp.errors import InputError
from bnp.model import limits
from bnp.model.fields import shown

_TOO_DEEP = f"is nested deeper than the limit of {limits.JSON_DEPTH} levels"


def load_json(content: bytes) -> Any:
    """UTF-8, UTF-16 and UTF-32 are told apart by the first bytes, with or without a byte-order mark."""
    text = _decode(content).lstrip("\ufeff")
    if not text.strip():
        raise InputError("is empty")
    # Counted before parsing, since two bytes of text can take a hundred of memory.
    limits.require_at_most(text.count(","), limits.JSON_VALUES, "values")
    limits.require_at_most(text.count("{") + text.count("["), limits.JSON_CONTAINERS, "objects and lists")
    try:
        data = json.loads(text, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {_cause(error)}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("holds a number of thousands of digits") from None
    _require_shallow(data)
    return data


def _decode(content: bytes) -> str:
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, errors="replace").count("\n") + 1
        raise InputError(f"line {line}: is not valid {error.encoding.upper()}; save the file as UTF-8") from None


def _cause(error: json.JSONDecodeError) -> str:
    """The slips that people make when they edit JSON by hand, in their words."""
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos : error.pos + 100]
    if not after.strip():
        return "the file ends too early"
    if re.match(r",\s*[]}]", after) or (before.endswith(",") and after[0] in "]}"):
        return "a comma may not follow the last item"
    if after.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if after[0] in "'\u2018\u201c\u201d":
        return 'text takes plain double quotes (")'
    return error.msg.removesuffix(" at").removesuffix(" starting")


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            owner = next((f" of {shown(name)}" for label, name in pairs if label == "id"), "")
            raise InputError(f"the key {shown(key)}{owner} is given twice")
        found[key] = value
    return found


def _require_shallow(data: object) -> None:
    level: list[Any] = [data] if isinstance(data, dict | list) else []
    for _ in range(limits.JSON_DEPTH):
        members = (parent.values() if isinstance(parent, dict) else parent for parent in level)
        level = [child for children in members for child in children if type(child) in (dict, list)]
    if level:
        raise InputError(_TOO_DEEP)
