"""A compact model as a file for other solvers."""

import tempfile
from pathlib import Path

from bnp.compact.engines.scip import write
from bnp.compact.models import build
from bnp.errors import InputError
from bnp.model.instance import Instance

_LAST_WORD = {".lp": "End", ".mps": "ENDATA"}


def format_model(instance: Instance, method: str, suffix: str) -> str:
    """The model in CPLEX's LP format (".lp") or in free MPS (".mps"). Its maximum is the best plan's value."""
    if suffix not in _LAST_WORD:
        raise InputError(f"a model is written as {' or '.join(_LAST_WORD)}, not {suffix!r}")
    milp = build(instance, method).milp
    try:
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, f"model{suffix}")
            write(milp, str(draft))
            text = draft.read_text(encoding="ascii")
    except OSError as error:
        raise InputError(f"the model cannot be drafted in the temporary folder: {error.strerror or error}") from None
    if not text.rstrip().endswith(_LAST_WORD[suffix]):  # SCIP does not notice a write that fails.
        raise InputError("the model cannot be drafted in the temporary folder: it is full")
    return text
