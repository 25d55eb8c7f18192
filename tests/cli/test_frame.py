"""`bnp check`, `bnp generate`, and what all commands share, run as a user runs them."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

import bnp
from tests.documents import changed
from tests.running import BNP, ROOT, run

INSTANCE, PLAN = (ROOT / "tests/files/fixtures" / name for name in ("instance-1.json", "plan-1.json"))
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


def test_check_passes_a_valid_plan():
    assert run("check", INSTANCE, PLAN) == (0, "The plan is valid. Its objective is 12,820.00.\n", "")


def test_check_names_each_broken_rule_even_on_an_ascii_terminal(tmp_path, plan_document):
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(changed(plan_document, {"routes.2.to": "Vitória", "routes.2.visits.0.start": 31})))
    status, output, errors = run("check", INSTANCE, path, PYTHONIOENCODING="ascii")
    assert (status, errors) == (1, "")
    assert "rule 3: T1 in shift 2: leaves Mine but is parked at Vit\\xf3ria" in output
    assert "rule 5: these must start together" in output


def test_check_takes_the_orders_from_a_table(tmp_path):
    table = tmp_path / "orders.csv"
    bnp.read(INSTANCE).write(table)
    fleet = tmp_path / "fleet.json"
    fleet.write_text(json.dumps(json.loads(INSTANCE.read_bytes()) | {"orders": [], "syncs": [], "precedences": []}))
    assert run("check", fleet, PLAN, "--orders", table)[0] == 0


def test_bad_input_gets_one_line_and_the_status_2():
    expected = "bnp-instance/1 or bnp-instance/2 or bnp-instance/3"
    message = f"bnp: {PLAN}: is a bnp-plan/1 file, where a {expected} file is expected\n"
    assert run("check", PLAN, INSTANCE) == (2, "", message)


def test_generate_prints_or_writes_what_python_gives(tmp_path):
    options = ("generate", "busy-60", "--seed", 3, "--orders", 9, "--job-minutes", 10, 40)
    assert run(*options, "-o", tmp_path / "made.json")[:2] == (0, "")
    assert run(*options) == (0, (tmp_path / "made.json").read_text(), "")
    assert bnp.read(tmp_path / "made.json") == bnp.generate("busy-60", seed=3, orders=9, job_minutes=(10, 40))


def test_version_names_what_a_bug_report_needs():
    import numba

    status, output, _ = run("--version")
    assert (status, output[:4]) == (0, "bnp ")
    assert "(SCIP " in output
    assert f"numba {numba.__version__}" in output


def test_help_loads_nothing_heavy():
    status, output, imports = run("--help", PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert (status, "solve" in output, "typer" in loaded) == (0, True, True)
    assert not loaded & {"numpy", "numba", "pyscipopt", "networkx", "plotly", "openpyxl", "attrs", "rich"}


def test_a_plain_solve_loads_only_what_it_needs():
    status, _, imports = run("solve", INSTANCE, "--quiet", PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert (status, "numba" in loaded) == (0, True)
    assert not loaded & {"plotly", "matplotlib", "openpyxl", "vrplib", "distributed", "bnp.batch", "bnp.compact"}


@posix
@pytest.mark.parametrize("arguments", [("generate",), ("check", INSTANCE, PLAN)])
def test_a_closed_pipe_ends_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        assert run(*arguments, stdout=pipe) == (130, None, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_output_to_a_full_disk_gets_a_message():
    with open("/dev/full", "wb") as full:
        status, _, errors = run("check", INSTANCE, PLAN, stdout=full)
    assert (status, errors) == (2, "bnp: the output cannot be written: No space left on device\n")


@posix
def test_ctrl_c_while_reading_ends_quietly(tmp_path):
    slow = tmp_path / "slow.json"
    os.mkfifo(slow)
    options = {"stderr": subprocess.PIPE, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen([*BNP, "check", slow, PLAN], cwd=ROOT, **options) as process, slow.open("wb"):
        process.send_signal(signal.SIGINT)
        assert (process.wait(timeout=60), process.stderr.read().strip()) == (130, b"")


def test_notices_go_to_standard_error(tmp_path):
    table = tmp_path / "orders.csv"
    table.write_text("id,location,service,requested,latest,duration,priority,colour\nA,Mine,lay,0,9,5,1,red\n")
    _, output, errors = run("check", INSTANCE, PLAN, "--orders", table)
    assert errors.startswith("bnp: ")
    assert "colour" in errors
    assert "colour" not in output
