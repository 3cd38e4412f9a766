"""Solves operating points in processes of their own, so that one that dies loses no other."""

import multiprocessing
import signal
import warnings
from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import TypeAlias

from ..._drivers.solution import Solution
from ..._support.cores import unbound, usable_cores
from ..._support.errors import ConvergenceError, memory_message
from ..answers import scalars_of
from ..description import Description
from .points import Point
from .results import Result

# Neighbouring points go to one worker, each starting from the one before.
_LONGEST_RUN = 8

Solver: TypeAlias = Callable[
    [Description, Sequence[Point], int | None], Generator[tuple[int, Result], None, None]
]
_Points: TypeAlias = Sequence[Point] | Mapping[int, Point]


def runs_of(count: int, workers: int, shortest: int = 2) -> deque[deque[int]]:
    length = min(max(count // (3 * workers), shortest), _LONGEST_RUN)
    indices = range(count)
    return deque(deque(indices[start : start + length]) for start in indices[::length])


def solve_points(
    case: Description, points: Sequence[Point], cores: int | None
) -> Generator[tuple[int, Result], None, None]:
    """Each point's index and result, as they finish."""
    cores = cores or len(usable_cores())
    runs = runs_of(len(points), cores)
    threads = max(cores // len(runs), 1)
    workers = [Worker(case, threads) for _ in range(min(cores, len(runs)))]
    try:
        while True:
            for worker in workers:
                if not worker.run and runs:
                    worker.begin(runs.popleft(), points)
            busy = {worker.pipe: worker for worker in workers if worker.run}
            if not busy:
                return
            ready = wait(list(busy))
            for pipe, worker in busy.items():
                if pipe in ready:
                    yield worker.collect(points)
    finally:
        for worker in workers:
            worker.stop()


class Worker:
    def __init__(self, case: Description, threads: int | None) -> None:
        self._setup = case, threads
        self.run: deque[int] = deque()
        """The points that it has yet to finish."""
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, *self._setup), daemon=True)
        # Ctrl-C reaches every process on the terminal, and is the parent's to handle.
        resource_tracker.ensure_running()  # which would lift the mask
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            with unbound():
                self._process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        far_end.close()

    def begin(self, run: deque[int], points: _Points) -> None:
        self.run = run
        self._send(points[run[0]], is_warm=False)

    def collect(self, points: _Points) -> tuple[int, Result]:
        try:
            result = self.pipe.recv()
        except (EOFError, OSError):
            result = Result({}, "its process died, perhaps for lack of memory")
            self.stop()
            self._start()
        index = self.run.popleft()
        if self.run:
            self._send(points[self.run[0]], is_warm=True)
        return index, result

    def _send(self, point: Point, is_warm: bool) -> None:
        with suppress(OSError):  # `collect` will find that it has died
            self.pipe.send((point, is_warm))

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection, case: Description, threads: int | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    last: Solution | None = None
    with suppress(EOFError, OSError):
        while True:
            point, is_warm = pipe.recv()
            result, last = _solve_point(case, point, last if is_warm else None, threads)
            pipe.send(result)


def _solve_point(
    case: Description, point: Point, start: Solution | None, threads: int | None
) -> tuple[Result, Solution | None]:
    with warnings.catch_warnings(record=True, action="always") as doubts:
        try:
            own, warm = point.applied_to(case), {} if start is None else {"start": start}
            solution = own.solve(**warm, threads=threads, progress=False)
            values = scalars_of(solution, own.stress_of(solution), "slide_roll" in point.values)
        except MemoryError as error:
            return Result({}, memory_message(error)), start
        except (ValueError, TypeError, ConvergenceError) as error:
            return Result({}, str(error)), start
    message = " ".join(str(doubt.message) for doubt in doubts or [])
    return Result(values, message), solution if isinstance(solution, Solution) else None
