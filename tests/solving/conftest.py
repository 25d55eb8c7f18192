import pytest

from bnp.solving.request import Request


@pytest.fixture
def use_method(monkeypatch):
    """Put a function of a run in place of the method."""
    return lambda method: monkeypatch.setattr(Request, "_load", lambda *_: method)
