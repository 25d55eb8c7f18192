"""How each resource type spends its shifts."""

from collections import Counter
from typing import Any

from bnp.compiled.crews import roster_of
from bnp.messages import phrase
from bnp.model.records import Resource
from bnp.model.work import hours_of, own_shifts
from bnp.report.marks import BREAK_COLOUR, TRAVEL_COLOUR, clip
from bnp.report.shell import COLOURS, INK, label, themed
from bnp.report.view import View, hover

_USES = {
    "work": (phrase("Work"), COLOURS[0], "white"),
    "travel": (phrase("Travel"), TRAVEL_COLOUR, INK),
    "break": (phrase("Break"), BREAK_COLOUR, INK),
    "standing": (phrase("Waiting or parked"), "#e9edf0", INK),
}


def _on_duty(view: View, resource: Resource) -> list[int]:
    """The numbers of the shifts in which it has a route, and of as many more of its own as its roster allows."""
    shifts, chosen = view.instance.shifts, set(view.shifts_out[resource.id])
    roster = [({shift + 1 for shift in limit.shifts}, limit.most) for limit in roster_of(shifts, resource)]
    for number in sorted(own_shifts(shifts, resource), key=lambda number: shifts[number - 1].end):
        if all(len(chosen & limited) < most for limited, most in roster if number in limited):
            chosen.add(number)
    return sorted(chosen)


def minutes_by_type(view: View) -> dict[str, dict[str, int]]:
    """For each type that is on duty at all, its minutes of work, travel, any breaks, and waiting or being parked."""
    duty, work, travel, rest = Counter[str](), Counter[str](), Counter[str](), Counter[str]()
    shifts = view.instance.shifts
    for resource in view.instance.resources:
        hours = (hours_of(resource, shifts[number - 1]) for number in _on_duty(view, resource))
        duty[resource.type] += sum(end - start for start, end in hours)
    for work_list, job in view.served.values():
        work[work_list.type] += job.minutes
    for leg in view.legs:
        travel[leg.work_list.type] += leg.minutes
    for halt in view.halts:
        rest[halt.work_list.type] += halt.end - halt.start
    spent = {"work": work, "travel": travel, "break": rest, "standing": duty - work - travel - rest}
    return {
        kind: {use: minutes[kind] for use, minutes in spent.items() if use != "break" or rest}
        for kind in view.instance.type_by_id
        if duty[kind]
    }


def utilisation(view: View) -> Any:
    minutes, fleet = minutes_by_type(view), Counter(resource.type for resource in view.instance.resources)
    traces = []
    for use, (name, colour, ink) in _USES.items():
        if use == "break" and not view.halts:
            continue
        title = view.say(name)
        shares = [100 * spent[use] / sum(spent.values()) for spent in minutes.values()]
        details = [
            hover(kind, f"{title}: {view.language.duration(spent[use])} ({view.language.number(share, 1)}%)")
            for (kind, spent), share in zip(minutes.items(), shares, strict=True)
        ]
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "meta": use,
                "name": title,
                "x": shares,
                "y": list(range(len(minutes))),
                "marker": {"color": colour},
                "text": [f"{share:.0f}%" for share in shares],
                "textposition": "inside",
                "insidetextanchor": "middle",
                "textangle": 0,
                "textfont": {"color": ink, "size": 11},
                "hovertext": details,
                "hoverinfo": "text",
            }
        )
    return themed(
        traces,
        language=view.language.code,
        height=72 + 24 * len(minutes),
        barmode="stack",
        bargap=0.22,
        uniformtext={"minsize": 9, "mode": "hide"},
        legend={"traceorder": "normal", "xref": "container", "x": 1, "xanchor": "right"},
        xaxis={"range": [0, 100], "ticksuffix": "%", "fixedrange": True},
        yaxis={
            "autorange": "reversed",
            "tickvals": list(range(len(minutes))),
            "ticktext": [label(f"{clip(kind, 28)} ({fleet[kind]})") for kind in minutes],
            "ticklabelstandoff": 6,
            "showgrid": False,
            "fixedrange": True,
        },
    )
