"""Checks that test_mpi.py runs under mpiexec. Every rank makes the same whole problem."""

import itertools
import os
import signal
import sys
import threading
import warnings

import numpy as np
import pytest
import scipy.linalg
from mpi4py import MPI
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose

import ehlcore
import steel
from ehlcore._effects.catalogue import EFFECTS
from ehlcore._numerics.ranks import in_step, ranks_of
from matrices import (
    backward_error,
    dominant_band,
    obstacle_problem,
    scaled_band,
    to_band,
    to_sparse,
    toeplitz_band,
)
from obstacles import assert_solves, band_of, membranes
from summits import Summits

WORLD = MPI.COMM_WORLD
IS_LAST = WORLD.rank == WORLD.size - 1
rng = np.random.default_rng(7)


def share(n, comm=WORLD, even=False):
    """This rank's rows. Unless even, some ranks get few or none."""
    weights = np.ones(comm.size) if even else rng.choice([1e-9, 0.01, 1, 3], comm.size)
    cuts = np.round(np.cumsum([0, *weights]) / weights.sum() * n).astype(int)
    return slice(cuts[comm.rank], cuts[comm.rank + 1])


def whole(part):
    return np.concatenate(WORLD.allgather(part))


def linear_systems():
    for (l, u), n in itertools.product(
        [(0, 0), (1, 1), (2, 2), (3, 0), (1, 5), (14, 13)], [0, 1, 7, 90, 1500]
    ):
        ab, b, own = dominant_band(rng, l, u, n), rng.normal(size=(n, 2)), share(n)
        expected = ehlcore.aqif_solve((l, u), ab, b)[own]
        x = ehlcore.aqif_solve((l, u), ab[:, own], b[own], comm=WORLD, partitions=n % 4 or None)
        assert_allclose(x, expected, rtol=0, atol=1e-13)
        factors = ehlcore.aqif_factor((l, u), ab[:, own], comm=WORLD, reduced="cholesky")
        assert_allclose(factors.solve(b[own, 1]), expected[:, 1], rtol=0, atol=1e-13)

    # A subgroup in reverse order, and a stack of large systems.
    group = WORLD.Split(WORLD.rank % 2, -WORLD.rank)
    ab, b, own = (
        dominant_band(rng, 2, 2, 200_001),
        rng.normal(size=200_001),
        share(200_001, group, even=True),
    )
    x = ehlcore.aqif_solve((2, 2), [ab[:, own], 2 * ab[:, own]], b[own], comm=group, threads=2)
    assert_allclose(
        x * [[1], [2]], [scipy.linalg.solve_banded((2, 2), ab, b)[own]] * 2, rtol=0, atol=1e-13
    )
    group.Free()


def unsafe_systems():
    for trial in range(12):
        n, l, u = 400, 1 + trial % 3, 1 + trial % 3 + trial % 2
        ab, b, own = rng.normal(size=(l + u + 1, n)), rng.normal(size=n), share(n, even=trial < 6)
        ab[u, :: 1 + trial % 4] *= [0, 1e-20, 1e-7][trial % 3]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ehlcore.AccuracyWarning)
            x = whole(ehlcore.aqif_solve((l, u), ab[:, own], b[own], comm=WORLD))
        assert backward_error(to_sparse(l, u, ab), x, b) < 1e-13


