import logging

import pytest

from tests.files.tables.sheets import Tables


@pytest.fixture
def tables(tmp_path):
    return Tables(tmp_path)


@pytest.fixture
def notices(caplog, monkeypatch):
    """`notices.text` is what the user was told."""
    monkeypatch.setattr(logging.getLogger("bnp"), "propagate", True)
    return caplog
