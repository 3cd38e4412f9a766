"""Brings the matrices and right-hand sides that users pass into the core's layout."""

import math
import numbers
import sys
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._support import checks

Numbers: TypeAlias = NDArray[Any]
"""Of float64 or complex128."""
Reader: TypeAlias = Callable[[str, object], Numbers]

_COMPLEX128 = np.dtype(np.complex128)


def number_array(name: str, value: object) -> Numbers:
    """As `checks.real_array`, but complex numbers give a complex128 array."""
    if type(value) is np.ndarray and value.dtype is _COMPLEX128 and value.flags.aligned:
        return value
    try:
        return checks.real_array(name, value)
    except TypeError as error:
        array = np.asarray(value)
        is_complex = array.dtype.kind == "c" or (
            array.dtype.kind == "O" and all(isinstance(x, numbers.Complex) for x in array.flat)
        )
        if not is_complex:
            raise TypeError(str(error).replace("real", "real or complex", 1)) from None
    return np.require(array, np.complex128, "A")


class Bands(NamedTuple):
    """A stack of banded matrices; `ab` has the shape (..., lower + upper + 1, n)."""

    lower: int
    upper: int
    ab: Numbers
    is_periodic: bool = False

    def flattened(self, stack: tuple[int, ...]) -> tuple[int, int, Numbers]:
        """The first three arguments of the core's solvers, broadcast to `stack`."""
        ab = self.ab
        if self.is_periodic or ab.dtype.kind == "c":
            _require_room("the matrix", *self[:2], self.is_periodic, ab.dtype, stack, ab.shape[-1])
        if ab.shape[:-2] != stack:
            size = ab.itemsize * math.prod(stack + ab.shape[-2:])
            checks.fits_in_memory("the broadcast stack", size)
            ab = np.broadcast_to(ab, stack + ab.shape[-2:])
        return self.lower, self.upper, ab.reshape(math.prod(stack), *ab.shape[-2:])


def read_bands(matrix: object, ab: object, is_periodic: bool, read: Reader) -> Bands:
    """From `(l, u)` and `ab`. If `ab` is None, from a dense or sparse `matrix`, whose own entries
    show whether it is periodic."""
    if ab is None:
        sparse = sys.modules.get("scipy.sparse")
        if sparse is not None and sparse.issparse(matrix):
            return _from_sparse(matrix, read)
        return _from_dense(read("A", matrix))
    l, u = checks.items("(l, u)", matrix, 2, "the numbers of lower and upper diagonals")
    lower, upper = checks.integer("l", l, 0), checks.integer("u", u, 0)
    values = read("ab", ab)
    if values.ndim < 2 or values.shape[-2] != lower + upper + 1:
        raise ValueError(
            f"ab must have the shape (..., l + u + 1, n) = (..., {lower + upper + 1}, n), "
            f"not {values.shape}"
        )
    return Bands(lower, upper, values, is_periodic)


def _require_room(
    name: str,
    lower: int,
    upper: int,
    is_periodic: bool,
    dtype: np.dtype[Any],
    stack: tuple[int, ...],
    n: int,
) -> None:
    """For the band that the core will get, and the pivoted factors that it may come to need."""
    what = (
        f"{name}, a {'periodic ' * is_periodic}band of {lower} lower and {upper} upper diagonals,"
    )
    if is_periodic:
        lower = upper = min(2 * max(lower, upper), n)
    if dtype.kind == "c":
        lower, upper, n = 2 * lower + 1, 2 * upper + 1, 2 * n
    checks.fits_in_memory(
        what, 8 * n * (math.prod(stack) * (lower + upper + 1) + 2 * lower + upper + 1)
    )


def _require_square(shape: tuple[int, ...]) -> None:
    if len(shape) < 2 or shape[-1] != shape[-2]:
        raise ValueError(
            f"A must be square, not of shape {shape}; for band storage pass ((l, u), ab, b)"
        )


