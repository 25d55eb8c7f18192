"""Show that the solver's tests can fail: plant one bug at a time in a copy of the project, and see each caught.

python3 dev python scripts/planted_bugs.py [FILTER]...

With filters, only the bugs whose name or file holds one of them are planted.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent


class Bug(NamedTuple):
    name: str
    file: str
    right: str
    wrong: str
    tests: str


_CLASSES, _MODES = "bnp/compiled/classes.py", "bnp/compiled/modes.py"
_ALL_RULES = "tests/search/test_optimum.py::test_the_optimum_is_that_of_exhaustive_search[2]"
_NINETEEN_RULES = "tests/search/test_optimum.py::test_the_optimum_is_that_of_exhaustive_search_under_all_nineteen_rules"
_SPLITS, _INCUMBENT = "bnp/search/splits.py", "bnp/search/incumbent.py"
_BUILDER, _REPLAN = "bnp/remainder/builder.py", "tests/mending/test_replan.py"
BUGS = [
    Bug(
        "dominance ignores what a label remembers",
        "pricing/dominance.py",
        "(buckets.entry[at, MEMORY] & forgotten == 0)",
        "(forgotten != 1)",
        "tests/pricing",
    ),
    Bug(
        "a completion must start a minute late",
        "pricing/dominance.py",
        "time[middle] <= -arrival",
        "time[middle] < -arrival",
        "tests/pricing",
    ),
    Bug("a link row is off by one", "master/link_rows.py", "latest=shifted - 1", "latest=shifted", "tests/master"),
    Bug(
        "a reach cut gives no credit for entering",
        "master/reach_cuts.py",
        "outside_before, here, -1.0",
        "outside_before, here, 0.0",
        "tests/master",
    ),
    Bug("a zero-half limit is too low", "master/zero_half.py", "parts) // 2,", "parts) // 2 - 1,", "tests/master"),
    Bug(
        "an order that may be unserved narrows a window",
        "master/propagation.py",
        "links.target_needs_source[link] or must_serve[source]",
        "source >= 0",
        "tests/search/test_optimum.py",
    ),
    Bug(
        "the bound overcharges for an order",
        "master/bounds.py",
        "min(duals[order], prize[order])",
        "max(duals[order], prize[order])",
        "tests/search/test_optimum.py",
    ),
    Bug(
        "a rough bound forgets the paths that beat the duals",
        "master/bounds.py",
        "(through[homes] * duties.supply)",
        "(through[homes] * 0)",
        "tests/search/test_rough.py",
    ),
    Bug(
        "a k-path cut asks for a route too many",
        "master/clusters.py",
        "-(-minutes // longest)",
        "1 - (-minutes // longest)",
        "tests/master",
    ),
    Bug(
        "the LP over legs is short of time", "master/leg_bound.py", "end - start)]", "end - start) / 3]", "tests/master"
    ),
    *(
        Bug(name, file, right, wrong, "tests/search/test_narrowing.py")
        for name, file, right, wrong in [
            (
                "fixing allows half of the gap",
                "master/oracle.py",
                "return cutoff - certificate.bound",
                "return (cutoff - certificate.bound) / 2",
            ),
            (
                "fixing forgets what later shifts allow",
                "pricing/fixing.py",
                "start[graph, yard] - findings.least[yard]",
                "start[graph, yard]",
            ),
            ("a time split loses a minute", _SPLITS, "-NEVER, minute - 1)", "-NEVER, minute - 2)"),
            ("a leg split closes a yard's other legs", _SPLITS, "~enters & (tail >= 0)", "~enters"),
            ("a count split loses a count", _SPLITS, "-row.limit - 1", "-row.limit - 2"),
            ("a class split takes the wrong side", _SPLITS, "is_own != holds", "is_own == holds"),
        ]
    ),
    *(
        Bug(name, file, right, wrong, "tests/search/test_cost_step.py")
        for name, file, right, wrong in [
            (
                "a bound is rounded a step too far",
                _INCUMBENT,
                "(bound - self._noise(bound))",
                "(bound + self._noise(bound))",
            ),
            (
                "a node is pruned a step too soon",
                _INCUMBENT,
                "self._scale.step - PRUNING",
                "self._scale.step + PRUNING",
            ),
            (
                "the step forgets travel",
                "bnp/search/cost_step.py",
                " np.unique(arcs.cost),",
                "",
            ),
        ]
    ),
    Bug("a cut on five orders allows one pair", "master/subset_rows.py", "len(members) // 2", "1", "tests/master"),
    Bug("a load row counts the slowest pace", "master/zone_rows.py", "fewest / (end", "slowest / (end", "tests/master"),
    *(
        Bug(name, file, right, wrong, "tests/search/test_enumeration.py")
        for name, file, right, wrong in [
            ("a later label dominates in enumeration", "pricing/subsets.py", "(front[other, TIME] <= time) & ", ""),
            (
                "enumeration mixes origins",
                "pricing/enumeration.py",
                "state[:, NODE] = state[:, TAG] =",
                "state[:, NODE] =",
            ),
            (
                "enumeration takes a shared order for lost",
                "pricing/enumeration.py",
                "np.where(is_shared, 0.0,",
                "np.where(False, 0.0,",
            ),
            ("enumeration forgets a branching row", "master/listed.py", "        if legs:", "        if False:"),
            (
                "enumeration allows half of the excess",
                "master/oracle.py",
                "cutoff - legs.bound)",
                "(cutoff - legs.bound) / 2)",
            ),
            (
                "timed orders are enumerated",
                "bnp/search/techniques/enumeration.py",
                "is_timed[orders[orders != NONE]].any()",
                "is_timed[:0].any()",
            ),
        ]
    ),
    *(
        Bug(name, file, right, wrong, "tests/master/test_sequencing.py")
        for name, file, right, wrong in [
            ("sequencing forgets the labels that it drops", "master/sequencing.py", "min(best[0], dropped)", "best[0]"),
            (
                "sequencing gives each zone one lane",
                "master/plan_labels.py",
                "lane + 1 < end and new[lane + 1] < moment",
                "False",
            ),
            (
                "a knapsack is rounded a step too far",
                "master/plan_labels.py",
                "orders.step - 1e-9",
                "orders.step + 1e-9",
            ),
        ]
    ),
    Bug(
        "a backward label counts its delay twice",
        "pricing/dominance.py",
        "opposite.slope[rest] * (arrival.time - since)",
        "opposite.slope[rest] * (arrival.time - since) * 2",
        "tests/pricing",
    ),
    *(
        Bug(name, file, right, wrong, _ALL_RULES)
        for name, file, right, wrong in [
            ("a resource sets out before it is free", _CLASSES, "max(free, instance", "max(-FOREVER, instance"),
            ("a route may end in any yard", _CLASSES, "resource.yards or instance.yards", "instance.yards"),
            ("an end yard is forgotten", _CLASSES, "if each.end_yard is not None", "if each.end_yard == -1"),
            ("a resource may stay on the line", _CLASSES, "< len(instance.yards))", "< yards)"),
            ("a shift costs nothing", _CLASSES, "travel * kind.cost_per_shift", "travel * 0"),
            ("productivity is ignored", _CLASSES, "work_minutes(order, kind) for", "order.duration for"),
            ("a stretch is never reversed", "bnp/compiled/travel.py", "not order.one_way for", "False for"),
            ("urgency is ignored", _MODES, "* order.urgency", "* 1"),
            ("a change costs nothing", _MODES, "* bool(order.planned)", "* 0"),
            ("a zone has no room", "bnp/compiled/zones.py", "self.most - sum", "self.most - 1 - sum"),
            ("a group may be served in part", "bnp/compiled/links.py", "FOREVER, True, True,", "FOREVER, True, False,"),
            ("alternatives are all barred", "bnp/search/constraints.py", "Cut(1, tuple(map", "Cut(0, tuple(map"),
        ]
    ),
    *(
        Bug(name, f"bnp/compiled/{file}", right, wrong, _NINETEEN_RULES)
        for name, file, right, wrong in [
            (
                "breaks: work ends a minute too soon",
                "phases.py",
                "breaks[by_end].latest)",
                "breaks[by_end].latest - 1)",
            ),
            ("rosters: a shift too few", "crews.py", "most_shifts - len(", "most_shifts - 1 - len("),
            ("possessions: a booked one is paid for again", "possessions.py", "0.0 if each.booked else ", ""),
            ("teams: partners must be opposed", "crews.py", "ends != other_ends", "ends == other_ends"),
        ]
    ),
    *(
        Bug(name, f"bnp/compact/{file}", right, wrong, "tests/compact/test_models.py")
        for name, file, right, wrong in [
            ("a lag is a minute too long", "link_rows.py", "link.least - opens", "link.least + 1 - opens"),
            ("alternatives may both be served", "link_rows.py", "for order in orders), 1)", "for order in orders), 2)"),
            (
                "a zone has a lane too many",
                "zone_rows.py",
                "_Lanes(self._milp, name, most)",
                "_Lanes(self._milp, name, most + 1)",
            ),
            ("a load is not carried on", "load_rows.py", "most[one] + load)", "most[one])"),
            (
                "a reach row forgets a parked resource",
                "reach_rows.py",
                "any(stay[0].parked[yard] for yard in yards)",
                "False",
            ),
        ]
    ),
    *(
        Bug(name, file, right, wrong, "tests/remainder")
        for name, file, right, wrong in [
            ("a gap after settled work is too short", _BUILDER, ".end + least,", ".end + least - 1,"),
            ("a settled job takes no room", _BUILDER, "(*zone.taken, *spans)", "zone.taken"),
            ("a settled order's needs are optional", _BUILDER, "required=True", "required=False"),
            ("a settled order's alternative stays open", _BUILDER, "elif settled:", "elif False:"),
            ("a predecessor may change its pace", _BUILDER, "evolve(order, resources=tuple(minutes))", "order"),
            ("delay counts from a narrowed window", _BUILDER, "latest=last, due=due", "latest=last"),
            ("a stand-in takes a minute", "bnp/remainder/stand_ins.py", "end - start, 0", "1, 0"),
        ]
    ),
    *(
        Bug(name, file, right, wrong, "tests/search/test_trades.py")
        for name, file, right, wrong in [
            ("a trade drops a row that others add to", "master/prices.py", "all(is_own)", "any(is_own)"),
            ("a trade earns nothing by a shared order", "master/prices.py", "prices.duals.copy()", "0 * prices.duals"),
            ("a trade must serve a shared order", "bnp/remainder/relaxed.py", "required=False, ", ""),
        ]
    ),
    *(
        Bug(name, f"bnp/mending/{file}", right, wrong, _REPLAN)
        for name, file, right, wrong in [
            ("a resource is free before now", "journey.py", "self._now, self._rested_at,", "self._rested_at,"),
            ("a locked order may be left out", "rolling.py", "required=True", "required=False"),
            (
                "work that starts now is done",
                "facts.py",
                "(visit.start < self.now and",
                "(visit.start <= self.now and",
            ),
        ]
    ),
]


def run_tests(copy: Path, *tests: str) -> int:
    command = [sys.executable, "-B", "-m", "pytest", "-x", "-q", "--hypothesis-profile=unshrunk", *tests]
    return subprocess.run(command, cwd=copy, capture_output=True).returncode


def is_caught(bug: Bug, copy: Path) -> bool:
    file = copy / bug.file
    source = file.read_text(encoding="utf-8")
    if bug.right not in source:
        sys.exit(f"{bug.file} no longer has: {bug.right}")
    file.write_text(source.replace(bug.right, bug.wrong), encoding="utf-8")
    try:
        return run_tests(copy, bug.tests) == 1
    finally:
        file.write_text(source, encoding="utf-8")


def main(filters: list[str]) -> None:
    bugs = [bug for bug in BUGS if not filters or any(each in bug.name or each in bug.file for each in filters)]
    if not bugs:
        sys.exit("No bug has one of these in its name or file.")
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "project"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        if run_tests(copy, *{bug.tests for bug in bugs}):
            sys.exit("The tests fail before any bug is planted.")
        for bug in bugs:
            caught = is_caught(bug, copy)
            missed += not caught
            print("caught" if caught else "MISSED", bug.name, flush=True)
    sys.exit(bool(missed))


if __name__ == "__main__":
    main(sys.argv[1:])
