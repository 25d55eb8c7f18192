"""A small railway on which plans are easy to work out by hand."""

import bnp

ORDER = {"location": "site", "service": "work", "requested": 0, "latest": 1000, "duration": 10, "priority": 1}


def order(name, **changes):
    return bnp.Order(name, **ORDER | changes)


def days(*orders, **changes):
    """Three shifts that touch, and two crews in a yard 10 minutes from the work."""
    parts = {
        "weights": bnp.Weights(1000, 1, 60),
        "shifts": [bnp.Shift(0, 100), bnp.Shift(100, 200), bnp.Shift(200, 300)],
        "locations": [bnp.Location("west", 0), bnp.Location("site", 10), bnp.Location("east", 30)],
        "yards": ["west", "east"],
        "resource_types": [bnp.ResourceType("crew", ["work"], 60, 1)],
        "resources": [bnp.Resource("one", "crew", "west"), bnp.Resource("two", "crew", "west")],
    }
    return bnp.Instance(orders=orders, **parts | changes)


DONE = bnp.Plan([bnp.Route("one", 1, "west", "east", [bnp.Visit("done", 50)])])
WORTH_OF_DONE = 1000 - 30 - 50
