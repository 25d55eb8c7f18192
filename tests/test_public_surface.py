"""A released name, argument or flag stays for ever. `public_surface.txt` lists them: add lines, never remove one."""

import importlib
import inspect
from pathlib import Path

import attrs
import typer

from bnp.cli import app

MODULES = ("bnp", "bnp.plugins", "bnp.report", "bnp.testing")


def arguments(name, function):
    """Those that can be given by position are pinned with it."""
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        yield (
            f"{name}({argument.name})"
            if argument.kind is argument.KEYWORD_ONLY
            else f"{name}({position}:{argument.name})"
        )


def surface():
    for module in map(importlib.import_module, MODULES):
        for short in module.__all__:
            name, thing = f"{module.__name__}.{short}", getattr(module, short)
            yield name
            if inspect.isfunction(thing) or attrs.has(thing) or hasattr(thing, "_fields"):
                yield from arguments(name, thing)
            if inspect.isclass(thing):
                yield from (f"{name}.{member}" for member in vars(thing) if not member.startswith("_"))
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"bnp {name} {flag}" for parameter in command.params for flag in parameter.opts)


def test_the_public_surface_is_the_pinned_one():
    pinned = set(Path(__file__).with_name("public_surface.txt").read_text(encoding="utf-8").splitlines())
    present = set(surface())
    assert sorted(pinned - present) == [], "these were released, and must keep working"
    assert sorted(present - pinned) == [], "these are new: pin them if they are meant to be public"
