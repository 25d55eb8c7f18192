"""The stress run is trusted to find wrong proofs, so it must be seen to."""

import pytest

import bnp
from scripts import stress
from scripts.families import FAMILIES
from tests.documents import as_instance


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_makes_valid_and_varied_instances(family):
    assert len({FAMILIES[family](seed).orders for seed in range(30)}) > 25


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        (("optimal", 12820, 12820.005), "agreed"),
        (("feasible", 12000, 13000), "unproved"),
        (("unknown", None, 13000), "unproved"),
        (("optimal", 12819.9, 12819.9), "wrong"),
        (("optimal", 12820.1, 12820.1), "wrong"),
        (("unknown", None, 12000), "wrong"),
        (("infeasible", None, None), "wrong"),
        (("too few values",), "crashed"),
    ],
)
def test_a_planted_answer_gets_its_verdict(instance_document, monkeypatch, answer, verdict):
    def solve(instance, **_options):
        status, objective, bound = answer
        return bnp.Result(instance=instance, status=status, objective=objective, bound=bound)

    monkeypatch.setattr(bnp, "solve", solve, raising=False)
    assert stress.judge(as_instance(instance_document), time_limit=1)[0] == verdict
