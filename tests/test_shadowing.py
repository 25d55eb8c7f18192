import sys

import pytest

import bnp
from bnp.shadowing import require_own_packages


@pytest.fixture
def users_folder(tmp_path, monkeypatch):
    """First on the path, as the folder of a script is, and before either package is imported."""
    monkeypatch.syspath_prepend(tmp_path)
    for name in ("master", "pricing"):
        monkeypatch.delitem(sys.modules, name, raising=False)
    return tmp_path


@pytest.mark.parametrize("name", ["pricing.py", "master/__init__.py"])
def test_a_module_that_hides_ours_is_named_and_not_run(users_folder, name):
    (users_folder / name).parent.mkdir(exist_ok=True)
    (users_folder / name).write_text("raise SystemExit('it ran')")
    with pytest.raises(bnp.InputError) as refusal:
        require_own_packages()
    assert str(refusal.value).startswith(f"{users_folder / name} hides the package")


def test_a_plain_folder_hides_nothing_but_a_module_already_imported_does(users_folder, monkeypatch):
    (users_folder / "pricing").mkdir()
    require_own_packages()
    monkeypatch.setitem(sys.modules, "pricing", pytest)
    with pytest.raises(bnp.InputError, match="hides the package 'pricing'"):
        require_own_packages()
