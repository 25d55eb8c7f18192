"""Exact branch-and-price for railway maintenance routing.

The names below are the public interface. Each is imported on first use, so `import bnp` is quick.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bnp.batch.compare import compare as compare
    from bnp.batch.study import study as study
    from bnp.checker import Violation as Violation
    from bnp.checker import check as check
    from bnp.errors import InputError as InputError
    from bnp.explaining.api import explain as explain
    from bnp.files.formats import read as read
    from bnp.files.formats import read_plan as read_plan
    from bnp.files.formats import with_orders as with_orders
    from bnp.generator import generate as generate
    from bnp.model.builder import Model as Model
    from bnp.model.instance import Instance as Instance
    from bnp.model.plan import Plan as Plan
    from bnp.model.plan import Route as Route
    from bnp.model.plan import Visit as Visit
    from bnp.model.records import Assignment as Assignment
    from bnp.model.records import Block as Block
    from bnp.model.records import Break as Break
    from bnp.model.records import Group as Group
    from bnp.model.records import Location as Location
    from bnp.model.records import Order as Order
    from bnp.model.records import Possession as Possession
    from bnp.model.records import Precedence as Precedence
    from bnp.model.records import Quota as Quota
    from bnp.model.records import Resource as Resource
    from bnp.model.records import ResourceType as ResourceType
    from bnp.model.records import Shift as Shift
    from bnp.model.records import Span as Span
    from bnp.model.records import Sync as Sync
    from bnp.model.records import Track as Track
    from bnp.model.records import Weights as Weights
    from bnp.model.records import Zone as Zone
    from bnp.model.result import Interrupted as Interrupted
    from bnp.model.result import Result as Result
    from bnp.search.settings import Settings as Settings
    from bnp.solving.api import solve as solve
    from bnp.solving.replanning import replan as replan

_NAMES_BY_MODULE = {
    "bnp.model.builder": "Model",
    "bnp.generator": "generate",
    "bnp.search.settings": "Settings",
    "bnp.explaining.api": "explain",
    "bnp.batch.compare": "compare",
    "bnp.batch.study": "study",
    "bnp.checker": "Violation check",
    "bnp.errors": "InputError",
    "bnp.files.formats": "read read_plan with_orders",
    "bnp.model.instance": "Instance",
    "bnp.model.plan": "Plan Route Visit",
    "bnp.model.records": (
        "Assignment Block Break Group Location Order Possession Precedence Quota Resource ResourceType Shift Span Sync "
        "Track Weights Zone"
    ),
    "bnp.model.result": "Interrupted Result",
    "bnp.solving.api": "solve",
    "bnp.solving.replanning": "replan",
}
_HOME = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted(_HOME)

    def __getattr__(name: str) -> object:
        if name not in _HOME:
            raise AttributeError(f"module 'bnp' has no attribute {name!r}")
        return getattr(importlib.import_module(_HOME[name]), name)

    def __dir__() -> list[str]:
        return __all__
