"""`master` and `pricing` are common names, and a user's own file of either name is found before ours."""

import importlib.util
import sys
from pathlib import Path

from bnp.errors import InputError


def require_own_packages() -> None:
    """Call before importing `master` or `pricing`. It runs nothing of a module that stands in their way."""
    home = Path(__file__).resolve().parent.parent
    for name in ("master", "pricing"):
        found = _file_of(name)
        if found is None:
            raise InputError(f"the package {name!r}, which is part of rail-bnp, is missing; install rail-bnp again")
        if Path(found).resolve().parent != (home / name).resolve():
            raise InputError(
                f"{found} hides the package {name!r}, which is part of rail-bnp. "
                "Rename it, or run from another folder; if another distribution installed it, keep the two in "
                "separate virtual environments"
            )


def _file_of(name: str) -> str | None:
    if name in sys.modules:
        return getattr(sys.modules[name], "__file__", None) or f"the imported module {name!r}"
    spec = importlib.util.find_spec(name)
    return spec.origin if spec else None
