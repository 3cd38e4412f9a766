"""The measurements that test_mpi_speed.py runs under mpiexec. Each prints one JSON value."""

import collections
import json
import statistics
import sys
import time
import warnings
from pathlib import Path

import numpy as np
from mpi4py import MPI

import ehlcore
import hot
from ehlcore._numerics.ranks import Ranks
from ehlcore._solvers.discrete import DiscreteContact
from matrices import dominant_band

WORLD = MPI.COMM_WORLD
warnings.filterwarnings("ignore", "the inlet is too short")


def point_contact(cells, comm):
    contact = ehlcore.PointContact.from_moes(20, 10)
    return ehlcore.solve(contact, cells=cells, domain=(-2.5, 2.5, -2.5, 2.5), threads=1, comm=comm)


def thermal_contact(cells, comm):
    ball, domain = hot.contact("point"), (-2.5, 2.5, -2.5, 2.5)
    return ehlcore.solve(ball, thermal=True, cells=cells, domain=domain, threads=1, comm=comm)


def banded_system(n):
    rng = np.random.default_rng(WORLD.rank)
    return (2, 2), dominant_band(rng, 2, 2, n), rng.normal(size=n)


def timed(call):
    """The slowest rank's time. One that has finished sleeps, as MPI's wait would spin."""
    WORLD.Barrier()
    start = MPI.Wtime()
    call()
    seconds, everyone = MPI.Wtime() - start, WORLD.Ibarrier()
    while not everyone.Test():
        time.sleep(0.001)
    return WORLD.allreduce(seconds, MPI.MAX)


def race(together, alone, rounds):
    """Median seconds on all ranks, on the first alone, and with each solving all of it at once."""
    calls = together, alone if WORLD.rank == 0 else list, alone
    times = [list(map(timed, calls)) for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def banded_times(n):
    part, whole = banded_system(n // WORLD.size), banded_system(n)
    return race(
        lambda: ehlcore.aqif_solve(*part, threads=1, comm=WORLD),
        lambda: ehlcore.aqif_solve(*whole, threads=1),
        rounds=21,
    )


def contact_times(cells):
    return race(lambda: point_contact(cells, WORLD), lambda: point_contact(cells, None), rounds=9)


def thermal_times(cells):
    return race(
        lambda: thermal_contact(cells, WORLD), lambda: thermal_contact(cells, None), rounds=3
    )


def peak_memory(cells):
    point_contact(cells, WORLD)
    kilobytes = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    return WORLD.allreduce(1024 * int(kilobytes), MPI.MAX)


def traffic(cells):
    """What the busiest rank sends in a banded solve, and in a GMRES step on the finest grid."""
    counts = collections.Counter()

    def count(name, size_of):
        method = getattr(Ranks, name)

        def counted(self, *arguments, **options):
            size = size_of(self, *arguments)
            counts.update({name: int(size > 0), f"{name} bytes": size})
            return method(self, *arguments, **options)

        setattr(Ranks, name, counted)

    count("exchange", lambda _, out, *__: out.nbytes)
    count("all_reduce", lambda _, values, *__: values.nbytes)
    count("all_to_all", lambda ranks, out, _: out[0].nbytes - 8 * out[1][ranks.rank])

    def busiest(sent, steps=1):
        everyone = WORLD.allgather(sent)
        return {
            key: round(max(one[key] for one in everyone) / steps, 1)
            for key in sorted(sum(everyone, sent))
        }

    ehlcore.aqif_solve(*banded_system(10**5), comm=WORLD)
    banded = busiest(counts)

    def start_grid(problem, contact, grid, *more):
        if grid.cells == (cells, cells):
            counts.clear()
        make_grid(problem, contact, grid, *more)

    make_grid, DiscreteContact.__init__ = DiscreteContact.__init__, start_grid
    found = {"banded": banded}
    for name, solve in (("contact", point_contact), ("thermal", thermal_contact)):
        s = solve(cells, WORLD)
        steps = sum(step.linear_iterations for step in s.history if step.cells == s.cells)
        found[name] = busiest(counts, steps)
    return found


if __name__ == "__main__":
    measurements = (banded_times, contact_times, thermal_times, peak_memory, traffic)
    result = {m.__name__: m for m in measurements}[sys.argv[1]](int(sys.argv[2]))
    if WORLD.rank == 0:
        print(json.dumps(result))
