import json
import subprocess
import sys

import pytest

import ehlcore
from launcher import run_on_ranks
from places import ROOT


@pytest.mark.parametrize("ranks", [8, 4, 3, 2, 1])
def test_results_and_errors_across_ranks(ranks, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    done = run_on_ranks(ranks, "-m", "mpi4py", ROOT / "tests/across_ranks.py")
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("passed") == 8 + (ranks == 2)


def test_the_command_prints_once():
    arguments = "solve point --M 20 --L 10 --cells 128 --domain -4.5 1.5 -3 3 --json"
    done = run_on_ranks(4, "-m", "ehlcore", *arguments.split())
    assert (done.returncode, done.stderr) == (0, "")
    contact = ehlcore.PointContact.from_moes(20, 10)
    serial = ehlcore.solve(contact, cells=128, domain=(-4.5, 1.5, -3, 3))
    assert json.loads(done.stdout)["Hm"] == pytest.approx(serial.Hm, rel=1e-6)
    assert run_on_ranks(2, "-m", "ehlcore", "info").stdout.count("2 rank(s)") == 1


@pytest.mark.parametrize(
    ("arguments", "status"),
    [("--M 1000 --L 1 --cells 32 --face-value mean", 1), ("--M -1 --L 1", 2), ("--M x", 2)],
)
def test_the_command_fails_once(arguments, status):
    done = run_on_ranks(3, "-m", "ehlcore", "solve", "point", *arguments.split())
    assert (done.returncode, done.stdout) == (status, "")
    assert done.stderr.count("error:") + done.stderr.count("not converged:") == 1


@pytest.mark.parametrize(
    "call",
    [
        "ehlcore.solve(ball, cells=3000, threads=1, comm=world)",
        "next(ehlcore.simulate(ball, duration=1, cells=3000, threads=1, comm=world))",
        "ehlcore.aqif_factor((9, 9), ab, threads=1, comm=world)",
    ],
)
def test_a_rank_without_memory_ends_them_all(call):
    script = f"""
import resource, numpy, ehlcore
from mpi4py import MPI
world, ball = MPI.COMM_WORLD, ehlcore.PointContact.from_moes(20, 10)
ab = numpy.ones((19, 10**6)) + 30 * numpy.eye(19)[9, :, None]
ehlcore.solve(ball, threads=1, comm=world)
if world.rank == 1:
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + 10**8, resource.RLIM_INFINITY))
{call}
"""
    done = run_on_ranks(2, "-c", script, timeout=120)
    assert done.returncode != 0
    assert "on rank 1, there is not enough memory" in done.stderr


def test_without_mpi_the_rest_works_and_asking_for_it_says_what_to_install():
    script = """
import sys
sys.modules["mpi4py"] = None
import ehlcore, ehlcore._cli
print(ehlcore.aqif_solve([[2]], [4]), ehlcore._cli.main(["info"]))
ehlcore.aqif_solve((0, 0), [[2]], [4], comm="world")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "MPI: not available" in done.stdout
    assert done.stdout.endswith("[2.] 0\n")
    assert 'pip install ".[mpi]"' in done.stderr.splitlines()[-1]
