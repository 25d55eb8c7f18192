"""One small plan with every kind of mark, on each kind of network."""

import attrs

import bnp
from bnp.model.result import Milestone, Statistics
from bnp.model.score import score

POSTS = {"West": 0, "Bridge": 20, "Junction": 60, "Tunnel": 90, "East": 100}


def sample(network="line", origin="2026-03-09T06:00", name=str):
    """`name` respells every id. On the network "tracks", Tunnel is 30 km up a branch from Junction."""
    places = [name(place) for place in POSTS]
    west, bridge, junction, tunnel, east = places
    ends = [(west, bridge, 20), (bridge, junction, 40), (junction, east, 40), (junction, tunnel, 30)]
    networks = {
        "line": {"locations": [bnp.Location(name(place), km) for place, km in POSTS.items()]},
        "tracks": {"tracks": [bnp.Track(*each) for each in ends]},
        "matrix": {"distances": [[abs(one - other) for other in POSTS.values()] for one in POSTS.values()]},
    }
    tamp, support, weld, grind = map(name, ("tamp", "support", "weld", "grind"))
    instance = bnp.Instance(
        name=name("sample"),
        origin=origin,
        shifts=[bnp.Shift(0, 480), bnp.Shift(1140, 1620)],
        yards=[west, east],
        resource_types=[
            bnp.ResourceType(name("tamper"), [name("tamping")], 60, 20),
            bnp.ResourceType(name("crew"), [name("manual")], 60, 2),
        ],
        resources=[
            bnp.Resource(name("T1"), name("tamper"), west, off=[2]),
            bnp.Resource(name("C1"), name("crew"), east),
        ],
        orders=[
            bnp.Order(tamp, bridge, name("tamping"), 0, 300, 120, 30),
            bnp.Order(support, bridge, name("manual"), 0, 300, 180, 20),
            bnp.Order(weld, tunnel, name("manual"), 1200, 1400, 90, 10),
            bnp.Order(grind, junction, name("grinding"), 200, 400, 60, 5),
        ],
        syncs=[bnp.Sync([tamp, support])],
        precedences=[bnp.Precedence(tamp, weld)],
        blocks=[bnp.Block(360, 420), bnp.Block(1400, 1500, [bridge])],
        **{"locations": [bnp.Location(place) for place in places]} | networks[network],
    )
    routes = (
        bnp.Route(name("T1"), 1, west, west, [bnp.Visit(tamp, 80)]),
        bnp.Route(name("C1"), 1, east, west, [bnp.Visit(support, 80)]),
        bnp.Route(name("C1"), 2, west, east, [bnp.Visit(weld, 1230)]),
    )
    worth = score(instance, routes).objective
    history = (Milestone(0.1, None, 6.5e6), Milestone(0.5, worth - 9000, 6e6), Milestone(1.25, worth, worth))
    statistics = Statistics(seconds=1.25, nodes=3, history=history)
    result = bnp.Result(instance=instance, status="optimal", objective=worth, bound=worth, routes=routes)
    assert bnp.check(instance, result) == []
    return attrs.evolve(result, statistics=statistics)
