from fractions import Fraction

import numpy as np
import pytest
from uniformity import draw, exact_mean_singletons, looks_uniform, mean_agrees

import fairdraw as fd
from fairdraw.methods.diagrams.urns import Urns
from fairdraw.objects.diagrams import isolated_points


def mean_blocks(n):
    return fd.SetPartitions(n + 1).count() / fd.SetPartitions(n).count() - 1


@pytest.mark.parametrize("bits", [0, 2, 40])
def test_uniform_also_when_doubtful_tickets_are_common(bits):
    assert looks_uniform(fd.SetPartitions(5), Urns(5, bits), 100)


@pytest.mark.parametrize("n", [1, 2, 9, 150, 700])
@pytest.mark.parametrize("bits", [0, 40])
def test_each_number_of_urns_wins_exactly_its_weight(n, bits):
    sampler = Urns(n, bits)
    ends, sure, _ = sampler.lottery()
    for urns, tickets in enumerate(np.diff(ends, prepend=0)[:-1].tolist(), 1):
        assert int(sure[urns - 1]) <= sampler.weight_in_tickets(urns) <= tickets
    for beyond in range(20):  # The last ticket reaches these with chance 2**-(beyond + 1).
        assert sampler.weight_in_tickets(len(ends) + beyond) <= Fraction(1, 2 ** (beyond + 1))


def test_means_at_large_n():
    rows = draw(Urns(2000), 5000)
    assert mean_agrees((rows == 0).sum(axis=1), mean_blocks(2000))
    singletons = exact_mean_singletons(fd.SetPartitions(2000))
    assert mean_agrees(isolated_points(rows).sum(axis=1), singletons)


def test_letting_every_ticket_win_is_caught(monkeypatch):
    monkeypatch.setattr(Urns, "_settle", lambda self, urns, ticket, source: urns)
    assert not looks_uniform(fd.SetPartitions(5), Urns(5, 0), 100)
    assert not mean_agrees((draw(Urns(200, 0), 2000) == 0).sum(axis=1), mean_blocks(200))
