"""Wider windows, a larger fleet or faster work: which serves more orders? Prints the tables of docs/paper-questions.md.

python benchmarks/paper_questions.py [--weeks N]
"""

import argparse
import statistics
from collections import defaultdict

import attrs

import bnp

WINDOWS = (0, 24, 48, 72)
BASE_WINDOWS = (24, 48)
LARGER, WIDER, FASTEST = "fleet of 23", "window 24 h wider", "work 20% faster"

Totals = dict[tuple[str, float, float], tuple[int, float]]
"""Orders and priority served, by fleet, productivity and window."""


def solve_week(orders: int, seed: int) -> Totals:
    week, larger = (bnp.generate(orders=orders, seed=seed, fleet=fleet) for fleet in (14, 23))
    more_machines = {LARGER: lambda instance: attrs.evolve(instance, resources=larger.resources)}
    rows = bnp.study(week, scenarios=more_machines, productivity=[1, 1.1, 1.2], window_hours=WINDOWS).rows
    if open_rows := [row["scenario"] for row in rows if row["status"] != "optimal"]:
        raise SystemExit(f"{week.name}: not proved: {'; '.join(open_rows)}")
    return {(row["case"], row["productivity"], row["window_hours"]): (row["served"], row["priority"]) for row in rows}


def gains(weeks: list[Totals], window: int) -> dict[str, list[tuple[int, float]]]:
    """For each change and week: more orders served, and more priority in percent."""
    changes = {
        WIDER: ("as is", 1, window + 24),
        LARGER: (LARGER, 1, window),
        "work 10% faster": ("as is", 1.1, window),
        FASTEST: ("as is", 1.2, window),
    }
    found = defaultdict(list)
    for week in weeks:
        served, priority = week["as is", 1, window]
        for name, key in changes.items():
            found[name].append((week[key][0] - served, 100 * (week[key][1] / priority - 1)))
    return found


def gain_cell(weekly: list[tuple[int, float]]) -> str:
    served, priority = zip(*weekly, strict=True)
    return f"{statistics.mean(served):+.1f} ({min(served)} to {max(served)}), {statistics.mean(priority):+.1f}%"


def contest_cell(wider: list[tuple[int, float]], other: list[tuple[int, float]]) -> str:
    margins = [own[0] - rival[0] for own, rival in zip(wider, other, strict=True)]
    return f"{sum(lead > 0 for lead in margins)} / {margins.count(0)} / {sum(lead < 0 for lead in margins)}"


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for cells in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(cells), "|")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weeks", type=int, default=10, help="weeks of each size, from seed 1")
    seeds = range(1, parser.parse_args().weeks + 1)
    by_size = {orders: [solve_week(orders, seed) for seed in seeds] for orders in (36, 48)}

    def mean_served(weeks: list[Totals], window: int) -> str:
        return f"{statistics.mean(week['as is', 1, window][0] for week in weeks):.1f}"

    print_table(
        ["orders", *(f"window {window} h" for window in WINDOWS)],
        [[str(size), *(mean_served(weeks, window) for window in WINDOWS)] for size, weeks in by_size.items()],
    )
    settings = {(size, window): gains(weeks, window) for size, weeks in by_size.items() for window in BASE_WINDOWS}
    print_table(
        ["orders", "from a window of", *next(iter(settings.values()))],
        [[str(size), f"{window} h", *map(gain_cell, found.values())] for (size, window), found in settings.items()],
    )
    print_table(
        ["orders", "from a window of", f"against the {LARGER}", f"against {FASTEST}"],
        [
            [str(size), f"{window} h", *(contest_cell(found[WIDER], found[rival]) for rival in (LARGER, FASTEST))]
            for (size, window), found in settings.items()
        ],
    )


if __name__ == "__main__":
    main()
