"""Rule 17, for routes that are laid out one after another."""

from typing import NamedTuple

from bnp.compiled.spans import FOREVER
from bnp.model.records import Resource, Shift


class Roster(NamedTuple):
    """What a resource's routes so far have used up. Its own shifts heed those that it lists as worked already."""

    new_shifts: int = 0
    rested_at: int = -FOREVER

    def after(self, resource: Resource, number: int, shift: Shift) -> "Roster | None":
        """With a route in one of its own shifts, which starts no sooner than the others. None if it may have none."""
        if number in resource.worked:
            return self
        most = resource.most_shifts
        if shift.start < self.rested_at or (most is not None and len(resource.worked) + self.new_shifts >= most):
            return None
        rested_at = -FOREVER if resource.rest is None else shift.end + resource.rest
        return Roster(self.new_shifts + (most is not None), rested_at)

    def allows_all_of(self, other: "Roster") -> bool:
        return self.new_shifts <= other.new_shifts and self.rested_at <= other.rested_at
