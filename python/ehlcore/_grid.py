"""Uniform grids, and moving fields between them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._checks import Floats


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    cells: int

    @property
    def spacing(self) -> float:
        return (self.high - self.low) / self.cells

    def nodes(self) -> Floats:
        return np.linspace(self.low, self.high, self.cells + 1)


@dataclass(frozen=True)
class Grid:
    """Fields on it are indexed [y, x]. A line has one row, a mirrored grid those with y >= 0."""

    x: Axis
    y: Axis | None = None

    @property
    def axes(self) -> tuple[Axis, ...]:
        return (self.x,) if self.y is None else (self.x, self.y)

    @property
    def cells(self) -> tuple[int, ...]:
        return tuple(axis.cells for axis in self.axes)

    @property
    def domain(self) -> tuple[float, ...]:
        return tuple(edge for axis in self.axes for edge in (axis.low, axis.high))

    @property
    def mirrored(self) -> bool:
        return self.y is not None and self.y.low == -self.y.high and self.y.cells % 2 == 0

    @property
    def shape(self) -> tuple[int, int]:
        rows = 0 if self.y is None else self.y.cells // 2 if self.mirrored else self.y.cells
        return rows + 1, self.x.cells + 1

    @cached_property
    def rows(self) -> Floats:
        return np.zeros(1) if self.y is None else self.y.nodes()[-self.shape[0] :]

    @cached_property
    def columns(self) -> Floats:
        return self.x.nodes()

    def radius_squared(self) -> Floats:
        return self.columns**2 + self.rows[:, None] ** 2

    def for_core(self) -> _core.Grid:
        ny, nx = self.shape
        hy = 1.0 if self.y is None else self.y.spacing
        return _core.Grid(ny=ny, nx=nx, hy=hy, hx=self.x.spacing, mirrored=self.mirrored)

    def coarsened(self) -> "Grid":
        """About half as many cells each way; across, an even number, to keep the mirror."""
        x = replace(self.x, cells=math.ceil(self.x.cells / 2))
        if self.y is None:
            return Grid(x)
        return Grid(x, replace(self.y, cells=2 * math.ceil(self.y.cells / 4)))

    def without_edge(self, field: Floats) -> Floats:
        """Sets the field to zero on the edge of the domain, in place."""
        field[:, [0, -1]] = 0
        if self.y is not None:
            field[[-1] if self.mirrored else [0, -1]] = 0
        return field

    def unfolded(self, field: Floats) -> Floats:
        """The field on the whole domain, as users see it."""
        if self.y is None:
            return field.reshape(-1)
        return np.concatenate([field[:0:-1], field]) if self.mirrored else field

    def sample(self, field: Floats, x: Floats, y: Floats) -> Floats:
        """Interpolates linearly to the rows `y` and columns `x`."""
        if self.y is not None:
            first, weight = _bracket(self.rows, np.abs(y) if self.mirrored else y)
            field = field[first] + weight[:, None] * (field[first + 1] - field[first])
        first, weight = _bracket(self.columns, x)
        left = field.take(first, axis=1)
        return left + weight * (field.take(first + 1, axis=1) - left)

    def __str__(self) -> str:
        return " x ".join(map(str, self.cells)) + " cells"


def _bracket(nodes: Floats, points: Floats) -> tuple[NDArray[np.intp], Floats]:
    position = np.clip((points - nodes[0]) / (nodes[1] - nodes[0]), 0, len(nodes) - 1)
    first = np.minimum(position.astype(np.intp), len(nodes) - 2)
    return first, position - first
