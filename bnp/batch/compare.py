"""`bnp.compare`."""

from collections.abc import Iterable

from bnp.batch.comparison import Comparison, Contradiction
from bnp.batch.entry import Entry
from bnp.batch.method_spec import parse_method
from bnp.batch.runner import Cores, run_tasks
from bnp.errors import InputError
from bnp.files.disk import FilePath
from bnp.model.fields import many, text
from bnp.model.instance import Instance
from bnp.pools.task import Options, Task
from bnp.solving.reading import read_instance


def compare(
    instances: Iterable[Instance | FilePath],
    methods: Iterable[str] = ("bnp", "compact"),
    *,
    time_limit: float | None = 60,
    lp_bound: bool = False,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    store: FilePath | None = None,
    fresh: bool = False,
    progress: bool = False,
) -> Comparison:
    """Run every method on every instance, each run in a process of its own.

    Args:
        instances: Instances with distinct names, or their files.
        methods: Each is `METHOD[:ENGINE][:no-TECHNIQUE]...[@SECONDS]`. Time ratios refer to the first.
        time_limit: Seconds for each run whose method names none.
        lp_bound: Also solve the LP relaxations of the compact models.
        threads: Of each run. By default the cores are shared among the workers; on a cluster, 1.
        workers: Runs at a time; by default 1.
        scheduler: The address of a Dask scheduler, in place of `workers`.
        store: A folder in which runs are saved as they end, and from which they are taken the next time.
        fresh: Repeat even the runs that are in `store`.
        progress: Report each run on standard error.

    Returns:
        The runs. Its `write` saves them as a table or a figure.

    Raises:
        RuntimeError: If one method's plan disproves what another claims. Its `comparison` has the runs.
    """
    problems = many(lambda given, _: read_instance(given), at_least=1)(instances, "instances")  # type: ignore[arg-type]
    methods = many(text, at_least=1)(methods, "methods")
    _require_distinct("instances are named", [instance.name for instance in problems])
    _require_distinct("methods are", methods)
    cores = Cores.share(threads, workers, scheduler, one_at_a_time=True)
    options = {spec: parse_method(spec, time_limit=time_limit, threads=cores.threads) for spec in methods}
    solves = [(spec, Task(instance, options[spec], measured=True)) for instance in problems for spec in methods]
    relaxations = {
        (instance.name, model.method): Task(instance, model, relaxation=True)
        for model in (_relaxation_options(options.values()) if lp_bound else ())
        for instance in problems
    }
    outcomes = run_tasks(
        [(f"{task.instance.name}, {spec}", task) for spec, task in solves]
        + [(f"{name}, LP bound of {method}", task) for (name, method), task in relaxations.items()],
        cores,
        store=store,
        fresh=fresh,
        progress=progress,
    )

    def entry(spec: str, task: Task) -> Entry:
        source = relaxations.get((task.instance.name, task.options.method), task)
        return Entry(task.instance, spec, task.options, outcomes[task.key], outcomes[source.key].statistics.lp_bound)

    comparison = Comparison(tuple(entry(spec, task) for spec, task in solves))
    if comparison.contradictions:
        raise Contradiction(comparison)
    return comparison


def _relaxation_options(methods: Iterable[Options]) -> list[Options]:
    """A model's LP is the same on every engine, so it is solved once, within the longest of the model's limits."""
    by_limit = sorted(methods, key=lambda options: float("inf") if options.time_limit is None else options.time_limit)
    limits = {options.method: options.time_limit for options in by_limit if options.method != "bnp"}
    return [Options(method=method, time_limit=limit) for method, limit in limits.items()]


def _require_distinct(what: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"two {what} {name!r}; the tables could not tell them apart")
        seen.add(name)
