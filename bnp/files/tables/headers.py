"""Finding a sheet by its name, and the row that names its columns."""

import functools
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from attrs import Factory, define

from bnp.files.tables.layouts import Column, Layout
from bnp.files.tables.sheet import Cell, Sheet
from bnp.files.tables.synonyms import LATEST_END, synonyms
from bnp.files.tables.words import SIZES, Words, folded, says_hour, stem, unit_of, words_of

HEADER_WITHIN_ROWS = 100
IGNORE = Words("ignore")

# Any other remark in brackets that is no unit leaves a column of numbers unrecognised rather than misread.
_PLAIN_REMARK = re.compile(r"h+mm(ss)?|opcional|optional|[dmya]{6,8}(h+mm(ss)?)?|dat[ae](e?hora|time)?|time")
_MAPPED, _PROPER, _ALIAS, _SYNONYM, _LAST_RESORT = range(5)


class Meaning(NamedTuple):
    """Of several headings that mean one column, that of the least `rank` is read. An hour ranks behind its date."""

    key: str
    rank: tuple[bool, int]
    unit: str = ""


@define
class Header:
    """Column numbers by key. A second column of the same rank is a `rival`; `others` are all but the first."""

    row: int = 0
    titles: dict[int, str] = Factory(dict)
    columns: dict[str, int] = Factory(dict)
    rivals: dict[str, int] = Factory(dict)
    others: dict[str, list[int]] = Factory(dict)
    units: dict[str, str] = Factory(dict)
    beside: dict[str, int] = Factory(dict)
    """The column with the hour of a date, or the unit of a number."""
    carried: list[int] = Factory(list)
    """Columns that the legend adds to the note."""
    ignored: set[int] = Factory(set)
    """Those that it sets aside."""

    @property
    def taken(self) -> set[int]:
        return {*self.columns.values(), *self.rivals.values(), *self.beside.values(), *self.carried, *self.ignored}


def is_named(sheet: Sheet, layout: Layout) -> bool:
    return (sheet.name or "") in layout.words


def find_header(sheet: Sheet, layout: Layout) -> Header | None:
    """The first of the top rows that names the most columns, with a second line of headings if it has one."""
    best = Header()
    for number in itertools.islice(sheet.rows, HEADER_WITHIN_ROWS):
        above, cells = sheet.rows.get(number - 1, {}), sheet.rows[number]
        goes_on = number - 1 == best.row > 0 and all(
            cell == above.get(column) or _is_qualifier(cell) or cell == "-" for column, cell in cells.items()
        )
        titles = (best.titles if goes_on else {}) | dict(_titles(sheet, above, cells, layout, goes_on=goes_on))
        header = _as_header(sheet, number, titles, layout)
        if len(header.columns) + goes_on > len(best.columns):
            best = header
    return best if best.columns else None


def _is_qualifier(cell: Cell) -> bool:
    """Whether it is a unit, or a word such as "date", which means little without the heading above it."""
    if not isinstance(cell, str) or not folded(cell):
        return False
    return bool(unit_of(cell) or _PLAIN_REMARK.fullmatch(folded(cell)) or (says_hour(cell) and not stem(cell)))


def _titles(
    sheet: Sheet, above: dict[int, Cell], cells: dict[int, Cell], layout: Layout, *, goes_on: bool
) -> Iterator[tuple[int, str]]:
    for column, cell in cells.items():
        band = above.get(column) or above.get(column - 1)
        if isinstance(band, str) and band != cell and _is_qualifier(cell):
            both = f"{band} ({str(cell).strip('()[]')})"
            if meaning_of(_renamed(sheet, both), layout):
                yield column, both
                continue
        if not goes_on or column not in above:
            yield column, str(cell)


def _renamed(sheet: Sheet, title: str) -> str:
    """By the legend. A unit that the heading states stays, unless the legend states another."""
    if not sheet.renames:
        return title
    name = re.split(r"[(\[]", title)[0]
    ours = sheet.renames.get(folded(title)) or sheet.renames.get(folded(name))
    if ours is None:
        return title
    unit = unit_of(title[len(name) :]) or unit_of("".join(words_of(title)[-1:]))
    return f"{ours} ({unit})" if unit and "(" not in ours and ours not in IGNORE else ours


