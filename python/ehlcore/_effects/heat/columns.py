"""The columns that hold the temperature: one between each node and the next along x.

A field on them is indexed [y, x], and the temperature [layer, y, x] from the second body up.
"""

import numpy as np

from ... import _core
from ..._numerics.axis import Axis
from ..._numerics.grid import Grid
from ..._numerics.lobatto import lobatto
from ..._support.checks import Floats

# Of the distance from the contact: over so short a way, the flow changes in proportion.
_SMOOTH_SHARE = 0.015


def centres(grid: Grid) -> Floats:
    return (grid.columns[1:] + grid.columns[:-1]) / 2


def row_edges(grid: Grid) -> Floats:
    """Of the cells around the rows of a point contact."""
    y = grid.rows
    return np.concatenate([y[:1], (y[1:] + y[:-1]) / 2, y[-1:]])


def heated_shares(grid: Grid) -> tuple[Floats, Floats]:
    """Of each column and of each row. Heat is followed over the part of the grid that users get:
    beyond it the gap is so wide that next to none is made."""
    rows = np.ones(1) if grid.y is None else _shares(row_edges(grid), grid.y)
    return _shares(grid.columns, grid.x), rows


def heated_areas(grid: Grid) -> Floats:
    """In X and Y, with the mirror images."""
    columns, rows = heated_shares(grid)
    if grid.y is not None:
        rows = rows * np.diff(row_edges(grid)) * (2 if grid.mirrored else 1)
    return rows[:, None] * columns * np.diff(grid.columns)


def reaches(grid: Grid) -> list[int]:
    """Over how many columns on either side the flow's change along x is taken. In a fast inlet,
    short waves of temperature and of the flow between the layers would feed each other."""
    counts = _SMOOTH_SHARE * (abs(centres(grid)) - 1) / np.diff(grid.columns)
    return [max(count, 1) for count in counts.astype(int).tolist()]


def _shares(edges: Floats, axis: Axis) -> Floats:
    low, high = (axis.low, axis.high) if axis.far is None else axis.far.shown
    shares: Floats = np.diff(np.clip(edges, low, high)) / np.diff(edges)
    return shares


def sample(grid: Grid, values: Floats, x: Floats, y: Floats) -> Floats:
    """Interpolates a field linearly, or each of its layers."""
    everywhere = (grid.all_columns[1:] + grid.all_columns[:-1]) / 2
    along, across = (
        np.interp(points, own, np.arange(len(own)))
        for points, own in ((x, everywhere), (np.abs(y) if grid.mirrored else y, grid.rows))
    )
    values, along = grid.slabs.covering(values, along)
    planes = [
        _core.interpolate(np.ascontiguousarray(plane), across, along, 1)
        for plane in values.reshape(-1, *values.shape[-2:])
    ]
    return np.reshape(planes, (*values.shape[:-2], len(y), len(x)))


def layers_for_core(count: int) -> _core.Layers:
    """Their damping is a spectral viscosity, so it leaves a resolved temperature alone."""
    layers, degrees = lobatto(count), np.arange(count)
    series = layers.to_series @ layers.derivative
    strengths = (degrees / (count - 2)) ** 4 / (2 * degrees + 1)
    damping = series.T @ (strengths[:, None] * series)
    return _core.Layers(
        layers.points - 0.5, layers.weights, layers.derivative, layers.integral, damping
    )


def with_layers(temperature: Floats, count: int) -> Floats:
    if count == len(temperature):
        return temperature
    matrix = lobatto(len(temperature)).at(lobatto(count).points)
    return np.einsum("kl,lji->kji", matrix, temperature)  # type: ignore[no-any-return]


def for_core(temperature: Floats) -> Floats:
    """What came from the core is not copied."""
    return np.ascontiguousarray(temperature.transpose(2, 0, 1))


def from_core(values: Floats, grid: Grid) -> Floats:
    rows, nodes = grid.shape
    return values.reshape(nodes - 1, -1, rows).transpose(1, 2, 0)