def scaled_and_singular_systems():
    for trial in range(6):
        n, own = 300, share(300, even=trial < 4)
        ab, b = rng.normal(size=(6, n)), rng.normal(size=n)
        rows, columns = 2.0 ** rng.integers(-100, 101, (2, n))
        scaled = scaled_band(3, 2, ab, rows, columns)[:, own]
        x = whole(ehlcore.aqif_solve((3, 2), scaled, (rows * b)[own], comm=WORLD)) * columns
        assert backward_error(to_sparse(3, 2, ab), x, b) < 1e-13

    # Only rotations can solve Wilkinson's matrix. Here it lies across the middle of a longer one.
    dense, own = np.eye(2600), share(2600, even=True)
    dense[1260:1330, 1260:1330] -= np.tri(70, k=-1)
    dense[1260:1330, 1329] = 1
    planted = rng.normal(size=2600)
    x = ehlcore.aqif_solve(
        (69, 69), to_band(69, 69, dense)[:, own], (dense @ planted)[own], comm=WORLD
    )
    assert_allclose(x, planted[own], atol=1e-12)

    ab, b, own = (
        toeplitz_band([-1, 2, -1], n),
        np.sin(np.linspace(0, 20, n)) - 0.1,
        share(n, even=True),
    )
    scaled = scaled_band(1, 1, ab, rows, columns)[:, own]
    x = ehlcore.paqif_solve((1, 1), scaled, (rows * b)[own], comm=WORLD).x
    assert_allclose(whole(x) * columns, ehlcore.paqif_solve((1, 1), ab, b).x, atol=1e-8)
    ab[1, [0, -1]], b = 1, np.eye(n)[0] - np.eye(n)[-1]
    x = ehlcore.paqif_solve((1, 1), ab[:, own], b[own], comm=WORLD).x
    assert_allclose(np.diff(whole(x)), -1, rtol=1e-8)


def a_long_stack():
    """Its systems are so short that only one rank takes part in each."""
    ab, b, own = dominant_band(rng, 1, 1, 8), rng.normal(size=8), share(8, even=True)
    factors = ehlcore.aqif_factor((1, 1), np.tile(ab[:, own], (2100, 1, 1)), comm=WORLD)
    assert_allclose(factors.solve(b[own])[-1], ehlcore.aqif_solve((1, 1), ab, b)[own], atol=1e-14)


def complementarity():
    for n, even in ((10, False), (3000, False), (20_001, True)):
        (ab, b, _), own = obstacle_problem(n), share(n, even=even)
        serial = ehlcore.paqif_solve((1, 1), ab, b, partitions=1)  # not the direct method
        r = ehlcore.paqif_solve((1, 1), ab[:, own], b[own], comm=WORLD)
        assert_allclose(r.x, serial.x[own], rtol=0, atol=1e-10)
        assert np.array_equal(r.active, serial.active[own])
        assert r.iterations <= serial.iterations + 2
        assert ehlcore.paqif_solve((1, 1), ab[:, own], b[own], x0=r.x, comm=WORLD).iterations == 1

    for name, (A, b, lower, upper) in membranes(40, 25).items():
        (l_and_u, ab), own = band_of(A), share(len(b), even=True)
        low, high = (np.broadcast_to(bound, b.shape)[own] for bound in (lower, upper))
        r = ehlcore.paqif_solve(l_and_u, ab[:, own], b[own], lower=low, upper=high, comm=WORLD)
        assert_solves(A, b, whole(r.x), lower, upper)
        assert r.iterations <= 2, name

    # A beam needs the interior-point start.
    n, own = 300, share(300, even=True)
    ab, lower = toeplitz_band([1, -4, 6, -4, 1], n), -1e6 + 1e5 * np.sin(np.arange(n) / 40)
    serial = ehlcore.paqif_solve((2, 2), ab, -np.ones(n), lower=lower)
    r = ehlcore.paqif_solve((2, 2), ab[:, own], -np.ones(n)[own], lower=lower[own], comm=WORLD)
    assert_allclose(r.x, serial.x[own], rtol=1e-7)

    # With one partition to a rank, the seven steps are the paper's.
    n = 40 * WORLD.size
    ab, b, own = dominant_band(rng, 2, 2, n), rng.normal(size=n), share(n, even=True)
    serial = ehlcore.paqif_solve((2, 2), ab, b, method="single_pass", partitions=WORLD.size)
    r = ehlcore.paqif_solve(
        (2, 2), ab[:, own], b[own], method="single_pass", partitions=1, comm=WORLD
    )
    assert_allclose(r.x, serial.x[own], rtol=0, atol=1e-14)
    assert r.residual == pytest.approx(serial.residual)


