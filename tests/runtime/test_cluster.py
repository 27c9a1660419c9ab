"""A real Dask cluster of two processes, on loopback."""

import logging
import os
import socket

import numpy as np
import pytest
from distributed import Client, LocalCluster
from internals import LIMITS, sampler_of

import fairdraw as fd
from fairdraw.cli.main import run
from fairdraw.families.law import solver_of

FAMILY = ["partitions", "120", "--noncrossing", "3", "--seed", "4", "--size", "3000"]


@pytest.fixture(scope="module")
def client():
    settings = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "silence_logs": logging.CRITICAL,
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        Client(cluster, set_as_default=False) as connected,
    ):
        yield connected


@pytest.mark.parametrize("command", ["sample", "stats", "heatmap"])
def test_output_equals_the_serial_runs(client, command, tmp_path):
    assert run([command, *FAMILY, "-o", str(tmp_path / "here")]) == 0
    there = ["-o", str(tmp_path / "there"), "--scheduler", client.scheduler.address]
    assert run([command, *FAMILY, *there]) == 0
    assert (tmp_path / "there").read_bytes() == (tmp_path / "here").read_bytes()


def test_each_worker_builds_a_table_once_and_reduces_its_own_samples(client):
    family = fd.SetPartitions(77, noncrossing=4)

    def table_identity(partition):
        from fairdraw.runtime.cluster import shared_on_worker

        return id(shared_on_worker(solver_of(family)).sampler("auto", LIMITS)._table.value)

    measures = {"table": table_identity, "process": lambda partition: os.getpid()}
    found = fd.stats(family, 3000, measures, rng=1, client=client)
    processes = set(found["process"]._tally.counts)
    assert processes <= set(client.run(os.getpid).values())
    assert len(found["table"]._tally.counts) <= len(processes)
    assert sampler_of(family)._table.value is None


def test_conditions_and_weights_equal_the_serial_runs(client):
    law = fd.SetPartitions(120, noncrossing=3).where(blocks=60).weighted(singletons=0.5)
    assert (law.sample_array(200, rng=1, client=client) == law.sample_array(200, rng=1)).all()


def test_errors_arrive_as_they_do_here(client):
    with pytest.raises(fd.EmptyFamilyError, match="is empty"):
        fd.Matchings(5, perfect=True).sample(client=client)


def test_a_worker_that_dies_midway_changes_nothing(client):
    family, batches = fd.Permutations(100, avoid_consecutive="123"), []
    victim = next(iter(client.run(os.getpid).values()))
    for rows in family.sample_batches(50_000, rng=1, client=client):
        batches.append(rows)
        if len(batches) == 2:
            os.kill(victim, 9)
    assert len(batches) > 8
    assert (np.concatenate(batches) == family.sample_array(50_000, rng=1)).all()


def test_an_unreachable_scheduler_is_a_clear_error(capsys):
    with socket.socket() as reserved:  # Ours, and not listening.
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert run(["sample", *FAMILY, "--scheduler", address]) == 2
    assert f"no Dask scheduler answers at {address}" in capsys.readouterr().err
