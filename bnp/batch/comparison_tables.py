"""A comparison as CSV, Markdown and LaTeX."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from bnp.language import Language
from bnp.model.grouping import grouped
from bnp.text import percent_rounded_up, visible

Row = Mapping[str, Any]

_number = Language("en").figure
_LEGEND = (
    "Best is the best plan of any method. LP and root are how far those bounds lie above it. "
    "Gap is between a method's own plan and bound, and is 'proved' when the plan is optimal or there is none. "
    "Loss gap is that same distance as a share of the plan's loss: the weighted priority of all orders, less its value."
)
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "*": "{*}"} | {
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **{mark: "\\" + mark for mark in "&%$#_{}"},
}


@attrs.frozen
class _Table:
    """Columns come in groups, each under a method's name or under none."""

    groups: list[tuple[str, list[str]]]
    body: list[list[str]]


def format_markdown(runs: Sequence[Row], summary: Sequence[Row], contradictions: Sequence[str]) -> str:
    def escape(cell: str) -> str:
        return re.sub(r"([\\|*_`<\[&$~])", r"\\\1", visible(" ".join(cell.split())))

    def table(table: _Table) -> str:
        above = [cell for group, names in table.groups for cell in (group, *[""] * (len(names) - 1))]
        header = [name for _, names in table.groups for name in names]
        lines = [*([above] if any(above) else []), header, *table.body]
        names, *numbers = ([escape(cell) for cell in column] for column in zip(*lines, strict=True))
        padded = [_padded(names, str.ljust), *(_padded(column, str.rjust) for column in numbers)]
        top, *body = zip(*padded, strict=True)
        rule = ["-" * len(top[0]), *("-" * (len(cell) - 1) + ":" for cell in top[1:])]
        return "\n".join(f"| {' | '.join(row)} |" for row in (top, rule, *body))

    alarms = [f"**CONTRADICTION.** {escape(sentence)}" for sentence in contradictions]
    notes = "\n".join(f"- {escape(note)}" for note in _notes(runs))
    return "\n\n".join([*alarms, table(_side_by_side(runs)), table(_summary(summary)), notes]) + "\n"


def format_latex(runs: Sequence[Row], summary: Sequence[Row], contradictions: Sequence[str]) -> str:
    def escape(cell: str) -> str:
        return "".join(_LATEX.get(mark, mark) for mark in visible(" ".join(cell.split())))

    def table(table: _Table) -> str:
        header = [name for _, names in table.groups for name in names]
        spans, rules, column = [], [], 1
        for group, names in table.groups:
            spans.append(rf"\multicolumn{{{len(names)}}}{{c}}{{{escape(group)}}}")
            rules += [rf"\cmidrule(lr){{{column}-{column + len(names) - 1}}}"] if group else []
            column += len(names)
        top, *body = (" & ".join(map(escape, row)) + r" \\" for row in (header, *table.body))
        above = [" & ".join(spans) + r" \\", " ".join(rules)] if rules else []
        begin = rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}"
        return "\n".join([begin, r"\toprule", *above, top, r"\midrule", *body, r"\bottomrule", r"\end{tabular}"])

    alarms = [rf"\textbf{{CONTRADICTION.}} {escape(sentence)}" for sentence in contradictions]
    notes = "\n".join(f"% {' '.join(note.split())}" for note in [r"Needs \usepackage{booktabs}.", *_notes(runs)])
    return "\n\n".join([notes, *alarms, table(_side_by_side(runs)), table(_summary(summary))]) + "\n"


def _padded(column: Sequence[str], pad: Callable[[str, int], str]) -> list[str]:
    width = max(2, *map(len, column))
    return [pad(cell, width) for cell in column]


def _side_by_side(runs: Sequence[Row]) -> _Table:
    """A line for each instance. A method has a column for a bound only if it reported that bound."""
    bounds = {"LP %": "lp_bound", "root %": "root_bound"}
    shown = {
        method: [title for title, column in bounds.items() if any(row[column] is not None for row in rows)]
        for method, rows in grouped((run["method"], run) for run in runs).items()
    }
    body = []
    for name, rows in grouped((run["instance"], run) for run in runs).items():
        best = max((row["objective"] for row in rows if row["objective"] is not None), default=None)
        infeasible = best is None and any(row["status"] == "infeasible" for row in rows)
        line = [name, str(rows[0]["orders"]), "infeasible" if infeasible else _number(best)]
        for row in rows:
            line += [_percent_above(row[bounds[title]], best) for title in shown[row["method"]]]
            line += [
                _gap(row),
                _open_gap(row["loss_gap"]) if row["loss_gap"] else "",
                _number(row["nodes"], ",d"),
                _number(row["seconds"]),
                _number(row["peak_memory_mb"], ".0f"),
            ]
        body.append(line)
    groups = [(method, [*titles, "gap %", "loss gap %", "nodes", "s", "MB"]) for method, titles in shown.items()]
    return _Table([("", ["instance", "orders", "best"]), *groups], body)


def _percent_above(bound: float | None, best: float | None) -> str:
    return "" if bound is None or not best else _number(100 * (bound - best) / abs(best), "z.3f")


def _gap(row: Row) -> str:
    if row["gap"] == math.inf:
        return "no plan"  # But the empty one.
    if row["status"] == "feasible":
        return _open_gap(row["gap"])
    return str({"optimal": "proved", "infeasible": "proved", "unknown": "no plan"}.get(row["status"], row["status"]))


def _open_gap(fraction: float) -> str:
    return "<0.001" if fraction < 1e-5 else _number(percent_rounded_up(fraction, 3), ",.3f")


def _summary(summary: Sequence[Row]) -> _Table:
    header = ["method", "proved", "errors", "time ratio", "over", "time ratio, at least", "over"]
    body = []
    for row in summary:
        line = [row["method"], f"{row['proved']} of {row['instances']}", str(row["errors"])]
        for key in ("time_ratio", "time_ratio_at_least"):
            line += [_number(row[key]), str(row[f"{key}_over"])]
        body.append(line)
    return _Table([("", header)], body)


def _notes(rows: Sequence[Row]) -> list[str]:
    first = rows[0]["method"]
    notes = [
        _LEGEND,
        f"A time ratio is the geometric mean of a method's seconds over those of {first}, on the instances that both "
        f"proved. 'At least' adds those that only {first} proved, at the time when the other was stopped.",
    ]
    for method, own in grouped((row["method"], row) for row in rows).items():
        limit = "none" if own[0]["time_limit"] is None else f"{own[0]['time_limit']:g} s"
        notes.append("; ".join([f"{method}: limit {limit}, threads {own[0]['threads']}", *_distinct(own, "versions")]))
    notes += [f"Hardware: {hardware}" for hardware in _distinct(rows, "hardware")]
    return notes + [f"{row['instance']}, {row['method']}: {row['error']}" for row in rows if row["error"]]


def _distinct(rows: Sequence[Row], column: str) -> list[str]:
    return list(dict.fromkeys(row[column] for row in rows if row[column]))
