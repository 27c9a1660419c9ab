"""Control groups, laid out in a folder as the kernel lays them out."""

import re
import resource
import subprocess
import sys

import psutil
import pytest

from fairdraw.runtime import machine

GIB = 2**30
UNLIMITED = 2**63 - 4096
LAYOUTS = {
    "a container, version 2": ("0::/", {"memory.max": GIB, "cpu.max": "150000 100000"}),
    "a batch job, version 2": (
        "0::/batch/job/step",
        {
            "batch/job/step/memory.max": "max",
            "batch/job/step/cpu.max": "max 100000",
            "batch/job/memory.max": GIB,
            "batch/cpu.max": "200000 100000",
            "other/memory.max": 1,
        },
    ),
    "a container that sees the host's names, version 1": (
        "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc",
        {
            "memory/memory.limit_in_bytes": GIB,
            "cpu/cpu.cfs_quota_us": 100001,
            "cpu/cpu.cfs_period_us": 100000,
        },
    ),
    "a batch job, version 1": (
        "9:name=systemd:/\n4:memory:/job/step\n2:cpu:/job\n0::/",
        {
            "memory/memory.limit_in_bytes": UNLIMITED,
            "memory/job/memory.limit_in_bytes": GIB,
            "memory/job/step/memory.limit_in_bytes": UNLIMITED,
            "cpu/cpu.cfs_quota_us": -1,
            "cpu/cpu.cfs_period_us": 100000,
            "cpu/job/cpu.cfs_quota_us": 20000,
            "cpu/job/cpu.cfs_period_us": 10000,
        },
    ),
}


@pytest.fixture
def limits(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_MEMBERSHIPS", tmp_path / "cgroup")
    monkeypatch.setattr(machine, "_HIERARCHIES", tmp_path)
    monkeypatch.setattr("loky.cpu_count", lambda: 64)
    return lambda: (machine.machine_memory.__wrapped__(), machine.machine_cores.__wrapped__())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_tightest_group_counts(layout, limits, tmp_path):
    memberships, files = LAYOUTS[layout]
    for name, content in {"cgroup": memberships, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert limits() == (0.9 * GIB, 2)


def test_a_system_without_groups(limits, monkeypatch):
    monkeypatch.setattr(machine.sys, "platform", "win32")
    assert limits() == (0.9 * psutil.virtual_memory().total, 64)


@pytest.mark.parametrize(
    "job",
    [
        "permutations 1e9",
        "matchings 1e9 --noncrossing 2",
        "permutations 1e9 --avoid-consecutive 123",
    ],
)
def test_the_size_that_is_suggested_under_a_ulimit_works(job):
    def sample(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "fairdraw", "sample", *arguments, "-o", "/dev/null"],
            capture_output=True,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1_536_000_000,) * 2),
        )

    family, _, *options = job.split()
    size = re.search(r"about ([\d,]+) would fit", sample(*job.split()).stderr)[1]
    finished = sample(family, size.replace(",", ""), *options)
    assert finished.returncode == 0, finished.stderr
