"""A small railway to change one thing in: yards at km 0 and 600, a crew at 60 km/h, and two shifts of 8 hours."""

import attrs

import bnp


def order(name="job", **changes):
    usual = {"location": "near", "service": "weld", "requested": 0, "latest": 2000, "duration": 60, "priority": 1}
    return bnp.Order(id=name, **usual | changes)


def crew(name="crew", **changes):
    return bnp.Resource(id=name, **{"type": "crew", "yard": "home"} | changes)


def railway(*orders, **changes):
    posts = {"home": 0, "near": 60, "middle": 300, "far": 590, "away": 600}
    usual = {
        "shifts": [bnp.Shift(0, 480), bnp.Shift(1140, 1620)],
        "locations": [bnp.Location(name, km) for name, km in posts.items()],
        "yards": ["home", "away"],
        "resource_types": [bnp.ResourceType("crew", ["weld"], 60, 1, 10), bnp.ResourceType("mill", ["grind"], 60, 1)],
        "resources": [crew()],
    }
    return bnp.Instance(orders=orders, **usual | changes)


def requiring(instance, names, *, only=False):
    orders = [attrs.evolve(each, required=each.id in names or (each.required and not only)) for each in instance.orders]
    return attrs.evolve(instance, orders=orders)
