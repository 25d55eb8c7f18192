import json
from functools import partial

import attrs
import psutil

import bnp
from tests.running import ROOT

TINY_FILE = ROOT / "instances" / "tiny.json"
TINY = bnp.read(TINY_FILE)


def named(name):
    return attrs.evolve(TINY, name=name)


def renamings(*names):
    """Scenarios that tell the stand-in what to do."""
    return {name: partial(attrs.evolve, name=name) for name in names}


def renaming_file(folder, *names):
    path = folder / "scenarios.json"
    scenarios = [{"name": name, "set": {"name": name}} for name in names]
    path.write_text(json.dumps({"format": "bnp-scenarios/1", "scenarios": scenarios}))
    return path


def running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class StandIn:
    """What the stand-in solver has been asked."""

    def __init__(self, folder):
        self.folder = folder

    def events(self):
        path = self.folder / "calls"
        return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []

    def starts(self, prefix=""):
        return [event for event in self.events() if event["event"] == "start" and event["name"].startswith(prefix)]

    def solved(self):
        return sorted(event["name"] for event in self.starts() if event["name"] != "warm-up")

    def most_at_once(self):
        most = now = 0
        for event in self.events():
            now += 1 if event["event"] == "start" else -1
            most = max(most, now)
        return most

    def any_running(self):
        return any(running(event["pid"]) for event in self.events())

    def forget(self):
        (self.folder / "calls").unlink(missing_ok=True)

    def mend(self):
        (self.folder / "mended").touch()
