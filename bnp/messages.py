"""English text that remembers what it was made of, so that it can still be said in another language."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple


class Message(NamedTuple):
    """An entry of the catalogues, and what fills its `{gaps}`. A context tells apart two uses of the same English."""

    english: str
    context: str
    gaps: Mapping[str, object]


class Phrase(str):
    """It stays one under `+`, `joined` and in the gap of another. An f-string or `str.join` leaves only the English."""

    parts: tuple[Message | str, ...]

    def __add__(self, other: str) -> "Phrase":
        return joined("", [self, other])

    def __radd__(self, other: str) -> "Phrase":
        return joined("", [other, self])


def phrase(english: str, /, context: str = "", **gaps: object) -> Phrase:
    """For when the words are known before the language is. Without gaps, `Language.say` may still fill them."""
    if isinstance(english, Phrase):
        return english
    gaps = {name: message_of(gap) if isinstance(gap, Exception) else gap for name, gap in gaps.items()}
    made = Phrase(english.format_map(gaps) if gaps else english)
    made.parts = (Message(english, context, gaps),)
    return made


def joined(separator: str, items: Iterable[object]) -> Phrase:
    pieces = [piece for item in items for piece in (separator, message_of(item))][1:]
    made = Phrase("".join(pieces))
    made.parts = tuple(part for piece in pieces for part in (piece.parts if isinstance(piece, Phrase) else [piece]))
    return made


def either(choices: Iterable[object]) -> Phrase:
    return joined(phrase(" or "), choices)


def message_of(item: object) -> str:
    """Like `str`, but a phrase stays one, also inside an error."""
    inner = item.args[0] if isinstance(item, Exception) and item.args else item
    return inner if isinstance(inner, Phrase) else str(item)
