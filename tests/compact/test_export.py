import subprocess
import sys
from importlib.util import find_spec

import pytest

import bnp
from bnp.compact.export import format_model
from bnp.testing import random_instance
from tests.exhaustive import best_objective

# In a process of its own, as highspy cannot share one with OR-Tools.
READ_BACK = """
import sys, highspy
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(path) != highspy.HighsStatus.kError
    highs.run()
    print(highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None)
"""


@pytest.mark.skipif(find_spec("highspy") is None, reason="HiGHS is in the extra named peers")
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("method", ["compact", "paper"])
def test_another_engine_reads_the_file_back_to_the_same_optimum(tmp_path, method, suffix):
    cases = [random_instance(seed, max_orders=4, max_resources=2, max_shifts=2, max_yards=2) for seed in range(8)]
    paths = [tmp_path / f"{case.name}{suffix}" for case in cases]
    for case, path in zip(cases, paths, strict=True):
        path.write_text(format_model(case, method, suffix))
    printed = subprocess.check_output([sys.executable, "-c", READ_BACK, *paths], text=True).split()
    found = [None if word == "None" else float(word) for word in printed]
    assert found == [pytest.approx(best_objective(case), abs=0.01) for case in cases]


@pytest.mark.parametrize(("method", "suffix", "cause"), [("bnp", ".lp", "not 'bnp'"), ("paper", ".nl", "not '.nl'")])
def test_what_cannot_be_exported_is_named(method, suffix, cause):
    with pytest.raises(bnp.InputError, match=cause):
        format_model(bnp.read("instances/tiny.json"), method, suffix)