def _empty_bands(stack: tuple[int, ...], n: int, offsets: Any, dtype: np.dtype[Any]) -> Bands:
    """For entries whose row less column is one of `offsets`: periodic, if that is narrower even
    after it has been folded."""
    lower, upper = int(offsets.max(initial=0)), -int(offsets.min(initial=0))
    is_periodic = False
    if 2 * max(lower, upper) > n:
        wrapped = (np.flatnonzero(np.bincount(offsets + n)) + n // 2) % n - n // 2
        is_periodic = 4 * int(np.abs(wrapped).max()) < lower + upper
        if is_periodic:
            lower, upper = int(wrapped.max(initial=0)), -int(wrapped.min(initial=0))
    _require_room("A", lower, upper, is_periodic, dtype, stack, n)
    return Bands(lower, upper, np.zeros((*stack, lower + upper + 1, n), dtype), is_periodic)


def _from_dense(dense: Numbers) -> Bands:
    _require_square(dense.shape)
    n = dense.shape[-1]
    rows, columns = np.nonzero(np.any(dense != 0, axis=tuple(range(dense.ndim - 2))))
    bands = _empty_bands(dense.shape[:-2], n, rows - columns, dense.dtype)
    for offset in range(-bands.upper, bands.lower + 1):
        for part in (offset, offset - n, offset + n) if bands.is_periodic else (offset,):
            run = slice(max(-part, 0), max(n - max(part, 0), 0))
            bands.ab[..., bands.upper + offset, run] = np.diagonal(dense, -part, -2, -1)
    return bands


def _from_sparse(matrix: Any, read: Reader) -> Bands:
    _require_square(matrix.shape)
    if len(matrix.shape) > 2:
        raise ValueError(f"a sparse A must be one matrix, not of shape {matrix.shape}")
    n, entries = matrix.shape[0], matrix.tocoo(copy=False)
    values, rows, columns = read("A", entries.data), entries.row, entries.col
    if not values.all():
        used = values != 0
        values, rows, columns = values[used], rows[used], columns[used]
    places = np.subtract(rows, columns, dtype=np.intp)
    bands = _empty_bands((), n, places, values.dtype)
    places += bands.upper
    if bands.is_periodic:
        places[(places < 0) | (places >= n)] %= n
    places *= n
    places += columns
    np.add.at(bands.ab.reshape(-1), places, values)
    return bands


class Sides:
    """The shape of `b` beside a stack of matrices, and the way to the core's layout and back.

    `b` holds vectors if it has one axis, or one fewer than `ab`; otherwise (..., n, k) matrices.
    """

    __slots__ = ("_columns", "_n", "_vectors", "shape", "stack")

    def __init__(self, ab_shape: tuple[int, ...], b_shape: tuple[int, ...]) -> None:
        n = self._n = ab_shape[-1]
        self._vectors = len(b_shape) in (1, len(ab_shape) - 1)
        own = 1 if self._vectors else 2
        if not b_shape or b_shape[-own] != n:
            wanted = f"(..., {n})" if self._vectors else f"(..., {n}, k)"
            message = f"b must have the shape {wanted} to match the matrix, not {b_shape}"
            if self._vectors and b_shape[-2:-1] == (n,):
                message += "; for several columns that a stack shares, pass b[None]"
            raise ValueError(message)
        self._columns = 1 if self._vectors else b_shape[-1]
        self.stack = ab_shape[:-2]
        if b_shape[:-own] != self.stack:
            try:
                self.stack = np.broadcast_shapes(self.stack, b_shape[:-own])
            except ValueError:
                raise ValueError(
                    f"b is a stack of shape {b_shape[:-own]}, which does not broadcast with "
                    f"the matrices' {self.stack}"
                ) from None
        self.shape = self.stack + b_shape[-own:]

    def flatten(self, name: str, values: Numbers) -> Numbers:
        """As (systems, columns, n), from anything that broadcasts to the solution's shape."""
        if values.shape != self.shape:
            try:
                values = np.broadcast_to(values, self.shape)
            except ValueError:
                raise ValueError(
                    f"{name} has the shape {values.shape}, which does not broadcast to "
                    f"the solution's {self.shape}"
                ) from None
        if not self._vectors:
            values = values.swapaxes(-1, -2)
        return values.reshape(math.prod(self.stack), self._columns, self._n)

    def restore(self, flat: Numbers) -> Numbers:
        if self._vectors:
            return flat.reshape(self.shape)
        return flat.reshape(*self.stack, self._columns, self._n).swapaxes(-1, -2)
