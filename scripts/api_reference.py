"""Write docs/api.md from the docstrings. Run it after changing a public one.

python3 dev python scripts/api_reference.py
"""

import ast
import importlib
import inspect
import re
import textwrap
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from bnp.model.result import Milestone, Phase, RuleCount, Statistics
from bnp.model.score import Score

PATH = Path(__file__).parents[1] / "docs" / "api.md"
MODULES = ("bnp", "bnp.report", "bnp.testing", "bnp.plugins")
PARTS_OF_A_RESULT = (Score, Statistics, Milestone, RuleCount, Phase)
INTRODUCTION = "# API reference\n\nMade from the docstrings by `scripts/api_reference.py`; edit those, not this page."
SECTION = re.compile(r"^(Args|Attributes|Returns|Yields|Raises):\n((?:    .*\n?)+)", re.MULTILINE)


class Entry(NamedTuple):
    """A public name. `signature` is None if a user does not call it; `types` are as the source spells them."""

    name: str
    doc: str
    signature: inspect.Signature | None = None
    types: dict[str, str] = {}  # noqa: RUF012
    is_member: bool = False


def source_of(thing: Any) -> Any:
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def types_in(node: Any) -> dict[str, str]:
    """The annotations of a class's fields, or of a function's arguments and its "return"."""
    if isinstance(node, ast.ClassDef):
        pairs = [(ast.unparse(line.target), line.annotation) for line in node.body if isinstance(line, ast.AnnAssign)]
    else:
        pairs = [(one.arg, one.annotation) for one in ast.walk(node.args) if isinstance(one, ast.arg)]
        pairs.append(("return", node.returns))
    return {name: ast.unparse(annotation).replace("'", '"').strip('"') for name, annotation in pairs if annotation}


def signature_of(thing: Any) -> inspect.Signature:
    def plain(one: inspect.Parameter) -> inspect.Parameter:
        return one.replace(annotation=one.empty, default=... if one.default is attrs.NOTHING else one.default)

    given = inspect.signature(thing).parameters.values()
    return inspect.Signature([plain(one) for one in given if one.name != "self"])


def entries_of(name: str, thing: Any) -> Iterator[Entry]:
    """A name's own entry, and then those of its methods and properties."""
    if options := typing.get_args(thing):
        yield Entry(name, f"One of {', '.join(f'`{option.__name__}`' for option in options)}.")
        return
    node = source_of(thing)
    # A named tuple makes up a docstring if it has none.
    doc = inspect.cleandoc(thing.__doc__) if ast.get_docstring(node) else ""
    is_called = inspect.isfunction(thing) or attrs.has(thing) or hasattr(thing, "_fields") or "\nArgs:" in doc
    yield Entry(name, doc, signature_of(thing) if is_called else None, types_in(node))
    if inspect.isclass(thing):
        yield from members_of(name, thing, node)


def members_of(owner: str, kind: type, node: ast.ClassDef) -> Iterator[Entry]:
    """Read from the source where possible, since attrs drops the docstring of a cached property."""
    for line in node.body:
        is_written = isinstance(line, ast.FunctionDef)
        name = line.name if is_written else ast.unparse(line.targets[0]) if isinstance(line, ast.Assign) else "_"
        if name.startswith("_") and name != "__call__":
            continue
        member = getattr(kind, name)
        signature = signature_of(member) if inspect.isfunction(member) or inspect.ismethod(member) else None
        if is_written:
            # The docstring of a callable protocol speaks for its one method.
            doc = ast.get_docstring(line) or (ast.get_docstring(node) if name == "__call__" else "")
            yield Entry(f"{owner}.{name}", doc or "", signature, types_in(line), is_member=True)
        elif signature:
            yield Entry(f"{owner}.{name}", inspect.cleandoc(member.__doc__ or ""), signature, is_member=True)


def chapters() -> dict[str, list[Entry]]:
    found = {}
    for module in map(importlib.import_module, MODULES):
        names = sorted(module.__all__, key=lambda name: (name[0].isupper(), name))
        found[module.__name__] = [
            entry for name in names for entry in entries_of(f"{module.__name__}.{name}", getattr(module, name))
        ]
    found["Parts of a result"] = [entry for kind in PARTS_OF_A_RESULT for entry in entries_of(kind.__name__, kind)]
    return found


def items(section: str) -> dict[str, str]:
    """The "name: meaning" lines of a section. A line that is indented further goes on with the one before."""
    lines = re.split(r"\n(?=\S)", textwrap.dedent(section).strip())
    return {name.lstrip("*"): " ".join(text.split()) for name, _, text in (line.partition(":") for line in lines)}


def described(entry: Entry) -> dict[str, str]:
    """What the docstring says of each argument or attribute."""
    sections = (items(body) for title, body in SECTION.findall(entry.doc) if title in ("Args", "Attributes"))
    return {name: text for section in sections for name, text in section.items()}


def table(entry: Entry, title: str, body: str) -> str:
    rows = [["argument" if title == "Args" else "attribute", "type", "meaning"], ["---"] * 3]
    for name, text in items(body).items():
        rows.append([f"`{name}`", f"`{entry.types[name]}`" if name in entry.types else "", text])
    if not any(row[1] for row in rows[2:]):
        rows = [row[::2] for row in rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows)


def paragraphs(entry: Entry) -> Iterator[str]:
    yield f"{'####' if entry.is_member else '###'} `{entry.name}`"
    short, returned = entry.name.rpartition(".")[2], entry.types.get("return")
    if entry.signature is not None:
        call = f"{short}{entry.signature}".replace("=Ellipsis", "=...") + (f" -> {returned}" if returned else "")
        lines = textwrap.fill(call, 116, subsequent_indent="    ", break_on_hyphens=False, break_long_words=False)
        yield f"```python\n{lines}\n```"
    elif returned:
        yield f"```python\n{short}: {returned}\n```"
    yield re.sub(r"\n{3,}", "\n\n", SECTION.sub("", entry.doc)).strip()
    for title, body in SECTION.findall(entry.doc):
        if title in ("Args", "Attributes"):
            yield table(entry, title, body)
        elif title == "Raises":
            yield from (f"**Raises `{error}`:** {cause}" for error, cause in items(body).items())
        else:
            yield f"**{title}:** {' '.join(body.split())}"


def link(name: str) -> str:
    return f"[`{name.rpartition('.')[2]}`](#{name.replace('.', '').lower()})"


def content() -> str:
    index, parts = ["| in | names |", "| --- | --- |"], []
    for title, entries in chapters().items():
        index.append(f"| {title} | {', '.join(link(entry.name) for entry in entries if not entry.is_member)} |")
        parts += [f"## {title}", *(text for entry in entries for text in paragraphs(entry) if text)]
    return "\n\n".join([INTRODUCTION, "\n".join(index), *parts]) + "\n"


if __name__ == "__main__":
    PATH.write_text(content(), encoding="utf-8", newline="\n")
