"""The ranks of an MPI communicator, as the core and the solvers use them."""

import functools
import itertools
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._support.checks import Floats
from .._support.cores import usable_cores
from .._support.errors import memory_message
from .._support.interrupts import is_interrupted, postponed_interrupts

_Result = TypeVar("_Result")
_LAUNCHER_SIZES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")
_OUT_OF_MEMORY_STATUS = 2
_YIELDS_BEFORE_A_NAP, _NAP_SECONDS = 2, 1e-5


def _mpi() -> Any:
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise ImportError(
            "running across ranks needs mpi4py and an MPI runtime: from ehlcore's source, "
            'pip install ".[mpi]", and use either the system\'s MPI or pip install mpich'
        ) from error
    return MPI


class Machine(NamedTuple):
    """The computer that a rank runs on."""

    ranks: int
    cores_per_rank: int
    crowded: bool
    """Whether it, or any other of the job's, has more ranks than cores."""


class Ranks:
    """Several ranks, on a communicator of their own. The core calls the first four methods."""

    _hears_interrupts = True

    def __init__(self, comm: Any, machine: Machine, reverse: "Ranks | None" = None) -> None:
        self._mpi = _mpi()
        self.comm = comm
        self.rank: int = comm.Get_rank()
        self.size: int = comm.Get_size()
        self.machine = machine
        self.is_reversed = reverse is not None
        self._reverse = reverse
        self._subgroups: dict[tuple[bool, ...], Ranks | None] = {}

    def exchange(self, out: memoryview, to: int, into: memoryview, source: int) -> None:
        if self.machine.crowded:
            requests = [self.comm.Irecv(into, source)] if source >= 0 else []
            self._wait(requests + ([self.comm.Isend(out, to)] if to >= 0 else []))
        elif source < 0:
            self.comm.Send(out, to)
        elif to < 0:
            self.comm.Recv(into, source)
        else:
            self.comm.Sendrecv(out, to, 0, into, source)

    def all_reduce(self, values: Any, largest: bool) -> None:
        numbers = np.frombuffer(values)
        # A pending Ctrl-C travels along, so that every rank raises it at the same point.
        message = np.empty(numbers.size + 1)
        message[:-1], message[-1] = numbers, is_interrupted() and self._hears_interrupts
        operation = self._mpi.MAX if largest else self._mpi.SUM
        self._collective("Allreduce", self._mpi.IN_PLACE, message, operation)
        if message[-1]:
            raise KeyboardInterrupt
        numbers[:] = message[:-1]

    def all_to_all(
        self, out: tuple[memoryview, list[int]], into: tuple[memoryview, list[int]]
    ) -> None:
        self._collective("Alltoallv", [*out, self._mpi.DOUBLE], [*into, self._mpi.DOUBLE])

    def subgroup(self, is_member: bool) -> "Ranks | None":
        """Each is made once, since MPI has only a few thousand communicators."""
        members = tuple(self.comm.allgather(is_member))
        if members not in self._subgroups:
            comm = self.comm.Split(0 if is_member else self._mpi.UNDEFINED)
            self._subgroups[members] = _Subgroup(comm, self.machine) if is_member else None
        return self._subgroups[members]

    def reversed(self) -> "Ranks":
        """The same ranks, numbered from the other end. The first call is collective."""
        if self._reverse is None:
            self._reverse = Ranks(self.comm.Split(0, -self.rank), self.machine, self)
        return self._reverse

    def free(self) -> None:
        for made in (*self._subgroups.values(), None if self.is_reversed else self._reverse):
            if made is not None:
                made.free()
        self.comm.Free()

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """A copy of whatever holds them stands alone: they mean nothing in another process."""
        return type(None), ()

    def _collective(self, name: str, *arguments: object) -> None:
        if self.machine.crowded:
            self._wait([getattr(self.comm, "I" + name.lower())(*arguments)])
        else:
            getattr(self.comm, name)(*arguments)

    def _wait(self, requests: list[Any]) -> None:
        # MPI waits by spinning, which with more ranks than cores costs a time slice a message.
        # Yielding is not enough if the scheduler keeps each rank in a group of its own.
        for tries in itertools.count():
            if self._mpi.Request.Testall(requests):
                return
            if tries < _YIELDS_BEFORE_A_NAP:
                os.sched_yield()
            else:
                time.sleep(_NAP_SECONDS)

    def for_core(self) -> _core.Communicator:
        return _core.Communicator(self)

    def threads(self, asked: int) -> int:
        """By default, the ranks on one machine share its cores."""
        return asked or (0 if "OMP_NUM_THREADS" in os.environ else self.machine.cores_per_rank)

    def largest(self, values: Sequence[float]) -> list[float]:
        array = np.nan_to_num(values, nan=np.inf, posinf=np.inf, neginf=-np.inf)
        self.all_reduce(array, largest=True)
        return list(map(float, array))

    def added(self, values: ArrayLike) -> Floats:
        array = np.array(values, dtype=float)
        self.all_reduce(array, largest=False)
        return array

    def together(
        self, prepare: Callable[[], _Result], summary: Callable[[_Result], object]
    ) -> _Result:
        """Runs a step that does not communicate. If it fails on any rank, or the summaries of its
        results differ, every rank raises."""
        import re
        import zlib

        failure = None
        try:
            result = prepare()
            # A user's function lies at another address on each rank.
            found = re.sub(" at 0x[0-9a-f]+", "", repr(summary(result)))
        except MemoryError:
            raise
        except Exception as error:
            failure, found = error, ""
        digest = float(zlib.crc32(found.encode()))
        failed, highest, lowest = self.largest([failure is not None, digest, -digest])
        if not failed and highest == -lowest:
            return result
        kind = TypeError if isinstance(failure, TypeError) else ValueError
        reports = self.comm.allgather((failure and kind, str(failure or found)))
        for rank, (raised, text) in enumerate(reports):
            if raised:
                raise raised(f"on rank {rank}, {text}") from failure
        other = next(rank for rank, report in enumerate(reports) if report != reports[0])
        raise ValueError(
            f"the ranks must agree, but rank 0 has {reports[0][1]} "
            f"and rank {other} has {reports[other][1]}"
        )


