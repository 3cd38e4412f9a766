"""What the banded solvers have in common: reading their arguments, and their warning."""

import sys
import warnings
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ... import _core
from ..._support import checks
from ..._support.errors import AccuracyWarning
from ..ranks import Ranks
from .arrays import Bands, Numbers, Reader, number_array, read_bands

_CoreOptions: TypeAlias = tuple[int, int, bool, _core.Communicator | None]
_Layout = TypeVar("_Layout")


def prepared_together(
    ranks: Ranks | None, prepare: Callable[[], tuple[_Layout, tuple[Any, ...]]]
) -> tuple[_Layout, tuple[Any, ...]]:
    """`prepare` gives what is needed to shape the result, and the arguments for `recast`."""
    if ranks is None:
        return prepare()
    return ranks.together(prepare, lambda prepared: _outline(prepared[1]))


def _outline(arguments: tuple[Any, ...]) -> str:
    """What the ranks must agree on before any of them sends columns to another."""
    words = [
        f"{'complex ' * (item.dtype.kind == 'c')}({len(item)}, {item.shape[1]}, n)"
        for item in arguments[:5]
        if isinstance(item, np.ndarray)
    ]
    outline = "arrays of shape " + " and ".join(words)
    if arguments[0] is True:
        outline += f" for a periodic band of (l, u) = {arguments[1:3]}"
    return outline


def read_matrix(
    first: object, ab: object, ranks: Ranks | None, periodic: object, read: Reader = number_array
) -> Bands:
    if ranks is not None and ab is None:
        raise TypeError(
            "with comm, the matrix must be given as (l, u) and this rank's columns of ab"
        )
    return read_bands(first, ab, periodic is not False and checks.flag("periodic", periodic), read)


def read_system(
    first: object,
    second: object,
    third: object,
    ranks: Ranks | None,
    periodic: object,
    read: Reader = number_array,
) -> tuple[Bands, Numbers]:
    if second is None or third is None:
        second, third = None, second if third is None else third
        if third is None:
            raise TypeError("b is missing: pass ((l, u), ab, b) or (A, b)")
    return read_matrix(first, second, ranks, periodic, read), read("b", third)


def core_options(
    partitions: object, threads: object, reduced: str, ranks: Ranks | None
) -> _CoreOptions:
    count = (
        0 if partitions is None else min(checks.integer("partitions", partitions, 1), sys.maxsize)
    )
    cholesky = checks.choice("reduced", reduced, ("lu", "cholesky")) == "cholesky"
    most_threads = checks.thread_count(threads)
    if ranks is None:
        return count, most_threads, cholesky, None
    return count, ranks.threads(most_threads), cholesky, ranks.for_core()


def warn_ill_conditioned() -> None:
    warnings.warn(
        "the matrix has a very large condition number: x has a small residual, but may have "
        "fewer than three correct digits",
        AccuracyWarning,
        stacklevel=3,
    )
