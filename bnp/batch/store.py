"""The folder of saved runs: one file in the format `bnp-run/1` for each, named by its task's key."""

import logging
from pathlib import Path
from typing import Any

import attrs

from bnp.errors import InputError
from bnp.files.disk import FilePath, read_bytes, require_writable, write_atomically
from bnp.files.json_records import format_document, parse_document, structure, unstructure
from bnp.model.plan import Plan
from bnp.model.result import Milestone, Phase, RuleCount, Statistics
from bnp.pools.task import Outcome, Task

FORMAT = "bnp-run/1"


def make_folder(folder: FilePath) -> None:
    """Have a folder that files can be written to."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    require_writable(Path(folder, "run.json"))


class Store:
    def __init__(self, folder: FilePath) -> None:
        make_folder(folder)
        self.folder = Path(folder)

    def load(self, task: Task) -> Outcome | None:
        """The task's earlier outcome, unless an error or a lack of memory ended it: those deserve another try."""
        path = self._path(task)
        if not path.exists():
            return None
        try:
            outcome = parse_run(read_bytes(path))
        except InputError as error:
            logging.getLogger("bnp").warning("%s: %s; solving it again", path, error)
            return None
        return outcome if outcome.error is None and outcome.stopped != "memory limit" else None

    def save(self, task: Task, outcome: Outcome) -> None:
        write_atomically(self._path(task), format_run(task, outcome))

    def _path(self, task: Task) -> Path:
        return self.folder / f"{task.key}.json"


def format_run(task: Task, outcome: Outcome) -> str:
    asked = {"instance": task.instance.name, "options": attrs.asdict(task.options), "relaxation": task.relaxation}
    routes = unstructure(outcome.routes, keep=("visits",))
    return format_document({"format": FORMAT, **asked, **attrs.asdict(outcome), "routes": routes})


def parse_run(content: bytes) -> Outcome:
    document = parse_document(content, FORMAT)
    try:
        claims = {name: document[name] for name in ("routes", "objective", "bound")}
        if document["error"] is None:
            claims["status"] = document["status"]
        plan = structure(Plan, claims)
        figures = _known(Statistics, document["statistics"])
        figures["history"] = tuple(Milestone(**entry) for entry in figures["history"])
        figures["rules"] = tuple(RuleCount(**entry) for entry in figures.get("rules", ()))
        figures["phases"] = tuple(Phase(**entry) for entry in figures.get("phases", ()))
        figures |= {key: tuple(figures.get(key, ())) for key in ("constraints", "lapsed")}
        statistics = Statistics(**figures)
        return Outcome(**_known(Outcome, {**document, "routes": plan.routes, "statistics": statistics}))
    except (KeyError, TypeError):
        raise InputError("is not a whole saved run") from None


def _known(kind: type[attrs.AttrsInstance], data: dict[str, Any]) -> dict[str, Any]:
    return {name: data[name] for name in attrs.fields_dict(kind) if name in data}
