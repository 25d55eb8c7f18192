"""A user's constraint can count routes, tell resources apart and bring variables. The built-in rules are the judges."""

import attrs
import pytest

import bnp
from bnp.plugins import Cut, MoveTerm, Plugins, RouteTerm, Variable, VariableTerm
from bnp.testing import random_instance
from tests.search.kit import IN_THE_TREE


def class_of(relaxation, resource):
    return relaxation.resource_classes.index((resource,))


@attrs.frozen
class OneShift:
    name = "one shift"
    resource: str

    @property
    def apart(self):
        return [self.resource]

    def rows(self, relaxation):
        shifts = range(len(relaxation.instance.shifts))
        return [Cut(1, moves=tuple(RouteTerm(class_of(relaxation, self.resource), shift) for shift in shifts))]

    def allows(self, instance, plan):
        return sum(route.resource == self.resource for route in plan.routes) <= 1


@attrs.frozen
class Hire:
    """A resource costs once, if it has any route."""

    name = "hire"
    resource: str
    cost: float

    @property
    def apart(self):
        return [self.resource]

    @property
    def variables(self):
        return [Variable("hired", self.cost)]

    def rows(self, relaxation):
        hired, own = VariableTerm(self.variables[0], -1), class_of(relaxation, self.resource)
        return [
            Cut(0, moves=(RouteTerm(own, shift),), variables=(hired,))
            for shift in range(len(relaxation.instance.shifts))
        ]

    def allows(self, instance, plan):
        return True

    def uses(self, instance, plan):
        return self.variables if any(route.resource == self.resource for route in plan.routes) else []


def with_first(instance, **changes):
    return attrs.evolve(instance, resources=[attrs.evolve(instance.resources[0], **changes), *instance.resources[1:]])


@pytest.mark.parametrize("settings", [bnp.Settings(), IN_THE_TREE])
def test_a_count_of_routes_does_what_a_roster_does(settings):
    binds = 0
    for seed in range(14):
        instance = random_instance(seed, min_orders=4, max_resources=2)
        best = bnp.solve(with_first(instance, most_shifts=1), method="compact").objective
        plugins = Plugins(constraints=[OneShift(instance.resources[0].id)])
        assert bnp.solve(instance, plugins=plugins, settings=settings, threads=1).objective == pytest.approx(
            best, abs=0.01
        )
        binds += best != bnp.solve(instance).objective
    assert binds >= 2


@pytest.mark.parametrize("settings", [bnp.Settings(), IN_THE_TREE])
def test_a_variable_is_paid_for_once_or_not_at_all(settings, tmp_path):
    paid = set()
    for seed in range(14):
        instance = random_instance(seed, min_orders=4, max_resources=3)
        free, idle = (bnp.solve(each).objective for each in (instance, with_first(instance, most_shifts=0)))
        if free is None or idle is None or free < idle + 1:
            continue
        hire = Hire(instance.resources[0].id, round((free - idle) * (0.5 + seed % 2), 2))
        result = bnp.solve(
            instance, plugins=Plugins(constraints=[hire]), settings=settings, output=tmp_path / "plan.json"
        )
        assert (result.status, result.objective) == ("optimal", pytest.approx(max(free - hire.cost, idle), abs=0.01))
        assert bnp.check(instance, result) == bnp.check(instance, bnp.read_plan(tmp_path / "plan.json")) == []
        paid.add(result.constraint_cost == hire.cost)
    assert paid == {False, True}


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"apart": ["nobody"]}, "tells 'nobody' apart, which is no resource"),
        ({"variables": ["hired"]}, "must list each variable as a Variable"),
        ({"variables": [Variable("hired", -1)]}, "the cost of the variable 'hired' must be at least 0"),
        ({"variables": [Variable("hired", 1)]}, "needs the method `uses`"),
        ({"variables": [Variable("hired", 1), Variable("hired", 2)], "uses": lambda *_: ()}, "the same name"),
        ({"uses": lambda *_: [Variable("hired")]}, "which it does not list"),
        ({"rows": lambda *_: [Cut(0, variables=(VariableTerm(Variable("hired")),))]}, "that no constraint has"),
        ({"rows": lambda *_: [Cut(0, moves=(RouteTerm(0, 0), MoveTerm(0, 0, {0}, {0})), halved=True)]}, "a halved cut"),
    ],
)
def test_mistakes_are_named(members, message):
    constraint = type("Mine", (), {"name": "mine", "rows": lambda *_: (), "allows": lambda *_: True, **members})()
    with pytest.raises(bnp.InputError, match=message):
        bnp.solve(bnp.generate("efvm-01"), plugins=Plugins(constraints=[constraint]))
