"""What a run is recorded with: the code, the libraries, the hardware and the memory."""

import contextlib
import functools
import hashlib
import importlib.metadata
import math
import platform
import re
import sys
from pathlib import Path

from bnp.quota import available_bytes, available_cores

_ROOT = Path(__file__).resolve().parents[2]
_PRESENTATION = ("bnp/batch/", "bnp/cli/", "bnp/report/", "bnp/terminal/")
_LIBRARIES = {"scip": ("pyscipopt",), "highs": ("highspy",), "cpsat": ("ortools",)}


@functools.cache
def build() -> str:
    """A digest of the code that solves. Unlike a version number, it also tells two checkouts apart."""
    files = (file for package in ("bnp", "master", "pricing") for file in (_ROOT / package).rglob("*.py"))
    digest = hashlib.sha256()
    for name in sorted(file.relative_to(_ROOT).as_posix() for file in files):
        if not name.startswith(_PRESENTATION):
            digest.update(name.encode() + (_ROOT / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def versions(method: str, engine: str) -> dict[str, str]:
    found = {"build": build(), "python": platform.python_version()}
    for library in ("rail-bnp", *_LIBRARIES[engine], *(("numba",) if method == "bnp" else ())):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            found[library] = importlib.metadata.version(library)
    if engine == "scip":
        from pyscipopt import Model

        scip = Model()
        found["scip"] = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    return found


@functools.cache
def hardware() -> str:
    processor = _system_value("/proc/cpuinfo", "model name") or platform.processor() or platform.machine()
    parts = [processor, f"{available_cores()} cores"]
    if (memory := available_bytes()) < math.inf:
        parts.append(f"{memory / 2**30:.0f} GB")
    return ", ".join([*parts, platform.system()])


def peak_memory_mb() -> float | None:
    """The most that this process, or one of its ended children, has held; None where the system does not tell."""
    if sys.platform == "win32":
        return None
    import resource

    unit = 2**20 if sys.platform == "darwin" else 2**10
    own, children = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    # On Linux, getrusage starts from the parent's peak, which may be far above ours.
    if (peak := _system_value("/proc/self/status", "VmHWM")) is not None:
        own = int(peak.split()[0])
    return max(own, children) / unit


def _system_value(path: str, name: str) -> str | None:
    try:
        line = re.search(rf"^{name}\s*:\s*(.+)$", Path(path).read_text(), re.MULTILINE)
    except OSError:
        return None
    return line[1] if line else None