def _as_header(sheet: Sheet, row: int, titles: dict[int, str], layout: Layout) -> Header:
    header, claims = Header(row, titles), dict[str, list[tuple[tuple[bool, int], int, str]]]()
    prose = [column.key for column in layout.columns if column.kind == "prose"]
    for number, title in titles.items():
        ours = _renamed(sheet, title)
        if ours != title and ours in IGNORE:
            header.ignored.add(number)
        elif ours != title and (meaning := meaning_of(ours, layout)):
            if meaning.key in prose:
                header.carried.append(number)
            else:
                claims.setdefault(meaning.key, []).append(((meaning.rank[0], _MAPPED), number, meaning.unit))
        # Of several columns of notes, the first is read.
        elif (meaning := meaning_of(title, layout)) and not (meaning.key in prose and meaning.key in claims):
            claims.setdefault(meaning.key, []).append((meaning.rank, number, meaning.unit))
    for key, found in claims.items():
        (rank, header.columns[key], header.units[key]), *others = sorted(found)
        header.others[key] = [number for _, number, _ in others]
        if others and others[0][0] == rank:
            header.rivals[key] = others[0][1]
    # Beside a place that is given by its name, km posts only describe it.
    for place, end in (("location", "to"), ("locations", "to_location")):
        if header.units.get(end) == "km" != header.units.get(place):
            del header.columns[end]
    return header


@functools.lru_cache(10_000)
def meaning_of(title: str, layout: Layout) -> Meaning | None:
    name, remark = re.split(r"[(\[]", title[:100] + "(", maxsplit=1)
    exact, loose = _columns_by_name(layout)
    unit, words = unit_of(remark), words_of(name)
    found = exact.get(folded(name)) or loose.get(frozenset(words))
    if found is None and (found := loose.get(stem(name))) and found[0].kind != "time":
        found = None
    for at in (-1, 0) if found is None and words else ():
        rest = loose.get(frozenset(words) - {words[at]} or frozenset(["duration"]))
        is_enough = words[1:] or words[0] in ("horas", "hours", "minutos", "minutes")
        if rest and is_enough and unit_of(words[at]) in SIZES.get(rest[0].measures, ()):
            found, unit = (rest[0], _SYNONYM if words[1:] else _LAST_RESORT), unit_of(words[at])
    if found is None:
        return None
    column, rank = found
    is_hour = column.kind == "time" and says_hour(title)
    if column.measures and folded(remark) and not _PLAIN_REMARK.fullmatch(folded(remark)) and not is_hour:
        if not unit or (column.kind == "time" and unit != "min"):
            return None
        rank = rank if unit in ("h", "min", "km", "kmh") else _SYNONYM
    if column.of == "location" and {"km", "quilometro"} & set(words_of(title)):
        return Meaning(column.key, (False, _LAST_RESORT if rank == _SYNONYM else rank), "km")
    if column.key == "latest" and stem(name) in map(stem, LATEST_END.split(", ")):
        return Meaning(column.key, (is_hour, _LAST_RESORT), "end")
    return Meaning(column.key, (is_hour, rank), unit if column.measures and column.kind != "time" else "")


@functools.cache
def _columns_by_name(layout: Layout) -> tuple[dict[str, tuple[Column, int]], dict[frozenset[str], tuple[Column, int]]]:
    """By a whole name, and by its telling words in any order. A stray column is never taken for an optional one so."""
    exact: dict[str, tuple[Column, int]] = {}
    loose = {}
    for column in layout.columns:
        for name in (*synonyms(column), *column.words.all):
            if column.required or column.measures in ("span", "km") or column.key == "locations":
                loose[stem(name) if column.kind == "time" else frozenset(words_of(name))] = column, _SYNONYM
        exact |= {folded(name): (column, _SYNONYM) for name in synonyms(column)}
    for column in layout.columns:
        exact |= {folded(name): (column, _ALIAS) for name in column.words.all}
        exact |= {folded(name): (column, _PROPER) for name in column.words.titles}
    loose.pop(frozenset(), None)
    return exact, loose
