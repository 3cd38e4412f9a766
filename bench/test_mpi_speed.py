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
        done = run_on_ranks(ranks, "-m", "mpi4py", HERE / "on_ranks.py", name, size, timeout=900)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.mark.parametrize(
    ("name", "size"),
    [("banded_times", 4_000_000), ("contact_times", 1024), ("thermal_times", 1024)],
)
def test_two_ranks(name, size, measure, report, target):
    two, one, both = measure(2, name, size)
    report(f"{two:7.3f} s; two separate solves at once give {2 * one / both:.2f} x one's speed")
    target("speed over one rank", one / two, at_least=1.7)


def test_memory_of_a_rank(measure, report, target):
    shared, serial = measure(4, "peak_memory", 2048), measure(1, "peak_memory", 2048)
    report(f"{shared / 1e6:7.0f} MB on 4 ranks, {shared / serial:.0%} of {serial / 1e6:.0f} MB")
    target("share of one rank's memory", shared / serial, at_most=0.35)


def modelled_step_seconds(counts, cells, ranks):
    """A model, not a measurement: the counts for 512² cells on 16 ranks, scaled and priced."""
    node, call, latency, byte = 20e-9, 3e-6, 2e-6, 1e-10
    if ranks == 1:
        return node * cells**2
    depth, coarse_rows = math.log2(ranks), min(8 * ranks, 64)
    # Three half-sweeps of each divided level go up the tree and down again, as the rest do once.
    hops = (3 * math.log2(cells / 2 / coarse_rows) + 1) * 2 * depth + 2
    line_bytes = 2 * depth * 12 * cells + 2 * 4 * coarse_rows * cells
    transposed = (
        counts["all_to_all bytes"] * 16**2 / 15 * (cells / 512) ** 2 * (ranks - 1) / ranks**2
    )
    # The V-cycle is a third of a step, and the first rank does its coarse rows alone.
    undivided = node / 3 * 2 * coarse_rows * cells
    return (
        node * cells**2 / ranks
        + undivided
        + hops * (call + latency)
        + counts["all_reduce"] * (call + depth * latency)
        + counts["all_to_all"] * (call + (ranks - 1) * latency)
        + (line_bytes + transposed) * byte
    )


def test_traffic(measure, report):
    found = {ranks: measure(ranks, "traffic", 512) for ranks in (2, 4, 8, 16)}
    for ranks, counts in found.items():
        report(f"{ranks} ranks: {counts}")
    for cells, ranks in itertools.product((2048, 8192), (4, 16, 64, 256, 1024)):
        if cells >= 8 * ranks:
            one, many = (modelled_step_seconds(found[16]["contact"], cells, r) for r in (1, ranks))
            report(f"model: {cells}² cells on {ranks} ranks, {one / many:.0f} x one rank's speed")
    # Each doubling adds one level to the tree, where a gathered reduced system would double.
    two, four, eight, _ = (counts["banded"]["exchange bytes"] for counts in found.values())
    assert eight - four <= four - two
