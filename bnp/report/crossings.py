"""Where a resource's way leads through a site that is being worked. The rules allow it; single track may not."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from bnp.files.tables.work_list import Job, Leg, WorkList
from bnp.language import Language
from bnp.model.grouping import grouped
from bnp.model.instance import Instance


@frozen
class Crossing:
    """A leg meets the `job` of another `resource`, on a part of the way that begins at `place`."""

    leg: Leg
    job: Job
    resource: str
    place: str
    minute: int

    def warning(self, language: Language) -> str:
        return language.say(
            "Passes {place} while {resource} works on {order}",
            order=self.job.order.id,
            resource=self.resource,
            place=self.place,
        )


def crossings(instance: Instance, lists: Sequence[WorkList]) -> dict[Leg, list[Crossing]]:
    """For each leg that has any, in order of time. A matrix tells nothing of the way, and gives none."""
    network = instance.network
    if not network.is_metric:
        return {}
    server = {job.order.id: work.resource for work in lists for job in work.jobs}
    on_track = (job for work in lists for job in work.jobs if not job.order.off_track)
    worked_at = grouped((place, job) for job in on_track for place in network.covered(job.order))

    def on(leg: Leg, partners: set[str]) -> Iterator[Crossing]:
        shared: dict[Job, list[tuple[float, str]]] = {}
        for place in network.between(leg.origin, leg.destination):
            for job in worked_at.get(place, ()):
                if job.start < leg.end and leg.start < job.end and job.order.id not in partners:
                    shared.setdefault(job, []).append((network.km(leg.origin, place) / leg.km, place))
        for job, places in shared.items():
            (first, place), (last, _) = min(places), max(places)
            enters, leaves = leg.minute_at(first), leg.minute_at(last)
            # To set out from a site, or to stop at it, is not to go through.
            if last > 0 and first < 1 and enters < job.end and job.start < leaves:
                yield Crossing(leg, job, server[job.order.id], place, max(job.start, int(enters)))

    found = {}
    for work in (work for work in lists if not instance.type_by_id[work.type].by_road):
        for index, leg in enumerate(work.legs):
            partners = {name for job in work.jobs[max(0, index - 1) : index + 1] for name in job.together_with}
            if leg.km and (met := sorted(on(leg, partners), key=lambda each: (each.minute, each.job.order.id))):
                found[leg] = met
    return found
