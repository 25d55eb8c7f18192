from importlib.util import find_spec

import pytest

import bnp

LIBRARIES = {"scip": "pyscipopt", "highs": "highspy", "cpsat": "ortools"}
METHODS = [("bnp", "scip"), *((method, engine) for method in ("compact", "paper") for engine in LIBRARIES)]


def solver(method, engine):
    if find_spec(LIBRARIES[engine]) is None:
        pytest.skip(f"the engine {engine} is in the extra named peers")
    return lambda instance, **options: bnp.solve(instance, method=method, engine=engine, **{"threads": 1} | options)


@pytest.fixture(scope="session", params=METHODS, ids="-".join)
def solve(request):
    """`bnp.solve` with each method and engine in turn."""
    return solver(*request.param)


@pytest.fixture(scope="session", params=[each for each in METHODS if each[0] != "paper"], ids="-".join)
def solve_any_rule(request):
    """Likewise, without the paper's model, which knows only rules 1 to 9."""
    return solver(*request.param)
