"""Heights that were measured, or computed, at evenly spaced points."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..._support.checks import Floats
from .shapes import Extent, Sampler, Shape, Window, mean_wavelength


@dataclass(frozen=True, eq=False)
class HeightMap(Shape):
    heights: Floats
    """[y, x]; a single row is the same at every y, and a single column at every x."""
    x_spacing: float
    y_spacing: float
    x: float
    """Where its middle is."""
    y: float
    periodic: bool
    is_snapshot: bool = False
    """Whether it is all that a saved solution kept of a function."""
    origin: tuple[tuple[str, str], ...] = ()
    """How it was read and prepared, as names and texts. A saved solution does not keep it."""

    def on_rows(self, y: Floats, cell: tuple[float, float]) -> Sampler:
        rows = self.heights
        if len(rows) > 1:
            rows = self._through(rows, 0, self.y_spacing, cell[1])(y[:, 0] - self.y)
        if rows.shape[1] == 1:
            return lambda _: rows
        along = self._through(rows, 1, self.x_spacing, cell[0])
        return lambda x: along(x - self.x)

    def _through(self, values: Floats, axis: int, spacing: float, cell: float) -> Sampler:
        """A spline along one axis, by the distance from the middle."""
        from scipy.interpolate import make_interp_spline
        from scipy.ndimage import correlate1d

        count = values.shape[axis]
        if (width := min(cell / spacing, count)) > 1 + 1e-9:
            # A node takes its cell's mean, or finer detail would pass for long waves.
            reach = math.ceil(width / 2)
            weights = np.clip(width / 2 + 0.5 - np.abs(np.arange(-reach, reach + 1)), 0, 1)
            mode: Literal["wrap", "nearest"] = "wrap" if self.periodic else "nearest"
            values = correlate1d(values, weights / weights.sum(), axis, mode=mode)
        margin = 16 if self.periodic else 0
        places = np.arange(-margin, count + margin)
        spline = make_interp_spline(
            places, values.take(places, axis, mode="wrap"), min(3, len(places) - 1), axis=axis
        )

        def at(distance: Floats) -> Floats:
            place = distance / spacing + (count - 1) / 2
            found: Floats = spline(place % count if self.periodic else np.clip(place, 0, count - 1))
            return found

        return at

    @cached_property
    def _extent(self) -> Extent:
        along = mean_wavelength(self.heights, 1, self.x_spacing)
        across = mean_wavelength(self.heights, 0, self.y_spacing)
        return Extent(float(np.ptp(self.heights)), along, across)

    def extent(self, window: Window) -> Extent:
        return self._extent

    @cached_property
    def is_symmetric(self) -> bool:
        mismatch = np.abs(self.heights - self.heights[::-1]).max()
        return len(self.heights) == 1 or (self.y == 0 and mismatch <= 1e-12 * self._extent.height)

    def __repr__(self) -> str:
        return f"HeightMap({' x '.join(map(str, self.heights.shape[::-1]))} points)"
