"""What a plan makes of each possession."""

import math
from collections.abc import Sequence

from attrs import frozen

from bnp.compiled.spans import union
from bnp.files.tables.work_list import Job, WorkList
from bnp.language import Language
from bnp.messages import phrase
from bnp.model.grouping import grouped
from bnp.model.instance import Instance
from bnp.model.records import Possession

TITLES = {
    "possession": phrase("Possession"),
    "place": phrase("Place"),
    "when": phrase("When"),
    "jobs": phrase("Jobs"),
    "fullness": phrase("Full"),
    "margin": phrase("Margin (min)"),
    "cost": phrase("Cost"),
    "remarks": phrase("Remarks"),
}


@frozen
class Use:
    """A possession and its jobs. It `has_begun` before any resource is free, so earlier work may have used it."""

    possession: Possession
    jobs: tuple[Job, ...]
    has_begun: bool

    @property
    def fullness(self) -> float:
        """The share of its time for work in which a job is under way."""
        busy = sum(last + 1 - first for first, last in union((job.start, job.end - 1) for job in self.jobs))
        return busy and busy / (self._last_end - self.possession.start)

    @property
    def margin(self) -> int | None:
        """The minutes from the end of its last job until the track must be clear."""
        return self._last_end - max(job.end for job in self.jobs) if self.jobs else None

    @property
    def _last_end(self) -> int:
        return self.possession.end - self.possession.handback

    def place(self, instance: Instance, language: Language) -> str:
        """By its two ends, if it is just the way between them."""
        places, km = self.possession.locations, instance.network.km
        if places is None:
            return language.say("Everywhere")
        if places[2:] and instance.network.is_metric:
            last = max(places, key=lambda place: km(places[0], place))
            first = max(places, key=lambda place: km(last, place))
            if km(first, last) < math.inf and instance.network.between(first, last) == set(places):
                return " \N{EN DASH} ".join(sorted((first, last), key=places.index))
        return language.listing(places)

    def remark(self, language: Language) -> str:
        remarks = [language.say("Booked")] if self.possession.booked else []
        if not self.jobs:
            remarks.append(language.say("No work in this plan" if self.has_begun else "Can be handed back unused"))
        return ". ".join(remarks)


def possession_uses(instance: Instance, lists: Sequence[WorkList]) -> list[Use]:
    """Those with jobs first, and then the others; each in order of time."""
    jobs = sorted((job for work in lists for job in work.jobs), key=lambda job: job.start)
    inside = grouped((job.possession.id, job) for job in jobs if job.possession)
    now = min(
        (-math.inf if each.free_from is None else each.free_from for each in instance.resources), default=-math.inf
    )
    uses = (Use(each, tuple(inside[each.id]), each.start < now) for each in instance.possessions)
    return sorted(uses, key=lambda use: (not use.jobs, use.possession.start))
