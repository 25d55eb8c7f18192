"""One solve to be done elsewhere, and what comes back from it."""

import hashlib
import json
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Literal

import attrs

from bnp.files.instance_json import format_instance
from bnp.model.fields import field, optional, real
from bnp.model.instance import Instance
from bnp.model.plan import Route, Status
from bnp.model.records import Location, Order, Precedence, Resource, ResourceType, Shift, Sync
from bnp.model.result import Result, Statistics, StopReason
from bnp.pools.machine import build
from bnp.search.settings import Settings


def _time_limit(value: object, name: str) -> float | None:
    return None if value == math.inf else optional(real(0))(value, name)


@attrs.frozen(kw_only=True)
class Options:
    """The keywords of `bnp.solve`."""

    method: str = "bnp"
    engine: str = "scip"
    time_limit: float | None = field(_time_limit, None)
    gap: float = field(real(0), 0.0)
    threads: int = 1
    settings: Settings | None = None


@attrs.frozen
class Task:
    """`relaxation` asks for a compact model's LP bound alone. A `measured` task has a process to itself."""

    instance: Instance
    options: Options
    relaxation: bool = False
    measured: bool = False
    build: str = attrs.field(factory=build)

    @cached_property
    def key(self) -> str:
        """The same for two tasks only if the instance, every option and the product's code are the same."""
        asked = [attrs.asdict(self.options), self.relaxation, self.measured, self.build]
        # A limit of 60 and one of 60.0 are the same limit.
        canonical = json.dumps(json.loads(json.dumps(asked), parse_int=float), sort_keys=True)
        return hashlib.sha256((canonical + format_instance(self.instance)).encode()).hexdigest()[:32]


@attrs.frozen(kw_only=True)
class Outcome:
    """A result without its instance, or the `error` that took its place.

    A method has `refused` an instance that it cannot take; anything else that goes wrong has `failed`.
    """

    status: Status | Literal["refused", "failed"]
    error: str | None = None
    objective: float | None = None
    bound: float | None = None
    stopped: StopReason | None = None
    statistics: Statistics = Statistics()
    peak_memory_mb: float | None = None
    versions: Mapping[str, str] = attrs.field(factory=dict)
    hardware: str | None = None
    routes: tuple[Route, ...] = ()

    @classmethod
    def failure(cls, error: str) -> "Outcome":
        return cls(status="failed", error=" ".join(error.split()))

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")

    def result(self, instance: Instance) -> Result | None:
        if self.status == "failed" or self.status == "refused":
            return None
        return Result(
            instance=instance,
            status=self.status,
            objective=self.objective,
            bound=self.bound,
            routes=self.routes,
            stopped=self.stopped,
            statistics=self.statistics,
        )


def warm_up(options: Options) -> Task:
    """A tiny task that makes a process import and compile all that these options need."""
    instance = Instance(
        name="warm-up",
        shifts=(Shift(0, 480), Shift(1440, 1920)),
        locations=(Location("yard", 0), Location("site", 20)),
        yards=("yard",),
        resource_types=(ResourceType("crew", ("work",), 40, 1),),
        resources=tuple(Resource(name, "crew", "yard") for name in "AB"),
        orders=tuple(Order(name, "site", "work", 0, 1800, 240, 1) for name in "abcde"),
        syncs=(Sync(("a", "b")),),
        precedences=(Precedence("b", "c"),),
    )
    return Task(instance, attrs.evolve(options, time_limit=10, gap=0))
