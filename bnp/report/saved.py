"""A saved plan, to report on."""

import logging

import attrs

from bnp.errors import within
from bnp.files.disk import FilePath, read_bytes
from bnp.files.json_records import parse_document
from bnp.files.plan_json import FORMAT, read_result
from bnp.model.instance import Instance
from bnp.model.result import Result, Statistics


def saved_result(instance: Instance, path: FilePath) -> Result:
    """A plan may stay valid when orders are added, but its proof does not, so the proof is then dropped."""
    with within(path):
        content = read_bytes(path)
        result, document = read_result(instance, content), parse_document(content, FORMAT)
    match document:
        case {"unserved": list(left_out)} if result.objective is not None and set(result.unserved) - set(
            map(str, left_out)
        ):
            logging.getLogger("bnp").warning(
                "%s: was made without some of these orders, so its bound is not shown", path
            )
            return attrs.evolve(result, status="feasible", bound=None, stopped=None, statistics=Statistics())
    return result
