"""What `bnp --version` prints."""

import platform
from importlib import metadata


def describe_versions() -> str:
    from pyscipopt import Model

    model = Model()
    scip = f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
    parts = f"SCIP {scip}, PySCIPOpt {_installed('pyscipopt')}, numba {_installed('numba')}"
    return f"bnp {_installed('rail-bnp')} ({parts}, Python {platform.python_version()})"


def _installed(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "from source"
