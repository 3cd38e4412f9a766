import itertools
import json
import math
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
    ("name", "size", "speedup"), [("banded_times", 4_000_000, 1.7), ("contact_times", 1024, 1.6)]
)
def test_two_ranks(name, size, speedup, measure, report, target):
    two, one = measure(2, name, size)
    report(f"{two:7.3f} s")
    target("speed over one rank", one / two, at_least=speedup)


def test_memory_of_a_rank(measure, report, target):
    shared, serial = measure(4, "peak_memory", 2048), measure(1, "peak_memory", 2048)
    report(f"{shared / 1e6:7.0f} MB on 4 ranks, {shared / serial:.0%} of {serial / 1e6:.0f} MB")
    target("share of one rank's memory", shared / serial, at_most=0.35)


def modelled_step_seconds(counts, cells, ranks):
    """A model, not a measurement: the counts for 512² cells on 8 ranks, scaled and priced."""
    node, call, latency, byte = 100e-9, 15e-6, 2e-6, 1e-10
    depth = math.log2(ranks)
    # Every half-sweep of every multigrid level goes up the tree and down again.
    hops = 2 * counts["exchange"] / 3 * depth * math.log2(cells) / 9
    line_bytes = 2 * counts["exchange bytes"] / 3 * depth * cells / 512
    transposed = counts["all_to_all bytes"] / (7 / 64) * (cells / 512) ** 2 * (ranks - 1) / ranks**2
    return (
        node * cells**2 / ranks
        + hops * (call + latency)
        + counts["all_reduce"] * (call + depth * latency) * (ranks > 1)
        + counts["all_to_all"] * (call + (ranks - 1) * latency) * (ranks > 1)
        + (line_bytes + transposed) * byte
    )


def test_traffic(measure, report):
    found = {ranks: measure(ranks, "traffic", 512) for ranks in (2, 4, 8)}
    for ranks, counts in found.items():
        report(f"{ranks} ranks: {counts}")
    for cells, ranks in itertools.product((2048, 8192), (4, 16, 64, 256, 1024)):
        if cells >= 8 * ranks:
            one, many = (modelled_step_seconds(found[8]["contact"], cells, r) for r in (1, ranks))
            report(f"model: {cells}² cells on {ranks} ranks, {one / many:.0f} x one rank's speed")
    # Each doubling adds one level to the tree, where a gathered reduced system would double.
    two, four, eight = (counts["banded"]["exchange bytes"] for counts in found.values())
    assert eight - four <= four - two
