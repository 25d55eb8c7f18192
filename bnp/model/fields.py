"""Typed attrs fields that accept what means the same (120.0 for 120, a list for a tuple) and name what is wrong.

A field is declared here and nowhere else: JSON, the schema, tables, the builder, the checks of references and the
fingerprint all work from `fields_of`.
"""

import inspect
import math
import numbers
import re
import reprlib
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import Any, Generic, Literal, TypeVar

import attrs

from bnp.errors import InputError, refusal
from bnp.model.limits import LARGEST_REAL, LARGEST_WHOLE, TEXT_LENGTH

T = TypeVar("T")
Parse = Callable[[object, str], T]

_brief = reprlib.Repr()
_brief.maxstring, _brief.maxlevel = 80, 2
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")
_declared: dict[type, dict[str, "Field"]] = {}


@attrs.frozen
class Type(Generic[T]):
    """What a field holds. Called with a value and a name for messages, it checks the value and returns it.

    `least` and `most` bound a number, or the length of a list of `item`. `refers_to` is the key of the instance's
    list in which a text must be an id, and `options` are the only texts allowed, if there are any.
    """

    parse: Parse[T]
    kind: Literal["text", "prose", "flag", "real", "whole", "moment", "span", "date", "record", "list", "other"] = (
        "other"
    )
    least: float | None = None
    most: float | None = None
    item: "Type[Any] | None" = None
    record: Any = None
    refers_to: str = ""
    options: tuple[str, ...] = ()

    def __call__(self, value: object, name: str) -> T:
        return self.parse(value, name)


def _typed(parse: Parse[T]) -> Type[T]:
    return parse if isinstance(parse, Type) else Type(parse)


def shown(value: object) -> str:
    """A value as a message quotes it: short, however large it is."""
    return "a number of over 40 digits" if isinstance(value, int) and abs(value) >= 10**40 else _brief.repr(value)


def _refuse(name: str, expected: str, value: object) -> InputError:
    return InputError(f"{name} must be {expected}, not {shown(value)}")


def _text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise _refuse(name, "text in quotes", value)
    if not value.strip():
        raise _refuse(name, "text that is not empty", value)
    if len(value) > TEXT_LENGTH:
        raise InputError(f"{name} has {len(value):,} characters; the limit is {TEXT_LENGTH:,}")
    if not value.isascii() and _HALF_CHARACTER.search(value):
        raise _refuse(name, "valid Unicode, without a lone surrogate", value)
    return str(value)


def _flag(value: object, name: str) -> bool:
    from_numpy = getattr(value, "dtype", None) == "bool" and getattr(value, "ndim", None) == 0
    if not isinstance(value, bool) and not from_numpy:
        raise _refuse(name, "true or false", value)
    return bool(value)


def real(least: float = -LARGEST_REAL, most: float = LARGEST_REAL) -> Type[float]:
    def parse(value: Any, name: str) -> float:
        if type(value) in (int, float):
            if least <= value <= most:
                return value  # type: ignore[no-any-return]
        elif isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise _refuse(name, "a number", value)
        elif least <= float(value) <= most:
            return int(value) if isinstance(value, numbers.Integral) else float(value)
        if value < least:
            raise refusal("{name} must be at least {least:g}, not {value}", name=name, least=least, value=shown(value))
        if value > most:
            raise refusal("{name} must be at most {most:g}, not {value}", name=name, most=most, value=shown(value))
        raise _refuse(name, "a number", value)

    return Type(parse, "real", least, most)


def whole(least: int = -LARGEST_WHOLE, most: int = LARGEST_WHOLE) -> Type[int]:
    in_range = real(least, most).parse

    def parse(value: object, name: str) -> int:
        number = in_range(value, name)
        if number != math.floor(number):
            raise _refuse(name, "a whole number", value)
        return int(number)

    return Type(parse, "whole", least, most)


def span(least: int = -LARGEST_WHOLE) -> Type[int]:
    """A number of minutes."""
    return attrs.evolve(whole(least), kind="span")


def _local_time(value: object, name: str) -> datetime:
    try:
        time = value if isinstance(value, datetime) else datetime.fromisoformat(text(value, name))
    except ValueError:
        raise _refuse(name, "a date and time such as 2026-03-09T06:00", value) from None
    if time.tzinfo is not None:
        raise _refuse(name, "a local time, without a time zone", value)
    return time


text, flag, local_time = Type(_text, "text"), Type(_flag, "flag"), Type(_local_time, "date")
moment = attrs.evolve(whole(), kind="moment")
"""A minute, counted from minute 0."""


