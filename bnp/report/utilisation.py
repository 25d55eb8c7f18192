"""How each resource type spends its shifts."""

from collections import Counter
from typing import Any

from bnp.messages import phrase
from bnp.model.work import hours_of, own_shifts
from bnp.report.marks import TRAVEL_COLOUR, clip
from bnp.report.shell import COLOURS, INK, label, themed
from bnp.report.view import View, hover

_TITLES = {"work": phrase("Work"), "travel": phrase("Travel"), "standing": phrase("Waiting or parked")}
_COLOURS = {"work": (COLOURS[0], "white"), "travel": (TRAVEL_COLOUR, INK), "standing": ("#e9edf0", INK)}


def minutes_by_type(view: View) -> dict[str, dict[str, int]]:
    """For each type that is on duty at all, its minutes of work, of travel, and of waiting or being parked."""
    duty, work, travel = Counter[str](), Counter[str](), Counter[str]()
    shifts = view.instance.shifts
    for resource in view.instance.resources:
        hours = (hours_of(resource, shifts[number - 1]) for number in own_shifts(shifts, resource))
        duty[resource.type] += sum(end - start for start, end in hours)
    for work_list, job in view.served.values():
        work[work_list.type] += job.minutes
    for leg in view.legs:
        travel[leg.work_list.type] += leg.end - leg.start
    return {
        kind: {"work": work[kind], "travel": travel[kind], "standing": duty[kind] - work[kind] - travel[kind]}
        for kind in view.instance.type_by_id
        if duty[kind]
    }


def utilisation(view: View) -> Any:
    minutes, fleet = minutes_by_type(view), Counter(resource.type for resource in view.instance.resources)
    traces = []
    for use, (colour, ink) in _COLOURS.items():
        title = view.say(_TITLES[use])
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
