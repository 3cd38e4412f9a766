"""The cores that this process may use."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from .. import _core

_BINDING = ("OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY")


def usable_cores() -> set[int]:
    """If OpenMP binds its threads, it has narrowed the first one's affinity to a single place."""
    if not hasattr(os, "sched_getaffinity"):
        return set(range(os.cpu_count() or 1))
    return set(_core.cores_of_places()) or os.sched_getaffinity(0)


@contextmanager
def unbound() -> Iterator[None]:
    """Processes that are started meanwhile do not all bind themselves to the same core."""
    if not hasattr(os, "sched_getaffinity") or not _core.cores_of_places():
        yield
        return
    own, settings = (
        os.sched_getaffinity(0),
        {n: os.environ.pop(n) for n in _BINDING if n in os.environ},
    )
    os.sched_setaffinity(0, usable_cores())
    try:
        yield
    finally:
        os.sched_setaffinity(0, own)
        os.environ.update(settings)
