"""Solve many random instances by every means, and save each one on which the answers disagree.

    python3 dev python scripts/stress.py 20000

Each instance goes to branch-and-price as it is and with every technique forced on, to the compact model and, when it
is small, to the exhaustive search. A seed fixes its instance, so `--first SEED` with a count of 1 repeats one.
"""

import argparse
import itertools
import multiprocessing
import sys
import threading
import traceback
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import bnp
from bnp.model.plan import PROOF_TOLERANCE
from bnp.quota import available_cores
from scripts.families import FAMILIES
from tests.exhaustive import best_objective

EXHAUSTIVE_ORDERS = 6
VERDICTS = ("agreed", "unproved", "wrong", "crashed")


class Answer(NamedTuple):
    status: str
    objective: float | None
    bound: float | None


def answers(instance: bnp.Instance, time_limit: float) -> Iterator[tuple[str, Answer]]:
    if len(instance.orders) <= EXHAUSTIVE_ORDERS:
        best = best_objective(instance)
        yield "exhaustive", Answer("infeasible" if best is None else "optimal", best, best)
    forced = bnp.Settings(**dict.fromkeys(bnp.Settings.techniques(), True))
    # These close most small instances by themselves, and a good plan would hide a route that was lost.
    in_the_tree = forced.without("sequencing", "first_order", "local_search", "diving", "trades")
    runs = {"compact": None, "bnp": None, "bnp forced": forced, "bnp forced, in the tree": in_the_tree}
    for name, settings in runs.items():
        method = name.split()[0]
        result = bnp.solve(instance, time_limit=time_limit, threads=1, method=method, settings=settings)
        yield name, Answer(result.status, result.objective, result.bound)


def contradicts(claim: Answer, witness: Answer) -> bool:
    """Whether the witness has a plan that the claim says cannot exist."""
    if witness.objective is None:
        return False
    rounding = 1e-14 * abs(witness.objective)
    return claim.bound is None or witness.objective > claim.bound + PROOF_TOLERANCE + rounding


def judge(instance: bnp.Instance, time_limit: float) -> tuple[str, str]:
    """The verdict, and the answers behind it."""
    found: dict[str, Answer] = {}
    failure = ""
    try:
        found.update(answers(instance, time_limit))
    except Exception:
        failure = traceback.format_exc()
    account = "".join(f"{name}: {answer}\n" for name, answer in found.items()) + failure
    if failure:
        return "crashed", account
    if any(itertools.starmap(contradicts, itertools.permutations(found.values(), 2))):
        return "wrong", account
    proved = all(answer.status in ("optimal", "infeasible") for answer in found.values())
    return "agreed" if proved else "unproved", account


def isolated_judge(time_limit: float) -> Callable[[bnp.Instance], tuple[str, str]]:
    """Each thread keeps one process, so a process that dies is blamed on the right instance, and loses no other."""
    own = threading.local()

    def run(instance: bnp.Instance) -> tuple[str, str]:
        if not hasattr(own, "pool"):
            own.pool = ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn"))
        try:
            verdict: tuple[str, str] = own.pool.submit(judge, instance, time_limit).result()
        except BrokenProcessPool:
            del own.pool
            return "crashed", "the process died\n"
        return verdict

    return run


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("count", type=int, help="the number of instances")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--family", choices=sorted(FAMILIES), help="only this family; by default they take turns")
    parser.add_argument("--processes", type=int, default=available_cores())
    parser.add_argument("--time-limit", type=float, default=30, metavar="SECONDS", help="for each solve")
    parser.add_argument("--keep", type=Path, default=Path("stress"), metavar="FOLDER", help="where to save instances")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    turns = [arguments.family] if arguments.family else ["plain", "plain", *FAMILIES]
    judge_apart = isolated_judge(arguments.time_limit)

    def attempt(seed: int) -> tuple[str, str]:
        family = turns[seed % len(turns)]
        instance = FAMILIES[family](seed)
        verdict, account = judge_apart(instance)
        if verdict != "agreed":
            stem = arguments.keep / f"{verdict}-{family}-{seed}"
            arguments.keep.mkdir(parents=True, exist_ok=True)
            instance.write(stem.with_suffix(".json"))
            stem.with_suffix(".txt").write_text(account, encoding="utf-8")
            print(f"{stem}.json", flush=True)
        return family, verdict

    bnp.solve(bnp.generate(orders=5))  # Compile once, not in every process.
    tally: dict[str, Counter[str]] = defaultdict(Counter)
    threads = ThreadPoolExecutor(arguments.processes)
    try:
        pending = [threads.submit(attempt, arguments.first + offset) for offset in range(arguments.count)]
        for done, future in enumerate(as_completed(pending), 1):
            family, verdict = future.result()
            tally[family][verdict] += 1
            if done % 100 == 0:
                print(f"{done} of {arguments.count}", file=sys.stderr)
    finally:
        threads.shutdown(cancel_futures=True)

    total = sum(tally.values(), Counter[str]())
    print(f"{'family':12}", *(f"{verdict:>9}" for verdict in VERDICTS))
    for family, counts in [*sorted(tally.items()), ("all", total)]:
        print(f"{family:12}", *(f"{counts[verdict]:9}" for verdict in VERDICTS))
    return int(total["wrong"] + total["crashed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
