import pytest

from launcher import run_on_ranks
from places import ROOT


@pytest.mark.parametrize("ranks", [2, 3])
def test_periodic_and_complex_systems_across_ranks(ranks, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    done = run_on_ranks(ranks, "-m", "mpi4py", ROOT / "tests/recast_on_ranks.py")
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("passed") == 3
