"""Brings the matrices and right-hand sides that users pass into the core's layout."""

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from ..._support import checks
from ..._support.checks import Floats


class Bands(NamedTuple):
    """A stack of banded matrices; `ab` has the shape (..., lower + upper + 1, n)."""

    lower: int
    upper: int
    ab: Floats

    def flattened(self, stack: tuple[int, ...]) -> tuple[int, int, Floats]:
        """The first three arguments of the core's solvers, broadcast to `stack`."""
        ab = self.ab
        if ab.shape[:-2] != stack:
            checks.fits_in_memory("the broadcast stack", 8 * math.prod(stack + ab.shape[-2:]))
            ab = np.broadcast_to(ab, stack + ab.shape[-2:])
        return self.lower, self.upper, ab.reshape(math.prod(stack), *ab.shape[-2:])


def read_bands(matrix: object, ab: object) -> Bands:
    """From `(l, u)` and `ab`, or from a dense or sparse `matrix` if `ab` is None."""
    if ab is None:
        sparse = sys.modules.get("scipy.sparse")
        if sparse is not None and sparse.issparse(matrix):
            return _from_sparse(matrix)
        return _from_dense(checks.real_array("A", matrix))
    l, u = checks.items("(l, u)", matrix, 2, "the numbers of lower and upper diagonals")
    lower, upper = checks.integer("l", l, 0), checks.integer("u", u, 0)
    values = checks.real_array("ab", ab)
    if values.ndim < 2 or values.shape[-2] != lower + upper + 1:
        raise ValueError(
            f"ab must have the shape (..., l + u + 1, n) = (..., {lower + upper + 1}, n), "
            f"not {values.shape}"
        )
    return Bands(lower, upper, values)


def _require_square(shape: tuple[int, ...]) -> None:
    if len(shape) < 2 or shape[-1] != shape[-2]:
        raise ValueError(
            f"A must be square, not of shape {shape}; for band storage pass ((l, u), ab, b)"
        )


def _empty_bands(stack: tuple[int, ...], n: int, rows: Any, columns: Any) -> Bands:
    offsets = rows.astype(np.int64) - columns
    lower, upper = int(offsets.max(initial=0)), -int(offsets.min(initial=0))
    # The band itself, and the pivoted factors that it may come to need.
    checks.fits_in_memory(
        f"A, a band of {lower} lower and {upper} upper diagonals,",
        8 * n * (math.prod(stack) * (lower + upper + 1) + 2 * lower + upper + 1),
    )
    return Bands(lower, upper, np.zeros((*stack, lower + upper + 1, n)))


def _from_dense(dense: Floats) -> Bands:
    _require_square(dense.shape)
    n = dense.shape[-1]
    used = np.any(dense != 0, axis=tuple(range(dense.ndim - 2)))
    bands = _empty_bands(dense.shape[:-2], n, *np.nonzero(used))
    for offset in range(-bands.upper, bands.lower + 1):
        columns = slice(max(-offset, 0), n - max(offset, 0))
        bands.ab[..., bands.upper + offset, columns] = np.diagonal(dense, -offset, -2, -1)
    return bands


def _from_sparse(matrix: Any) -> Bands:
    _require_square(matrix.shape)
    if len(matrix.shape) > 2:
        raise ValueError(f"a sparse A must be one matrix, not of shape {matrix.shape}")
    entries = matrix.tocoo()
    values = checks.real_array("A", entries.data)
    used = values != 0
    rows, columns = entries.row[used], entries.col[used]
    bands = _empty_bands((), matrix.shape[0], rows, columns)
    np.add.at(bands.ab, (bands.upper + rows - columns, columns), values[used])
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
            raise ValueError(f"b must have the shape {wanted} to match the matrix, not {b_shape}")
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

    def flatten(self, name: str, values: Floats) -> Floats:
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

    def restore(self, flat: Floats) -> Floats:
        if self._vectors:
            return flat.reshape(self.shape)
        return flat.reshape(*self.stack, self._columns, self._n).swapaxes(-1, -2)
