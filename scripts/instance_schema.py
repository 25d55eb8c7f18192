"""Write the JSON Schemas of the instance file from the model's fields. Run it after changing one.

python3 dev python scripts/instance_schema.py
"""

import json
from pathlib import Path
from typing import Any

import bnp
from bnp.files.instance_json import FORMATS
from bnp.model import limits
from bnp.model.fields import Field, Type, fields_of

PATHS = {version: Path(bnp.__file__).parent / "schemas" / f"bnp-instance-{version}.schema.json" for version in FORMATS}
ABOUT = (
    "A railway maintenance routing problem. Times are whole minutes from minute 0."
    " That ids, references and times agree with each other is checked only by the reader."
)


def of_type(holds: Type[Any], version: int) -> dict[str, Any]:
    if holds.options:
        return {"type": "string", "enum": holds.options}
    if holds.item:
        return {
            "type": "array",
            **({"minItems": holds.least} if holds.least else {}),
            "items": of_type(holds.item, version),
        }
    match holds.kind:
        case "record":
            return of_record(holds.record, version)
        case "text" | "date":
            pattern = r"\S" if holds.kind == "text" else "^[0-9]{4}"
            return {"type": "string", "pattern": pattern, "maxLength": limits.TEXT_LENGTH}
        case "prose":
            return {"type": "string", "maxLength": limits.TEXT_LENGTH}
        case "flag":
            return {"type": "boolean"}
        case "real" | "whole" | "moment" | "span":
            return {
                "type": "number" if holds.kind == "real" else "integer",
                "minimum": holds.least,
                "maximum": holds.most,
            }
    raise TypeError(f"no schema for a field of the kind {holds.kind!r}")


def of_field(field: Field, version: int) -> dict[str, Any]:
    schema = {"description": field.about, **of_type(field.type, version)}
    if not field.required:
        schema["type"] = [schema["type"], "null"]
    if isinstance(field.default, int | float | tuple):
        schema["default"] = field.default
    return schema


def of_record(kind: type, version: int) -> dict[str, Any]:
    fields = {key: field for key, field in fields_of(kind).items() if field.since <= version}
    required = [key for key, field in fields.items() if field.required]
    properties = {key: of_field(field, version) for key, field in fields.items()}
    return {"type": "object", "required": required, "additionalProperties": False, "properties": properties}


def schema(version: int) -> dict[str, Any]:
    whole = of_record(bnp.Instance, version)
    for key, most in limits.COUNTS.items():
        if key in whole["properties"]:
            whole["properties"][key]["maxItems"] = most
    whole["properties"]["name"]["pattern"] = r"^$|\S"  # An empty name stands for the file's.
    whole["required"].insert(0, "format")
    whole["properties"] = {
        "$schema": {"description": "For editors; ignored."},
        "format": {"description": "The format and its version.", "const": FORMATS[version]},
        **whole["properties"],
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": FORMATS[version],
        "description": ABOUT,
        **whole,
    }


def laid_out(value: Any, indent: str = "") -> str:
    """JSON with a line for each field."""
    flat = json.dumps(value)
    if not isinstance(value, dict) or flat.count('"description"') <= ("description" in value):
        return flat
    lines = (f"{indent}  {json.dumps(key)}: {laid_out(item, indent + '  ')}" for key, item in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def content(version: int) -> str:
    return laid_out(schema(version)) + "\n"


if __name__ == "__main__":
    for version, path in PATHS.items():
        path.write_text(content(version), encoding="utf-8", newline="\n")
