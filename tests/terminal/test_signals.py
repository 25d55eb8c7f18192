import contextlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import bnp
from tests.running import wait_for
from tests.solving.cases import WORTH_OF_DONE, days, order

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

INSTANCE = days(order("done"), order("new"))


@pytest.fixture
def week(tmp_path):
    INSTANCE.write(tmp_path / "week.json")
    return tmp_path / "week.json"


@contextlib.contextmanager
def running(*arguments):
    command = [sys.executable, "-m", "tests.terminal.stubborn", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("phase", "name", "objective"),
    [("search", "SIGINT", WORTH_OF_DONE), ("search", "SIGTERM", WORTH_OF_DONE), ("load", "SIGINT", None)],
)
def test_a_signal_ends_the_command_with_plan_and_bound_written(week, tmp_path, phase, name, objective):
    with running(phase, "solve", week, "-o", tmp_path / "plan.json", "--quiet") as process:
        assert process.stderr.readline() == "hanging\n"
        process.send_signal(getattr(signal, name))
        out, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (130, "")
    assert "The search was interrupted" in out
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (plan["stopped"], plan["objective"], plan["bound"]) == ("interrupted", objective, 2000)


@pytest.mark.parametrize(("phase", "name"), [("search", "SIGINT"), ("search", "SIGTERM"), ("load", "SIGINT")])
def test_a_signal_ends_explain_though_the_method_does_not(week, phase, name):
    with running(phase, "explain", week) as process:
        assert process.stderr.readline() == "hanging\n"
        process.send_signal(getattr(signal, name))
        assert process.communicate(timeout=60) == ("", "")
    assert process.returncode == 130


def test_ctrl_c_while_reading_is_clean(tmp_path):
    os.mkfifo(tmp_path / "week.json")
    with (
        running("search", "solve", tmp_path / "week.json", "-o", tmp_path / "plan.json") as process,
        (tmp_path / "week.json").open("w"),
    ):
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, out) == (130, "")
    assert err == "bnp: interrupted before the search began; nothing was written\n"
    assert not (tmp_path / "plan.json").exists()


def test_a_killed_run_leaves_a_plan_to_go_on_from(week, tmp_path):
    with running("search", "solve", week, "-o", tmp_path / "plan.json"):
        wait_for((tmp_path / "plan.json").exists)
    assert bnp.solve(week, start=tmp_path / "plan.json", time_limit=0).objective == WORTH_OF_DONE


def test_the_command_ends_at_its_time_limit_though_the_method_does_not(week):
    with running("search", "solve", week, "--time-limit", 0.5) as process:
        out, _ = process.communicate(timeout=60)
    assert process.returncode == 0
    assert "The search met its time limit" in out


def test_a_script_ends_cleanly_though_the_method_does_not(week):
    with running("library", week) as process:
        assert process.communicate(timeout=60) == ("time limit\n", "")
    assert process.returncode == 0


def test_a_reader_that_goes_away_costs_no_plan(week, tmp_path):
    with running("search", "solve", week, "--time-limit", 0.5, "-o", tmp_path / "plan.json", "-q") as process:
        process.stdout.close()
        assert process.wait(60) == 0
        assert process.stderr.read() == "hanging\n"
    assert bnp.read_plan(tmp_path / "plan.json").objective == WORTH_OF_DONE
