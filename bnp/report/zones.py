"""When a zone holds as many jobs as it may."""

import itertools
from collections.abc import Iterable, Iterator

from attrs import frozen

from bnp.files.tables.work_list import Job
from bnp.model.grouping import grouped
from bnp.model.instance import Instance
from bnp.model.records import Span, Zone


@frozen
class Full:
    """A time without room for another job, for these `orders` of the plan and so many spans `taken` by others."""

    zone: Zone
    start: int
    end: int
    orders: tuple[str, ...]
    taken: int


def full_zones(instance: Instance, jobs: Iterable[Job]) -> Iterator[Full]:
    covering = [(job, instance.network.covered(job.order)) for job in jobs if not job.order.off_track]
    for zone in instance.zones:
        places = frozenset(zone.locations or ())
        yield from _when_full(zone, [job for job, covered in covering if not places or places & covered])


def _when_full(zone: Zone, jobs: list[Job]) -> Iterator[Full]:
    uses: list[Job | Span] = [*jobs, *(span for span in zone.taken if span.start < span.end)]
    changes = grouped((minute, index) for index, use in enumerate(uses) for minute in (use.start, use.end))
    under_way: set[int] = set()
    for start, end in itertools.pairwise(sorted(changes)):
        under_way ^= set(changes[start])
        own = [jobs[index] for index in sorted(under_way) if index < len(jobs)]
        taken = len(under_way) - len(own)
        # The orders of a sync count as one job.
        if len({frozenset((job.order.id, *job.together_with)) for job in own}) + taken >= zone.most:
            yield Full(zone, start, end, tuple(job.order.id for job in own), taken)
