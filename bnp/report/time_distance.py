"""The time-distance diagram of one line."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from bnp.files.tables.work_list import Job
from bnp.report.lines import Line
from bnp.report.marks import BLOCK_COLOUR, Stroke, Trace, clip, hover_points, lines, place_labels, symbols
from bnp.report.shell import INK, MUTED, label, themed
from bnp.report.view import View, hover

_RED = "#c0392b"
_ROOMY = 60  # Up to so many jobs there is room for their ids, and for the orders left out.
_MOST_LABELS = 42
_PLOT_WIDTH, _MARGINS = 900, 140  # In pixels: the plot on paper, and what is above and below it.


class Diagram:
    """What happens on one line in some shifts."""

    def __init__(self, view: View, line: Line, period: range) -> None:
        self._view, self._line, self._period = view, line, period
        self._x = view.clock.x
        self._start = view.instance.shifts[period[0] - 1].start
        self._end = view.instance.shifts[period[-1] - 1].end
        self._jobs = {
            name: job
            for name, (work_list, job) in view.served.items()
            if work_list.shift in period and view.lines.home[job.order.location] is line
        }
        self._stretches = [each for each in view.stretches[line] if each[0].work_list.shift in period]
        self._roomy = len(self._jobs) <= _ROOMY
        self._height = 555 if line is view.lines.all[0] else 400

    @property
    def is_empty(self) -> bool:
        return not self._jobs and not self._stretches

    def figure(self) -> Any:
        line, layout = self._line, self._view.clock.layout(self._period, most_ticks=26)
        low, high = min(line.position.values()), max(line.position.values())
        pad = 0.035 * (high - low) or 1
        layout["yaxis"] = {"range": [low - pad, high + pad], "showgrid": False, "showline": True, **self._scale()}
        yards = [yard for yard in self._view.instance.yards if yard in line.position]
        rule = {
            "type": "line",
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "layer": "below",
            "line": {"color": "#b9c2cb", "width": 1},
        }
        layout["shapes"] += [rule | dict.fromkeys(("y0", "y1"), line.position[yard]) for yard in yards]
        junctions, dashed = self._junctions(), {"line": {"color": "#b9c2cb", "width": 1, "dash": "8px,4px"}}
        layout["shapes"] += [rule | dashed | dict.fromkeys(("y0", "y1"), line.position[place]) for place in junctions]
        beside = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False, "font": {"size": 11, "color": MUTED}}
        named = self._spread([*yards, *junctions])
        layout["annotations"] += [beside | {"y": line.position[place], "text": label(clip(place))} for place in named]
        traces = [
            *self._blocks(low - pad, high + pad),
            *self._travel(),
            *self._work(),
            *self._ids(low - pad, high + pad),
            *self._links(),
            *self._unserved(),
        ]
        return themed(
            [trace for trace in traces if trace["x"]] or [{"x": [], "y": []}],
            language=self._view.language.code,
            height=self._height,
            margin={"t": 38, "r": 16 + 7 * max((len(clip(place)) for place in named), default=0)},
            showlegend=True,
            hoverdistance=30,
            **layout,
        )

    def _y(self, job: Job) -> float:
        return self._line.position[job.order.location]

    def _scale(self) -> dict[str, Any]:
        if self._line.to_scale:
            return {"title": {"text": "km"}, "ticks": "outside", "tickcolor": "#b9c2cb", "tickformat": ",~f"}
        places = self._spread(self._line.position)
        return {
            "title": {"text": self._view.say("places_axis")},
            "tickvals": [self._line.position[place] for place in places],
            "ticktext": [label(clip(place)) for place in places],
            "tickfont": {"size": 10},
        }

    def _junctions(self) -> list[str]:
        others = [line for line in self._view.lines.all if line is not self._line]
        return [place for place in self._line.position if any(place in line.position for line in others)]

    def _spread(self, places: Iterable[str]) -> list[str]:
        """Those whose names do not run into an earlier one's."""
        position = self._line.position
        room = (max(position.values()) - min(position.values())) / _MOST_LABELS
        kept: list[str] = []
        for place in places:
            if all(abs(position[place] - position[other]) > room for other in kept):
                kept.append(place)
        return kept

    def _blocks(self, low: float, high: float) -> Iterator[Trace]:
        view, position = self._view, self._line.position
        areas: list[Stroke] = []
        spots: list[Stroke] = []
        for block in view.instance.blocks:
            if block.start < self._end and block.end > self._start:
                left, right = self._x(block.start), self._x(block.end)
                heading, when = view.say("block"), view.clock.span(block.start, block.end)
                if block.locations is None:
                    areas.append(([left, right], [low, high], hover(heading, when, view.say("everywhere"))))
                here = (place for place in block.locations or () if place in position)
                spots += [([left, right], [position[place]] * 2, hover(heading, when, place)) for place in here]
        outlines = [
            ([left, right, right, left, left], [low, low, high, high, low], "") for (left, right), _, _ in areas
        ]
        key = {"name": view.say("block"), "legendgroup": "block", "legendrank": 5}
        yield lines("block", outlines, fill="toself", fillcolor=BLOCK_COLOUR, line={"width": 0}, showlegend=True, **key)
        yield lines("block", spots, line={"width": 14, "color": BLOCK_COLOUR}, showlegend=not areas, **key)
        yield hover_points("block", areas, [step / 12 for step in range(1, 12)], _RED, "block")
        yield hover_points("block", spots, [0.2, 0.8], _RED, "block")

    def _unserved(self) -> Iterator[Trace]:
        """A requested start in a rest belongs to the shifts after it."""
        view, shifts, marks = self._view, self._view.instance.shifts, list[Stroke]()
        after = shifts[self._period[0] - 2].end if self._period[0] > 1 else -math.inf
        for order in map(view.instance.order_by_id.__getitem__, view.result.unserved):
            if (
                view.lines.home[order.location] is self._line
                and after < min(order.requested, shifts[-1].end) <= self._end
            ):
                x = self._x(max(order.requested, self._start))
                marks.append(([x], [self._line.position[order.location]], view.describe_unserved(order)))
        cross = {"symbol": "x-thin", "size": 7, "color": _RED, "line": {"width": 1.6, "color": _RED}}
        visible = True if len(marks) <= _ROOMY else "legendonly"
        yield symbols("unserved", marks, name=view.say("left_out"), marker=cross, visible=visible, legendrank=6)

    def _travel(self) -> Iterator[Trace]:
        view, legs, waits = self._view, defaultdict[str, list[Stroke]](list), defaultdict[str, list[Stroke]](list)
        for leg, (from_share, from_km), (to_share, to_km) in self._stretches:
            xs = [self._x(leg.start + share * (leg.end - leg.start)) for share in (from_share, to_share)]
            legs[leg.work_list.type].append((xs, [from_km, to_km], view.describe_leg(leg)))
        for work_list in view.work_lists:
            for job, arrival in zip(work_list.jobs, view.arrivals(work_list), strict=True):
                if job.order.id in self._jobs and arrival < job.start:
                    waits[work_list.type].append(([self._x(arrival), self._x(job.start)], [self._y(job)] * 2, ""))
        working = {view.served[name][0].type for name in self._jobs}
        for kind, colour in view.colour.items():
            group, line = f"type {kind}", {"color": colour, "width": 1.3 if self._roomy else 1}
            shared = {"legendgroup": group, "opacity": 0.85 if self._roomy else 0.5}
            yield lines("travel", legs[kind], line=line, **shared)
            yield hover_points("travel", legs[kind], [0.25, 0.5, 0.75] if self._roomy else [0.5], colour, group)
            yield lines("wait", waits[kind], line=line | {"dash": "dot"}, **shared)
            if legs[kind] or kind in working:
                key = {"name": label(kind), "legendgroup": group, "legendrank": 1}
                yield {"x": [None], "y": [None], "mode": "lines", "line": {"color": colour, "width": 6}, **key}

    def _work(self) -> Iterator[Trace]:
        """Jobs that share a place and a time are drawn one inside the other, and hover at different points."""
        view, layers = self._view, defaultdict[tuple[int, str], list[Stroke]](list)
        busy_until = defaultdict[float, list[float]](lambda: [-math.inf] * 3)
        for job in sorted(self._jobs.values(), key=lambda job: (job.start, -job.end)):
            ends = busy_until[self._y(job)]
            layer = next((layer for layer, end in enumerate(ends) if end <= job.start), 2)
            ends[layer] = job.end
            bar = [self._x(job.start), self._x(job.end)], [self._y(job)] * 2, view.describe_job(job.order.id)
            layers[layer, view.served[job.order.id][0].type].append(bar)
        for (layer, kind), bars in sorted(layers.items(), key=lambda entry: entry[0]):
            width, group = ((11, 4, 1.5) if self._roomy else (6, 2, 1))[layer], f"type {kind}"
            if layer and self._roomy:
                yield lines("edge", bars, line={"color": "white", "width": width + 1.5}, legendgroup=group)
            yield lines("work", bars, line={"color": view.colour[kind], "width": width}, legendgroup=group)
            yield hover_points("work", bars, ([0.25, 0.7], [0.5, 0.9], [0.1])[layer], view.colour[kind], group)

    def _ids(self, low: float, high: float) -> Iterator[Trace]:
        """Each job's id above or below its bar, if there is room on a printed page."""
        if not self._roomy:
            return
        left, right = self._x(self._start), self._x(self._end)
        across, up = _PLOT_WIDTH / (right - left or 1), (self._height - _MARGINS) / (high - low)
        jobs = list(self._jobs.values())
        bars = [(across * self._x(job.start), across * self._x(job.end), up * self._y(job)) for job in jobs]
        texts = [clip(job.order.id) for job in jobs]
        placed = [each for each in zip(jobs, texts, place_labels(bars, texts), strict=True) if each[2]]
        yield {
            "x": [self._x((job.start + job.end) / 2) for job, _, _ in placed],
            "y": [self._y(job) for job, _, _ in placed],
            "text": [label(text) for _, text, _ in placed],
            "textposition": [f"{side} center" for _, _, side in placed],
            "textfont": {"size": 9.5, "color": INK},
            "mode": "markers+text",
            "marker": {"size": 7, "opacity": 0},
            "hoverinfo": "skip",
            "showlegend": False,
        }

    def _links(self) -> Iterator[Trace]:
        view, size = self._view, 9 if self._roomy else 6
        syncs: list[Stroke] = []
        for sync in view.instance.syncs:
            served = [name for name in sync.orders if name in view.served]
            here = [self._jobs[name] for name in served if name in self._jobs]
            if here and len(served) > 1:
                heights = sorted({self._y(job) for job in here})
                members = (f"{name} ({view.served[name][0].resource})" for name in served)
                text = hover(view.say("sync"), view.clock.stamp(here[0].start), *members)
                syncs.append(([self._x(here[0].start)] * len(heights), heights, text))
        ties: list[Stroke] = []
        heads: list[Stroke] = []
        for link in view.instance.precedences:
            if link.before in view.served and link.after in view.served:
                before, after = view.served[link.before][1], view.served[link.after][1]
                if link.after in self._jobs:
                    gap = after.start - before.end
                    phrase = "gap_after" if gap >= 0 else "gap_before"
                    detail = view.say(
                        phrase, before=link.before, after=link.after, gap=view.language.duration(abs(gap))
                    )
                    heads.append(([self._x(after.start)], [self._y(after)], hover(view.say("precedence"), detail)))
                on_line = all(job.order.location in self._line.position for job in (before, after))
                if on_line and (link.before in self._jobs or link.after in self._jobs):
                    ties.append(([self._x(before.end), self._x(after.start)], [self._y(before), self._y(after)], ""))
        yield lines(
            "tie",
            ties,
            line={"color": INK, "width": 1, "dash": "4px,3px"},
            opacity=0.7 if self._roomy else 0.4,
            legendgroup="precedence",
        )
        head = {"symbol": "triangle-right", "size": size + 2, "color": INK, "line": {"color": "white", "width": 0.5}}
        yield symbols(
            "precedence", heads, name=view.say("precedence"), marker=head, legendgroup="precedence", legendrank=4
        )
        diamond = {"symbol": "diamond", "size": size, "color": "white", "line": {"color": INK, "width": 1.3}}
        joined = {"mode": "lines+markers", "line": {"color": INK, "width": 1}}
        yield symbols("sync", syncs, name=view.say("sync"), marker=diamond, legendrank=3, **joined)
