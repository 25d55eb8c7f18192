"""Which orders fall when others are not served."""

from collections import defaultdict
from collections.abc import Iterable

from bnp.model.instance import Instance


def dependents(instance: Instance, unserved: Iterable[str]) -> dict[str, str]:
    """The further orders that cannot be served without these, each with an order that it needs."""
    needed_by: dict[str, list[str]] = defaultdict(list)
    for precedence in instance.precedences:
        if precedence.needs_before:
            needed_by[precedence.before].append(precedence.after)
    for sync in instance.syncs:
        if sync.all_or_none:
            first, *others = sync.orders
            needed_by[first] += others
            for other in others:
                needed_by[other].append(first)

    pending = list(unserved)
    given = set(pending)
    fallen: dict[str, str] = {}
    for name in pending:
        for dependent in needed_by.get(name, ()):
            if dependent not in given and dependent not in fallen:
                fallen[dependent] = name
                pending.append(dependent)
    return fallen