def _prose(value: object, name: str) -> str | None:
    return None if value is None or (isinstance(value, str) and not value.strip()) else _text(value, name)


prose = Type(_prose, "prose")
"""Text for people to read. Blank text is none."""


def one_of(*options: str) -> Type[str]:
    def parse(value: object, name: str) -> str:
        if not isinstance(value, str) or value not in options:
            raise _refuse(name, " or ".join(map(repr, options)), value)
        return str(value)

    return Type(parse, "text", options=options)


def id_in(key: str) -> Type[str]:
    """The id of something in the instance's list `key`."""
    return attrs.evolve(text, refers_to=key)


def noun_of(key: str) -> str:
    """What a message calls an id in the list `key`."""
    return key.removesuffix("s").rpartition("_")[2]


def record(kind: type[T]) -> Type[T]:
    def parse(value: object, name: str) -> T:
        if not isinstance(value, kind):
            raise _refuse(name, f"a bnp.{kind.__name__}", value)
        return value

    return Type(parse, "record", record=kind)


def many(item: Parse[T], at_least: int = 0) -> Type[tuple[T, ...]]:
    parse_item = _typed(item).parse

    def parse(value: object, name: str) -> tuple[T, ...]:
        if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
            raise _refuse(name, "a list", value)
        each = f"each of {name}"
        items = tuple(parse_item(entry, each) for entry in value)
        if len(items) < at_least:
            if at_least == 1:
                raise refusal("{name} must not be empty", name=name)
            raise refusal("{name} must list {least} or more", name=name, least=at_least)
        return items

    return Type(parse, "list", at_least, item=_typed(item))


def optional(given: Parse[T]) -> Type[T | None]:
    holds: Type[Any] = _typed(given)
    parse = holds.parse
    return attrs.evolve(holds, parse=lambda value, name: None if value is None else parse(value, name))


@attrs.frozen(kw_only=True)
class Field:
    """A field's declaration.

    Attributes:
        name: Its name in Python.
        type: What it holds.
        default: Its value where none is given; `attrs.NOTHING` if one must be.
        key: Its name in files, and its English heading in tables.
        about: What it means, for the docstring, the schema and the workbook's notes.
        aliases: Other English headings that a table may use, parted by commas. The catalogues hold the rest.
        columns: Where it holds one record, whose fields a table spreads out: their heading, with {} for their key.
        since: The version of the instance file that brought it. Past 1, the fingerprint omits it at its default.
        cosmetic: Whether no plan's value or validity rests on it, so that the fingerprint always omits it.
    """

    name: str
    type: Type[Any]
    default: Any
    key: str
    about: str = ""
    aliases: str = ""
    columns: str = ""
    since: int = 1
    cosmetic: bool = False

    @property
    def required(self) -> bool:
        return self.default is attrs.NOTHING

    @property
    def listed(self) -> Any:
        """The class of the records that it lists, if it lists records."""
        return self.type.item and self.type.item.record

    @property
    def noun(self) -> str:
        """What a message calls one entry of its list."""
        return self.key.removesuffix("s").replace("_", " ")


def field(holds: Parse[Any], default: Any = attrs.NOTHING, *, eq: bool = True, **declared: Any) -> Any:
    """An attrs field whose value goes through `holds`. The further keywords are the other attributes of `Field`."""
    parse, key = _typed(holds).parse, declared.get("key")

    def convert(value: object, attribute: "attrs.Attribute[Any]") -> Any:
        return parse(value, key or attribute.name)

    converter: Any = attrs.Converter(convert, takes_field=True)
    return attrs.field(
        default=default, converter=converter, eq=eq, repr=eq, metadata={"type": _typed(holds), **declared}
    )


def fields_of(kind: Any) -> dict[str, Field]:
    """The fields of a class, by key."""
    if kind not in _declared:
        given = (
            {"name": one.name, "key": one.name, "default": one.default, **one.metadata} for one in attrs.fields(kind)
        )
        _declared[kind] = {one["key"]: Field(**one) for one in given}
    return _declared[kind]


def section(title: str, fields: Iterable[Field]) -> str:
    """A section of a docstring, from the fields' descriptions."""
    return f"\n\n{title}:" + "".join(f"\n    {one.name}: {one.about}" for one in fields)


def documented(kind: type[T]) -> type[T]:
    """End a class's docstring with its fields."""
    kind.__doc__ = inspect.cleandoc(kind.__doc__ or "") + section("Attributes", fields_of(kind).values())
    return kind
