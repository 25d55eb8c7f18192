"""A run says where its time went, and keeps a log if asked."""

import itertools
import json
import logging
import re
import threading

import pytest

import bnp
from bnp.files.plan_json import read_result
from bnp.stopwatch import Stopwatch
from tests.running import run

WEEK = bnp.generate("efvm-11")
BRANCHES = {"threads": 1, "without": ["zero-half-cuts"]}


def test_the_phases_of_one_thread_add_up_and_are_saved(tmp_path):
    result = bnp.solve(WEEK, output=tmp_path / "plan.json", **BRANCHES)
    phases = {phase.name: phase for phase in result.statistics.phases}
    assert {"lp", "pricing", "links", "reach_cuts", "fixing", "branching", "rounding"} <= phases.keys()
    assert sum(phase.seconds for phase in phases.values()) == pytest.approx(result.statistics.seconds)
    assert phases["rounding"].calls == next(rule.calls for rule in result.statistics.rules if rule.name == "rounding")
    saved = (tmp_path / "plan.json").read_bytes()
    assert json.loads(saved)["statistics"]["phases"][0].keys() == {"name", "seconds", "calls"}
    assert read_result(WEEK, saved).statistics.phases == result.statistics.phases


def test_an_inner_phase_counts_for_the_outer_and_other_threads_take_nothing_from_the_rest():
    ticks = itertools.count()
    watch = Stopwatch(lambda: next(ticks))

    def beside():
        with watch.phase("local_search"):
            pass

    for _ in range(2):
        with watch.phase("diving"), watch.phase("lp"):
            next(ticks)
    thread = threading.Thread(target=beside)
    thread.start()
    thread.join()
    with watch.phase("lp"):
        found = [(phase.name, phase.seconds, phase.calls) for phase in watch.phases(10)]
    assert found == [("diving", 4, 2), ("lp", 1, 1), ("local_search", 1, 1), ("other", 5, 1)]


def assert_is_a_log(text, nodes):
    assert len(re.findall(r" \d+ columns$", text, re.MULTILINE)) > nodes
    assert len(re.findall(r"node (closed|split)", text)) == nodes
    assert re.search(r"^phase .*\n(.*\n)*pricing +[\d.]+ +[\d.]+% +\d+\n(.*\n)*other ", text, re.MULTILINE)


def test_the_logger_gives_the_log_at_debug_only(caplog, capsys):
    with caplog.at_level(logging.INFO, "bnp"):
        bnp.solve(WEEK, **BRANCHES)
    assert (caplog.text, capsys.readouterr().err) == ("", "")
    with caplog.at_level(logging.DEBUG, "bnp"):
        nodes = bnp.solve(WEEK, **BRANCHES).statistics.nodes
    assert nodes > 1
    assert_is_a_log("\n".join(caplog.messages), nodes)


def test_a_logger_without_a_handler_writes_to_standard_error(caplog, capsys, monkeypatch):
    monkeypatch.setattr(logging.getLogger("bnp"), "hasHandlers", lambda: False)
    with caplog.at_level(logging.DEBUG, "bnp"):
        nodes = bnp.solve(WEEK, **BRANCHES).statistics.nodes
    assert_is_a_log(capsys.readouterr().err, nodes)


def test_verbose_leaves_standard_output_to_the_results(tmp_path):
    WEEK.write(tmp_path / "week.json")
    _, output, errors = run("solve", tmp_path / "week.json", "--verbose", "-o", tmp_path / "plan.json")
    assert_is_a_log(errors, json.loads((tmp_path / "plan.json").read_bytes())["statistics"]["nodes"])
    assert "columns" not in output
