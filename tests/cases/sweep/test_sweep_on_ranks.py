"""`mpiexec -n N ehlcore sweep`, as a user runs it."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from launcher import MPIEXEC, run_on_ranks

SHORT = "sweep line --L 10 --vary M 10 40 12"
LONG = "sweep line --L 10 --vary M 10 400 5000 --output out.csv"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows():
    if not Path("out.csv").exists():
        return []
    with Path("out.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def on_ranks(count, line, *start):
    return run_on_ranks(count, *(start or ("-m", "ehlcore")), *line.split(), timeout=120)


@contextmanager
def under_way(ranks):
    """A long sweep that has written rows from the first runs of all its ranks."""
    command = [MPIEXEC, "-n", str(ranks), sys.executable, "-m", "ehlcore", *LONG.split()]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as job:
        try:
            firsts = {str(8 * rank + 1) for rank in range(ranks)}
            while job.poll() is None and not firsts <= {row["row"] for row in rows()}:
                time.sleep(0.05)
            yield job
        finally:
            job.terminate()


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_table_is_the_serial_one(ranks, command):
    done = on_ranks(ranks, f"{SHORT} --output out.csv")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == Path("out.csv").read_text()
    assert Path("out.png").exists()
    assert done.stdout == command(f"{SHORT} {'--jobs 3' * (ranks > 1)}").out


def test_failed_points_are_marked_and_reported_once():
    Path("points.csv").write_text("M\n-1\n10\n20\n-2\n")
    done = on_ranks(2, "sweep line --L 10 --table points.csv --output out.csv --json")
    expected = ["failed", "ok", "ok", "failed"]
    assert [point["status"] for point in json.loads(done.stdout)["points"]] == expected
    assert [row["status"] for row in rows()] == expected
    assert (done.returncode, done.stderr.count("2 of 4 points failed")) == (1, 1)


def test_every_rank_solves_and_survives_a_fatal_point():
    Path("fatal.py").write_text("""
import os, sys
from ehlcore._cases.sweep import workers
from ehlcore._cli import main

solve = workers._solve_point
def solve_or_die(case, point, start, threads):
    if point.values["M"] == 30:
        os._exit(1)
    result, solution = solve(case, point, start, threads)
    return result._replace(message=f"{os.getppid()} {threads}"), solution
workers._solve_point = solve_or_die

if __name__ == "__main__":
    sys.exit(main())
""")
    done = on_ranks(2, "sweep line --L 10 --vary M 10 40 4 --jobs 3 --output out.csv", "fatal.py")
    assert done.returncode == 1
    first, second, fatal, last = (row["message"] for row in rows())
    assert first == second != last
    assert [message.split()[1] for message in (first, last)] == ["3", "3"]
    assert "its process died" in fatal


def test_a_bad_case_is_refused_once():
    Path("bad.toml").write_text('contact = "line"\nlaod = 5\n')
    done = on_ranks(3, "sweep bad.toml --vary load 1 2 3")
    assert (done.returncode, done.stdout, done.stderr.count("error:")) == (2, "", 1)
    assert [path.name for path in Path().iterdir()] == ["bad.toml"]


def test_ctrl_c_ends_every_rank_and_sorts_the_rows():
    with under_way(2) as job:
        job.send_signal(signal.SIGINT)
        _, errors = job.communicate(timeout=60)
    numbers = [int(row["row"]) for row in rows()]
    assert numbers == sorted(set(numbers))
    assert job.returncode == 130
    assert errors == f"ehlcore: interrupted: {len(numbers)} finished rows are in out.csv\n"


def test_a_killed_job_keeps_its_rows():
    with under_way(2) as job:
        finished = rows()[:-1]  # the last may be half written
        job.kill()
        job.communicate(timeout=60)
    kept = rows()
    assert 0 < len(finished) < len(kept) < 5000
    assert kept[: len(finished)] == finished
    assert all(row["status"] == "ok" and float(row["Hm"]) > 0 for row in kept)


def test_without_mpi4py_nothing_is_solved():
    script = "import sys; sys.modules['mpi4py'] = None; import ehlcore.__main__"
    done = on_ranks(2, SHORT, "-c", script)
    assert (done.returncode, done.stdout, list(Path().iterdir())) == (2, "", [])
    assert "needs mpi4py" in done.stderr


def test_processes_that_mpi_does_not_join_are_refused():
    """Another MPI's mpiexec sets its own variables, which this one does not read."""
    other = "PMI_SIZE" if "Open MPI" in _vendor() else "OMPI_COMM_WORLD_SIZE"
    command = [sys.executable, "-m", "ehlcore", *SHORT.split()]
    done = subprocess.run(command, env=os.environ | {other: "2"}, capture_output=True, text=True)
    assert (done.returncode, list(Path().iterdir())) == (2, [])
    assert "each is alone" in done.stderr


def _vendor():
    return subprocess.check_output([MPIEXEC, "--version"], text=True)
