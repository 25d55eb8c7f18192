"""What moved between two plans."""

from collections.abc import Iterable

from attrs import frozen

from bnp.model.plan import Route


@frozen
class Placing:
    """Who serves an order, and when."""

    resource: str
    shift: int
    start: int


@frozen
class Change:
    """An order that is placed differently; None where it is not served."""

    order: str
    before: Placing | None
    after: Placing | None


def changes(earlier: Iterable[Route], later: Iterable[Route]) -> list[Change]:
    """Orders dropped, then moved, then added."""
    before, after = _placings(earlier), _placings(later)
    found = [Change(name, before.get(name), after.get(name)) for name in before | after]
    differing = [change for change in found if change.before != change.after]
    return sorted(differing, key=lambda change: (change.after is not None, change.before is None))


def _placings(routes: Iterable[Route]) -> dict[str, Placing]:
    placed = [
        (visit.order, Placing(route.resource, route.shift, visit.start)) for route in routes for visit in route.visits
    ]
    return dict(sorted(placed, key=lambda entry: entry[1].start))
