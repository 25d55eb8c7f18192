"""The models by the names of their methods."""

from bnp.compact.paper import PaperModel
from bnp.compact.tight import TightModel
from bnp.compiled.problem import CompiledProblem
from bnp.errors import InputError
from bnp.model.instance import Instance

CompactModel = TightModel | PaperModel
_MODELS: dict[str, type[CompactModel]] = {"compact": TightModel, "paper": PaperModel}


def build(instance: Instance, method: str) -> CompactModel:
    if method not in _MODELS:
        raise InputError(f"only the methods {' and '.join(_MODELS)} have a compact model, not {method!r}")
    model = _MODELS[method](CompiledProblem(instance))
    model.milp.require_finite_objective()
    return model
