"""How to solve: the checked options of one solve, and its course from loading the method to the result."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Protocol

from attrs import evolve, frozen

from bnp.errors import InputError
from bnp.model.fields import field, flag, many, optional, real, record, text, whole
from bnp.model.instance import Instance
from bnp.model.result import Interrupted, Result
from bnp.quota import available_bytes, available_cores
from bnp.run import Run
from bnp.search.settings import Settings
from bnp.shadowing import require_own_packages
from bnp.solver_log import SolverLog
from bnp.solving.supervisor import supervise
from bnp.solving.workers import Worker

if TYPE_CHECKING:
    from bnp.mending.restart import Restart
    from bnp.search.protocols import Plugins
    from bnp.search.trade_solver import TradeSolver

METHODS = ("bnp", "compact", "paper")
ENGINES = ("scip", "highs", "cpsat")
_MOST_THREADS = 1024
_MEMORY_SHARE = 0.8  # Of what the machine or container has, for the search. Python and the libraries take the rest.


class Listener(Protocol):
    """Hears how a solve is going, on the thread that called `solve`: about ten times a second, and at the end."""

    def __call__(self, result: Result, /) -> None:
        """Called by `solve`.

        Args:
            result: The run as it stands.
        """


def require_one_of(known: Sequence[str], value: object, name: str) -> None:
    if value not in known:
        raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r}")


def _time_limit(value: object, name: str) -> float | None:
    seconds = optional(real(0, math.inf))(value, name)
    return None if seconds == math.inf else seconds


def _threads(value: object, name: str) -> int:
    return available_cores() if value is None else whole(1)(real(1, _MOST_THREADS)(value, name), name)


def _techniques(value: object, name: str) -> tuple[str, ...]:
    return many(text)([value] if isinstance(value, str) else () if value is None else value, name)


@frozen(kw_only=True)
class Request:
    """Making one checks every option, so that a mistake is named before anything slow begins."""

    time_limit: float | None = field(_time_limit)
    gap: float = field(real(0))
    threads: int | None = field(_threads)
    method: str = field(text)
    engine: str = field(text)
    without: Iterable[str] | None = field(_techniques)
    memory_limit: float | None = field(optional(real(1e-3)))
    settings: Settings | None = field(optional(record(Settings)), None)
    plugins: "Plugins | None" = None
    verbose: bool = field(flag, False)
    scheduler: str | None = field(optional(text), None)

    def __attrs_post_init__(self) -> None:
        require_one_of(METHODS, self.method, "method")
        require_one_of(ENGINES, self.engine, "engine")
        if self.method == "bnp" and self.engine != "scip":
            raise InputError(f"the method bnp runs on scip alone; the engine {self.engine} is for compact and paper")
        for name in ("without", "memory_limit", "settings", "plugins", "scheduler"):
            if self.method != "bnp" and getattr(self, name) not in (None, ()):
                raise InputError(f"the option {name} is for the method bnp alone, not for {self.method}")
        if self.plugins is not None:
            require_own_packages()
            from bnp.search.protocols import Plugins

            record(Plugins)(self.plugins, "plugins")
        self._all_settings()

    def solve(self, instance: Instance, restart: "Restart | None", listeners: Sequence[Listener]) -> Result:
        """Solve `instance`, or what `restart` has left of it. Ctrl-C raises `Interrupted`."""
        run = self._begin(instance, restart)

        def so_far() -> Result:
            return run.result() if restart is None else restart.whole(run.result(), self._apart)

        def tell(result: Result) -> Result:
            for listener in listeners:
                listener(result)
            return result

        def tick() -> None:
            if listeners and (result := so_far()).stopped == "running":
                tell(result)

        try:
            with contextlib.ExitStack() as pools:
                with run.off_the_clock():
                    method = Worker(lambda: self._load(run, pools)).value()
                supervise(run, method, tick)
        except KeyboardInterrupt:
            run.stop("interrupted")
            interrupted = True
        else:
            interrupted = False
        try:
            result = tell(so_far())
        except KeyboardInterrupt:
            result, interrupted = so_far(), True
        run.log.phases(result.statistics)
        if interrupted:
            raise Interrupted(result)
        return result

    def _begin(self, instance: Instance, restart: "Restart | None") -> Run:
        assert self.threads is not None
        if self.method == "paper":
            from bnp.compact.paper import require_rules_of_the_paper

            require_rules_of_the_paper(instance)
        constraints = [(each.name, each.allows) for each in self.plugins.constraints] if self.plugins else []
        if constraints and restart is not None and restart.past.through:
            raise InputError("constraints cannot be combined with keep_through, since they would not see the past")
        if unknown := [name for name in self._apart if name not in instance.resource_by_id]:
            raise InputError(f"a constraint tells {unknown[0]!r} apart, which is no resource")
        run = Run(
            instance if restart is None else restart.rest,
            method=self.method,
            engine=self.engine,
            time_limit=self.time_limit,
            gap=self.gap,
            threads=self.threads,
            start=() if restart is None else restart.start,
            settled=0.0 if restart is None else restart.settled,
            constraints=constraints,
            log=SolverLog(verbose=self.verbose),
        )
        if self.plugins is not None:
            from bnp.search.protocols import cost_of_variables

            run.constraint_cost = functools.partial(cost_of_variables, self.plugins.constraints)
        if restart is not None and restart.missed:
            run.prove_infeasible()
        elif restart is not None and restart.start_is_a_plan:
            run.offer(restart.start)
        return run

    @property
    def _apart(self) -> list[str]:
        constraints = self.plugins.constraints if self.plugins else ()
        return [name for constraint in constraints for name in getattr(constraint, "apart", ())]

    def _all_settings(self) -> Settings:
        settings = (self.settings or Settings()).without(*self.without or ())
        gigabytes = min(self.memory_limit or settings.memory_limit_gb, _MEMORY_SHARE * available_bytes() / 1e9)
        return evolve(settings, memory_limit_gb=gigabytes)

    def _load(self, run: Run, pools: contextlib.ExitStack) -> Callable[[Run], None]:
        """Import and compile what the method needs."""
        if self.method != "bnp":
            from bnp.compact.methods import load

            return load(self.method, self.engine)
        require_own_packages()
        from bnp.search.method import load as load_search

        return load_search(self._all_settings(), self.plugins, self._elsewhere(run, pools))

    def _elsewhere(self, run: Run, pools: contextlib.ExitStack) -> "TradeSolver | None":
        """Who solves trades beside the search: the cluster, or a process for each further thread."""
        if self.scheduler is None and run.threads == 1:
            return None
        from bnp.pools.trades import Elsewhere

        return pools.enter_context(contextlib.closing(Elsewhere(run, self._all_settings(), self.scheduler)))
