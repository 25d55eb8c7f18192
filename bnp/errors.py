"""The error for bad input, and help in wording it."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from unicodedata import normalize

from bnp.messages import joined, phrase


class InputError(ValueError):
    """A file, record or option cannot be used. The message names it and the cause."""


def refusal(english: str, /, **gaps: object) -> InputError:
    """An error whose message can be said in any language."""
    return InputError(phrase(english, "", **gaps))


@contextmanager
def within(place: object) -> Iterator[None]:
    """Put the name of a file or record before any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(joined(": ", [place, error])) from None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A hint to end a message with, or nothing if no known word is close."""
    by_folded = {normalize("NFC", name.casefold()): name for name in known}
    close = difflib.get_close_matches(normalize("NFC", word.casefold()[:100]), by_folded, n=1)
    if not close:
        return ""
    nearest = by_folded[close[0]]
    looks_the_same = word != nearest and normalize("NFC", word) == normalize("NFC", nearest)
    remark = phrase(" It looks the same, but its accents are stored another way") if looks_the_same else ""
    return phrase(" (did you mean {nearest!r}?{remark})", nearest=nearest, remark=remark)
