"""Shares a sweep's points among MPI ranks.

The first rank hands out runs of points through mpi4py.futures, and takes runs itself. Each rank
solves in a process of its own, so it stays free to answer, and survives a point that is fatal.
"""

import time
from collections import deque
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from typing import Any

from ..._numerics.ranks import ranks_of
from ..._support.interrupts import check_interrupt
from ..description import Description
from .points import Point
from .results import Result
from .workers import Solver, Worker, runs_of

# MPI's own waits spin, which would take the core from the solver.
_PAUSE_SECONDS = 0.002


class _Rank:
    """What a rank keeps between its tasks."""

    def __init__(self, comm: Any, threads: int) -> None:
        self.comm = comm
        """Carries each row as it is finished, since a future only tells of its whole run."""
        self.end: Any = comm.Ibarrier() if comm.Get_rank() > 0 else None
        """The first rank enters this barrier when it wants no more rows."""
        self._threads = threads or None
        self._worker: Worker | None = None

    def worker(self, case: Description, threads: int | None) -> Worker:
        self._worker = self._worker or Worker(case, threads or self._threads)
        return self._worker

    def finish(self) -> None:
        if self._worker is not None:
            self._worker.stop()
        self.end = self.comm.Ibarrier() if self.end is None else self.end
        _wait_for(self.end)
        self.comm.Free()


_this_rank: _Rank


@contextmanager
def sharing(world: Any) -> Iterator[Solver | None]:
    """Collective. The first rank gets what solves the points. The others serve it until it has
    left the block, and then get None. Ctrl-C must be postponed meanwhile."""
    global _this_rank
    from mpi4py import MPI
    from mpi4py.futures import MPICommExecutor

    ranks = ranks_of(world)
    if ranks is None:
        raise ValueError(
            "mpiexec started several processes, but each is alone in its MPI, and would do the "
            "whole sweep: use the mpiexec of the MPI that mpi4py loads"
        )
    if MPI.Query_thread() < MPI.THREAD_MULTIPLE:
        raise ValueError("a sweep across ranks needs an MPI that provides MPI_THREAD_MULTIPLE")
    _this_rank = _Rank(world.Dup(), ranks.threads(0))
    try:
        with MPICommExecutor(world) as executor:
            yield None if executor is None else partial(_solve_points, executor)
    finally:
        _this_rank.finish()


def _solve_points(
    executor: Any, case: Description, points: Sequence[Point], threads: int | None
) -> Generator[tuple[int, Result], None, None]:
    """On the first rank. Each point's index and result, as they finish."""
    rank, size = _this_rank, _this_rank.comm.Get_size()
    runs = runs_of(len(points), size, shortest=1 if len(points) <= size else 2)
    worker = rank.worker(case, threads)
    sent: set[Future[None]] = set()
    try:
        while runs or sent or worker.run:
            check_interrupt()
            if runs and not worker.run:
                worker.begin(runs.popleft(), points)
            while runs and len(sent) < size - 1:
                run = {index: points[index] for index in runs.popleft()}
                sent.add(executor.submit(_solve_run, case, run, threads))
            yield from _arrived_rows()
            for future in [future for future in sent if future.done()]:
                sent.remove(future)
                future.result()
            if not worker.run:
                time.sleep(_PAUSE_SECONDS)
            elif worker.pipe.poll(_PAUSE_SECONDS):
                yield worker.collect(points)
    finally:
        rank.end = rank.comm.Ibarrier()
        while not all(future.done() for future in sent):
            rank.end.Test()
            deque(_arrived_rows(), maxlen=0)  # or their senders would wait for ever
            time.sleep(_PAUSE_SECONDS)


def _arrived_rows() -> Iterator[tuple[int, Result]]:
    while (message := _this_rank.comm.improbe()) is not None:
        yield message.recv()


def _solve_run(case: Description, points: Mapping[int, Point], threads: int | None) -> None:
    """The task of the other ranks. It ends only once the first rank has all its rows."""
    rank, worker = _this_rank, _this_rank.worker(case, threads)
    if not worker.run:  # or it was broken off, and the sweep is about to end
        worker.begin(deque(points), points)
    while worker.run and not rank.end.Test():
        check_interrupt()
        if worker.pipe.poll(_PAUSE_SECONDS):
            _wait_for(rank.comm.issend(worker.collect(points), 0))


def _wait_for(request: Any) -> None:
    while not request.Test():
        time.sleep(_PAUSE_SECONDS)
