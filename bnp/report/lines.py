"""A network as lines that can be drawn against time."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from attrs import frozen

from bnp.model.grouping import grouped
from bnp.model.instance import Instance
from bnp.model.work import entry_and_exit

T = TypeVar("T")
Point = tuple[float, float]
"""The share of a way that is behind, and the position on a line."""


@frozen(eq=False)
class Line:
    """Places and their positions: kilometres if `to_scale`, and otherwise only ranks."""

    name: str
    position: dict[str, float]
    to_scale: bool = True


class Lines:
    """One line for km posts, as many as cover a track graph, and for a matrix its places in a row."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.posts = {place.id: place.km for place in instance.locations if place.km is not None}
        ends = (place for order in instance.orders for place in entry_and_exit(order))
        self._used = dict.fromkeys([*instance.yards, *ends, *(resource.yard for resource in instance.resources)])
        self._line_of_track: dict[frozenset[str], Line] = {}
        if instance.tracks is not None:
            self.all = list(self._cover_tracks())
        elif instance.distances is not None:
            row = self._neighbours_together()
            self.all = [Line(_name(row), {place: rank for rank, place in enumerate(row)}, to_scale=False)]
        else:
            self.all = [Line(_name(sorted(self.posts, key=self.posts.__getitem__)), self.posts)]
        self.home = {place: line for line in reversed(self.all) for place in line.position}
        """Where the work at a place is drawn: for a junction, on the first line through it."""

    def parts(self, ways: Iterable[tuple[T, str, str]]) -> dict[Line, list[tuple[T, Point, Point]]]:
        """By line, what runs on it of these things, each given with its origin and destination."""
        return grouped(
            (line, (way, begins, ends)) for way, start, end in ways for line, begins, ends in self.follow(start, end)
        )

    def follow(self, origin: str, destination: str) -> Iterator[tuple[Line, Point, Point]]:
        """The parts of a way, each on one line."""
        if self._instance.tracks is None or origin == destination:
            line = self.home[origin]
            yield line, (0, line.position[origin]), (1, line.position[destination])
            return
        import networkx as nx

        graph = self._instance.network.graph
        (total, path), behind = nx.bidirectional_dijkstra(graph, origin, destination, weight="km"), 0.0
        for line, run in itertools.groupby(itertools.pairwise(path), lambda ends: self._line_of_track[frozenset(ends)]):
            tracks = list(run)
            share = sum(graph.edges[ends]["km"] for ends in tracks) / (total or 1)
            yield line, (behind, line.position[tracks[0][0]]), (behind + share, line.position[tracks[-1][1]])
            behind += share

    def _cover_tracks(self) -> Iterator[Line]:
        """Take a long path out of the graph, again and again, so that the main line comes first."""
        import networkx as nx

        graph, used = self._instance.network.graph.copy(), self._used
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        lines = [Line(place, {place: self.posts.get(place, 0.0)}) for place in nx.isolates(graph) if place in used]
        for seed in graph:
            while graph.degree(seed):
                path = _farthest_path(graph, _farthest_path(graph, seed)[-1])[::-1]
                lines.append(self._line_along(path))
                self._line_of_track |= {frozenset(ends): lines[-1] for ends in itertools.pairwise(path)}
                graph.remove_edges_from(itertools.pairwise(path))
        lines.sort(key=lambda line: min(line.position.values()) - max(line.position.values()))
        yield from lines

    def _line_along(self, path: list[str]) -> Line:
        """With the places' own km posts if these agree with the tracks, and otherwise counting from one end."""
        graph, posts = self._instance.network.graph, self.posts
        if path[0] in posts and path[-1] in posts:
            backwards = posts[path[0]] > posts[path[-1]]
        else:
            listed = list(graph)
            backwards = listed.index(path[0]) > listed.index(path[-1])
        path = path[::-1] if backwards else path
        lengths = (graph.edges[ends]["km"] for ends in itertools.pairwise(path))
        position = dict(zip(path, itertools.accumulate(lengths, initial=0.0), strict=True))
        if all(
            place in posts and math.isclose(posts[place] - posts[path[0]], position[place], abs_tol=0.5)
            for place in path
        ):
            position = {place: posts[place] for place in path}
        name = _name(path)
        # Round a loop, two lines have the same ends.
        if any(line.name == name for line in self._line_of_track.values()):
            name = _name(path, through=path[1:-1][:1] or ["\N{HORIZONTAL ELLIPSIS}"])
        return Line(name, position)

    def _neighbours_together(self) -> list[str]:
        """The yards and places of work, from an outlying one on to the nearest that is left."""
        import numpy as np

        places = list(self._used)
        km = self._instance.network.matrix(places)
        km += km.T
        row = [int(km.sum(axis=1).argmax())]
        while len(row) < len(places):
            km[:, row[-1]] = np.inf
            row.append(int(km[row[-1]].argmin()))
        return [places[index] for index in row]


def _farthest_path(graph: Any, start: str) -> list[str]:
    import networkx as nx

    lengths, paths = nx.single_source_dijkstra(graph, start, weight="km")
    return list(paths[max(lengths, key=lambda place: (lengths[place], len(paths[place])))])


def _name(path: list[str], through: list[str] | None = None) -> str:
    return " \N{EN DASH} ".join(dict.fromkeys([path[0], *(through or ()), path[-1]]))
