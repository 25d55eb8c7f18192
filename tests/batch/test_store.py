from pathlib import Path

import attrs
import pytest

import bnp
from bnp.batch.store import Store, format_run, parse_run
from bnp.pools.task import Options, Outcome, Task
from bnp.solving import child
from tests.batch.support import TINY

SAVED = Path(__file__).with_name("bnp-run-1.json").read_bytes()
TASK = Task(TINY, Options(time_limit=60))


def test_the_first_format_always_opens():
    outcome = parse_run(SAVED)
    assert (outcome.status, outcome.stopped, outcome.statistics.method) == ("optimal", "proved", "compact")
    assert outcome.objective == pytest.approx(10_468_168.33, abs=0.01)
    assert outcome.statistics.history[-1].objective == outcome.objective
    assert outcome.routes[3] == bnp.Route("tamper-1", 2, "East", "East", [bnp.Visit("tamp-tunnel", 1680)])


@pytest.mark.parametrize("outcome", [parse_run(SAVED), Outcome.failure("it broke"), Outcome(status="infeasible")])
def test_a_run_is_saved_whole(outcome):
    assert parse_run(format_run(TASK, outcome).encode()) == outcome


def test_the_key_follows_the_instance_every_option_and_the_code():
    longer = attrs.evolve(TINY.orders[0], duration=TINY.orders[0].duration + 1)
    options = [
        {"method": "compact"},
        {"method": "compact", "engine": "highs"},
        {"time_limit": 61},
        {"time_limit": None},
        {"gap": 0.01},
        {"threads": 2},
        {"settings": bnp.Settings(reach_cuts=False)},
    ]
    tasks = [
        TASK,
        *(attrs.evolve(TASK, options=attrs.evolve(TASK.options, **change)) for change in options),
        attrs.evolve(TASK, instance=attrs.evolve(TINY, orders=(longer, *TINY.orders[1:]))),
        attrs.evolve(TASK, relaxation=True),
        attrs.evolve(TASK, measured=True),
        attrs.evolve(TASK, build="another"),
    ]
    assert len({task.key for task in tasks}) == len(tasks)
    assert Task(attrs.evolve(TINY), Options(time_limit=60.0, gap=0)).key == TASK.key


def test_a_worker_with_other_code_does_not_answer():
    outcome = child._attempt(attrs.evolve(TASK, build="another"))
    assert outcome.status == "failed" and "other code" in outcome.error


def test_a_run_that_ran_out_of_memory_is_not_reused(tmp_path):
    store = Store(tmp_path)
    for stopped, reused in (("time limit", True), ("memory limit", False)):
        store.save(TASK, Outcome(status="unknown", bound=1, stopped=stopped))
        assert (store.load(TASK) is not None) == reused


@pytest.mark.parametrize(
    "content",
    [b"", SAVED[:200], b'{"format": "bnp-run/1"}', SAVED.replace(b"run/1", b"run/2"), SAVED.replace(b"optimal", b"x")],
)
def test_a_damaged_run_is_solved_again(tmp_path, caplog, content):
    (tmp_path / f"{TASK.key}.json").write_bytes(content)
    assert Store(tmp_path).load(TASK) is None
    assert "solving it again" in caplog.text


def test_a_store_must_be_a_folder():
    with pytest.raises(bnp.InputError, match="cannot be made a folder"):
        Store(__file__)
