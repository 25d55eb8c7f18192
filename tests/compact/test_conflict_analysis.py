"""With its conflict analysis, SCIP proves a bound of 2901.41 here."""

from pathlib import Path

import pytest

import bnp


def test_scip_keeps_the_optimum():
    result = bnp.solve(Path(__file__).with_name("conflict-analysis.json"), method="compact")
    assert (result.status, result.objective) == ("optimal", pytest.approx(3100))
