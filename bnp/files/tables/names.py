"""Ids in cells. Plain text is matched forgivingly; text in double quotes is a JSON string, and means just itself."""

import json
import re
from collections.abc import Iterable
from datetime import date, timedelta

from bnp.errors import InputError, refusal
from bnp.files.tables.sheet import Cell, shown, tidy
from bnp.messages import Phrase, either, phrase
from bnp.model.grouping import grouped

_WHOLE_WITH_POINT = re.compile(r"(-?\d+)[.,]00?")
_SHORTENED = re.compile(r"\d[.,]\d+E\+\d\d")
_NOTHING = re.compile(r"[-\u2013\u2014]+|n/a|nan|null|none|no|false|n[aã]o|nenhuma?|falso", re.IGNORECASE)
_LIST_ITEM = re.compile(r'"(?:[^"\\]|\\.)*"?|[^,;\r\n"]+')
_MOST_WORDS = 8
_AS_TEXT = phrase("format the column as text, and type it again")


class Unknown(InputError):
    """Ids that nothing has."""

    def __init__(self, *names: str) -> None:
        super().__init__(*names)
        self.names = names


def unknown(noun: str, name: Cell) -> Phrase:
    """The catalogues have an entry for each kind of id that a column refers to."""
    return phrase("unknown " + noun) + f" {shown(name)}"


def says_nothing(cell: Cell) -> bool:
    """Whether the cell is a way to leave it empty, such as a dash."""
    return cell is False or (isinstance(cell, str) and _NOTHING.fullmatch(cell) is not None)


def text_of(cell: Cell) -> str:
    if isinstance(cell, date | timedelta | bool):
        kind = phrase("yes or no") if isinstance(cell, bool) else phrase("a date or time")
        raise refusal("the spreadsheet took it for {kind} ({cell}); {advice}", kind=kind, cell=cell, advice=_AS_TEXT)
    if isinstance(cell, int | float):
        if not abs(cell) < 1e15:
            raise refusal("the spreadsheet took it for a number, and kept only 15 digits; {advice}", advice=_AS_TEXT)
        return f"{cell:.15g}"
    return str(cell)


def unquoted(text: str) -> str | None:
    """What a quoted text stands for; None if it is not one."""
    if not text.startswith('"'):
        return None
    try:
        exact = str(json.loads(text))
        exact.encode()
    except ValueError:
        return None
    return exact


def quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=not name.isprintable() or tidy(name) != name.strip())


def new_id(cell: Cell, *, has_fractions: bool = False) -> str:
    """The id that a cell defines. 4001.0 is 4001, unless it stands among ids such as 4001.1."""
    text = text_of(cell)
    if _SHORTENED.fullmatch(text):
        raise refusal(
            "{text} is a long number that a spreadsheet has cut short; {advice}", text=shown(text), advice=_AS_TEXT
        )
    if not has_fractions and (whole := _WHOLE_WITH_POINT.fullmatch(text)):
        return whole[1]
    exact = unquoted(text)
    return text if exact is None else exact


def spelled(name: str, *, in_list: bool = False) -> str:
    """An id as a cell must hold it to be read back the same."""
    is_plain = name.isprintable() and tidy(name) == name and not name.startswith('"') and not says_nothing(name)
    is_number = _WHOLE_WITH_POINT.fullmatch(name) or _SHORTENED.fullmatch(name)
    return name if is_plain and not is_number and not (in_list and re.search('[ ,;"]', name)) else quoted(name)


def listed(cell: Cell) -> list[str]:
    """The parts of a cell between commas, semicolons and line breaks."""
    return [item for part in _LIST_ITEM.findall(text_of(cell)) if (item := part.strip())]


def loose(name: str) -> str:
    """What is left of an id when case, spacing and a spreadsheet's ways with numbers are set aside."""
    name = " ".join(tidy(name).casefold().split())
    name = whole[1] if (whole := _WHOLE_WITH_POINT.fullmatch(name)) else name
    return name.lstrip("0") or "0" if name.isdigit() else name


class Names:
    """The ids of one kind of record."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = dict.fromkeys(ids)
        self._alike = grouped((loose(name), name) for name in self.ids)
        self._most_words = min(max((name.count(" ") + 1 for name in self._alike), default=1), _MOST_WORDS)

    def matches(self, text: str) -> list[str]:
        if (exact := unquoted(text)) is not None:
            return [exact] if exact in self.ids else []
        return [text] if text in self.ids else self._alike.get(loose(text), [])

    def find(self, cell: Cell) -> str:
        text = text_of(cell)
        # A number has lost its leading zeros, so even an id that is spelled like it is only one candidate.
        found = self.matches(text) if isinstance(cell, str) else self._alike.get(loose(text), [])
        if not found:
            raise Unknown(unquoted(text) or text)
        if len(found) > 1:
            ids = either(map(shown, found[:2]))
            raise refusal("{cell} could be {ids}; type it exactly, as text", cell=shown(cell), ids=ids)
        return found[0]

    def find_all(self, cell: Cell) -> list[str]:
        """A list parted by commas, semicolons or spaces, of ids that may have those in them."""
        if not isinstance(cell, str):
            return [self.find(cell)]
        parts = listed(cell)
        splits = [self._splits(part) for part in parts]
        if len(parts) > 1 and not cell.startswith('"') and self.matches(cell):
            splits = [[[cell]] * (2 if all(splits) else 1)]
        elif not all(splits):
            failed = [part for part, ways in zip(parts, splits, strict=True) if not ways]
            words = failed if self._most_words > 1 else [word for part in failed for word in part.split()]
            raise Unknown(*(unquoted(word) or word for word in words if not self.matches(word)))
        if any(len(ways) > 1 for ways in splits):
            raise refusal("{cell} can be split into ids in two ways; put each id in double quotes", cell=shown(cell))
        return [self.find(text) for ways in splits for text in ways[0]]

    def _splits(self, part: str) -> list[list[str]]:
        """Up to two ways to read words as a row of known ids."""
        words = [part] if part.startswith('"') else part.split()
        if self._most_words == 1:
            return [words] if all(map(self.matches, words)) else []
        ways_to: list[list[list[str]]] = [[[]]]
        for end in range(1, len(words) + 1):
            starts = range(max(end - self._most_words, 0), end)
            texts = {start: " ".join(words[start:end]) for start in starts if ways_to[start]}
            ways = [[*way, text] for start, text in texts.items() if self.matches(text) for way in ways_to[start]]
            ways_to.append(ways[:2])
        return ways_to[-1] or ([[part]] if self.matches(part) else [])