class _Subgroup(Ranks):
    # The ranks outside the group would not hear of one.
    _hears_interrupts = False


def ranks_of(comm: object) -> Ranks | None:
    """None for a serial call. The first call with a communicator is collective."""
    if comm is None:
        return None
    MPI = _mpi()
    if not isinstance(comm, MPI.Intracomm) or comm == MPI.COMM_NULL:
        raise TypeError(f"comm must be an mpi4py intracommunicator or None, not {comm!r}")
    if comm.Get_size() == 1:
        return None
    ranks: Ranks | None = comm.Get_attr(_cache_key())
    if ranks is None:
        # A duplicate keeps these messages apart from the caller's.
        ranks = Ranks(comm.Dup(), _survey_machine(comm))
        comm.Set_attr(_cache_key(), ranks)
    return ranks


def _survey_machine(comm: Any) -> Machine:
    here = comm.Split_type(_mpi().COMM_TYPE_SHARED)
    own = usable_cores()
    cores_of_each = here.allgather(own)
    here.Free()
    share = len(own) // sum(bool(own & other) for other in cores_of_each)
    return Machine(len(cores_of_each), max(share, 1), crowded=comm.allreduce(share == 0) > 0)


@functools.cache
def _cache_key() -> int:
    key: int = _mpi().Comm.Create_keyval(delete_fn=lambda _comm, _key, ranks: ranks.free())
    return key


def library_name() -> str:
    name, version = _mpi().get_vendor()
    return f"{name} {'.'.join(map(str, version))}"


def launched_world() -> Any:
    """COMM_WORLD if mpiexec started several copies of this process, else None."""
    several = any(os.environ.get(name, "1") != "1" for name in _LAUNCHER_SIZES)
    return _mpi().COMM_WORLD if several else None


@contextmanager
def in_step(ranks: Ranks | None) -> Iterator[None]:
    """Keeps a rank from leaving alone, which would hang the rest. Ctrl-C waits for the next
    reduction. A rank without memory cannot get there, so it ends the whole job."""
    if ranks is None:
        yield
        return
    try:
        with postponed_interrupts():
            yield
    except MemoryError as error:
        message = f"ehlcore: error: on rank {ranks.rank}, {memory_message(error)}"
        # The command silences all ranks but the first.
        print(f"{message}. All ranks are ended.", file=sys.__stderr__, flush=True)
        ranks.comm.Abort(_OUT_OF_MEMORY_STATUS)
        raise
