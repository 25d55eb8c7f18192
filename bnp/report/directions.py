"""Sync partners that work one stretch from opposite ends. Without `same_way` the rules allow it; it is seldom meant."""

import logging
from collections.abc import Mapping, Sequence

from bnp.files.tables.work_list import WorkList, work_lists
from bnp.language import Language
from bnp.model.result import Result


def opposed(lists: Sequence[WorkList]) -> dict[str, list[str]]:
    """For each order that has any, the partners that come the other way."""
    stretches = {job.order.id: job for work in lists for job in work.jobs if job.entry != job.exit}
    ends = {name: (job.entry, job.exit) for name, job in stretches.items()}
    return {
        name: others
        for name, job in stretches.items()
        if (others := [other for other in job.together_with if ends.get(other) == (job.exit, job.entry)])
    }


def opposed_warning(partners: Sequence[str], language: Language) -> str:
    return language.say("Works in the opposite direction to {orders}", orders=language.listing(partners))


def opposed_notice(found: Mapping[str, list[str]], language: Language) -> str:
    pairs = [f"{name} / {other}" for name, others in found.items() for other in others if name < other]
    return language.say(
        "These sync partners work their stretch in opposite directions: {pairs}. To forbid that, set same_way on "
        "the sync.",
        pairs=language.listing(pairs, most=20),
    )


def warn_of_opposed(result: Result, language: str = "en") -> None:
    if found := opposed(work_lists(result)):
        logging.getLogger("bnp").warning("%s", opposed_notice(found, Language(language)))
