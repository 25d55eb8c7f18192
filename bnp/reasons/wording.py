"""The sentences that say why an order is left out, or why required orders conflict."""

from typing import Any

from bnp.language import Language
from bnp.messages import phrase
from bnp.model.result import Statistics
from bnp.reasons.scope import proof_scope

ALONE = phrase("It does not fit even when no other order is required.")
YARDS_ALONE = phrase("Even with no order required, not every resource can reach the yards that it must.")
MINIMAL = phrase("Without any one of them, the others in this list can.")
NOT_MINIMAL = phrase("A longer search might shorten this list.")

_IN_PARTS = phrase(" It fits no shift; it might if it were done in parts.")
_WORK = {
    "too_long": phrase("It takes {work_minutes}"),
    "too_far": phrase("It takes {work_minutes} and at least {travel_minutes} of travel from a yard and back"),
}
_SHIFT = {
    "": phrase(", and the longest shift has {shift_minutes}."),
    "_own": phrase(" for the resource that comes closest, whose longest shift has {shift_minutes}."),
}

_PROOFS = {
    "no_service": phrase("No resource offers the service {service}."),
    "reserved": phrase("No resource that it is reserved for ({resources}) offers the service {service}."),
    "too_heavy": phrase("Its load of {load} is over the capacity of every resource that may serve it."),
    "no_track": phrase("No track leads to {place} from any resource that may serve it."),
    **{kind + whose: work + shift + _IN_PARTS for kind, work in _WORK.items() for whose, shift in _SHIFT.items()},
    "outside_shifts": phrase("No start in its window lets the work fit within a shift."),
    "all_off": phrase("Every resource that may serve it is off in the shifts that its window allows."),
    "no_own_shift": phrase("No resource that may serve it has a shift of its own in which the work fits its window."),
    "bases": phrase("No resource can serve it and still keep to the yards that it may use and must end in."),
    "zone_taken": phrase("Whenever a resource could start it, the work of others leaves no room in {zones}."),
    "group": phrase("An all-or-none group ties it to {order}, which cannot be served."),
    "needs_alternatives": phrase("Serving it means serving {orders}, of which at most one may be served."),
    "alternative_required": phrase(
        "With the required orders, serving it means serving {orders}, of which at most one may be served."
    ),
    "out_of_reach": phrase("No resource can reach it within its window and be in a yard by the end of the shift."),
    "blocked": phrase("Whenever a resource could start it, the work would run into a block."),
    "no_possession": phrase("No possession holds all the track that it covers."),
    "short_possessions": phrase(
        "It takes {work_minutes}, and the longest possession that covers it leaves {open_minutes} for work."
    ),
    "possession_times": phrase("Whenever a resource could start it, no possession holds it for long enough."),
    "quota": phrase("Every possession in which it could be done is closed by a quota."),
    "breaks": phrase("Whenever a resource could start it, the work and its travel leave no room for the breaks."),
    "roster": phrase("The rest or the most shifts of a roster rule out every shift in which it could be served."),
    "team": phrase("Serving it means that one resource serves {orders}, and none can."),
    "team_required": phrase(
        "With the required orders, serving it means that one resource serves {orders}, and none can."
    ),
    "same_way": phrase("Serving it means working {orders} in the same direction, but they are one-way and opposed."),
    "predecessor": phrase("It must follow {order}, which cannot be served."),
    "partner": phrase("It must start together with {order}, which cannot be served."),
    "no_common_start": phrase("It must start together with {orders}, and there is no minute at which they all can."),
    "too_few_resources": phrase("It must start together with {orders}, and too few resources can be there at once."),
    "timing": phrase("It needs {orders}, and no start times that can be reached keep the gaps between them."),
    "timing_required": phrase("No start time that can be reached keeps its links to {orders}, which must be served."),
}

_JUDGEMENTS = {
    "lost": phrase("It lost to other work"),
    "left": phrase("It was not chosen"),
    "alternative": phrase("Its alternative {order} is served"),
    "zone_full": phrase("Whenever a resource could start it, other jobs leave no room in {zones}"),
    "quota_full": phrase("Every possession in which it could be done is in a quota that is used up"),
    "roster_full": phrase("Each resource that could serve it would need a further shift, which its roster forbids"),
    "team_taken": phrase("It must have the same resource as {order}, and {resource} cannot serve it"),
    "possession_not_worth": phrase("Its priority does not pay for a trip of its own and a further possession"),
    "group_left": phrase("It is left out with {orders}, the rest of its all-or-none group"),
    "not_worth": phrase("Its priority does not pay for the travel and delay of a trip of its own"),
    "group_not_worth": phrase(
        "It needs {orders}, and their priorities do not pay for the travel and delay of a trip each"
    ),
}
_ENDINGS = {
    "": phrase("; no plan that serves it is worth more."),
    "_kept": phrase("; no plan that keeps the shifts already worked and serves it is worth more."),
    "_constrained": phrase("; among plans that {scope}, none that serves it is worth more."),
    "_unproved": phrase("; this plan is not proved optimal, so a better one may serve it."),
}

_SENTENCES = {
    **_PROOFS,
    **{kind + proof: opening + ending for kind, opening in _JUDGEMENTS.items() for proof, ending in _ENDINGS.items()},
    "infeasible": phrase("There is no plan: the required orders cannot all be served."),
    "infeasible_in_scope": phrase("There is no plan: among plans that {scope}, none serves all the required orders."),
    "infeasible_yards": phrase(
        "There is no plan: none serves the required orders and brings each resource to the yards it must reach."
    ),
    "infeasible_yards_in_scope": phrase(
        "There is no plan: among plans that {scope}, none serves the required orders and brings each resource "
        "to the yards it must reach."
    ),
    "unknown": phrase("The search stopped before it found a plan."),
}


class Reason:
    """A kind of reason, and the facts that its sentence names."""

    def __init__(self, kind: str, **facts: object) -> None:
        self.kind = kind
        self.facts = facts

    @property
    def is_proof(self) -> bool:
        """Whether it shows that no plan at all serves the order."""
        return self.kind in _PROOFS

    def sentence(self, language: Language) -> str:
        def spell(key: str, fact: object) -> Any:
            if isinstance(fact, Statistics):
                return proof_scope(fact, language)
            if isinstance(fact, list | tuple):
                return language.listing(fact)
            return language.duration(fact) if isinstance(fact, int) and key.endswith("_minutes") else fact

        return language.say(_SENTENCES[self.kind], **{key: spell(key, fact) for key, fact in self.facts.items()})
