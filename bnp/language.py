"""Messages, numbers and lists in English, or in any language that has a catalogue."""

import functools
import gettext
import io
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from bnp.errors import InputError
from bnp.messages import Message, Phrase

CATALOGUES = Path(__file__).with_name("locales")


@functools.cache
def languages() -> tuple[str, ...]:
    return "en", *sorted(path.stem for path in CATALOGUES.glob("[!.]*.po"))


@functools.cache
def _catalogue(code: str) -> gettext.NullTranslations:
    """It is compiled as it is read, so no compiled file can go stale."""
    if code == "en":
        return gettext.NullTranslations()
    import polib

    return gettext.GNUTranslations(io.BytesIO(polib.pofile(str(CATALOGUES / f"{code}.po")).to_binary()))


class Language:
    def __init__(self, code: str) -> None:
        if code not in languages():
            raise InputError(f"language must be one of {', '.join(languages())}, not {code!r}")
        self.code, self._catalogue = code, _catalogue(code)
        self.separators = self.say(".", context="decimal mark") + self.say(",", context="thousands mark")
        self.marks = str.maketrans(".,", self.separators)

    def say(self, message: str, /, context: str = "", **gaps: object) -> str:
        """Translate a `Phrase` or an English message, and then fill its gaps. Users' text belongs only in a gap."""
        parts = message.parts if isinstance(message, Phrase) else [Message(message, context, {})]
        return "".join(part if isinstance(part, str) else self._filled(part, gaps) for part in parts)

    __call__ = say

    def _filled(self, message: Message, more: dict[str, object]) -> str:
        (english, context, gaps), catalogue = message, self._catalogue
        text = catalogue.pgettext(context, english) if context else english and catalogue.gettext(english)
        said = {name: self.say(gap) if isinstance(gap, Phrase) else gap for name, gap in {**more, **gaps}.items()}
        return text.format_map(said)

    def count(self, number: int, singular: str, plural: str, /, **gaps: object) -> str:
        """The form that suits the number, which fills the gap `count`."""
        return self._catalogue.ngettext(singular, plural, number).format(count=self.number(number), **gaps)

    def day(self, day: date, digits: int = 1) -> str:
        """Such as "Mon 9 Mar"."""
        weekdays = self.say("Mon Tue Wed Thu Fri Sat Sun", context="weekdays").split()
        months = self.say("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec", context="months").split()
        return f"{weekdays[day.weekday()]} {day.day:0{digits}} {months[day.month - 1]}"

    def figure(self, value: float | None, pattern: str = "z,.2f") -> str:
        """A table's cell; empty for no value."""
        return "" if value is None else format(value, pattern).translate(self.marks)

    def number(self, value: float, decimals: int = 0) -> str:
        return f"{value:z,.{decimals}f}".translate(self.marks)

    def brief(self, value: float) -> str:
        """A number with the decimals that it needs, up to three."""
        return self.number(value, 3).rstrip("0").rstrip(self.separators[0])

    def duration(self, minutes: int) -> str:
        hours, rest = divmod(minutes, 60)
        return f"{hours} h {rest:02} min" if hours and rest else f"{hours} h" if hours else f"{rest} min"

    def listing(self, names: Sequence[str], most: int = 6) -> str:
        """Such as "A, B and C", with a count in place of those past the first `most`."""
        if len(names) > most:
            names = [*names[: most - 1], self.say("{count} more", count=len(names) - most + 1)]
        if len(names) < 2:
            return "".join(names)
        return self.say("{first} and {last}", first=", ".join(names[:-1]), last=names[-1])
