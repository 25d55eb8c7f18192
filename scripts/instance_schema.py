"""Write the JSON Schema of the latest instance file from the model's fields. Run it after changing one.

The schemas of earlier formats are released, and stay as they are.

python3 dev python scripts/instance_schema.py
"""

import json
from pathlib import Path
from typing import Any

import bnp
from bnp.files.instance_json import FORMATS
from bnp.model import limits
from bnp.model.fields import Field, Type, fields_of
from bnp.model.versions import LATEST

PATH = Path(bnp.__file__).parent / "schemas" / f"bnp-instance-{LATEST}.schema.json"
ABOUT = (
    "A railway maintenance routing problem. Times are whole minutes from minute 0."
    " That ids, references and times agree with each other is checked only by the reader."
)


def of_type(holds: Type[Any]) -> dict[str, Any]:
    if holds.options:
        return {"type": "string", "enum": holds.options}
    if holds.item:
        return {
            "type": "array",
            **({"minItems": holds.least} if holds.least else {}),
            "items": of_type(holds.item),
        }
    match holds.kind:
        case "record":
            return of_record(holds.record)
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


def of_field(field: Field) -> dict[str, Any]:
    schema = {"description": field.about, **of_type(field.type)}
    if not field.required:
        schema["type"] = [schema["type"], "null"]
    if isinstance(field.default, int | float | tuple):
        schema["default"] = field.default
    return schema


def of_record(kind: type) -> dict[str, Any]:
    fields = fields_of(kind)
    required = [key for key, field in fields.items() if field.required]
    properties = {key: of_field(field) for key, field in fields.items()}
    return {"type": "object", "required": required, "additionalProperties": False, "properties": properties}


def schema() -> dict[str, Any]:
    whole = of_record(bnp.Instance)
    for key, most in limits.COUNTS.items():
        whole["properties"][key]["maxItems"] = most
    whole["properties"]["name"]["pattern"] = r"^$|\S"  # An empty name stands for the file's.
    whole["required"].insert(0, "format")
    whole["properties"] = {
        "$schema": {"description": "For editors; ignored."},
        "format": {"description": "The format and its version.", "const": FORMATS[LATEST]},
        **whole["properties"],
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": FORMATS[LATEST],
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


def content() -> str:
    return laid_out(schema()) + "\n"


if __name__ == "__main__":
    PATH.write_text(content(), encoding="utf-8", newline="\n")
