"""The one way in which child processes start, talk and end."""

import os
import sys
import time

import pytest

from bnp.processes import Child

PATIENCE = 60


def echo(receive, send):
    while True:
        os.write(1, b"a library prints what it likes\n")
        send("echo", receive())


def tell_imports(_receive, send):
    send("numpy", "numpy" in sys.modules)


def fail(_receive, _send):
    raise ZeroDivisionError("planted")


def sleep(_receive, send):
    send("asleep", None)
    time.sleep(10 * PATIENCE)


def test_jobs_and_messages_pass_whatever_the_child_prints():
    child = Child(echo)
    assert child.receive(0.01) == ("silence", None)
    for job in ("small", bytes(1_000_000)):
        child.send(job)
        assert child.receive(PATIENCE) == ("echo", job)
    child.kill()
    assert (child.alive, child.receive(PATIENCE)[0]) == (False, "ended")


def test_a_child_has_numpy_from_the_start_and_ends_with_its_function():
    child = Child(tell_imports)
    assert [child.receive(PATIENCE), child.receive(PATIENCE)] == [("numpy", True), ("ended", 0)]


def test_a_death_is_noticed_and_its_cause_logged(tmp_path):
    with (tmp_path / "log").open("wb") as log:
        assert Child(fail, log=log).receive(PATIENCE) == ("ended", 1)
    assert "ZeroDivisionError: planted" in (tmp_path / "log").read_text()


@pytest.mark.parametrize("main", [echo, sleep])
def test_a_child_ends_when_its_parent_is_gone(main):
    child = Child(main)
    child._process.stdin.close()
    assert child._process.wait(PATIENCE) == 0


def test_on_windows_a_child_is_out_of_the_reach_of_ctrl_c(monkeypatch):
    def start(*_, creationflags, **__):
        raise OSError(creationflags)

    monkeypatch.setattr("subprocess.CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr("subprocess.Popen", start)
    with pytest.raises(OSError, match="512"):
        Child(echo)
