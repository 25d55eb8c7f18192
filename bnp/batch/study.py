"""`bnp.study`."""

from collections.abc import Callable, Iterable, Mapping

from bnp.batch.findings import Study
from bnp.batch.grid import build_grid
from bnp.batch.runner import Cores, checked, run_tasks
from bnp.batch.scenario_file import read_scenarios
from bnp.files.disk import FilePath
from bnp.model.fields import many, text
from bnp.model.instance import Instance
from bnp.pools.task import Options, Task
from bnp.search.settings import Settings
from bnp.solving.reading import read_instance


def study(
    instance: Instance | FilePath,
    *,
    window_hours: Iterable[float] = (),
    productivity: Iterable[float] = (),
    shift_hours: Iterable[float] = (),
    fleet: Iterable[str] = (),
    one_more: bool = False,
    scenarios: FilePath | Mapping[str, Callable[[Instance], Instance]] | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    method: str = "bnp",
    engine: str = "scip",
    without: Iterable[str] = (),
    settings: Settings | None = None,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    store: FilePath | None = None,
    fresh: bool = False,
    progress: bool = False,
) -> Study:
    """Solve every combination of the given levels. The fleet and the instance as they are count as levels too.

    Args:
        instance: An instance, or the path of its file.
        window_hours: Levels of how long after its `requested` time an order may start.
        productivity: Levels by which every duration is divided.
        shift_hours: Levels of the length of every shift.
        fleet: Other fleets. Each is `TYPE[@YARD]:+N` or `:-N`, or several joined by commas.
        one_more: Add a fleet for each type, with one more resource of it.
        scenarios: A scenario file, or names with functions that change the instance.
        time_limit: Seconds for each solve.
        gap: As in `solve`.
        method: As in `solve`.
        engine: As in `solve`.
        without: As in `solve`.
        settings: As in `solve`.
        threads: Of each solve; by default 1.
        workers: Solves at a time; by default, as many as the cores allow.
        scheduler: As in `compare`.
        store: As in `compare`.
        fresh: As in `compare`.
        progress: As in `compare`.

    Returns:
        The scenarios and their outcomes. Its `write` saves them as a table or as charts.
    """
    instance = read_instance(instance)
    if techniques := many(text)(without, "without"):
        settings = (settings or Settings()).without(*techniques)
    grid = build_grid(
        instance,
        cases={} if scenarios is None else scenarios if isinstance(scenarios, Mapping) else read_scenarios(scenarios),
        fleet=fleet,
        one_more=one_more,
        shift_hours=shift_hours,
        productivity=productivity,
        window_hours=window_hours,
    )
    cores = Cores.share(threads, workers, scheduler, one_at_a_time=False)
    options = Options(
        method=method,
        engine=engine,
        time_limit=time_limit,
        gap=gap,
        threads=cores.threads,
        settings=settings,
    )
    checked(options)
    tasks = [(scenario.name, Task(scenario.instance, options)) for scenario in grid]
    outcomes = run_tasks(tasks, cores, store=store, fresh=fresh, progress=progress)
    baseline = next((index for index, scenario in enumerate(grid) if scenario.instance == instance), 0)
    return Study(tuple(grid), tuple(outcomes[task.key] for _, task in tasks), baseline)
