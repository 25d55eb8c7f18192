"""The time-distance diagram of one line."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from bnp.files.tables.work_list import Job, Leg
from bnp.model.records import Block, Possession
from bnp.report.lines import Line, Point
from bnp.report.marks import (
    BLOCK_COLOUR,
    BREAK_COLOUR,
    POSSESSION_COLOUR,
    UNUSED_COLOUR,
    ZONE_COLOUR,
    Stroke,
    Trace,
    boxes,
    clip,
    hover_points,
    lines,
    place_labels,
    symbols,
)
from bnp.report.shell import INK, MUTED, label, themed
from bnp.report.view import View, hover

_RED, _AMBER, _GREEN = "#c0392b", "#b87700", "#1b8a5a"
_ROOMY = 60  # Up to so many jobs there is room for their ids, and for the orders left out.
_LABEL_HEIGHT, _LEAST_AREA_HEIGHT = 13, 14  # Pixels.
_PLOT_WIDTH, _MARGINS = 900, 140  # In pixels: the plot on paper, and what is above and below it.


def _height_at(share: float, begins: Point, ends: Point) -> float:
    return begins[1] + (ends[1] - begins[1]) * (share - begins[0]) / (ends[0] - begins[0])


class Diagram:
    """What happens on one line in some shifts."""

    def __init__(self, view: View, line: Line, period: range) -> None:
        self._view, self._line, self._period = view, line, period
        self._x = view.clock.x
        self._start, self._end = view.clock.limits(period)
        shown = view.clock.shown(period)
        self._halts = [each for each in view.halts_on[line] if each[0].work_list.shift in shown]
        self._legs = [each for each in view.travel_on[line] if each[0].work_list.shift in shown]
        self._bars = [
            (job, self._stroke(job, begins, ends, view.describe_job(job.order.id)))
            for job, begins, ends in view.work_on[line]
            if view.served[job.order.id][0].shift in shown
        ]
        self._jobs = {job.order.id: job for job, _ in self._bars}
        self._roomy = len(self._jobs) <= _ROOMY
        self._height = 555 if line is view.lines.all[0] else 400

    @property
    def is_empty(self) -> bool:
        return not self._jobs and not self._legs

    def figure(self) -> Any:
        line, layout = self._line, self._view.clock.layout(self._period, most_ticks=26)
        low, high = min(line.position.values()), max(line.position.values())
        pad = 0.035 * (high - low) or 1
        layout["yaxis"] = {"range": [low - pad, high + pad], "showgrid": False, "showline": True, **self._scale()}
        yards = [yard for yard in self._view.instance.yards if yard in line.position]
        named = self._spread([*yards, *self._junctions()])
        rule = {
            "type": "line",
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "layer": "below",
            "line": {"color": "#b9c2cb", "width": 1},
        }
        layout["shapes"] += [rule | dict.fromkeys(("y0", "y1"), line.position[yard]) for yard in yards]
        junctions = [place for place in named if place not in yards]
        dashed = {"line": {"color": "#b9c2cb", "width": 1, "dash": "8px,4px"}}
        layout["shapes"] += [rule | dashed | dict.fromkeys(("y0", "y1"), line.position[place]) for place in junctions]
        beside = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False, "font": {"size": 11, "color": MUTED}}
        layout["annotations"] += [beside | {"y": line.position[place], "text": label(clip(place))} for place in named]
        traces = [
            *self._possessions(low - pad, high + pad),
            *self._zones(low - pad, high + pad),
            *self._blocks(low - pad, high + pad),
            *self._travel(),
            *self._work(),
            *self._breaks(),
            *self._ids(low - pad, high + pad),
            *self._links(),
            *self._unserved(),
            *self._crossings(),
        ]
        return themed(
            [trace for trace in traces if trace["x"]] or [{"x": [], "y": []}],
            language=self._view.language.code,
            height=self._height + self._view.clock.lanes_height,
            margin={
                "t": 38 + self._view.clock.lanes_height,
                "r": 16 + 7 * max((len(clip(place)) for place in named), default=0),
            },
            showlegend=True,
            hoverdistance=30,
            **layout,
        )

    def _y(self, job: Job) -> float:
        return self._line.position[job.entry]

    def _begins_here(self, name: str) -> bool:
        return name in self._jobs and self._jobs[name].entry in self._line.position

    def _stroke(self, way: Job | Leg, begins: Point, ends: Point, text: str) -> Stroke:
        """It is level during a break."""
        points = [(way.minute_at(begins[0]), begins[1])]
        for pause in way.breaks:
            if begins[0] <= (share := way.share_at(pause)) < ends[0]:
                points += [(minute, _height_at(share, begins, ends)) for minute in (pause.start, pause.end)]
        points.append((way.minute_at(ends[0]), ends[1]))
        return [self._x(minute) for minute, _ in points], [height for _, height in points], text

    def _scale(self) -> dict[str, Any]:
        if self._line.to_scale:
            return {
                "title": {"text": self._view.say("Position on the line, km")},
                "ticks": "outside",
                "tickcolor": "#b9c2cb",
                "tickformat": ",~f",
            }
        places = self._spread(self._line.position)
        return {
            "title": {"text": self._view.say("Places (not to scale)")},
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
        room = (max(position.values()) - min(position.values())) * _LABEL_HEIGHT / (self._height - _MARGINS)
        kept: list[str] = []
        for place in places:
            if all(abs(position[place] - position[other]) > room for other in kept):
                kept.append(place)
        return kept

    def _zones(self, low: float, high: float) -> Iterator[Trace]:
        """The whole railway has a band of its own at the top, so that it hides no section."""
        view, margin = self._view, 0.004 * (high - low)
        areas: list[Stroke] = []
        for zone, times in itertools.groupby(view.full_zones, lambda full: full.zone):
            runs = self._runs(set(zone.locations)) if zone.locations else [(high - 4 * margin, high - margin)]
            areas += [
                ([self._x(full.start), self._x(full.end)], [first - margin, last + margin], view.describe_full(full))
                for full in times
                if full.start < self._end and full.end > self._start
                for first, last in runs
            ]
        yield boxes("zone", areas, ZONE_COLOUR, name=view.say("Zone full"), legendgroup="zone", legendrank=5)
        yield hover_points("zone", areas, [0.15, 0.85], _AMBER, "zone")

    def _runs(self, places: set[str]) -> list[tuple[float, float]]:
        """The parts of the line that lie between neighbours among these places."""
        inside = {self._line.position[place] for place in places if place in self._line.position}
        runs = (list(run) for is_in, run in itertools.groupby(self._heights, inside.__contains__) if is_in)
        return [(run[0], run[-1]) for run in runs]

    @cached_property
    def _heights(self) -> list[float]:
        return sorted(self._line.position.values())

    def _crossings(self) -> Iterator[Trace]:
        view, position = self._view, self._line.position
        marks: list[Stroke] = [
            ([self._x(each.minute)], [position[each.place]], view.describe_crossing(each))
            for each in itertools.chain.from_iterable(view.crossings.values())
            if each.job.order.id in self._jobs and each.place in position
        ]
        ring = {"symbol": "circle-open", "size": 13 if self._roomy else 8, "color": _RED, "line": {"width": 1.5}}
        yield symbols("crossing", marks, name=view.say("Through a work site"), marker=ring, legendrank=7)

    def _is_shown(self, area: Block | Possession) -> bool:
        return area.start < self._end and area.end > self._start

    def _areas(self, area: Block | Possession, low: float, high: float, text: str) -> Iterator[Stroke]:
        """One for each run of its places, with a gap only at a place that it lacks."""
        least = _LEAST_AREA_HEIGHT * (high - low) / (self._height - _MARGINS)
        for first, last in self._runs(set(area.locations)) if area.locations else [(low, high)]:
            margin = max(0, least - (last - first)) / 2
            yield [self._x(area.start), self._x(area.end)], [first - margin, last + margin], text

    def _blocks(self, low: float, high: float) -> Iterator[Trace]:
        view, areas = self._view, list[Stroke]()
        for block in filter(self._is_shown, view.instance.blocks):
            where = view.language.listing(block.locations) if block.locations else view.say("Everywhere")
            text = hover(view.say("Block"), view.clock.span(block.start, block.end), where)
            areas += self._areas(block, low, high, text)
        yield boxes("block", areas, BLOCK_COLOUR, name=view.say("Block"), legendgroup="block", legendrank=5)
        yield hover_points("block", areas, [step / 12 for step in range(1, 12)], _RED, "block")

    def _possessions(self, low: float, high: float) -> Iterator[Trace]:
        view, used, unused = self._view, list[Stroke](), list[Stroke]()
        for use in view.possessions:
            if self._is_shown(use.possession):
                (used if use.jobs else unused).extend(
                    self._areas(use.possession, low, high, view.describe_possession(use))
                )
        for mark, name, areas, colour, dash in (
            ("unused possession", view.say("Possession not used"), unused, UNUSED_COLOUR, "dot"),
            ("possession", view.say("Possession"), used, POSSESSION_COLOUR, "solid"),
        ):
            edge = {"color": _GREEN, "width": 0.6, "dash": dash}
            yield boxes(mark, areas, colour, name=name, legendgroup=mark, legendrank=5, line=edge)
            yield hover_points(mark, areas, [0.1, 0.5, 0.9], _GREEN, mark)

    def _breaks(self) -> Iterator[Trace]:
        view, x = self._view, self._x
        bars: list[Stroke] = [
            ([x(halt.start), x(halt.end)], [_height_at(halt.share, begins, ends)] * 2, view.describe_halt(halt))
            for halt, begins, ends in self._halts
            if begins[0] <= halt.share < ends[0]
        ]
        line, key = {"color": BREAK_COLOUR, "width": 5 if self._roomy else 3}, {"showlegend": True, "legendrank": 2}
        yield lines("break", bars, line=line, name=view.say("Break"), legendgroup="break", **key)
        yield hover_points("break", bars, [0.5], _AMBER, "break")

    def _unserved(self) -> Iterator[Trace]:
        """A requested start in a rest belongs to the shifts after it."""
        view, shifts, marks = self._view, self._view.instance.shifts, list[Stroke]()
        after = max((shift.end for shift in shifts[: self._period[0] - 1]), default=-math.inf)
        last = max(shift.end for shift in shifts)
        for order in map(view.instance.order_by_id.__getitem__, view.result.unserved):
            if view.lines.home[order.location] is self._line and after < min(order.requested, last) <= self._end:
                x = self._x(max(order.requested, self._start))
                marks.append(([x], [self._line.position[order.location]], view.describe_unserved(order)))
        cross = {"symbol": "x-thin", "size": 7, "color": _RED, "line": {"width": 1.6, "color": _RED}}
        visible = True if len(marks) <= _ROOMY else "legendonly"
        yield symbols("unserved", marks, name=view.say("Left out"), marker=cross, visible=visible, legendrank=6)

    def _travel(self) -> Iterator[Trace]:
        view, legs, waits = self._view, defaultdict[str, list[Stroke]](list), defaultdict[str, list[Stroke]](list)
        for leg, begins, ends in self._legs:
            legs[leg.work_list.type].append(self._stroke(leg, begins, ends, view.describe_leg(leg)))
        for work_list in view.work_lists:
            for job, leg in zip(work_list.jobs, work_list.legs, strict=False):
                if self._begins_here(job.order.id) and leg.end < job.start:
                    waits[work_list.type].append(([self._x(leg.end), self._x(job.start)], [self._y(job)] * 2, ""))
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
        busy_until = defaultdict[frozenset[float], list[float]](lambda: [-math.inf] * 3)
        for job, bar in sorted(self._bars, key=lambda each: (each[0].start, -each[0].end)):
            ends = busy_until[frozenset((bar[1][0], bar[1][-1]))]
            layer = next((layer for layer, end in enumerate(ends) if end <= job.start), 2)
            ends[layer] = job.end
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
        strokes = [((xs[0], xs[-1]), (ys[0], ys[-1]), text) for _, (xs, ys, text) in self._bars]
        bars = [(across * x0, across * x1, up * (y0 + y1) / 2) for (x0, x1), (y0, y1), _ in strokes]
        texts = [clip(job.order.id) for job, _ in self._bars]
        placed = [each for each in zip(strokes, texts, place_labels(bars, texts), strict=True) if each[2]]
        yield {
            "x": [sum(xs) / 2 for (xs, _, _), _, _ in placed],
            "y": [sum(ys) / 2 for (_, ys, _), _, _ in placed],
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
            here = [self._jobs[name] for name in served if self._begins_here(name)]
            if here and len(served) > 1:
                heights = sorted({self._y(job) for job in here})
                members = (f"{name} ({view.served[name][0].resource})" for name in served)
                text = hover(view.say("Start together"), view.clock.stamp(here[0].start), *members)
                syncs.append(([self._x(here[0].start)] * len(heights), heights, text))
        ties: list[Stroke] = []
        heads: list[Stroke] = []
        for link in view.instance.precedences:
            if link.before in view.served and link.after in view.served:
                before, after = view.served[link.before][1], view.served[link.after][1]
                if self._begins_here(link.after):
                    gap = after.start - before.end
                    length = view.language.duration(abs(gap))
                    gaps: dict[str, Any] = {"before": link.before, "after": link.after, "gap": length}
                    if gap >= 0:
                        detail = view.say("{after} starts {gap} after {before} ends", **gaps)
                    else:
                        detail = view.say("{after} starts {gap} before {before} ends", **gaps)
                    heads.append(([self._x(after.start)], [self._y(after)], hover(view.say("Precedence"), detail)))
                on_line = before.exit in self._line.position and after.entry in self._line.position
                if on_line and (link.before in self._jobs or link.after in self._jobs):
                    heights = [self._line.position[before.exit], self._y(after)]
                    ties.append(([self._x(before.end), self._x(after.start)], heights, ""))
        yield lines(
            "tie",
            ties,
            line={"color": INK, "width": 1, "dash": "4px,3px"},
            opacity=0.7 if self._roomy else 0.4,
            legendgroup="precedence",
        )
        head = {"symbol": "triangle-right", "size": size + 2, "color": INK, "line": {"color": "white", "width": 0.5}}
        yield symbols(
            "precedence", heads, name=view.say("Precedence"), marker=head, legendgroup="precedence", legendrank=4
        )
        diamond = {"symbol": "diamond", "size": size, "color": "white", "line": {"color": INK, "width": 1.3}}
        joined = {"mode": "lines+markers", "line": {"color": INK, "width": 1}}
        yield symbols("sync", syncs, name=view.say("Start together"), marker=diamond, legendrank=3, **joined)
