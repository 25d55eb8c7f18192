"""The plan file, `bnp-plan/1`."""

import attrs

from bnp.files.json_records import format_document, parse_document, structure, unstructure
from bnp.model.plan import Plan, Route, Visit
from bnp.model.result import Result

FORMAT = "bnp-plan/1"


def parse_plan(content: bytes) -> Plan:
    document = parse_document(content, FORMAT)
    own = {key: value for key, value in document.items() if key in attrs.fields_dict(Plan)}
    return structure(Plan, own, {"routes": Route, "visits": Visit})


def format_result(result: Result) -> str:
    statistics = attrs.asdict(result.statistics)
    history = statistics.pop("history")
    has_plan = result.objective is not None
    return format_document(
        {
            "format": FORMAT,
            "instance": result.instance.name,
            "status": result.status,
            "objective": result.objective,
            "bound": result.bound,
            "stopped": result.stopped,
            "score": attrs.asdict(result.score) if has_plan else None,
            "routes": unstructure(result.routes, keep=("visits",)),
            "unserved": list(result.unserved) if has_plan else None,
            "statistics": statistics,
            "history": list(history),
        }
    )
