"""Choose the reader or writer for a file."""

from pathlib import Path

from bnp.errors import within
from bnp.files.disk import FilePath, read_bytes, write_atomically
from bnp.files.instance_json import format_instance, parse_instance
from bnp.files.plan_json import format_result, parse_plan
from bnp.model.instance import Instance
from bnp.model.plan import Plan
from bnp.model.result import Result


def read(path: FilePath) -> Instance:
    """Read an instance."""
    with within(path):
        return parse_instance(read_bytes(path), Path(path).stem)


def read_plan(path: FilePath) -> Plan:
    """Read a saved plan."""
    with within(path):
        return parse_plan(read_bytes(path))


def write_instance(instance: Instance, path: FilePath) -> None:
    write_atomically(path, format_instance(instance))


def write_result(result: Result, path: FilePath) -> None:
    write_atomically(path, format_result(result))
