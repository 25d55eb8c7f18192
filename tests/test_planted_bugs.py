"""The script is too slow for CI, but a bug that it can no longer plant is quickly found."""

from scripts.planted_bugs import BUGS, ROOT


def test_every_bug_can_still_be_planted():
    assert [bug.name for bug in BUGS if bug.right not in (ROOT / bug.file).read_text(encoding="utf-8")] == []
