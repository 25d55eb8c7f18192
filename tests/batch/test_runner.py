import os
import signal
import subprocess
import sys

import attrs
import pytest

import bnp
from bnp.batch import runner
from bnp.batch.runner import Cores
from bnp.pools import process
from tests.batch.support import TINY, TINY_FILE, named, renaming_file, renamings
from tests.running import run, start, wait_for


def statuses(study):
    return {row["case"]: row["status"] for row in study.rows}


def test_a_crash_an_error_or_a_hang_loses_its_own_row_and_is_tried_again(stand_in, tmp_path, monkeypatch):
    monkeypatch.setattr(process, "HANG_SECONDS", 2)
    asked = {"scenarios": renamings("crash", "raise", "hang", "refuse", "good"), "time_limit": 0.1}
    study = bnp.study(TINY, **asked, workers=1, store=tmp_path / "runs")
    assert [row["status"] for row in study.rows] == ["optimal", "failed", "failed", "failed", "refused", "optimal"]
    errors = [row["error"] for row in study.rows[1:5]]
    assert errors[0].startswith("the process ended with exit status 7")
    assert errors[1:] == ["ZeroDivisionError: planted", "the process hung, and was ended after 2 s", "too large"]
    assert not stand_in.any_running()

    stand_in.forget()
    stand_in.mend()
    assert set(statuses(bnp.study(TINY, **asked, store=tmp_path / "runs")).values()) == {"optimal"}
    assert stand_in.solved() == ["crash", "hang", "raise", "refuse"]


def test_a_study_warms_one_process_and_keeps_it(stand_in):
    bnp.study(TINY, scenarios=renamings("a", "b", "c"), workers=1)
    assert [event["name"] for event in stand_in.starts()] == ["warm-up", "tiny", "a", "b", "c"]
    assert len({event["pid"] for event in stand_in.starts()}) == 1


def test_a_comparison_compiles_first_and_gives_each_run_a_warm_process_of_its_own(stand_in):
    bnp.compare([named("a"), named("b")], ["bnp"])
    by_process = {}
    for event in stand_in.starts():
        by_process.setdefault(event["pid"], []).append(event["name"])
    assert list(by_process.values()) == [["warm-up"], ["warm-up", "a"], ["warm-up", "b"]]


def test_workers_run_side_by_side_up_to_the_cores(stand_in, monkeypatch):
    monkeypatch.setattr(runner, "available_cores", lambda: 4)
    bnp.study(TINY, scenarios=renamings(*(f"slow {number}" for number in range(3))), threads=2, workers=9)
    assert len({event["pid"] for event in stand_in.starts()}) == 2


@pytest.mark.parametrize(
    ("threads", "workers", "one_at_a_time", "expected"),
    [
        (None, None, False, (1, 8)),
        (3, None, False, (3, 2)),
        (None, 20, False, (1, 8)),
        (20, 2, False, (8, 1)),
        (None, None, True, (8, 1)),
        (None, 3, True, (2, 3)),
        (2, None, True, (2, 1)),
        (4, 4, True, (4, 2)),
    ],
)
def test_threads_times_workers_stay_within_the_cores(monkeypatch, threads, workers, one_at_a_time, expected):
    monkeypatch.setattr(runner, "available_cores", lambda: 8)
    assert Cores.share(threads, workers, None, one_at_a_time=one_at_a_time) == Cores(*expected)


def test_saved_runs_are_reused_unless_fresh(stand_in, tmp_path):
    def solved(windows, **options):
        stand_in.forget()
        bnp.study(TINY, window_hours=windows, workers=1, store=tmp_path / "runs", **options)
        return len(stand_in.solved())

    assert [solved([1, 2]), solved([1, 2]), solved([2, 3, 1]), solved([1, 2], fresh=True)] == [2, 0, 1, 2]


def test_equal_scenarios_are_solved_once(stand_in):
    study = bnp.study(TINY, scenarios={"copy": attrs.evolve}, workers=1)
    assert stand_in.solved() == ["tiny"]
    assert [row["verdict"] for row in study.rows] == ["baseline", "same"]


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGKILL", None)])
def test_an_interrupted_study_leaves_no_child_and_goes_on(stand_in, tmp_path, stop):
    scenarios, table = renaming_file(tmp_path, "first", "hang", "last"), tmp_path / "table.csv"
    command = ("study", TINY_FILE, "--scenarios", scenarios, "--workers", 1, "-o", table)
    study = start(*command)
    wait_for(lambda: stand_in.starts("hang") and len(list((tmp_path / "bnp-runs").glob("*.json"))) == 2)
    study.send_signal(stop)
    _, errors = study.communicate(timeout=60)
    if stop == signal.SIGKILL:
        wait_for(lambda: not stand_in.any_running())
    else:
        assert (study.returncode, stand_in.any_running()) == (130, False)
        assert "the same command goes on" in errors and "Traceback" not in errors

    stand_in.forget()
    stand_in.mend()
    code, _, errors = run(*command)
    assert (code, stand_in.solved()) == (0, ["hang", "last"])
    assert "2 of 4 runs are taken from" in errors and "[4/4] last: optimal" in errors
    assert table.read_text().count("optimal") == 4


def test_a_script_needs_no_main_guard(stand_in, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"import bnp\nprint(len(bnp.study(bnp.read({str(TINY_FILE)!r}), window_hours=[1, 2]).rows))")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "2\n", "")