def errors_on_one_rank():
    for n in (3, 50) if WORLD.rank % 2 else (50, 50):
        ab, b = toeplitz_band([-1, 3, -1], n), np.ones(n)
        spoilt = np.where(IS_LAST, np.nan, b)
        for solve in (ehlcore.aqif_solve, ehlcore.paqif_solve):
            with pytest.raises(ValueError, match="of b is nan"):
                solve((1, 1), ab, spoilt, comm=WORLD)
            with pytest.raises(ValueError, match=r"matrix entry .* is nan"):
                solve((1, 1), ab * spoilt, b, comm=WORLD)
            with pytest.raises(TypeError, match="b must hold real"):
                solve((1, 1), ab, b.astype(str) if IS_LAST else b, comm=WORLD)
            with pytest.raises(ValueError, match="b must have the shape"):
                solve((1, 1), ab, b[int(IS_LAST) :], comm=WORLD)
        with pytest.raises(LinAlgError):
            ehlcore.aqif_solve((1, 1), ab * (not IS_LAST), b, comm=WORLD)
        with pytest.raises(LinAlgError):
            ehlcore.aqif_factor((1, 1), ab * (not IS_LAST), comm=WORLD)
        with pytest.raises(ValueError, match="must enclose a finite value"):
            ehlcore.paqif_solve((1, 1), ab, b, upper=-1 if IS_LAST else 1, comm=WORLD)

    # Singular only as a whole: each rank's own block is regular.
    ab = toeplitz_band([-3, 6, -3], 50)
    ab[1, 0] -= 3 * (WORLD.rank == 0)
    ab[1, -1] -= 3 * IS_LAST
    with pytest.raises(LinAlgError):
        ehlcore.aqif_solve((1, 1), ab, np.zeros(50), comm=WORLD)
    with pytest.raises(ehlcore.ConvergenceError):
        ehlcore.paqif_solve((0, 0), np.full((1, 9), -1 if IS_LAST else 1), np.ones(9), comm=WORLD)

    ball = ehlcore.PointContact.from_moes(1000, 1)
    with pytest.raises(ValueError, match="cells must be at least"):
        ehlcore.solve(ball, cells=2 if IS_LAST else 64, comm=WORLD)
    with pytest.raises(ehlcore.ConvergenceError, match="cannot resolve"):
        ehlcore.solve(ball, cells=(64, 16), domain=(-9, 9, -9, 9), comm=WORLD)
    if WORLD.size > 1:
        with pytest.raises(ValueError, match="ranks must agree"):
            ehlcore.aqif_solve((2, 0) if IS_LAST else (1, 1), ab, np.zeros(50), comm=WORLD)
        with pytest.raises(ValueError, match="ranks must agree"):
            ehlcore.solve(ball, cells=64 + IS_LAST, comm=WORLD)
        with pytest.raises(ValueError, match="'newton' on several ranks"):
            ehlcore.solve(ball, method="Lhs1", comm=WORLD)
        with pytest.raises(ValueError, match="ranks must agree"):
            ehlcore.simulate(ball, duration=1 + IS_LAST, comm=WORLD)
    # No survey looks at this strip, which only the last rank holds.
    spoilt = ehlcore.Profile(lambda x, y: np.where((abs(x - 1.25) < 1e-9) & (y == 0), np.nan, 0))
    with pytest.raises(ValueError, match="one finite height"):
        ehlcore.solve(
            ehlcore.PointContact.from_moes(20, 10, profiles=(spoilt, None)),
            cells=(72, 20),
            domain=(-3, 1.5, -2, 2),
            comm=WORLD,
        )


