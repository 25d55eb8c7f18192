import os
from pathlib import Path

import pytest

from tests.batch.support import StandIn
from tests.running import ROOT


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Processes that start from now on solve with the stand-in."""
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(Path(__file__).parent / "stand_in"), str(ROOT)]))
    monkeypatch.setenv("STAND_IN_FOLDER", str(tmp_path))
    solver = StandIn(tmp_path)
    yield solver
    solver.mend()
