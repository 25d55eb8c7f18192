"""What `bnp --version` prints."""

from collections import defaultdict

from bnp.batch.machine import versions

_LINE = "bnp {rail-bnp} (SCIP {scip}, PySCIPOpt {pyscipopt}, numba {numba}, Python {python})"


def describe_versions() -> str:
    return _LINE.format_map(defaultdict(lambda: "from source", versions("bnp", "scip")))
