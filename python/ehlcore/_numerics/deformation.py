"""The elastic displacement of a half-space under pressure, in Hertz scaling."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._support import checks
from .._support.checks import Floats
from .._support.naming import public


class _Deformation:
    _shape: tuple[int, ...]
    _kernel: _core.Deformation
    _make_again: Callable[[], object]

    def __reduce__(self) -> tuple[Callable[[], object], tuple[()]]:
        return self._make_again, ()

    def __call__(self, P: ArrayLike) -> Floats:
        """The displacement at each node, for a pressure that is constant on the cell around it."""
        pressure = checks.real_array("P", P)
        if pressure.shape != self._shape:
            raise ValueError(f"P must have the grid's shape {self._shape}, not {pressure.shape}")
        displacement = np.empty(self._shape)
        self._kernel.apply(pressure, displacement)
        # Every node feels every pressure, so one node shows whether all of them were finite.
        if not math.isfinite(displacement.flat[0]):
            worst = np.unravel_index(np.argmax(np.abs(pressure)), self._shape)
            raise ValueError(
                f"P must be finite and not overflow, but P{list(map(int, worst))} "
                f"is {pressure[worst]}"
            )
        return displacement


@public
class LineDeformation(_Deformation):
    """-(1/π) ∫ P(x') log|x - x'| dx' on `n` nodes that are `h` apart, in O(n log n)."""

    def __init__(self, n: int, h: float, *, threads: int | None = None) -> None:
        n = checks.integer("n", n, 1)
        h = checks.positive("h", h)
        checks.fits_in_memory(f"n = {n}", 90 * n)
        self._shape = (n,)
        self._make_again = partial(type(self), n, h, threads=threads)
        self._kernel = _core.Deformation.line(n, h, checks.thread_count(threads))


@public
class PointDeformation(_Deformation):
    """(2/π²) ∬ P/r on a grid of `shape` (ny, nx) nodes with `spacing` (hy, hx), in O(N log N)."""

    def __init__(
        self, shape: tuple[int, int], spacing: tuple[float, float], *, threads: int | None = None
    ) -> None:
        rows, columns = checks.items("shape", shape, 2, "(ny, nx)")
        ny, nx = checks.integer("ny", rows, 1), checks.integer("nx", columns, 1)
        row_step, column_step = checks.items("spacing", spacing, 2, "(hy, hx)")
        hy, hx = checks.positive("hy", row_step), checks.positive("hx", column_step)
        checks.fits_in_memory(f"shape = {(ny, nx)}", 50 * (ny + 4) * (nx + 8))
        self._shape = (ny, nx)
        self._make_again = partial(type(self), (ny, nx), (hy, hx), threads=threads)
        self._kernel = _core.Deformation.point(ny, nx, hy, hx, checks.thread_count(threads))