def contacts():
    ball = ehlcore.PointContact.from_moes(20, 10)
    rough_start = ehlcore.solve(ehlcore.PointContact.from_moes(50, 1), threads=1)
    for contact, settings in (
        (ball, {"cells": 128, "domain": (-4.5, 1.5, -3, 3)}),
        (
            steel.ball(slide_roll=0.01),
            {"cells": (101, 91), "domain": (-2.5, 1.5, -2, 2.2), "limiter": None},
        ),
        (ehlcore.LineContact.from_moes(20, 10), {}),
        (ehlcore.PointContact.from_moes(60, 1, ry_over_rx=2), {"start": rough_start}),
    ):
        serial = ehlcore.solve(contact, threads=1, **settings)
        part = ehlcore.solve(contact, comm=WORLD, **settings)
        if serial.Y is not None:
            assert part.P.shape[1] == part.X.size <= serial.X.size / WORLD.size + 3
        s = part.gather()
        assert np.array_equal(s.X, serial.X)
        assert_allclose(s.P, serial.P, rtol=0, atol=5e-6)
        assert_allclose(s.H, serial.H, rtol=2e-6)
        assert (part.Hc, part.Hm) == pytest.approx((serial.Hc, serial.Hm), rel=1e-6)
        assert repr(part) == repr(serial)
        if serial.power_loss is not None:
            assert part.power_loss == pytest.approx(serial.power_loss, rel=1e-4)
            assert_allclose(s.shear_stress, serial.shear_stress, atol=1e-4 * s.shear_stress.max())
        found, expected = (sum(step.linear_iterations for step in r.history) for r in (s, serial))
        assert found == pytest.approx(expected, rel=0.2)


def a_new_effect():
    """It knows nothing of ranks."""
    EFFECTS.append(Summits)
    ball, grid = steel.ball(roughness=6e-8), {"cells": 72, "domain": (-4.5, 1.5, -3, 3)}
    serial, part = (ehlcore.solve(ball, comm=comm, **grid) for comm in (None, WORLD))
    assert part.summit_load == pytest.approx(serial.summit_load, rel=1e-6)
    assert_allclose(part.gather().summit_P, serial.summit_P, atol=1e-6)
    EFFECTS.remove(Summits)


class InterruptsWhenRead(int):
    """A number that brings Ctrl-C to one rank while the input is being checked."""

    def __int__(self):
        if IS_LAST:
            signal.raise_signal(signal.SIGINT)
        return 1


def threads_and_interrupts():
    before = len(os.listdir("/proc/self/task"))  # noqa: PTH208
    ehlcore.aqif_solve((0, 0), np.ones((1, 10**6)), np.ones(10**6), comm=WORLD)
    started = len(os.listdir("/proc/self/task")) - before  # noqa: PTH208
    assert 1 + started <= max(len(os.sched_getaffinity(0)) // WORLD.size, 1)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    solve, ball = ehlcore.solve, ehlcore.PointContact.from_moes(1000, 10)
    with pytest.raises(KeyboardInterrupt):
        solve(ball, threads=InterruptsWhenRead(1), comm=WORLD)
    for banded in (ehlcore.aqif_solve, ehlcore.paqif_solve):
        with pytest.raises(KeyboardInterrupt):
            banded((0, 0), [[1]], [1], threads=InterruptsWhenRead(1), comm=WORLD)
    if IS_LAST:
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        solve(ball, cells=2048, comm=WORLD)
    if IS_LAST:
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt), in_step(ranks_of(WORLD)):
        list(ehlcore.simulate(steel.roller(), duration=1, steps=10**5, comm=WORLD))


if __name__ == "__main__":
    warnings.simplefilter("error")
    warnings.filterwarnings("ignore", "the inlet is too short|a grid of (101|72)")
    for check in (
        threads_and_interrupts,
        linear_systems,
        unsafe_systems,
        scaled_and_singular_systems,
        *[a_long_stack] * (WORLD.size == 2),
        complementarity,
        errors_on_one_rank,
        contacts,
        a_new_effect,
    ):
        if check.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            check()
            if WORLD.rank == 0:
                print(check.__name__, "passed", flush=True)
