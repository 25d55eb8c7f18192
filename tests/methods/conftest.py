from importlib.util import find_spec

import pytest

import bnp

LIBRARIES = {"scip": "pyscipopt", "highs": "highspy", "cpsat": "ortools"}
METHODS = [("bnp", "scip"), *((method, engine) for method in ("compact", "paper") for engine in LIBRARIES)]


@pytest.fixture(scope="session", params=METHODS, ids="-".join)
def solve(request):
    """`bnp.solve` with each method and engine in turn."""
    method, engine = request.param
    if find_spec(LIBRARIES[engine]) is None:
        pytest.skip(f"the engine {engine} is in the extra named peers")
    return lambda instance, **options: bnp.solve(instance, method=method, engine=engine, **{"threads": 1} | options)
