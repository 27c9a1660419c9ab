import gc
import io
import shlex
import sys
from fractions import Fraction

import numpy as np
import pytest
from chances import choose_by_coins
from hypothesis import settings

from fairdraw.cli.main import run
from fairdraw.engine.choices.weighted_choice import WeightedChoice
from fairdraw.runtime.jit import Kernel, start_compiling

# Else which tests ran interpreted would depend on their order. Those of `jit` cover both ways.
start_compiling()
gc.set_threshold(50_000)  # Compiling and brute force make many objects, and little garbage.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def kernels_stay_tuned():
    """A kernel that cannot be tuned still works, so only its speed would show it."""
    yield
    kernels = (each for each in gc.get_objects() if type(each) is Kernel)
    assert [k.__name__ for k in kernels if not getattr(k.compiled, "is_tuned", True)] == []


@pytest.fixture
def by_coins(monkeypatch):
    """Make each `WeightedChoice` by coins, whose exact chances are quick to work out."""

    def choose(choice, stream):
        _, starts, sure = choice.tickets
        weights = [choice._exact(i) * Fraction(2) ** choice._shift for i in range(len(sure))]
        assert all(
            int(low) <= w <= int(n)
            for low, w, n in zip(sure, weights, np.diff(starts), strict=True)
        )
        return choose_by_coins(weights, stream)

    monkeypatch.setattr(
        WeightedChoice, "draw", lambda self, s, resources: np.array([choose(self, x) for x in s])
    )


@pytest.fixture
def fairdraw(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def command(line, given="", status=0):
        stdin = io.TextIOWrapper(io.BufferedReader(io.BytesIO(given.encode())))
        monkeypatch.setattr(sys, "stdin", stdin)
        found, printed = run(shlex.split(line)), capsys.readouterr()
        assert found == status, printed.err
        return printed

    return command
