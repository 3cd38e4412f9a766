import json
import os
from pathlib import Path

import pytest

from launcher import run_on_ranks

HERE = Path(__file__).parent


@pytest.fixture
def measure(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.setenv("PYTHONPATH", str(HERE.parent / "tests"), prepend=os.pathsep)

    def run(ranks, name, size):
        done = run_on_ranks(ranks, "-m", "mpi4py", HERE / "on_ranks.py", name, size)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.mark.parametrize(
    ("name", "size", "target"), [("banded_times", 4_000_000, 1.7), ("contact_times", 1024, 1.6)]
)
def test_two_ranks(name, size, target, measure, report):
    two, one = measure(2, name, size)
    report(f"{two:7.3f} s, {one / two:.2f} x one rank's speed")
    assert one / two >= target


def test_memory_of_a_rank(measure, report):
    shared, serial = measure(4, "peak_memory", 2048), measure(1, "peak_memory", 2048)
    report(f"{shared / 1e6:7.0f} MB on 4 ranks, {shared / serial:.0%} of {serial / 1e6:.0f} MB")
    assert shared <= 0.35 * serial


def test_traffic(measure, report):
    found = {ranks: measure(ranks, "traffic", 512) for ranks in (2, 4, 8)}
    for ranks, counts in found.items():
        report(f"{ranks} ranks: {counts}")
    # Each doubling adds one level to the tree, where a gathered reduced system would double.
    two, four, eight = (counts["banded"]["exchange bytes"] for counts in found.values())
    assert eight - four <= four - two
