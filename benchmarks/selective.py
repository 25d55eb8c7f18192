"""Selective routing with synchronisation: the telescope instances of Riera-Ledesma and Salazar-González (2021).

    python benchmarks/selective.py FOLDER_OR_ARCHIVE [--published values.csv]

The instances are families B, C and D of the repository RieraULL/OPS-Benchmark. Each processor becomes a resource of
its own type, and each job an all-or-none sync with an order for each of its processors. Travel and delay are free.
"""

import argparse
import csv
import json
import statistics
import tarfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bnp


def documents(source: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """By name. A folder's are its .txt files, at any depth."""
    if source.is_dir():
        yield from ((path.stem, json.loads(path.read_bytes())) for path in source.rglob("*.txt"))
        return
    with tarfile.open(source) as archive:
        for member in archive:
            if member.name.endswith(".txt") and (file := archive.extractfile(member)):
                yield Path(member.name).stem, json.load(file)


def converted(name: str, document: dict[str, Any]) -> bnp.Instance:
    """Jobs are 1 to n. `T[i][j]` is the duration of i and the way on to j; 0 is the start, and n + 1 the end."""
    times, prizes, horizon = document["T"], document["b"], document["L"]
    places = range(len(times) - 1)
    durations = [0, *(times[job][-1] - times[0][job] for job in places[1:])]  # The way back is as long as the way out.
    processors, by_job = [f"p{number}" for number in range(len(document["Jk"]))], defaultdict(list)
    for processor, jobs in zip(processors, document["Jk"], strict=True):
        for job in jobs:
            by_job[job].append(processor)
    return bnp.Instance(
        name=name,
        weights=bnp.Weights(priority=1, travel=0, delay=0),
        shifts=[bnp.Shift(0, horizon)],
        locations=[bnp.Location(str(place)) for place in places],
        yards=["0"],
        distances=[[0 if i == j else times[i][j or -1] - durations[i] for j in places] for i in places],
        resource_types=[bnp.ResourceType(each, [each], speed=60, cost_per_km=0) for each in processors],
        resources=[bnp.Resource(each, each, "0") for each in processors],
        orders=[
            bnp.Order(f"{job}/{each}", str(job), each, 0, horizon, durations[job], prizes[job] if each == own[0] else 0)
            for job, own in by_job.items()
            for each in own
        ],
        syncs=[bnp.Sync([f"{job}/{each}" for each in own]) for job, own in by_job.items() if len(own) > 1],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", type=Path, help="a folder or a tar archive of the instances")
    parser.add_argument("--published", type=Path, help="a table with the columns instance and published")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    given = parser.parse_args()
    rows = csv.DictReader(given.published.read_text(encoding="utf-8").splitlines()) if given.published else ()
    published, results = {row["instance"]: float(row["published"]) for row in rows}, []
    instances = sorted((converted(*each) for each in documents(given.source)), key=lambda instance: instance.name)
    if not instances:
        parser.error(f"{given.source} has no .txt files")
    for instance in instances:
        result = bnp.solve(instance, time_limit=given.time_limit, threads=given.threads)
        lead = (result.objective or 0) - published.get(instance.name, result.objective or 0)
        results.append((result.status == "optimal", result.statistics.seconds, lead))
        remark = f"  {lead:+g} on the published plan" if lead else ""
        print(
            f"{instance.name:24} {result.status:9} {result.objective} of {result.bound:g}"
            f" {results[-1][1]:6.2f} s{remark}",
            flush=True,
        )
    proved, seconds, leads = zip(*results, strict=True)
    print(f"{sum(proved)} of {len(results)} proved, in a median of {statistics.median(seconds):.2f} s")
    if published:
        print(f"{sum(lead > 0 for lead in leads)} better than published, {sum(lead < 0 for lead in leads)} worse")


if __name__ == "__main__":
    main()
