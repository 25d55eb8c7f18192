"""What an instance uses that an earlier format lacks."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from bnp.model.consistency import gap_words
from bnp.model.fields import fields_of
from bnp.model.instance import Instance

LATEST = 3


def least_version(instance: Instance) -> int:
    """The first version of the instance file that can hold it."""
    by_values = 3 if any(_groups_of_one_resource(instance)) else 2 if any(values_beyond_format_1(instance)) else 1
    return max(_version_of_fields(Instance, [instance]), by_values)


def first_value_beyond(instance: Instance, version: int) -> tuple[str, int] | None:
    """A place where a key of this version has a value that only a later one allows, in words; and that version."""
    later = {2: values_beyond_format_1, 3: _groups_of_one_resource}
    return next(((place, since) for since in later if since > version for place in later[since](instance)), None)


def _version_of_fields(kind: Any, records: Sequence[Any]) -> int:
    version = 1
    for field in fields_of(kind).values():
        inner = field.listed or field.type.record
        if field.since > version or inner:
            used = [value for record in records if (value := getattr(record, field.name)) != field.default]
            version = max(version, field.since if used else 1)
            if inner:
                version = max(version, _version_of_fields(inner, [*itertools.chain(*used)] if field.listed else used))
    return version


def values_beyond_format_1(instance: Instance) -> Iterator[str]:
    """Each place where a key of format 1 has a value that only format 2 allows, in words."""
    return itertools.chain(_overlaps(instance), _starts_outside_yards(instance), _gaps_below_durations(instance))


def format_2_rules(instance: Instance) -> list[str]:
    """The names of the rules of format 2 that it uses. `note` and `time_zone` are no rules."""
    types, resources, orders = instance.resource_types, instance.resources, instance.orders
    used = {
        "calendars": any(resource.calendars for resource in resources),
        "overlapping shifts": any(_overlaps(instance)),
        "free_from": any(resource.free_from is not None for resource in resources),
        "yards of a resource": any(resource.yards for resource in resources),
        "end_yard": any(resource.end_yard for resource in resources),
        "a start outside the yards": any(_starts_outside_yards(instance)),
        "productivity": any(kind.productivity != 1 for kind in types),
        "cost_per_shift": any(kind.cost_per_shift for kind in types),
        "stretches": any(order.to not in (None, order.location) for order in orders),
        "zones": bool(instance.zones),
        "groups": bool(instance.groups),
        "due": any(order.due not in (None, order.requested) for order in orders),
        "urgency": any(order.urgency != 1 for order in orders),
        "planned": any(order.planned for order in orders),
        "a min_gap below minus the duration": any(_gaps_below_durations(instance)),
    }
    return [name for name, is_used in used.items() if is_used]


def format_3_rules(instance: Instance) -> list[str]:
    """Likewise for format 3. `by_road` is no rule, nor is `may_pause` without breaks."""
    resources = instance.resources
    used = {
        "breaks": any(shift.breaks for shift in instance.shifts),
        "rest": any(resource.rest is not None for resource in resources),
        "most_shifts": any(resource.most_shifts is not None for resource in resources),
        "possessions": bool(instance.possessions),
        "quotas": bool(instance.quotas),
        "off_track": any(order.off_track for order in instance.orders),
        "same_resource": any(_groups_of_one_resource(instance)),
        "same_way": any(sync.same_way for sync in instance.syncs),
    }
    return [name for name, is_used in used.items() if is_used]


def _groups_of_one_resource(instance: Instance) -> Iterator[str]:
    for number, group in enumerate(instance.groups, 1):
        if group.rule == "same_resource":
            yield f"group {number}: has the rule same_resource"


def _overlaps(instance: Instance) -> Iterator[str]:
    for number, (first, second) in enumerate(itertools.pairwise(instance.shifts), 1):
        if second.start < first.end:
            yield f"shift {number + 1}: starts at {second.start}, before shift {number} ends at {first.end}"


def _starts_outside_yards(instance: Instance) -> Iterator[str]:
    yards = set(instance.yards)
    for resource in instance.resources:
        if resource.yard not in yards:
            yield f"resource {resource.id!r}: stands at {resource.yard!r}, which is not a yard"


def _gaps_below_durations(instance: Instance) -> Iterator[str]:
    for number, link in enumerate(instance.precedences, 1):
        least, duration = instance.min_gap(link), instance.order_by_id[link.before].duration
        if least < -duration:
            where, source = gap_words(number, link)
            yield f"{where}: {source} ({least}) is below minus the duration of the first ({-duration})"
