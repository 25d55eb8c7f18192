"""Which plans a status and a bound speak of."""

from bnp.language import Language
from bnp.model.result import Statistics


def proof_scope(statistics: Statistics, language: Language) -> str:
    """The words that follow "plans that", for a kept past and a user's constraints; empty if all plans are meant."""
    through, names = statistics.kept_through, [f'"{name}"' for name in statistics.constraints]
    clauses = [language.say("keep the work up to shift {shift} as it was done", shift=through)] if through else []
    if names:
        listed = language.listing(names, len(names))
        clauses.append(
            language.count(len(names), "obey the constraint {names}", "obey the constraints {names}", names=listed)
        )
    return language.listing(clauses)
