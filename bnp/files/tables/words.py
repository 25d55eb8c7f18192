"""The words in headings, and those for units, whatever their case, accents and punctuation."""

import functools
import re
import unicodedata
from collections.abc import Callable, Iterable
from fractions import Fraction

from bnp.language import Language, languages
from bnp.messages import Phrase, phrase

HOUR_WORDS = frozenset(["hora", "horas", "horario", "hr", "hour", "time"])
DATE_WORDS = frozenset(["data", "dt", "dia", "date", "day"])

_UNITS = {
    spelling: spellings.split()[0]
    for spellings in (
        "h hs hr hrs hour hours hora horas",
        "min mins mn minute minutes minuto minutos",
        "s seg sec secs second seconds segundo segundos",
        "d day days dia dias",
        "km kms kilometres kilometers quilometros",
        "m metres meters metros",
        "mi miles milhas",
        "kmh kph",
        "mph",
    )
    for spelling in spellings.split()
}
_MILE = Fraction("1.609344")
SIZES: dict[str, dict[str, Fraction | int]] = {
    "span": {"min": 1, "h": 60, "m": 1, "s": Fraction(1, 60)},
    "time": {"min": 1},
    "km": {"km": 1, "m": Fraction(1, 1000), "mi": _MILE},
    "speed": {"kmh": 1, "km": 1, "mph": _MILE},
}
"""By what is measured, the size of each unit. A day is none, since it may be a shift or 24 hours."""

# Words that change nothing about which column a heading means.
_FILLERS = frozenset(
    re.split(
        " ",
        "de da do das dos para e em in of the and n no nr nro num numero number id cod codigo code previsto prevista"
        " previstas estimado estimada estimadas estimated expected planejada planejadas normal decimais decimal",
    )
)


def folded(name: str) -> str:
    """A name without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name[:100].casefold())))


def words_of(text: str) -> list[str]:
    """Those that tell, each folded."""
    words = map(folded, re.findall(r"[^\W_]+", re.sub(r"(?<=\b\w)\.(?=\w\b)|(?<=[kK][mM])/(?=[hH]\b)", "", text[:100])))
    return [word for word in words if word not in _FILLERS]


def stem(text: str) -> frozenset[str]:
    """What the heading of a date has in common with that of its hour."""
    return frozenset(words_of(text)) - HOUR_WORDS - DATE_WORDS


def says_hour(text: str) -> bool:
    words = set(words_of(text))
    return bool(words & HOUR_WORDS) and not words & DATE_WORDS


def unit_of(text: str) -> str:
    """The unit that a text names, as "hrs." and "em horas" do; empty if it is anything else."""
    return _UNITS.get("".join(words_of(text)), "")


class Words:
    """The ways to write one thing in a table, parted by commas. Each language writes its first, and all are read."""

    def __init__(self, english: str, context: str = "cell") -> None:
        self.phrase = phrase(english, context)

    def written(self, language: Language) -> str:
        return language.say(self.phrase).partition(", ")[0]

    @property
    def titles(self) -> list[str]:
        """What each language writes, English first."""
        return [self.written(Language(code)) for code in languages()]

    @property
    def all(self) -> list[str]:
        return [word for code in languages() for word in Language(code).say(self.phrase).split(", ")]

    @functools.cached_property
    def _folded(self) -> set[str]:
        return set(map(folded, self.all))

    def __contains__(self, text: str) -> bool:
        return folded(text) in self._folded

    def __str__(self) -> str:
        english, *others = self.titles
        return f"{english} ({', '.join(others)})"


def numbered(names: Phrase, spellings: Callable[[str], Iterable[str]]) -> dict[str, int]:
    """The place of each name in its list, in every language. A spelling that could be two of them is neither."""
    places: dict[str, set[int]] = {}
    for code in languages():
        for place, name in enumerate(Language(code).say(names).lower().split()):
            for spelling in spellings(name):
                places.setdefault(spelling, set()).add(place)
    return {spelling: min(found) for spelling, found in places.items() if len(found) == 1}
