"""Cores and memory are those of the container, in both versions of Linux's control groups."""

import os

import pytest

from bnp import quota
from bnp.batch.runner import Cores


@pytest.fixture
def host(tmp_path, monkeypatch):
    """One of 64 cores, with the control groups that are given as files."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(quota, "_GROUPS", tmp_path)
    monkeypatch.setattr(quota, "_OWN_GROUPS", tmp_path / "own")

    def write(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(content + "\n")

    return write


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 64),
        ({"own": "0::/", "cpu.max": "200000 100000"}, 2),
        ({"own": "0::/", "cpu.max": "max 100000"}, 64),
        ({"own": "0::/", "cpu.max": "50000 100000"}, 1),
        ({"own": "0::/pod/job", "pod/cpu.max": "250000 100000", "pod/job/cpu.max": "max 100000"}, 3),
        (
            {
                "own": "4:cpu,cpuacct:/docker/1f",
                "cpu,cpuacct/cpu.cfs_quota_us": "400000",
                "cpu,cpuacct/cpu.cfs_period_us": "100000",
            },
            4,
        ),
        ({"own": "4:cpu:/", "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ({"own": "nonsense"}, 64),
    ],
)
def test_cores(host, files, cores):
    host(files)
    assert quota.available_cores() == cores


@pytest.mark.parametrize(
    "files",
    [
        {"own": "0::/job", "job/memory.max": "1000000000"},
        {"own": "9:memory:/", "memory/memory.limit_in_bytes": "1000000000"},
    ],
)
def test_memory(host, files):
    host(files)
    assert quota.available_bytes() == 1e9
    assert Cores.share(None, None, None, one_at_a_time=False).workers == 2


def test_a_study_starts_no_more_solvers_than_the_quota_has_cores(host):
    host({"own": "0::/", "cpu.max": "200000 100000"})
    assert Cores.share(None, None, None, one_at_a_time=False) == Cores(threads=1, workers=2)
