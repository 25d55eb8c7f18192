"""The plan file, `bnp-plan/1`. Keys beside those of a `Plan` are welcome, so other programs can add their own."""

import contextlib
import math
import typing
from typing import Any

import attrs

from bnp.checker import check
from bnp.errors import InputError
from bnp.files.fingerprint import fingerprint
from bnp.files.json_records import format_document, parse_document, structure, unstructure
from bnp.model.fields import Parse, many, real, text, whole
from bnp.model.instance import Instance
from bnp.model.plan import Plan, finite_or_none
from bnp.model.result import Milestone, Phase, Result, RuleCount, Statistics, StopReason
from bnp.model.score import score

FORMAT = "bnp-plan/1"

_Parsers = dict[str, Parse[Any]]
_STATISTICS: _Parsers = {
    "method": text,
    "engine": text,
    "seconds": real(0),
    "nodes": whole(0),
    "columns": whole(0),
    "lp_bound": finite_or_none,
    "root_bound": finite_or_none,
}
_RULE: _Parsers = {"kind": text, "name": text, "calls": whole(0), "yielded": whole(0)}
_PHASE: _Parsers = {"name": text, "seconds": real(0), "calls": whole(0)}
_MILESTONE: _Parsers = {"seconds": real(0), "objective": finite_or_none, "bound": finite_or_none}
_SCOPE: _Parsers = {
    "kept_through": whole(0),
    "constraints": many(text),
    "start_objective": finite_or_none,
    "lapsed": many(text),
}


def parse_plan(content: bytes) -> Plan:
    return _plan(parse_document(content, FORMAT))


def read_result(instance: Instance, content: bytes) -> Result:
    """A saved plan as the result that it was. The plan must be valid for the instance.

    A plan from another program may lack a bound, and then is not called optimal. Without statistics in our form,
    the method and engine are "unknown" and the history is empty.
    """
    document = parse_document(content, FORMAT)
    plan = _plan(document)
    has_plan = plan.status in ("optimal", "feasible")
    if has_plan and (broken := check(instance, plan)):
        more = f" (and {len(broken) - 1} more; `bnp check` lists them)" if len(broken) > 1 else ""
        raise InputError(f"is not a valid plan for {instance.name}: {broken[0]}{more}")
    return Result(
        instance=instance,
        status="feasible" if has_plan and plan.bound is None else plan.status,
        objective=score(instance, plan.routes).objective - plan.constraint_cost if has_plan else None,
        bound=plan.bound,
        routes=plan.routes if has_plan else (),
        stopped=document["stopped"] if document.get("stopped") in typing.get_args(StopReason) else None,
        statistics=_statistics(document),
        constraint_cost=plan.constraint_cost,
    )


def _plan(document: dict[str, Any]) -> Plan:
    if document.get("status") in ("infeasible", "unknown") and document.get("routes") is None:
        document["routes"] = []
    return structure(Plan, document, other_keys=True)


def _statistics(document: dict[str, Any]) -> Statistics:
    given = document["statistics"] if isinstance(document.get("statistics"), dict) else {}
    scope = _scope(given)
    try:
        rules = tuple(RuleCount(**_parsed(entry, _RULE)) for entry in given.get("rules", ()))
        phases = tuple(Phase(**_parsed(entry, _PHASE)) for entry in given.get("phases", ()))
        history = tuple(Milestone(**_parsed(entry, _MILESTONE)) for entry in document.get("history", ()))
        return Statistics(**_parsed(given, _STATISTICS), **scope, rules=rules, phases=phases, history=history)
    except (InputError, KeyError, TypeError):
        return Statistics(method="unknown", engine="unknown", **scope)


def _scope(given: dict[str, Any]) -> dict[str, Any]:
    """What the run went on from, and what limits its proof.

    It is read apart, since a fault in another figure must not widen the claim.
    """
    scope = {}
    for name, parse in _SCOPE.items():
        with contextlib.suppress(InputError, KeyError):  # Another program may mean something else by the key.
            scope[name] = parse(given[name], name)
    return scope


def _parsed(entry: dict[str, Any], parsers: _Parsers) -> dict[str, Any]:
    return {name: parse(entry[name], name) for name, parse in parsers.items()}


def _null_if_infinite(_record: object, _field: object, value: object) -> object:
    """JSON has no infinity, which is the bound of a relaxation that has no solution."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def format_result(result: Result, digest: str | None = None) -> str:
    """`digest` is the fingerprint of the instance, from a caller that saves often and has it at hand."""
    statistics = attrs.asdict(result.statistics, value_serializer=_null_if_infinite)
    history = statistics.pop("history")
    has_plan = result.objective is not None
    return format_document(
        {
            "format": FORMAT,
            "instance": result.instance.name,
            "fingerprint": digest or fingerprint(result.instance),
            "status": result.status,
            "objective": result.objective,
            "bound": result.bound,
            **({"constraint_cost": result.constraint_cost} if result.constraint_cost else {}),
            "loss_gap": result.loss_gap,
            "stopped": result.stopped,
            "score": attrs.asdict(result.score) if has_plan else None,
            "routes": unstructure(result.plan.routes, keep=("visits",)),
            "unserved": list(result.unserved) if has_plan else None,
            "statistics": statistics,
            "history": list(history),
        }
    )
