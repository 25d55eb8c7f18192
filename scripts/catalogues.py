"""Bring the catalogues in bnp/locales up to date with the source, and list what is left to translate.

    python3 dev python scripts/catalogues.py [CODE ...]

Each CODE, such as es, starts a new catalogue. An entry that the source no longer uses is dropped.
"""

import ast
import string
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import polib

from bnp.files.tables import layouts, progress
from bnp.language import CATALOGUES

PACKAGE = CATALOGUES.parent
MARKERS = {"phrase": 0, "say": 0, "refusal": 0, "notice": 0, "error": 2, "Ambiguous": 1, "Words": 0, "count": 1}
"""The calls that take a message, and its place among their arguments."""
_HEADER = {
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=UTF-8",
    "Content-Transfer-Encoding": "8bit",
    "Plural-Forms": "nplurals=2; plural=(n != 1);",
}


class Key(NamedTuple):
    context: str
    english: str
    plural: str = ""


def marked_calls(path: Path) -> Iterator[tuple[str, ast.Call, list[ast.expr]]]:
    """Each call of a marker, with its arguments from the message on."""
    for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(call, ast.Call):
            name = getattr(call.func, "attr", getattr(call.func, "id", ""))
            if name in MARKERS and (arguments := call.args[MARKERS[name] :]):
                yield name, call, arguments


def _literals(node: ast.expr) -> list[str]:
    if isinstance(node, ast.IfExp):
        return _literals(node.body) + _literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def _in_source(path: Path) -> Iterator[Key]:
    for name, call, (message, *rest) in sorted(marked_calls(path), key=lambda found: found[1].lineno):
        rest += [keyword.value for keyword in call.keywords if keyword.arg == "context"]
        second = next((text for node in rest for text in _literals(node)), "cell" if name == "Words" else "")
        for english in _literals(message):
            yield Key("", english, second) if name == "count" else Key(second, english)


def _in_tables() -> Iterator[Key]:
    """Headings and notes are declared with the model's fields."""
    for layout in (layouts.GUIDE, *layouts.WORKBOOK, layouts.LEGEND, progress.LAYOUT):
        for named in (layout, *layout.columns):
            [(english, context, _)] = named.words.phrase.parts
            yield Key(context, english)
            if named.about:
                yield Key("", named.about)
        yield from (Key("", f"unknown {column.of}") for column in layout.columns if column.kind in ("one", "many"))


def messages() -> dict[Key, list[str]]:
    """Every message, with the files that use it."""
    uses = [(key, path) for path in sorted(PACKAGE.rglob("*.py")) for key in _in_source(path)]
    found: dict[Key, dict[str, None]] = {}
    for key, path in [*uses, *((key, Path(layouts.__file__)) for key in _in_tables())]:
        found.setdefault(key, {})[path.relative_to(PACKAGE.parent).as_posix()] = None
    return {key: list(paths) for key, paths in found.items()}


def _key(entry: polib.POEntry) -> Key:
    return Key(entry.msgctxt or "", entry.msgid, entry.msgid_plural)


def _shape(text: str, context: str) -> object:
    """What a translation must keep: the gaps, the cells between bars, and the length of a list of names."""
    try:
        gaps = {(name, conversion) for _, name, _, conversion in string.Formatter().parse(text) if name is not None}
    except ValueError:
        return None
    size = len(text.split()) if context in ("weekdays", "months") else len(text) if context.endswith("mark") else 0
    return gaps, text.count("|"), size


def faults(catalogue: polib.POFile, wanted: dict[Key, list[str]]) -> Iterator[str]:
    translated = {_key(entry) for entry in catalogue if entry.translated()}
    yield from (f"not translated: {key.english!r}" for key in wanted if key not in translated)
    for entry in catalogue:
        key, forms = _key(entry), list(entry.msgstr_plural.values()) or [entry.msgstr]
        if entry.obsolete or key not in wanted:
            yield f"obsolete: {key.english!r}"
        elif key in translated and any(_shape(form, key.context) != _shape(key.english, key.context) for form in forms):
            yield f"gaps differ: {key.english!r}"


def updated(path: Path, wanted: dict[Key, list[str]]) -> polib.POFile:
    earlier = polib.pofile(str(path)) if path.exists() else polib.POFile()
    entries = {_key(entry): entry for entry in earlier if not entry.obsolete}
    catalogue = polib.POFile(wrapwidth=120)
    catalogue.header, catalogue.metadata = earlier.header, {"Language": path.stem} | _HEADER | earlier.metadata
    for key, paths in wanted.items():
        blank = {"msgid_plural": key.plural, "msgstr_plural": {0: "", 1: ""}} if key.plural else {}
        entry = entries.get(key, polib.POEntry(msgctxt=key.context or None, msgid=key.english, **blank))
        entry.occurrences = [(each, "") for each in paths]
        catalogue.append(entry)
    return catalogue


def main() -> None:
    wanted = messages()
    for path in sorted({*CATALOGUES.glob("*.po"), *(CATALOGUES / f"{code}.po" for code in sys.argv[1:])}):
        catalogue = updated(path, wanted)
        catalogue.save(str(path), newline="\n")
        for fault in faults(catalogue, wanted):
            print(f"{path.name}: {fault}")


if __name__ == "__main__":
    main()
