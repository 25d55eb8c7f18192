"""Typed attrs fields that accept what means the same (120.0 for 120, a list for a tuple) and name what is wrong."""

import math
import numbers
import re
import reprlib
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import Any, TypeVar

import attrs

from bnp.errors import InputError
from bnp.model.limits import LARGEST_REAL, LARGEST_WHOLE, TEXT_LENGTH

T = TypeVar("T")
Parse = Callable[[object, str], T]

_brief = reprlib.Repr()
_brief.maxstring, _brief.maxlevel = 80, 2
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


def shown(value: object) -> str:
    """A value as a message quotes it: short, however large it is."""
    return "a number of over 40 digits" if isinstance(value, int) and abs(value) >= 10**40 else _brief.repr(value)


def _refuse(name: str, expected: str, value: object) -> InputError:
    return InputError(f"{name} must be {expected}, not {shown(value)}")


def text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise _refuse(name, "text in quotes", value)
    if not value.strip():
        raise _refuse(name, "text that is not empty", value)
    if len(value) > TEXT_LENGTH:
        raise InputError(f"{name} has {len(value):,} characters; the limit is {TEXT_LENGTH:,}")
    if not value.isascii() and _HALF_CHARACTER.search(value):
        raise _refuse(name, "valid Unicode, without a lone surrogate", value)
    return str(value)


def flag(value: object, name: str) -> bool:
    from_numpy = getattr(value, "dtype", None) == "bool" and getattr(value, "ndim", None) == 0
    if not isinstance(value, bool) and not from_numpy:
        raise _refuse(name, "true or false", value)
    return bool(value)


def real(least: float = -LARGEST_REAL, most: float = LARGEST_REAL) -> Parse[float]:
    def parse(value: Any, name: str) -> float:
        if type(value) in (int, float):
            if least <= value <= most:
                return value  # type: ignore[no-any-return]
        elif isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise _refuse(name, "a number", value)
        elif least <= float(value) <= most:
            return int(value) if isinstance(value, numbers.Integral) else float(value)
        if value < least:
            raise _refuse(name, f"at least {least:g}", value)
        raise _refuse(name, f"at most {most:g}" if value > most else "a number", value)

    return parse


def whole(least: int = -LARGEST_WHOLE, most: int = LARGEST_WHOLE) -> Parse[int]:
    in_range = real(least, most)

    def parse(value: object, name: str) -> int:
        number = in_range(value, name)
        if number != math.floor(number):
            raise _refuse(name, "a whole number", value)
        return int(number)

    return parse


def local_time(value: object, name: str) -> datetime:
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(text(value, name))
    except ValueError:
        raise _refuse(name, "a date and time such as 2026-03-09T06:00", value) from None
    if moment.tzinfo is not None:
        raise _refuse(name, "a local time, without a time zone", value)
    return moment


def record(kind: type[T]) -> Parse[T]:
    def parse(value: object, name: str) -> T:
        if not isinstance(value, kind):
            raise _refuse(name, f"a bnp.{kind.__name__}", value)
        return value

    return parse


def many(item: Parse[T], at_least: int = 0) -> Parse[tuple[T, ...]]:
    def parse(value: object, name: str) -> tuple[T, ...]:
        if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
            raise _refuse(name, "a list", value)
        each = f"each of {name}"
        items = tuple(item(entry, each) for entry in value)
        if len(items) < at_least:
            raise InputError(f"{name} must not be empty" if at_least == 1 else f"{name} must list {at_least} or more")
        return items

    return parse


def optional(given: Parse[T]) -> Parse[T | None]:
    return lambda value, name: None if value is None else given(value, name)


def key_of(attribute: "attrs.Attribute[Any]") -> str:
    """The field's name in files."""
    return str(attribute.metadata.get("key") or attribute.name)


def field(parse: Parse[Any], default: Any = attrs.NOTHING, *, key: str | None = None) -> Any:
    """An attrs field whose value goes through `parse`; `key` is its name in files, where that differs."""

    def convert(value: object, attribute: "attrs.Attribute[Any]") -> Any:
        return parse(value, key_of(attribute))

    converter: Any = attrs.Converter(convert, takes_field=True)
    return attrs.field(default=default, converter=converter, metadata={"key": key})
