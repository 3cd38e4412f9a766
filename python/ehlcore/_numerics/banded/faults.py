"""Names a bad entry by the user's own indices, after the core has met it in a recast system."""

from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ..._support.checks import Floats
from ..ranks import Ranks
from .arrays import Bands, Numbers


def raise_in_own_terms(
    error: ValueError,
    ranks: Ranks | None,
    bands: Bands | None,
    vectors: Mapping[str, Numbers | None],
    bounds: tuple[Floats, Floats] | None = None,
) -> NoReturn:
    """The arrays are in the core's layout. The core raises on every rank, so they all come here."""
    if isinstance(error, np.linalg.LinAlgError):
        raise error
    used = None if bands is None else _entries_in_use(bands, ranks)

    def faults() -> Iterator[str]:
        if bands is not None and used is not None:
            for system, index, j in _first(~np.isfinite(bands.ab) & used):
                i = j + index - bands.upper
                i = i % bands.ab.shape[-1] if ranks is None else i
                entry = f"the matrix entry in row {i}, column {j} is {bands.ab[system, index, j]}"
                yield f"{_place(system, bands.ab)}{entry}, but must be finite"
        for name, values in vectors.items():
            if values is not None:
                for system, side, i in _first(~np.isfinite(values)):
                    entry = f"row {i} of {name} is {values[system, side, i]}"
                    yield f"{_place(system, values)}{entry}, but must be finite"
        if bounds is not None:
            low, high = np.broadcast_arrays(*(np.array(a, ndmin=3) for a in bounds))
            for at in _first(~(low <= high) | (low == np.inf) | (high == -np.inf)):
                entry = f"in row {at[2]}, lower is {low[at]} and upper is {high[at]}"
                yield f"{_place(at[0], low)}{entry}, but they must enclose a finite value"

    def check() -> None:
        for fault in faults():
            raise ValueError(fault) from None

    try:
        check() if ranks is None else ranks.together(check, repr)
    except ValueError as fault:
        raise fault from None
    raise error


def _entries_in_use(bands: Bands, ranks: Ranks | None) -> NDArray[np.bool_]:
    own = bands.ab.shape[-1]
    lengths = [own] if ranks is None else ranks.comm.allgather(own)
    columns = np.arange(own) + (0 if ranks is None else sum(lengths[: ranks.rank]))
    offsets = np.arange(-bands.upper, bands.lower + 1)[:, None]
    return bands.is_periodic | ((columns >= -offsets) & (columns < sum(lengths) - offsets))


def _first(is_bad: NDArray[np.bool_]) -> Iterator[tuple[int, ...]]:
    if is_bad.any():
        yield tuple(map(int, np.unravel_index(is_bad.argmax(), is_bad.shape)))


def _place(system: int, stack: NDArray[Any]) -> str:
    return f"system {system} of the stack: " * (len(stack) > 1)
