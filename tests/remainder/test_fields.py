"""Every field of an instance has been thought of in `bnp/remainder/`.

When this fails, decide what settled work means for the new field or rule, handle it there, and only then list it here.
"""

import bnp
from bnp.model.fields import fields_of

KNOWN = {
    # The record: (what `bnp/remainder/` reads or changes, what holds in the smaller instance just as in the whole)
    "Instance": (
        "release shifts locations yards tracks distances resource_types resources orders syncs precedences blocks "
        "zones groups possessions",
        "name origin time_zone weights quotas",
    ),
    "Weights": ("", "priority travel delay change"),
    "Shift": ("start end calendar breaks", ""),
    "Break": ("earliest latest duration", ""),
    "Location": ("id km", ""),
    "Track": ("from to km", ""),
    "ResourceType": ("id services capacity productivity", "speed cost_per_km cost_per_shift by_road"),
    "Resource": ("id type yard off calendars free_from breaks_from rest most_shifts worked", "yards end_yard"),
    "Order": (
        "id location to service requested latest due duration required load resources planned one_way may_pause "
        "off_track",
        "priority urgency note",
    ),
    "Assignment": ("resource shift", ""),
    "Sync": ("orders all_or_none", "same_way"),
    "Precedence": ("before after min_gap max_gap needs_before", ""),
    "Block": ("start end locations", ""),
    "Zone": ("locations taken", "id most"),
    "Span": ("start end", ""),
    "Group": ("orders rule rule=all_or_none rule=at_most_one rule=same_resource", ""),
    "Possession": ("id booked", "start end locations cost handback"),
    "Quota": ("", "possessions most"),
}


def declared(kind):
    """Each field of this record and of those inside it, and each option of a field that has a choice."""
    for key, field in fields_of(kind).items():
        yield f"{kind.__name__}.{key}"
        yield from (f"{kind.__name__}.{key}={option}" for option in field.type.options)
        if inner := field.listed or field.type.record:
            yield from declared(inner)


def test_the_builder_knows_every_field_and_every_kind_of_group():
    known = {f"{record}.{key}" for record, lists in KNOWN.items() for keys in lists for key in keys.split()}
    assert set(declared(bnp.Instance)) == known
